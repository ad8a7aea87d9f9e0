"""Comparing what a record is found by with what it should be found by."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from typing import Any

import sqlalchemy as sa

from service.storage.database import Select
from service.values import names
from service.values.documents import from_text

_UNKNOWN = "\ufffd"
"""Like a character that Unicode has not assigned, it parts words."""
_MOST_GROUPS = 8


def listed(text: Any) -> Select:
    """The text of many rows as one. Each has its length, so that no other rows can come out the same."""
    return sa.select(sa.func.aggregate_strings(sa.cast(sa.func.length(text), sa.Text) + ":" + text, " "))


def is_list_of(stored: str | None, expected: Iterable[str]) -> bool:
    return sorted(stored.split(" ") if stored else []) == sorted(f"{len(text)}:{text}" for text in expected)


def _is_recent(character: str) -> bool:
    """Whether it counts in a word, and an older Python may not have known it. Every Python carries Unicode 3.2."""
    return unicodedata.ucd_3_2_0.category(character) == "Cn" and names.words(f"a{character}a") != ["a", "a"]


def _once_unknown(text: str) -> Iterator[str]:
    """Each set of the text's characters that may have been unassigned when it was stored."""
    recent = sorted(filter(_is_recent, set(text)))
    groups = recent
    if len(groups) > _MOST_GROUPS:  # a script is assigned as a whole, and its characters are neighbours
        blocks = sorted({ord(one) >> 7 for one in recent})
        groups = ["".join(one for one in recent if ord(one) >> 7 == block) for block in blocks]
    sizes = range(1, len(groups) + 1) if len(groups) <= _MOST_GROUPS else (1, len(groups) - 1, len(groups))
    return ("".join(some) for size in sizes for some in combinations(groups, size))


def holds_for(content: str, matches: Callable[[Any], bool]) -> bool:
    """Whether an index matches sealed content, as this Python reads it or as an older one did."""
    if matches(from_text(content)):
        return True
    older = (content.translate(dict.fromkeys(map(ord, unknown), _UNKNOWN)) for unknown in _once_unknown(content))
    return any(matches(from_text(text)) for text in older)
