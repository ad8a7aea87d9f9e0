"""A solver's listing, with its banners, pages and extremes, as a tidy table."""

import re
from collections.abc import Hashable, Iterator
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service import gate
from service.calculations.batch import MAX_ROWS
from service.errors import Invalid
from service.mechanics.arrays import Flags, Indices
from service.runs.nodes import dialects
from service.runs.nodes.dialects import Dialect, Layout, Values
from service.runs.nodes.vocabulary import OUT_OF_PLANE, VOCABULARY, component_of
from service.tables import cells
from service.tables.decoding import decode
from service.tables.table import BANNER, IGNORED, Aside, Table, check_size, too_many_rows
from service.values.documents import Document

T = TypeVar("T", bound=Hashable)

SHELL_FACE = r"(?i)SNEG|SPOS|shell|fraction|^(?:top|bottom)$"
_SLICE = 100_000
_MOST_LINES = 10 * MAX_ROWS
_MOST_LAYOUTS = 200
_MOST_BANNERS = 200
_GLUED = r"([0-9.])(-[0-9]*\.)"
"""Fortran leaves no space before a minus sign."""
_LONG_EXPONENT = r"(\.[0-9]+)([-+][0-9]{3}(?:\s|$))"
"""Nor room for the E before an exponent of three digits."""


Extremes = dict[tuple[str, str], tuple[float, float]]
"""By step and component, the lowest and the highest that a listing's closing lines name."""


class Listing(NamedTuple):
    table: Table
    axes: set[str]
    """Those that its banners name."""
    extremes: Extremes


class _Runs(Generic[T]):
    """A value that changes from time to time, down the lines of a file."""

    def __init__(self, first: T) -> None:
        self.codes = {first: 0}
        self._last, self._starts, self._values = first, [0], [0]

    def note(self, line: int, value: T) -> None:
        if value is not self._last:
            self._last = value
            self._starts.append(line)
            self._values.append(self.codes.setdefault(value, len(self.codes)))

    def at(self, lines: Indices) -> Indices:
        return np.array(self._values)[np.searchsorted(self._starts, lines, "right") - 1]

    def texts(self, lines: Indices) -> pa.Array:
        return pa.array(list(self.codes), pa.string()).take(self.at(lines))


def _note_extremes(extremes: Extremes, figures: str, layout: Layout) -> None:
    """Their line has nothing under the first columns."""
    found = re.findall(r"[-+]?\d+\.\d*(?:E[-+]\d+)?", figures)
    by_place = dict(enumerate(map(float, found), layout.width - len(found)))
    for values in layout.values:
        for heading, at in values.columns:
            if at in by_place and (component := component_of(heading)):
                known = by_place[at], *extremes.get((values.step, component), ())
                extremes[values.step, component] = min(known), max(known)


class _Banners:
    """What the lines that are no data say."""

    def __init__(self, dialect: Dialect, lines: pa.Array, is_row: Flags) -> None:
        self.layouts, self.parts, self.elements = _Runs(Layout()), _Runs(""), _Runs("")
        self.heading_lines: list[int] = []
        self.axes: set[str] = set()
        self.texts: dict[str, int] = {}
        self.extremes: Extremes = {}
        spoken = np.flatnonzero(~is_row & cells.matches(lines, r"\S"))
        for start in range(0, len(spoken), _SLICE):
            some = spoken[start : start + _SLICE]
            for at, line in zip(some.tolist(), lines.take(some).to_pylist(), strict=True):
                self._hear(dialect, at, line[:4000].expandtabs(1))

    def _hear(self, dialect: Dialect, at: int, line: str) -> None:
        if dialect.hear(line):
            self.heading_lines = self.heading_lines or [at + 1]
            self.axes.add(dialect.axes)
            if dialect.heading_rows > 1:  # the row above was taken for a banner
                self.texts = {text: number for text, number in self.texts.items() if number != at}
        elif len(self.texts) < _MOST_BANNERS and re.search(r"[^\W\d_]", line) and "ELEMENT=" not in line:
            self.texts.setdefault(" ".join(line.split()), at + 1)
        if extremes := dialect.extremes.match(line):
            _note_extremes(self.extremes, extremes[1], dialect.layout)
        self.layouts.note(at, dialect.layout)
        self.parts.note(at, dialect.part)
        self.elements.note(at, dialect.element)
        if len(self.layouts.codes) > _MOST_LAYOUTS:
            raise Invalid.at("file", "The file has many different tables or steps. Write the stresses of one step.")


class _Piece(NamedTuple):
    lines: Indices
    columns: dict[str, pa.Array]
    """By what they hold."""
    misaligned: Flags


def _cut(lines: pa.Array, dialect: Dialect, width: int) -> tuple[pa.Array, Flags]:
    """Each line's cells. One with too few or too many keeps only its first."""
    if dialect.padding:
        lines = pc.replace_substring_regex(lines, dialect.padding, "")
    for pattern, mended in ((_GLUED, r"\1 \2"), (_GLUED, r"\1 \2"), (_LONG_EXPONENT, r"\1E\2")):
        if cells.matches(lines, pattern).any():
            lines = pc.replace_substring_regex(lines, pattern, mended)
    cut = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
    misaligned = pc.list_value_length(cut).to_numpy() != width
    return pc.list_slice(cut, 0, width, return_fixed_size_list=True), misaligned


