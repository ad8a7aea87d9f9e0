"""A table that has been read, and the options that settle what a file leaves unclear."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from xlsxwriter.utility import xl_col_to_name

from service import gate
from service.errors import TooLarge
from service.mechanics.arrays import Flags, Indices
from service.values.documents import Document
from service.values.fields import Choice, Schema, Text

MAX_COLUMNS = 500
MAX_CELLS = 40_000_000

DECIMALS = {"point": ".", "comma": ","}
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
LISTS = ("column", "ignore")
"""The options that take several items, with | between them."""

LABEL, IGNORED, UNIT, REPLACED = "label", "ignored", "unit", "replaced"
"""What a column that is no input may be taken for. The results of an earlier run are replaced."""

ANOTHER_HEADING = "another heading"
"""Why a row was set aside that starts a second table."""

BANNER = "banner"
"""Why a line of a solver's listing was set aside. Those are expected between the rows."""

ACCOUNT_SHEET = "Read as"
"""In a workbook that is sent back, the sheet which tells how the file was read."""

TEXT, DATE, NUMBER = range(3)
"""How a workbook stores a cell. Codes above these are numbers whose format shows a unit."""


class ReadingSchema(Schema):
    decimal = Choice(DECIMALS, "Decimal mark", "Settles a number that reads two ways, such as 1,080.")
    delimiter = Choice(DELIMITERS, "Delimiter")
    encoding = Text(30, "Encoding", "Such as utf-8, windows-1250 or windows-1251.")
    sheet = Text(100, "Sheet", "The name of a workbook's sheet.")
    column = Text(2000, "Columns to use", "A heading to pick, or heading=meaning [unit], with | between them.")
    ignore = Text(2000, "Columns to ignore", "Headings, or a row such as 'row 3', with | between them.")


def items(options: Document, name: str) -> list[str]:
    return [item.strip() for item in options.get(name, "").split("|") if item.strip()]


class Column(NamedTuple):
    """A column that is an input."""

    at: int
    heading: str
    path: str
    unit: str
    """That which its heading, or the parameter, names."""

    @property
    def place(self) -> str:
        return place_of(self.at)


def place_of(column: int) -> str:
    return f"column {xl_col_to_name(column)}"


class Aside(NamedTuple):
    """A row that is neither heading nor data."""

    line: int
    reason: str
    cells: list[str]
    sheet: str | None = None
    """Where it is on another sheet than the table."""
    within: str | None = None
    """Where it is no row of its own: a column's heading, or the sheet's name."""

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.cells)[:4000].replace("：", ": ").split())

    @property
    def place(self) -> str:
        return self.within or (f"sheet '{self.sheet}', row {self.line}" if self.sheet else f"row {self.line}")


class Shown(NamedTuple):
    """What a number format does: it shows the stored number times ``scale``, with ``unit`` after it."""

    unit: str
    scale: float


@dataclass
class Use:
    """What a column was taken for."""

    taken_for: str
    unit: str | None = None
    unit_from: str | None = None


@dataclass
class Storage:
    """What a workbook knows of its cells besides their text."""

    sheet: str
    codes: list[Indices]
    formats: list[Shown]
    """For the codes above ``NUMBER``."""
    uncalculated: dict[int, list[int]]
    """By column, the lines of formulas whose value is missing or not to be trusted."""
    hidden_rows: list[int]
    hidden_columns: list[int]
    other_sheets: list[str]
    remarks: list[Aside]
    """The text on sheets that have no table."""


@dataclass
class Table:
    headings: list[str]
    columns: list[pa.Array]
    """Trimmed text; an empty cell is ""."""
    lines: Indices
    """Each row's number in the file, as a spreadsheet shows it."""
    misaligned: Flags
    """The rows whose cells cannot be matched with the headings."""
    heading_lines: list[int]
    unit_sources: dict[int, str]
    """For a column whose heading was given its unit from elsewhere: from where."""
    asides: list[Aside]
    delimiter: str | None = None
    storage: Storage | None = None
    warnings: list[Document] = field(default_factory=list)
    uses: dict[int, Use] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def cell(self, column: int, row: int) -> str:
        return f"{xl_col_to_name(column)}{self.lines[row]}"

    def row(self, row: int) -> list[str]:
        return [column[row].as_py() for column in self.columns]

    def stored_as(self, column: int) -> Indices:
        return self.storage.codes[column] if self.storage else np.full(len(self), TEXT, np.int8)

    def is_number(self, column: int) -> Flags:
        return self.stored_as(column) >= NUMBER

    def is_label(self, column: int) -> bool:
        return column not in self.uses or self.uses[column].taken_for == IGNORED

    def warn(self, code: str, message: str) -> None:
        self.warnings.append({"code": code, "message": message})

    def keep(self, rows: Flags) -> None:
        if rows.all():
            return
        self.columns = [column.filter(rows) for column in self.columns]
        self.lines, self.misaligned = self.lines[rows], self.misaligned[rows]
        if self.storage:
            self.storage.codes = [codes[rows] for codes in self.storage.codes]

    def set_aside(self, reasons: dict[int, str]) -> None:
        """Take rows out of the data, each for its reason."""
        taken = (Aside(int(self.lines[row]), reason, self.row(row)) for row, reason in reasons.items())
        self.asides += [aside for aside in taken if any(aside.cells)]
        kept = np.ones(len(self), dtype=bool)
        kept[list(reasons)] = False
        self.keep(kept)

    @property
    def misaligned_message(self) -> str:
        if self.delimiter == " ":
            return "The row's cells do not line up with the headings. Fill each one, or save the table as CSV."
        return "The row has more cells than there are headings. Put a number with a decimal comma in quotes."


def check_size(rows: int, columns: int, most_cells: int = MAX_CELLS) -> None:
    """Before the cells are made. A table that is large waits for the gate."""
    if columns > MAX_COLUMNS or rows * columns > most_cells:
        limits = f"{MAX_COLUMNS} columns and {most_cells:,} cells"
        raise TooLarge(f"The table spans {rows:,} rows and {columns:,} columns. The limits are {limits}.")
    if rows * columns > gate.HEAVY_CELLS:
        gate.enter()


def too_many_rows(most: int) -> TooLarge:
    return TooLarge(f"The table has more than {most:,} rows, which is the limit. Split it.")
