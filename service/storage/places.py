"""Waiting in line for a connection. The pool's own waiters are overtaken by whoever has just given one back."""

import threading
from collections import deque


class Places:
    def __init__(self, count: int) -> None:
        self._free = count
        self._line: deque[threading.Event] = deque()
        self._lock = threading.Lock()

    def take(self, seconds: float | None) -> bool:
        with self._lock:
            if self._free:
                self._free -= 1
                return True
            self._line.append(called := threading.Event())
        called.wait(seconds)
        with self._lock:
            if not called.is_set():
                self._line.remove(called)
            return called.is_set()

    def give_back(self) -> None:
        with self._lock:
            if self._line:
                self._line.popleft().set()
            else:
                self._free += 1
