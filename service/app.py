"""The WSGI application."""

from typing import Any
from urllib.parse import quote
from wsgiref.types import WSGIApplication

from flask import Flask, Response, request
from werkzeug.middleware.proxy_fix import ProxyFix
from werkzeug.routing import BaseConverter, IntegerConverter

from service import api, web
from service.serving import middleware, observability, spools
from service.serving.bodies import WholeRequest
from service.serving.requests import BODY_LIMIT, Service, as_problem
from service.settings import Settings
from service.storage.database import Database
from service.values.fields import MAX_ID

__all__ = ["create_app"]

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class _IdConverter(IntegerConverter):
    """A number that the database can hold. Any other matches no route."""

    regex = r"[0-9]{1,10}"

    def __init__(self, url_map: Any) -> None:
        super().__init__(url_map, min=1, max=MAX_ID)


class _TextConverter(BaseConverter):
    """Any text, such as a part number with slashes in it."""

    regex = ".+?"
    part_isolating = False
    weight = 200

    def to_url(self, value: str) -> str:
        return quote(value, safe="")


def create_app(settings: Settings | None = None) -> Flask:
    """The service, for any WSGI server. Run ``fatigue-service migrate`` first; ``serve`` does both."""
    settings = settings or Settings.from_environment()
    app = Flask("service", static_folder=None)
    app.request_class = WholeRequest
    app.extensions["fatigue"] = Service(settings, Database(settings.database_url))
    app.config.update(MAX_CONTENT_LENGTH=BODY_LIMIT, MAX_FORM_MEMORY_SIZE=BODY_LIMIT)
    app.url_map.converters["id"] = _IdConverter
    app.url_map.converters["text"] = _TextConverter
    app.url_map.merge_slashes = False
    observability.observe(app)
    api.register(app)
    web.register(app)
    app.register_error_handler(Exception, _refuse)
    app.after_request(_finish)
    app.wsgi_app = _wrapped(app, settings)  # type: ignore[method-assign,assignment]
    return app


def _wrapped(app: Flask, settings: Settings) -> WSGIApplication:
    application = middleware.gated(app.wsgi_app)
    if settings.sub_path:
        application = middleware.mounted(application, settings.sub_path, app.url_map)
    if hops := settings.proxies:
        application = ProxyFix(application, x_for=hops, x_proto=hops, x_host=hops)
    return application


def _refuse(error: Exception) -> Response:
    is_page = not request.path.startswith(("/api/", "/healthz", "/readyz", "/metrics"))
    response = (web.error_page if is_page else api.problem_response)(as_problem(error))
    if methods := getattr(error, "valid_methods", None):
        response.headers["Allow"] = ", ".join(methods)
    return response


def _finish(response: Response) -> Response:
    spools.put_aside(response)
    present = set(response.headers.keys())
    response.headers.extend([header for header in _HEADERS.items() if header[0] not in present])
    return response
