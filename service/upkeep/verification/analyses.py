"""What follows from versions and reviews: statuses, the newest version, the archive, and what they are found by."""

from collections.abc import Iterator
from functools import partial

import sqlalchemy as sa

from service.analyses import search, stored
from service.audit.links import NO_ENTRY, Fault
from service.materials import snapshots
from service.storage.database import Database, Row, first_row, in_order_by_bulk
from service.storage.models import Analysis, AuditEntry, DataUse, SearchWord, Version
from service.upkeep.verification import indexes
from service.values.shapes import SealedVersion


def faults(database: Database) -> Iterator[Fault]:
    yield from _statuses(database)
    yield from _analyses(database)
    yield from _indexes(database)


def _statuses(database: Database) -> Iterator[Fault]:
    select = sa.select(Version).where(Version.status != stored.REVIEWED_STATUS).order_by(Version.audit_sequence)
    for row in first_row(database, select):
        message = f"Version {row.version} of analysis {row.analysis_id} is marked {row.status}, but not by any review."
        yield Fault(row.audit_sequence, "forged", message)


def _analyses(database: Database) -> Iterator[Fault]:
    other = sa.orm.aliased(Version)
    newest = sa.select(sa.func.max(other.version)).where(other.analysis_id == Version.analysis_id).scalar_subquery()
    archiving = sa.select(AuditEntry.action).where(
        AuditEntry.subject == "analysis/" + sa.cast(Version.analysis_id, sa.Text),
        (AuditEntry.action + "").in_(["analysis.archive", "analysis.unarchive"]),  # so that the subject's index is used
    )
    last = sa.func.coalesce(archiving.order_by(AuditEntry.sequence.desc()).limit(1).scalar_subquery(), "")
    wrong = Analysis.id.is_(None) | (Analysis.version != newest) | (Analysis.archived != (last == "analysis.archive"))
    for row in first_row(database, sa.select(Version).outerjoin(Analysis).where(Version.version == 1, wrong)):
        message = f"Analysis {row.analysis_id} was hidden, or does not point at its newest version."
        yield Fault(row.audit_sequence, "record_altered", message)
    for row in first_row(
        database, sa.select(Analysis.id).where(~sa.exists().where(Version.analysis_id == Analysis.id))
    ):
        yield Fault(NO_ENTRY, "forged", f"Analysis {row.id} was never saved.")


def _has_its_words(row: Row, content: SealedVersion) -> bool:
    return indexes.is_list_of(row.words, search.index_words(content))


def _is_indexed(row: Row) -> bool:
    used = snapshots.revisions_in(stored.content_of(row)["data"])
    if not indexes.is_list_of(row.uses, (f"{subject}@{revision}" for subject, revision in used.items())):
        return False
    return not row.newest or indexes.holds_for(row.content, partial(_has_its_words, row))


def _indexes(database: Database) -> Iterator[Fault]:
    """The data that each version used, and the newest one's words."""
    uses = indexes.listed(DataUse.subject + "@" + sa.cast(DataUse.revision, sa.Text))
    uses = uses.where(DataUse.analysis_id == Version.analysis_id, DataUse.version == Version.version)
    words = indexes.listed(SearchWord.word).where(SearchWord.analysis_id == Version.analysis_id)
    select = sa.select(
        Version,
        uses.scalar_subquery().label("uses"),
        words.scalar_subquery().label("words"),
        stored.IS_NEWEST.label("newest"),
    )
    for row in in_order_by_bulk(database, select.join_from(Version, Analysis), Version.audit_sequence, Version.content):
        if not _is_indexed(row):
            message = f"What version {row.version} of analysis {row.analysis_id} is found by was altered."
            yield Fault(row.audit_sequence, "record_altered", message)
