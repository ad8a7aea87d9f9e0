"""How much a workbook's sheets come to once they are loaded, found before the library loads them.

A sheet is loaded as a full rectangle, and each cell gets its own copy of a shared text. So a few kilobytes can take
gigabytes, and the library ends the process where it cannot have them.
"""

import re
from array import array
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import IO
from xml.parsers import expat

from service import gate
from service.errors import TooLarge
from service.tables.table import check_size

MAX_CELLS = 10_000_000
MAX_TEXT = 200 * 1024 * 1024
"""Bytes in a sheet's cells, which is what the largest text file holds."""
_UNMEASURED_TEXT = MAX_TEXT // 10
"""So that guesses for twenty sheets never add up to a refusal."""

Opener = Callable[[], IO[bytes]]

_ANY_CELL = re.compile(rb"[<:]c[\s/>]")
_PLAIN_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: (?:[st]|[cv]m|ph)="\w{0,12}"){0,5} ?(/?)>')
_CELL_NAME = re.compile(r"([A-Za-z]{1,9})([0-9]{1,12})")
_DECLARED_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']\+?0*(\d{1,30})""")


def column_number(letters: str) -> int:
    """From 1."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def check_text(size: int) -> None:
    if size > MAX_TEXT:
        raise TooLarge(f"The cells hold too much text: a sheet may have {MAX_TEXT >> 20} MB. Remove the long texts.")
    if size > gate.HEAVY_STORED_BYTES:
        gate.enter()


def _pieces(opener: Opener) -> Iterator[bytes]:
    """Cut before a tag, so that none is split."""
    rest = b""
    with opener() as part:
        while piece := part.read(1 << 22):
            text = rest + piece
            end = max(text.rfind(b"<"), 0) or len(text)
            yield text[:end]
            rest = text[end:]
    yield rest


class SharedTexts:
    def __init__(self, opener: Opener | None, size: int) -> None:
        self._opener, self.size = opener, size
        for piece in _pieces(opener) if opener else ():
            if any(int(count) > MAX_CELLS for count in _DECLARED_COUNT.findall(piece)):  # room is made for so many
                raise TooLarge(f"The workbook declares more than {MAX_CELLS:,} texts. Save the table as CSV.")

    @cached_property
    def lengths(self) -> "array[int]":
        lengths, depth = array("q"), 0

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal depth
            if tag.rpartition(":")[2] == "si":
                depth += 1
                if depth == 1:
                    lengths.append(0)

        def end(tag: str) -> None:
            nonlocal depth
            depth -= tag.rpartition(":")[2] == "si"

        def text(content: str) -> None:
            if depth:
                lengths[-1] += len(content.encode())

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        if self._opener:
            with self._opener() as part:
                parser.ParseFile(part)
        return lengths

    @cached_property
    def longest(self) -> int:
        return max(self.lengths, default=0)

    def most_in(self, cells: int) -> int:
        """The most that so many cells can hold. The texts are measured only if their sum does not settle it."""
        if cells * self.size <= gate.HEAVY_STORED_BYTES:
            return cells * self.size
        return cells * self.longest


class _Measure:
    """Cell by cell, for a sheet that is written in an unusual way or may hold too much text."""

    def __init__(self, texts: SharedTexts) -> None:
        self._texts = texts
        self._row = self._column = 0
        self._is_shared = self._is_in_cell = False
        self._index: list[str] | None = None
        self.rows = self.columns = self.text = self.cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif name == "c":
            self._place(attributes.get("r"))
            self._is_in_cell, self._is_shared = True, attributes.get("t") == "s"
        elif self._is_in_cell:
            self.cells += 1
            self.rows, self.columns = max(self.rows, self._row), max(self.columns, self._column)
            self._index = [] if self._is_shared and name == "v" else None

    def _place(self, name: str | None) -> None:
        if name is None:
            self._column += 1
        elif found := _CELL_NAME.fullmatch(name):
            self._row, self._column = int(found[2]), column_number(found[1])
        else:
            raise ValueError("no cell has that name")

    def content(self, text: str) -> None:
        if self._index is not None:
            self._index.append(text)

    def end(self, tag: str) -> None:
        if self._index is not None:
            self.text += self._length_of("".join(self._index))
            self._index = None
        self._is_in_cell &= tag.rpartition(":")[2] != "c"

    def _length_of(self, index: str) -> int:
        lengths = self._texts.lengths
        if index.isascii() and index.isdecimal() and int(index) < len(lengths):
            return lengths[int(index)]
        return self._texts.longest  # whichever the library makes of it


def _check_each_cell(opener: Opener, texts: SharedTexts) -> int:
    measure, parser = _Measure(texts), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = measure.start, measure.end
    parser.CharacterDataHandler = measure.content
    for piece in _pieces(opener):
        parser.Parse(piece)
        check_size(measure.rows, measure.columns, MAX_CELLS)
        check_size(measure.cells // 2, 1, MAX_CELLS)  # one place may be given many times; a cell may have a formula
        check_text(measure.text)
    return measure.text


def check_sheet(opener: Opener, texts: SharedTexts) -> int:
    """Returns the most that its shared texts come to."""
    rows = columns = count = shared = 0
    for piece in _pieces(opener):
        cells = _PLAIN_CELL.findall(piece)
        if len(cells) != len(_ANY_CELL.findall(piece)) or b"\0" in piece:
            return _check_each_cell(opener, texts)
        if filled := [cell for cell in cells if not cell[2]]:
            letters, numbers, _ = zip(*filled, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *(column_number(name.decode()) for name in set(letters)))
        count += len(filled)
        shared += piece.count(b't="s"')
        check_size(rows, columns, MAX_CELLS)
        check_size(count, 1, MAX_CELLS)
    if (most := texts.most_in(shared)) > _UNMEASURED_TEXT:
        return _check_each_cell(opener, texts)
    check_text(most)
    return most
