"""Calculating a saved version again, from what it stored, and telling whether it still comes out the same."""

from collections.abc import Iterator

import sqlalchemy as sa

from service import __version__
from service.analyses import soundness, stored
from service.analyses.comparing import comparable
from service.audit import chain
from service.audit.guard import use_case
from service.calculations.kinds import KINDS
from service.context import Context, Permission
from service.errors import Invalid
from service.runs import single
from service.storage.database import in_order_by_bulk
from service.storage.models import Version
from service.values.documents import Document, changes, leaves
from service.values.shapes import SealedVersion, Snapshot

ROUNDING = 1e-9
_VERDICTS = ("verdict", "governing", "regime", "judged_regime", "best", "most_conservative")
"""The words of a result that are compared. The rest is wording, which a release may improve."""
_MAY_GO = {"steps", "assumptions", "together"}
"""A release may reach the same figures and verdict by other steps and assumptions."""


def _figures(result: Document) -> Document:
    """Each figure and verdict of a result, by its path."""
    found = {}
    for path, value in leaves(comparable(result)):
        name = path.rpartition(".")[2]
        is_figure = value is None or isinstance(value, int | float)
        if name in _VERDICTS or (is_figure and name != "applies"):
            found[path] = value
    return found


def differences(stored_result: Document, replayed: Document) -> list[Document]:
    """Only what the version stored is compared, so what a later release has added is no difference."""
    before, after = _figures(stored_result), _figures(replayed)
    paths = [path for path in before if path in after or _MAY_GO.isdisjoint(path.split("."))]
    old, new = ({f"result.{path}": one.get(path) for path in paths} for one in (before, after))
    return changes(old, new, ROUNDING)


def recalculated(content: SealedVersion, data: Snapshot) -> Document:
    kind = KINDS[content["kind"]]
    return single.calculated(kind, kind.load(content["input"]), data)


def _replayed(content: SealedVersion) -> Document:
    outcome: Document = {"id": content["analysis_id"], "version": content["version"], "changes": [], "errors": []}
    try:
        outcome["changes"] = differences(content["result"], recalculated(content, content["data"]))
    except Invalid as refusal:
        outcome["errors"] = refusal.errors
    outcome["matches"] = not outcome["changes"] and not outcome["errors"]
    return outcome | {"saved_with": content["software_version"], "replayed_with": __version__}


@use_case(Permission.CALCULATE, "analysis.replay", "analysis/{0}")
def replay(context: Context, analysis_id: int, version: int) -> Document:
    with context.database.read() as connection:
        row = stored.find(connection, analysis_id, version)
    with soundness.suspected(context.database, analysis_id, version):
        outcome = _replayed(stored.content_of(row))
    details = {"version": version, "matches": outcome["matches"], "software_version": __version__}
    chain.record(context, "analysis.replay", stored.subject(analysis_id), details)
    return outcome


@use_case(Permission.AUDIT, "analysis.replay", "analyses")
def replay_all(context: Context) -> Iterator[Document]:
    """Each version's outcome, and at the end one audit entry for them all."""
    count = differing = 0
    for row in in_order_by_bulk(context.database, sa.select(Version.content), Version.audit_sequence, Version.content):
        outcome = _replayed(stored.content_of(row))
        count, differing = count + 1, differing + (not outcome["matches"])
        yield outcome
    details = {"versions": count, "matches": not differing, "differing": differing, "software_version": __version__}
    chain.record(context, "analysis.replay", "analyses", details)
