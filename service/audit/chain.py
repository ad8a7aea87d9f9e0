"""Appending to the chain, and sealing records with it. docs/record.md gives the format to auditors."""

import hashlib
import threading
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from time import sleep
from typing import NamedTuple
from weakref import WeakKeyDictionary

import sqlalchemy as sa

from service.context import Actor, Context
from service.storage.database import Database, insert_all
from service.storage.models import AuditEntry
from service.storage.quick import QuickQuery
from service.values.documents import Document, digest, timestamp, to_text

GENESIS = "0" * 64

COLUMNS = ("sequence", "time", "actor", "action", "subject", "hash", "details")
ENTRIES = sa.select(*(getattr(AuditEntry, name) for name in COLUMNS))

_LAST_SEQUENCE = sa.select(sa.func.max(AuditEntry.sequence)).correlate(None).scalar_subquery()
_HEAD = QuickQuery(sa.select(AuditEntry.sequence, AuditEntry.hash).where(AuditEntry.sequence == _LAST_SEQUENCE))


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
    row = _HEAD.first(connection)
    return (row.sequence, row.hash) if row else (0, GENESIS)


def append_all(connection: sa.Connection, events: Iterable[tuple[Actor, Event]]) -> list[int]:
    """Append within ``Database.write``, and return the sequence numbers."""
    (sequence, previous), time, rows = head(connection), timestamp(), []
    for actor, event in events:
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
    return append_all(connection, [(actor, event)])[0]


def checkpoint(context: Context, event: Event) -> Document:
    """Append an entry, and return the head of the chain that it then is."""
    with context.database.write() as connection:
        append(connection, context.actor, event)
        sequence, hash_ = head(connection)
    return {"sequence": sequence, "hash": hash_}


@dataclass
class _Waiting:
    actor: Actor
    event: Event
    outcome: int | Exception | None = None


class _Queue:
    def __init__(self) -> None:
        self.turn = threading.Lock()
        self.waiting: deque[_Waiting] = deque()
        self._last_count = 0

    def take_all(self) -> list[_Waiting]:
        """Under load, a moment's wait lets more entries share the commit. A lone request never waits."""
        if max(self._last_count, len(self.waiting)) >= _BUSY_FROM:
            sleep(_GATHERING_SECONDS)
        self._last_count = len(self.waiting)
        return [self.waiting.popleft() for _ in range(self._last_count)]


_BUSY_FROM, _GATHERING_SECONDS = 3, 0.003
_queues: WeakKeyDictionary[Database, _Queue] = WeakKeyDictionary()


def record(context: Context, action: str, subject: str, details: Document) -> int:
    """Append an entry that goes with no other change, and return once it is on disk.

    Entries that arrive while one is being committed share the next transaction, and its wait for the disk.
    """
    mine = _Waiting(context.actor, Event(action, subject, details))
    queue = _queues.get(context.database) or _queues.setdefault(context.database, _Queue())
    queue.waiting.append(mine)
    with queue.turn:
        if mine.outcome is None:
            _commit(context.database, queue.take_all())
    if not isinstance(mine.outcome, int):
        raise mine.outcome or RuntimeError("An audit entry was not written.")
    return mine.outcome


def _commit(database: Database, waiting: list[_Waiting]) -> None:
    outcomes: list[int | Exception]
    try:
        with database.write() as connection:
            outcomes = [*append_all(connection, [(one.actor, one.event) for one in waiting])]
    except Exception as error:
        outcomes = [error] * len(waiting)
    for one, outcome in zip(waiting, outcomes, strict=True):
        one.outcome = outcome
