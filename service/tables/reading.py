"""The one reader: from a file's bytes to a tidy table of text."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.errors import Invalid
from service.mechanics.arrays import Flags
from service.tables import delimited, workbooks
from service.tables.formulas import unguarded
from service.tables.table import Recogniser, Table, too_many_rows
from service.values import units
from service.values.documents import Document

_BLANKS = " \t\r\n\u00a0\u202f\u2009\u200b\ufeff"


def as_mask(flags: pa.Array) -> Flags:
    return np.asarray(flags.to_numpy(zero_copy_only=False))


def is_empty(column: pa.Array) -> Flags:
    empty: Flags = pc.binary_length(column).to_numpy() == 0
    return empty


def read(content: bytes, options: Document, recognises: Recogniser, most_rows: int, keep_gaps: bool = False) -> Table:
    """With no row that ``recognises`` knows, the headings are empty and every row is data.

    Empty rows are dropped; with ``keep_gaps``, only those before the first and after the last filled one.
    """
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise Invalid.at("file", "This is an old XLS workbook, or one with a password. Save it as XLSX or CSV.")
    pa.default_memory_pool().release_unused()
    is_workbook = content.startswith(b"PK\x03\x04")
    table = (
        workbooks.read(content, options, recognises)
        if is_workbook
        else delimited.read(content, options, recognises, most_rows)
    )
    table.headings = [" ".join(unguarded(heading).strip(_BLANKS).split()) for heading in table.headings]
    table.columns = [pc.utf8_trim(column, _BLANKS) for column in table.columns]
    _drop_nameless_end(table)
    filled = table.overflowing | ~np.logical_and.reduce([is_empty(column) for column in table.columns])
    if filled.any() and _take_units(table, int(filled.argmax())):
        filled[filled.argmax()] = False
    if keep_gaps:
        filled = np.logical_or.accumulate(filled) & np.logical_or.accumulate(filled[::-1])[::-1]
    if filled.sum() > most_rows:
        raise too_many_rows(most_rows)
    if not filled.any():
        raise Invalid.at("file", "The table has no rows of data.")
    if not filled.all():
        table.columns = [column.filter(filled) for column in table.columns]
        table.lines, table.overflowing = table.lines[filled], table.overflowing[filled]
        table.stored_numbers = table.stored_numbers and [mask[filled] for mask in table.stored_numbers]
    return table


def _drop_nameless_end(table: Table) -> None:
    """In a text file, a cell past the last heading means that its row was split in the wrong places."""
    while len(table.headings) > 1 and not table.headings[-1]:
        empty = is_empty(table.columns[-1])
        if table.delimiter is None and not empty.all():
            return
        table.overflowing |= ~empty
        del table.headings[-1], table.columns[-1]


def _take_units(table: Table, row: int) -> bool:
    """Move a row that has nothing but units into the headings."""
    cells = [column[row].as_py().strip("[]()") for column in table.columns]
    named = [cell for cell in cells if cell not in ("", "-")]
    if not named or not all(len(cell) < 20 and units.dimension_of(cell) for cell in named):
        return False
    for at, (heading, cell) in enumerate(zip(table.headings, cells, strict=True)):
        if cell in named and not heading.endswith((f"[{cell}]", f"({cell})")):
            table.headings[at] = f"{heading} [{cell}]"
    return True


def ends_in_total(table: Table) -> bool:
    """Whether the last row is labelled as a sum of the others."""
    label = next((text for column in table.columns if (text := column[-1].as_py())), "")
    return len(table) > 1 and label.casefold().rstrip(":") in ("total", "totals", "sum", "celkem", "summe", "итого")


OVERFLOW = "The row has more cells than there are headings. Put a number with a decimal comma in quotes."


def texts(table: Table, column: int) -> tuple[list[str], np.ndarray]:
    """A column's distinct texts, and each row's index into them."""
    encoded = table.columns[column].dictionary_encode()
    distinct = encoded.dictionary.to_pylist()
    return [unguarded(text) if table.delimiter else text for text in distinct], encoded.indices.to_numpy()


def lost_zeros(table: Table, column: int) -> Flags:
    """Cells where a spreadsheet may have made 1.005 of the material number 1.0050."""
    return table.is_number(column) & as_mask(pc.match_substring_regex(table.columns[column], r"^\d\.\d{1,3}$"))


LOST_ZEROS = "The cell is stored as a number, so zeros at its end are lost. Format it as text and type it again."
