"""Whether one version, with its reviews and status, is still as it was sealed."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from service.analyses import stored
from service.audit.seals import Sealed, broken_link
from service.errors import Conflict, Problem
from service.materials import snapshots
from service.storage.database import Database, Row
from service.storage.models import AuditEntry, DataUse, Review, Version

REVIEW_ACTIONS = {
    "submitted": "analysis.submit",
    "approved": "analysis.approve",
    "rejected": "analysis.reject",
    "superseded": "analysis.supersede",
    "withdrawn": "analysis.withdraw",
}
VERSIONS = Sealed(
    Version,
    ["analysis.create", "analysis.revise"],
    ("analysis_id", "version", *stored.SUMMARY_FIELDS),
    lambda row: f"Version {row.version} of analysis {row.analysis_id}",
)
REVIEWS = Sealed(
    Review,
    list(REVIEW_ACTIONS.values()),
    ("analysis_id", "version", "status"),
    lambda row: f"The review that marks version {row.version} of analysis {row.analysis_id} as {row.status}",
)


def _rows(connection: sa.Connection, sealed: Sealed, analysis_id: int, version: int) -> list[Row]:
    model = sealed.model
    select = sealed.with_entries.where(
        model.__table__.c.analysis_id == analysis_id, model.__table__.c.version == version
    )
    return list(connection.execute(select.order_by(model.audit_sequence)))


def _has_lost_a_review(connection: sa.Connection, analysis_id: int) -> bool:
    select = sa.select(AuditEntry.sequence).where(
        AuditEntry.subject == stored.subject(analysis_id),
        (AuditEntry.action + "").in_(REVIEWS.actions),  # so that the subject's index is used
        ~sa.exists().where(Review.audit_sequence == AuditEntry.sequence, Review.analysis_id == analysis_id),
    )
    return connection.scalar(select.limit(1)) is not None


def _faults(connection: sa.Connection, analysis_id: int, version: int) -> Iterator[str]:
    """Each check may rely on those before it, so take only the first."""
    stored.make_room_for(connection, analysis_id, version)
    [row] = _rows(connection, VERSIONS, analysis_id, version)
    reviews = _rows(connection, REVIEWS, analysis_id, version)
    every_review = connection.execute(REVIEWS.with_entries.where(Review.analysis_id == analysis_id))
    found = [VERSIONS.fault_in(row), *map(REVIEWS.fault_in, every_review)]
    found += [broken_link(connection, one.audit_sequence) for one in (row, *reviews)]
    yield from (fault.message for fault in found if fault)
    if _has_lost_a_review(connection, analysis_id):
        yield f"A review of analysis {analysis_id} is gone."
    marked = sa.select(Version.status).filter_by(analysis_id=analysis_id, version=version)
    if status := connection.scalar(marked.where(Version.status != stored.REVIEWED_STATUS)):
        yield f"{VERSIONS.name(row)} is marked {status}, but not by any review."
    uses = sa.select(DataUse.subject, DataUse.revision).filter_by(analysis_id=analysis_id, version=version)
    used = {use.subject: use.revision for use in connection.execute(uses)}
    if used != snapshots.revisions_in(stored.content_of(row)["data"]):
        yield f"The list of the data that version {version} of analysis {analysis_id} used was altered."


def fault_of(connection: sa.Connection, analysis_id: int, version: int) -> str | None:
    return next(_faults(connection, analysis_id, version), None)


def refuse_if(fault: str | None) -> None:
    if fault:
        raise Conflict(f"The record was altered. {fault} Nothing is done with it until a backup has put it right.")


def find(connection: sa.Connection, analysis_id: int, version: int | None = None) -> Row:
    """As ``stored.find``, for a version that is to be acted on."""
    row = stored.find(connection, analysis_id, version)
    refuse_if(fault_of(connection, analysis_id, row.version))
    return row


@contextmanager
def suspected(database: Database, analysis_id: int, version: int) -> Iterator[None]:
    """Around work that is done on a version even if it is altered. If the work breaks, that is the reason to give."""
    try:
        yield
    except Problem:
        raise
    except Exception:
        with database.read() as connection:
            refuse_if(fault_of(connection, analysis_id, version))
        raise
