"""Telling a unit from other words, also one that the service cannot convert."""

import re
import unicodedata
from collections.abc import Sequence

from service.tables import cells
from service.values import units

LOADS = (units.STRESS, units.FORCE, units.MOMENT)

_TIMES = {"s", "sec", "secs", "second", "seconds", "ms", "μs", "h", "hours", "hh:mm:ss"}
_STRAINS = {"με", "ue", "ustrain", "μstrain", "microstrain", "μm/m", "um/m", "mm/mm", "in/in", "m/m"}
_OTHERS = {"hz", "rpm", "v", "mv", "g", "kg", "kw", "j", "hb", "hbw", "hv", "hrc"}
_UNCONVERTED_LOADS = {
    "mpsi",
    "msi",
    "ksf",
    "psf",
    "tsi",
    "dan",
    "kp",
    "lbs",
    "kips",
    "tonf",
    "ftlb",
    "inlb",
    "tonnes",
    "tons",
    "кгс",
    "тс",
}
_ATOM = r"(?:[kmμucg]?(?:n|g|gf|p|m|s|pa|v|w|j)|dan|lb[fs]?|kips?|tonf?|t|in|ft|min|h|rad|deg)(?:\^?-?\d)?"
_COMPOUND = re.compile(rf"(?:{_ATOM}|1)(?:[/*·.-]{_ATOM})+")
_ALSO_WORDS = {"n", "pa", "mn", "lb", "kip", "kp", "dan"}
_CAPTION = re.compile(r"(?:units?|einheit(?:en)?|jednotk[ay]|единиц[аы]|ед\.? ?изм\.?):?", re.IGNORECASE)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().replace(" ", "")


def is_unit(text: str) -> bool:
    if not 0 < len(text) < 20:
        return False
    plain = _plain(text)
    known = plain in _TIMES or plain in _STRAINS or plain in _OTHERS or plain in _UNCONVERTED_LOADS
    return known or bool(units.dimension_of(text) or _COMPOUND.fullmatch(plain))


def is_time(text: str) -> bool:
    return _plain(text) in _TIMES


def is_unconverted_load(text: str) -> bool:
    """A unit of stress, force, moment or strain that has no factor here."""
    plain = _plain(text)
    if plain in _UNCONVERTED_LOADS or plain in _STRAINS:
        return True
    has_force = re.search(r"(?<![a-z])(?:[kmd]?a?n|kgf|kp|lb[fs]?|kips?|tonf?|kg(?=/[cm]m2))(?![a-z])", plain)
    return bool(has_force and _COMPOUND.fullmatch(plain)) and not units.dimension_of(text)


def is_unmistakable(text: str) -> bool:
    """A unit of load that is no word or initial as well."""
    return (units.dimension_of(text) in LOADS or is_unconverted_load(text)) and _plain(text) not in _ALSO_WORDS


def is_caption(text: str) -> bool:
    return bool(_CAPTION.fullmatch(text))


def in_cell(cell: str) -> str:
    """The unit that a cell of a row or column of units gives; "" for a plain number's dash."""
    unit = cell.lstrip("# ").strip("[](){} ").removeprefix("in ")
    return "" if unit in ("-", "–", "—", "1") or is_caption(unit) else unit


def is_row_of_units(row: Sequence[str]) -> bool:
    texts = cells.filled(row)
    named = cells.filled([in_cell(text) for text in texts])
    if not named or any(cells.is_figure(unit) and not is_unit(unit) for unit in named):
        return False
    if any(map(is_unmistakable, named)):
        return all(len(unit) < 12 and len(unit.split()) == 1 for unit in named if not is_unit(unit))
    return all(is_unit(in_cell(text)) or not in_cell(text) or text[0] + text[-1] in ("[]", "()") for text in texts)


def same(one: str, other: str) -> bool:
    dimension = units.dimension_of(one)
    return dimension.find(one) == dimension.find(other) and bool(other) if dimension else _plain(one) == _plain(other)
