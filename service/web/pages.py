"""What every page shares: the session, protection against forged requests, and error pages."""

import hmac
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from http import HTTPStatus
from typing import Any

from flask import Blueprint, Response, g, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from service.accounts import credentials
from service.audit.guard import admit
from service.context import ANONYMOUS, Context, Permission
from service.errors import Forbidden, Invalid, NotFound, Problem, Unauthenticated
from service.serving.observability import request_id
from service.serving.requests import BODY_LIMIT, act_as, allow_body, base_url, rooted, service
from service.values.documents import digest
from service.values.fields import MAX_ID

COOKIE = "fatigue_session"
View = Callable[..., ResponseReturnValue]

blueprint = Blueprint("web", __name__, template_folder="templates", static_folder="static", static_url_path="/static")


def _secret() -> str:
    """The cookie: a session's secret, or before sign-in a random one that only ties a form to its browser."""
    if "secret" not in g:
        g.secret = request.cookies.get(COOKIE) or credentials.new_secret()
    return str(g.secret)


def start_session(secret: str) -> None:
    g.secret = secret


def set_cookie(response: Response, name: str, value: str, max_age: int | None = None) -> None:
    is_secure = base_url().startswith("https")
    response.set_cookie(name, value, max_age, path=rooted("") or "/", httponly=True, samesite="Lax", secure=is_secure)


def csrf_token() -> str:
    """Derived from the cookie, so the service needs no key of its own and every instance agrees."""
    return digest(f"csrf {_secret()}")


def _check_csrf() -> None:
    is_foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if is_foreign or not hmac.compare_digest(request.form.get("csrf", "").encode(), csrf_token().encode()):
        raise Forbidden("This form is out of date, or did not come from this site. Go back, reload it, and try again.")


def _context() -> Context:
    actor = None
    if secret := request.cookies.get(COOKIE):
        with suppress(Unauthenticated):
            actor = credentials.authenticate(service().database, secret, credentials.SESSION)
    return act_as(actor)


def page(
    rule: str, *methods: str, needs: Permission | None = Permission.OWN_ACCOUNT, limit: int = BODY_LIMIT
) -> Callable[[View], View]:
    """Register a view, which takes the context first. With ``needs=None``, anyone gets as far as the view."""

    def register(view: View) -> View:
        @wraps(view)
        def dispatch(**path: Any) -> ResponseReturnValue:
            context = _context()
            if needs:
                admit(context, needs, request.path)
            if request.method == "POST":
                if context.actor.role:  # a stranger must not take the turn
                    allow_body(limit)
                request.max_form_memory_size, request.max_form_parts = limit, 12_000
                _check_csrf()
            response = make_response(view(context, **path))
            if request.args.get("units") in ("si", "us") and response.mimetype == "text/html":  # units.js sets it too
                response.set_cookie("units", request.args["units"], 365 * 24 * 3600, path=rooted("/"), samesite="Lax")
            if "secret" in g and g.secret != request.cookies.get(COOKIE):
                set_cookie(response, COOKIE, g.secret)
            return response

        blueprint.add_url_rule(rule, view.__name__, dispatch, methods=methods or ["GET"])
        return view

    return register


@blueprint.app_context_processor
def _globals() -> dict[str, Any]:
    actor = g.context.actor if "context" in g else ANONYMOUS
    return {"actor": actor, "may": lambda name: actor.may(Permission[name])}


blueprint.add_app_template_global(csrf_token)
blueprint.add_app_template_global(rooted)


def go(view: str, **values: Any) -> ResponseReturnValue:
    return redirect(url_for(f"web.{view}", **values), 303)


def is_us() -> bool:
    """Whether the reader works in US units."""
    return (request.args.get("units") or request.cookies.get("units")) == "us"


def filled_query() -> dict[str, str]:
    """The query, less the fields of a filter form that were left blank."""
    return {name: value for name, value in request.args.items() if value.strip() and name not in ("done", "units")}


def error_page(problem: Problem) -> Response:
    if isinstance(problem, Unauthenticated):
        is_page = request.url_rule and "GET" in (request.url_rule.methods or ()) and request.path != "/"
        back = request.full_path.rstrip("?") if is_page else None
        return make_response(go("sign_in", next=back))
    title = HTTPStatus(problem.status).phrase
    return make_response(
        render_template("error.html", problem=problem, title=title, request_id=request_id()), problem.status
    )


def uploaded() -> bytes:
    if not (file := request.files.get("file")):
        raise Invalid.at("file", "Choose a file.")
    return bytes(file.read())


def as_id(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text[:11]) <= MAX_ID:
        raise NotFound("There is no such record.")
    return int(text)


blueprint.add_app_template_global(is_us)
