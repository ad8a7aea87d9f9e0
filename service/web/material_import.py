"""The page that imports materials, after a preview of the same file read in the same way."""

from functools import partial

from flask import render_template, request
from flask.typing import ResponseReturnValue

from service.context import Context, Permission
from service.materials import importing
from service.serving.requests import FILE_LIMIT
from service.values.documents import Document, digest, fingerprint
from service.web import keeping
from service.web.forms import Form
from service.web.pages import is_us, page
from service.web.uploads import MATERIALS, ask_for_units

ROWS_SHOWN = 500


def _preview(context: Context, content: bytes, options: dict[str, str]) -> Document:
    return importing.import_materials(context, content, options | {"dry_run": True})


def _act(context: Context, form: Form) -> Document:
    content = MATERIALS.receive(context, form) or MATERIALS.kept(context, form)
    options = MATERIALS.options(form)
    seen = fingerprint([digest(content), options])
    if form.values.get("action") == "import" and form.values.get("seen") == seen:
        reason = {name: text for name, text in form.filled().items() if name == "reason"}
        return importing.import_materials(context, content, options | reason)
    outcome = MATERIALS.read(form, partial(_preview, context, content))
    if is_us():
        ask_for_units(outcome["read_as"])
    form.values["seen"] = seen
    return outcome


@page("/materials/import", "GET", "POST", limit=FILE_LIMIT, needs=Permission.WRITE_MATERIALS)
def import_materials(context: Context) -> ResponseReturnValue:
    form = keeping.opened(context, importing.ImportQuerySchema())
    if request.method != "POST":
        return render_template("materials/import.html", form=form, outcome=form.outcome, upload=MATERIALS), form.status
    with form.catching():
        outcome = _act(context, form)
        changed = [row for row in outcome["rows"] if row["action"] != "unchanged"]
        form.outcome = outcome | {"rows": changed[:ROWS_SHOWN]}
    return keeping.shown(context, form)
