"""The one reader: from a file's bytes to a tidy table of text, and the rows that are not data."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.errors import FieldError, Invalid
from service.mechanics.arrays import Flags, Indices
from service.tables import cells, choices, delimited, remarks, unit_words, workbooks
from service.tables.formulas import unguarded
from service.tables.headings import Vocabulary, key
from service.tables.table import DATE, Aside, Table, too_many_rows
from service.values.documents import Document

_MOST_REMARKS = 5000
"""Rows with no figure beyond these are left among the data, where each is refused."""
_FOOTNOTE = re.compile(r"(?:notes?|source|remarks?|comments?) ?:|\*|end of\b", re.IGNORECASE)
_MONTH = "(?i:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
_MADE_A_DATE = rf"^(?:\d\d?[-. ]+{_MONTH}(?:-\d\d)?|{_MONTH}-\d\d)$"
_TOTALS = ("total", "totals", "sum", "celkem", "summe", "итого")


def read(content: bytes, options: Document, vocabulary: Vocabulary, most_rows: int, keep_gaps: bool = False) -> Table:
    """With no row of words above the figures, the headings are empty.

    Empty rows are dropped; with ``keep_gaps``, only those before the first and after the last filled one.
    """
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise Invalid.at("file", "This is an old XLS workbook, or one with a password. Save it as XLSX or CSV.")
    pa.default_memory_pool().release_unused()
    recognises = choices.recogniser(vocabulary, options)
    if content.startswith(b"PK\x03\x04"):
        table = workbooks.read(content, options, recognises)
    else:
        table = delimited.read(content, options, recognises, most_rows)
    table.columns = [pc.utf8_trim(column, cells.BLANKS) for column in table.columns]
    _set_aside_ignored(table, choices.ignored_lines(options))
    _set_aside_remarks(table, vocabulary)
    _drop_nameless_end(table)
    drop_empty_rows(table, keep_gaps)
    if len(table) > most_rows:
        raise too_many_rows(most_rows)
    return table


def _is_filled(table: Table) -> Flags:
    filled: Flags = table.misaligned | ~np.logical_and.reduce([cells.is_empty(column) for column in table.columns])
    return filled


def drop_empty_rows(table: Table, keep_gaps: bool) -> None:
    filled = _is_filled(table)
    if keep_gaps:
        filled = np.logical_or.accumulate(filled) & np.logical_or.accumulate(filled[::-1])[::-1]
    table.keep(filled)


def _set_aside_ignored(table: Table, lines: set[int]) -> None:
    table.asides = [one._replace(reason="ignored") if one.line in lines else one for one in table.asides]
    rows = np.flatnonzero(np.isin(table.lines, list(lines)))
    table.set_aside(dict.fromkeys(rows.tolist(), "ignored"))


def _rows_without_figures(table: Table, filled: Flags) -> Indices:
    rows = np.flatnonzero(filled)
    for column in reversed(table.columns):  # labels come first, so the last column settles most rows
        rows = rows[~cells.are_figures(column.take(rows))]
    return rows


def _why_no_data(table: Table, row: list[str], line: int, is_below: bool, vocabulary: Vocabulary) -> str | None:
    """A row with a label and nothing else stays: it may be a load case that was left blank."""
    texts = cells.filled(row)
    if cells.is_rule(row):
        return "rule"
    if any(table.headings) and list(map(key, row)) == list(map(key, table.headings)):
        return "repeated heading"
    if cells.is_comment(row) and (len(texts) == 1 or row[0].startswith("# ") or not row[0]):
        return "comment"
    aside = Aside(line, "", row)
    is_of_units = any(one.is_firm for one in remarks.declarations(aside)) or remarks.speaks_of_units(aside)
    is_a_heading = all(vocabulary.meaning(text) for text in texts[1:]) and len(texts) > 1
    if unit_words.is_row_of_units(row) or (
        is_of_units and (len(texts) == 1 or is_a_heading or "unit" in key(texts[0]))
    ):
        return "units"
    return "footnote" if is_below and len(texts) == 1 and _FOOTNOTE.match(texts[0]) else None


def _set_aside_remarks(table: Table, vocabulary: Vocabulary) -> None:
    filled = _is_filled(table)
    rows = _rows_without_figures(table, filled)
    filled[rows] = False
    last_of_figures = np.flatnonzero(filled)[-1] if filled.any() else len(table)
    reasons = {
        row: _why_no_data(table, table.row(row), int(table.lines[row]), row > last_of_figures, vocabulary)
        for row in rows[:_MOST_REMARKS].tolist()
    }
    table.set_aside({row: reason for row, reason in reasons.items() if reason})


def _drop_nameless_end(table: Table) -> None:
    """In a text file, a cell past the last heading means that its row was split in the wrong places."""
    while len(table.headings) > 1 and not table.headings[-1]:
        empty = cells.is_empty(table.columns[-1])
        if (table.storage or not any(table.headings)) and not empty.all():
            return
        table.misaligned |= ~empty
        del table.headings[-1], table.columns[-1]


def ends_in_total(table: Table) -> bool:
    """Whether the last row is labelled as a sum of the others."""
    label = next(iter(cells.filled(table.row(-1))), "")
    return len(table) > 1 and label.casefold().rstrip(":") in _TOTALS


def texts(table: Table, column: int) -> tuple[list[str], np.ndarray]:
    """A column's distinct texts, and each row's index into them."""
    encoded = table.columns[column].dictionary_encode()
    distinct = encoded.dictionary.to_pylist()
    return [unguarded(text) if table.delimiter else text for text in distinct], encoded.indices.to_numpy()


def spoilt_names(table: Table, column: int) -> list[tuple[Flags, str]]:
    """The cells in a column of names that a spreadsheet has made something else of, and what to say of each kind."""
    texts, retype = table.columns[column], "Format it as text and type it again."
    lost_zeros = table.is_number(column) & cells.matches(texts, r"^\d\.\d{1,3}$")  # 1.005 for 1.0050
    dates = (table.stored_as(column) == DATE) | cells.matches(texts, _MADE_A_DATE)
    return [
        (lost_zeros, f"The cell is stored as a number, so zeros at its end are lost. {retype}"),
        (dates, f"The cell is a date, which is no name. {retype}"),
        (cells.matches(texts, cells.ERROR), "The cell holds an error value, such as #N/A, which is no name."),
    ]


def refuse(errors: list[FieldError]) -> None:
    if errors:
        raise Invalid.of(errors)
