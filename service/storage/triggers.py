"""The triggers that keep sealed rows as they are: what the migrations made, and whether it is still there."""

from collections.abc import Iterator
from typing import NamedTuple

import sqlalchemy as sa

from service.storage.models import Base

_UNIQUE_KEYS: dict[str, list[tuple[str, ...]]] = {
    "audit_entries": [("sequence",)],
    "revisions": [("subject", "revision"), ("audit_sequence",)],
    "analysis_versions": [("analysis_id", "version"), ("audit_sequence",)],
    "reviews": [("audit_sequence",)],
    "data_uses": [("analysis_id", "version", "subject")],
}
_VERSIONS = "analysis_versions"
_LATER_COLUMNS = {"verdict": f"{_VERSIONS}_verdict_sealed", "software_version": f"{_VERSIONS}_software_sealed"}
"""Of a version, each with its own trigger."""

_REFUSAL = " BEGIN RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END "
_ON_SQLITE = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
_ON_POSTGRESQL = """
    SELECT tgname AS name, replace(pg_get_triggerdef(t.oid, true), '"', '') AS sql
    FROM pg_trigger t JOIN pg_proc p ON p.oid = tgfoid
    WHERE tgenabled IN ('O', 'A') AND prosrc = :refusal AND pg_table_is_visible(tgrelid)
"""
_ALL_ON_SQLITE = "SELECT name, tbl_name FROM sqlite_master WHERE type = 'trigger'"
_ALL_ON_POSTGRESQL = """
    SELECT tgname, tgrelid::regclass::text FROM pg_trigger WHERE NOT tgisinternal
    UNION ALL SELECT rulename, ev_class::regclass::text FROM pg_rewrite
"""


class Trigger(NamedTuple):
    name: str
    table: str
    event: str
    condition: str = ""

    def statement(self, dialect: str) -> str:
        start = f"CREATE TRIGGER {self.name} BEFORE {self.event} ON {self.table}{self.condition}"
        if dialect == "postgresql":
            return f"{start} FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        return f"{start} BEGIN SELECT RAISE(ABORT, '{self.table} is append-only'); END"


def _first_columns(table: str) -> str:
    apart = ("status", *_LATER_COLUMNS) if table == _VERSIONS else ()
    return ", ".join(column.name for column in Base.metadata.tables[table].columns if column.name not in apart)


def _is_taken(table: str, key: tuple[str, ...]) -> str:
    same = " AND ".join(f"{name} = NEW.{name}" for name in key)
    return f"EXISTS (SELECT 1 FROM {table} WHERE {same})"


def _expected(dialect: str) -> Iterator[Trigger]:
    for table, keys in _UNIQUE_KEYS.items():
        update = f"UPDATE OF {_first_columns(table)}"
        if dialect == "postgresql":
            yield Trigger(f"{table}_sealed", table, f"DELETE OR {update} OR TRUNCATE")
        else:
            taken = " OR ".join(_is_taken(table, key) for key in keys)
            yield Trigger(f"{table}_no_update", table, update)
            yield Trigger(f"{table}_no_delete", table, "DELETE")
            yield Trigger(f"{table}_no_replace", table, "INSERT", f" WHEN {taken}")
    for column, name in _LATER_COLUMNS.items():
        yield Trigger(name, _VERSIONS, f"UPDATE OF {column}")


def missing(connection: sa.Connection) -> list[Trigger]:
    """Those that are dropped, disabled or rewritten."""
    dialect = connection.dialect.name
    query = sa.text(_ON_POSTGRESQL if dialect == "postgresql" else _ON_SQLITE)
    working = {row.name: row.sql for row in connection.execute(query, {"refusal": _REFUSAL})}
    return [one for one in _expected(dialect) if working.get(one.name) != one.statement(dialect)]


def foreign(connection: sa.Connection) -> list[str]:
    """Triggers and rules on the service's tables that no migration made. One can swallow an entry or a revocation."""
    dialect = connection.dialect.name
    ours = {trigger.name for trigger in _expected(dialect)}
    rows = connection.execute(sa.text(_ALL_ON_POSTGRESQL if dialect == "postgresql" else _ALL_ON_SQLITE))
    tables = {*Base.metadata.tables, "alembic_version"}
    return [name for name, table in rows if table.lower() in tables and name not in ours]


def put_back(connection: sa.Connection) -> list[str]:
    """Make the missing ones again, within ``Database.write``, and return their names."""
    dialect, lost = connection.dialect.name, missing(connection)
    if lost and dialect == "postgresql":
        function = f"FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $${_REFUSAL}$$"
        connection.exec_driver_sql(f"CREATE OR REPLACE {function}")
    for trigger in lost:
        place = f" ON {trigger.table}" if dialect == "postgresql" else ""
        connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {trigger.name}{place}")
        connection.exec_driver_sql(trigger.statement(dialect))
    return [trigger.name for trigger in lost]
