"""Routes for the audit trail."""

from flask import Response

from service.api import http
from service.api.routing import Routes
from service.audit import exports, links
from service.context import Context
from service.oversight import trail
from service.serving.requests import download
from service.upkeep import verification
from service.values import replies as r
from service.values.documents import Document

api = Routes("Audit")

Entry = r.reply(
    "AuditEntry",
    sequence=r.integer(),
    details=r.mapping(),
    **{n: r.text() for n in ("time", "actor", "action", "subject", "hash")},
)
Verification = r.reply(
    "Verification",
    intact=r.flag(),
    entries=r.integer("Sound entries of the chain."),
    records=r.integer("Versions, reviews and revisions checked."),
    checkpoint_checked=r.flag(),
    not_checked=r.many(r.text()),
    fault=r.nested(
        r.reply("Fault", sequence=r.integer("0 if it belongs to no entry."), code=r.text(), message=r.text()),
        "The first.",
        null=True,
    ),
)


@api("GET", "/audit", query=trail.TrailQuerySchema, reply=r.page_of(Entry))
def list_audit_entries(context: Context) -> Document:
    """Read the audit trail, newest first."""
    return trail.entries(context, http.query())


@api("GET", "/audit/checkpoint", reply=r.reply("NewCheckpoint", sequence=r.integer(), hash=r.text()))
def take_checkpoint(context: Context) -> Document:
    """The head of the chain, to keep elsewhere."""
    return trail.checkpoint(context)


@api("POST", "/audit/verify", body=links.VerifySchema, reply=Verification)
def verify_record(context: Context) -> Document:
    """Verify the chain, and every table against it."""
    return verification.verify(context, http.body())


@api("GET", "/audit/export", query=trail.ExportQuerySchema, files=tuple(exports.FORMATS.values()))
def export_audit_trail(context: Context) -> Response:
    """Download the trail. Unfiltered, the file verifies with no database."""
    format_, pieces = trail.export(context, http.query())
    return download(pieces, exports.FORMATS[format_], f"audit.{format_}")
