"""Reading stored versions."""

import sqlalchemy as sa
from sqlalchemy.orm import aliased

from service import gate
from service.errors import Conflict, NotFound
from service.storage.database import Row
from service.storage.models import Analysis, AuditEntry, DataUse, Review, Revision, Version
from service.values.documents import Document, from_text, without
from service.values.shapes import SealedVersion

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
    "software_version",
)
"""What both a version's sealed content and its columns hold. A key that older content lacks is null."""
_ENTERED = ("kind", "title", "headline", "passes", "verdict")
"""What its audit entry repeats."""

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
REVIEWED_STATUS = sa.func.coalesce(
    sa.select(Review.status)
    .where(Review.analysis_id == Version.analysis_id, Review.version == Version.version)
    .order_by(Review.audit_sequence.desc())
    .limit(1)
    .scalar_subquery(),
    "draft",
)
"""What a version's status must be."""
_SIBLING = aliased(Version)
_IN_FORCE = sa.select(sa.func.max(_SIBLING.version)).where(
    _SIBLING.analysis_id == Version.analysis_id, _SIBLING.status == "approved"
)
_ENTRY = sa.select(AuditEntry.details).where(AuditEntry.sequence == Version.audit_sequence)
SUMMARIES = sa.select(
    Version.analysis_id,
    Version.version,
    Version.status,
    *(getattr(Version, name) for name in SUMMARY_FIELDS),
    OUTDATED.label("outdated"),
    Analysis.archived,
    Analysis.version.label("latest_version"),
    _IN_FORCE.scalar_subquery().label("version_in_force"),
    REVIEWED_STATUS.label("reviewed_status"),
    _ENTRY.scalar_subquery().label("entry"),
).join_from(Version, Analysis)
_LENGTH = sa.select(sa.func.length(Version.content)).join_from(Version, Analysis)
IS_NEWEST = Version.version == Analysis.version
IS_CURRENT = IS_NEWEST | Version.status.in_(["approved", "submitted"])


def subject(analysis_id: int) -> str:
    return f"analysis/{analysis_id}"


def _is_as_entered(row: Row) -> bool:
    """What a list can check without reading the content. ``soundness`` checks all."""
    try:
        entry = from_text(row.entry)
        has_its_figures = all(getattr(row, name) == entry.get(name) for name in _ENTERED)
    except (ValueError, TypeError, AttributeError):
        return False
    return has_its_figures and row.status == row.reviewed_status


def summary(row: Row) -> Document:
    """A withdrawn approval is told as a rejection, so that a program that knows five statuses is right about it."""
    is_withdrawn = row.status == "withdrawn"
    columns = without(row._asdict(), "analysis_id", "content", "audit_sequence", "reviewed_status", "entry")
    columns["fault"] = None
    if not _is_as_entered(row):
        fault = f"Version {row.version} of analysis {row.analysis_id} is not as its audit entries have it."
        columns |= {"fault": fault, "headline": None, "passes": None, "verdict": None}
    return {
        "id": row.analysis_id,
        **columns,
        "status": "rejected" if is_withdrawn else row.status,
        "withdrawn": is_withdrawn,
    }


def make_room_for(connection: sa.Connection, analysis_id: int, version: int | None) -> None:
    """Before a version's content is read. One with a long history, or a large catalog, waits for the gate."""
    if gate.is_inside():
        return
    length = _LENGTH.where(Analysis.id == analysis_id, _is_version(version))
    if (connection.scalar(length) or 0) > gate.HEAVY_STORED_BYTES:
        gate.enter()


def _is_version(version: int | None) -> sa.ColumnElement[bool]:
    return IS_NEWEST if version is None else Version.version == version


def find(connection: sa.Connection, analysis_id: int, version: int | None = None) -> Row:
    """A version with its content; the newest unless one is named."""
    make_room_for(connection, analysis_id, version)
    select = SUMMARIES.add_columns(Version.content, Version.audit_sequence).where(Analysis.id == analysis_id)
    if row := connection.execute(select.where(_is_version(version))).first():
        return row
    raise NotFound(f"There is no {'' if version is None else f'version {version} of '}analysis {analysis_id}.")


def content_of(row: Row) -> SealedVersion:
    content: SealedVersion = from_text(row.content)
    return content


def require_open(row: Row) -> None:
    if row.archived:
        raise Conflict(f"Analysis {row.analysis_id} is archived. Unarchive it first.")
