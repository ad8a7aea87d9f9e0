"""Copying the whole record: backup and restore for SQLite, and the move to another database."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa

from service.audit import chain
from service.context import COMMAND_LINE, Context
from service.errors import SetupError
from service.storage import migrate, sqlite
from service.storage.database import Database, insert_all
from service.storage.models import AuditEntry, Base, Draft
from service.upkeep import verification
from service.values.documents import Document


def _require_sqlite(database: Database, program: str) -> None:
    if not database.is_sqlite:
        raise SetupError(f"This command is for SQLite. For PostgreSQL, use {program}; see docs/operations.md.")


def _copy_in_use(source: Path, target: Path) -> None:
    """Consistent, even while others write."""
    with closing(sqlite3.connect(source, timeout=60)) as original, closing(sqlite3.connect(target)) as copy:
        original.backup(copy)


def _copy_backup(source: Path, target: Path) -> None:
    """SQLite opens a database only where it can write beside it, so one that is at rest is copied without it."""
    source = source.resolve()
    if Path(f"{source}-shm").exists() and os.access(source.parent, os.W_OK):
        _copy_in_use(source, target)
        return
    shutil.copyfile(source, target)
    with suppress(FileNotFoundError):
        shutil.copyfile(f"{source}-wal", f"{target}-wal")
    with closing(sqlite3.connect(target)) as copy:
        copy.execute("PRAGMA wal_checkpoint")


@contextmanager
def _snapshot(source: Path, folder: Path, copy_file: Callable[[Path, Path], None]) -> Iterator[Database]:
    """A copy of a SQLite file. It is gone afterwards, unless moved."""
    with tempfile.TemporaryDirectory(dir=folder, prefix=".fatigue-") as scratch:
        path = Path(scratch, "copy.sqlite3")
        path.touch(mode=0o600)
        try:
            copy_file(source, path)
        except sqlite3.Error as error:
            raise SetupError(f"{source} cannot be copied: {error}.") from None
        with closing(Database(sqlite.url_of(path))) as database:
            yield database


def _keep(snapshot: Database, target: Path) -> None:
    snapshot.close()  # which folds the write-ahead log into the file
    with snapshot.path.open("r+b") as file:
        os.fsync(file.fileno())
    snapshot.path.replace(target)


def backup(context: Context, target: Path) -> Document:
    """Returns the backup's verification. One with a fault is still kept, as evidence."""
    _require_sqlite(context.database, "pg_dump")
    if not target.absolute().parent.is_dir():
        raise SetupError(f"There is no folder {target.absolute().parent}.")
    if target.exists():
        raise SetupError(f"{target} exists already. A backup never overwrites a file.")
    with _snapshot(context.database.path, target.absolute().parent, _copy_in_use) as snapshot:
        report = verification.check(snapshot)
        _keep(snapshot, target)
    chain.record(context, "database.backup", "database", {"entries": report["entries"], "intact": report["intact"]})
    return report


def restore(source: Path, database: Database) -> Document:
    """Only where there is no database, so that a restore can never destroy a record."""
    _require_sqlite(database, "pg_restore")
    if present := [path for suffix in ("", "-wal") if (path := Path(f"{database.path}{suffix}")).exists()]:
        raise SetupError(f"{present[0]} exists. Stop the service, and move it and any -wal and -shm files away first.")
    database.path.parent.mkdir(parents=True, exist_ok=True)
    with _snapshot(source, database.path.parent, _copy_backup) as snapshot:
        migrate.upgrade(snapshot)
        if (report := verification.check(snapshot))["intact"]:
            chain.record(
                Context(snapshot, COMMAND_LINE), "database.restore", "database", {"entries": report["entries"]}
            )
            _keep(snapshot, database.path)
    return report


def copy(source: Database, target: Database) -> Document:
    """Into an empty database, in one transaction. The copy is verified against the source's last entry."""
    migrate.upgrade(target)
    with target.read() as connection:
        if connection.scalar(sa.select(AuditEntry.sequence).limit(1)):
            raise SetupError(f"{target} is not empty. Copy into a new database, before the service first starts on it.")
    with source.write() as reading, target.write() as writing:
        sequence, digest = chain.head(reading)
        for table in Base.metadata.sorted_tables:
            size = 5 if table is Draft.__table__ else 1000  # a draft may hold a file
            key = sa.tuple_(*table.primary_key)
            page = following = sa.select(table).order_by(*table.primary_key).limit(size)
            while rows := [row._asdict() for row in reading.execute(following)]:
                insert_all(writing, table, rows)
                following = page.where(key > sa.tuple_(*(rows[-1][column.name] for column in table.primary_key)))
        chain.append(writing, COMMAND_LINE, chain.Event("database.copy", "database", {"entries": sequence}))
    return verification.check(target, {"sequence": sequence, "hash": digest})
