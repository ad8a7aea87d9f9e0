"""Reading and exporting the audit trail."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from service.audit import chain, exports
from service.audit.guard import use_case
from service.context import Context, Permission
from service.oversight import subjects
from service.storage import paging
from service.storage.database import Row, Select, in_order
from service.storage.models import AuditEntry
from service.values.documents import Document, from_text
from service.values.fields import Choice, Schema, Text, Time, load


class FiltersSchema(Schema):
    actor = Text(100, "Who", "A user's name.")
    action = Text(100, "Action", "Such as `analysis.approve`.")
    subject = Text(400, "Subject", "Such as `analysis/12` or `material/aisi-1040`.")
    part_number = Text(100, "Part number", "Entries about the analyses that bear it, in any version.")
    project = Text(100, "Project", "Entries about its analyses.")
    material = Text(300, "Material", "By any of its names: its own entries, and those about the analyses that use it.")
    since = Time("From", "Entries at or after this time.")
    until = Time("Before", "Entries before this time.")


class TrailQuerySchema(FiltersSchema, paging.PageQuerySchema):
    order = Choice(("newest", "oldest"), "Order", "Which come first.", load_default="newest")


class ExportQuerySchema(FiltersSchema):
    format = Choice(exports.FORMATS, "Format", load_default="jsonl")


def _matching(connection: sa.Connection, filters: Document) -> Select:
    columns = {name: filters[name] for name in ("actor", "action", "subject") if name in filters}
    select = chain.ENTRIES.filter_by(**columns).where(*subjects.conditions(connection, filters))
    if "since" in filters:
        select = select.where(AuditEntry.time >= filters["since"])
    if "until" in filters:
        select = select.where(AuditEntry.time < filters["until"])
    return select


def _entry(row: Row) -> Document:
    try:
        details = from_text(row.details)
    except ValueError:  # a damaged entry must not hide the rest of the log
        details = None
    return row._asdict() | {"details": details if isinstance(details, dict) else {"unreadable": row.details}}


@use_case(Permission.AUDIT, "audit.read", "audit", reads=True)
def entries(context: Context, request: Any) -> Document:
    query = load(TrailQuerySchema(), request)
    is_filtered = query.keys() & FiltersSchema().fields.keys()  # then in the order of the indexes
    keys = (AuditEntry.time, AuditEntry.sequence) if is_filtered else (AuditEntry.sequence,)
    with context.database.read() as connection:
        select = _matching(connection, query)
        return paging.by_key(connection, select, keys, query, _entry, query["order"] == "newest")


@use_case(Permission.AUDIT, "audit.checkpoint", "audit")
def checkpoint(context: Context) -> Document:
    """The head of the chain, which is the record of taking this checkpoint."""
    return chain.checkpoint(context, chain.Event("audit.checkpoint", "audit", {}))


@use_case(Permission.AUDIT, "audit.export", "audit")
def export(context: Context, request: Any) -> tuple[str, Iterator[bytes]]:
    """The format, and the file in pieces. It ends with the record of this export."""
    query = load(ExportQuerySchema(), request)
    with context.database.read() as connection:
        select = _matching(connection, query)
    last = chain.record(context, "audit.export", "audit", query)
    rows = in_order(context.database, select.where(AuditEntry.sequence <= last), AuditEntry.sequence)
    return query["format"], exports.write(query["format"], rows)
