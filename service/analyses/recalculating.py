"""A saved version's input on other data, and how that compares with what was saved."""

import math

from service.analyses.replaying import ROUNDING
from service.calculations.kinds import KINDS
from service.errors import FieldError, Invalid
from service.reports.answer import verdict_of
from service.values.documents import Document
from service.values.shapes import Effect, Outcome, SealedVersion, Snapshot, Verdict

_SEVERITY = {None: 0, "passes": 0, "depends": 1, "fails": 2}


def refused(errors: list[FieldError]) -> Outcome:
    """What cannot be calculated cannot be said to pass."""
    told = [dict(error) for error in errors]
    return Outcome(effect="worse", headline=None, passes=False, verdict="fails", in_words=None, errors=told)


def _margin(result: Document) -> float:
    """Its main figure, signed so that less is nearer to failing. A missing one is unbounded."""
    kind = KINDS[result["kind"]]
    headline = kind.sum_up(result, False).headline or kind.headline
    figure = headline.of(result)
    size = math.inf if figure is None else figure
    return size if headline.lower_is_worse else -size


def _effect(content: SealedVersion, result: Document, verdict: Verdict | None) -> Effect:
    old, new = _margin(content["result"]), _margin(result)
    moved = not math.isclose(old, new, rel_tol=ROUNDING)
    has_fallen = moved and new < old
    saved = verdict_of(content.get("verdict"), content["passes"])
    if "verdict" not in content and "fails" not in (saved, verdict) and not has_fallen:
        saved = verdict  # it is no worse for being told what it always rested on
    if _SEVERITY[verdict] > _SEVERITY[saved] or (verdict is None and has_fallen):
        return "worse"
    return "changed" if moved or verdict != saved else "none"


def _in_words(before: Document, after: Document) -> Document:
    old, new = (KINDS[result["kind"]].sum_up(result, False) for result in (before, after))
    return {"quantity": new.label, "saved": old.value, "today": new.value}


def outcome(content: SealedVersion, request: Document, data: Snapshot) -> Outcome:
    """A size, load or material that the version chose fails if it no longer holds."""
    kind, before = KINDS[content["kind"]], content["result"]
    try:
        after = kind.calculate(kind.load(request), kind.as_chosen(before, data))
    except Invalid as refusal:
        return refused(refusal.errors)
    passes = kind.still_holds(before, after)
    verdict: Verdict | None = "fails" if passes is False else after["verdict"]
    return Outcome(
        effect=_effect(content, after, verdict),
        headline=kind.headline.of(after),
        passes=passes,
        verdict=verdict,
        in_words=_in_words(before, after),
        errors=[],
    )
