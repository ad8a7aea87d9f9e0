"""Reading CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.csv

from service.errors import Invalid, TooLarge
from service.tables.decoding import decode
from service.tables.table import DELIMITERS, HEADER_SEARCH, Recogniser, Table, best_header, check_size, too_many_rows
from service.values.documents import Document

_SEP_LINE = re.compile(r'"?sep=([\t;,|])"?[\t;,]*(?:\r\n?|\n)', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


class _Records:
    """The records of a text from an offset, and where the last one read ends."""

    def __init__(self, text: str, start: int, delimiter: str) -> None:
        self.text, self.end = text, start
        self.rows = csv.reader(self._lines(), delimiter=delimiter, skipinitialspace=True)

    def _lines(self) -> Iterator[str]:
        for line in _LINE.finditer(self.text, self.end):
            self.end = line.end()
            yield line[0]


def read(content: bytes, options: Document, recognises: Recogniser, most_rows: int) -> Table:
    text, warnings = decode(content, options.get("encoding"))
    lines = max(text.count("\n"), text.count("\r")) + 1
    if lines > 2 * most_rows + 2**20:  # leaving room for empty rows
        raise too_many_rows(most_rows)
    if not re.match(r"[^\r\n]{0,100000}(?:[\r\n]|\Z)", text):
        raise TooLarge("The first line is longer than 100,000 characters.")
    declared = _SEP_LINE.match(text)
    start = declared.end() if declared else 0
    choices = (
        [DELIMITERS[options["delimiter"]]]
        if "delimiter" in options
        else [declared[1]]
        if declared
        else DELIMITERS.values()
    )
    try:
        found = {mark: _header(text, start, mark, recognises) for mark in choices}
        delimiter = max(found, key=lambda mark: found[mark][0])
        index = found[delimiter][1]
        records = _Records(text, start, delimiter)
        above = list(islice(records.rows, index + 1))
        headings = _mended(above[-1], delimiter) if above else [""]
        check_size(lines, len(headings))
        body = text[records.end :]
        del text, records
        columns, overflowing = _regular(body, delimiter, len(headings)) or _ragged(body, delimiter, len(headings))
    except csv.Error as error:
        raise Invalid.at(
            "file", f"The file cannot be read as a table: {error}. Is a quotation mark left open?"
        ) from None
    numbers = np.arange(len(columns[0])) + index + 2
    if overflowing is None:
        overflowing = np.zeros(len(numbers), dtype=bool)
    return Table(headings, columns, numbers, overflowing, None, delimiter, warnings)


def _header(text: str, start: int, delimiter: str, recognises: Recogniser) -> tuple[int, int]:
    try:
        return best_header(
            list(islice(_Records(text[: start + 100_000], start, delimiter).rows, HEADER_SEARCH)), recognises
        )
    except csv.Error:
        return 0, -1


def _mended(headings: list[str], delimiter: str) -> list[str]:
    """Rp0,2 typed without quotes would shift every column after it."""
    for index, (one, following) in enumerate(pairwise(headings)):
        if delimiter == "," and re.fullmatch(r"\s*rp ?0", one, re.IGNORECASE) and following.startswith("2"):
            return [*headings[:index], f"{one},{following}", *headings[index + 2 :]]
    return headings


def _regular(body: str, delimiter: str, width: int) -> tuple[list[pa.Array], None] | None:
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
    return [column.combine_chunks() for column in table.columns], None


def _ragged(body: str, delimiter: str, width: int) -> tuple[list[pa.Array], np.ndarray]:
    """Strict about quotation marks, as one left open would swallow the rows after it."""
    body = re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|\Z)', '"', body)
    rows = csv.reader(io.StringIO(body, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    pieces: list[list[pa.Array]] = [[pa.array([], pa.string())] for _ in range(width)]
    overflowing: list[bool] = []
    while some := list(islice(rows, 20_000)):
        overflowing += [len(row) > width and any(map(str.strip, row[width:])) for row in some]
        for piece, cells in zip(pieces, zip_longest([""] * width, *some, fillvalue=""), strict=False):
            piece.append(pa.array(cells[1:], pa.string()))
    return [pa.concat_arrays(piece) for piece in pieces], np.array(overflowing, dtype=bool)
