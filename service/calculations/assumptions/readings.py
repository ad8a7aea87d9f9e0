"""Other readings: each takes a case and its data, and gives them back with one thing changed."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from service.calculations.case import Case, Supposition
from service.calculations.part.factors import NOTCH_FIELDS
from service.calculations.part.material import FAMILIES, Material
from service.calculations.part.part import Materials, stored_material
from service.calculations.part.stock import LARGE_PART
from service.errors import Invalid
from service.mechanics import factors, heat
from service.mechanics.arrays import ONE, Value, pick
from service.mechanics.cycles import MODES
from service.values import units
from service.values.shapes import Snapshot

ROUGH_FINISH = "hot_rolled"
HIGH_SURVIVAL = 99
_NOT_KEPT = "The stored data for this was not kept."


class Reading(NamedTuple):
    case: Case
    data: Snapshot
    by_row: Materials | None = None

    def stating(self, path: str, value: Any) -> "Reading":
        return self._replace(case=self.case.replace(path, value))

    @property
    def material(self) -> Material:
        stored, given = stored_material(*self), self.case.peek("material")
        return stored.overridden(given) if isinstance(given, dict) else stored


Change = Callable[[Reading], Reading]


def stating(path: str, value: Any) -> Change:
    return lambda reading: reading.stating(path, value)


def supposing(supposition: Supposition) -> Change:
    return lambda reading: reading._replace(case=reading.case.supposing(supposition))


def rough(reading: Reading) -> Reading:
    if not (row := reading.data.get("otherwise", {}).get("surface_finish")):
        raise Invalid.at("surface_finish", _NOT_KEPT)
    return reading.stating("surface_finish", ROUGH_FINISH)._replace(data=reading.data | {"surface_finish": row})


def reliable(reading: Reading) -> Reading:
    if not (rows := reading.data.get("otherwise", {}).get("reliability_factors")):
        raise Invalid.at("survival_percent", _NOT_KEPT)
    stated = reading.stating("survival_percent", ONE * HIGH_SURVIVAL)
    return stated._replace(data=reading.data | {"reliability_factors": rows})


def large(reading: Reading) -> Reading:
    model = factors.SIZE_MODELS[reading.case.peek("options.size_model") or factors.DEFAULT_SIZE_MODEL]
    of_large = dict.fromkeys(("bending", "torsion"), factors.size(ONE * LARGE_PART, model))
    return reading.stating("factors.size", of_large | (reading.case.peek("factors.size") or {}))


def hot_ratio(reading: Reading) -> Value:
    """With no temperature, the case's own temperature factor: that is a ratio of static strengths too."""
    if (celsius := reading.case.number("temperature")) is None:
        given = reading.case.number("factors.temperature")
        return ONE if given is None else given
    material = reading.material
    ratio: Value = ONE
    for family in FAMILIES:
        ratio = pick(material.is_one_of([family]), heat.static_ratio(family, celsius), ratio)
    return ratio


def hot(reading: Reading) -> Reading:
    return reading.stating("factors.hot_strength", hot_ratio(reading))


def hot_by_fkm(reading: Reading) -> Reading:
    celsius = reading.case.peek("temperature")
    return reading.stating("factors.temperature", np.minimum(heat.fkm_steel(celsius), factors.temperature(celsius)))


def in_ksi(reading: Reading) -> Reading:
    if reading.case.has("history_unit"):
        return reading.stating("history_unit", "ksi")
    for path in reading.case.unitless:
        reading = reading.stating(path, units.STRESS.unit("ksi").to_default(reading.case.peek(path)))
    return reading


def notched_throughout(reading: Reading) -> Reading:
    largest: Value = ONE
    notched = set()
    for name in NOTCH_FIELDS:
        for mode, value in (reading.case.peek(f"factors.{name}") or {}).items():
            largest = np.maximum(largest, value)
            notched.add(mode)
    for stress in reading.case.peek("principal") or []:
        largest = np.maximum(largest, stress.get("notch_factor", ONE))
    for mode in set(MODES) - notched:
        reading = reading.stating(f"factors.notch.{mode}", largest)
    return reading


def notched_mean(reading: Reading) -> Reading:
    """Fatigue alone is judged, as a notch may yield locally."""
    return reading._replace(case=reading.case.replace("options.notch_on_mean", True).supposing("no_yield_check"))


def other_mode(reading: Reading) -> str:
    """Axial, unless the history is a moment, or a factor that is given for torsion and not for that hints otherwise."""
    if units.dimension_of(reading.case.peek("history_unit") or "") is units.MOMENT:
        return "torsion"
    has = {mode: any(reading.case.has(f"factors.{name}.{mode}") for name in NOTCH_FIELDS) for mode in MODES}
    return "torsion" if has["torsion"] and not has["axial"] else "axial"
