"""A part's analyses: which version of each is in force, what awaits review, and whether it still holds."""

from itertools import groupby
from typing import Any

import sqlalchemy as sa

from service.analyses import soundness, stored, today
from service.audit.guard import use_case
from service.context import Context, Permission
from service.errors import NotFound
from service.oversight import labels
from service.storage import paging
from service.storage.models import Version
from service.values.documents import Document, only, printable
from service.values.fields import load


def resolve(connection: sa.Connection, typed: str) -> str:
    """The part number as it is stored. Another spelling will do where there is only one."""
    typed = " ".join(printable(typed, 200).split())
    found = labels.meant(connection, "part_number", typed)
    if len(found) == 1:
        return found[0]
    others = f" There are: {'; '.join(found)}." if found else ""
    raise NotFound(f"No analysis has the part number '{typed}'.{others}")


def _analysis(connection: sa.Connection, part_number: str, versions: list[Document]) -> Document:
    """An approval counts only for the part number that the approved version bears."""
    own = [one for one in versions if one["part_number"] == part_number]
    faults = (soundness.fault_of(connection, one["id"], one["version"]) for one in own)
    return {
        **only(own[-1], "id", "title", "archived"),
        "in_force": next((one for one in reversed(own) if one["status"] == "approved"), None),
        "awaiting_review": [one for one in own if one["status"] == "submitted"],
        "newest": versions[-1],
        "fault": next(filter(None, faults), None),
    }


def _add_today(connection: sa.Connection, analyses: list[Document]) -> None:
    """What is in force is calculated first, in case time runs out."""
    in_force = [one["in_force"] for one in analyses if one["in_force"]]
    others = [version for one in analyses for version in (*one["awaiting_review"], one["newest"])]
    today.add_to(connection, in_force + others)
    for one in analyses:
        one["today"] = (one["in_force"] or one["newest"])["today"]


@use_case(Permission.READ_ANALYSES, "part.read", "part/{0}", reads=True)
def dossier(context: Context, typed: str, request: Any) -> Document:
    query = load(paging.PageQuerySchema(), request)
    with context.database.read() as connection:
        number = resolve(connection, typed)
        select = sa.select(Version.analysis_id).where(Version.part_number == number).distinct()
        page = paging.by_key(connection, select, [Version.analysis_id], query, lambda row: row._asdict())
        every = stored.SUMMARIES.where(Version.analysis_id.in_([one["analysis_id"] for one in page["items"]]))
        rows = connection.execute(every.order_by(Version.analysis_id, Version.version)).all()
        by_analysis = groupby(map(stored.summary, rows), key=lambda version: version["id"])
        analyses = [_analysis(connection, number, list(versions)) for _, versions in by_analysis]
        _add_today(connection, analyses)
        similar = labels.spellings(connection, "part_number", number)
    return {"part_number": number, "analyses": analyses, "similar": similar, "next_cursor": page["next_cursor"]}
