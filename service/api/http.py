"""Reading requests and writing replies."""

import json
from collections.abc import Sequence
from http import HTTPStatus
from itertools import pairwise
from typing import Any

from flask import Response, request

from service import replies as r
from service.accounts import credentials
from service.context import Context, etag
from service.documents import Document, encode, from_text
from service.errors import Invalid, Malformed, NotAcceptable, Problem, Unauthenticated, UnsupportedType
from service.fields import printable
from service.observability import request_id
from service.serving import act_as, service

JSON = "application/json"
_SMALL = 100_000

ProblemReply = r.reply(
    "Problem",
    type=r.text(),
    title=r.text(),
    status=r.integer(),
    detail=r.text(),
    errors=r.many(r.Error),
    request_id=r.text(),
    candidates=r.many(r.mapping(), "Materials that a name may mean.", optional=True),
    current=r.integer("With 412: the revision or version that is current.", optional=True),
)


def authenticated() -> Context:
    header = request.environ.get("HTTP_AUTHORIZATION")
    if header is None:
        return act_as(None)
    scheme, _, secret = header.partition(" ")
    if scheme.lower() != "bearer":
        raise Unauthenticated("Send a token in the header 'Authorization: Bearer TOKEN'.")
    return act_as(credentials.authenticate(service().database, secret.strip(), credentials.API))


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    document = dict(pairs)
    if len(document) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        twice = next(key for key, following in pairwise(keys) if key == following)
        raise Invalid.at(printable(twice, 100), "This field is given twice.")
    return document


def parse_json(text: bytes | str) -> Any:
    """A large text goes to the fast parser. The standard one sees a field given twice, and lets NaN through to
    the field that will name it."""
    if len(text) > _SMALL:
        try:
            return from_text(text)
        except ValueError:
            pass
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise Malformed("The JSON is nested too deeply.") from None
    except ValueError as error:
        raise Malformed(f"This is not valid JSON: {printable(str(error), 100)}.") from None


def body() -> Any:
    """The JSON body. None at all counts as an empty object."""
    data = request.get_data(cache=False)
    if data and not request.is_json:
        raise UnsupportedType("Send JSON, with the header 'Content-Type: application/json'.")
    return parse_json(data) if data else {}


def query() -> dict[str, str]:
    for name, values in request.args.lists():
        if len(values) > 1:
            raise Invalid.at(printable(name, 100), "This parameter is given twice.")
    return request.args.to_dict()


def if_match() -> str | None:
    return request.headers.get("If-Match")


def idempotency_key() -> str | None:
    return request.headers.get("Idempotency-Key")


def accepted(offered: Sequence[str]) -> str:
    """The first of the offered media types that the caller likes best."""
    if choice := request.accept_mimetypes.best_match(offered) if request.accept_mimetypes else offered[0]:
        return choice
    raise NotAcceptable(f"Ask for one of these in the header Accept: {', '.join(offered)}.")


def json_response(
    document: Any, status: int = 200, revision: int | None = None, location: str | None = None
) -> Response:
    response = Response(encode(document), status, content_type=JSON)
    if revision:
        response.headers["ETag"] = etag(revision)
    if location:
        response.headers["Location"] = location
    return response


def problem_response(problem: Problem) -> Response:
    document = {"type": "about:blank", "title": HTTPStatus(problem.status).phrase, "status": problem.status}
    document |= {"detail": problem.detail, "errors": problem.errors, **problem.extra, "request_id": request_id()}
    headers = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "5"}}.get(problem.status)
    return Response(encode(document), problem.status, headers, content_type="application/problem+json")
