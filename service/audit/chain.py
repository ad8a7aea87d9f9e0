"""Appending to the chain, and sealing records with it. docs/audit.md gives the format to auditors."""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

import sqlalchemy as sa

from service.context import Actor, Context
from service.database import insert_all
from service.documents import Document, digest, timestamp, to_text
from service.models import AuditEntry

GENESIS = "0" * 64

_HEAD = sa.select(AuditEntry.sequence, AuditEntry.hash).order_by(AuditEntry.sequence.desc()).limit(1)


class Event(NamedTuple):
    action: str
    subject: str
    details: Document

    def sealing(self, content: str) -> "Event":
        """The event with the digest of the record that it makes."""
        return self._replace(details={**self.details, "digest": digest(content)})


def entry_hash(previous: str, sequence: int, time: str, actor: str, action: str, subject: str, details: str) -> str:
    return hashlib.sha256(
        f"{previous}\n{sequence}\n{time}\n{actor}\n{action}\n{subject}\n{details}".encode()
    ).hexdigest()


def head(connection: sa.Connection) -> tuple[int, str]:
    row = connection.execute(_HEAD).first()
    return (row.sequence, row.hash) if row else (0, GENESIS)


def append_all(connection: sa.Connection, actor: Actor, events: Iterable[Event]) -> list[int]:
    """Append within ``Database.write``, and return the sequence numbers."""
    (sequence, previous), time, rows = head(connection), timestamp(), []
    for event in events:
        sequence += 1
        details = event.details if actor.token_id is None else {**event.details, "credential": actor.token_id}
        # No field may hold a line break, which is what separates them under the hash.
        subject = " ".join(event.subject.split())
        row: Document = {"sequence": sequence, "time": time, "actor": actor.name, "action": event.action}
        row |= {"subject": subject, "details": to_text(details)}
        previous = entry_hash(previous, **row)
        rows.append(row | {"hash": previous})
    insert_all(connection, AuditEntry, rows)
    return list(range(sequence - len(rows) + 1, sequence + 1))


def append(connection: sa.Connection, actor: Actor, event: Event) -> int:
    return append_all(connection, actor, [event])[0]


def record(context: Context, action: str, subject: str, details: Document) -> int:
    """Append an entry that goes with no other change."""
    with context.database.write() as connection:
        return append(connection, context.actor, Event(action, subject, details))
