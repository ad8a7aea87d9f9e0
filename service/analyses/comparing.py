"""What differs: between two versions, and between a version and its replay."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from service import __version__
from service.analyses import stored
from service.analyses.schemas import DiffQuerySchema
from service.audit import chain
from service.audit.guard import use_case
from service.calculations.kinds import KINDS
from service.context import Context, Permission
from service.errors import Invalid
from service.storage.database import in_order
from service.storage.models import Version
from service.values.documents import Document, changes, only
from service.values.fields import load
from service.values.shapes import SealedVersion, Snapshot

ROUNDING = 1e-9
_KEYED = {"items": "id", "left_out": "id", "catalog": "id", "reliability_factors": "survival_percent"}
_WORDING = ("message", "unbounded")


def comparable(value: Any, name: str = "") -> Any:
    """A result or snapshot with its lists keyed, so that one more step is one difference, and with no prose."""
    if isinstance(value, dict):
        return {key: comparable(item, key) for key, item in value.items() if key not in _WORDING}
    if not isinstance(value, list) or not value or not isinstance(value[0], dict):
        return value
    if name == "steps":
        return {step["symbol"]: step["value"] for step in value}
    if name == "warnings":
        return sorted({warning["code"] for warning in value})
    if name in _KEYED:
        return {str(item[_KEYED[name]]): comparable(item) for item in value}
    return [comparable(item) for item in value]


@use_case(Permission.READ_ANALYSES, "analysis.read", "analysis/{0}", reads=True)
def diff(context: Context, analysis_id: int, request: Any) -> Document:
    query = load(DiffQuerySchema(), request)
    with context.database.read() as connection:
        new = stored.content_of(stored.find(connection, analysis_id, query.get("end")))
        old = stored.content_of(stored.find(connection, analysis_id, query.get("start", max(1, new["version"] - 1))))
    before, after = (
        only(one, "title", "project", "part_number", "kind", "input", "software_version")
        | comparable(only(one, "data", "result"))
        for one in (old, new)
    )
    return {"id": analysis_id, "from": old["version"], "to": new["version"], "changes": changes(before, after)}


def recalculated(content: SealedVersion, data: Snapshot) -> Document:
    kind = KINDS[content["kind"]]
    return kind.calculate(kind.load(content["input"]), data)


def _replayed(content: SealedVersion) -> Document:
    outcome: Document = {"id": content["analysis_id"], "version": content["version"], "changes": [], "errors": []}
    try:
        before, after = (
            {"result": comparable(one)} for one in (content["result"], recalculated(content, content["data"]))
        )
        outcome["changes"] = changes(before, after, ROUNDING)
    except Invalid as refusal:
        outcome["errors"] = refusal.errors
    outcome["matches"] = not outcome["changes"] and not outcome["errors"]
    return outcome | {"saved_with": content["software_version"], "replayed_with": __version__}


@use_case(Permission.CALCULATE, "analysis.replay", "analysis/{0}")
def replay(context: Context, analysis_id: int, version: int) -> Document:
    with context.database.read() as connection:
        content = stored.content_of(stored.find(connection, analysis_id, version))
    outcome = _replayed(content)
    details = {"version": version, "matches": outcome["matches"], "software_version": __version__}
    chain.record(context, "analysis.replay", stored.subject(analysis_id), details)
    return outcome


@use_case(Permission.AUDIT, "analysis.replay", "analyses")
def replay_all(context: Context) -> Iterator[Document]:
    """Each version's outcome, and at the end one audit entry for them all."""
    count = differing = 0
    for row in in_order(
        context.database, sa.select(Version.audit_sequence, Version.content), Version.audit_sequence, 50
    ):
        outcome = _replayed(stored.content_of(row))
        count, differing = count + 1, differing + (not outcome["matches"])
        yield outcome
    details = {"versions": count, "matches": not differing, "differing": differing, "software_version": __version__}
    chain.record(context, "analysis.replay", "analyses", details)
