"""Logs as JSON lines, with a request id, and Prometheus metrics that add up across workers."""

import logging
import os
import re
import secrets
import time
from functools import cache
from typing import Any

from flask import Flask, Response, g, has_request_context, request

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


class _Metrics:
    def __init__(self) -> None:
        # Imported late: the library decides on import whether it shares values between processes.
        import prometheus_client as prometheus

        self.registry = prometheus.CollectorRegistry()
        self.requests = prometheus.Counter(
            "fatigue_http_requests", "Requests answered.", ["method", "route", "status"], registry=self.registry
        )
        self.seconds = prometheus.Histogram(
            "fatigue_http_request_duration_seconds",
            "Time to the start of the reply.",
            ["method", "route"],
            registry=self.registry,
            buckets=(0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60),
        )


_metrics = cache(_Metrics)


def metrics_page() -> Response:
    from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest, multiprocess

    registry = _metrics().registry
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        multiprocess.MultiProcessCollector(registry := CollectorRegistry())  # type: ignore[no-untyped-call]
    return Response(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)


def observe(app: Flask) -> None:
    metrics = _metrics()

    @cache
    def series(method: str, route: str, status: int) -> tuple[Any, Any]:
        return metrics.requests.labels(method, route, status), metrics.seconds.labels(method, route)

    @app.before_request
    def start() -> None:
        g.started = time.perf_counter()

    @app.after_request
    def finish(response: Response) -> Response:
        seconds = time.perf_counter() - g.get("started", time.perf_counter())
        method, rule = request.method if request.method in _METHODS else "other", request.url_rule
        route = rule.rule if rule else "unmatched"
        requests, durations = series(method, route, response.status_code)
        requests.inc()
        durations.observe(seconds)
        response.headers["X-Request-ID"] = request_id()
        # Never the query string, headers or body: those can hold secrets.
        fields = {"method": method, "path": printable(request.path, 300), "status": response.status_code}
        fields |= {"ms": round(seconds * 1000, 1), "user": g.context.actor.name if "context" in g else None}
        _requests.info("request", extra={"fields": fields | {"address": request.remote_addr}})
        return response
