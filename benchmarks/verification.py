"""Verifying a million audit entries, against only reading and hashing them."""

import hashlib
import tracemalloc

from benchmarks import filling
from benchmarks.harness import best_of, installed, report
from service.storage.database import Database
from service.upkeep import verification


def read_and_hash(database: Database) -> None:
    """On the driver's own cursor."""
    connection = database.engine.raw_connection()
    cursor = connection.cursor()
    cursor.execute("SELECT sequence, time, actor, action, subject, hash, details FROM audit_entries ORDER BY sequence")
    while rows := cursor.fetchmany(2000):
        for row in rows:
            hashlib.sha256(row[6].encode()).digest()
    connection.close()


def verify(database: Database) -> None:
    assert verification.check(database)["intact"]


def peak_megabytes(database: Database) -> float:
    tracemalloc.start()
    verify(database)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


if __name__ == "__main__":
    with installed() as url:
        record, peaks = Database(url), []
        for entries in (100_000, 1_000_000):
            filling.add_entries(record, entries)
            filling.settle(record)
            peaks.append(peak_megabytes(record))
        times = best_of(2, floor=lambda: read_and_hash(record), verify=lambda: verify(record))
        record.close()
    report("Verify, over reading and hashing", times["verify"] / times["floor"], f"{times['verify']:.1f} s", most=10)
    report("Memory at ten times the entries", peaks[1] / peaks[0], f"{peaks[0]:.1f} to {peaks[1]:.1f} MB", most=1.2)
