"""Declaring a route once, for both Flask and the OpenAPI document."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import marshmallow
from flask import Response

from service.api import http
from service.context import SEND_A_TOKEN, Permission
from service.errors import Unauthenticated
from service.serving.requests import BODY_LIMIT, allow_body
from service.values.documents import Document
from service.values.fields import Schema, load

PREFIX = "/api/v1"
SchemaType = type[marshmallow.Schema]
View = TypeVar("View", bound=Callable[..., Mapping[str, Any] | Response])

_NOTHING = Schema()


@dataclass(frozen=True)
class Route:
    """The schemas are those with which the use case loads its input; the route only documents them."""

    name: str
    method: str
    rule: str
    tag: str
    summary: str
    view: Callable[..., Mapping[str, Any] | Response]
    reply: SchemaType | None = None
    status: int = 200
    query: SchemaType | None = None
    body: SchemaType | None = None
    example: Document | None = None
    headers: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    """The media types of a reply that is a file."""
    upload: tuple[str, ...] = ()
    """The parts of a multipart request."""
    most_files: int = 1
    limit: int = BODY_LIMIT
    conditional: bool = False
    """Whether If-None-Match is heeded. An analysis's ETag does not change with its status, so there it is not."""
    path_examples: Document = field(default_factory=dict)

    def dispatch(self, **path: Any) -> Response:
        context = http.authenticated()
        if context.actor.role is None and (self.method != "GET" or not context.actor.may(Permission.READ_MATERIALS)):
            raise Unauthenticated(SEND_A_TOKEN)
        if self.query is None:
            http.refuse_query()
        if self.method != "GET":
            allow_body(self.limit)  # even one that means nothing: if it stops short, the request must not be acted on
        if self.method == "POST" and not (self.body or self.upload):
            load(_NOTHING, http.body())
        result = self.view(context, **path)
        response = result if isinstance(result, Response) else http.json_response(result, self.status)
        return http.unless_unchanged(response) if self.conditional else response


class Routes:
    def __init__(self, tag: str, conditional: bool = False, **path_examples: Any) -> None:
        self.tag, self.conditional, self.path_examples = tag, conditional, path_examples
        self.routes: list[Route] = []

    def __call__(
        self, method: str, path: str, name: str = "", summary: str = "", **options: Any
    ) -> Callable[[View], View]:
        """Register a view. Its name and docstring describe it unless ``name`` and ``summary`` do."""

        def register(view: View) -> View:
            settings: Document = {"path_examples": self.path_examples} | options
            settings["conditional"] = self.conditional and method == "GET"
            told = summary or view.__doc__ or ""
            self.routes.append(Route(name or view.__name__, method, PREFIX + path, self.tag, told, view, **settings))
            return view

        return register
