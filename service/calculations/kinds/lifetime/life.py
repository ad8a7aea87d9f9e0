"""Finite life: the cycles for a stress, and the strength for a number of cycles."""

from service.calculations.diagrams.diagram import Diagram
from service.calculations.kind import Example, Headline, Kind, Result
from service.calculations.kinds.lifetime.lasting import life
from service.calculations.kinds.lifetime.life_diagram import sn_diagram
from service.calculations.kinds.lifetime.sn_line import Line, overload_facts
from service.calculations.schemas import CaseSchema
from service.calculations.summary import Summary
from service.mechanics.cycles import MODES
from service.values import replies as r
from service.values.documents import Document
from service.values.fields import Number
from service.values.notation import factor, number, quantity


class LifeSchema(CaseSchema):
    cycles = Number(1e3, 1e15, "Cycles", "The life that is needed.", advice="Below 1000 the S-N line does not hold.")


def _still_lasts(before: Document, after: Document) -> bool | None:
    return False if before["passes"] and not after["passes"] else after.get("passes")


def _summary(result: Document, us: bool) -> Summary:
    facts = [("Endurance limit of the part", quantity(result["line"]["part_limit"], "MPa", us))]
    if result["cycles"]:
        facts.insert(
            0, (f"Strength at {number(result['cycles'])} cycles", quantity(result["fatigue_strength"], "MPa", us))
        )
    if result["regime"] is None:
        return Summary(*facts[0], remark="As a fully reversed amplitude.", facts=facts[1:])
    lasts = {
        "low_cycle": "under 1000 cycles",
        "finite": quantity(result["life"], "cycles", digits=3),
        "static": "no cycles",
    }
    facts += [
        ("Equivalent amplitude", quantity(result["equivalent_amplitude"], "MPa", us)),
        ("Against yield", factor(result["yield_safety_factor"])),
        *overload_facts(result),
    ]
    return Summary("Life", lasts.get(result["regime"], "infinite"), result["passes"], result["unbounded"] or "", facts)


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
        equivalent_amplitude=r.number("Fully reversed, on the line.", null=True),
        yield_safety_factor=r.number(null=True),
        cycles=r.number(null=True),
        passes=r.flag(
            "Against `cycles`, at stresses times the required factor. Null for a finite life and no `cycles`.",
            null=True,
        ),
        fatigue_strength=r.number("The fully reversed amplitude that lasts `cycles`.", null=True),
        mode=r.one_of(MODES, "Whose line gives the shortest life."),
        line=r.nested(Line),
    ),
    work=life,
    headline=Headline(("life",), "Life", "cycles"),
    sum_up=_summary,
    examples=_EXAMPLES,
    diagrams=(Diagram("sn", "The part's S-N line.", LifeSchema(), sn_diagram),),
    still_holds=_still_lasts,
)
