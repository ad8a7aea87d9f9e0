"""Review: draft, submitted, then approved or rejected. An approval supersedes those before it, and can be withdrawn."""

from collections.abc import Callable
from typing import Any

import sqlalchemy as sa

from service.analyses import briefing, four_eyes, showing, soundness, stored
from service.analyses.schemas import CommentSchema, RejectionSchema, WithdrawalSchema
from service.audit import chain
from service.audit.guard import use_case
from service.context import Context, Permission
from service.errors import Conflict, Forbidden, Invalid
from service.storage.database import Row
from service.storage.models import Review, Version
from service.values.documents import Document, digest, fingerprint, timestamp, to_text
from service.values.fields import load
from service.values.shapes import ShownVersion


def add_step(
    connection: sa.Connection, context: Context, row: Row, status: str, comment: str | None, **more: Any
) -> None:
    key = {"analysis_id": row.analysis_id, "version": row.version}
    said = {"status": status, "comment": comment, "outdated": row.outdated, "version_digest": digest(row.content)}
    content = to_text({**key, "author": context.actor.name, "created_at": timestamp(), **said, **more})
    details = {"version": row.version, "was": row.status, **said, **more}
    event = chain.Event(soundness.REVIEW_ACTIONS[status], stored.subject(row.analysis_id), details)
    sequence = chain.append(connection, context.actor, event.sealing(content))
    connection.execute(sa.insert(Review).values(**key, status=status, content=content, audit_sequence=sequence))
    connection.execute(sa.update(Version).filter_by(**key).values(status=status))


def _require_status(row: Row, status: str) -> None:
    if row.status != status:
        raise Conflict(f"This needs a version that is {status}, and version {row.version} is {row.status}.")


def _find_open(connection: sa.Connection, analysis_id: int, version: int, status: str) -> Row:
    row = soundness.find(connection, analysis_id, version)
    stored.require_open(row)
    _require_status(row, status)
    return row


def _others(connection: sa.Connection, row: Row, *conditions: Any) -> list[int]:
    select = sa.select(Version.version).where(Version.analysis_id == row.analysis_id, *conditions)
    return list(connection.scalars(select.order_by(Version.version)))


@use_case(Permission.WRITE_ANALYSES, "analysis.submit", "analysis/{0}")
def submit(context: Context, analysis_id: int, version: int, request: Any) -> ShownVersion:
    comment = load(CommentSchema(), request).get("comment")
    with context.database.write() as connection:
        row = _find_open(connection, analysis_id, version, "draft")
        if newer := _others(connection, row, Version.version > version, Version.status == "approved"):
            raise Conflict(f"The newer version {newer[0]} is approved. To go back, restore this one as a new version.")
        add_step(connection, context, row, "submitted", comment)
    return showing.read(context.database, analysis_id, version)


@use_case(Permission.REVIEW, "analysis.read", "analysis/{0}", reads=True)
def wrote(context: Context, analysis_id: int, version: int) -> bool:
    """Whether the version, or its input, is the caller's own work."""
    with context.database.read() as connection:
        return context.actor.name in four_eyes.writers(connection, analysis_id, version)


def _approve(
    context: Context, analysis_id: int, version: int, comment: str | None, check: Callable[[Document], None]
) -> ShownVersion:
    with context.database.read() as connection:
        writers = four_eyes.writers(connection, analysis_id, version)
        if context.actor.name in writers:
            raise Forbidden("Nobody may approve a version that they wrote, or whose input they wrote.")
        showing.whole(connection, analysis_id, version)  # so that today's result is not calculated under the lock
    with context.database.write() as connection:
        row = _find_open(connection, analysis_id, version, "submitted")
        told = briefing.told(showing.whole(connection, analysis_id, version))
        check(told)
        remarks = four_eyes.remarks(connection, context.actor, row.audit_sequence, writers)
        add_step(connection, context, row, "approved", comment, told=told, **remarks)
        for older in _others(connection, row, Version.version < version, Version.status.in_(["approved", "submitted"])):
            superseded = soundness.find(connection, analysis_id, older)
            add_step(connection, context, superseded, "superseded", f"By version {version}.")
    return showing.read(context.database, analysis_id, version)


@use_case(Permission.REVIEW, "analysis.approve", "analysis/{0}")
def approve(context: Context, analysis_id: int, version: int, request: Any) -> ShownVersion:
    return _approve(context, analysis_id, version, load(CommentSchema(), request).get("comment"), lambda told: None)


@use_case(Permission.REVIEW, "analysis.approve", "analysis/{0}")
def approve_as_seen(context: Context, analysis_id: int, version: int, request: Any, seen: str | None) -> ShownVersion:
    """For a page, which showed the briefing whose fingerprint is ``seen``. Any concern in it needs a reason."""
    comment = load(CommentSchema(), request).get("comment")

    def check(told: Document) -> None:
        if seen and seen != fingerprint(told):
            raise Conflict("Data was revised while you were reading. Nothing is approved yet: look at it again.")
        if told["concerns"] and not comment:
            raise Invalid.at("comment", "Give your reason for approving it all the same.")

    return _approve(context, analysis_id, version, comment, check)


@use_case(Permission.REVIEW, "analysis.reject", "analysis/{0}")
def reject(context: Context, analysis_id: int, version: int, request: Any) -> ShownVersion:
    comment = load(RejectionSchema(), request)["comment"]
    with context.database.write() as connection:
        add_step(connection, context, _find_open(connection, analysis_id, version, "submitted"), "rejected", comment)
    return showing.read(context.database, analysis_id, version)


@use_case(Permission.REVIEW, "analysis.withdraw", "analysis/{0}")
def withdraw(context: Context, analysis_id: int, version: int, request: Any) -> ShownVersion:
    """Also in the archive, where an approval still stands. What it had superseded does not come back."""
    comment = load(WithdrawalSchema(), request)["comment"]
    with context.database.write() as connection:
        row = soundness.find(connection, analysis_id, version)
        _require_status(row, "approved")
        add_step(connection, context, row, "withdrawn", comment)
    return showing.read(context.database, analysis_id, version)
