"""Reading requests and writing replies."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from flask import Response, request
from werkzeug.datastructures import MIMEAccept

from service.accounts import credentials
from service.context import SEND_A_TOKEN, Context, etag, tags_in
from service.errors import Invalid, NotAcceptable, Problem, Unauthenticated, UnsupportedType
from service.serving import bodies
from service.serving.observability import request_id
from service.serving.requests import act_as, rooted, service
from service.tables.account import ReadAs
from service.tables.table import LISTS
from service.values import replies as r
from service.values.documents import encode, parse_json, printable, without_repeats
from service.values.fields import Schema, load

JSON = "application/json"
BYTES = "application/octet-stream"

ProblemReply = r.reply(
    "Problem",
    type=r.text(),
    title=r.text(),
    status=r.integer(),
    detail=r.text(),
    errors=r.many(r.Error),
    request_id=r.text(),
    candidates=r.many(r.mapping(), "Materials that a name may mean.", optional=True),
    read_as=r.nested(ReadAs, "For a file: how far it was understood.", optional=True),
    second_read_as=r.nested(ReadAs, "The same for a second file.", optional=True),
    current=r.integer("With 412: the revision or version that is current.", optional=True),
)


def authenticated() -> Context:
    header = request.environ.get("HTTP_AUTHORIZATION")
    if header is None:
        return act_as(None)
    scheme, _, secret = header.partition(" ")
    if scheme.lower() != "bearer":
        raise Unauthenticated(SEND_A_TOKEN)
    return act_as(credentials.authenticate(service().database, secret.strip(), credentials.API))


def json_bytes() -> bytes:
    data = request.get_data(cache=False)
    if data and not request.is_json:
        raise UnsupportedType("Send JSON, with the header 'Content-Type: application/json'.")
    return data


def body() -> Any:
    """The JSON body. None at all counts as an empty object."""
    return parse_json(json_bytes() or b"{}")


def is_multipart() -> bool:
    return request.mimetype == "multipart/form-data"


def files_and_options() -> tuple[list[bytes], dict[str, str]]:
    """A file that is the body, or each part ``file``; and the query, with any other parts."""
    in_query = _listed(request.args.items(multi=True))
    if not is_multipart():
        return [request.get_data(cache=False)], in_query
    parts = bodies.parts(request)
    if not (files := [content for name, content in parts if name == "file"]):
        raise Invalid.at("file", "Send the file in a part named 'file'.")
    return files, in_query | _listed((name, _text(content)) for name, content in parts if name != "file")


def file_and_options() -> tuple[bytes, dict[str, str]]:
    files, options = files_and_options()
    return without_repeats([("file", content) for content in files])["file"], options


def _text(part: bytes) -> str:
    try:
        return part.decode(json.detect_encoding(part))
    except UnicodeError:
        return part.decode("latin-1")


def _listed(options: Iterable[tuple[str, str]]) -> dict[str, str]:
    """An option that takes a list may be given once for each item."""
    pairs = list(options)
    lists = [(name, "|".join(text for key, text in pairs if key == name)) for name in LISTS if name in dict(pairs)]
    return without_repeats([pair for pair in pairs if pair[0] not in LISTS] + lists)


def take_case(options: dict[str, str], is_needed: bool = True) -> Any:
    """Out of the options, which keep the rest."""
    if "case" not in options and is_needed:
        raise Invalid.at("case", "Send the case, as JSON, in a part named 'case'.")
    return parse_json(options.pop("case", "{}"))


def case_and_file(needs_case: bool = True) -> tuple[Any, bytes, dict[str, str]]:
    content, options = file_and_options()
    return take_case(options, needs_case), content, options


def query() -> dict[str, str]:
    for name, values in request.args.lists():
        if len(values) > 1:
            raise Invalid.at(printable(name, 100), "This parameter is given twice.")
    return request.args.to_dict()


def refuse_query() -> None:
    """Where there are no parameters, one that is given must not be ignored."""
    if request.query_string:
        load(Schema(), query())


def if_match() -> str | None:
    return request.headers.get("If-Match")


def idempotency_key() -> str | None:
    return request.headers.get("Idempotency-Key")


def acceptable() -> MIMEAccept:
    """The header Accept, less parameters such as a charset, which Werkzeug would want to see offered too."""
    return MIMEAccept(
        [(media_type.partition(";")[0].strip(), quality) for media_type, quality in request.accept_mimetypes]
    )


def file_type(media_type: str) -> str:
    """A file's own media type, unless the caller takes only plain bytes, as a generated client does."""
    return acceptable().best_match([media_type, BYTES], default=media_type)


def accepted(offered: Sequence[str]) -> str:
    """The first of the offered media types that the caller likes best."""
    if choice := acceptable().best_match(offered) if request.accept_mimetypes else offered[0]:
        return choice
    raise NotAcceptable(f"Ask for one of these in the header Accept: {', '.join(offered)}.")


def json_response(
    document: Any, status: int = 200, revision: int | None = None, location: str | None = None
) -> Response:
    response = Response(encode(document), status, content_type=JSON)
    if revision:
        response.headers["ETag"] = etag(revision)
    if location:
        response.headers["Location"] = rooted(location)
    return response


def unless_unchanged(response: Response) -> Response:
    """304 for a caller that has this reply already. One with no revision is tagged by its content.
    One that gives its own address may be another thing than the caller has, under the same tag."""
    response.add_etag()
    known = tags_in(request.environ.get("HTTP_IF_NONE_MATCH", ""))
    if known & {response.get_etag()[0], "*"} and not response.content_location:
        return Response(status=304, headers={"ETag": response.headers["ETag"]})
    return response


def problem_response(problem: Problem) -> Response:
    headers = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "5"}}.get(problem.status)
    return Response(
        encode(problem.document(request_id())), problem.status, headers, content_type="application/problem+json"
    )
