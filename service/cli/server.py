"""Running under gunicorn."""

import gc
import logging
import os
import secrets
import shutil
import socket
import tempfile
from typing import Any

from gunicorn import util
from gunicorn.app.base import BaseApplication

from service.errors import Problem, SetupError
from service.settings import Settings
from service.storage.database import THREADS
from service.values.documents import encode, printable

_LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "service.serving.observability.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json", "stream": "ext://sys.stderr"}},
    "root": {"level": "WARNING", "handlers": ["stderr"]},
    "loggers": {
        "service": {"level": "INFO"},
        "gunicorn.error": {"level": "INFO", "handlers": [], "propagate": True},
        # Its lines would hold query strings. The service logs each request itself.
        "gunicorn.access": {"level": "CRITICAL", "handlers": [], "propagate": False},
    },
}


def listen(host: str, port: int) -> socket.socket:
    """Take the port first, so that a busy one does not use up the first start and its token."""
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=2048
        )
    except OSError as error:
        raise SetupError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with --port."
        ) from None


def _write_problem(client: socket.socket, status: int, reason: str, message: str) -> None:
    """gunicorn answers by itself where it cannot parse a request. This gives that answer the one error shape."""
    problem = Problem(printable(message, 200) or reason)
    problem.status = status
    body = encode(problem.document(secrets.token_hex(8)))
    head = f"HTTP/1.1 {status} {reason}\r\nConnection: close\r\nContent-Type: application/problem+json\r\n"
    util.write_nonblock(client, f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)


def run(settings: Settings, listener: socket.socket, workers: int) -> None:
    metrics_folder = os.environ["PROMETHEUS_MULTIPROC_DIR"] = tempfile.mkdtemp(prefix="fatigue-metrics-")
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "timeout": 120,
        "graceful_timeout": 60,
        "preload_app": True,
        "control_socket_disable": True,
        "forwarded_allow_ips": "",  # FATIGUE_PROXIES alone decides whose headers count
        "logconfig_dict": _LOGGING,
        "on_exit": lambda arbiter: shutil.rmtree(metrics_folder, ignore_errors=True),
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            from service.app import create_app

            app = create_app(settings)
            gc.freeze()  # so that the collector never walks the libraries, nor copies their pages into each worker
            return app

    logging.logThreads = logging.logProcesses = logging.logMultiprocessing = False  # no line shows them
    util.write_error = _write_problem
    Server().run()
