"""Timing, reporting, and the servers that benchmarks compare."""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from service.materials import snapshots
from service.storage.database import Database
from service.values.documents import Document
from service.values.shapes import Snapshot
from tests.support import POSTGRESQL, install, new_database
from tests.system.server import Server


def best_of(rounds: int, **works: Callable[[], Any]) -> dict[str, float]:
    """Each work's least time in seconds. They take turns, so that a busy moment falls on all alike."""
    best = dict.fromkeys(works, float("inf"))
    for _ in range(rounds):
        for name, work in works.items():
            start = time.perf_counter()
            work()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def report(what: str, value: float, detail: str, most: float | None = None, least: float | None = None) -> None:
    met = (most is None or value <= most) and (least is None or value >= least)
    target = f"at most {most:g}" if most else f"at least {least:g}" if least else "no target"
    print(f"{'ok  ' if met else 'MISS'} {what}: {value:.3g} ({target}); {detail}", flush=True)


@contextmanager
def installed(server: str | None = POSTGRESQL) -> Iterator[str]:
    """The URL of a seeded database: on SQLite, or on that PostgreSQL server."""
    with tempfile.TemporaryDirectory() as folder, new_database(Path(folder), server=server) as url:
        install(url)
        yield url


def snapshot(url: str, case: Document) -> Snapshot:
    """The stored data for a case, with what its other readings need."""
    with closing(Database(url)) as database, database.read() as connection:
        return snapshots.take(connection, case)


def baseline_server() -> Server:
    """``benchmarks.baseline`` under the same gunicorn worker and settings as the service."""
    return Server(command=[sys.executable, "-m", "benchmarks.baseline"])
