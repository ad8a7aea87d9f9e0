"""Looking up, adding and revising materials."""

from typing import Any

import sqlalchemy as sa

from service.audit.guard import use_case
from service.calculations.part.estimates import estimates_for
from service.context import Context, Permission, require_match
from service.errors import Conflict
from service.materials import lookup, records, revisions, seed_files, store, takeovers
from service.materials.schemas import MaterialChangeSchema, NewMaterialSchema
from service.storage import paging
from service.values.documents import Document
from service.values.fields import load
from service.values.shapes import MaterialRecord


@use_case(Permission.READ_MATERIALS, "material.read", "material/{0}", reads=True)
def get(context: Context, name: str) -> MaterialRecord:
    with context.database.read() as connection:
        return revisions.remembered(connection, name, lambda: lookup.resolve(connection, name))


def may_have_moved(context: Context, name: str, record: MaterialRecord) -> bool:
    """Whether a user has added the record under a name that meant another, whose revision had the same number."""
    if name == record["id"] or record["id"] in seed_files.materials():
        return False
    with context.database.read() as connection:
        return lookup.name_index(connection).has_rival(name, record["id"])


def estimates(context: Context, name: str) -> Document:
    return estimates_for(get(context, name))


def history(context: Context, name: str, request: Any) -> Document:
    subject = records.SUBJECT + get(context, name)["id"]
    with context.database.read() as connection:
        page = revisions.history(connection, subject, request)
    return page | {"items": list(map(records.completed, page["items"]))}


def whole_history(context: Context, name: str) -> list[Document]:
    """The oldest revision first."""
    return paging.every_item(lambda query: history(context, name, query))


def revision(context: Context, name: str, number: int) -> Document:
    subject = records.SUBJECT + get(context, name)["id"]
    with context.database.read() as connection:
        return dict(records.completed(revisions.one(connection, subject, number)))


@use_case(Permission.WRITE_MATERIALS, "material.create", "materials")
def create(context: Context, request: Any, vouched: Document | None = None) -> Document:
    """``vouched`` is what the service adds to the record, and no request can say."""
    fields = load(NewMaterialSchema(), request) | (vouched or {})
    with context.database.write() as connection:
        return _save(context, connection, None, fields)


@use_case(Permission.WRITE_MATERIALS, "material.revise", "material/{0}")
def revise(
    context: Context, name: str, request: Any, if_match: str | None, vouched: Document | None = None
) -> Document:
    with context.database.write() as connection:
        before = lookup.resolve(connection, name)
        require_match(if_match, before["revision"], "material")
        return _save(context, connection, before, load(MaterialChangeSchema(), request) | (vouched or {}))


def _save(context: Context, connection: sa.Connection, before: MaterialRecord | None, fields: Document) -> Document:
    reason = fields.pop("reason", None)
    change = records.change_to(before, records.proposed(before, fields))
    warnings = records.checked_warnings(before, change.after)
    if before and not change.is_real:
        return {**before, "warnings": []}
    (change,) = store.with_free_ids(connection, [change])
    for error in store.clashes(connection, [change]).values():
        raise Conflict(error["message"], [error])
    if "condition" not in fields and any(takeovers.of_bare_names(connection, [change])):
        message = "This grade is stored with a condition. Give one, or null to make this what the bare name means."
        raise Conflict(message, [{"field": "condition", "message": message}])
    warnings = takeovers.warnings(connection, [change])[0] + warnings
    store.prepared([change], context.actor, reason)(connection)
    return {**change.after, "warnings": warnings}
