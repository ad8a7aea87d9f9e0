"""What a saved version comes to on today's data, by today's software. Nothing of it is stored."""

import logging
import math
import time
from collections import OrderedDict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import SQLAlchemyError

from service import __version__
from service.analyses import carrying, soundness, stored
from service.analyses.comparing import comparable
from service.analyses.replaying import ROUNDING
from service.calculations.kinds import KINDS
from service.errors import FieldError, Invalid
from service.materials import revisions, snapshots
from service.reports.answer import verdict_of
from service.values.documents import Document, changes, without
from service.values.shapes import Effect, Outcome, SealedVersion, Snapshot, Today, Verdict

LIST_SECONDS = 2.0
"""How long a list goes on calculating. Its other rows are pending, and asking again takes them further."""
_MOST_CHANGES = 50
_MOST_REMEMBERED = 2000
_SEVERITY = {None: 0, "passes": 0, "depends": 1, "fails": 2}
_PENDING = Today(effect="pending", headline=None, passes=None, verdict=None, errors=[], changes=[])

_remembered: OrderedDict[Hashable, Today] = OrderedDict()


def _refused(errors: list[FieldError]) -> Outcome:
    """What cannot be calculated cannot be said to pass."""
    return Outcome(headline=None, passes=False, verdict="fails", errors=[dict(error) for error in errors])


def outcome(content: SealedVersion, request: Document, data: Snapshot) -> Outcome:
    """A version's input on other data. A size, capacity or material that it chose fails if it no longer holds."""
    kind = KINDS[content["kind"]]
    try:
        after = kind.calculate(kind.load(without(request, "limit")), data)  # a ranking's choice may have moved down
    except Invalid as refusal:
        return _refused(refusal.errors)
    passes = kind.still_holds(content["result"], after)
    verdict: Verdict | None = "fails" if passes is False else after["verdict"]
    return Outcome(headline=kind.headline.of(after), passes=passes, verdict=verdict, errors=[])


def _is_same_figure(before: float | None, after: float | None) -> bool:
    if before is None or after is None:
        return before is after
    return math.isclose(before, after, rel_tol=ROUNDING)


def _has_fallen(content: SealedVersion, after: float | None) -> bool:
    """Whether the figure has moved towards failing. None is unbounded."""
    old, new = (math.inf if figure is None else figure for figure in (content["headline"], after))
    return new < old if KINDS[content["kind"]].headline.lower_is_worse else new > old


def _effect(content: SealedVersion, now: Outcome) -> Effect:
    """A version from before there were verdicts is no worse for being told what it always rested on."""
    before, after = verdict_of(content.get("verdict"), content["passes"]), now["verdict"]
    is_same = _is_same_figure(content["headline"], now["headline"])
    is_no_weaker = is_same or not _has_fallen(content, now["headline"])
    if "verdict" not in content and before != "fails" and after != "fails" and is_no_weaker:
        before = after
    if _SEVERITY[after] > _SEVERITY[before]:
        return "worse"
    return "none" if is_same and before == after and not now["errors"] else "changed"


def _changes(content: SealedVersion, data: Snapshot) -> list[Document]:
    """Figures that were replaced come before those that were only added."""
    left_out = ["latest_revision", *([] if "otherwise" in content["data"] else ["otherwise"])]
    before = {"data": comparable(without(content["data"], *left_out)), "software_version": content["software_version"]}
    after = {"data": comparable(without(data, *left_out)), "software_version": __version__}
    return sorted(changes(before, after), key=lambda change: change["from"] in (None, []))[:_MOST_CHANGES]


def _calculated(connection: sa.Connection, content: SealedVersion) -> Today:
    request = carrying.on_current_data(connection, content)
    try:
        data = snapshots.take(connection, KINDS[content["kind"]].load(request))
    except Invalid as refusal:
        now, changed = _refused(refusal.errors), []
    else:
        now, changed = outcome(content, request, data), _changes(content, data)
    if content["passes"] is None and now["passes"]:
        now["passes"] = None  # a size or a capacity holds, which is not to say that the load as given passes
    return Today(effect=_effect(content, now), **now, changes=changed)


def _unknown(reason: str) -> Today:
    return Today(effect="worse", **_refused([{"field": "", "message": reason}]), changes=[])


def of_version(connection: sa.Connection, analysis_id: int, version: int) -> Today:
    if fault := soundness.fault_of(connection, analysis_id, version):
        return _unknown(fault)
    content = stored.content_of(stored.find(connection, analysis_id, version))
    try:
        return _calculated(connection, content)
    except (SQLAlchemyError, MemoryError):
        raise
    except Exception:  # what was saved must open, whatever today's software makes of its input
        logging.getLogger("service").exception("no result today for analysis %s, version %s", analysis_id, version)
        return _unknown("The calculation failed. Tell the service's operator.")


def _is_stale(summary: Mapping[str, Any]) -> bool:
    return bool(summary["outdated"] or summary["software_version"] != __version__)


def _remember(key: Hashable, today: Today) -> Today:
    """A refusal is not kept, as an altered record may be put right."""
    if not today["errors"]:
        _remembered[key] = today
    if len(_remembered) > _MOST_REMEMBERED:
        _remembered.popitem(last=False)
    return today


def of_each(
    connection: sa.Connection, summaries: Sequence[Mapping[str, Any]], seconds: float = math.inf
) -> list[Today | None]:
    """None for a version whose data and software are still today's. A result is remembered until the next revision."""
    state = revisions.state_of(connection) if any(map(_is_stale, summaries)) else None
    deadline = time.monotonic() + seconds

    def of_one(summary: Mapping[str, Any]) -> Today:
        key = (state, summary["id"], summary["version"], summary["created_at"])
        if known := _remembered.get(key):
            return known
        if time.monotonic() > deadline:
            return _PENDING
        return _remember(key, of_version(connection, summary["id"], summary["version"]))

    return [of_one(summary) if _is_stale(summary) else None for summary in summaries]


def add_to(connection: sa.Connection, summaries: Sequence[Document]) -> None:
    """Give each row of a list its ``today``."""
    for summary, today in zip(summaries, of_each(connection, summaries, LIST_SECONDS), strict=True):
        summary["today"] = today
