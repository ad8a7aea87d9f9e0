"""The database itself: the types of its cells, rows that belong to nothing, and its schema and triggers."""

from collections.abc import Iterator

import sqlalchemy as sa

from service.audit.links import NO_ENTRY, Fault
from service.errors import SetupError
from service.storage import migrate, triggers
from service.storage.database import Database, first_row
from service.storage.models import Base

_STORED_AS = {str: "text", int: "integer", bool: "integer", float: "real", bytes: "blob"}


def _is_mistyped(column: sa.Column[object]) -> sa.ColumnElement[bool]:
    kind = column.type.python_type
    is_other = sa.func.typeof(column).not_in([_STORED_AS[kind], "null"])
    if kind is bool:
        return is_other | sa.type_coerce(column, sa.Integer).not_in([0, 1])
    return is_other


def mistyped_cells(database: Database) -> Iterator[Fault]:
    """SQLite lets any cell hold anything. The same letters as bytes read alike, and no query finds them."""
    for table in Base.metadata.sorted_tables if database.is_sqlite else ():
        which = sa.case(*((_is_mistyped(column), column.name) for column in table.columns))
        for (name,) in first_row(database, sa.select(which).where(which.is_not(None))):
            yield Fault(NO_ENTRY, "record_altered", f"A cell of {table.name}.{name} holds a value of another type.")


def stray_rows(database: Database) -> Iterator[Fault]:
    """Whoever can write to the database can also switch its foreign keys off."""
    for table in Base.metadata.sorted_tables:
        for key in table.foreign_key_constraints:
            has_owner = sa.exists().where(*(part.parent == part.column for part in key.elements))
            for row in first_row(database, sa.select(*key.columns).where(~has_owner)):
                owner = f"{', '.join(map(repr, row))}, which is not in {key.referred_table.name}"
                yield Fault(NO_ENTRY, "forged", f"A row of {table.name} belongs to {owner}.")


def schema_faults(database: Database) -> Iterator[Fault]:
    try:
        migrate.require_current(database)
    except SetupError as error:
        yield Fault(NO_ENTRY, "record_altered", str(error))
    with database.read() as connection:
        lost, foreign = triggers.missing(connection), triggers.foreign(connection)
    if foreign:
        yield Fault(NO_ENTRY, "forged", f"The service did not make these triggers on its tables: {', '.join(foreign)}.")
    if lost:
        message = (
            f"Triggers that protect sealed rows are gone or changed: {', '.join(trigger.name for trigger in lost)}. "
            "Nothing else was found. Once you know why, run `fatigue-service protect`."
        )
        yield Fault(NO_ENTRY, "unprotected", message)
