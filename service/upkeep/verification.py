"""Verifying the whole record: the audit chain, the rows that it seals, and the columns that repeat them."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import sqlalchemy as sa

from service.analyses import review, search, stored
from service.audit import chain, links, trail
from service.audit.guard import use_case
from service.audit.links import Fault
from service.context import Context, Permission
from service.materials import lookup, records, snapshots
from service.materials.factor_tables import TABLES
from service.materials.revisions import values_of
from service.storage.database import Database, Row, Select, in_order
from service.storage.models import (
    Analysis,
    AuditEntry,
    DataUse,
    Material,
    MaterialName,
    Review,
    Revision,
    SearchWord,
    Version,
)
from service.values.documents import Document, digest, from_text
from service.values.fields import load


class _Sealed(NamedTuple):
    model: type[Revision | Version | Review]
    actions: list[str]
    repeated: tuple[str, ...]
    """The columns that repeat the content."""
    name: Callable[[Any], str]


_SEALED = (
    _Sealed(
        Revision,
        [f"{noun}.{verb}" for noun in ("material", *map(str, TABLES.values())) for verb in ("create", "revise")],
        ("subject", "revision"),
        lambda row: f"Revision {row.revision} of {row.subject}",
    ),
    _Sealed(
        Version,
        ["analysis.create", "analysis.revise"],
        ("analysis_id", "version", *stored.SUMMARY_FIELDS),
        lambda row: f"Version {row.version} of analysis {row.analysis_id}",
    ),
    _Sealed(
        Review,
        list(review.ACTIONS.values()),
        ("analysis_id", "version", "status"),
        lambda row: f"The review that marks version {row.version} of analysis {row.analysis_id} as {row.status}",
    ),
)


@use_case(Permission.AUDIT, "audit.verify", "audit")
def verify(context: Context, request: Any) -> Document:
    report = check(context.database, load(links.VerifySchema(), request).get("checkpoint"))
    chain.record(
        context,
        "audit.verify",
        "audit",
        {key: report[key] for key in ("intact", "entries", "fault", "checkpoint_checked")},
    )
    return report


def check(database: Database, checkpoint: Document | None = None) -> Document:
    """Runs beside writers: a row and its entry commit together, and each comparison is one statement."""
    walk = links.walk(in_order(database, trail.ENTRIES, AuditEntry.sequence), checkpoint)
    faults, count = [walk.fault] if walk.fault else [], 0
    for sealed in _SEALED:
        checked, fault = _check_rows(database, sealed)
        count += checked
        faults += [fault] if fault else []
    with database.read() as connection:
        faults += [fault for sealed in _SEALED for fault in _missing_rows(connection, sealed)]
    # Repeated columns are compared only with content that is known to be sound.
    walk.fault = min(faults, key=lambda fault: fault.sequence) if faults else next(_stray_columns(database), None)
    return walk.report(checkpoint, count)


def _check_rows(database: Database, sealed: _Sealed) -> tuple[int, Fault | None]:
    model, count = sealed.model, 0
    select = sa.select(model, AuditEntry.action, AuditEntry.details).outerjoin(
        AuditEntry, AuditEntry.sequence == model.audit_sequence
    )
    for count, row in enumerate(in_order(database, select, model.audit_sequence, 100), 1):
        if row.action not in sealed.actions:
            return count, Fault(row.audit_sequence, "forged", f"{sealed.name(row)} has no audit entry.")
        if not _is_sound(row, sealed):
            return count, Fault(
                row.audit_sequence, "record_altered", f"{sealed.name(row)} is not as its audit entry has it."
            )
    return count, None


def _is_sound(row: Row, sealed: _Sealed) -> bool:
    try:
        if from_text(row.details)["digest"] != digest(row.content):
            return False
        content = from_text(row.content)
        return all(getattr(row, name) == content.get(name) for name in sealed.repeated)
    except (ValueError, KeyError, TypeError, AttributeError):
        return False


def _missing_rows(connection: sa.Connection, sealed: _Sealed) -> Iterator[Fault]:
    has_row = sa.exists().where(sealed.model.audit_sequence == AuditEntry.sequence)
    select = sa.select(AuditEntry.sequence, AuditEntry.subject).where(AuditEntry.action.in_(sealed.actions), ~has_row)
    for row in connection.execute(select.order_by(AuditEntry.sequence).limit(1)):
        yield Fault(row.sequence, "record_missing", f"What entry {row.sequence} stored for {row.subject} is gone.")


def _stray_columns(database: Database) -> Iterator[Fault]:
    for check_one in (_statuses, _analyses, _indexes, _current_revisions, _materials):
        yield from check_one(database)


def _first(database: Database, select: Select) -> list[Row]:
    with database.read() as connection:
        return list(connection.execute(select.limit(1)))


def _statuses(database: Database) -> Iterator[Fault]:
    reviews = sa.select(Review.status).where(
        Review.analysis_id == Version.analysis_id, Review.version == Version.version
    )
    last = sa.func.coalesce(reviews.order_by(Review.audit_sequence.desc()).limit(1).scalar_subquery(), "draft")
    for row in _first(database, sa.select(Version).where(Version.status != last).order_by(Version.audit_sequence)):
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
    for row in _first(database, sa.select(Version).outerjoin(Analysis).where(Version.version == 1, wrong)):
        message = f"Analysis {row.analysis_id} was hidden, or does not point at its newest version."
        yield Fault(row.audit_sequence, "record_altered", message)


def _indexes(database: Database) -> Iterator[Fault]:
    """What a version is found by: the data that it used, and the newest one's words."""
    pairs = sa.select(sa.func.aggregate_strings(DataUse.subject + "@" + sa.cast(DataUse.revision, sa.Text), " "))
    pairs = pairs.where(DataUse.analysis_id == Version.analysis_id, DataUse.version == Version.version)
    words = sa.select(sa.func.aggregate_strings(SearchWord.word, " ")).where(
        SearchWord.analysis_id == Version.analysis_id
    )
    columns = (
        pairs.scalar_subquery().label("uses"),
        words.scalar_subquery().label("words"),
        stored.IS_NEWEST.label("newest"),
    )
    for row in in_order(
        database, sa.select(Version, *columns).join_from(Version, Analysis), Version.audit_sequence, 100
    ):
        content = from_text(row.content)
        used = {f"{subject}@{revision}" for subject, revision in snapshots.revisions_in(content["data"]).items()}
        if set((row.uses or "").split()) != used or (
            row.newest and set((row.words or "").split()) != search.index_words(content)
        ):
            message = f"What version {row.version} of analysis {row.analysis_id} is found by was altered."
            yield Fault(row.audit_sequence, "record_altered", message)


