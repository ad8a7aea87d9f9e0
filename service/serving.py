"""What the API and the pages share about a running service."""

from collections.abc import Iterable
from dataclasses import dataclass

from flask import Response, current_app, g, request
from sqlalchemy.exc import DBAPIError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from service.context import ANONYMOUS, PUBLIC, Actor, Context
from service.database import Database, explain
from service.errors import Problem, TooLarge, Unavailable
from service.settings import Settings

MEGABYTE = 1024 * 1024
BODY_LIMIT = 1 * MEGABYTE
HISTORY_LIMIT = 50 * MEGABYTE
"""For routes that may carry a stress history, and for a material import."""
BATCH_LIMIT = 200 * MEGABYTE


@dataclass(frozen=True)
class Service:
    settings: Settings
    database: Database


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
    if isinstance(error, PoolTimeout):
        return Unavailable("The service is too busy. Try again shortly.")
    current_app.logger.error("unexpected fault", exc_info=error)
    return Problem("The service failed. Tell its operator the request id.")


def download(content: bytes | Iterable[bytes], media_type: str, name: str) -> Response:
    """A file to save. ``name`` is always the service's own, never a user's text."""
    return Response(content, mimetype=media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})
