"""Pages for the audit trail."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from service.audit import exports, trail
from service.context import Context, Permission
from service.errors import Invalid, Malformed
from service.serving.requests import download
from service.upkeep import verification
from service.values.documents import encode, parse_json, without
from service.web.forms import Form
from service.web.pages import filled_query, page, uploaded
from service.web.sentences import SENTENCES


@page("/audit")
def audit(context: Context) -> ResponseReturnValue:
    form, found = Form(trail.TrailQuerySchema(), filled_query()), None
    with form.catching():
        found = trail.entries(context, form.values)
    return render_template(
        "audit/list.html", form=form, found=found, actions={name: name for name in sorted(SENTENCES)}
    ), form.status


@page("/audit/export")
def export_audit(context: Context) -> ResponseReturnValue:
    format_, pieces = trail.export(context, without(filled_query(), "cursor", "limit", "order"))
    return download(pieces, exports.FORMATS[format_], f"audit.{format_}")


@page("/audit/checkpoint", "POST")
def checkpoint(context: Context) -> ResponseReturnValue:
    mark = trail.checkpoint(context)
    return download(encode(mark), "application/json", f"checkpoint-{mark['sequence']}.json")


@page("/audit/verify", "GET", "POST", needs=Permission.AUDIT)
def verify(context: Context) -> ResponseReturnValue:
    form, report = Form({}), None
    if request.method == "POST":
        with form.catching():
            try:
                mark = (parse_json(uploaded()) or {}) if request.files.get("file") else None
                report = verification.verify(context, {"checkpoint": mark})
            except (Malformed, Invalid):
                raise Invalid.at(
                    "file", "This is not a checkpoint, which is JSON with a sequence and a hash."
                ) from None
    return render_template("audit/verify.html", form=form, report=report), form.status
