"""Bringing a database's catalog and factor tables up to the starting data. What users have made is left alone."""

from typing import NamedTuple

import sqlalchemy as sa

from service.calculations.part.material import display_name
from service.context import SETUP
from service.materials import lookup, records, revisions, seed_files, store
from service.materials.factor_tables import TABLES, FactorTable
from service.materials.records import MaterialChange
from service.storage.database import Database
from service.storage.models import AuditEntry, Revision
from service.values.documents import changes, without
from service.values.shapes import MaterialRecord

_ADDED = "The starting data of the service."
_REVISED = "The starting data, as a newer release of the service has it."


def seed(database: Database) -> None:
    with database.write() as connection:
        for table in TABLES.values():
            _seed_table(connection, table)
        plan = _plan(connection)
        store.prepared([change for change in plan.changes if change.before], SETUP, _REVISED)(connection)
        store.prepared([change for change in plan.changes if not change.before], SETUP, _ADDED)(connection)


def left_alone(database: Database) -> list[str]:
    """Each starting material that the catalog lacks or has in an older form, and why."""
    with database.read() as connection:
        return _plan(connection).left_alone


def _seed_table(connection: sa.Connection, table: FactorTable) -> None:
    present = {table.subject(row) for row in table.rows(connection)}
    for cells in seed_files.rows(table.name.replace("-", "_")):
        row = {key: text if key in ("name", "source") else float(text) for key, text in cells.items()} | {"revision": 1}
        if table.subject(row) not in present:
            revisions.Sealing([revisions.Change(table.subject(row), None, row)], SETUP, _ADDED).write(connection)
            connection.execute(sa.insert(table.model).values(row))


class _Plan(NamedTuple):
    changes: list[MaterialChange]
    left_alone: list[str]


def _first_by_users(connection: sa.Connection) -> dict[str, int]:
    """By a material's id, its first revision that a user made."""
    select = (
        sa.select(Revision.subject, sa.func.min(Revision.revision))
        .join(AuditEntry, AuditEntry.sequence == Revision.audit_sequence)
        .where(Revision.subject.startswith(records.SUBJECT), AuditEntry.actor != SETUP.name)
        .group_by(Revision.subject)
    )
    return {subject.removeprefix(records.SUBJECT): first for subject, first in connection.execute(select)}


def _lacks_something(connection: sa.Connection, stored: MaterialRecord, first_edit: int, seed: MaterialRecord) -> bool:
    """Whether the starting data has changed since a user took the record over, in what the record does not have."""
    as_seeded = revisions.values_at(connection, records.SUBJECT + stored["id"], first_edit - 1)
    news, missing = ({one["path"] for one in changes(without(old, "revision"), seed)} for old in (as_seeded, stored))
    return bool(news & missing - {"revision"})


class _Catalog:
    """What a database has of the starting materials and their names."""

    def __init__(self, connection: sa.Connection) -> None:
        self.seeds, self.first_edits = seed_files.materials(), _first_by_users(connection)
        self.stored = lookup.by_ids(connection, self.seeds.keys())
        self.holders = lookup.by_keys(connection, set().union(*map(records.lookup_keys, self.seeds.values())))

    def _is_a_users_own(self, id_: str) -> bool:
        return self.first_edits.get(id_) == 1 or id_ not in self.seeds

    def is_edited(self, id_: str) -> bool:
        return id_ in self.first_edits and not self._is_a_users_own(id_)

    def _is_a_users_name(self, key: str, holder: MaterialRecord) -> bool:
        """That of a material which a user added, or one that a user gave to a starting material."""
        id_ = holder["id"]
        return self._is_a_users_own(id_) or (self.is_edited(id_) and key not in records.lookup_keys(self.seeds[id_]))

    def rival_of(self, seed: MaterialRecord) -> MaterialRecord | None:
        """A user's material that has its id, or a name which it does not have yet."""
        before = self.stored.get(seed["id"])
        if before and self._is_a_users_own(seed["id"]):
            return before
        new_keys = records.lookup_keys(seed) - (records.lookup_keys(before) if before else set())
        rivals = (one for key in sorted(new_keys) for one in self.holders[key] if self._is_a_users_name(key, one))
        return next(rivals, None)


def _plan(connection: sa.Connection) -> _Plan:
    catalog, plan = _Catalog(connection), _Plan([], [])
    for id_, seed in catalog.seeds.items():
        before, name = catalog.stored.get(id_), display_name(seed)
        if before and catalog.is_edited(id_):
            if _lacks_something(connection, before, catalog.first_edits[id_], seed):
                plan.left_alone.append(f"{name} was not revised: a user has changed it.")
        elif rival := catalog.rival_of(seed):
            told = "revised" if before and before is not rival else "added"
            plan.left_alone.append(f"{name} was not {told}: a user's '{display_name(rival)}' has its name.")
        else:
            change = records.change_to(before, seed | {"revision": before["revision"] + 1 if before else 1})
            if change.is_real:
                plan.changes.append(change)
    return plan
