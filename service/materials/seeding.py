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


def _plan(connection: sa.Connection) -> _Plan:
    seeds, edited = seed_files.materials(), _first_by_users(connection)
    stored = lookup.by_ids(connection, seeds.keys())
    holders = lookup.by_keys(connection, set().union(*map(records.lookup_keys, seeds.values())))
    plan = _Plan([], [])
    for id_, seed in seeds.items():
        before, first_edit = stored.get(id_), edited.get(id_)
        if before and first_edit and first_edit > 1:
            if _lacks_something(connection, before, first_edit, seed):
                plan.left_alone.append(f"{display_name(seed)} was not revised: a user has changed it.")
            continue
        new_keys = records.lookup_keys(seed) - (records.lookup_keys(before) if before and not first_edit else set())
        owners = [one for key in sorted(new_keys) for one in holders[key] if _is_a_users_name(one, key, seeds, edited)]
        if owner := (before if first_edit else next(iter(owners), None)):
            told = "revised" if before and not first_edit else "added"
            plan.left_alone.append(
                f"{display_name(seed)} was not {told}: a user's '{display_name(owner)}' has its name."
            )
            continue
        change = records.change_to(before, seed | {"revision": before["revision"] + 1 if before else 1})
        if change.is_real:
            plan.changes.append(change)
    return plan


def _is_a_users_name(
    holder: MaterialRecord, key: str, seeds: dict[str, MaterialRecord], edited: dict[str, int]
) -> bool:
    """That of a material which a user added, or one that a user gave to a starting material."""
    id_ = holder["id"]
    return edited.get(id_) == 1 or id_ not in seeds or (id_ in edited and key not in records.lookup_keys(seeds[id_]))
