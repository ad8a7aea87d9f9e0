"""Pages for saved analyses and their review."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from service.analyses import at_risk, briefing, comparing, replaying, reporting, review, saving, search, soundness
from service.analyses.schemas import AnalysisQuerySchema, CommentSchema
from service.context import Context, Permission
from service.errors import NotFound
from service.serving.requests import download
from service.storage import paging
from service.values.documents import Document, fingerprint
from service.values.shapes import ShownVersion
from service.web import keeping
from service.web.forms import Form
from service.web.pages import filled_query, go, is_us, page

_VERSION = "/analyses/<id:analysis_id>/versions/<id:number>"
_GLANCE_SECONDS = 0.3


@page("/analyses")
def analyses(context: Context) -> ResponseReturnValue:
    """An approval is in force, or a version awaits review, whatever was saved after it."""
    form, found = Form(AnalysisQuerySchema(), filled_query()), None
    is_of_any_version = form.values.get("status") in ("approved", "submitted", "superseded", "withdrawn")
    with form.catching():
        found = search.search(context, ({"versions": "all"} if is_of_any_version else {}) | form.values)
    return render_template("analyses/list.html", form=form, found=found), form.status


@page("/reviews", needs=Permission.REVIEW)
def reviews(context: Context) -> ResponseReturnValue:
    found = search.search(context, filled_query() | {"status": "submitted", "versions": "all"})
    risks = at_risk.counts(context, _GLANCE_SECONDS)
    return render_template("analyses/queue.html", found=found, count=search.count_awaiting(context), risks=risks)


@page("/analyses/at-risk")
def no_longer_passing(context: Context) -> ResponseReturnValue:
    return render_template("analyses/at_risk.html", found=at_risk.search(context, filled_query()))


@page("/analyses/<id:analysis_id>")
def analysis(context: Context, analysis_id: int) -> ResponseReturnValue:
    return go("version", analysis_id=analysis_id, number=search.get(context, analysis_id)["version"])


def _act(context: Context, analysis_id: int, number: int, form: Form) -> ShownVersion:
    action, base = form.values.get("action", ""), form.values.get("base")
    comment = {"comment": text} if (text := form.values.get("comment", "").strip()) else {}
    actions = {
        "submitted": lambda: review.submit(context, analysis_id, number, comment),
        "approved": lambda: review.approve_as_seen(context, analysis_id, number, comment, form.values.get("seen")),
        "rejected": lambda: review.reject(context, analysis_id, number, comment),
        "withdrawn": lambda: review.withdraw(context, analysis_id, number, comment),
        "restored": lambda: saving.restore(context, analysis_id, number, {}, base),
        "recalculated": lambda: saving.recalculate(context, analysis_id, {}, base),
        "copied": lambda: saving.copy(context, analysis_id, {}),
        "archived": lambda: saving.set_archived(context, analysis_id, True, {}, base),
        "unarchived": lambda: saving.set_archived(context, analysis_id, False, {}, base),
    }
    if action not in actions:
        raise NotFound("There is no such action.")
    return actions[action]()


def _approval(context: Context, shown: ShownVersion) -> Document | None:
    """What a reviewer needs in order to decide on the version, if it awaits that."""
    if shown["status"] != "submitted" or shown["fault"] or not context.actor.may(Permission.REVIEW):
        return None
    told, is_own = briefing.told(shown), review.wrote(context, shown["id"], shown["version"])
    return {"concerns": told["concerns"], "seen": fingerprint(told), "is_own": is_own}


@page(_VERSION, "GET", "POST")
def version(context: Context, analysis_id: int, number: int) -> ResponseReturnValue:
    form = keeping.opened(context, CommentSchema())
    if request.method == "POST":
        with form.catching():
            if form.values.get("action") != "replay":
                after = _act(context, analysis_id, number, form)
                return go("version", analysis_id=after["id"], number=after["version"], done=form.values["action"])
            form.outcome = replaying.replay(context, analysis_id, number)
        return keeping.shown(context, form)
    shown = search.get(context, analysis_id, number)
    history = paging.every_item(lambda query: search.history(context, analysis_id, query))
    approved = shown["version_in_force"]
    since = (
        comparing.diff(context, analysis_id, {"from": approved, "to": number})
        if approved and shown["status"] == "submitted" and not shown["fault"]
        else None
    )
    approval = _approval(context, shown)
    with soundness.suspected(context.database, analysis_id, number):
        html = render_template(
            "analyses/version.html",
            one=shown,
            history=history[::-1],
            since=since,
            approval=approval,
            form=form,
            replay=form.outcome,
        )
    return html, form.status


@page("/analyses/<id:analysis_id>/diff")
def diff(context: Context, analysis_id: int) -> ResponseReturnValue:
    found = comparing.diff(context, analysis_id, filled_query())
    return render_template("analyses/diff.html", diff=found, one=search.get(context, analysis_id, found["to"]))


@page(f"{_VERSION}/report.pdf")
def report(context: Context, analysis_id: int, number: int) -> ResponseReturnValue:
    content = reporting.report(context, analysis_id, number, {"units": "us" if is_us() else "si"})
    return download(content, "application/pdf", reporting.file_name(analysis_id, number))
