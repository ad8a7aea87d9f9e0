"""What the API and the pages share about a running service."""

from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import quote

from flask import Response, current_app, g, request
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from service import gate
from service.context import ANONYMOUS, PUBLIC, Actor, Context
from service.errors import Problem, TooLarge, Unavailable
from service.serving import bodies
from service.settings import Settings
from service.storage import faults
from service.storage.database import Database

MEGABYTE = 1024 * 1024
BODY_LIMIT = 1 * MEGABYTE
FILE_LIMIT = 50 * MEGABYTE
"""For a material import, and for routes that may carry a stress history."""
BATCH_LIMIT = 200 * MEGABYTE


@dataclass(frozen=True)
class Service:
    settings: Settings
    database: Database


def allow_body(limit: int) -> None:
    """A large body waits for the gate only once it has all arrived, so that a slow one keeps nobody waiting."""
    request.max_content_length = limit
    if bodies.size_of(request) > gate.HEAVY_BYTES:
        gate.enter()


def service() -> Service:
    running: Service = current_app.extensions["fatigue"]
    return running


def act_as(actor: Actor | None) -> Context:
    """The context of this request; anonymous without an actor."""
    running = service()
    g.context = context = Context(running.database, actor or (PUBLIC if running.settings.public_read else ANONYMOUS))
    return context


def base_url() -> str:
    return service().settings.public_url or request.root_url.rstrip("/")


def rooted(path: str) -> str:
    """A path of the service, as a caller must ask for it: under the sub-path, if there is one."""
    return quote(request.script_root) + path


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
    if isinstance(error, DBAPIError) and (explanation := faults.explain(error)):
        current_app.logger.error("database fault: %s", error.orig)
        return Unavailable(explanation)
    if isinstance(error, MemoryError):
        return Unavailable("The service is out of memory. Try again shortly, or with a smaller request.")
    if isinstance(error, PoolTimeout):
        return Unavailable("The service is too busy. Try again shortly.")
    current_app.logger.error("unexpected fault", exc_info=error)
    return Problem("The service failed. Tell its operator the request id.")


def download(content: bytes | Iterable[bytes], media_type: str, name: str) -> Response:
    """A file to save. ``name`` is always the service's own, never a user's text."""
    return Response(content, mimetype=media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})
