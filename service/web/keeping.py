"""A form that was sent is answered with a redirect to its draft. So Back and Reload repeat nothing and lose nothing."""

from collections.abc import Mapping
from urllib.parse import parse_qsl

from flask import redirect, request, url_for
from flask.typing import ResponseReturnValue

from service.accounts import drafts
from service.context import Context
from service.errors import NotFound, Problem
from service.values.documents import Document, encode, from_text, without
from service.values.fields import Field, Schema
from service.web.forms import Form, Offer

_NEVER_KEPT = ("csrf", "password", "again", "current")


def posted() -> dict[str, str]:
    """What was sent, with what the button that was pressed fills in."""
    values = request.form.to_dict()
    offered = dict(parse_qsl(values.pop("set", ""), keep_blank_values=True))
    return values | offered


def find(context: Context, page: str, key: str) -> Document:
    if (content := drafts.find(context, page, key)) is None:
        raise NotFound(f"This draft is gone. One that is not saved is kept for up to {drafts.DAYS} days.")
    draft: Document = from_text(content)
    return draft


def restore(form: Form, draft: Document, key: str) -> None:
    form.values, form.errors, form.outcome, form.key = draft["values"], draft["errors"], draft["outcome"], key
    form.offers = {path: [Offer(*one) for one in offers] for path, offers in draft["offers"].items()}
    if told := draft["problem"]:
        form.problem = Problem(told["detail"], **told["extra"])
        form.problem.status = told["status"]


def opened(context: Context, fields: Schema | Mapping[str, Field], start: Mapping[str, str] | None = None) -> Form:
    """As it was sent, or as its draft has it, or else as it starts."""
    form = Form(fields, posted() if request.method == "POST" else start)
    if request.method != "POST" and (key := request.args.get("draft")):
        restore(form, find(context, request.path, key), key)
    return form


def keep(context: Context, page: str, form: Form, **more: str) -> str:
    problem = form.problem
    draft = {
        "values": without(form.values, *_NEVER_KEPT),
        "errors": form.errors,
        "offers": {path: [list(one) for one in offers] for path, offers in form.offers.items()},
        "outcome": form.outcome,
        "problem": problem and {"status": problem.status, "detail": problem.detail, "extra": problem.extra},
    }
    return drafts.keep(context, page, encode(draft | more))


def shown(context: Context, form: Form) -> ResponseReturnValue:
    key = keep(context, request.path, form)
    return redirect(url_for(request.endpoint or "", **request.view_args or {}, draft=key), 303)
