"""A table that has been read, and the options that settle what a file leaves unclear."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
from xlsxwriter.utility import xl_col_to_name

from service.errors import TooLarge
from service.mechanics.arrays import Flags, Indices
from service.values.documents import Document
from service.values.fields import Choice, Schema, Text

MAX_COLUMNS = 500
MAX_CELLS = 40_000_000
HEADER_SEARCH = 50
"""How far down a header is looked for."""

DECIMALS = {"point": ".", "comma": ","}
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ","}

LISTS = ("column", "ignore")
"""The options that take several items, with | between them."""

Recogniser = Callable[[str], bool]
"""Whether a cell is the heading of a column that the caller can use."""


class ReadingSchema(Schema):
    decimal = Choice(DECIMALS, "Decimal mark", "Settles a number that reads two ways, such as 1,080.")
    delimiter = Choice(DELIMITERS, "Delimiter")
    encoding = Text(30, "Encoding", "Such as utf-8, windows-1250 or windows-1251.")
    sheet = Text(100, "Sheet", "The name of a workbook's sheet.")
    ignore = Text(2000, "Columns to ignore", "Headings, with | between them.")


@dataclass
class Table:
    headings: list[str]
    columns: list[pa.Array]
    """Trimmed text; an empty cell is ""."""
    lines: Indices
    """Each row's number in the file, as a spreadsheet shows it."""
    overflowing: Flags
    """The rows with a cell beyond the last heading."""
    stored_numbers: list[Flags] | None = None
    """In a workbook, the cells that are numbers rather than text."""
    delimiter: str | None = None
    warnings: list[Document] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    def cell(self, column: int, row: int) -> str:
        return f"{xl_col_to_name(column)}{self.lines[row]}"

    def is_number(self, column: int) -> Flags:
        return self.stored_numbers[column] if self.stored_numbers else np.zeros(len(self), dtype=bool)


def best_header(rows: Sequence[Sequence[str]], recognises: Recogniser) -> tuple[int, int]:
    """How many headings the likeliest header row has that are known, and its index."""
    scores = [
        sum(bool(cell.strip()) and len(cell) < 200 and recognises(cell) for cell in row[:MAX_COLUMNS]) for row in rows
    ]
    best = max(scores, default=0)
    return best, scores.index(best) if best else -1


def check_size(rows: int, columns: int, most_cells: int = MAX_CELLS) -> None:
    if columns > MAX_COLUMNS or rows * columns > most_cells:
        limits = f"{MAX_COLUMNS} columns and {most_cells:,} cells"
        raise TooLarge(f"The table spans {rows:,} rows and {columns:,} columns. The limits are {limits}.")


def too_many_rows(most: int) -> TooLarge:
    return TooLarge(f"The table has more than {most:,} rows, which is the limit. Split it.")
