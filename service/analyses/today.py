"""What a saved version comes to on today's data, by today's software. Nothing of it is stored."""

import logging
import math
import time
from collections import OrderedDict
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import SQLAlchemyError

from service import __version__, gate
from service.analyses import carrying, recalculating, soundness, staleness, stored
from service.analyses.comparing import comparable
from service.calculations.kinds import KINDS
from service.errors import Busy, Invalid
from service.materials import revisions, snapshots
from service.storage.models import Version
from service.values.documents import Document, changes, get_path, without
from service.values.shapes import SealedVersion, Snapshot, Today

LIST_SECONDS = 2.0
"""How long a list goes on calculating. Its other rows are pending, and asking again takes them further."""
_MOST_CHANGES = 50
_MOST_REMEMBERED = 2000
_PENDING = Today(effect="pending", headline=None, passes=None, verdict=None, in_words=None, errors=[], changes=[])

_remembered: OrderedDict[Hashable, Today] = OrderedDict()


def _compared(data: Snapshot, has_other_readings: bool) -> Document:
    other = {"other_readings": data.get("otherwise")} if has_other_readings else {}
    return dict(comparable(without(data, "latest_revision") | other))


def _changes(content: SealedVersion, data: Snapshot) -> list[Document]:
    """Figures that were replaced come before those that were only added."""
    saved = KINDS[content["kind"]].as_chosen(content["result"], content["data"])
    before = {"data": _compared(saved, "otherwise" in saved), "software_version": content["software_version"]}
    after = {"data": _compared(data, "otherwise" in saved), "software_version": __version__}
    return sorted(changes(before, after), key=lambda change: change["from"] in (None, []))[:_MOST_CHANGES]


def _unknown(reason: str) -> Today:
    return Today(**recalculating.unknown(reason), changes=[])


def _calculated(connection: sa.Connection, content: SealedVersion) -> Today:
    kind, request = KINDS[content["kind"]], carrying.on_current_data(connection, content)
    try:
        data = kind.as_chosen(content["result"], snapshots.take(connection, kind.load(request)))
    except Invalid as refusal:
        return Today(**recalculating.refused(refusal.errors), changes=[])
    if fault := snapshots.fault_in(connection, data):
        return _unknown(fault)
    now = recalculating.outcome(content, request, data)
    if content["passes"] is None and now["passes"]:
        now["passes"] = None  # a size or a capacity holds, which is not to say that the load as given passes
    return Today(**now, changes=_changes(content, data))


def of_version(connection: sa.Connection, analysis_id: int, version: int) -> Today:
    if fault := soundness.fault_of(connection, analysis_id, version):
        return _unknown(fault)
    content = stored.content_of(stored.find(connection, analysis_id, version))
    try:
        return _calculated(connection, content)
    except (SQLAlchemyError, MemoryError, Busy):
        raise
    except Exception:  # what was saved must open, whatever today's software makes of its input
        logging.getLogger("service").exception("no result today for analysis %s, version %s", analysis_id, version)
        return _unknown("The calculation failed. Tell the service's operator.")


def of_version_by(
    deadline: float, connection: sa.Connection, analysis_id: int, version: int, is_heavy: bool = False
) -> Today | None:
    """None once the time is up. Only with no deadline is the gate waited for."""
    if deadline == math.inf:
        return of_version(connection, analysis_id, version)
    with suppress(Busy), gate.without_waiting():
        if is_heavy:
            gate.enter()
        return of_version(connection, analysis_id, version) if time.monotonic() < deadline else None
    return None


def _to_calculate(connection: sa.Connection, summaries: Sequence[Mapping[str, Any]]) -> dict[tuple[int, int], bool]:
    """Those that may come out differently, and whether each is stale rather than only doubtful."""
    select = sa.select(Version.analysis_id, Version.version, staleness.STALE).where(
        Version.analysis_id.in_({one["id"] for one in summaries}),
        Version.version.in_({one["version"] for one in summaries}),
        staleness.STALE | staleness.DOUBTFUL,
    )
    return {(analysis_id, version): is_stale for analysis_id, version, is_stale in connection.execute(select)}


def _remember(key: Hashable, today: Today) -> Today:
    """A refusal is not kept, as an altered record may be put right."""
    if not today["errors"]:
        _remembered[key] = today
    if len(_remembered) > _MOST_REMEMBERED:
        _remembered.popitem(last=False)
    return today


def _of_each(connection: sa.Connection, summaries: Sequence[Mapping[str, Any]], seconds: float) -> list[Today | None]:
    """None for a version that is up to date. A result is remembered until the next revision."""
    wanted = _to_calculate(connection, summaries)
    state, deadline = revisions.state_of(connection) if wanted else None, time.monotonic() + seconds

    calculated = count(1)

    def of_one(summary: Mapping[str, Any]) -> Today | None:
        key = (summary["id"], summary["version"])
        if key not in wanted:
            return None
        memory = (state, *key, summary["created_at"])
        if not (now := _remembered.get(memory)):
            is_heavy = next(calculated) > gate.HEAVY_VERSIONS
            found = of_version_by(deadline, connection, *key, is_heavy)
            now = _remember(memory, found) if found else _PENDING
        return now if wanted[key] or now["effect"] != "none" else None

    return list(map(of_one, summaries))


def add_to(connection: sa.Connection, summaries: Sequence[Document], seconds: float = LIST_SECONDS) -> None:
    """Give each row of a list its ``today``."""
    for summary, today in zip(summaries, _of_each(connection, summaries, seconds), strict=True):
        summary["today"] = today


def add_with_in_force(connection: sa.Connection, summaries: Sequence[Document], seconds: float) -> None:
    """Also ``today_in_force``: a newer draft that passes must not hide an approved version that no longer does."""
    behind = {one["id"] for one in summaries if one["version_in_force"] not in (None, one["version"])}
    approved = stored.SUMMARIES.where(Version.analysis_id.in_(behind), Version.status == "approved")
    in_force = {row.analysis_id: stored.summary(row) for row in connection.execute(approved)} if behind else {}
    add_to(connection, [*in_force.values(), *summaries], seconds)
    for one in summaries:
        one["today_in_force"] = get_path(in_force.get(one["id"]), "today")
