"""Pages for saved analyses and their review."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from service.analyses import comparing, replaying, reporting, review, saving, search
from service.analyses.schemas import AnalysisQuerySchema, CommentSchema
from service.context import Context, Permission
from service.errors import NotFound
from service.serving.requests import download
from service.storage import paging
from service.values.shapes import ShownVersion
from service.web.forms import Form
from service.web.pages import filled_query, go, page

_VERSION = "/analyses/<id:analysis_id>/versions/<id:number>"


@page("/analyses")
def analyses(context: Context) -> ResponseReturnValue:
    form, found = Form(AnalysisQuerySchema(), filled_query()), None
    with form.catching():
        found = search.search(context, form.values)
    return render_template("analyses/list.html", form=form, found=found), form.status


@page("/reviews", needs=Permission.REVIEW)
def reviews(context: Context) -> ResponseReturnValue:
    found = search.search(context, filled_query() | {"status": "submitted", "versions": "all"})
    return render_template("analyses/queue.html", found=found)


@page("/analyses/<id:analysis_id>")
def analysis(context: Context, analysis_id: int) -> ResponseReturnValue:
    return go("version", analysis_id=analysis_id, number=search.get(context, analysis_id)["version"])


def _act(context: Context, analysis_id: int, number: int, form: Form) -> ShownVersion:
    action, base = form.values.get("action", ""), form.values.get("base")
    comment = {"comment": text} if (text := form.values.get("comment", "").strip()) else {}
    actions = {
        "submitted": lambda: review.submit(context, analysis_id, number, comment),
        "approved": lambda: review.approve(context, analysis_id, number, comment),
        "rejected": lambda: review.reject(context, analysis_id, number, comment),
        "restored": lambda: saving.restore(context, analysis_id, number, {}, base),
        "recalculated": lambda: saving.recalculate(context, analysis_id, {}, base),
        "copied": lambda: saving.copy(context, analysis_id, {}),
        "archived": lambda: saving.set_archived(context, analysis_id, True, {}, base),
        "unarchived": lambda: saving.set_archived(context, analysis_id, False, {}, base),
    }
    if action not in actions:
        raise NotFound("There is no such action.")
    return actions[action]()


@page(_VERSION, "GET", "POST")
def version(context: Context, analysis_id: int, number: int) -> ResponseReturnValue:
    form, replay = Form(CommentSchema(), request.form), None
    if form.values.get("action") == "replay":
        replay = replaying.replay(context, analysis_id, number)
    elif request.method == "POST":
        with form.catching():
            after = _act(context, analysis_id, number, form)
            return go("version", analysis_id=after["id"], number=after["version"], done=form.values["action"])
    shown = search.get(context, analysis_id, number)
    history = paging.every_item(lambda query: search.history(context, analysis_id, query))
    approved = next((one["version"] for one in history if one["status"] == "approved"), None)
    since = (
        comparing.diff(context, analysis_id, {"from": approved, "to": number})
        if approved and shown["status"] == "submitted"
        else None
    )
    return render_template(
        "analyses/version.html", one=shown, history=history[::-1], since=since, form=form, replay=replay
    ), form.status


@page("/analyses/<id:analysis_id>/diff")
def diff(context: Context, analysis_id: int) -> ResponseReturnValue:
    found = comparing.diff(context, analysis_id, filled_query())
    return render_template("analyses/diff.html", diff=found, one=search.get(context, analysis_id, found["to"]))


@page(f"{_VERSION}/report.pdf")
def report(context: Context, analysis_id: int, number: int) -> ResponseReturnValue:
    return download(
        reporting.report(context, analysis_id, number), "application/pdf", f"analysis-{analysis_id}-v{number}.pdf"
    )
