"""Large bodies and replies wait on disk, so that a slow client holds neither memory nor the gate."""

import tempfile
import threading
from collections.abc import Iterator
from contextlib import suppress

from flask import Response

from service.errors import Unavailable

MOST_BYTES = 2 * 1024**3
"""In all of a worker's spools."""
PIECE = 1 << 20
_LARGE_REPLY = 4 * 1024**2


class Spool:
    _taken = 0
    _lock = threading.Lock()

    def __init__(self) -> None:
        self.size = 0
        self.file = tempfile.SpooledTemporaryFile(PIECE)  # noqa: SIM115

    def write(self, piece: bytes) -> None:
        with Spool._lock:
            if Spool._taken + len(piece) > MOST_BYTES:
                raise Unavailable("Too many large requests are arriving. Nothing was done: try again shortly.")
            Spool._taken += len(piece)
        self.size += len(piece)
        try:
            self.file.write(piece)
            self.file.flush()
        except OSError:
            raise Unavailable("The service's temporary folder is full or missing. Nothing was done.") from None

    def __iter__(self) -> Iterator[bytes]:
        self.file.seek(0)
        while piece := self.file.read(PIECE):
            yield piece
        self.close()

    def close(self) -> None:
        with suppress(OSError):
            self.file.close()
        with Spool._lock:
            Spool._taken -= self.size
        self.size = 0


def put_aside(response: Response) -> None:
    """With no room the reply stays in memory, as its work is done and on record."""
    if not response.is_sequence or (response.content_length or 0) < _LARGE_REPLY:
        return
    spool = Spool()
    try:
        spool.file.rollover()
        spool.write(response.get_data())
    except (Unavailable, OSError):
        spool.close()
        return
    response.response = spool
