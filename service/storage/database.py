"""Connections and transactions, alike on SQLite and PostgreSQL."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError

from service.errors import SetupError, Unavailable

THREADS = 8
"""Request threads in a worker, and so the connections that it keeps."""
LOCK_SECONDS = 10
_LOCKED = "The database is locked by another writer. Nothing was saved; try again."

_BEGIN = {
    "sqlite": "BEGIN IMMEDIATE",
    "postgresql": (
        f"BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '{LOCK_SECONDS}s'; "
        "SET LOCAL idle_in_transaction_session_timeout = '60s'; SELECT pg_advisory_xact_lock(743743)"
    ),
}
# A server that is away must be noticed in seconds, even if it never closes the connection.
_POSTGRESQL = {
    "connect_timeout": 3,
    "tcp_user_timeout": 5000,
    "keepalives_idle": 2,
    "keepalives_interval": 1,
    "keepalives_count": 3,
}

T = TypeVar("T")
Row: TypeAlias = sa.Row[*tuple[Any, ...]]
Select: TypeAlias = sa.Select[*tuple[Any, ...]]


class Database:
    def __init__(self, url: str) -> None:
        self.url = _parse(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        defaults = {"timeout": LOCK_SECONDS} if self.is_sqlite else _POSTGRESQL
        self.engine = sa.create_engine(
            self.url,
            isolation_level="AUTOCOMMIT",
            pool_size=THREADS,
            pool_timeout=LOCK_SECONDS,
            pool_reset_on_return=None,
            skip_autocommit_rollback=True,
            pool_use_lifo=True,
            hide_parameters=True,
            connect_args={key: value for key, value in defaults.items() if key not in self.url.query},
        )
        self._writer = threading.Lock()
        if self.is_sqlite:
            sa.event.listen(self.engine, "connect", _prepare_sqlite)

    def __str__(self) -> str:
        """Where the database is, with no password."""
        return str(self.path) if self.is_sqlite else self.url.set(query={}).render_as_string(hide_password=True)

    @property
    def path(self) -> Path:
        return Path(self.url.database or "").absolute()

    def read(self) -> sa.Connection:
        """A connection on which each statement sees all that is committed. Use it in a ``with``."""
        return self.engine.connect()

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """A transaction that holds the one write lock, across threads, workers and instances.

        Every change appends to the audit chain, which admits one writer at a time, so nothing is gained by
        finer locks; and what a writer reads stays true until it commits. Calculate first, and keep this short.
        """
        with self._turn(), self.engine.connect() as connection:
            try:
                connection.exec_driver_sql(_BEGIN[self.engine.dialect.name])
                yield connection
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                _abandon(connection)
                raise

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Threads queue here, because SQLite's own waiting is by sleeping and trying again."""
        if not self.is_sqlite:
            yield
            return
        if not self._writer.acquire(timeout=LOCK_SECONDS):
            raise Unavailable(_LOCKED)
        try:
            yield
        finally:
            self._writer.release()

    def close(self) -> None:
        self.engine.dispose()


def _abandon(connection: sa.Connection) -> None:
    if not connection.invalidated:
        with suppress(DBAPIError):  # after some faults the database has rolled back by itself
            connection.exec_driver_sql("ROLLBACK")


def _parse(text: str) -> sa.URL:
    advice = "Use sqlite:////path/to/file or postgresql://user:password@host/name."
    try:
        url = sa.make_url(text)
    except (ArgumentError, ValueError):
        raise SetupError(f"The database URL cannot be read. {advice}") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise SetupError(f"The database must be a SQLite file or PostgreSQL. {advice}")
    return url


def _prepare_sqlite(connection: Any, record: Any) -> None:
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def explain(error: DBAPIError) -> str:
    """What went wrong with the database, in words that give nothing away."""
    code = getattr(error.orig, "sqlite_errorname", None) or getattr(error.orig, "sqlstate", None) or ""
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED", "55P03")):
        return _LOCKED
    if code.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "53100")):
        return "The database cannot be written: its disk is full or failing. Nothing was saved."
    return "The database cannot be reached. Try again shortly."


def in_chunks(items: Sequence[T], size: int = 2000) -> Iterator[Sequence[T]]:
    """Slices that fit in one statement's parameters."""
    return (items[start : start + size] for start in range(0, len(items), size))


def in_order(database: Database, query: Select, key: Any, size: int = 2000) -> Iterator[Row]:
    """Every row of a query in the order of a unique column, a few at a time and holding no connection between."""
    page = query.order_by(key).limit(size)
    following = page
    while True:
        with database.read() as connection:
            rows = connection.execute(following).all()
        yield from rows
        if len(rows) < size:
            return
        following = page.where(key > getattr(rows[-1], key.key))


def first_row(database: Database, query: Select) -> list[Row]:
    """A query's first row, in a list that is empty if there is none."""
    with database.read() as connection:
        return list(connection.execute(query.limit(1)))


def next_id(connection: sa.Connection, column: Any) -> int:
    """Ids are counted under the write lock, so there are no sequences to carry between databases."""
    return int(connection.scalar(sa.select(sa.func.max(column))) or 0) + 1


def insert_all(connection: sa.Connection, model: Any, rows: Sequence[dict[str, Any]]) -> None:
    """Insert rows that all have the same columns. On PostgreSQL many go by COPY, which is several times quicker."""
    if connection.dialect.name == "postgresql" and len(rows) > 100:
        driver: Any = connection.connection.driver_connection
        try:
            with driver.cursor().copy(f"COPY {_insert(model).table.name} ({', '.join(rows[0])}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(tuple(row.values()))
        except connection.dialect.loaded_dbapi.Error as error:
            raise DBAPIError.instance(None, None, error, connection.dialect.loaded_dbapi.Error) from error
    elif rows:
        connection.execute(_insert(model), rows)


_insert = cache(sa.insert)
