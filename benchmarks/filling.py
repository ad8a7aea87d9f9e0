"""Filling a database with a large, sound record."""

import sqlalchemy as sa

from service.analyses import review, saving, stored
from service.audit import chain
from service.calculations.kinds import KINDS
from service.context import Actor, Context
from service.runs import single
from service.storage.database import Database, in_chunks, next_id
from service.storage.models import Analysis
from service.values.documents import timestamp
from tests.support import case

_PARTS = ("shaft", "axle", "spindle", "lever", "bracket", "coupling", "crank", "rod")


def add_entries(database: Database, total: int) -> None:
    """Calculations by twenty users, until the trail has that many entries."""
    details = single.run(database, KINDS["safety-factor"], case(material="C45")).summary()
    event, done = chain.Event("calculation.run", "calculation/safety-factor", details), 0
    while done < total:
        with database.write() as connection:
            done = chain.head(connection)[0]
            chain.append_all(
                connection, [(Actor(f"tool-{done // 1000 % 20}", "reader"), event)] * min(1000, total - done)
            )


def add_analyses(database: Database, total: int) -> None:
    """Stored by the service's own code, but from a few results and many to a transaction."""
    runs = [single.run(database, KINDS["safety-factor"], case(material=name)) for name in ("C45", "C35", "42CrMo4")]
    with database.read() as connection:
        first = next_id(connection, Analysis.id)
    for start in range(first, total + 1, 500):
        with database.write() as connection:
            for number in range(start, min(start + 500, total + 1)):
                context = Context(database, Actor(f"engineer-{number % 30}", "engineer"))
                fields = {"kind": "safety-factor", "title": f"Drive {_PARTS[number % 8]} {number}"}
                fields |= {"project": f"Project {number // 200}", "part_number": f"PN-{number:07}"}
                record = saving.record_of(context, fields, runs[number % 3])
                saving.insert(
                    connection,
                    context,
                    {"analysis_id": number, "version": 1, **record, "created_at": timestamp()},
                    None,
                )


def add_reviews(database: Database, total: int) -> None:
    """One analysis in twenty is approved, and one in a thousand awaits review."""
    context = Context(database, Actor("qa", "qa"))
    steps = [(number, "submitted") for number in (*range(20, total, 20), *range(21, total, 1000))]
    steps += [(number, "approved") for number in range(20, total, 20)]
    for some in in_chunks(steps, 500):
        with database.write() as connection:
            for number, status in some:
                review.add_step(connection, context, stored.find(connection, number), status, None)


def settle(database: Database) -> None:
    """What PostgreSQL's autovacuum would do by itself within a minute."""
    if not database.is_sqlite:
        with database.read() as connection:
            connection.execute(sa.text("VACUUM ANALYZE"))
