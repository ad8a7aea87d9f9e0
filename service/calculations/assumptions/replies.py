"""The verdict and its assumptions, as a reply has them."""

from typing import get_args

from service.calculations.assumptions.declared import FACTS, Assumption
from service.values import replies as r
from service.values.documents import Document, only
from service.values.shapes import Verdict

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
TOGETHER = "together"
"""Stands among the codes that a row depends on, where only its facts together decide."""

Outcome = r.reply(
    "OtherReading",
    value=r.number(
        "The kind's headline under the other reading. Null if unbounded, or if there is a `reason`.", null=True
    ),
    judged_value=r.number(
        "For a fact in `life` or `damage`: the same at the stresses times a required factor above 1. A life under 1000 "
        "cycles is 0, and its damage null.",
        null=True,
        optional=True,
    ),
    reason=r.text("Why there is no value.", null=True),
    decides=r.flag("Whether a result that passes would not pass so."),
)
Described = r.reply(
    "DescribedAssumption",
    code=r.text(),
    field=r.text("What to give in order to settle it."),
    assumed=r.text(),
    otherwise=r.text("The other reading."),
    group=r.one_of(("fact", "scatter"), "A fact is judged against the required factor, and scatter against 1."),
)
Judgement = r.reply(
    "Judgement",
    verdict=r.one_of(VERDICTS, "`depends` passes only as assumed. Null where nothing is judged.", null=True),
    assumptions=r.many(r.reply("Assumption", Described, Outcome), "What was settled in the part's favour."),
    together=r.nested(Outcome, "All the facts that have a value, at once. Null if there are not two.", null=True),
)


def described(assumption: Assumption) -> Document:
    told = only(vars(assumption), "code", "field", "assumed", "otherwise")
    return told | {"group": "fact" if assumption in FACTS else "scatter"}
