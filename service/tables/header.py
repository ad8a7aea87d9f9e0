"""Finding the heading among a file's first rows, and putting together one that takes several."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from service.tables import cells, headings, unit_words
from service.tables.formulas import unguarded
from service.tables.table import MAX_COLUMNS, Aside
from service.values import names, units

SEARCHED = 200
"""How many rows down a heading is looked for."""

Row = Sequence[str]
Recogniser = Callable[[str], int]
"""How much a cell speaks for its row being the heading: 0 if the caller cannot use such a column."""

_QUALIFIERS = {
    "axial", "bending", "torsion", "torsional", "shear", "compression", "compressive", "notched", "hot",
    "peak", "mean", "amplitude", "range", "max", "maximum",
}  # fmt: skip
"""Standing over a known heading, these make it another quantity."""


class Header(NamedTuple):
    score: int
    """The weight of its known headings."""
    headings: list[str]
    lines: list[int]
    unit_sources: dict[int, str]
    asides: list[Aside]
    end: int
    """The index of the first row after it."""


def _tidy(row: Row) -> list[str]:
    return [" ".join(unguarded(cell).strip(cells.BLANKS).split()) for cell in row[: MAX_COLUMNS + 1]]


def _has_no_figures(row: Row) -> bool:
    return not cells.has_figures(row)


def _is_wordy(row: Row) -> bool:
    return any(row) and _has_no_figures(row) and not cells.is_rule(row)


def _padded(row: Row, width: int) -> list[str]:
    return [*row, *[""] * (width - len(row))]


def _qualifies(group: str, heading: str) -> bool:
    words = set(names.words(headings.name_and_unit(group)[0]))
    return bool(words) and words <= _QUALIFIERS and words.isdisjoint(names.words(heading))


def _stacked(upper: Row, lower: Row, recognises: Recogniser) -> list[str] | None:
    """Two rows as one heading, if the upper one is more than a title. In text, a group's name stands only over its
    first column."""
    width = max(len(upper), len(lower))
    times = Counter(lower)
    stacked: list[str] = []
    group, is_heading = "", False
    for over, under in zip(_padded(upper, width), _padded(lower, width), strict=True):
        group = over or group
        joined = f"{group} {under}".strip()
        if not under:
            stacked.append(over)
            is_heading |= bool(recognises(over)) and any(map(recognises, lower))
        elif not group or (recognises(under) and not over and times[under] == 1):
            stacked.append(under)
        elif recognises(joined) or (recognises(under) and _qualifies(group, under)):
            stacked.append(joined)
            is_heading = True
        else:
            stacked.append(under if recognises(under) else joined)
    return stacked if is_heading else None


class _Candidate(NamedTuple):
    score: int
    at: int
    headings: list[str]
    is_stacked: bool = False


def _candidate(rows: list[list[str]], at: int, recognises: Recogniser) -> _Candidate:
    row, over = rows[at], rows[at - 1] if at else []
    can_stack = _is_wordy(row) and _is_wordy(over) and not any(map(unit_words.is_row_of_units, (over, row)))
    stacked = _stacked(over, row, recognises) if can_stack else None
    known = {cell for cell in stacked or row if len(cell) < headings.LONGEST and not cell[:1].isdigit()}
    return _Candidate(sum(recognises(cell) for cell in known if cell), at, stacked or row, bool(stacked))


def _likeliest(rows: list[list[str]], recognises: Recogniser) -> _Candidate | None:
    """The row with the most known headings. Of equals it is the last before the figures begin."""
    best, is_before_figures = None, False
    widest = max(
        (len(row) for row in rows if cells.has_figures(row) and not cells.is_comment(row)), default=MAX_COLUMNS
    )
    for at, row in enumerate(rows):
        if cells.is_comment(row) and len(cells.filled(row)) > widest:
            continue  # a sentence with commas in it
        one, is_clean = _candidate(rows, at, recognises), _has_no_figures(row)
        is_before_figures &= is_clean
        wins_a_tie = best is not None and is_clean and (is_before_figures or cells.has_figures(rows[best.at]))
        if one.score > (best.score if best else 0) or (best and one.score == best.score and wins_a_tie):
            best, is_before_figures = one, True
    return best


def _unknown(rows: list[list[str]]) -> _Candidate:
    """Where no heading is known: the last row of words before the figures, or else no row."""
    first = next((at for at, row in enumerate(rows) if cells.has_figures(row) and not cells.is_comment(row)), 0)
    wordy = [at for at in range(first) if _is_wordy(rows[at]) and not cells.is_comment(rows[at])]
    named = [at for at in wordy if not unit_words.is_row_of_units(rows[at])] or wordy
    if named:
        return _Candidate(0, named[-1], rows[named[-1]])
    return _Candidate(0, first - 1, [""] * max(map(len, rows[first : first + 1]), default=1))


def _rows_of_units(rows: list[list[str]], first: int, last: int) -> list[int]:
    """Those next to the heading. One unit alone in the first cell above it is a title."""
    found = []
    if first > 0 and unit_words.is_row_of_units(over := rows[first - 1]):
        is_title = not any(over[1:]) or (unit_words.is_caption(over[0].lstrip("# ")) and not any(over[2:]))
        found += [] if is_title else [first - 1]
    below = next((at for at in range(last + 1, len(rows)) if any(rows[at]) and not cells.is_rule(rows[at])), None)
    if below is not None and unit_words.is_row_of_units(rows[below]):
        found.append(below)
    return found


def _shared_name(texts: list[str], column: int, unit: str) -> str:
    """In text, a heading that was merged over one property's two units stands over the first."""
    name, other = headings.name_and_unit(texts[column - 1]) if column else ("", "")
    is_second = units.dimension_of(unit) is units.dimension_of(other) is not None and not unit_words.same(unit, other)
    return name if is_second else ""


def find(top: Sequence[Row], recognises: Recogniser) -> Header:
    rows = [_tidy(row) for row in top]
    chosen = _likeliest(rows, recognises) or _unknown(rows)
    texts, first = list(chosen.headings), chosen.at - chosen.is_stacked
    own = list(range(first, chosen.at + 1)) if any(texts) else []
    sources = {}
    for at in _rows_of_units(rows, first, chosen.at) if own else []:
        own.append(at)
        texts = _padded(texts, len(rows[at]))
        for column, unit in enumerate(map(unit_words.in_cell, rows[at])):
            if unit and not unit_words.same(unit, headings.name_and_unit(texts[column])[1]):
                texts[column] = f"{texts[column] or _shared_name(texts, column, unit)} [{unit}]".strip()
                sources[column] = f"row {at + 1}"
    end = max([chosen.at, *own]) + 1
    if chosen.is_stacked and not all(any(over in text for text in texts) for over in rows[first]):
        own.remove(first)  # what it says besides is read as a title
    asides = [Aside(at + 1, "title", rows[at]) for at in range(end) if at not in own and any(rows[at])]
    return Header(chosen.score, texts or [""], sorted(at + 1 for at in own), sources, asides, end)