def _key(heading: str) -> str:
    meaning = VOCABULARY.meaning(heading)
    return meaning.path if meaning and not VOCABULARY.is_fallback(heading) else f"other: {heading}"


def _has_stresses(values: Values) -> bool:
    return any(component_of(heading) for heading, _ in values.columns)


def _pieces(lines: pa.Array, rows: Indices, dialect: Dialect, layout: Layout) -> Iterator[_Piece]:
    for start in range(0, len(rows), _SLICE):
        some = rows[start : start + _SLICE]
        cut, misaligned = _cut(lines.take(some).cast(pa.string()), dialect, layout.width)
        for values in filter(_has_stresses, layout.values):
            columns = {_key(heading): pc.list_element(cut, at).fill_null("") for heading, at in values.columns}
            if len(columns) < len(values.columns):
                raise Invalid.at("file", f"The heading above line {some[0] + 1} names a column twice.")
            zeros = dict.fromkeys(OUT_OF_PLANE if re.search(SHELL_FACE, values.face) else (), "0")
            told = zeros | {"face": values.face, "step": values.step}
            constants = {key: pa.repeat(text, len(some)) for key, text in told.items()}
            yield _Piece(some, constants | columns, misaligned)


def _joined(pieces: list[_Piece], key: str) -> pa.Array:
    """It is taken out of the pieces, to spare memory."""
    parts = [piece.columns.pop(key, None) or pa.repeat("", len(piece.lines)) for piece in pieces]
    return pa.concat_arrays(parts)


def _table(lines: pa.Array, rows: Indices, dialect: Dialect, banners: _Banners) -> Table:
    layout_of = banners.layouts.at(rows)
    pieces: list[_Piece] = []
    headings: dict[str, str] = {}
    for layout, code in banners.layouts.codes.items():
        if (own := rows[layout_of == code]).size and (useful := list(filter(_has_stresses, layout.values))):
            check_size(len(rows) * len(useful), len(useful[0].columns))
            pieces += _pieces(lines, own, dialect, layout)
            headings |= {_key(heading): heading for values in useful for heading, _ in values.columns}
    if not pieces:
        message = "The listing has no components of stress. Write all six, as PRNSOL,S,COMP or S11 to S23 do."
        raise Invalid.at("file", f"{message} Principal and equivalent stresses have lost their directions.")
    read = np.concatenate([piece.lines for piece in pieces])
    if len(read) > MAX_ROWS:
        raise too_many_rows(MAX_ROWS)
    order = np.argsort(read, kind="stable")
    columns = {heading: _joined(pieces, key).take(order) for key, heading in headings.items()}
    told = {"Face": _joined(pieces, "face").take(order), "Step": _joined(pieces, "step").take(order)}
    told |= {"Element": banners.elements.texts(read[order]), "Part": banners.parts.texts(read[order])}
    columns |= {heading: column for heading, column in told.items() if not cells.is_empty(column).all()}
    misaligned = np.concatenate([piece.misaligned for piece in pieces])[order]
    asides = [Aside(line, BANNER, [text]) for text, line in banners.texts.items()]
    table = Table(
        list(columns), list(columns.values()), read[order] + 1, misaligned, banners.heading_lines, {}, asides, " "
    )
    if (others := rows[np.isin(rows, read, invert=True, kind="table")]).size:
        message = f"{len(others):,} lines of figures, from line {others[0] + 1} on, are under no heading of stress"
        table.warn("rows_skipped", f"{message} components, and were not read.")
    return table


def _stops_in_a_row(lines: pa.Array, is_row: Flags) -> bool:
    """Whether the last line is a row with no line end, and shorter than the row before it."""
    rows = np.flatnonzero(is_row)[-2:]
    lengths = [len(line.rstrip()) for line in lines.take(rows).to_pylist()]
    return bool(is_row[-1]) and lengths[-1] < lengths[0]


def read(content: bytes, options: Document, ignored_lines: set[int]) -> Listing | None:
    """None if the file is no listing."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or options.get("delimiter", "space") != "space":
        return None
    if len(content) > gate.HEAVY_BYTES:
        gate.enter()
    text, warnings = decode(content, options.get("encoding"))
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\f", "").replace("\xa0", " ")
    whole, line_ends = pa.array([text], pa.large_string()), text.count("\n")
    del text
    if not (dialect := dialects.of(whole)):
        return None
    if line_ends > _MOST_LINES:
        raise too_many_rows(MAX_ROWS)
    lines = pc.split_pattern(whole, "\n").flatten()
    del whole
    is_row = cells.matches(lines, dialect.row) & ~cells.matches(lines, dialect.summary)
    ignored = [line for line in sorted(ignored_lines) if 0 < line <= len(lines)]
    is_row[[line - 1 for line in ignored]] = False
    table = _table(lines, np.flatnonzero(is_row), dialect, banners := _Banners(dialect, lines, is_row))
    table.asides = [one for one in table.asides if one.line not in ignored_lines]
    table.asides += [Aside(line, IGNORED, [lines[line - 1].as_py()]) for line in ignored]
    table.warnings += warnings
    if dialect.is_open or _stops_in_a_row(lines, is_row):
        table.warn(
            "incomplete", "The listing does not end as the solver ends it. If it was cut off, nodes are missing."
        )
    return Listing(table, banners.axes - {""}, banners.extremes)
