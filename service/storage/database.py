"""Connections and transactions, alike on SQLite and PostgreSQL."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError

from service import gate
from service.errors import SetupError, Unavailable
from service.storage import faults, postgresql, sqlite
from service.storage.places import Places

KEPT_CONNECTIONS, MORE_CONNECTIONS = 8, 10
LOCK_SECONDS = 10
WAIT_SECONDS = 30

T = TypeVar("T")
Row: TypeAlias = sa.Row[*tuple[Any, ...]]
Select: TypeAlias = sa.Select[*tuple[Any, ...]]


class Database:
    def __init__(self, url: str) -> None:
        self.url = _parse(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        defaults = {"timeout": LOCK_SECONDS} if self.is_sqlite else postgresql.DEFAULTS
        self.engine = sa.create_engine(
            self.url,
            isolation_level="AUTOCOMMIT",
            pool_size=KEPT_CONNECTIONS,
            max_overflow=MORE_CONNECTIONS,
            pool_timeout=LOCK_SECONDS,
            pool_reset_on_return=None,
            skip_autocommit_rollback=True,
            pool_use_lifo=True,
            hide_parameters=True,
            connect_args={key: value for key, value in defaults.items() if key not in self.url.query},
        )
        self._readers = Places(KEPT_CONNECTIONS + MORE_CONNECTIONS - 2)  # one for the writer, one for heavy work
        self._writer = threading.Lock()
        self._begin = sqlite.BEGIN if self.is_sqlite else postgresql.begin(LOCK_SECONDS)
        if self.is_sqlite:
            sa.event.listen(self.engine, "connect", sqlite.prepare)
        else:
            sa.event.listen(self.engine, "do_connect", postgresql.connect)

    def __str__(self) -> str:
        """Where the database is, with no password."""
        return str(self.path) if self.is_sqlite else self.url.set(query={}).render_as_string(hide_password=True)

    @property
    def path(self) -> Path:
        return Path(self.url.database or "").absolute()

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """A connection on which each statement sees all that is committed."""
        if not self._readers.take(None if gate.has_written() else WAIT_SECONDS):
            raise Unavailable("The service is too busy. Nothing was done: try again shortly.")
        with ExitStack() as place:
            place.callback(self._readers.give_back)
            with self.engine.connect() as connection, gate.holding(partial(_give_up, connection, place)):
                yield connection

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """A transaction that holds the one write lock, across threads, workers and instances.

        Every change appends to the audit chain, which admits one writer at a time, so nothing is gained by
        finer locks; and what a writer reads stays true until it commits. Calculate first, and keep this short.
        """
        with self._turn(), gate.writing(), self.engine.connect() as connection:
            try:
                connection.exec_driver_sql(self._begin)
                yield connection
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                _abandon(connection)
                raise

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Threads queue here, where they hold no connection that a reader could use."""
        deadline = time.monotonic() + LOCK_SECONDS
        if not self._writer.acquire(timeout=LOCK_SECONDS):
            raise Unavailable(faults.LOCKED)
        with ExitStack() as held:
            held.callback(self._writer.release)
            try:
                if self.is_sqlite:
                    held.enter_context(sqlite.turn(self._lock_file, deadline))
            except TimeoutError:
                raise Unavailable(faults.LOCKED) from None
            except OSError as error:
                raise Unavailable(f"The database's lock file cannot be opened: {error.strerror}.") from None
            yield

    @cached_property
    def _lock_file(self) -> Path:
        return sqlite.lock_file_of(self.path)

    def close(self) -> None:
        self.engine.dispose()


def _give_up(connection: sa.Connection, place: ExitStack) -> None:
    """It opens again when it is next used."""
    connection.invalidate()
    connection.rollback()
    place.close()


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
    return sqlite.as_meant(text, url)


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


def in_order_by_bulk(database: Database, query: Select, key: Any, text: Any) -> Iterator[Row]:
    """The same, for a table whose column ``text`` may hold many megabytes in a row."""
    lengths = in_order(database, sa.select(key, sa.func.length(text).label("length")), key)
    for keys in _bundles(lengths):
        with database.read() as connection:
            rows = connection.execute(query.where(key >= keys[0], key <= keys[-1]).order_by(key)).all()
        yield from rows


def _bundles(lengths: Iterator[Row]) -> Iterator[list[Any]]:
    keys, total = [], 0
    for key, length in lengths:
        keys.append(key)
        total += length or 0
        if total > gate.HEAVY_STORED_BYTES:
            yield keys
            keys, total = [], 0
    if keys:
        yield keys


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
