"""A loaded case that remembers which of its fields were read, so that none is ignored in silence."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any, Literal, TypeVar, cast

from service.calculations.sheet import Assumed, Sheet
from service.mechanics.arrays import Value
from service.values.documents import Document, with_path

Supposition = Literal[
    "weakest_condition", "ductile", "factor_on_net", "no_yield_check", "worst_mates", "long_notches", "own_fits"
]
"""What the other reading of an assumption may suppose that no field of a case says."""

T = TypeVar("T")


class Case:
    def __init__(self, values: Document, unitless: Collection[str] = ()) -> None:
        self.unitless = unitless
        """The stresses that came from a file which names no unit."""
        self.supposed: frozenset[Supposition] = frozenset()
        self.deferred: tuple[Assumed, ...] = ()
        """The assumptions under whose other reading its parts are still to be checked."""
        self.is_trial = False
        self._read: set[str] = set()
        self._remembered: dict[Hashable, Any] = {}
        self._hold(values)

    def _hold(self, values: Document) -> None:
        self.values = values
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
        return self._by_path.get(path) is not None

    def get(self, path: str, default: Any = None) -> Any:
        self._read.add(path)
        value = self._by_path.get(path)
        return default if value is None else value

    def path_for(self, path: str, mode: str) -> str:
        """Where a field that is one value, or one for each mode, keeps that mode's."""
        return f"{path}.{mode}" if isinstance(self.peek(path), dict) else path

    def number(self, path: str) -> Value | None:
        self._read.add(path)
        value: Value | None = self._by_path.get(path)
        return value

    def per_mode(self, path: str, mode: str) -> Value | None:
        return self.number(self.path_for(path, mode))

    def replace(self, path: str, value: Any) -> "Case":
        """A variant of the case. What is read from it counts as read from this one."""
        variant = copy(self)
        variant._hold(with_path(self.values, path, value))
        return variant

    def supposing(self, supposition: Supposition) -> "Case":
        variant = copy(self)
        variant.supposed |= {supposition}
        return variant

    def deferring(self, codes: Iterable[Assumed]) -> "Case":
        variant = copy(self)
        variant.deferred = tuple(codes)
        return variant

    def part(self, values: Document) -> "Case":
        """A case of its own for a part of this one, with which it shares what is remembered."""
        part = Case(values)
        part._remembered = self._remembered
        return part

    def as_trial(self) -> "Case":
        """The same case, to be calculated for a figure alone. What is read from it does not count as read here."""
        variant = copy(self)
        variant._read, variant.is_trial = set(), True
        return variant

    def remember(self, key: Hashable, work: Callable[[], T]) -> T:
        """Costly work that the variants of a case share. ``key`` has all that a variant may change about it."""
        if key not in self._remembered:
            self._remembered[key] = work()
        return cast(T, self._remembered[key])

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """What a calculation read before it was refused has not been used."""
        before = set(self._read)
        try:
            yield
        except Exception:
            self._read.intersection_update(before)
            raise

    def has_read(self, path: str) -> bool:
        """Whether the field, or any part of it, was used."""
        return path in self._read or any(read.startswith(path + ".") for read in self._read)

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
