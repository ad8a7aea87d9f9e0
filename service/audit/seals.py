"""Comparing a sealed row with the entry that made it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sqlalchemy as sa

from service.audit import chain
from service.audit.links import Fault
from service.storage.database import Row, Select
from service.storage.models import AuditEntry, Review, Revision, Version
from service.values.documents import digest, from_text


class Sealed(NamedTuple):
    """A table whose rows each have an entry."""

    model: type[Revision | Version | Review]
    actions: list[str]
    repeated: tuple[str, ...]
    """The columns that repeat the content."""
    name: Callable[[Any], str]

    @property
    def with_entries(self) -> Select:
        its_entry = AuditEntry.sequence == self.model.audit_sequence
        return sa.select(self.model, AuditEntry.action, AuditEntry.details).outerjoin(AuditEntry, its_entry)

    def fault_in(self, row: Row) -> Fault | None:
        """For a row of ``with_entries``."""
        if row.action not in self.actions:
            return Fault(row.audit_sequence, "forged", f"{self.name(row)} has no audit entry.")
        if not self._is_sound(row):
            return Fault(row.audit_sequence, "record_altered", f"{self.name(row)} is not as its audit entry has it.")
        return None

    def _is_sound(self, row: Row) -> bool:
        try:
            if from_text(row.details)["digest"] != digest(row.content):
                return False
            content = from_text(row.content)
            return all(getattr(row, name) == content.get(name) for name in self.repeated)
        except (ValueError, KeyError, TypeError, AttributeError):
            return False


def broken_link(connection: sa.Connection, sequence: int) -> Fault | None:
    """Whether one entry follows from the one before it, and the next from it. Only verifying checks the whole chain."""
    near = chain.ENTRIES.where(AuditEntry.sequence.between(sequence - 1, sequence + 1))
    entries = {entry.sequence: entry for entry in connection.execute(near)}
    hashes = {0: chain.GENESIS} | {number: entry.hash for number, entry in entries.items()}
    for number in sorted(entries.keys() - {sequence - 1}):
        _, time, actor, action, subject, stored, details = entries[number]
        if stored != chain.entry_hash(hashes.get(number - 1, ""), number, time, actor, action, subject, details):
            return Fault(sequence, "altered", f"The audit trail was altered at entry {sequence}, or beside it.")
    return None
