"""The OpenAPI 3.1 document, made from the routes, and a page that shows it with no outside files."""

import re
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import marshmallow
from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from flask import Blueprint, Response, send_from_directory

from service import __version__
from service.api import http
from service.api.routing import Route
from service.serving.requests import rooted
from service.values.documents import Document, encode
from service.values.fields import MAX_ID, Either, Field, Schema

_DESCRIPTION = """\
Fatigue checks of machine parts, with a record that shows tampering.

A quantity is a number in MPa, mm, N, N·m or °C, or text with its unit, such as `"75 ksi"`. Replies are in the
default units. An unknown field is an error. Press **Authorize** and paste a token to try the examples."""
_HEADERS: dict[str, Document] = {
    "If-Match": {"required": True, "example": '"1"', "description": "The ETag of what is being changed."},
    "If-None-Match": {"description": "The ETag of an earlier reply. If nothing has changed, the reply is 304."},
    "Idempotency-Key": {"description": "With the same key and body, a retry saves nothing twice."},
}
# OpenAPI lets a tool ignore this parameter. A generated client does not, and so asks for the JSON that it expects.
_ACCEPT = {"in": "header", "name": "Accept", "schema": {"type": "string", "default": http.JSON}}
_PARTS = {
    "file": {"type": "string", "format": "binary", "description": "A CSV, TSV, aligned text or XLSX file."},
    "case": {"type": "string", "description": "The case, as JSON."},
}
_PATH_PART = re.compile(r"<(?:(\w+):)?(\w+)>")


def _describe(converter: Any, field: Any, **kwargs: Any) -> Document:
    if not isinstance(field, Field):
        return {}
    described = field.json_schema()
    if isinstance(field, Either):
        described = {"anyOf": [field.plain.json_schema(), converter.resolve_nested_schema(field.schema)]}
    elif field.allow_none:
        kinds = described["type"]
        described["type"] = [*([kinds] if isinstance(kinds, str) else kinds), "null"]
        described |= {"enum": [*described["enum"], None]} if "enum" in described else {}
    return described | {key: text for key, text in (("title", field.title), ("description", field.about)) if text}


class _Plugin(MarshmallowPlugin):
    def init_spec(self, spec: APISpec) -> None:
        super().init_spec(spec)
        assert self.converter
        self.map_to_openapi_type(Field, None, None)  # type: ignore[no-untyped-call]
        self.converter.add_attribute_function(_describe)  # type: ignore[no-untyped-call]

    def schema_helper(self, name: str, definition: Any, /, schema: Any = None, **kwargs: Any) -> Any:  # type: ignore[override]
        """Requests are closed to unknown fields. Replies are open, as a later release may add to them."""
        described = super().schema_helper(name, definition, schema, **kwargs)  # type: ignore[no-untyped-call]
        if schema is not None and not isinstance(schema() if isinstance(schema, type) else schema, Schema):
            described.pop("additionalProperties", None)
        return described


def _parameters(route: Route) -> list[Document]:
    parameters: list[Document] = []
    for converter, name in _PATH_PART.findall(route.rule):
        schema = {"type": "integer", "minimum": 1, "maximum": MAX_ID} if converter == "id" else {"type": "string"}
        parameters.append({"in": "path", "name": name, "schema": schema, "example": route.path_examples.get(name, 1)})
    headers = [*route.headers, *(["If-None-Match"] if route.conditional else [])]
    parameters += [{"in": "header", "name": name, "schema": {"type": "string"}, **_HEADERS[name]} for name in headers]
    if route.reply and route.files:
        parameters.append(_ACCEPT)
    return parameters + ([{"in": "query", "schema": route.query}] if route.query else [])


def _part(name: str, route: Route) -> Document:
    if name == "file" and route.most_files > 1:
        return {"type": "array", "items": _PARTS[name], "minItems": 1, "maxItems": route.most_files}
    return _PARTS[name]


def _request_body(route: Route) -> Document:
    content: Document = {}
    if route.body:
        content[http.JSON] = {"schema": route.body, "example": route.example or {}}
    if route.upload:
        parts = {
            "type": "object",
            "properties": {name: _part(name, route) for name in route.upload},
            "required": list(route.upload),
        }
        content["multipart/form-data"] = {"schema": parts}
    if route.upload and not route.body:
        content[http.BYTES] = {"schema": _PARTS["file"]}
    return {"requestBody": {"content": content}} if content else {}


def _file(media_type: str) -> Document:
    if media_type == http.BYTES:
        return {"schema": {"type": "string", "format": "binary"}}
    return {"schema": {"type": "string"}} if media_type.startswith("text/") else {}


def _operation(route: Route) -> Document:
    content: Document = {http.JSON: {"schema": route.reply}} if route.reply else {}
    content |= {media_type: _file(media_type) for media_type in route.files}
    summary, _, description = route.summary.partition("\n")
    return {
        "operationId": route.name,
        "tags": [route.tag],
        "summary": summary,
        "description": " ".join(description.split()),
        "parameters": _parameters(route),
        **_request_body(route),
        "responses": {
            str(route.status): {"description": "Done.", **({"content": content} if content else {})},
            **({"304": {"description": "Not changed."}} if route.conditional else {}),
            "4XX": "Problem",
            "503": "Problem",
        },
    }


def document(routes: Sequence[Route]) -> Document:
    spec = APISpec(
        "fatigue-service",
        __version__,
        "3.1.0",
        [_Plugin()],
        info={"description": _DESCRIPTION},
        security=[{"token": []}],
    )
    spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
    content: dict[str, dict[str, type[marshmallow.Schema]]] = {
        "application/problem+json": {"schema": http.ProblemReply}
    }
    spec.components.response("Problem", {"description": "Refused, with the reason (RFC 9457).", "content": content})
    for route in routes:
        spec.path(_PATH_PART.sub(r"{\2}", route.rule), operations={route.method.lower(): _operation(route)})
    return spec.to_dict()


_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>fatigue-service API</title>
<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<link rel="stylesheet" href="{docs}/swagger-ui.css"><div id="docs"></div>
<script src="{docs}/swagger-ui-bundle.js"></script><script src="{docs}/start.js"></script></html>"""
_START = 'SwaggerUIBundle({url: "openapi.json", dom_id: "#docs", validatorUrl: null, deepLinking: true});'
_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'"


def blueprint(routes: Sequence[Route]) -> Blueprint:
    pages = Blueprint("openapi", __name__, url_prefix="/api")

    @cache
    def text(root: str) -> bytes:
        return encode(document(routes) | ({"servers": [{"url": root}]} if root else {}))

    @pages.get("/openapi.json")
    def specification() -> Response:
        return Response(text(rooted("")), content_type=http.JSON)

    @pages.get("/docs")
    def docs() -> Response:
        page = _PAGE.format(docs=rooted("/api/docs"))
        return Response(page, mimetype="text/html", headers={"Content-Security-Policy": _POLICY})

    @pages.get("/docs/start.js")
    def start() -> Response:
        return Response(_START, mimetype="text/javascript")

    @pages.get("/docs/<any('swagger-ui.css', 'swagger-ui-bundle.js'):name>")
    def asset(name: str) -> Response:
        return send_from_directory(str(files("flask_swagger_ui") / "dist"), name)

    return pages
