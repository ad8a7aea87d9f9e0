"""Prometheus metrics that add up across workers."""

import logging
import os
import secrets
import shutil
import tempfile
import threading
import time
from functools import cache
from pathlib import Path
from typing import Any

import prometheus_client as prometheus
from flask import Response
from prometheus_client import multiprocess, values

_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"
_LOOK_SECONDS = 1


class Folder:
    """Where each worker keeps its counts. A cleaner of temporary files may remove it, or them; the counts then start
    again from zero, as after a restart."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="fatigue-metrics-"))
        self._name = ""
        self._looked = -float(_LOOK_SECONDS)
        self._lock = threading.Lock()

    def name_of_files(self) -> str:
        """The library starts new files whenever this changes."""
        return self._name

    def look_after(self) -> None:
        if time.monotonic() < self._looked + _LOOK_SECONDS:
            return
        with self._lock:
            if not all((self.path / f"{kind}_{self._name}.db").exists() for kind in ("counter", "histogram")):
                self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
                if self.path.lstat().st_uid != os.geteuid():
                    raise PermissionError(f"{self.path} now belongs to another user")
                self._name = secrets.token_hex(8)
            self._looked = time.monotonic()

    def remove(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)


_folders: list[Folder] = []
"""The one of this instance, where ``serve`` runs it."""


def share_between_workers() -> Folder:
    folder = Folder()
    _folders.append(folder)
    os.environ[_VARIABLE] = str(folder.path)
    values.ValueClass = values.MultiProcessValue(folder.name_of_files)  # type: ignore[no-untyped-call]
    return folder


_registry = prometheus.CollectorRegistry()
_requests = prometheus.Counter(
    "fatigue_http_requests", "Requests answered.", ["method", "route", "status"], registry=_registry
)
_seconds = prometheus.Histogram(
    "fatigue_http_request_duration_seconds",
    "Time to the start of the reply.",
    ["method", "route"],
    registry=_registry,
    buckets=(0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60),
)


@cache
def _series(method: str, route: str, status: int) -> tuple[Any, Any]:
    return _requests.labels(method, route, status), _seconds.labels(method, route)


def count(method: str, route: str, status: int, seconds: float) -> None:
    """No request fails for want of being counted."""
    try:
        for folder in _folders:
            folder.look_after()
        requests, durations = _series(method, route, status)
        requests.inc()
        durations.observe(seconds)
    except (OSError, ValueError) as error:
        logging.getLogger("service").warning("a request was not counted: %s", error)


def page() -> Response:
    registry = _registry
    if _VARIABLE in os.environ:
        multiprocess.MultiProcessCollector(registry := prometheus.CollectorRegistry())  # type: ignore[no-untyped-call]
    return Response(prometheus.generate_latest(registry), content_type=prometheus.CONTENT_TYPE_LATEST)
