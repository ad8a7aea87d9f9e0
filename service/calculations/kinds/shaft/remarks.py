"""What must be said about a shaft besides its figures: warnings, and what was assumed."""

import math
from collections.abc import Iterable
from itertools import combinations, pairwise

from service.calculations.assumptions.readings import Reading
from service.calculations.case import Case
from service.calculations.kinds.shaft.analysis import Analysis, motion
from service.calculations.kinds.shaft.cycles import bending_stress, shear_governs, shear_stress
from service.calculations.kinds.shaft.layout import Layout, Row, bore_of, diameter_of
from service.calculations.kinds.shaft.places import OF_A_NOTCH, PLAIN
from service.calculations.kinds.shaft.running import Element
from service.calculations.kinds.shaft.schemas import GEARS
from service.calculations.kinds.shaft.sections import Section, largest_solid_diameter
from service.calculations.part.material import FERROUS
from service.calculations.part.slips import doubt_slight_load
from service.calculations.part.stock import USUAL_BAR
from service.calculations.sheet import Sheet
from service.values.fields import WithUnit
from service.values.shapes import Snapshot

_MRAD = math.degrees(1e-3)
USUAL_LIMITS = {("bearing", "slope"): _MRAD, ("gear", "slope"): 0.5 * _MRAD, ("gear", "deflection"): 0.25}
"""TU Dresden's course notes for rolling bearings; Shigley's Table 7-2 for uncrowned and for coarse spur gears."""
_LARGEST_LIKELY_SLOPE_LIMIT = 0.3
_SLIGHT = 0.01
"""A load or a stress under this share of the largest is not worth a remark."""
_MOST_NAMED = 6
_LOADS = ("power", "torque", "force_x", "force_y", "force_z", "moment_y", "moment_z", "mass")


def _listed(names: Iterable[str]) -> str:
    *others, last = dict.fromkeys(names)
    if len(others) >= _MOST_NAMED:
        others, last = others[: _MOST_NAMED - 1], f"{len(others) - _MOST_NAMED + 2} more"
    return f"{', '.join(others)} and {last}" if others else last


def title_of(section: Section) -> str:
    shape = "plain section" if section.place.shape == PLAIN else section.place.shape.replace("_", " ")
    return f"the {shape} at {section.loaded.position:.6g} mm"


def _of_unchecked(sheet: Sheet, sections: list[Section]) -> None:
    unchecked = [(one, one.refusal) for one in sections if one.refusal]
    for section, refusal in unchecked:
        place = f"{title_of(section)}, of {section.place.row.title},"
        sheet.warn("section_not_checked", f"No check was made of {place} and it may govern. {refusal['message']}")
    if unchecked:
        sheet.assume("unchecked_section")
        names = _listed(title_of(one) for one, _ in unchecked)
        assumed = f"What could not be checked holds: {names}."
        sheet.word("unchecked_section", field=unchecked[0][1]["field"], assumed=assumed)


def _reach(section: Section) -> tuple[float, float]:
    """From where to where a notch cuts into the shaft."""
    place = section.place
    if not place.is_given or place.shape == "shoulder":
        return place.start, place.end
    fields = place.row.fields
    half = fields.get("hole_diameter", fields.get("width", 2 * fields.get("radius", 0))) / 2
    return place.row.start - half, place.row.end + half


def _of_fillets(sheet: Sheet, sections: list[Section]) -> None:
    for place in (one.place for one in sections if one.place.shape == "shoulder"):
        slip = "It is larger than the shaft's diameter there. Is the unit right?"
        sheet.doubt(place.radius_path, slip, (place.notch or {}).get("radius", 0) > place.section["diameter"])


def _assume_about_notches(sheet: Sheet, analysis: Analysis) -> None:
    if lengthened := list(analysis.layout.lengthened.values()):
        sheet.assume("notch_length")
        assumed = f"With no length, the loads at the middle count for {_listed(one.title for one in lengthened)}."
        sheet.word("notch_length", field=f"{lengthened[0].path}.length", assumed=assumed)
    notched = [one for one in analysis.sections if one.place.notch]
    for path in (f"factors.{name}" for name in OF_A_NOTCH):
        if any(one.worst.case.has(path) and path not in one.place.own for one in notched):
            sheet.assume("shared_notch_factor")
            sheet.word("shared_notch_factor", field=path)


def _of_notches(sheet: Sheet, analysis: Analysis) -> None:
    layout, notched = analysis.layout, [one for one in analysis.sections if one.place.notch]
    for one, other in combinations(notched, 2):
        (start, end), (other_start, other_end) = _reach(one), _reach(other)
        if max(start, other_start) <= min(end, other_end):
            message = f"Each of {title_of(one)} and {title_of(other)} was checked alone. They overlap, which is worse."
            sheet.warn("notches_overlap", message)
    for row in layout.notches:
        slip = "About its position, which is its middle, the notch runs off the shaft."
        sheet.doubt(f"{row.path}.length", slip, row.start < 0 or row.end > layout.length)
    if bored := [left for left, right in pairwise(layout.segments) if bore_of(left) != bore_of(right)]:
        places = _listed(f"{one.end:.6g} mm" for one in bored)
        sheet.warn("bore_step_not_checked", f"A step in the bore is a notch that was not checked: at {places}.")


def _of_hubs(sheet: Sheet, layout: Layout, elements: list[Element]) -> None:
    def is_notched(row: Row) -> bool:
        return any(one.start <= row.position <= one.end for one in layout.notches)

    hubs = [one.row for one in elements if one.flow] + [one for one in layout.bearings if one.fields.get("clamped")]
    if bare := [one.title for one in hubs if not is_notched(one)]:
        message = f"No notch is given at {_listed(bare)}, so the shaft was taken as smooth there."
        sheet.warn("hub_without_notch", f"{message} A keyseat, pin or press fit can halve its strength.")


