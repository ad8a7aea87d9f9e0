"""The audit entries about a part, a project or a material, as conditions on an entry's subject."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from service.analyses import stored
from service.materials import records
from service.oversight import labels
from service.storage.models import ABOUT_RECORDS, AuditEntry, Version
from service.values.documents import Document

_FEW = 300
_ANALYSIS = "analysis/"
_ANALYSIS_ID = sa.case(
    (
        AuditEntry.subject.startswith(_ANALYSIS),
        sa.cast(sa.func.substr(AuditEntry.subject, len(_ANALYSIS) + 1), sa.Integer),
    )
)


def of_part(part_number: str) -> str:
    return f"part/{part_number}"


def _about(connection: sa.Connection, versions: sa.ColumnElement[bool], own: list[str]) -> sa.ColumnElement[bool]:
    """Entries about the analyses that have such a version, and about the subjects ``own``.

    Few analyses are named outright. Where there are many, a walk through the entries about records soon fills a page.
    """
    few = connection.scalars(sa.select(Version.analysis_id).where(versions).limit(_FEW)).all()
    if len(few) < _FEW:
        return AuditEntry.subject.in_([*own, *map(stored.subject, set(few))])
    has_one = sa.select(Version.version).where(Version.analysis_id == _ANALYSIS_ID, versions).limit(1).scalar_subquery()
    return AuditEntry.subject.in_(own) | has_one.is_not(None)


def _walks_records(filters: Document) -> bool:
    """Whether the index of entries about records is the shortest way. A part has other entries too, and few."""
    has_better_index = "part_number" in filters or filters.get("action", "").startswith(("analysis.", "material."))
    return not has_better_index and ("project" in filters or "material" in filters)


def conditions(connection: sa.Connection, filters: Document) -> Iterator[Any]:
    if _walks_records(filters):
        yield ABOUT_RECORDS
    if "part_number" in filters:
        numbers = labels.meant(connection, "part_number", filters["part_number"])
        yield _about(connection, Version.part_number.in_(numbers), list(map(of_part, numbers)))
    if "project" in filters:
        yield _about(connection, Version.project.in_(labels.meant(connection, "project", filters["project"])), [])
    if "material" in filters:
        ids = labels.material_ids(connection, filters["material"])
        yield _about(connection, Version.material_id.in_(ids), [records.SUBJECT + id_ for id_ in ids])
