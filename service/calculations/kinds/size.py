"""The diameter that a part needs (Hýča and Lauschmann's problems D).

The safety factor is not monotonic in the diameter: the size factor and the size classes step down, and a notch of
fixed outer diameter or radius changes its shape. So the whole range is checked on a grid before an edge
is refined.
"""

from collections import Counter
from collections.abc import Callable

import numpy as np

from service.calculations.assumptions.judging import Trial, retry_check
from service.calculations.assumptions.readings import Reading
from service.calculations.case import Case
from service.calculations.check import Figures, Sweep, check, sweep
from service.calculations.diagrams.limits import HAIGH
from service.calculations.diagrams.nomogram import NOMOGRAM
from service.calculations.kind import Example, Kind, Result, StepReply
from service.calculations.schemas import LARGEST_LENGTH, CheckSchema
from service.calculations.sheet import Sheet, scratch
from service.calculations.summary import Headline, Summary
from service.errors import Invalid
from service.mechanics.arrays import Flags, Floats
from service.mechanics.criteria import meets
from service.mechanics.factors import SIZE_MODELS
from service.mechanics.sections import preferred_diameter, preferred_inch_diameter
from service.mechanics.solving import edge
from service.values import replies as r
from service.values.documents import Document, with_path
from service.values.fields import Choice
from service.values.notation import factor, inches, quantity, safely_rounded
from service.values.shapes import Snapshot

SMALLEST = 0.1
_STEPS = [start for model in SIZE_MODELS.values() for start, *_ in model.pieces if start]
_GRID = np.unique([*np.geomspace(SMALLEST, LARGEST_LENGTH, 12000), *_STEPS, *np.nextafter(_STEPS, np.inf)])
_GRID_GAIN = 0.003
"""The most that a safety factor grows from one point of the grid to the next."""


_SERIES = {
    "metric": (preferred_diameter, "ISO 497, series R′40"),
    "inch": (preferred_inch_diameter, "Fractions of an inch"),
}


class SizingSchema(CheckSchema):
    series = Choice(_SERIES, "Preferred sizes", "metric unless stated.")


def _refuse_unsizable(sheet: Sheet, case: Case) -> None:
    sheet.refuse("loads", "Sizing needs loads, as stresses would change with the diameter.", not case.has("loads"))
    sheet.refuse("section", 'Give the shape to size, such as {"shape": "round"}.', not case.has("section"))
    sheet.refuse(
        "section.shape",
        "Sizing finds the diameter of a round section or a tube.",
        case.peek("section.shape") == "rectangle",
    )
    message = "section.diameter was not used: it is what sizing finds."
    sheet.warn("unused_input", message, case.has("section.diameter"))


def _explain_failure(grid: Sweep) -> Invalid:
    valid = np.flatnonzero(grid.sheet.valid)
    if not valid.size:
        common = Counter({index: int(one.rows.sum()) for index, one in enumerate(grid.sheet.refusals)})
        reasons = [grid.sheet.refusals[index] for index, rows in common.most_common() if rows]
        errors = [reason.error(int(reason.rows.argmax())) for reason in reasons]
        return Invalid("At no diameter can this part be calculated.", errors)
    best = int(valid[grid.factors[valid].argmax()])
    message = f"No diameter will do. The best safety factor is {grid.factors[best]:.3g}, at {_GRID[best]:.4g} mm."
    if best == valid[-1] and best + 1 < len(_GRID):
        beyond = grid.sheet.refusal_of(best + 1)
        return Invalid.at(beyond["field"], f"{message} Beyond that: {beyond['message']}")
    return Invalid.at("required_safety_factor", message)


def _passing(case: Case, data: Snapshot) -> Callable[[Floats], Flags]:
    return lambda diameters: sweep(case, data, diameters).passes


def _may_hide_a_gap(grid: Sweep) -> Flags:
    """The first point in a weaker size class, if it passes so narrowly that the very start of the class may not."""
    has_dropped = np.diff(grid.factors, prepend=0) < -_GRID_GAIN * grid.factors
    return np.asarray(has_dropped & (grid.factors < grid.required * (1 + _GRID_GAIN)))


def _last_run(sheet: Sheet, case: Case, data: Snapshot) -> tuple[Sweep, float, int]:
    """Of the last run of diameters that pass: the grid, the smallest diameter, and the index of the largest."""
    grid = sweep(case, data, _GRID)
    if not grid.passes.any():
        raise _explain_failure(grid)
    sheet.refuse("loads", "There is no load to size for.", np.isinf(grid.factors[grid.passes]).all())
    last = int(np.flatnonzero(grid.passes)[-1])
    below = np.flatnonzero((~grid.passes | _may_hide_a_gap(grid))[:last])
    if not below.size:
        return grid, _GRID[0], last
    return grid, edge(_passing(case, data), _GRID[below[-1] + 1], _GRID[below[-1]]), last


def _passing_range(sheet: Sheet, case: Case, data: Snapshot) -> tuple[float, float | None]:
    """The last run of diameters that pass. It has no upper end if it reaches the largest diameter tried."""
    grid, lowest, last = _last_run(sheet, case, data)
    if lowest == _GRID[0]:
        sheet.warn(
            "size_at_range_end", f"Even {SMALLEST} mm, the smallest diameter tried, passes. Are the units right?"
        )
    elif not (just_below := sweep(case, data, np.array([lowest * (1 - 1e-3)])).sheet).valid[0]:
        message = "The diameter is about the smallest that can be calculated; a smaller one may do. Below it: "
        sheet.warn("size_at_range_end", message + just_below.refusal_of(0)["message"])
    if last + 1 == len(_GRID):
        return lowest, None
    highest = edge(_passing(case, data), _GRID[last], _GRID[last + 1])
    message = f"Only diameters from {lowest:.5g} to {highest:.5g} mm pass. A larger one fails again."
    sheet.warn("larger_fails", message, grid.sheet.valid[last + 1])
    return lowest, highest


