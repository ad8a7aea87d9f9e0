"""From what a calculation assumed to its verdict."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from service.calculations.assumptions.declared import FACTS, SCATTER, Assumption
from service.calculations.assumptions.readings import Reading
from service.calculations.assumptions.replies import described
from service.calculations.check import check
from service.calculations.sheet import Sheet, plain, scratch
from service.errors import Invalid
from service.mechanics.arrays import ONE, Value
from service.mechanics.criteria import meets
from service.values.documents import Document
from service.values.shapes import Verdict


class Trial(NamedTuple):
    """What a kind makes of another reading."""

    value: Value | None
    holds: bool
    """Whether what the first result promised is still true."""
    reason: str | None = None
    judged: Value | None = None
    """The value at the stresses times the required factor, for a kind that judges that one."""


def retry_check(reading: Reading) -> Trial:
    checked = check(scratch(), *reading)
    factor = checked.assessment.safety_factor
    return Trial(factor, bool(meets(factor, checked.required)))


def changed(reading: Reading, assumptions: Sequence[Assumption]) -> Reading:
    """The other reading of all those assumptions."""
    reading = reading._replace(case=reading.case.as_trial())
    for one in assumptions:
        if isinstance(one.change, str):
            raise Invalid.at(one.field, one.change)
        reading = one.change(reading)
    return reading


def sets_of(facts: Sequence[Assumption]) -> Iterator[list[Assumption]]:
    """The facts together: those that always harm, with each choice of those that may help."""
    harmful, doubtful = ([one for one in facts if one.may_help == helps] for helps in (False, True))
    for count in range(len(doubtful) + 1):
        yield from ([*harmful, *some] for some in combinations(doubtful, count) if harmful or some)


class Judge(NamedTuple):
    """For one case. ``retry`` calculates it as its kind does."""

    reading: Reading
    passes: bool | None
    retry: Callable[[Reading], Trial]
    lower_is_worse: bool = True
    change: Callable[[Reading, Sequence[Assumption]], Reading] = changed

    def judgement(self, sheet: Sheet) -> Document:
        assumed = sheet.assumed
        facts = {one: self._outcome([one]) for one in FACTS if one.code in assumed}
        scatter = {one: self._outcome([one], covered=True) for one in SCATTER if one.code in assumed}
        together = self._together([one for one, outcome in facts.items() if not outcome["reason"]])
        assumptions = [
            self._described(one) | sheet.wording.get(one.code, {}) | outcome
            for one, outcome in (facts | scatter).items()
        ]
        decided = any(one and one["decides"] for one in [*assumptions, together])
        return {"verdict": self._verdict(decided), "assumptions": assumptions, "together": together}

    def _verdict(self, decided: bool) -> Verdict | None:
        if self.passes is None:
            return None
        if not self.passes:
            return "fails"
        return "depends" if decided else "passes"

    def _described(self, assumption: Assumption) -> Document:
        if assumption.in_words and not self.reading.by_row:
            return described(assumption) | assumption.in_words(self.reading)
        return described(assumption)

    def _outcome(self, assumptions: Sequence[Assumption], covered: bool = False) -> Document:
        """``covered`` is for what the required factor is meant to cover."""
        try:
            reading = self.change(self.reading, assumptions)
            value, holds, reason, judged = self.retry(reading)
            if self.passes and covered and not holds:
                holds = self.retry(reading.stating("required_safety_factor", ONE)).holds
        except Invalid as refusal:
            value, holds, reason, judged = None, False, refusal.errors[0]["message"], None
        outcome = {"value": plain(value), "reason": reason, "decides": bool(self.passes and not holds)}
        return outcome if judged is None or covered else outcome | {"judged_value": plain(judged)}

    def _together(self, facts: Sequence[Assumption]) -> Document | None:
        if len(facts) < 2:
            return None
        return max((self._outcome(some) for some in sets_of(facts)), key=self._badness)

    def _badness(self, outcome: Document) -> tuple[bool, bool, float]:
        value = np.inf if outcome["value"] is None else outcome["value"]
        return outcome["decides"], bool(outcome["reason"]), -value if self.lower_is_worse else value
