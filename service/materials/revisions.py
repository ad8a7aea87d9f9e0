"""The sealed history that materials and factor rows share."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

import sqlalchemy as sa
from sqlalchemy.orm import aliased

from service.audit import chain
from service.audit.seals import Sealed
from service.context import Actor
from service.errors import NotFound
from service.storage import paging
from service.storage.database import Row, insert_all
from service.storage.models import AuditEntry, Revision
from service.storage.quick import QuickQuery
from service.values.documents import Document, changes, from_text, timestamp, to_text, without
from service.values.fields import load

R = TypeVar("R", bound=Mapping[str, Any])
T = TypeVar("T")

SEALED = Sealed(
    Revision,
    [
        f"{noun}.{verb}"
        for noun in ("material", "surface-finish", "reliability-factor")
        for verb in ("create", "revise")
    ],
    ("subject", "revision"),
    lambda row: f"Revision {row.revision} of {row.subject}",
)
_LATER = aliased(Revision)
IS_NEWEST = ~sa.exists().where(_LATER.subject == Revision.subject, _LATER.revision > Revision.revision)


@dataclass(frozen=True)
class Change(Generic[R]):
    """A record before and after. Both carry their ``revision``."""

    subject: str
    before: R | None
    after: R

    @cached_property
    def differences(self) -> list[Document]:
        after = without(self.after, "revision")
        before = without(self.before, "revision") if self.before else after
        return [] if before == after else changes(before, after)

    @property
    def is_real(self) -> bool:
        return self.before is None or bool(self.differences)


class Sealing:
    """Changes made ready to store as revisions, so that a long list of them holds the write lock briefly."""

    def __init__(self, made: Sequence[Change[Any]], actor: Actor, reason: str | None) -> None:
        self.actor, self.rows, self.events = actor, [], []
        authorship = {"author": actor.name, "created_at": timestamp(), "reason": reason}
        for change in made:
            key, differences = {"subject": change.subject, "revision": change.after["revision"]}, change.differences
            content = to_text(key | authorship | {"changes": differences, "values": change.after})
            self.rows.append(key | {"content": content})
            action = f"{change.subject.partition('/')[0]}.{'revise' if change.before else 'create'}"
            told = {"changes": differences} if change.before else {"values": _stated(change.after)}
            details = {"revision": key["revision"], "reason": reason, **told}
            self.events.append(chain.Event(action, change.subject, details).sealing(content))

    def write(self, connection: sa.Connection) -> None:
        sequences = chain.append_all(connection, [(self.actor, event) for event in self.events])
        insert_all(
            connection, Revision, [row | {"audit_sequence": at} for row, at in zip(self.rows, sequences, strict=True)]
        )


def _stated(values: Mapping[str, Any]) -> Document:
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


def newest_under(connection: sa.Connection, noun: str) -> Sequence[Row]:
    """The newest revision of each subject ``noun/…``."""
    is_under = (Revision.subject > f"{noun}/") & (Revision.subject < f"{noun}/\U0010ffff")
    return connection.execute(sa.select(Revision).where(is_under, IS_NEWEST)).all()


def values_of(row: Row) -> Document:
    values: Document = from_text(row.content)["values"]
    return values


def values_at(connection: sa.Connection, subject: str, number: int) -> Document:
    return values_of(_row(connection, subject, number))


_LAST_SEQUENCE = sa.select(sa.func.max(Revision.audit_sequence)).scalar_subquery()
_LAST = QuickQuery(sa.select(AuditEntry.hash).where(AuditEntry.sequence == _LAST_SEQUENCE))
_MOST_REMEMBERED = 1000
_remembered: dict[Hashable, Any] = {}


def state_of(connection: sa.Connection) -> str | None:
    """What changes with any revision, by any instance."""
    last = _LAST.first(connection)
    return last.hash if last else None


def remembered(connection: sa.Connection, key: Hashable, read: Callable[[], T]) -> T:
    """What ``read`` gave before, unless any instance has made any revision since. So it is never stale."""
    state = state_of(connection)
    found: T | None = _remembered.get((state, key))
    if found is None:
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        found = read()
        if state_of(connection) == state:
            _remembered[state, key] = found
    return found
