"""What the API and the pages share about a running service."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from flask import Response, current_app, g, request
from sqlalchemy.exc import DBAPIError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from service.context import ANONYMOUS, PUBLIC, Actor, Context
from service.errors import Problem, TooLarge, Unavailable
from service.settings import Settings
from service.storage.database import Database, explain

MEGABYTE = 1024 * 1024
BODY_LIMIT = 1 * MEGABYTE
FILE_LIMIT = 50 * MEGABYTE
"""For a material import, and for routes that may carry a stress history."""
BATCH_LIMIT = 200 * MEGABYTE


@dataclass(frozen=True)
class Service:
    settings: Settings
    database: Database


_large_requests = threading.Semaphore(1)


@contextmanager
def body_of_up_to(limit: int) -> Iterator[None]:
    """Allow a body of that size. A worker takes one large body at a time, which is what bounds its memory."""
    request.max_content_length = limit
    is_chunked = "HTTP_TRANSFER_ENCODING" in request.environ
    if limit <= BODY_LIMIT or not (is_chunked or BODY_LIMIT < (request.content_length or 0) <= limit):
        yield
        return
    if not _large_requests.acquire(timeout=30):
        raise Unavailable("The service is busy with other large requests. Try again shortly.")
    try:
        yield
    finally:
        _large_requests.release()


def service() -> Service:
    running: Service = current_app.extensions["fatigue"]
    return running


def act_as(actor: Actor | None) -> Context:
    """The context of this request; anonymous without an actor."""
    running = service()
    g.context = context = Context(running.database, actor or (PUBLIC if running.settings.public_read else ANONYMOUS))
    return context


def base_url() -> str:
    return service().settings.public_url or request.host_url.rstrip("/")


def as_problem(error: Exception) -> Problem:
    """Any exception, as what the caller is told. A fault of the service's own is logged."""
    if isinstance(error, Problem):
        return error
    if isinstance(error, RequestEntityTooLarge):
        return TooLarge(
            f"The request is too large. The limit here is {(request.max_content_length or 0) // MEGABYTE} MB."
        )
    if isinstance(error, HTTPException):
        problem = Problem(error.description or error.name)
        problem.status = error.code or 500
        return problem
    if isinstance(error, OperationalError | InterfaceError) or (
        isinstance(error, DBAPIError) and error.connection_invalidated
    ):
        current_app.logger.error("database fault: %s", error.orig)
        return Unavailable(explain(error))
    if isinstance(error, MemoryError):
        return Unavailable("The service is out of memory. Try again shortly, or with a smaller request.")
    if isinstance(error, PoolTimeout):
        return Unavailable("The service is too busy. Try again shortly.")
    current_app.logger.error("unexpected fault", exc_info=error)
    return Problem("The service failed. Tell its operator the request id.")


def download(content: bytes | Iterable[bytes], media_type: str, name: str) -> Response:
    """A file to save. ``name`` is always the service's own, never a user's text."""
    return Response(content, mimetype=media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})
