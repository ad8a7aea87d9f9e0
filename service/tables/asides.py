"""Taking the rows that are not data out of a table's body."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from service.mechanics.arrays import Flags, Indices
from service.tables import cells, headings, remarks, unit_words
from service.tables.headings import Vocabulary, key
from service.tables.table import ANOTHER_HEADING, Aside, Table

_REPEATED = "repeated heading"
_MOST_TEXT = 200_000
"""In characters. Rows with no figure beyond that are left among the data, where each is refused."""
_FOOTNOTE = re.compile(r"(?:notes?|source|remarks?|comments?) ?:|\*+ ?\w|end of\b", re.IGNORECASE)


def _rows_without_figures(table: Table, filled: Flags) -> Indices:
    rows = np.flatnonzero(filled)
    for column in reversed(table.columns):  # labels come first, so the last column settles most rows
        rows = rows[~cells.are_figures(column.take(rows))]
    return rows


class _Body:
    def __init__(self, table: Table, vocabulary: Vocabulary, with_figures: Indices) -> None:
        self.table, self.vocabulary = table, vocabulary
        self.first = int(with_figures[0]) if len(with_figures) else 0
        self.last = int(with_figures[-1]) if len(with_figures) else len(table)
        sample = [table.row(row) for row in with_figures[:20].tolist()]
        self.numeric = [at for at in range(len(table.columns)) if any(cells.is_figure(row[at]) for row in sample)]
        self.named = [headings.name_and_unit(heading) for heading in table.headings]

    def _repeats_the_heading(self, row: list[str]) -> bool:
        told = zip(map(headings.name_and_unit, row), self.named, strict=True)
        return any(self.table.headings) and all(
            key(name) == key(own_name) and (not unit or unit_words.same(unit, own_unit))
            for (name, unit), (own_name, own_unit) in told
        )

    def _heads_other_figures(self, row: list[str]) -> bool:
        """Whether, over a column of figures, it names another quantity or another unit."""
        is_of_units = unit_words.is_row_of_units(row)
        for at in self.numeric:
            name, unit = ("", unit_words.in_cell(row[at])) if is_of_units else headings.name_and_unit(row[at])
            is_a_name = bool(name) and not cells.is_comment(row) and not remarks.speaks_of_units(Aside(0, "", row))
            if self.vocabulary.meaning(row[at]) or (is_a_name and unit_words.is_unit(unit)):
                return True
            if is_of_units and unit and self.named[at][1] and not unit_words.same(unit, self.named[at][1]):
                return True
        return False

    def _is_a_rule(self, row: list[str], at: int) -> bool:
        """Among the data, dashes are missing values. So are stars anywhere: Fortran prints them for an overflow."""
        is_drawn = at < self.first or (at > self.last and max(map(len, row)) > len("-----"))
        return is_drawn and cells.is_rule(row) and "*" not in "".join(row)

    def why_no_data(self, at: int) -> str | None:
        """A row with a label and nothing else stays: it may be a load case that was left blank."""
        row = self.table.row(at)
        texts, aside = cells.filled(row), Aside(0, "", row)
        if self._is_a_rule(row, at):
            return "rule"
        if self._repeats_the_heading(row):
            return _REPEATED
        if at < self.first and texts and all(re.search("[:=]", text) for text in texts):
            return "title"
        if at < self.last and self._heads_other_figures(row):
            return ANOTHER_HEADING
        if cells.is_comment(row) and (len(texts) == 1 or row[0].startswith("# ") or not row[0]):
            return "comment"
        is_of_units = any(one.is_firm for one in remarks.declarations(aside)) or remarks.speaks_of_units(aside)
        if unit_words.is_row_of_units(row) or (is_of_units and (len(texts) == 1 or "unit" in key(texts[0]))):
            return "units"
        return "footnote" if at > self.last and len(texts) == 1 and _FOOTNOTE.match(texts[0]) else None


def _titles_of_blocks(reasons: dict[int, str | None], filled: Flags) -> Iterator[int]:
    """The rows of words, and the empty ones, that lead up to a repeated heading."""
    for row in [row for row, reason in reasons.items() if reason == _REPEATED]:
        while (row := row - 1) >= 0 and (not filled[row] or reasons.get(row, "") is None):
            yield row


def take_out(table: Table, vocabulary: Vocabulary, filled: Flags, is_one_series: bool) -> None:
    """A rig writes a long series in blocks, each under a title and the heading."""
    wordy, has_figures = _rows_without_figures(table, filled), filled.copy()
    has_figures[wordy] = False
    body = _Body(table, vocabulary, np.flatnonzero(has_figures))
    lengths = sum(pc.utf8_length(column.take(wordy)).to_numpy() + 1 for column in table.columns)
    reasons = {row: body.why_no_data(row) for row in wordy[np.cumsum(lengths) <= _MOST_TEXT].tolist()}
    if is_one_series:
        reasons |= dict.fromkeys(list(_titles_of_blocks(reasons, filled)), "title")
    table.set_aside({row: reason for row, reason in reasons.items() if reason})
