"""A loaded case that remembers which of its fields were read, so that none is ignored in silence."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from service.calculations.sheet import Sheet
from service.mechanics.arrays import Value
from service.values.documents import Document, with_path


class Case:
    def __init__(self, values: Document, read: set[str] | None = None) -> None:
        self.values = values
        self._read = set() if read is None else read
        self._by_path: Document = {}
        self._index(values, "")

    def _index(self, values: Document, prefix: str) -> None:
        for key, value in values.items():
            self._by_path[prefix + key] = value
            if isinstance(value, dict):
                self._index(value, f"{prefix}{key}.")

    def peek(self, path: str) -> Any:
        """A field, without counting it as used."""
        return self._by_path.get(path)

    def has(self, path: str) -> bool:
        return self.peek(path) is not None

    def get(self, path: str, default: Any = None) -> Any:
        self._read.add(path)
        value = self.peek(path)
        return default if value is None else value

    def path_for(self, path: str, mode: str) -> str:
        """Where a field that is one value, or one for each mode, keeps that mode's."""
        return f"{path}.{mode}" if isinstance(self.peek(path), dict) else path

    def number(self, path: str) -> Value | None:
        value: Value | None = self.get(path)
        return value

    def per_mode(self, path: str, mode: str) -> Value | None:
        return self.number(self.path_for(path, mode))

    def replace(self, path: str, value: Any) -> "Case":
        """A variant of the case. What is read from it counts as read from this one."""
        return Case(with_path(self.values, path, value), self._read)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """What a calculation read before it was refused has not been used."""
        before = set(self._read)
        try:
            yield
        except Exception:
            self._read.intersection_update(before)
            raise

    def unread(self) -> list[str]:
        return list(self._unread(self.values, ""))

    def _unread(self, values: Document, prefix: str) -> Iterator[str]:
        for key, value in values.items():
            path = prefix + key
            if path in self._read:
                continue
            if isinstance(value, dict) and any(read.startswith(path + ".") for read in self._read):
                yield from self._unread(value, path + ".")
            elif not isinstance(value, dict) or value:
                yield path


def warn_of_unread(sheet: Sheet, case: Case) -> None:
    if unread := case.unread():
        sheet.warn("unused_input", f"This calculation made no use of: {', '.join(unread)}.")
