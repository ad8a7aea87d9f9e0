"""Review: draft, submitted, then approved or rejected. An approval supersedes those before it."""

from typing import Any

import sqlalchemy as sa

from service.analyses import stored
from service.analyses.schemas import CommentSchema, RejectionSchema
from service.audit import chain
from service.audit.guard import use_case
from service.context import Context, Permission
from service.errors import Conflict, Forbidden
from service.storage.database import Row
from service.storage.models import Review, Version
from service.values.documents import digest, timestamp, to_text
from service.values.fields import load
from service.values.shapes import ShownVersion

ACTIONS = {
    "submitted": "analysis.submit",
    "approved": "analysis.approve",
    "rejected": "analysis.reject",
    "superseded": "analysis.supersede",
}


def _step(connection: sa.Connection, context: Context, row: Row, status: str, comment: str | None) -> None:
    key = {"analysis_id": row.analysis_id, "version": row.version}
    told = {"status": status, "comment": comment, "outdated": row.outdated, "version_digest": digest(row.content)}
    content = to_text({**key, "author": context.actor.name, "created_at": timestamp(), **told})
    event = chain.Event(
        ACTIONS[status], stored.subject(row.analysis_id), {"version": row.version, "was": row.status, **told}
    )
    sequence = chain.append(connection, context.actor, event.sealing(content))
    connection.execute(sa.insert(Review).values(**key, status=status, content=content, audit_sequence=sequence))
    connection.execute(sa.update(Version).filter_by(**key).values(status=status))


def _require_status(row: Row, status: str) -> None:
    stored.require_open(row)
    if row.status != status:
        raise Conflict(f"This needs a version that is {status}, and version {row.version} is {row.status}.")


def _others(connection: sa.Connection, row: Row, *conditions: Any) -> list[int]:
    select = sa.select(Version.version).where(Version.analysis_id == row.analysis_id, *conditions)
    return list(connection.scalars(select.order_by(Version.version)))


@use_case(Permission.WRITE_ANALYSES, "analysis.submit", "analysis/{0}")
def submit(context: Context, analysis_id: int, version: int, request: Any) -> ShownVersion:
    comment = load(CommentSchema(), request).get("comment")
    with context.database.write() as connection:
        row = stored.find(connection, analysis_id, version)
        _require_status(row, "draft")
        if newer := _others(connection, row, Version.version > version, Version.status == "approved"):
            raise Conflict(f"The newer version {newer[0]} is approved. To go back, restore this one as a new version.")
        _step(connection, context, row, "submitted", comment)
        return stored.whole(connection, analysis_id, version)


@use_case(Permission.REVIEW, "analysis.approve", "analysis/{0}")
def approve(context: Context, analysis_id: int, version: int, request: Any) -> ShownVersion:
    comment = load(CommentSchema(), request).get("comment")
    with context.database.write() as connection:
        row = stored.find(connection, analysis_id, version)
        if row.author == context.actor.name:
            raise Forbidden("Nobody may approve a version that they wrote.")
        _require_status(row, "submitted")
        _step(connection, context, row, "approved", comment)
        for older in _others(connection, row, Version.version < version, Version.status.in_(["approved", "submitted"])):
            _step(
                connection, context, stored.find(connection, analysis_id, older), "superseded", f"By version {version}."
            )
        return stored.whole(connection, analysis_id, version)


@use_case(Permission.REVIEW, "analysis.reject", "analysis/{0}")
def reject(context: Context, analysis_id: int, version: int, request: Any) -> ShownVersion:
    comment = load(RejectionSchema(), request)["comment"]
    with context.database.write() as connection:
        row = stored.find(connection, analysis_id, version)
        _require_status(row, "submitted")
        _step(connection, context, row, "rejected", comment)
        return stored.whole(connection, analysis_id, version)
