"""Does the whole shaft hold, and where is it weakest?"""

from collections.abc import Sequence

import numpy as np

from service.calculations.assumptions.declared import Assumption
from service.calculations.assumptions.judging import Trial, changed
from service.calculations.assumptions.readings import Reading
from service.calculations.case import Case
from service.calculations.kind import Kind
from service.calculations.kinds.shaft import results, stability, working
from service.calculations.kinds.shaft.analysis import Analysis, analyse
from service.calculations.kinds.shaft.diagram import DIAGRAM
from service.calculations.kinds.shaft.examples import EXAMPLES
from service.calculations.kinds.shaft.remarks import remark
from service.calculations.kinds.shaft.replies import ShaftResult
from service.calculations.kinds.shaft.schemas import ShaftSchema
from service.calculations.kinds.shaft.sections import factors_otherwise
from service.calculations.kinds.shaft.summary import sum_up
from service.calculations.kinds.shaft.unused import note_use
from service.calculations.sheet import Sheet, scratch
from service.calculations.summary import Headline
from service.mechanics.criteria import meets
from service.values.documents import Document
from service.values.shapes import Snapshot

_OF_THE_WHOLE = (
    "duty", "rotation", "mate_angle", "transverse_shear", "bar_size", "notch_length", "shared_notch_factor",
    "stability", "unchecked_section", "family",
)  # fmt: skip
"""Any other assumption is a section's, and only the sections that make it are read otherwise."""
_VARIED = ("duty", "rotation", "options.transverse_shear", "options.from_one_bar")
_POINTS_A_ROW = 1000


def _analysis(sheet: Sheet, case: Case, data: Snapshot) -> Analysis:
    return case.remember((case.supposed, *map(case.peek, _VARIED)), lambda: analyse(sheet, case, data))


def _figures(sheet: Sheet, case: Case, analysis: Analysis) -> Document:
    """With no load, a plain section still shows what the check would go by."""
    at, sections = analysis.governing, analysis.sections
    checked = working.write_check(sheet, case, sections[-1 if at is None else at], analysis.statics.running)
    figures = checked.figures()
    fatigue, static = min(one.worst.fatigue for one in sections), min(one.worst.static for one in sections)
    return figures | {
        "method": checked.method.name,
        "safety_factor": min(fatigue, static),
        "fatigue_safety_factor": fatigue,
        "yield_safety_factor": static,
        "unbounded": figures["unbounded"] if fatigue == np.inf else None,
        "passes": bool(meets(min(fatigue, static), checked.required)) and all(one.holds for one in analysis.limits),
        "governing_section": at,
    }


def shaft(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    analysis = _analysis(sheet, case, data)
    layout, statics, sections, limits = analysis
    result: Document = results.of_the_whole(statics) | {
        "bearings": [results.of_bearing(statics, row) for row in layout.bearings],
        "elements": [results.of_element(statics, one, case.peek("speed")) for one in statics.running.elements],
        "stations": [results.of_station(statics, row) for row in layout.stations],
    }
    remark(sheet, case, data, analysis)
    working.write_beam(sheet, case, result)
    figures = _figures(sheet, case, analysis)
    margin = figures["safety_factor"] / figures["required_safety_factor"]
    stability.remark(sheet, case, statics, result["critical_speed"], margin)
    for section in sections:
        for variant in section.variants:
            sheet.take(variant.sheet)
    note_use(sheet, case, analysis)
    checked = [results.of_section(one, figures["required_safety_factor"]) for one in sections]
    return figures | result | {"sections": checked, "limits": list(map(results.of_limit, limits))}


def _changed(reading: Reading, assumptions: Sequence[Assumption]) -> Reading:
    reading = changed(reading, [one for one in assumptions if one.code in _OF_THE_WHOLE])
    return reading._replace(
        case=reading.case.deferring(one.code for one in assumptions if one.code not in _OF_THE_WHOLE)
    )


def _retry(reading: Reading, first: Document) -> Trial:
    case = reading.case
    analysis = _analysis(scratch(), case, reading.data)
    lowest = case.remember(
        (id(analysis), case.deferred), lambda: min(factors_otherwise(analysis.sections, case.deferred))
    )
    if not all(one.holds for one in analysis.limits) and all(one["passes"] for one in first["limits"]):
        return Trial(None, False, "A slope or a deflection is then over its limit.")
    required = case.get("required_safety_factor", first["required_safety_factor"])
    share = analysis.statics.share_of_buckling_load
    if stability.may_bow(share, lowest / required) and not case.peek("options.stability_checked"):
        return Trial(None, False, "It may bow or buckle under its thrust.")
    unchecked = (
        one.refusal for one, before in zip(analysis.sections, first["sections"], strict=True) if not before["reason"]
    )
    if refusal := next(filter(None, unchecked), None):
        return Trial(None, False, refusal["message"])
    return Trial(lowest, bool(meets(lowest, required)))


KIND = Kind(
    name="shaft",
    title="Shaft",
    summary="A whole shaft: from its gears, bearings and power to every notch.",
    schema=ShaftSchema(),
    reply=ShaftResult,
    work=shaft,
    headline=Headline(("safety_factor",), "Lowest safety factor"),
    sum_up=sum_up,
    examples=EXAMPLES,
    change=_changed,
    retry=_retry,
    points=lambda values: _POINTS_A_ROW * sum(len(rows) for rows in values.values() if isinstance(rows, list)),
    diagrams=(DIAGRAM,),
)
