"""Reading text: CSV, TSV, and columns aligned with spaces."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from service.errors import Invalid, TooLarge
from service.mechanics.arrays import Flags
from service.tables import cells, header, unit_words
from service.tables.aligned import ANY_GAP, WIDE_GAP, Layout
from service.tables.decoding import decode
from service.tables.header import Header, Recogniser
from service.tables.table import DELIMITERS, MAX_COLUMNS, Table, check_size, too_many_rows
from service.values.documents import Document

_LONGEST_LINE = 1_000_000
_SEP_LINE = re.compile(r'"?sep=([\t;,|])"?[\t;,]*(?:\r\n?|\n)', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_IN_THOUSANDS = re.compile(r"\s*(?:[-+−]?\d{1,3}(?: \d{3})*(?:[.,]\d*)?\s*|[#%].*)?", re.DOTALL)
_TOP = 200_000
"""How many characters are searched for the heading."""


class _Cutting(NamedTuple):
    """One way to cut the text into cells, and the heading that it gives."""

    delimiter: str
    header: Header
    rows: list[list[str]]
    """The first of them."""
    ends: list[int]
    """Where each of those ends in the text."""
    layout: Layout | None = None

    @property
    def is_regular(self) -> bool:
        """Whether it cuts each row of figures into the same number of cells, and more than one."""
        widths = {len(row) for row in self.rows[self.header.end :] if cells.has_figures(row[:1])}
        return len(widths) == 1 and min(widths) > 1


def _mended(row: list[str], delimiter: str) -> list[str]:
    """Rp0,2 typed without quotes would shift every column after it."""
    for index, (one, following) in enumerate(pairwise(row)):
        if delimiter == "," and re.fullmatch(r"\s*rp ?0", one, re.IGNORECASE) and following.startswith("2"):
            return [*row[:index], f"{one},{following}", *row[index + 2 :]]
    return row


def _by_delimiter(top: str, delimiter: str, recognises: Recogniser) -> _Cutting:
    rows, ends, end = [], [], 0

    def lines() -> Iterator[str]:
        nonlocal end
        for line in _LINE.finditer(top):
            end = line.end()
            yield line[0]

    with suppress(csv.Error):  # it will be met again in the body, and told of there
        for row in islice(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), header.SEARCHED):
            rows.append(_mended(row, delimiter))
            ends.append(end)
    return _Cutting(delimiter, header.find(rows, recognises), rows, ends)


def _by_spaces(top: str, recognises: Recogniser) -> list[_Cutting]:
    found = list(islice(_LINE.finditer(top), header.SEARCHED))
    lines, ends = [line[0].rstrip("\r\n") for line in found], [line.end() for line in found]
    cuttings = []
    for layout in filter(None, (Layout.of(lines, gap) for gap in (WIDE_GAP, ANY_GAP))):
        rows = [layout.row(line, may_be_heading=True) or [line] for line in lines]
        cutting = _Cutting(" ", header.find(rows, recognises), rows, ends, layout)
        if len(cutting.header.headings) == layout.width:
            cuttings.append(cutting)
    return cuttings


def _without_known_heading(cuttings: list[_Cutting], top: str, options: Document) -> _Cutting:
    """A lone column's numbers may have commas or spaces in them."""
    is_one_column = {
        ",": "decimal" in options and "column" not in options,
        " ": all(_IN_THOUSANDS.fullmatch(line) for line in top.splitlines()) and "column" not in options,
    }
    regular = [one for one in cuttings if one.is_regular and not is_one_column.get(one.delimiter)]
    by_spaces = [one for one in regular if one.layout and not re.search(r"\d[,;|] ", top)]
    return ([one for one in regular if one.delimiter == "\t"] or by_spaces or regular or cuttings)[0]


def _cutting(top: str, stated: str | None, options: Document, recognises: Recogniser) -> _Cutting:
    if stated == " ":
        return max(_by_spaces(top, recognises) or [_by_delimiter(top, "\t", recognises)], key=_score)
    if stated:
        return _by_delimiter(top, stated, recognises)
    marks = [mark for mark in "\t;,|" if mark == "\t" or mark in top]
    cuttings = [_by_delimiter(top, mark, recognises) for mark in marks]
    best = max(cuttings, key=lambda one: (_score(one), not _seems_uncut(one)))
    if _score(best) and len(cells.filled(best.header.headings)) > 1:
        return best
    spaced = _by_spaces(top, recognises)
    # A lone known heading may be a title over aligned columns.
    lower = [one for one in spaced if not _score(best) or one.header.lines[-1:] > best.header.lines[-1:]]
    best = max([*lower, best], key=_score)
    return best if _score(best) else _without_known_heading(cuttings + spaced, top, options)


