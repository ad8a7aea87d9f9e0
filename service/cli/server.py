"""Running under gunicorn."""

import gc
import logging
import os
import resource
import secrets
import signal
import socket
from collections.abc import Callable
from typing import Any
from wsgiref.types import WSGIApplication

from gunicorn import glogging, util
from gunicorn.app.base import BaseApplication

from service.cli import worker
from service.errors import Problem, SetupError
from service.serving import metrics
from service.values.documents import encode, printable

KEEP_ALIVE_SECONDS = 620
"""Longer than a balancer keeps an idle connection, up to ten minutes, so that it never sends on one that is closing."""
_NEW_OBJECTS = 20_000
"""Before the collector looks. A request makes thousands, and frees nearly all by itself."""
_CONNECTIONS, _OTHER_FILES = 2000, 300
_STOP_SIGNALS = {signal.SIGTERM, signal.SIGINT, signal.SIGQUIT}

_LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "service.serving.observability.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json", "stream": "ext://sys.stderr"}},
    "root": {"level": "WARNING", "handlers": ["stderr"]},
    "loggers": {"service": {"level": "INFO"}, "gunicorn.error": {"level": "INFO", "handlers": [], "propagate": True}},
}


class _Logger(glogging.Logger):  # type: ignore[misc]
    def access(self, *request_and_reply: Any) -> None:
        """Its lines would hold query strings. The service logs each request itself."""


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


def _before_fork(arbiter: Any, new_worker: worker.Worker) -> None:
    new_worker.take_seat(arbiter.WORKERS.values())
    # Until a worker has handlers of its own it has the arbiter's, and a signal to stop it would be lost.
    signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)


def _release_signals(booted_worker: Any = None) -> None:
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)


def _most_connections() -> int:
    """As many as leave files to open. A worker that runs out of those ends."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _CONNECTIONS + _OTHER_FILES
    if 0 <= soft < wanted:
        soft = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
        return max(soft - _OTHER_FILES, soft // 2)
    return _CONNECTIONS


def run(load_application: Callable[[], WSGIApplication], listener: socket.socket, workers: int) -> None:
    metrics_folder = metrics.share_between_workers()
    os.register_at_fork(after_in_parent=_release_signals)
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": worker.Worker,
        "threads": worker.THREADS,
        "worker_connections": _most_connections(),
        "keepalive": KEEP_ALIVE_SECONDS,
        "timeout": 120,
        "graceful_timeout": 60,
        "preload_app": True,
        "control_socket_disable": True,
        "forwarded_allow_ips": "",  # FATIGUE_PROXIES alone decides whose headers count
        "logconfig_dict": _LOGGING,
        "logger_class": _Logger,
        "pre_fork": _before_fork,
        "post_worker_init": _release_signals,
        "on_exit": lambda arbiter: metrics_folder.remove(),
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            app = load_application()
            gc.freeze()  # so that the collector never walks the libraries, nor copies their pages into each worker
            gc.set_threshold(_NEW_OBJECTS)
            return app

    logging.logThreads = logging.logProcesses = logging.logMultiprocessing = False  # no line shows them
    logging._srcfile = None  # nor its place in the source; the logging manual gives this switch
    util.write_error = _write_problem
    Server().run()
