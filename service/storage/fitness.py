"""Whether a database can do the service's work, and what its operator must put right if not."""

import os

import sqlalchemy as sa

from service.errors import SetupError
from service.storage import faults
from service.storage.database import Database

_IS_READ_ONLY = sa.text("SELECT current_setting('transaction_read_only') = 'on'")
_MAY_RECORD = sa.text("SELECT has_table_privilege('audit_entries', 'INSERT')")
_SET_UP = sa.text("""
    SELECT current_setting('server_encoding') AS encoding, quote_ident(current_user) AS role,
        quote_ident(coalesce(current_schema(), 'public')) AS schema,
        coalesce(has_schema_privilege(current_schema(), 'CREATE'), false) AS may_create
""")


def is_read_only(database: Database) -> bool:
    if database.is_sqlite:
        return database.path.exists() and not os.access(database.path, os.W_OK)
    with database.read() as connection:
        if found := bool(connection.scalar(_IS_READ_ONLY)):
            connection.invalidate()  # after a failover, a new connection may find the primary
        return found


def why_not_recording(database: Database) -> str | None:
    """For a database whose schema is current."""
    if is_read_only(database):
        return faults.READ_ONLY
    if database.is_sqlite:
        return None
    with database.read() as connection:
        return None if connection.scalar(_MAY_RECORD) else faults.NO_RIGHT


def require_fit_for_tables(connection: sa.Connection, is_empty: bool) -> None:
    """Before migrating. The encoding of a database that is in use is past choosing."""
    if connection.dialect.name != "postgresql":
        return
    found = connection.execute(_SET_UP).one()
    if is_empty and found.encoding != "UTF8":
        raise SetupError(
            f"The database's encoding is {found.encoding}, and names in many languages need UTF-8. Make one with: "
            f"CREATE DATABASE fatigue OWNER {found.role} ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0;"
        )
    if not found.may_create:
        raise SetupError(
            f"The role {found.role} may not create tables in the schema {found.schema}. As the database's owner, run: "
            f"GRANT USAGE, CREATE ON SCHEMA {found.schema} TO {found.role};"
        )
