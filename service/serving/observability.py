"""Logs as JSON lines, with a request id; and the count of each request."""

import logging
import re
import secrets
import time

from flask import Flask, Response, g, has_request_context, request

from service.serving import metrics
from service.values.documents import printable, timestamp, to_text

_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{1,64}")
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_requests = logging.getLogger("service.requests")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {"time": timestamp(), "level": record.levelname.lower(), "message": printable(record.getMessage(), 2000)}
        if has_request_context():
            line["request_id"] = request_id()
        if record.exc_info:
            line["traceback"] = printable(self.formatException(record.exc_info), 20000)
        return to_text(line | getattr(record, "fields", {}))


def request_id() -> str:
    """The caller's ``X-Request-ID`` if it is harmless, else a new one."""
    if "request_id" not in g:
        sent = request.environ.get("HTTP_X_REQUEST_ID", "")
        g.request_id = sent if _REQUEST_ID.fullmatch(sent) else secrets.token_hex(8)
    return str(g.request_id)


def observe(app: Flask) -> None:
    @app.before_request
    def start() -> None:
        g.started = time.perf_counter()

    @app.after_request
    def finish(response: Response) -> Response:
        seconds = time.perf_counter() - g.get("started", time.perf_counter())
        method, rule = request.method if request.method in _METHODS else "other", request.url_rule
        route = rule.rule if rule else "unmatched"
        metrics.count(method, route, response.status_code, seconds)
        response.headers["X-Request-ID"] = request_id()
        # Never the query string, headers or body: those can hold secrets.
        fields = {"method": method, "path": printable(request.path, 300), "status": response.status_code}
        fields |= {"ms": round(seconds * 1000, 1), "user": g.context.actor.name if "context" in g else None}
        _requests.info("request", extra={"fields": fields | {"address": request.remote_addr}})
        return response
