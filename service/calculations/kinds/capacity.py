"""How much of the given load the part can carry (Hýča and Lauschmann's problems U; Konovodov's eqs. 11 and 12)."""

import numpy as np

from service.calculations.case import Case
from service.calculations.check import Check, Figures, check
from service.calculations.diagrams.limits import HAIGH, SMITH
from service.calculations.diagrams.nomogram import NOMOGRAM
from service.calculations.kind import Example, Kind, Result
from service.calculations.part.loading import LOAD_NAMES, LOAD_UNITS, stated_as
from service.calculations.part.slips import doubt_slight_load
from service.calculations.schemas import CheckSchema
from service.calculations.sheet import SUFFIX, RowSheet, Sheet
from service.calculations.summary import Grid, Headline, Summary
from service.mechanics.arrays import Flags, Floats, Value, each_row
from service.mechanics.criteria import meets
from service.mechanics.cycles import SHAPE_TERMS
from service.mechanics.solving import edge
from service.values import replies as r
from service.values.documents import Document
from service.values.notation import factor, number, safely_rounded
from service.values.shapes import Snapshot

_MULTIPLIERS = np.geomspace(1e-30, 1e30, 61)


def _solved(checked: Check, data: Snapshot) -> Value:
    """The multiplier, where the safety factor is not inversely proportional to the load."""

    def passes(multipliers: Floats) -> Flags:
        part = checked.method.part(RowSheet(len(multipliers)), checked.part.case, data)
        factors = checked.method.assess(part, checked.loading.scaled(multipliers)).safety_factor
        return each_row(factors, len(multipliers)) >= checked.required

    fails = ~passes(_MULTIPLIERS)
    if not fails.any():
        return np.float64("inf")
    first = int(fails.argmax())
    return edge(passes, _MULTIPLIERS[first - 1], _MULTIPLIERS[first])


def _assume_at(checked: Check, multiplier: Value) -> None:
    """Whether a notch yields is a question about the load that is returned, not the one that was given."""
    part = checked.part
    if not part.case.is_trial:
        part.sheet.assumed.pop("notch_on_mean", None)
        part.sheet.assumed.pop("notch_past_yield", None)
        checked.method.assume_about_means(part, checked.loading.scaled(multiplier), checked.assessment.limits)


def capacity(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    checked = check(sheet, case, data)
    as_given, key = checked.figures(), stated_as(checked.part)
    doubt_slight_load(sheet, case, as_given["safety_factor"])
    sheet.begin("Capacity")
    if checked.method.proportional(case):
        multiplier = as_given["safety_factor"] / checked.required
        sheet.step("Load multiplier", "λ", multiplier, "", "n / n_req", "Hýča and Lauschmann, eqs. 47 and 48")
    else:
        source = "Solved for: with every load times this, the safety factor is the required one"
        multiplier = sheet.step("Load multiplier", "λ", _solved(checked, data), source=source)
    result = {"method": checked.method.name, "load_multiplier": multiplier, "check": as_given}
    if np.isinf(multiplier):
        return result | {key: None, "unbounded": "There is no load to multiply. Give the shape of the load."}
    _assume_at(checked, multiplier)
    allowed = {
        mode: {term: value if term in SHAPE_TERMS else value * multiplier for term, value in terms.items()}
        for mode, terms in case.get(key).items()
    }
    for mode, terms in case.get(key).items():
        unit = LOAD_UNITS[mode] if key == "loads" else "MPa"
        for term, value in terms.items():
            if term not in SHAPE_TERMS:
                symbol = f"L_{term},{SUFFIX[mode]}"
                sheet.step(f"Allowed {mode} {term}", symbol, allowed[mode][term], unit, f"λ · {value:.10g}")
    if checked.loading.peaks:
        result[f"peak_{key}"] = {mode: value * multiplier for mode, value in case.get(f"peak_{key}").items()}
    return result | {key: allowed, "unbounded": None}


def _still_carries(before: Document, after: Document) -> bool:
    return after["load_multiplier"] is None or bool(meets(after["load_multiplier"], before["load_multiplier"]))


_ALLOWED = "What is allowed, in the terms in which it was given."


def _summary(result: Document, us: bool) -> Summary:
    if result["unbounded"]:
        return Summary("Load multiplier", "∞", remark=result["unbounded"])
    is_load = "loads" in result
    rows = [
        [
            LOAD_NAMES[mode] if is_load else f"{mode.capitalize()} stress",
            term,
            number(value)
            if term in SHAPE_TERMS
            else safely_rounded(value, LOAD_UNITS[mode] if is_load else "MPa", us, up=False),
        ]
        for mode, terms in result["loads" if is_load else "stresses"].items()
        for term, value in terms.items()
    ]
    required = result["check"]["required_safety_factor"]
    return Summary(
        "Load multiplier",
        safely_rounded(result["load_multiplier"], "", us, up=False),
        None,
        "Every load may be multiplied by this.",
        [
            ("Required factor", factor(required)),
            ("Factor as given", factor(result["check"]["safety_factor"], required)),
        ],
        [Grid("Allowed at the required factor", ["Load", "Term", "Allowed"], rows, (2,))],
    )


_EXAMPLES = (
    Example(
        "hyca-5-2",
        "The bending moment that a shaft carries",
        {
            "method": "hyca",
            "material": "11500.1",
            "section": {"shape": "round", "diameter": 25},
            "loads": {"bending": {"max": 100, "slope": 1.4}},
            "rotating": False,
            "factors": {"reduction": 2.3},
            "required_safety_factor": 2,
        },
        "Hýča and Lauschmann, case 5.2",
    ),
)

KIND = Kind(
    name="capacity",
    title="Capacity",
    summary="The load that a part carries at the required safety factor.",
    schema=CheckSchema(),
    reply=r.reply(
        "CapacityResult",
        Result,
        method=r.text(),
        check=r.nested(Figures, "The check under the load as given."),
        load_multiplier=r.number("What every load may be multiplied by.", null=True),
        unbounded=r.text(null=True),
        **{
            name: r.mapping(about="The peaks, multiplied too.", optional=True)
            for name in ("peak_loads", "peak_stresses")
        },
        loads=r.mapping(about=_ALLOWED, null=True, optional=True),
        stresses=r.mapping(about=_ALLOWED, null=True, optional=True),
    ),
    work=capacity,
    headline=Headline(("load_multiplier",), "Load multiplier"),
    sum_up=_summary,
    examples=_EXAMPLES,
    diagrams=(HAIGH, SMITH, NOMOGRAM),
    still_holds=_still_carries,
    passes=lambda result: None if result["unbounded"] else True,
)