def size(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    _refuse_unsizable(sheet, case)
    diameter, highest = _passing_range(sheet, case, data)
    sheet.begin("Sizing")
    source = "Solved for, and checked below (Hýča and Lauschmann, eqs. 49 and 50)"
    sheet.step("Required diameter", "d", diameter, "mm", source=source)
    checked = check(sheet, case.replace("section.diameter", diameter), data)
    checked.figures()
    section, modes = checked.part.section, checked.loading.cycles
    assert section
    result = {
        "method": checked.method.name,
        "diameter": diameter,
        "largest_diameter": highest,
        "area": section.resistance("axial") if "axial" in modes else None,
        "section_modulus": next((section.resistance(mode) for mode in ("bending", "torsion") if mode in modes), None),
    }
    series = result["series"] = case.get("series", "metric")
    next_up, series_source = _SERIES[series]
    preferred = np.float64(next_up(diameter * (1 - 1e-12)))
    if not sweep(case, data, np.array([max(preferred, diameter)])).passes[0]:
        sheet.warn(
            "no_preferred_diameter", f"The next preferred diameter, {preferred:g} mm, is outside the range that passes."
        )
        return result | {"preferred_diameter": None, "check": None}
    there = Sheet()
    figures = check(there, case.replace("section.diameter", preferred), data).figures()
    sheet.begin("Preferred size")
    sheet.step("Next preferred diameter", "d_p", preferred, "mm", source=series_source)
    sheet.step(
        "Safety factor at that diameter", "n_p", figures["safety_factor"], source="The same steps, at that diameter"
    )
    known = {warning["code"] for warning in sheet.warnings}
    for warning in there.warnings:
        sheet.warn(warning["code"], warning["message"], warning["code"] not in known)
    return result | {"preferred_diameter": preferred, "check": figures | {"steps": there.steps}}


def _retry(reading: Reading, result: Document) -> Trial:
    as_sized = retry_check(reading.stating("section.diameter", result["diameter"]))
    try:
        return Trial(_last_run(scratch(), reading.case, reading.data)[1], as_sized.holds)
    except Invalid as refusal:
        return Trial(None, as_sized.holds, refusal.errors[0]["message"])


def _still_fits(before: Document, after: Document) -> bool:
    """Whether the diameter that was chosen is still in the range that passes."""
    chosen = before["preferred_diameter"] or before["diameter"]
    return bool(meets(chosen, after["diameter"]) and meets(after["largest_diameter"] or np.inf, chosen))


def _summary(result: Document, us: bool) -> Summary:
    summary = Summary("Required diameter", safely_rounded(result["diameter"], "mm", us, up=True))
    preferred, is_in_inches = result["preferred_diameter"], result.get("series") == "inch"
    if check := result["check"]:
        summary.remark = f"At the preferred size, {check['governing']} governs."
        summary.facts += [
            ("Preferred size", inches(preferred) if is_in_inches else quantity(preferred, "mm")),
            ("Factor there", factor(check["safety_factor"])),
        ]
    inch_size = preferred_inch_diameter(result["diameter"])
    if us and not is_in_inches and inch_size <= (result["largest_diameter"] or np.inf):
        summary.facts.append(("Next size in inches", inches(inch_size)))
    for label, key, unit in (
        ("Area", "area", "mm²"),
        ("Section modulus", "section_modulus", "mm³"),
        ("Holds up to", "largest_diameter", "mm"),
    ):
        if result[key]:
            summary.facts.append((label, safely_rounded(result[key], unit, us, up=key != "largest_diameter")))
    return summary


_EXAMPLES = (
    Example(
        "hyca-5-3",
        "The diameter of a propeller shaft",
        {
            "method": "hyca",
            "material": "11500.1",
            "section": {"shape": "round"},
            "loads": {"torsion": {"max": 300, "slope": 1.4}},
            "factors": {"reduction": 2.3},
            "required_safety_factor": 2,
        },
        "Hýča and Lauschmann, case 5.3",
    ),
)

KIND = Kind(
    name="size",
    title="Size",
    summary="The diameter from which a part meets the required safety factor.",
    schema=SizingSchema(),
    reply=r.reply(
        "SizeResult",
        Result,
        method=r.text(),
        diameter=r.number("Every diameter from here to `largest_diameter` passes."),
        largest_diameter=r.number("Where a fit's range ends, or the part fails again.", null=True),
        area=r.number("In mm², under an axial load.", null=True),
        section_modulus=r.number("In mm³: in bending, or in torsion if there is no bending.", null=True),
        preferred_diameter=r.number("The next in the series, in mm.", null=True),
        series=r.text("`metric` or `inch`.", optional=True),
        check=r.nested(
            r.reply("PreferredCheck", Figures, steps=r.many(StepReply)), "At the preferred diameter.", null=True
        ),
    ),
    work=size,
    headline=Headline(("diameter",), "Required diameter", "mm", lower_is_worse=False),
    sum_up=_summary,
    examples=_EXAMPLES,
    diagrams=(HAIGH, NOMOGRAM),
    drawn_case=lambda values, result: with_path(values, "section.diameter", np.float64(result["diameter"])),
    still_holds=_still_fits,
    passes=lambda result: True,
    retry=_retry,
)
