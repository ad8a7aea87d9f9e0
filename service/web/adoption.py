"""The page on which a saved S-N fit becomes a material's figures."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from service.analyses import adopting, search
from service.context import Context, Permission
from service.values.documents import Document, fingerprint, with_path, without
from service.web import decimals, keeping
from service.web.forms import Form
from service.web.pages import go, page


def _request(form: Form) -> Document:
    is_new = form.values.get("into") == "new"
    fields: Document = {"new": {}} if is_new else {}
    for path, text in decimals.settled(form).filled().items():
        if path == "reason" or path.startswith("new.") == is_new:
            fields = with_path(fields, path, text)
    return fields


@page("/analyses/<id:analysis_id>/versions/<id:number>/adopt", "GET", "POST", needs=Permission.WRITE_MATERIALS)
def adopt_fit(context: Context, analysis_id: int, number: int) -> ResponseReturnValue:
    """It is saved only once its impact has been shown."""
    form = keeping.opened(context, adopting.AdoptionSchema(), {"into": "stored"})
    if request.method == "POST":
        with form.catching():
            fields = _request(form)
            seen = fingerprint(without(fields, "reason"))
            if form.value("action") == "save" and form.value("seen") == seen:
                saved = adopting.adopt(context, analysis_id, number, fields, form.value("revision"))
                return go("material", name=saved["id"], done="added" if "new" in fields else "revised")
            form.outcome = adopting.preview(context, analysis_id, number, fields)
            form.values |= {"seen": seen, "revision": str(form.outcome.get("revision", ""))}
        return keeping.shown(context, form)
    fit = search.get(context, analysis_id, number)
    return render_template("materials/adopt.html", form=form, fit=fit, effects=form.outcome), form.status
