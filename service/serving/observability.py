"""Logs as JSON lines, with a request id; and the count of each request."""

import logging
import random
import re
import time

from flask import Flask, Request, Response, g, has_request_context, request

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
    environ = request.environ
    if "fatigue.request_id" not in environ:
        sent = environ.get("HTTP_X_REQUEST_ID", "")
        # No secret, and so not from the system, whose every call hands the interpreter to another thread.
        environ["fatigue.request_id"] = sent if _REQUEST_ID.fullmatch(sent) else random.randbytes(8).hex()
    return str(environ["fatigue.request_id"])


def observe(app: Flask) -> None:
    @app.before_request
    def start() -> None:
        request.environ["fatigue.started"] = time.perf_counter()

    app.after_request(_finish)


def _finish(response: Response) -> Response:
    asked: Request = request._get_current_object()  # type: ignore[attr-defined]  # each use of the proxy looks it up
    seconds = time.perf_counter() - asked.environ.get("fatigue.started", time.perf_counter())
    method = asked.method if asked.method in _METHODS else "other"
    metrics.count(method, asked.url_rule.rule if asked.url_rule else "unmatched", response.status_code, seconds)
    response.headers.add("X-Request-ID", request_id())
    context = g.get("context")
    # Never the query string, headers or body: those can hold secrets.
    fields = {
        "method": method,
        "path": printable(asked.path, 300),
        "status": response.status_code,
        "ms": round(seconds * 1000, 1),
        "user": context.actor.name if context else None,
        "address": asked.remote_addr,
    }
    _requests.info("request", extra={"fields": fields})
    return response
