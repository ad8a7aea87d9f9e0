"""A page of the catalog, and what has changed in it since an earlier one."""

import re
from typing import Any

import sqlalchemy as sa

from service.audit.guard import use_case
from service.context import Context, Permission
from service.errors import Invalid
from service.materials import lookup, records
from service.materials.schemas import MaterialQuerySchema
from service.storage import paging
from service.storage.database import Row
from service.storage.models import AuditEntry, Material, Revision
from service.values.documents import Document
from service.values.fields import Schema, Time, load

_QUERY = MaterialQuerySchema()
_AS_OF = re.compile(r"(\d{1,15})-([0-9a-f]{12})")
_LAST_REVISION = sa.select(sa.func.coalesce(sa.func.max(Revision.audit_sequence), 0))


class _SinceSchema(Schema):
    changed_since = Time()


def _as_of(connection: sa.Connection, sequence: int) -> str:
    """An entry's hash tells it from one with its number in a database that has been restored."""
    sealed_by = connection.scalar(sa.select(AuditEntry.hash).where(AuditEntry.sequence == sequence)) or ""
    return f"{sequence}-{sealed_by[:12]}"


def _sequence_at(connection: sa.Connection, since: str) -> int:
    """The audit entry that an ``as_of``, or a time, stands for."""
    if mark := _AS_OF.fullmatch(since):
        if _as_of(connection, int(mark[1])) != since:
            message = "This is not from this database, or the database has been restored since. Copy the whole catalog."
            raise Invalid.at("changed_since", message)
        return int(mark[1])
    if _SinceSchema().validate({"changed_since": since}):
        raise Invalid.at("changed_since", "Give the as_of of an earlier list, or a time in ISO 8601.")
    time = load(_SinceSchema(), {"changed_since": since})["changed_since"]
    later = AuditEntry.sequence.in_(sa.select(Revision.audit_sequence)) & (AuditEntry.time >= time)
    first = connection.scalar(sa.select(sa.func.min(AuditEntry.sequence)).where(later))
    return int(first - 1 if first else connection.execute(_LAST_REVISION).scalar_one())


def _start(connection: sa.Connection, query: Document, now: int) -> tuple[int, int]:
    """The page's offset, and the audit entry that the whole list is as of. Each revision since the page before may
    have moved a row out from ahead of this one, so it steps back by that many: a row may repeat, but none is lost."""
    if "cursor" not in query:
        return 0, now
    offset, first_seen, last_seen = paging.position(query["cursor"], [int, int, int])
    since = Revision.audit_sequence > sa.literal(last_seen, sa.BigInteger)
    moved = connection.execute(sa.select(sa.func.count()).where(since)).scalar_one()
    return max(offset - moved, 0), min(first_seen, now)


def _order(query: Document, named: list[str]) -> list[Any]:
    name = query["sort"].removeprefix("-")
    column = Material.sort_name if name == "designation" else getattr(Material, name)
    order = (column.desc() if query["sort"].startswith("-") else column.asc()).nulls_last()
    first = [Material.id.in_(named).desc()] if named and query["sort"] == "designation" else []
    return [*first, order, Material.sort_name, Material.id]


@use_case(Permission.READ_MATERIALS, "material.search", "materials", reads=True)
def search(context: Context, request: Any) -> Document:
    query = load(_QUERY, request)
    with context.database.read() as connection:
        now = connection.execute(_LAST_REVISION).scalar_one()  # before the rows, so that no change falls between
        offset, as_of = _start(connection, query, now)
        select, named = lookup.matching(connection, query, offers=True)
        if "changed_since" in query:
            select = select.where(Revision.audit_sequence > _sequence_at(connection, query["changed_since"]))

        def item(row: Row) -> Document:
            record = records.of_row(row)
            is_another = record["id"] in named.ids and named.match != "same"
            return dict(record) | ({"match": named.match} if is_another else {})

        select = select.order_by(*_order(query, named.ids))
        page = paging.from_offset(connection, select, offset, query["limit"], item, (as_of, now))
        return page | {"as_of": _as_of(connection, as_of)}
