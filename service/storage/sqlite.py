"""What is particular to SQLite: where its file is, and how its writers take turns."""

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa

if sys.platform != "win32":
    import fcntl

BEGIN = "BEGIN IMMEDIATE"

_PAUSE_SECONDS = 0.001
_UP_TO_LAST_SIGN = re.compile(r".*[%?][^/]*")
_WITH_OPTIONS = re.compile(r"[^?]*\?\w+=[^/]*")


def url_of(path: Path) -> str:
    return sa.URL.create("sqlite", database=str(path)).render_as_string()


def as_meant(text: str, url: sa.URL) -> sa.URL:
    """In a URL, % starts an escape and ? the options. Yet a path is mostly pasted in as it is, so take it as it is
    unless the file is where the URL puts it."""
    typed = text.partition(":///")[2]
    signed = _UP_TO_LAST_SIGN.match(typed)
    if not signed or Path(url.database or "").is_file():
        return url
    has_stray_mark = "?" in typed and not _WITH_OPTIONS.fullmatch(typed)
    if has_stray_mark or Path(signed[0]).exists():
        return sa.URL.create(url.drivername, database=typed)
    return url


def prepare(connection: Any, record: Any) -> None:
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def lock_file_of(path: Path) -> Path:
    """Beside the real file, like SQLite's own. Closing the database's file itself would drop SQLite's locks on it."""
    return Path(f"{path.resolve()}-lock")


def _open_lock(lock: Path) -> int:
    """A new one is given the database's owner and mode, so that a command run as root does not shut the service out."""
    with suppress(FileNotFoundError):
        return os.open(lock, os.O_RDONLY)
    like = Path(str(lock).removesuffix("-lock")).stat()
    descriptor = os.open(lock, os.O_RDONLY | os.O_CREAT, 0o600)
    with suppress(PermissionError):
        os.fchmod(descriptor, like.st_mode & 0o666)
        os.fchown(descriptor, like.st_uid, like.st_gid)
    return descriptor


def _take(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def turn(lock: Path, deadline: float) -> Iterator[None]:
    """Among processes. SQLite lets the next writer in while the last still checkpoints, and before 3.51.3 that race can
    corrupt the database. Raises ``TimeoutError`` at the deadline."""
    if sys.platform == "win32":  # where there are no workers
        yield
        return
    descriptor = _open_lock(lock)
    try:
        while not _take(descriptor):
            if time.monotonic() > deadline:
                raise TimeoutError
            time.sleep(_PAUSE_SECONDS)
        yield
    finally:
        os.close(descriptor)
