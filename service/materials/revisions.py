"""The sealed history that materials and factor rows share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from service import paging
from service.audit import chain
from service.context import Actor
from service.database import Row
from service.documents import Document, changes, from_text, timestamp, to_text, without
from service.errors import NotFound
from service.fields import load
from service.models import Revision


class Change(NamedTuple):
    """A record before and after. Both carry their ``revision``."""

    subject: str
    before: Document | None
    after: Document

    @property
    def differences(self) -> list[Document]:
        return changes(without(self.before, "revision"), without(self.after, "revision")) if self.before else []

    @property
    def is_real(self) -> bool:
        return self.before is None or bool(self.differences)


def seal(connection: sa.Connection, actor: Actor, made: Sequence[Change], reason: str | None) -> None:
    """Store each change as a revision, with its audit entry."""
    rows, events, now = [], [], timestamp()
    for change in made:
        number, differences = change.after["revision"], change.differences
        content = to_text(
            {
                "subject": change.subject,
                "revision": number,
                "author": actor.name,
                "created_at": now,
                "reason": reason,
                "changes": differences,
                "values": change.after,
            }
        )
        rows.append({"subject": change.subject, "revision": number, "content": content})
        action = f"{change.subject.partition('/')[0]}.{'revise' if change.before else 'create'}"
        told = {"changes": differences} if change.before else {"values": _stated(change.after)}
        events.append(
            chain.Event(action, change.subject, {"revision": number, "reason": reason, **told}).sealing(content)
        )
    if rows:
        sequences = chain.append_all(connection, actor, events)
        connection.execute(
            sa.insert(Revision), [row | {"audit_sequence": at} for row, at in zip(rows, sequences, strict=True)]
        )


def _stated(values: Document) -> Document:
    inner = {key: _stated(value) if isinstance(value, dict) else value for key, value in values.items()}
    return {key: value for key, value in inner.items() if value not in (None, {}, [])}


def _revision(row: Row) -> Document:
    content = from_text(row.content)
    return {**content["values"], **without(content, "values", "subject"), "audit_sequence": row.audit_sequence}


def history(connection: sa.Connection, subject: str, request: Any) -> Document:
    select = sa.select(Revision).where(Revision.subject == subject)
    return paging.by_key(connection, select, [Revision.revision], load(paging.PageQuerySchema(), request), _revision)


def _row(connection: sa.Connection, subject: str, number: int) -> Row:
    if row := connection.execute(sa.select(Revision).filter_by(subject=subject, revision=number)).first():
        return row
    raise NotFound(f"There is no revision {number} of {subject}.")


def one(connection: sa.Connection, subject: str, number: int) -> Document:
    """A revision's values, with its author, reason and changes."""
    return _revision(_row(connection, subject, number))


def values_of(row: Row) -> Document:
    values: Document = from_text(row.content)["values"]
    return values


def values_at(connection: sa.Connection, subject: str, number: int) -> Document:
    return values_of(_row(connection, subject, number))
