"""Reading stored versions."""

from typing import cast

import sqlalchemy as sa

from service.errors import Conflict, NotFound
from service.storage.database import Row
from service.storage.models import Analysis, AuditEntry, DataUse, Review, Revision, Version
from service.values.documents import Document, from_text, without
from service.values.shapes import SealedVersion, ShownVersion

SUMMARY_FIELDS = (
    "kind",
    "title",
    "project",
    "part_number",
    "author",
    "created_at",
    "material_id",
    "headline",
    "passes",
    "verdict",
    "note",
)
"""What both a version's sealed content and its columns hold. A key that older content lacks is null."""

REVISED_SINCE = (Revision.subject == DataUse.subject) & (Revision.revision == DataUse.revision + 1)
# Not EXISTS, which PostgreSQL would answer for one page by first working it out for every version.
OUTDATED = (
    sa.select(DataUse.revision)
    .where(
        DataUse.analysis_id == Version.analysis_id, DataUse.version == Version.version, sa.exists().where(REVISED_SINCE)
    )
    .limit(1)
    .scalar_subquery()
    .is_not(None)
)
SUMMARIES = sa.select(
    Version.analysis_id,
    Version.version,
    Version.status,
    *(getattr(Version, name) for name in SUMMARY_FIELDS),
    OUTDATED.label("outdated"),
    Analysis.archived,
    Analysis.version.label("latest_version"),
).join_from(Version, Analysis)
IS_NEWEST = Version.version == Analysis.version


def subject(analysis_id: int) -> str:
    return f"analysis/{analysis_id}"


def summary(row: Row) -> Document:
    return {"id": row.analysis_id, **without(row._asdict(), "analysis_id", "content", "audit_sequence")}


def find(connection: sa.Connection, analysis_id: int, version: int | None = None) -> Row:
    """A version with its content; the newest unless one is named."""
    select = SUMMARIES.add_columns(Version.content, Version.audit_sequence).where(Analysis.id == analysis_id)
    if row := connection.execute(select.where(IS_NEWEST if version is None else Version.version == version)).first():
        return row
    raise NotFound(f"There is no {'' if version is None else f'version {version} of '}analysis {analysis_id}.")


def content_of(row: Row) -> SealedVersion:
    content: SealedVersion = from_text(row.content)
    return content


def require_open(row: Row) -> None:
    if row.archived:
        raise Conflict(f"Analysis {row.analysis_id} is archived. Unarchive it first.")


def whole(connection: sa.Connection, analysis_id: int, version: int | None = None) -> ShownVersion:
    """All that is known of a version."""
    row = find(connection, analysis_id, version)
    key = {"analysis_id": analysis_id, "version": row.version}
    reviews = connection.execute(sa.select(Review).filter_by(**key).order_by(Review.audit_sequence))
    revised = sa.select(DataUse.subject).filter_by(**key).join(Revision, REVISED_SINCE).order_by(DataUse.subject)
    sealed_by = connection.scalar(sa.select(AuditEntry.hash).where(AuditEntry.sequence == row.audit_sequence))
    shown = {
        **summary(row),
        **without(content_of(row), "analysis_id"),
        "outdated_data": list(connection.scalars(revised)) if row.outdated else [],
        "reviews": [
            without(from_text(review.content), *key) | {"audit_sequence": review.audit_sequence} for review in reviews
        ],
        "audit": {"sequence": row.audit_sequence, "hash": sealed_by},
    }
    return cast(ShownVersion, shown)
