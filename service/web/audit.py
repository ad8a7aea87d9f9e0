"""Pages for the audit trail."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from service.audit import exports
from service.context import Context, Permission
from service.errors import Invalid, Malformed, NotFound
from service.oversight import meanings, trail
from service.oversight.meanings import Meaning
from service.serving.requests import download
from service.upkeep import verification
from service.values.documents import Document, encode, parse_json, timestamp, without
from service.values.fields import plain_fields
from service.web import keeping
from service.web.forms import Form
from service.web.pages import filled_query, page, uploaded
from service.web.sentences import SENTENCES


def _searched(context: Context) -> tuple[list[Meaning], Document | None]:
    """What the search box may mean, and the query with the likeliest of that. None if it means nothing."""
    query = filled_query()
    if "q" not in query:
        return [], query
    found = [
        one for one in meanings.of(context, {"q": query.pop("q")}) if query.get(one.filter, one.value) == one.value
    ]
    return found, query | {found[0].filter: found[0].value} if found else None


@page("/audit", needs=Permission.AUDIT)
def audit(context: Context) -> ResponseReturnValue:
    form = Form(plain_fields(trail.TrailQuerySchema()) | plain_fields(meanings.SearchSchema()), filled_query())
    shown: Document = {
        "actions": {name: name.replace(".", ": ").replace("-", " ").capitalize() for name in sorted(SENTENCES)}
    }
    with form.catching():
        shown["meanings"], query = _searched(context)
        shown["found"] = None if query is None else trail.entries(context, query)
    return render_template("audit/list.html", form=form, **shown), form.status


@page("/audit/export")
def export_audit(context: Context) -> ResponseReturnValue:
    query = _searched(context)[1]
    if query is None:
        raise NotFound("The search finds no entry.")
    format_, pieces = trail.export(context, without(query, "cursor", "limit", "order"))
    return download(pieces, exports.FORMATS[format_], f"audit.{format_}")


@page("/audit/checkpoint", "POST")
def checkpoint(context: Context) -> ResponseReturnValue:
    mark = trail.checkpoint(context)
    return download(encode(mark), "application/json", f"checkpoint-{mark['sequence']}.json")


@page("/audit/verify", "GET", "POST", needs=Permission.AUDIT)
def verify(context: Context) -> ResponseReturnValue:
    form = keeping.opened(context, {})
    if request.method == "POST":
        form.values["verified_at"] = timestamp()
        with form.catching():
            try:
                mark = (parse_json(uploaded()) or {}) if request.files.get("file") else None
                form.outcome = verification.verify(context, {"checkpoint": mark})
            except (Malformed, Invalid):
                raise Invalid.at(
                    "file", "This is not a checkpoint, which is JSON with a sequence and a hash."
                ) from None
        return keeping.shown(context, form)
    return render_template("audit/verify.html", form=form, report=form.outcome), form.status
