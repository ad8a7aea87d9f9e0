"""A grade's conditions: whether a name says one, and what the material is worth if it is the weakest."""

import re
from functools import lru_cache
from typing import cast

from service.mechanics.strengths import SOFT_OVER_HARDENED
from service.values import names, treatments
from service.values.documents import Document, leaves, with_path, without
from service.values.shapes import MaterialFigures, Size

_STRENGTHENED = re.compile(
    r"temper|quench|hard|treated|nitrid|carburi|cold|drawn|hrc|\b(aged|qt\d*|q t|cd|[ht]\d+)\b|^c$"
    r"|vergut|gehart|gezogen|kalt|zuslecht|kalen|tazen|закал|улучш|нагарт"
)
"""In the words of a condition: tempered, case-hardened, aged or cold-worked."""
_ONE_TEMPERING = re.compile(r"tempered at (\d+) C(?: \((\d+) F\))?")
_SOFT_GROUPS = (None, "structural")


def _strengthened(text: str) -> bool:
    return bool(_STRENGTHENED.search(" ".join(names.words(text))))


def _says_it(name: str, condition: str) -> bool:
    """Where the figures are for one of a steel's many tempering temperatures, QT alone does not say which."""
    tempering = _ONE_TEMPERING.search(condition)
    return not set(tempering.groups()).isdisjoint(re.findall(r"\d+", name)) if tempering else treatments.says_one(name)


@lru_cache(1000)
def _is_unnamed(name: str, id_: str, condition: str, group: str | None) -> bool:
    key = names.key(name)
    is_named = key == names.key(id_) or key.endswith(names.key(condition)) or _says_it(name, condition)
    return not is_named and (_strengthened(condition) or group not in _SOFT_GROUPS)


def is_unnamed(name: str | None, record: MaterialFigures) -> bool:
    """Whether a name that says no condition has led to a record that owes its strength to one."""
    condition = record["condition"]
    if name is None or not condition:
        return False
    return _is_unnamed(name, record["id"], condition, record["steel_group"])


def said_by(reference: str | Document | None) -> str | None:
    """The words of a case's ``material`` that may say its condition."""
    if not isinstance(reference, dict):
        return reference
    return "" if reference.get("condition_assumed") else reference.get("id")


def _halved_size(size: Size) -> Size:
    ultimate, yielding = size["ultimate_strength"], size["yield_strength"]
    return size | {
        "ultimate_strength": SOFT_OVER_HARDENED * ultimate,
        "yield_strength": yielding and SOFT_OVER_HARDENED * yielding,
    }


def weakest_of(record: MaterialFigures, stored: MaterialFigures | None) -> MaterialFigures:
    """The grade's weakest ``stored`` condition; with none, the record at half its strengths."""
    if stored:
        return stored | {"steel_group": stored["steel_group"] or record["steel_group"]}
    halved = without(record, "sizes")
    for path, value in leaves(halved):
        if value and path.endswith(("_strength", "endurance_limit")):
            halved = with_path(halved, path, SOFT_OVER_HARDENED * value)
    return cast(MaterialFigures, halved | {"sizes": list(map(_halved_size, record.get("sizes", [])))})
