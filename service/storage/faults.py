"""What went wrong with the database, in words that give nothing away."""

from sqlalchemy.exc import DBAPIError, InterfaceError, OperationalError

LOCKED = "The database is locked by another writer. Nothing was saved; try again."
READ_ONLY = (
    "The database is read-only, as a standby is. Every calculation and change is recorded, so none can be made, and "
    "nothing was saved. FATIGUE_DATABASE_URL must name a database that can be written."
)
CANNOT_WRITE = "The database cannot be written: its disk is full or failing. Nothing was saved."
NO_RIGHT = (
    "The service's database role lacks a right. Nothing was saved. It should own the service's tables, and have "
    "what this gives it: GRANT USAGE, CREATE ON SCHEMA public TO the_role."
)
_UNREACHED = "The database cannot be reached. Try again shortly."

_BY_CODE = {
    ("SQLITE_BUSY", "SQLITE_LOCKED", "55P03"): LOCKED,
    ("SQLITE_READONLY", "25006"): READ_ONLY,
    ("SQLITE_FULL", "SQLITE_IOERR", "53100"): CANNOT_WRITE,
    ("42501", "3F000"): NO_RIGHT,
}


def advice(error: DBAPIError) -> str | None:
    """For a fault of a known kind."""
    code = getattr(error.orig, "sqlite_errorname", None) or getattr(error.orig, "sqlstate", None) or ""
    return next((words for codes, words in _BY_CODE.items() if code.startswith(codes)), None)


def explain(error: DBAPIError) -> str | None:
    """None if the fault is the service's own, and not the database's."""
    is_unreached = isinstance(error, OperationalError | InterfaceError) or error.connection_invalidated
    return advice(error) or (_UNREACHED if is_unreached else None)
