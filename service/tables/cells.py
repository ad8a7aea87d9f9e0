"""What a cell's text looks like, for one cell or a whole column."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.mechanics.arrays import Flags

BLANKS = " \t\r\n\u00a0\u202f\u2009\u200b\ufeff"

# These patterns also run on whole columns, in RE2, so they keep to what both engines know.
_NUMBER = r"^[(≥≤<>=~±]* ?[-+−–]?[.,]?[0-9０-９]"
ERROR = r"^#(?:[^ ]*[^ ][!?]|N/?[A-Z]|Н/Д|#*|GETTING_DATA|NUM|NENÍ_K_DISPOZICI)$"
"""A spreadsheet's error value, in any language."""
_FIGURE = rf"{_NUMBER}|{ERROR}|^(?i:[-+]?(?:nan|inf|infinity)|n/a|null)$"
_COMMENT = re.compile(r"#|%|//|!|\*\* ?\w|```")
_RULE = re.compile(r"[-=_*~:+\s]*")


def as_mask(flags: pa.Array) -> Flags:
    return np.asarray(flags.to_numpy(zero_copy_only=False))


def is_empty(column: pa.Array) -> Flags:
    empty: Flags = pc.binary_length(column).to_numpy() == 0
    return empty


def matches(column: pa.Array, pattern: str) -> Flags:
    return as_mask(pc.match_substring_regex(column, pattern))


def are_figures(column: pa.Array) -> Flags:
    return matches(column, _FIGURE)


def is_figure(cell: str) -> bool:
    """A number, or what stands where one should: an error value, or NaN."""
    return bool(re.match(_FIGURE, cell))


def is_numeric(column: pa.Array) -> bool:
    """Whether at least half of what it holds are figures."""
    figures = int(np.count_nonzero(are_figures(column)))
    return figures > 0 and 2 * figures >= int(np.count_nonzero(~is_empty(column)))


def filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]


def has_figures(row: Sequence[str]) -> bool:
    return any(map(is_figure, row))


def is_comment(row: Sequence[str]) -> bool:
    first = next(iter(filled(row)), "")
    return bool(_COMMENT.match(first)) and not is_figure(first)


def is_rule(row: Sequence[str]) -> bool:
    """A line drawn with characters. A row of single dashes is one of missing values."""
    return any(len(cell) > 2 for cell in row) and all(map(_RULE.fullmatch, row))
