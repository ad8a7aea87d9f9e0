"""The ordinary check at each place, on a case that is put together from the shaft's."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from service.calculations.assumptions.declared import DECLARED
from service.calculations.assumptions.judging import changed
from service.calculations.assumptions.readings import Reading
from service.calculations.case import Case
from service.calculations.check import check
from service.calculations.kinds.shaft.cycles import Cycles, Loaded, Loads, alternatives
from service.calculations.kinds.shaft.layout import Layout, bore_of, diameter_of
from service.calculations.kinds.shaft.places import OF_A_NOTCH, Place, is_of_a_notch, replaces
from service.calculations.kinds.shaft.running import Running
from service.calculations.kinds.shaft.schemas import ELASTIC, OWN_OPTIONS, SHARED
from service.calculations.methods import method_of
from service.calculations.sheet import Assumed, Sheet, scratch
from service.errors import FieldError, Invalid
from service.values.documents import Document, with_path, without
from service.values.shapes import Snapshot

_THINNEST_KEYED_WALL = 1 / 6
"""Of the diameter. A key is about a quarter of that wide, and sunk by half."""
_OF_THE_PLACE = ("notch", "section", "factors.size")
"""A refusal of one of these leaves only that section unchecked."""


class Variant(NamedTuple):
    """One set of loads at a place, as a case."""

    remark: str
    case: Case
    data: Snapshot
    sheet: Sheet
    fatigue: float = np.inf
    static: float = np.inf

    @property
    def factor(self) -> float:
        return min(self.fatigue, self.static)


class Section(NamedTuple):
    place: Place
    loaded: Loaded
    variants: list[Variant]
    """The worst first."""
    refusal: FieldError | None = None
    """Why it could not be checked, by the shaft's own fields."""

    @property
    def worst(self) -> Variant:
        return self.variants[0]


def largest_solid_diameter(layout: Layout) -> float:
    return max((diameter_of(one) for one in layout.segments if not bore_of(one)), default=0)


def _shared(case: Case, layout: Layout) -> Document:
    values: Document = {"method": method_of(case).name} | {
        name: value for name, value in case.values.items() if name in SHARED
    }
    for name, own in (("material", ELASTIC), ("options", OWN_OPTIONS)):
        if isinstance(values.get(name), dict):
            values[name] = without(values[name], *own)
    has_size = case.has("heat_treatment_diameter") or case.has("heat_treatment_diameter_ratio")
    if not has_size and case.get("options.from_one_bar"):
        values["heat_treatment_diameter"] = max(map(diameter_of, layout.segments))
    return {name: value for name, value in values.items() if value != {} or name == "material"}


def _at_place(shared: Document, place: Place) -> Document:
    """A row's own finish or roughness sets a wider surface factor aside, if the method goes by it."""
    values = shared
    if place.own:
        surface = "roughness" if shared.get("method") == "din743" else "surface_finish"
        factors = shared.get("factors", {})
        aside = [name for name in factors if any(replaces(own, f"factors.{name}") for own in place.own)]
        values = shared | {"factors": without(factors, *aside, *(["surface"] if surface in place.own else []))}
        for path, own in place.own.items():
            values = with_path(values, path, own.value)
        values = values if values["factors"] else without(values, "factors")
    return values | {"section": place.section} | ({"notch": place.notch} if place.notch else {})


def _under(values: Document, loads: Loads, running: Running) -> Document:
    cycles = {mode: {"mean": one.mean, "amplitude": one.amplitude} for mode, one in loads.items()}
    values = values | {"rotating": running.is_rotating, "loads": cycles}
    if running.peak_factor:
        values["peak_loads"] = {mode: max(one.peak, abs(one.mean) + one.amplitude) for mode, one in loads.items()}
    return values


def _data_for(data: Snapshot, place: Place) -> Snapshot:
    if own := place.own.get("surface_finish"):
        return data | {"surface_finish": next(row for row in data["surface_finishes"] if row["name"] == own.value)}
    return data


