"""A material's lists as one line of text each, for a table's cell and a form's field."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from service.errors import Invalid
from service.values.documents import Document, printable

NONE = "none"
"""The word that removes a stored value. An empty cell leaves it as it is."""

_SIZE = re.compile(r"(?P<up_to>[^:/]+):(?P<ultimate_strength>[^:/]+)(?:/(?P<yield_strength>[^:/]*))?")
_EQUIVALENT_PARTS = ("name", "match", "standard", "source")


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def _size_text(size: Document) -> str:
    strengths = (size[name] for name in ("ultimate_strength", "yield_strength") if size[name] is not None)
    return f"{_number(size['up_to'])}: {'/'.join(map(_number, strengths))}"


def _size(text: str) -> Document:
    if not (found := _SIZE.fullmatch(text)):
        raise Invalid.at("sizes", f"'{printable(text, 40)}' is no size class. Write each like '40: 1000/750'.")
    return {name: part.strip() for name, part in found.groupdict("").items() if part.strip()}


def _equivalent_text(one: Document) -> str:
    return "; ".join(one[part] or "" for part in _EQUIVALENT_PARTS).rstrip("; ")


def _equivalent(text: str) -> Document:
    parts = zip(_EQUIVALENT_PARTS, text.split(";", len(_EQUIVALENT_PARTS) - 1), strict=False)
    return {name: part.strip() for name, part in parts if part.strip()}


class _Notation(NamedTuple):
    write: Callable[[Any], str]
    read: Callable[[str], Any]


NOTATIONS = {
    "aliases": _Notation(str, str),
    "sizes": _Notation(_size_text, _size),
    "equivalents": _Notation(_equivalent_text, _equivalent),
}


def to_text(path: str, items: list[Any], between: str = "|") -> str:
    return between.join(map(NOTATIONS[path].write, items))


def from_text(path: str, text: str) -> list[Any]:
    items = [] if text.strip().lower() == NONE else re.split(r"[|\n]", text)
    return [NOTATIONS[path].read(item.strip()) for item in items if item.strip()]
