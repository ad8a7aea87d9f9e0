"""Cutting lines whose columns are set apart by spaces."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.mechanics.arrays import Flags
from service.tables import cells, unit_words

WIDE_GAP = r"[ \t]{2,}|\t"
ANY_GAP = r"[ \t]+"

Span = tuple[int, int]


def _cut(line: str, gap: str) -> list[str]:
    return re.split(gap, line.strip())


def _with_units(words: list[str]) -> list[str]:
    """Each unit joined to the word before it."""
    joined: list[str] = []
    for word in words:
        if joined and (word[:1] in "[(" or unit_words.is_unmistakable(word)):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _spans(line: str, pieces: list[str]) -> list[Span]:
    spans, end = [], 0
    for piece in pieces:
        start = line.index(piece, end)
        end = start + len(piece)
        spans.append((start, end))
    return spans


def _is_data(line: str, gap: str) -> bool:
    return cells.has_figures(_cut(line, gap)) and not cells.is_comment([line.strip()])


class Layout(NamedTuple):
    gap: str
    width: int
    spans: list[Span]
    """Where each column's cells stand; none unless every full line keeps to the same places."""

    @classmethod
    def of(cls, lines: Sequence[str], gap: str) -> "Layout | None":
        """From the lines that have figures. None unless most have the same number of cells, and more than one."""
        data = [line for line in lines if _is_data(line, gap)][-50:]
        counts = Counter(len(_cut(line, gap)) for line in reversed(data))
        width, times = counts.most_common(1)[0] if counts else (0, 0)
        if width < 2 or 2 * times < len(data):
            return None
        places = np.array([_spans(line, cut) for line in data if len(cut := _cut(line, gap)) == width])
        starts, ends = places[:, :, 0].min(axis=0), places[:, :, 1].max(axis=0)
        is_fixed = (starts[1:] > ends[:-1]).all()
        return cls(gap, width, list(zip(starts.tolist(), ends.tolist(), strict=True)) if is_fixed else [])

    def _by_place(self, line: str) -> list[str] | None:
        """A line with empty cells, if each of the others stands in just one column."""
        pieces, row = _cut(line, self.gap), [""] * self.width
        for piece, (start, end) in zip(pieces, _spans(line, pieces), strict=True):
            under = [at for at, span in enumerate(self.spans) if start < span[1] and end > span[0]]
            if len(under) != 1 or row[under[0]]:
                return None
            row[under[0]] = piece
        return row

    def _as_heading(self, line: str) -> list[str] | None:
        """A heading may have spaces in it, and stand in a comment."""
        text = line.strip().lstrip("#%!/")
        words = _cut(text, ANY_GAP)
        ways: Sequence[list[str]] = _cut(text, WIDE_GAP), _cut(text, rf"{WIDE_GAP}|(?<=[\])]) +"), _with_units(words)
        if all(unit_words.is_unit(unit) for unit in map(unit_words.in_cell, words) if unit):
            ways = (words,)
        return next((row for row in ways if len(row) == self.width), None)

    def row(self, line: str, may_be_heading: bool = False) -> list[str] | None:
        if not line.strip():
            return [""] * self.width
        if may_be_heading and not _is_data(line, self.gap) and (heading := self._as_heading(line)):
            return heading
        if cells.is_comment([line.strip()]) and not cells.has_figures(_cut(line, WIDE_GAP)):
            return None
        pieces = _cut(line, self.gap)
        return pieces if len(pieces) == self.width else self._by_place(line)

    def columns(self, body: str) -> tuple[list[pa.Array], Flags]:
        """A line that cannot be cut is left whole in the first column, and marked."""
        lines = pc.split_pattern_regex(pa.array([body], pa.large_string()), r"\r\n?|\n").flatten().cast(pa.string())
        trimmed = pc.utf8_trim(lines, " \t")
        is_any = self.gap == ANY_GAP
        pieces = pc.ascii_split_whitespace(trimmed) if is_any else pc.split_pattern_regex(trimmed, self.gap)
        is_full = (pc.list_value_length(pieces).to_numpy() == self.width) & ~cells.matches(trimmed, "^[#%!/*`]")
        full = pieces.filter(is_full)
        others = lines.filter(~is_full).to_pylist()
        rows = [self.row(line) for line in others]
        misaligned = np.zeros(len(lines), dtype=bool)
        misaligned[~is_full] = [row is None for row in rows]
        padded = [row or [line, *[""] * (self.width - 1)] for row, line in zip(rows, others, strict=True)]
        order = np.argsort(np.argsort(~is_full, kind="stable"))
        columns = [
            pa.concat_arrays([pc.list_element(full, at), pa.array([row[at] for row in padded], pa.string())]).take(
                order
            )
            for at in range(self.width)
        ]
        return columns, misaligned