def _current_revisions(database: Database) -> Iterator[Fault]:
    """What calculations read must be the newest sealed revision."""
    later = sa.orm.aliased(Revision)
    is_last = ~sa.exists().where(later.subject == Revision.subject, later.revision > Revision.revision)
    last = sa.select(Revision).where(is_last)
    current = sa.exists().where(
        Material.id == sa.func.substr(Revision.subject, len(records.SUBJECT) + 1),
        Material.revision == Revision.revision,
    )
    for row in _first(database, last.where(Revision.subject.startswith(records.SUBJECT), ~current)):
        yield Fault(
            row.audit_sequence, "record_altered", f"The catalog does not hold the newest revision of {row.subject}."
        )
    for table in TABLES.values():
        with database.write() as connection:  # two statements that must see one state
            rows, sealed = (
                table.rows(connection),
                connection.execute(last.where(Revision.subject.startswith(f"{table}/"))).all(),
            )
        for row in sealed:
            if values_of(row) not in rows or len(rows) != len(sealed):
                yield Fault(
                    row.audit_sequence,
                    "record_altered",
                    f"The table in use differs from the revisions of {row.subject}.",
                )


def _materials(database: Database) -> Iterator[Fault]:
    keys = sa.select(sa.func.aggregate_strings(MaterialName.key, " ")).where(MaterialName.material_id == Material.id)
    select = lookup.CURRENT.add_columns(Material, Revision.audit_sequence, keys.scalar_subquery().label("name_keys"))
    for row in in_order(database, select, Material.id):
        record = records.of_row(row)
        same_columns = all(getattr(row, name) == value for name, value in records.index_row(record).items())
        if not same_columns or set((row.name_keys or "").split()) != records.lookup_keys(record):
            yield Fault(
                row.audit_sequence, "record_altered", f"The catalog's entry for {row.id} differs from its revision."
            )
