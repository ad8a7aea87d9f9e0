"""All that is known of one version."""

import math
from collections.abc import Sequence
from typing import cast

import sqlalchemy as sa

from service.analyses import soundness, stored, today
from service.storage.database import Database, Row
from service.storage.models import AuditEntry, DataUse, Review, Revision
from service.values.documents import Document, from_text, without
from service.values.shapes import SealedVersion, ShownVersion


def _review(row: Row) -> Document:
    return without(from_text(row.content), "analysis_id", "version") | {"audit_sequence": row.audit_sequence}


def _can_be_shown(version: Row, reviews: Sequence[Row]) -> bool:
    try:
        has_its_parts = SealedVersion.__required_keys__ <= from_text(version.content).keys()
        return has_its_parts and all("status" in _review(review) for review in reviews)
    except (ValueError, AttributeError):
        return False


def whole(connection: sa.Connection, analysis_id: int, version: int | None = None) -> ShownVersion:
    """An altered version is shown with its fault, for as long as it can be read at all."""
    row = stored.find(connection, analysis_id, version)
    key = {"analysis_id": analysis_id, "version": row.version}
    summary, fault = stored.summary(row), soundness.fault_of(connection, **key)
    reviews = connection.execute(sa.select(Review).filter_by(**key).order_by(Review.audit_sequence)).all()
    if fault and not _can_be_shown(row, reviews):
        soundness.refuse_if(fault)
    content = without(stored.content_of(row), "analysis_id") | {"reviews": list(map(_review, reviews))}
    revised = sa.select(DataUse.subject).filter_by(**key).join(Revision, stored.REVISED_SINCE)
    sealed_by = connection.scalar(sa.select(AuditEntry.hash).where(AuditEntry.sequence == row.audit_sequence))
    today.add_with_in_force(connection, [summary], math.inf)
    shown = {
        **summary,
        **content,
        "outdated_data": list(connection.scalars(revised.order_by(DataUse.subject))) if row.outdated else [],
        "audit": {"sequence": row.audit_sequence, "hash": sealed_by},
        "today": None if fault else summary["today"],
        "fault": fault,
    }
    return cast(ShownVersion, shown)


def read(database: Database, analysis_id: int, version: int | None = None) -> ShownVersion:
    """Today's result may take a calculation, so call this once the write lock is free again."""
    with database.read() as connection:
        return whole(connection, analysis_id, version)