def _score(cutting: _Cutting) -> int:
    return cutting.header.score


def _seems_uncut(cutting: _Cutting) -> bool:
    """As "Stress," and "Stress,n" do, though each could be read as one heading. "Stress,MPa" is one."""
    first, *others = cutting.header.headings
    found = None if others else re.search(r"[,;|](?! )(.*)", first)
    return found is not None and not unit_words.is_unmistakable(found[1])


def _check_lines(text: str, most_rows: int) -> int:
    lines = max(text.count("\n"), text.count("\r")) + 1
    if lines > 2 * most_rows + 2**20:  # leaving room for empty rows
        raise too_many_rows(most_rows)
    if not re.match(r"[^\r\n]{0,100000}(?:[\r\n]|\Z)", text):
        raise TooLarge("The first line is longer than 100,000 characters.")
    return lines


def read(content: bytes, options: Document, recognises: Recogniser, most_rows: int) -> Table:
    text, warnings = decode(content, options.get("encoding"))
    text = text.replace("\r\r\n", "\r\n")  # Windows line ends, converted once too often
    lines = _check_lines(text, most_rows)
    stated = DELIMITERS.get(options.get("delimiter", ""))
    if declared := _SEP_LINE.match(text):
        stated, text = stated or declared[1], "\n" + text[declared.end() :]
    cutting = _cutting(text[:_TOP], stated, options, recognises)
    found, width = cutting.header, len(cutting.header.headings)
    check_size(lines, width)
    body = text[cutting.ends[found.end - 1] :] if found.end else text
    del text
    columns, misaligned = cutting.layout.columns(body) if cutting.layout else _columns(body, cutting.delimiter, width)
    numbers = np.arange(len(misaligned)) + found.end + 1
    return Table(
        found.headings,
        columns,
        numbers,
        misaligned,
        found.lines,
        found.unit_sources,
        found.asides,
        delimiter=cutting.delimiter,
        warnings=warnings,
    )


def _columns(body: str, delimiter: str, width: int) -> tuple[list[pa.Array], Flags]:
    try:
        return _regular(body, delimiter, width) or _ragged(body, delimiter, width)
    except csv.Error as error:
        message = f"The file cannot be read as a table: {error}. Is a quotation mark left open?"
        raise Invalid.at("file", message) from None


def _regular(body: str, delimiter: str, width: int) -> tuple[list[pa.Array], Flags] | None:
    """The quick way, for a table with no quotation marks and the same number of cells in each row."""
    if '"' in body:
        return None
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [column.combine_chunks() for column in table.columns], np.zeros(len(table), dtype=bool)


def _lines(body: str) -> Iterator[str]:
    for line in io.TextIOWrapper(io.BytesIO(body.encode()), "utf-8", newline=""):
        if len(line) > _LONGEST_LINE:
            raise TooLarge(f"A line is longer than {_LONGEST_LINE:,} characters.")
        yield line


def _within_width(row: list[str]) -> list[str]:
    """A spreadsheet may end a row with any number of empty cells."""
    if len(row) > MAX_COLUMNS and any(row[MAX_COLUMNS:]):
        raise TooLarge(f"A row has {len(row):,} cells. The limit is {MAX_COLUMNS} columns.")
    return row[:MAX_COLUMNS] if len(row) > MAX_COLUMNS else row


def _ragged(body: str, delimiter: str, width: int) -> tuple[list[pa.Array], Flags]:
    """Strict about quotation marks, as one left open would swallow the rows after it."""
    body = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|\Z)', '"', body)
    rows = csv.reader(_lines(body), delimiter=delimiter, skipinitialspace=True, strict=True)
    pieces: list[list[pa.Array]] = [[pa.array([], pa.string())] for _ in range(width)]
    overflowing: list[bool] = []
    while some := list(islice(map(_within_width, rows), 20_000 if width < 50 else 2000)):
        for row in some:
            overflowing.append(len(row) > width and any(map(str.strip, row[width:])))
            if overflowing[-1] and not cells.has_figures(row):  # a remark, whose end must not be lost
                row[:] = [f"{delimiter} ".join(cells.filled(row))]
        for piece, texts in zip(pieces, zip_longest([""] * width, *some, fillvalue=""), strict=False):
            piece.append(pa.array(texts[1:], pa.string()))
    return [pa.concat_arrays(piece) for piece in pieces], np.array(overflowing, dtype=bool)
