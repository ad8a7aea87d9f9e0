"""The one gate for heavy work. A worker does one such request at a time, which is what bounds its memory.

Code calls ``enter`` as soon as it knows that its work is large, before it takes the memory. The request then keeps its
turn until it ends. Outside a request, as in a command, there is no gate.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from service.errors import Busy

WAIT_SECONDS = 30
MOST_WAITING = 32

# From these sizes on, work is heavy. Below them a request takes some megabytes, and a fraction of a second.
HEAVY_BYTES = 128 * 1024
"""Of a body that may hold many rows, or of the text of a report."""
HEAVY_STORED_BYTES = 1024 * 1024
"""Of a saved version, or of a workbook once it is unpacked."""
HEAVY_CELLS = 100_000
HEAVY_MATERIALS = 1000
HEAVY_POINTS = 50_000
"""Of a history, or samples that are drawn."""
HEAVY_VERSIONS = 20

_inside = threading.Semaphore(1)
_queue = threading.Semaphore(MOST_WAITING)


@dataclass
class _Request:
    is_inside: bool = False
    waits: bool = True
    is_writing: bool = False
    has_written: bool = False
    to_give_up: list[Callable[[], None]] = field(default_factory=list)


_current: ContextVar[_Request | None] = ContextVar("gate", default=None)


@contextmanager
def one_request() -> Iterator[None]:
    request = _Request()
    token = _current.set(request)
    try:
        yield
    finally:
        _current.reset(token)
        if request.is_inside:
            _inside.release()


def is_in_request() -> bool:
    return _current.get() is not None


def is_inside() -> bool:
    request = _current.get()
    return request is not None and request.is_inside


def has_written() -> bool:
    request = _current.get()
    return request is not None and request.has_written


def enter() -> None:
    """Wait for the turn, or raise ``Busy``."""
    request = _current.get()
    if request is None or request.is_inside or request.is_writing:
        return
    if not _inside.acquire(blocking=False):
        _wait(request)
    request.is_inside = True


def _wait(request: _Request) -> None:
    busy = Busy("The service is busy with other large requests. Nothing was done: try again shortly.")
    if not request.waits:
        raise busy
    with ExitStack() as leaving:
        if _queue.acquire(blocking=False):
            leaving.callback(_queue.release)
        elif not request.has_written:
            raise busy
        for give_up in request.to_give_up:
            give_up()
        if not _inside.acquire(timeout=None if request.has_written else WAIT_SECONDS):
            raise busy


@contextmanager
def without_waiting() -> Iterator[None]:
    """Around work that can be left for another time."""
    request = _current.get() or _Request()
    waits, request.waits = request.waits, False
    try:
        yield
    finally:
        request.waits = waits


@contextmanager
def holding(give_up: Callable[[], None]) -> Iterator[None]:
    """Around the use of something scarce, which a request that must wait gives up first."""
    request = _current.get() or _Request()
    request.to_give_up.append(give_up)
    try:
        yield
    finally:
        request.to_give_up.remove(give_up)


@contextmanager
def writing() -> Iterator[None]:
    """Around a transaction. It never waits here: writers go one at a time already, and whoever is inside may be waiting
    to write. Afterwards the request is not turned away, as its caller would take that for nothing having been saved."""
    request = _current.get() or _Request()
    request.is_writing = True
    try:
        yield
        request.has_written = True
    finally:
        request.is_writing = False
