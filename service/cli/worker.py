"""gunicorn's threaded worker, with a deadline for every wait on a client."""

import errno
import mmap
import select
import selectors
import socket
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from gunicorn.http.body import ChunkedReader
from gunicorn.workers.gthread import ThreadWorker

T = TypeVar("T")

THREADS = 64
"""Requests in progress in a worker. Most of so many only wait: for their client, the database or the gate."""
SILENT_SECONDS, DEAF_SECONDS = 20, 60
"""How long a client may send nothing of its request, or take nothing of its reply. Its system takes in large steps."""
CROWDED_SECONDS, CROWDED_RATE = 3, 1000
"""While requests queue for a thread, a client may fall that far behind so many bytes a second."""
_LINGER_SECONDS = 2
_GIVE_WAY_SECONDS = 0.001

_connections = memoryview(mmap.mmap(-1, mmap.PAGESIZE)).cast("i")
"""How many each worker has, by its seat. They all share this memory."""


class _ClientSocket(socket.socket):
    """It never blocks, whatever it is told. It waits by itself, and gives up on a client that stalls."""

    def __init__(self, accepted: socket.socket, is_crowded: Callable[[], bool]) -> None:
        super().__init__(accepted.family, accepted.type, accepted.proto, accepted.detach())
        super().setblocking(False)
        self._is_crowded = is_crowded
        self._is_finished = False
        self.begin_request()

    def begin_request(self) -> None:
        self._credit: float = CROWDED_SECONDS

    def setblocking(self, flag: bool) -> None:
        pass

    def settimeout(self, value: float | None) -> None:
        pass

    def _is_ready(self, event: int, seconds: float) -> bool:
        poller = select.poll()
        poller.register(self, event)
        return bool(poller.poll(seconds * 1000))

    def _patiently(self, step: Callable[[], T], event: int, seconds: float) -> T:
        """It is tried again even if the system does not call the socket ready, as that waits for much room to send."""
        deadline = time.monotonic() + seconds
        while True:
            with suppress(BlockingIOError):
                return step()
            start = time.monotonic()
            if start > deadline or (self._credit <= 0 and self._is_crowded()):
                self._is_finished = True
                # gunicorn takes this number for a client that has gone, and logs no fault.
                raise TimeoutError(errno.ECONNRESET, "The client stalled")
            self._is_ready(event, 0.5)
            self._credit -= time.monotonic() - start

    def _earn(self, moved: int) -> None:
        self._credit = min(max(self._credit, -CROWDED_SECONDS) + moved / CROWDED_RATE, CROWDED_SECONDS)

    def recv(self, size: int, flags: int = 0) -> bytes:
        if self._is_finished:
            return b""
        piece = self._patiently(partial(super().recv, size, flags), select.POLLIN, SILENT_SECONDS)
        self._earn(len(piece))
        return piece

    def sendall(self, data: Any, flags: int = 0) -> None:
        rest = memoryview(data)
        while rest:
            sent = self._patiently(partial(self.send, rest, flags), select.POLLOUT, DEAF_SECONDS)
            self._earn(sent)
            rest = rest[sent:]

    def sendfile(self, file: Any, offset: int = 0, count: int | None = None) -> int:
        file.seek(offset)
        content = file.read(count)
        self.sendall(content)
        return len(content)

    def finish(self) -> None:
        """Closing on bytes that are unread resets the connection, and can lose the reply. gunicorn drains them in its
        main loop, where each silent client would stop all others for two seconds; so it is done here first."""
        deadline = time.monotonic() + (0 if self._is_finished else _LINGER_SECONDS)
        self._is_finished = True
        with suppress(OSError):
            self.shutdown(socket.SHUT_WR)
            while (left := deadline - time.monotonic()) > 0 and self._is_ready(select.POLLIN, left):
                if not super().recv(1 << 20):
                    return


def _must_close(asked_to_close: bool, body: Any) -> bool:
    is_unread = body.parser if isinstance(body, ChunkedReader) else body.length
    return asked_to_close or bool(is_unread)


class Worker(ThreadWorker):  # type: ignore[misc]
    def take_seat(self, siblings: Iterable["Worker"]) -> None:
        """Before the fork."""
        taken = {sibling.seat for sibling in siblings}
        self.seat: int = next(seat for seat in range(len(_connections)) if seat not in taken)

    def notify(self) -> None:
        _connections[self.seat] = self.nr_conns
        super().notify()

    def accept(self, listener: socket.socket) -> None:
        """The quickest worker would take a whole burst of connections, and keep them while the others idle."""
        if self.nr_conns > min(_connections[: self.cfg.workers]) + 1:
            time.sleep(_GIVE_WAY_SECONDS)
        super().accept(listener)
        _connections[self.seat] = self.nr_conns

    def _is_crowded(self) -> bool:
        in_progress = self.nr_conns - len(self.keepalived_conns) - len(self.pending_conns)
        return bool(in_progress > self.cfg.threads)

    def enqueue_req(self, conn: Any) -> None:
        """A new connection gets no thread until it has said something."""
        if isinstance(conn.sock, _ClientSocket):
            super().enqueue_req(conn)
            return
        conn.sock = _ClientSocket(conn.sock, self._is_crowded)
        conn.timeout = time.monotonic() + SILENT_SECONDS
        self.pending_conns.append(conn)
        self.poller.register(conn.sock, selectors.EVENT_READ, partial(self.on_pending_socket_readable, conn))

    def murder_pending(self) -> None:
        if not self.alive:
            for conn in self.pending_conns:
                conn.timeout = min(conn.timeout, time.monotonic() + _LINGER_SECONDS)
        super().murder_pending()

    def handle(self, conn: Any) -> bool:
        conn.sock.begin_request()
        stays_open = bool(super().handle(conn))
        if not stays_open:
            conn.sock.finish()
        return stays_open

    def handle_request(self, req: Any, conn: Any) -> bool:
        """A reply that leaves the body unread says that the connection closes, so that no proxy uses it again."""
        asked_to_close = req.should_close()
        req.should_close = partial(_must_close, asked_to_close, req.body.reader)
        return bool(super().handle_request(req, conn))
