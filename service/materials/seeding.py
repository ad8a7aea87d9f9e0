"""Filling a database with the starting catalog and factor tables. What is there already is left alone."""

import csv

import sqlalchemy as sa

from service.context import SETUP
from service.materials import records, revisions, store
from service.materials.factor_tables import TABLES, FactorTable
from service.materials.schemas import NewMaterialSchema
from service.settings import bundled
from service.storage.database import Database
from service.storage.models import Material
from service.values.documents import Document, with_path
from service.values.fields import load

_REASON = "The starting data of the service."


def _rows(name: str) -> list[dict[str, str]]:
    with (bundled("seed_data") / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def seed(database: Database) -> None:
    with database.write() as connection:
        for table in TABLES.values():
            _seed_table(connection, table)
        _seed_materials(connection)


def _seed_table(connection: sa.Connection, table: FactorTable) -> None:
    present = {table.subject(row) for row in table.rows(connection)}
    for cells in _rows(table.name.replace("-", "_")):
        row = {key: text if key in ("name", "source") else float(text) for key, text in cells.items()} | {"revision": 1}
        if table.subject(row) not in present:
            revisions.Sealing([revisions.Change(table.subject(row), None, row)], SETUP, _REASON).write(connection)
            connection.execute(sa.insert(table.model).values(row))


def _seed_materials(connection: sa.Connection) -> None:
    present, schema, changes = set(connection.scalars(sa.select(Material.id))), NewMaterialSchema(), []
    for cells in _rows("materials"):
        if records.slug(cells) not in present:
            request: Document = {}
            for path, text in cells.items():
                if text:
                    request = with_path(request, path, text.split("|") if path == "aliases" else text)
            changes.append(records.change_to(None, records.proposed(None, load(schema, request))))
    clashing = store.clashes(connection, changes)  # with a user's own material, which keeps its name
    store.prepared([change for index, change in enumerate(changes) if index not in clashing], SETUP, _REASON)(
        connection
    )
