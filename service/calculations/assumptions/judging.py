"""From what a calculation assumed to its verdict, for one case and for rows of them."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from service.calculations.assumptions.declared import FACTS, SCATTER, Assumption
from service.calculations.assumptions.readings import Reading
from service.calculations.check import check
from service.calculations.sheet import Assumed, RowSheet, figure, scratch
from service.errors import Invalid
from service.mechanics.arrays import ONE, Flags, Indices, Mask, Value
from service.mechanics.criteria import meets
from service.values import replies as r
from service.values.documents import Document, only

VERDICTS = ("passes", "depends", "fails")
TOGETHER = "together"
"""Stands among the codes that a row depends on, where only its facts together decide."""

Outcome = r.reply(
    "OtherReading",
    value=r.number(
        "The kind's headline under the other reading. Null if unbounded, or if there is a `reason`.", null=True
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


class Trial(NamedTuple):
    """What a kind makes of another reading."""

    value: Value | None
    holds: bool
    """Whether what the first result promised is still true."""
    reason: str | None = None


def retry_check(reading: Reading) -> Trial:
    checked = check(scratch(), *reading)
    factor = checked.assessment.safety_factor
    return Trial(factor, bool(meets(factor, checked.required)))


def described(assumption: Assumption) -> Document:
    told = only(vars(assumption), "code", "field", "assumed", "otherwise")
    return told | {"group": "fact" if assumption in FACTS else "scatter"}


def _changed(reading: Reading, assumptions: Sequence[Assumption]) -> Reading:
    reading = reading._replace(case=reading.case.as_trial())
    for one in assumptions:
        if isinstance(one.change, str):
            raise Invalid.at(one.field, one.change)
        reading = one.change(reading)
    return reading


def _sets_of(facts: Sequence[Assumption]) -> Iterator[list[Assumption]]:
    """The facts together: those that always harm, with each choice of those that may help."""
    harmful, doubtful = ([one for one in facts if one.may_help == helps] for helps in (False, True))
    for count in range(len(doubtful) + 1):
        yield from ([*harmful, *some] for some in combinations(doubtful, count) if harmful or some)


class Judge(NamedTuple):
    """For one case."""

    reading: Reading
    passes: bool | None
    retry: Callable[[Reading], Trial]
    lower_is_worse: bool = True

    def judgement(self, assumed: Collection[Assumed]) -> Document:
        facts = {one: self._outcome([one]) for one in FACTS if one.code in assumed}
        scatter = {one: self._outcome([one], covered=True) for one in SCATTER if one.code in assumed}
        together = self._together([one for one, outcome in facts.items() if not outcome["reason"]])
        assumptions = [self._described(one) | outcome for one, outcome in (facts | scatter).items()]
        if self.passes:
            decided = any(one and one["decides"] for one in [*assumptions, together])
            verdict: str | None = "depends" if decided else "passes"
        else:
            verdict = None if self.passes is None else "fails"
        return {"verdict": verdict, "assumptions": assumptions, "together": together}

    def _described(self, assumption: Assumption) -> Document:
        if assumption.in_words and not self.reading.by_row:
            return described(assumption) | assumption.in_words(self.reading)
        return described(assumption)

    def _outcome(self, assumptions: Sequence[Assumption], covered: bool = False) -> Document:
        """``covered`` is for what the required factor is meant to cover."""
        try:
            reading = _changed(self.reading, assumptions)
            value, holds, reason = self.retry(reading)
            if self.passes and covered and not holds:
                holds = self.retry(reading.stating("required_safety_factor", ONE)).holds
        except Invalid as refusal:
            value, holds, reason = None, False, refusal.errors[0]["message"]
        return {
            "value": None if value is None else figure(value),
            "reason": reason,
            "decides": bool(self.passes and not holds),
        }

    def _together(self, facts: Sequence[Assumption]) -> Document | None:
        if len(facts) < 2:
            return None
        return max((self._outcome(some) for some in _sets_of(facts)), key=self._badness)

    def _badness(self, outcome: Document) -> tuple[bool, bool, float]:
        value = np.inf if outcome["value"] is None else outcome["value"]
        return outcome["decides"], bool(outcome["reason"]), -value if self.lower_is_worse else value


def _holding_rows(reading: Reading, assumptions: Sequence[Assumption], rows: int, covered: bool = False) -> Flags:
    sheet = RowSheet(rows, heeds_warnings=False)
    try:
        checked = check(sheet, *_changed(reading, assumptions))
    except Invalid:
        return np.zeros(rows, dtype=bool)
    return sheet.valid & meets(checked.assessment.safety_factor, 1 if covered else checked.required)


def deciding_rows(assumed: dict[Assumed, Mask], reading: Reading, passes: Flags) -> dict[str, Flags]:
    """For the check of many rows: by code, the rows that depend on each assumption."""
    deciding: dict[str, Flags] = {}
    undecided = passes
    for one in (*FACTS, *SCATTER):
        if one.code in assumed and (concerned := passes & assumed[one.code]).any():
            deciding[one.code] = concerned & ~_holding_rows(reading, [one], len(passes), one in SCATTER)
            undecided = undecided & ~deciding[one.code]
    facts = [one for one in FACTS if one.code in deciding and (undecided & assumed[one.code]).any()]
    deciding[TOGETHER] = np.zeros(len(passes), dtype=bool)
    for some in _sets_of(facts):
        concerned = undecided
        for one in some:
            concerned = concerned & assumed[one.code] if one.may_help else concerned
        if len(some) > 1 and concerned.any():
            deciding[TOGETHER] |= concerned & ~_holding_rows(reading, some, len(passes))
    return {code: where for code, where in deciding.items() if where.any()}


def row_verdicts(passes: Flags, deciding: dict[str, Flags]) -> Indices:
    """Each row's index into :data:`VERDICTS`."""
    verdicts = np.logical_not(passes) * np.int8(VERDICTS.index("fails"))
    for where in deciding.values():
        verdicts |= where * np.int8(VERDICTS.index("depends"))
    return verdicts
