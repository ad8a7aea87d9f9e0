"""The tables of surface finishes and reliability factors, and their revisions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter
from typing import Any

import sqlalchemy as sa

from service.audit.guard import use_case
from service.calculations.sheet import plain
from service.context import Context, Permission, require_match
from service.errors import Invalid, NotFound
from service.materials import revisions
from service.materials.schemas import reason
from service.storage import paging
from service.storage.models import ReliabilityFactor, SurfaceFinish
from service.values.documents import Document, printable
from service.values.fields import Number, Schema, Text, load


class RowChangeSchema(Schema):
    source = Text(1000, "Source")
    reason = reason(required=True)


class SurfaceFinishChangeSchema(RowChangeSchema):
    coefficient = Number(0.1, 1000, "Coefficient e", "In e · Su^f, with Su in MPa.")
    exponent = Number(-1.5, 0, "Exponent f")


class ReliabilityFactorChangeSchema(RowChangeSchema):
    factor = Number(0.1, 1, "Factor")


def _check_surface(rows: list[Document]) -> None:
    for row in rows:
        if (factor := row["coefficient"] * 500 ** row["exponent"]) < 0.1:
            raise Invalid.at("coefficient", f"These give a factor of {factor:.2g} at 500 MPa. Are they for MPa?")


def _check_reliability(rows: list[Document]) -> None:
    for lower, higher in pairwise(rows):
        if higher["factor"] > lower["factor"]:
            percents = f"{higher['survival_percent']:g} % must not exceed that at {lower['survival_percent']:g} %"
            raise Invalid.at("factor", f"The factor at {percents}.")


@dataclass(frozen=True)
class FactorTable:
    name: str
    """As in its route."""
    noun: str
    """As in the audit trail."""
    model: type[SurfaceFinish | ReliabilityFactor]
    key: str
    schema: type[Schema]
    check: Callable[[list[Document]], None]

    def __str__(self) -> str:
        return self.noun

    def label(self, row: Mapping[str, Any]) -> str:
        value = row[self.key]
        return value if isinstance(value, str) else f"{value:g}"

    def subject(self, row: Mapping[str, Any]) -> str:
        return f"{self.noun}/{self.label(row)}"

    def rows(self, connection: sa.Connection) -> list[Document]:
        """The newest sealed revisions. The table is a copy of them for SQL queries, which no trigger guards."""
        newest = revisions.newest_under(connection, self.noun)
        return sorted(map(revisions.values_of, newest), key=itemgetter(self.key))

    def find(self, rows: list[Document], label: str) -> Document:
        for row in rows:
            if label in (self.label(row), str(row[self.key])):
                return row
        raise NotFound(f"There is no row '{printable(label, 50)}'. There are: {', '.join(map(self.label, rows))}.")


SURFACE_FINISHES = FactorTable(
    "surface-finishes", "surface-finish", SurfaceFinish, "name", SurfaceFinishChangeSchema, _check_surface
)
RELIABILITY_FACTORS = FactorTable(
    "reliability-factors",
    "reliability-factor",
    ReliabilityFactor,
    "survival_percent",
    ReliabilityFactorChangeSchema,
    _check_reliability,
)
TABLES = {table.name: table for table in (SURFACE_FINISHES, RELIABILITY_FACTORS)}


@use_case(Permission.READ_MATERIALS, "factors.read", "{0}", reads=True)
def rows(context: Context, table: FactorTable) -> list[Document]:
    with context.database.read() as connection:
        return table.rows(connection)


@use_case(Permission.READ_MATERIALS, "factors.read", "{0}", reads=True)
def page(context: Context, table: FactorTable, request: Any) -> Document:
    query = load(paging.PageQuerySchema(), request)
    with context.database.read() as connection:
        return paging.of_list(table.rows(connection), query)


def get(context: Context, table: FactorTable, label: str) -> Document:
    return table.find(rows(context, table), label)


def history(context: Context, table: FactorTable, label: str, request: Any) -> Document:
    subject = table.subject(get(context, table, label))
    with context.database.read() as connection:
        return revisions.history(connection, subject, request)


@use_case(Permission.REVISE_FACTORS, "factors.revise", "{0}/{1}")
def revise(context: Context, table: FactorTable, label: str, request: Any, if_match: str | None) -> Document:
    with context.database.write() as connection:
        current = table.rows(connection)
        before = table.find(current, label)
        require_match(if_match, before["revision"], "row")
        fields = plain(load(table.schema(), request))
        why = fields.pop("reason")
        change = revisions.Change(table.subject(before), before, before | fields | {"revision": before["revision"] + 1})
        if not change.is_real:
            return before
        table.check([change.after if row is before else row for row in current])
        revisions.Sealing([change], context.actor, why).write(connection)
        connection.execute(sa.update(table.model).filter_by(**{table.key: before[table.key]}).values(change.after))
    return change.after
