"""Finite life: the cycles for a stress, and the strength for a number of cycles."""

from service.calculations.assumptions.judging import Trial
from service.calculations.assumptions.readings import Reading
from service.calculations.diagrams.diagram import Diagram
from service.calculations.kind import Example, Kind, Result
from service.calculations.kinds.lifetime.lasting import life
from service.calculations.kinds.lifetime.life_diagram import sn_diagram
from service.calculations.kinds.lifetime.sn_line import Line, step_value, why_it_yields
from service.calculations.schemas import CaseSchema
from service.calculations.sheet import scratch
from service.calculations.summary import Headline, Summary
from service.mechanics.cycles import MODES
from service.values import replies as r
from service.values.documents import Document
from service.values.fields import Number
from service.values.notation import factor, number, quantity


class LifeSchema(CaseSchema):
    cycles = Number(1e3, 1e15, "Cycles", "The life that is needed.", advice="Below 1000 the S-N line does not hold.")


def _still_lasts(before: Document, after: Document) -> bool | None:
    return False if before["passes"] and not after["passes"] else after.get("passes")


def _retry(reading: Reading, result: Document) -> Trial:
    after = life(scratch(), reading.case, reading.data)
    if after["regime"] is None:
        return Trial(after["fatigue_strength"], holds=True)
    reason = "Life is then under 1000 cycles." if after["regime"] == "low_cycle" else None
    judged = (after["judged_life"] or 0.0) if result["required_safety_factor"] > 1 else None
    return Trial(after["life"], bool(after["passes"]), reason, judged)


def _in_words(cycles: float | None, regime: str | None = None) -> str:
    """0 cycles stands for under 1000."""
    if cycles == 0 or regime == "low_cycle":
        return "under 1000 cycles"
    if cycles is None:
        return "no cycles" if regime == "static" else "infinite"
    return quantity(cycles, "cycles", digits=3)


def _summary(result: Document, us: bool) -> Summary:
    facts = [("Endurance limit of the part", quantity(result["line"]["part_limit"], "MPa", us))]
    if result["cycles"]:
        strength = f"Strength at {number(result['cycles'])} cycles", quantity(result["fatigue_strength"], "MPa", us)
        if result["regime"] is None:
            headline = Headline(("fatigue_strength",), "Strength", "MPa")
            return Summary(*strength, remark="As a fully reversed amplitude.", facts=facts, headline=headline)
        facts = [("Needed", quantity(result["cycles"], "cycles")), strength, *facts]
    required, lasts = step_value(result, "n_req", 1) or 1, _in_words(result["life"], result["regime"])
    facts += [
        ("Equivalent amplitude", quantity(result["equivalent_amplitude"], "MPa", us)),
        ("Against yield", factor(result["yield_safety_factor"], required)),
    ]
    remark = why_it_yields(result, required)
    if required == 1:
        return Summary("Life", lasts, result["passes"], remark or result["unbounded"] or "", facts)
    facts.insert(bool(result["cycles"]), ("Life at the stresses as given", lasts))
    judged = _in_words(step_value(result, "N_n", None), result["regime"])
    return Summary(f"Life at {number(required)} times the stresses", judged, result["passes"], remark, facts)


_EXAMPLES = (
    Example(
        "chapter-3-2",
        "The strength for 10 000 cycles",
        {"material": {"ultimate_strength": 1080}, "cycles": 10000},
        "Chapter, Example 3-2",
    ),
)

KIND = Kind(
    name="life",
    title="Life",
    summary="The cycles that a part lasts, or its strength for a number of cycles.",
    schema=LifeSchema(),
    reply=r.reply(
        "LifeResult",
        Result,
        method=r.text(),
        life=r.number("In cycles. If null, read `regime`.", null=True),
        regime=r.text("`infinite`, `finite`, `low_cycle` (under 1000 cycles) or `static`.", null=True),
        unbounded=r.text(null=True),
        required_safety_factor=r.number("On the stresses, for `passes`.", null=True),
        judged_life=r.number("At the stresses times the required factor. If null, read `judged_regime`.", null=True),
        judged_regime=r.text("As `regime`, for that.", null=True),
        equivalent_amplitude=r.number("Fully reversed, on the line.", null=True),
        yield_safety_factor=r.number(null=True),
        cycles=r.number(null=True),
        passes=r.flag(
            "Whether `judged_life` reaches `cycles`, with no yield. Null for a finite life and no `cycles`.", null=True
        ),
        fatigue_strength=r.number("The fully reversed amplitude that lasts `cycles`.", null=True),
        mode=r.one_of(MODES, "Whose line it is. Mixed modes blend theirs, in the terms of the largest share."),
        line=r.nested(Line),
    ),
    work=life,
    headline=Headline(("life",), "Life", "cycles"),
    sum_up=_summary,
    examples=_EXAMPLES,
    diagrams=(Diagram("sn", "The part's S-N line.", LifeSchema(), sn_diagram),),
    still_holds=_still_lasts,
    retry=_retry,
)
