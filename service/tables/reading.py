"""The one reader: from a file's bytes to a tidy table of text, and the rows that are not data."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.errors import Invalid
from service.mechanics.arrays import Flags
from service.tables import asides, cells, choices, delimited, workbooks
from service.tables.formulas import unguarded
from service.tables.headings import Vocabulary
from service.tables.table import DATE, IGNORED, Table, too_many_rows
from service.values.documents import Document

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
    asides.take_out(table, vocabulary, _is_filled(table), keep_gaps)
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
    table.asides = [one._replace(reason=IGNORED) if one.line in lines else one for one in table.asides]
    rows = np.flatnonzero(np.isin(table.lines, list(lines)))
    table.set_aside(dict.fromkeys(rows.tolist(), IGNORED))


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
