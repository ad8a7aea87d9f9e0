"""The buttons that settle an assumption, one way or the other."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from service.calculations.assumptions.declared import DECLARED
from service.calculations.assumptions.readings import Reading
from service.calculations.case import Case
from service.calculations.kinds.shaft.schemas import DUTIES
from service.calculations.part.factors import SURFACE_FINISHES
from service.calculations.part.material import display_name
from service.errors import Invalid
from service.reports import labels
from service.runs.single import Run
from service.values.documents import leaves
from service.web.case_forms import NONE
from service.web.forms import Offer, as_text

_AS_ASSUMED: dict[str, Any] = {
    "family": "steel",
    "hot_strength": 1,
    "unit": "MPa",
    "yield_strength": NONE,
    "mode": "bending",
    "block_mean": -1,
    "overload_case": 2,
    "stability": True,
    "rotation": "clockwise",
    "survival": 50,
    "life_line": "nominal",
    "brittle_mean": "method",
    "rule": "original",
}
"""What its field is given. For a yes or no, it is the opposite of the other reading."""
_THIS = "It is so"


class Ways(NamedTuple):
    assumed: list[Offer]
    otherwise: list[Offer]


def _offer(label: str, values: dict[str, Any]) -> list[Offer]:
    """None if there is nothing to set."""
    texts = {path: as_text(value) for path, value in values.items()}
    return [Offer(label, texts)] if texts else []


def _as_typed(value: Any) -> Any:
    return math.floor(value * 1e4) / 1e4 if isinstance(value, float) else value  # factors on a strength: rounded down


def _other_reading(code: str, reading: Reading) -> Iterator[tuple[str, Any]]:
    """What it sets in the case."""
    change, before = DECLARED[code].change, dict(leaves(reading.case.values))
    with suppress(Invalid):
        after = reading if isinstance(change, str) else change(reading)
        for path, value in leaves(after.case.values):
            if value is not before.get(path) and not (isinstance(value, float) and math.isnan(value)):
                yield path, _as_typed(float(value) if isinstance(value, float) else value)


def _of_condition(reading: Reading) -> Ways:
    record, weakest = reading.data["material"], reading.data.get("otherwise", {}).get("weakest_condition")
    named = [
        {"material": display_name(one), "material.condition_assumed": ""} if one else {} for one in (record, weakest)
    ]
    return Ways(*(_offer(_THIS, values) for values in named))


def ways(run: Run, code: str) -> Ways:
    if code not in DECLARED:
        return Ways([], [])
    reading = run.kind.reading(Case(run.values), run.data)
    if code == "condition":
        return _of_condition(reading)
    if code == "surface":
        polished, *others = (_offer(labels.choice(one), {"surface_finish": one})[0] for one in SURFACE_FINISHES)
        return Ways([polished], others)
    if code == "duty":
        steady, *others = (_offer(labels.choice(one), {"duty": one})[0] for one in DUTIES)
        return Ways([steady], others)
    field, otherwise = DECLARED[code].field, dict(_other_reading(code, reading))
    assumed = {field: _AS_ASSUMED[code]} if code in _AS_ASSUMED else {}
    if isinstance(otherwise.get(field), bool):
        assumed = {field: not otherwise[field]}
    if code == "unnotched_mode":
        assumed = dict.fromkeys(otherwise, 1)
    if "columns" in run.request and (code == "unit" or field.startswith("factors.")):  # these differ by row
        return Ways([], [])
    return Ways(_offer(_THIS, assumed), _offer(_THIS, otherwise))
