"""A request's body arrives whole, or the request is refused."""

import io
from functools import cached_property
from typing import IO, Any

from flask import Request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.sansio import multipart

from service.errors import Malformed

_PIECE = 1 << 18


class _WholeBody(io.RawIOBase):
    """Where the server ends the stream itself, as gunicorn does, Werkzeug's own takes any end for the right one."""

    def __init__(self, source: IO[bytes], length: int | None, limit: int) -> None:
        self._source, self._length, self._limit = source, length, limit
        self._received = 0

    def readable(self) -> bool:
        return True

    def _piece(self, size: int) -> bytes:
        if self._length is not None:
            size = min(size, self._length - self._received)
        if not size:
            return b""
        try:
            piece = self._source.read(size)
        except Exception as error:  # each server has its own for a broken chunk or connection
            raise Malformed("The request's body broke off. Nothing was done: send it again.") from error
        self._received += len(piece)
        if self._received > self._limit:
            raise RequestEntityTooLarge
        if not piece and self._length is not None:
            arrived = f"{self._received:,} of {self._length:,} bytes"
            raise Malformed(f"The request's body stopped after {arrived}. Nothing was done: send it again.")
        return piece

    def readinto(self, buffer: Any) -> int:
        piece = self._piece(len(buffer))
        buffer[: len(piece)] = piece
        return len(piece)

    def readall(self) -> bytes:
        whole = io.BytesIO()
        while piece := self._piece(_PIECE):
            whole.write(piece)
        return whole.getvalue()


class WholeRequest(Request):
    @cached_property
    def stream(self) -> IO[bytes]:
        length, limit = self.content_length, self.max_content_length or 0
        if (length or 0) > limit:
            raise RequestEntityTooLarge
        if length is None and "wsgi.input_terminated" not in self.environ:
            length = 0
        return _WholeBody(self.environ["wsgi.input"], length, limit)  # type: ignore[return-value]


def parts(request: Request) -> list[tuple[str, bytes]]:
    """Each part of a multipart body as it was sent. Werkzeug's form would decode a part that has no file name."""
    boundary = request.mimetype_params.get("boundary", "").encode()
    decoder = multipart.MultipartDecoder(boundary, request.max_form_memory_size, max_parts=request.max_form_parts)
    found: list[tuple[str, io.BytesIO]] = []
    try:
        while not isinstance(event := decoder.next_event(), multipart.Epilogue):
            if isinstance(event, multipart.NeedData):
                decoder.receive_data(request.stream.read(_PIECE) or None)
            elif isinstance(event, multipart.Field | multipart.File):
                found.append((event.name or "", io.BytesIO()))
            elif isinstance(event, multipart.Data):
                found[-1][1].write(event.data)
    except ValueError:
        raise Malformed("The multipart body is broken, or lacks its closing boundary. Nothing was done.") from None
    request.stream.read()
    return [(name, content.getvalue()) for name, content in found]
