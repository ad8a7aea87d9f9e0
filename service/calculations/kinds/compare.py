"""Every method on one part, side by side."""

import numpy as np

from service.calculations.assumptions.judging import Judge, Trial, retry_check
from service.calculations.assumptions.readings import Reading
from service.calculations.assumptions.replies import Judgement
from service.calculations.assumptions.wording import deciding, in_words, other_warnings
from service.calculations.case import Case
from service.calculations.check import Figures, case_for, check
from service.calculations.diagrams.limits import ELLIPSE, HAIGH, SMITH
from service.calculations.kind import Example, Kind, Result, StepReply
from service.calculations.kinds.safety_factor import EXAMPLE
from service.calculations.methods import METHODS
from service.calculations.methods.nominal import NominalMethod
from service.calculations.part.slips import doubt_slight_load
from service.calculations.schemas import CheckSchema
from service.calculations.sheet import Sheet
from service.calculations.summary import Grid, Headline, Summary, factors_of, word
from service.errors import Invalid
from service.values import replies as r
from service.values.documents import Document
from service.values.notation import factor
from service.values.shapes import Snapshot


def compare(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    methods: dict[str, Document] = {}
    sheets, refusals = {}, []
    for name in METHODS:
        own, by_method = Sheet(), case_for(name, case)
        try:
            with case.attempt():
                figures = check(own, by_method, data).figures()
        except Invalid as refusal:
            refusals.append(refusal)
            methods[name] = {"applies": False, "reason": refusal.detail, "errors": refusal.errors}
        else:
            judgement = Judge(Reading(by_method, data), figures["passes"], retry_check).judgement(own)
            methods[name] = {"applies": True, **figures, **judgement, "warnings": own.warnings, "steps": own.steps}
            sheets[name] = own
    if not sheets:
        raise refusals[0]
    factors = {name: methods[name]["safety_factor"] for name in sheets}
    lowest = min(factors, key=lambda name: (factors[name], methods[name]["fatigue_safety_factor"]))
    sheet.take(sheets[lowest])
    for own in sheets.values():
        sheet.assumed |= own.assumed
    doubt_slight_load(sheet, case, factors[lowest])
    sheet.begin("Comparison")
    for name, value in factors.items():
        source = "The steps above" if name == lowest else "That method's own steps"
        sheet.step(f"Safety factor by {METHODS[name].title}", f"n_{name.replace('_', '')}", value, source=source)
    highest = max(factors, key=factors.__getitem__)
    spread = factors[highest] / factors[lowest] if 0 < factors[lowest] < np.inf else None
    if spread:
        sheet.step("Spread", "s", spread, "", f"n_{highest.replace('_', '')} / n_{lowest.replace('_', '')}")
    passing = {bool(methods[name]["passes"]) for name in sheets}
    sheet.warn("methods_disagree", "The part passes by some methods and fails by others.", len(passing) > 1)
    return {
        "methods": methods,
        "most_conservative": lowest,
        "safety_factor": factors[lowest],
        "spread": spread,
        "passes": passing == {True},
    }


def _retry(reading: Reading, result: Document) -> Trial:
    """A method that applied must still apply. One that comes to apply counts too."""
    trials = []
    for name, method in METHODS.items():
        if "no_yield_check" in reading.case.supposed and not isinstance(method, NominalMethod):
            continue  # the notch on the mean does not concern it
        try:
            trials.append(retry_check(reading._replace(case=case_for(name, reading.case))))
        except Invalid:
            if result["methods"][name]["applies"]:
                raise
    return Trial(np.min([one.value for one in trials]), all(one.holds for one in trials))


def _overlaid(values: Document, result: Document) -> Document:
    applying = [name for name, one in result["methods"].items() if one["applies"]]
    return values | {"methods": sorted(applying, key=lambda name: name != result["most_conservative"])}


_ONE = r.reply(
    "MethodVerdict",
    Figures,
    Judgement,
    applies=r.flag(),
    reason=r.text("Why it does not apply."),
    errors=r.many(r.Error),
    warnings=r.many(r.Warning_),
    steps=r.many(StepReply),
)


def _summary(result: Document, us: bool) -> Summary:
    methods = {METHODS[name].title: one for name, one in result["methods"].items()}
    rows = [
        [
            title,
            *factors_of(one, one["required_safety_factor"]),
            word(one),
            in_words(deciding(one)),
            in_words(warning["code"] for warning in other_warnings(one)),
        ]
        for title, one in methods.items()
        if one["applies"]
    ]
    grids = [
        Grid(
            "By method",
            ["Method", "Safety factor", "Fatigue", "Yield", "Verdict", "Depends on", "Warnings"],
            rows,
            (1, 2, 3),
        )
    ]
    if others := [[title, one["errors"][0]["message"]] for title, one in methods.items() if not one["applies"]]:
        grids.append(Grid("Methods that do not apply", ["Method", "Why"], others, (), folded=True))
    required = result["methods"][result["most_conservative"]]["required_safety_factor"]
    return Summary(
        "Lowest safety factor",
        factor(result["safety_factor"], required),
        result["passes"],
        f"{METHODS[result['most_conservative']].title} is the most conservative; the steps are its own.",
        [("Required", factor(required)), ("Highest over lowest", factor(result["spread"] or 1))],
        grids,
        required,
    )


_EXAMPLES = (Example("compare", "A shouldered shaft by every method", EXAMPLE),)

KIND = Kind(
    name="compare",
    title="Compare",
    summary="The safety factor of a part by every method.",
    schema=CheckSchema(),
    reply=r.reply(
        "CompareResult",
        Result,
        methods=r.mapping(r.all_optional(_ONE), "By name: the verdict, or why there is none."),
        most_conservative=r.text("The top-level steps and warnings are this method's."),
        safety_factor=r.number("The lowest.", null=True),
        spread=r.number("The highest over the lowest.", null=True),
        passes=r.flag("By every method that applies."),
    ),
    work=compare,
    headline=Headline(("safety_factor",), "Lowest safety factor"),
    sum_up=_summary,
    examples=_EXAMPLES,
    diagrams=(HAIGH, SMITH, ELLIPSE),
    drawn_case=_overlaid,
    retry=_retry,
)
