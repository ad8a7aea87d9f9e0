"""What calculations read, which must be the newest sealed revisions, and the names that lead to them."""

from collections.abc import Iterator
from functools import partial

import sqlalchemy as sa

from service.audit.links import NO_ENTRY, Fault
from service.materials import lookup, records
from service.materials.factor_tables import TABLES
from service.materials.revisions import IS_NEWEST, newest_under, values_of
from service.storage.database import Database, Row, first_row, in_order
from service.storage.models import Material, MaterialName, Revision
from service.upkeep.verification import indexes
from service.values.documents import Document

_NEWEST = sa.select(Revision).where(IS_NEWEST)


def faults(database: Database) -> Iterator[Fault]:
    yield from _current_materials(database)
    yield from _factor_tables(database)
    yield from _indexes(database)


def _current_materials(database: Database) -> Iterator[Fault]:
    is_current = sa.exists().where(
        Material.id == sa.func.substr(Revision.subject, len(records.SUBJECT) + 1),
        Material.revision == Revision.revision,
    )
    for row in first_row(database, _NEWEST.where(Revision.subject.startswith(records.SUBJECT), ~is_current)):
        message = f"The catalog does not hold the newest revision of {row.subject}."
        yield Fault(row.audit_sequence, "record_altered", message)
    is_sealed = sa.exists().where(Revision.subject == records.SUBJECT + Material.id)
    for row in first_row(database, sa.select(Material.id).where(~is_sealed)):
        yield Fault(NO_ENTRY, "forged", f"The catalog's entry for {row.id} has no revision.")


def _factor_tables(database: Database) -> Iterator[Fault]:
    for table in TABLES.values():
        with database.write() as connection:  # two statements that must see one state
            rows = [row._asdict() for row in connection.execute(sa.select(table.model.__table__))]
            sealed = newest_under(connection, table.noun)
        for row in sealed:
            if values_of(row) not in rows or len(rows) != len(sealed):
                message = f"The factor table differs from the revisions of {row.subject}."
                yield Fault(row.audit_sequence, "record_altered", message)


def _is_indexed(row: Row, content: Document) -> bool:
    record = records.completed(content["values"] | {"id": row.id})
    has_its_columns = all(getattr(row, name) == value for name, value in records.index_row(record).items())
    return has_its_columns and indexes.is_list_of(row.name_keys, records.lookup_keys(record))


def _indexes(database: Database) -> Iterator[Fault]:
    keys = indexes.listed(MaterialName.key).where(MaterialName.material_id == Material.id)
    select = lookup.CURRENT.add_columns(Material, Revision.audit_sequence, keys.scalar_subquery().label("name_keys"))
    for row in in_order(database, select, Material.id):
        if not indexes.holds_for(row.content, partial(_is_indexed, row)):
            message = f"The catalog's entry for {row.id} differs from its revision."
            yield Fault(row.audit_sequence, "record_altered", message)
