"""Pages for signing in, one's own account, and users."""

import re
from urllib.parse import parse_qsl, quote, urlencode

from flask import Response, after_this_request, make_response, redirect, render_template, request
from flask.typing import ResponseReturnValue

from service.accounts import credentials, guessing, sessions, tokens, users
from service.accounts.guessing import Origin
from service.context import Context
from service.errors import Invalid, NotFound, Unauthenticated
from service.serving.requests import base_url, rooted, service
from service.storage import paging
from service.values.documents import Document
from service.values.fields import plain_fields
from service.web import keeping
from service.web.forms import Form
from service.web.pages import COOKIE, as_id, go, page, set_cookie, start_session

MARKS_COOKIE = "fatigue_browser"
_ONCE_COOKIE = "fatigue_once"
_MARKS_SECONDS = 400 * 24 * 3600


def _origin() -> Origin:
    return Origin(request.remote_addr or "", request.cookies.get(MARKS_COOKIE, ""))


def _mark_browser(context: Context, session_secret: str) -> None:
    marks = guessing.marks_after(context.database, session_secret, _origin().marks)

    @after_this_request
    def keep(response: Response) -> Response:
        set_cookie(response, MARKS_COOKIE, marks, _MARKS_SECONDS)
        return response


def _signed_in(context: Context, session_secret: str) -> None:
    start_session(session_secret)
    _mark_browser(context, session_secret)


@page("/sign-in", "GET", "POST", needs=None)
def sign_in(context: Context) -> ResponseReturnValue:
    form, hours = Form({}, request.form), service().settings.session_hours
    if request.method == "POST":
        with form.catching():
            try:
                secret = sessions.sign_in(
                    context.database, form.value("name"), form.value("password"), _origin(), hours
                )
            except Unauthenticated as refusal:
                raise Invalid(refusal.detail) from None
            _signed_in(context, secret)
            wanted = request.args.get("next", "")
            return redirect(rooted(wanted if re.fullmatch(r"/\w[\w/?&=%.+-]*", wanted) else "/"), 303)
    return render_template("accounts/sign_in.html", form=form), form.status


@page("/sign-out", "POST")
def sign_out(context: Context) -> ResponseReturnValue:
    sessions.sign_out(context)
    start_session(credentials.new_secret())
    return go("sign_in", done="signed-out")


def _new_password(form: Form) -> str:
    if form.value("password") != form.value("again"):
        raise Invalid.at("again", "The two passwords differ.")
    return form.value("password")


@page("/welcome", "GET", "POST", needs=None)
def welcome(context: Context) -> ResponseReturnValue:
    secret, form = request.args.get("token", ""), Form({}, request.form)
    holder = sessions.link_holder(context.database, secret)
    if request.method == "POST":
        with form.catching():
            password, hours = _new_password(form), service().settings.session_hours
            _signed_in(context, sessions.use_link(context.database, secret, password, _origin().address, hours))
            return go("home")
    return render_template("accounts/welcome.html", form=form, name=holder.name), form.status


def _act(context: Context, name: str, form: Form) -> Document | None:
    """Carry out what the form asks. Returns a secret that must be shown, if it made one."""
    action, _, number = form.value("action").partition(" ")
    filled = form.filled()
    if action == "issue":
        return {
            "token": tokens.issue(
                context, name, {key: filled[key] for key in ("label", "expires_at") if key in filled}
            )["token"]
        }
    if action == "link":
        return {"link": base_url() + sessions.issue_link(context, name)}
    if action == "revoke":
        tokens.revoke(context, name, as_id(number))
    elif action == "password":
        sessions.change_password(context, form.value("current"), _new_password(form), _origin())
        _mark_browser(context, request.cookies[COOKIE])
    elif action == "change":
        change = {key: filled[key] for key in ("role", "reason") if key in filled} | {"active": "active" in filled}
        users.change(context, name, change, form.value("revision"))
    else:
        raise NotFound("There is no such action.")
    return None


def _show_once(secret: Document) -> ResponseReturnValue:
    """By a cookie that the next page takes away, so that it is stored nowhere and reloading issues no other."""
    response = make_response(redirect(rooted(quote(request.path)), 303))
    set_cookie(response, _ONCE_COOKIE, urlencode(secret | {"page": request.path}), 60)
    return response


def _secret_to_show() -> dict[str, str] | None:
    secret = dict(parse_qsl(request.cookies.get(_ONCE_COOKIE, "")))
    if secret.get("page") != request.path:
        return None

    @after_this_request
    def forget(response: Response) -> Response:
        set_cookie(response, _ONCE_COOKIE, "", 0)
        return response

    return secret


def _account_page(context: Context, user: Document, own: bool) -> ResponseReturnValue:
    form = keeping.opened(context, plain_fields(tokens.NewTokenSchema()) | plain_fields(users.UserChangeSchema()))
    if request.method == "POST":
        with form.catching():
            if secret := _act(context, user["name"], form):
                return _show_once(secret)
            return go("account", done="changed") if own else go("user", name=user["name"], done="changed")
        return keeping.shown(context, form)
    form.values |= {"role": user["role"], "active": str(user["active"]).lower(), "revision": str(user["revision"])}
    issued = paging.every_item(lambda query: tokens.search(context, user["name"], query))
    return render_template(
        "accounts/user.html", one=user, own=own, tokens=issued, form=form, secret=_secret_to_show()
    ), form.status


@page("/account", "GET", "POST")
def account(context: Context) -> ResponseReturnValue:
    return _account_page(context, users.me(context), own=True)


@page("/users/<name>", "GET", "POST")
def user(context: Context, name: str) -> ResponseReturnValue:
    return _account_page(context, users.get(context, name), own=False)


@page("/users", "GET", "POST")
def user_list(context: Context) -> ResponseReturnValue:
    form = keeping.opened(context, users.NewUserSchema(), {"role": "engineer"})
    if request.method == "POST":
        with form.catching():
            return go("user", name=users.create(context, form.filled())["name"], done="user-added")
        return keeping.shown(context, form)
    return render_template(
        "accounts/users.html", form=form, users=paging.every_item(lambda query: users.search(context, query))
    ), form.status