def _of_slips(sheet: Sheet, layout: Layout, factor: float) -> None:
    for row in layout.elements:
        slip = "It is less than the shaft's own diameter there. Is it a radius, or in another unit?"
        is_small = row.fields.get("pitch_diameter", math.inf) < diameter_of(layout.thinnest_at(row))
        sheet.doubt(f"{row.path}.pitch_diameter", slip, is_small)
    for row in (*layout.bearings, *layout.elements):
        limit = row.fields.get("slope_limit", 0)
        slip = (
            f"It is read as {limit:g}°, which few bearings or gears allow. Is it in mrad? Write the unit to confirm it."
        )
        sheet.doubt(
            f"{row.path}.slope_limit", slip, limit > _LARGEST_LIKELY_SLOPE_LIMIT and not isinstance(limit, WithUnit)
        )
    loads = [{name: row.fields[name] for name in _LOADS if name in row.fields} for row in layout.elements]
    doubt_slight_load(sheet, Case({"elements": loads}), factor)


def _of_limits(sheet: Sheet, analysis: Analysis) -> None:
    def shown(value: float, quantity: str) -> str:
        return f"{value / _MRAD:.3g} mrad" if quantity == "slope" else f"{value:.3g} mm"

    layout = analysis.layout
    rows = {"bearing": layout.bearings, "gear": [one for one in layout.elements if one.fields["type"] in GEARS]}
    for (sort, quantity), usual in USUAL_LIMITS.items():
        free = [row for row in rows[sort] if f"{quantity}_limit" not in row.fields]
        values = ((row, motion(analysis.statics, row, quantity)) for row in free)
        if over := [f"{shown(value, quantity)} at {row.title}" for row, value in values if value > usual]:
            message = f"The {quantity} is {_listed(over)}. A {sort} often allows only {shown(usual, quantity)}."
            sheet.warn("above_usual_limit", f"{message} Give its own limit to have that judged.")


def _of_shear(sheet: Sheet, case: Case, sections: list[Section]) -> None:
    largest = max(max(bending_stress(one.place, one.loaded), shear_stress(one.loaded)) for one in sections)
    felt = [one for one in sections if shear_stress(one.loaded) > _SLIGHT * largest]
    if not case.peek("options.transverse_shear") and (some := [one for one in felt if shear_governs(*one[:2])]):
        stress = max(shear_stress(one.loaded) for one in some)
        places = _listed(f"{one.loaded.position:.6g} mm" for one in some)
        message = f"Transverse shear, of up to {stress:.3g} MPa, does more harm than bending at {places}."
        sheet.warn("transverse_shear", f"{message} It is not in the safety factor.")
        sheet.assume("transverse_shear", not case.has("options.transverse_shear"))


def _assume_mates(sheet: Sheet, analysis: Analysis) -> None:
    """Where a mate stands matters only beside another load across the shaft."""
    running = analysis.statics.running
    if not (unplaced := [one for one in running.elements if one.has_unplaced_mate]):
        return
    others = [one.constant for one in running.elements] + [
        one.forward for one in running.elements if one is not unplaced[0]
    ]
    across = sum(abs(one.transverse) + abs(one.couple) / analysis.layout.length for one in others)
    across += abs(running.weight.transverse) * analysis.statics.mass
    sheet.assume("mate_angle", across > _SLIGHT * abs(unplaced[0].forward.transverse))
    assumed = f"The mate of {_listed(one.row.title for one in unplaced)} is above the shaft."
    sheet.word("mate_angle", field=f"{unplaced[0].row.path}.mate_angle", assumed=assumed)


def _assume_stock(sheet: Sheet, case: Case, data: Snapshot, layout: Layout) -> None:
    sheet.word("stock_size", otherwise="They fall with its size.")
    stated = ("heat_treatment_diameter", "heat_treatment_diameter_ratio", "options.from_one_bar")
    material, largest = Reading(case, data).material, largest_solid_diameter(layout)
    if any(map(case.has, stated)) or not material.is_as_stored or largest <= min(map(diameter_of, layout.segments)):
        return
    is_thick = material.is_one_of(FERROUS) and not largest <= USUAL_BAR
    sheet.assume("bar_size", bool(material.sizes or is_thick))


def _word_net_factor(sheet: Sheet, sections: list[Section]) -> None:
    for one in sections:
        own = one.place.own.get("factors.reduction") or one.place.own.get("factors.notch")
        if own and "net_factor" in one.worst.sheet.assumed:
            sheet.word("net_factor", field=own.path)


def remark(sheet: Sheet, case: Case, data: Snapshot, analysis: Analysis) -> None:
    layout, sections = analysis.layout, analysis.sections
    _of_unchecked(sheet, sections)
    _of_slips(sheet, layout, min(one.worst.factor for one in sections))
    _of_hubs(sheet, layout, analysis.statics.running.elements)
    _of_notches(sheet, analysis)
    _of_shear(sheet, case, sections)
    _of_limits(sheet, analysis)
    _of_fillets(sheet, sections)
    _assume_about_notches(sheet, analysis)
    message = "The supports were taken as perfectly in line. With more than the shaft needs, 0.1 mm out can add kN."
    sheet.warn("alignment_assumed", message, len(layout.bearings) + analysis.statics.beam.clamped.sum() > 2)
    _assume_mates(sheet, analysis)
    _assume_stock(sheet, case, data, layout)
    _word_net_factor(sheet, sections)
    if analysis.limits and not (case.has("material.elastic_modulus") or "material" in data):
        sheet.assume("family", Reading(case, data).material.steel_is_assumed)
