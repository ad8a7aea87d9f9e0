"""What a sheet's XML says that the workbook library leaves out: errors, formulas, hidden rows and number formats."""

import re
from collections import defaultdict
from typing import IO
from xml.parsers import expat

from service.tables.extents import column_number
from service.tables.packages import TRUE, Package
from service.tables.table import MAX_COLUMNS

_ANY_MARK = re.compile(rb"""[<:]f[\s/>]|t=["']e["']|hidden=["'][1t]|\0""")
_DIGITS = "0123456789"

Position = tuple[int, int]
"""A row and a column, from 0."""


class Marks:
    def __init__(self, package: Package, sheet: str) -> None:
        self.errors: dict[Position, str] = {}
        self.uncalculated: dict[int, list[int]] = defaultdict(list)
        """By column, the lines of formulas with no value that can be trusted."""
        self.styled: dict[tuple[int, str], list[int]] = defaultdict(list)
        """The rows, by column and by style, of the cells whose style shows a unit."""
        self.hidden_rows: list[int] = []
        self.hidden_columns: set[int] = set()
        self._styles, self._is_stale = package.styles_with_units, package.needs_recalculation
        self._line = self._column = 0
        self._type: str | None = None
        self._has_formula = self._has_value = False
        with package.open_sheet(sheet) as part:
            if not self._styles and not _has_marks(part):
                return
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        with package.open_sheet(sheet) as part:
            self._parser.ParseFile(part)
        self._end_cell()

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self._parser.CharacterDataHandler = None
        if name == "c":
            self._start_cell(attributes)
        elif name == "f":
            self._has_formula = bool(self._column)
        elif name == "is" or (name == "v" and self._type == "str"):  # a formula's value may be an empty text
            self._has_value = True
        elif name == "v" and (self._has_formula or self._type == "e"):
            self._parser.CharacterDataHandler = self._value
        elif name == "row":
            self._start_row(attributes)
        elif name == "col" and attributes.get("hidden") in TRUE:
            self._hide_columns(int(attributes["min"]), int(attributes["max"]))
        elif name == "extLst":  # its rules have formulas too
            self._end_cell()
            self._parser.StartElementHandler = None

    def _hide_columns(self, first: int, last: int) -> None:
        if len(self.hidden_columns) < MAX_COLUMNS:
            self.hidden_columns.update(range(max(first, 1) - 1, min(last, MAX_COLUMNS)))

    def _start_row(self, attributes: dict[str, str]) -> None:
        self._end_cell()
        self._line, self._column = int(attributes.get("r", self._line + 1)), 0
        if attributes.get("hidden") in TRUE:
            self.hidden_rows.append(self._line)

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._end_cell()
        if name := attributes.get("r"):
            letters = name.rstrip(_DIGITS)
            self._line, self._column = int(name[len(letters) :]), column_number(letters)
        else:
            self._column += 1
        self._type = attributes.get("t")
        if (style := attributes.get("s", "0")) in self._styles:
            self.styled[self._column - 1, style].append(self._line - 1)
        if self._type == "e":
            self.errors[self._line - 1, self._column - 1] = ""

    def _value(self, text: str) -> None:
        self._has_value |= not text.isspace()
        if self._type == "e":
            self.errors[self._line - 1, self._column - 1] += text.strip()

    def _end_cell(self) -> None:
        if self._has_formula and (self._is_stale or not self._has_value):
            self.uncalculated[self._column - 1].append(self._line)
        self._has_formula = self._has_value = False


def _has_marks(part: IO[bytes]) -> bool:
    """Most large sheets have none, and are spared the slower parser."""
    tail = b""
    while piece := part.read(1 << 22):
        if _ANY_MARK.search(tail + piece):
            return True
        tail = piece[-20:]
    return False