def _as_the_shaft_has_it(error: FieldError, place: Place) -> FieldError:
    field, message = error["field"], error["message"]
    if own := place.own.get(".".join(field.split(".")[:2])):
        return {"field": own.path, "message": message}
    if field == "notch.radius" and "radius" not in (place.notch or {}):
        return {"field": place.radius_path, "message": "Give its fillet radius."}
    message = message.replace("Give factors.", f"Give {place.row.path}.factors.")
    if field == "factors.size":
        return place.row.fault(field, message)
    if field.startswith(_OF_THE_PLACE):
        factor = "notch" if "factors.notch" in message else "stress_concentration"
        return place.row.fault(f"factors.{factor}", message)
    return error


def _refuse_thin_wall(place: Place) -> None:
    diameter, bore = place.section["diameter"], place.section.get("inner_diameter", 0)
    is_thin = (diameter - bore) / 2 < _THINNEST_KEYED_WALL * diameter
    if place.shape == "keyseat" and is_thin and not any(map(is_of_a_notch, place.own)):
        raise Invalid.at("notch.shape", "A keyseat takes most of a wall so thin. Give factors.notch, if it can be cut.")


def _checked(variant: Variant) -> Variant:
    with variant.case.attempt(), variant.sheet.unrecorded():
        assessment = check(variant.sheet, variant.case, variant.data).assessment
    return variant._replace(fatigue=float(assessment.fatigue), static=float(assessment.static))


def _section(shared: Document, data: Snapshot, place: Place, loaded: Loaded, running: Running, case: Case) -> Section:
    values, data = _at_place(shared, place), _data_for(data, place)
    variants = [
        Variant(remark, case.part(_under(values, loads, running)), data, Sheet())
        for remark, loads in alternatives(place, loaded, bool(case.peek("options.transverse_shear"))).items()
    ]
    if not any(any(swing) for swing in loaded.loads.values()) and not any(loaded.shear):
        return Section(place, loaded, variants)
    try:
        _refuse_thin_wall(place)
        return Section(place, loaded, sorted(map(_checked, variants), key=lambda one: (one.factor, one.static)))
    except Invalid as refusal:
        error = _as_the_shaft_has_it(refusal.errors[0], place)
        if not refusal.errors[0]["field"].startswith(_OF_THE_PLACE):
            raise Invalid.of([error], **refusal.extra) from None
        return Section(place, loaded, [variants[0]._replace(sheet=Sheet())], error)


def _by_own_fit(shared: Document) -> Document:
    return shared | {"factors": without(shared.get("factors", {}), *OF_A_NOTCH)}


def _of_parts(parts: list[Section]) -> Section:
    worst = min(parts, key=lambda one: (not one.refusal, one.worst.factor))
    others = [variant for one in parts if one is not worst for variant in one.variants]
    return worst._replace(variants=worst.variants + others)


def sections_of(
    case: Case, data: Snapshot, layout: Layout, places: list[list[Place]], running: Running, cycles: Cycles
) -> list[Section]:
    shared = _shared(case, layout)

    def checked(place: Place) -> Section:
        at_place = data, place, cycles.at(place), running, case
        if (
            place.notch
            and "own_fits" in case.supposed
            and not (own := _section(_by_own_fit(shared), *at_place)).refusal
        ):
            return own
        return _section(shared, *at_place)

    return [_of_parts(list(map(checked, parts))) for parts in places]


def factors_otherwise(sections: list[Section], codes: tuple[Assumed, ...]) -> Iterator[float]:
    """Each section's factor under the other reading of those assumptions that it makes."""
    for section in sections:
        if section.refusal:
            continue
        for variant in section.variants:
            if made := [DECLARED[code] for code in codes if code in variant.sheet.assumed]:
                reading = changed(Reading(variant.case, variant.data), made)
                yield float(check(scratch(), *reading).assessment.safety_factor)
            else:
                yield variant.factor
