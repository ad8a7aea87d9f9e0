"""Verifying the whole record: the audit chain, the rows that it seals, and every table that follows from them."""

from collections.abc import Iterator
from itertools import chain as joined
from typing import Any

from sqlalchemy.exc import OperationalError

from service import gate
from service.audit import chain, links
from service.audit.guard import use_case
from service.audit.links import NO_ENTRY, Fault
from service.context import Context, Permission
from service.storage.database import Database, in_order
from service.storage.models import AuditEntry
from service.upkeep.verification import accounts, analyses, catalog, sealed_rows, structure
from service.values.documents import Document, only
from service.values.fields import load

__all__ = ["check", "verify"]


@use_case(Permission.AUDIT, "audit.verify", "audit")
def verify(context: Context, request: Any) -> Document:
    checkpoint = load(links.VerifySchema(), request).get("checkpoint")
    gate.enter()
    report = check(context.database, checkpoint)
    chain.record(context, "audit.verify", "audit", only(report, "intact", "entries", "fault", "checkpoint_checked"))
    return report


def _later_faults(database: Database) -> Iterator[Fault]:
    """These compare tables with sealed content, which by now is known to be sound."""
    return joined(
        analyses.faults(database),
        catalog.faults(database),
        accounts.faults(database),
        structure.stray_rows(database),
        structure.schema_faults(database),
    )


def _report(database: Database, checkpoint: Document | None) -> Document:
    if fault := next(structure.mistyped_cells(database), None):
        return links.Walk(0, fault).report(checkpoint, 0)
    walk = links.walk(in_order(database, chain.ENTRIES, AuditEntry.sequence), checkpoint)
    count, faults = sealed_rows.check(database)
    first = min(filter(None, [walk.fault, *faults]), key=lambda fault: fault.sequence, default=None)
    walk.fault = first or next(_later_faults(database), None)
    report = walk.report(checkpoint, count)
    return report | {"not_checked": report["not_checked"] + ([] if walk.fault else accounts.doubts(database))}


def check(database: Database, checkpoint: Document | None = None) -> Document:
    """Runs beside writers: a row and its entry commit together, and each comparison sees one state."""
    try:
        return _report(database, checkpoint)
    except OperationalError as error:
        if "Could not decode" not in str(error.orig):  # SQLite stores any bytes as text
            raise
    return links.Walk(0, Fault(NO_ENTRY, "unreadable", "A cell holds bytes that are not text.")).report(checkpoint, 0)
