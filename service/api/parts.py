"""Routes for a part's dossier."""

from flask import Response

from service.api import http
from service.api.analyses import Summary, Today
from service.api.routing import Routes
from service.context import Context
from service.oversight import bundle, parts
from service.serving.requests import download
from service.storage.paging import PageQuerySchema
from service.values import replies as r
from service.values.documents import Document

api = Routes("Parts", part_number="SH-1042")

PartAnalysis = r.reply(
    "PartAnalysis",
    id=r.integer(),
    title=r.text(),
    archived=r.flag(),
    in_force=r.nested(Summary, "The approved version, if it bears this part number.", null=True),
    awaiting_review=r.many(Summary),
    newest=r.nested(Summary, "It may bear another part number."),
    today=r.nested(Today, "That of the version in force, or else of the newest.", null=True),
    fault=r.text("What was altered in the database, if anything. Then trust none of this.", null=True),
)
Dossier = r.reply(
    "Dossier",
    part_number=r.text(),
    analyses=r.many(PartAnalysis),
    similar=r.many(r.text(), "Stored part numbers that differ only in case, spaces or hyphens."),
    next_cursor=r.text("Pass it as `cursor` for the next page.", null=True),
)


@api("GET", "/parts/<text:part_number>", query=PageQuerySchema, reply=Dossier)
def get_part(context: Context, part_number: str) -> Document:
    """A part's analyses: what is in force, what awaits review, and whether it still holds."""
    return parts.dossier(context, part_number, http.query())


@api("GET", "/parts/<text:part_number>/dossier.zip", files=(bundle.MEDIA_TYPE, http.BYTES))
def download_dossier(context: Context, part_number: str) -> Response:
    """A part's reports, its audit entries and a checkpoint, in one file."""
    name, content = bundle.download(context, part_number)
    return download(content, http.file_type(bundle.MEDIA_TYPE), name)
