"""A request's body arrives whole, or the request is refused."""

import io
from collections.abc import Iterator
from typing import IO

from flask import Request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.sansio import multipart
from werkzeug.utils import cached_property

from service.errors import Malformed, TimedOut
from service.serving.spools import PIECE, Spool

_SEND_AGAIN = "Nothing was done: send it again."


def _pieces(source: IO[bytes], length: int | None, limit: int) -> Iterator[bytes]:
    """Where the server ends the stream itself, as gunicorn does, Werkzeug's own takes any end for the right one."""
    received = 0
    while received != length:
        try:
            piece = source.read(PIECE if length is None else min(PIECE, length - received))
        except TimeoutError as error:
            raise TimedOut(f"The request's body stopped coming. {_SEND_AGAIN}") from error
        except Exception as error:  # each server has its own for a broken chunk or connection
            raise Malformed(f"The request's body broke off. {_SEND_AGAIN}") from error
        received += len(piece)
        if received > limit:
            raise RequestEntityTooLarge
        if not piece and length is not None:
            raise Malformed(f"The request's body stopped after {received:,} of {length:,} bytes. {_SEND_AGAIN}")
        if not piece:
            return
        yield piece


class WholeRequest(Request):
    _spool: Spool | None = None

    @cached_property  # not that of functools, which before Python 3.12 has one lock for all requests
    def stream(self) -> IO[bytes]:
        """All of the body has arrived before any of it is read."""
        length, limit = self.content_length, self.max_content_length or 0
        if (length or 0) > limit:
            raise RequestEntityTooLarge
        if length is None and "wsgi.input_terminated" not in self.environ:
            length = 0
        pieces = _pieces(self.environ["wsgi.input"], length, limit)
        if length is not None and length <= PIECE:
            return io.BytesIO(b"".join(pieces))
        self._spool = Spool()
        for piece in pieces:
            self._spool.write(piece)
        self._spool.file.seek(0)
        return self._spool.file

    def close(self) -> None:
        super().close()
        if self._spool:
            self._spool.close()


def size_of(request: Request) -> int:
    """Waits for the body."""
    size = request.stream.seek(0, io.SEEK_END)
    request.stream.seek(0)
    return size


def parts(request: Request) -> list[tuple[str, bytes]]:
    """Each part of a multipart body as it was sent. Werkzeug's form would decode a part that has no file name."""
    boundary = request.mimetype_params.get("boundary", "").encode()
    decoder = multipart.MultipartDecoder(boundary, request.max_form_memory_size, max_parts=request.max_form_parts)
    found: list[tuple[str, io.BytesIO]] = []
    try:
        while not isinstance(event := decoder.next_event(), multipart.Epilogue):
            if isinstance(event, multipart.NeedData):
                decoder.receive_data(request.stream.read(PIECE // 4) or None)
            elif isinstance(event, multipart.Field | multipart.File):
                found.append((event.name or "", io.BytesIO()))
            elif isinstance(event, multipart.Data):
                found[-1][1].write(event.data)
    except ValueError:
        raise Malformed("The multipart body is broken, or lacks its closing boundary. Nothing was done.") from None
    return [(name, content.getvalue()) for name, content in found]
