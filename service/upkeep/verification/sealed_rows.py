"""Each revision, version and review against its entry, and each such entry against its row."""

from collections.abc import Iterator

import sqlalchemy as sa

from service.analyses import soundness
from service.audit.links import Fault
from service.audit.seals import Sealed
from service.materials import revisions
from service.storage.database import Database, first_row, in_order_by_bulk
from service.storage.models import AuditEntry


def _check_rows(database: Database, sealed: Sealed) -> tuple[int, Fault | None]:
    count = 0
    rows = in_order_by_bulk(database, sealed.with_entries, sealed.model.audit_sequence, sealed.model.content)
    for count, row in enumerate(rows, 1):
        if fault := sealed.fault_in(row):
            return count, fault
    return count, None


def _missing_rows(database: Database, sealed: Sealed) -> Iterator[Fault]:
    has_row = sa.exists().where(sealed.model.audit_sequence == AuditEntry.sequence)
    select = sa.select(AuditEntry.sequence, AuditEntry.subject).where(AuditEntry.action.in_(sealed.actions), ~has_row)
    for row in first_row(database, select.order_by(AuditEntry.sequence)):
        yield Fault(row.sequence, "record_missing", f"What entry {row.sequence} stored for {row.subject} is gone.")


def check(database: Database) -> tuple[int, list[Fault]]:
    """How many rows were checked, and each table's first faults."""
    count, faults = 0, []
    for sealed in (revisions.SEALED, soundness.VERSIONS, soundness.REVIEWS):
        checked, fault = _check_rows(database, sealed)
        count += checked
        faults += [fault] if fault else []
        faults += _missing_rows(database, sealed)
    return count, faults
