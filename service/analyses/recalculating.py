"""A saved version's input on other data, and how that compares with what was saved."""

import math

from service.analyses.replaying import ROUNDING
from service.calculations.kinds import KINDS
from service.calculations.summary import Headline
from service.errors import FieldError, Invalid
from service.reports.answer import verdict_of
from service.runs import single
from service.values.documents import Document, get_path
from service.values.shapes import Effect, Outcome, SealedVersion, Snapshot, Verdict

_SEVERITY = {None: 0, "passes": 0, "depends": 1, "fails": 2}


def refused(errors: list[FieldError]) -> Outcome:
    """What cannot be calculated cannot be said to pass."""
    told = [dict(error) for error in errors]
    return Outcome(effect="worse", headline=None, passes=False, verdict="fails", in_words=None, errors=told)


def unknown(reason: str) -> Outcome:
    return refused([{"field": "", "message": reason}])


def _gains(headline: Headline, before: Document, after: Document) -> dict[str, bool]:
    """For each main figure that has moved, whether that is away from failing. A missing one is unbounded."""
    gains = {}
    for path in headline.paths:
        figures = get_path(before, path), get_path(after, path)
        old, new = (math.inf if figure is None else figure for figure in figures)
        if not math.isclose(old, new, rel_tol=ROUNDING):
            gains[path] = new > old if headline.lower_is_worse else new < old
    return gains


def _effect(content: SealedVersion, gains: dict[str, bool], verdict: Verdict | None) -> Effect:
    has_fallen = not all(gains.values())
    saved = verdict_of(content.get("verdict"), content["passes"])
    if "verdict" not in content and "fails" not in (saved, verdict) and not has_fallen:
        saved = verdict  # it is no worse for being told what it always rested on
    if _SEVERITY[verdict] > _SEVERITY[saved] or (verdict is None and has_fallen):
        return "worse"
    return "changed" if gains or verdict != saved else "none"


def _of_a_later_mode(headline: Headline, before: Document, after: Document, gains: dict[str, bool]) -> Document | None:
    """Of a result with a figure for each mode: in words, one that has fallen though the first has not."""
    fallen = next((path for path, has_gained in gains.items() if not has_gained), None)
    if fallen is None or fallen == headline.paths[0]:
        return None
    saved, today = (headline.shown(get_path(result, fallen)) for result in (before, after))
    return {"quantity": f"{headline.label}, {fallen.partition('.')[0]}", "saved": saved, "today": today}


def outcome(content: SealedVersion, request: Document, data: Snapshot) -> Outcome:
    """A size, load or material that the version chose fails if it no longer holds."""
    kind, before = KINDS[content["kind"]], content["result"]
    try:
        after = single.calculated(kind, kind.load(request), kind.as_chosen(before, data))
    except Invalid as refusal:
        return refused(refusal.errors)
    passes = kind.still_holds(before, after)
    verdict: Verdict | None = "fails" if passes is False else after["verdict"]
    old, new = kind.sum_up(before, False), kind.sum_up(after, False)
    headline = old.headline or kind.headline
    gains = _gains(headline, before, after)
    in_words = {"quantity": new.label, "saved": old.value, "today": new.value}
    return Outcome(
        effect=_effect(content, gains, verdict),
        headline=kind.headline.of(after),
        passes=passes,
        verdict=verdict,
        in_words=_of_a_later_mode(headline, before, after, gains) or in_words,
        errors=[],
    )
