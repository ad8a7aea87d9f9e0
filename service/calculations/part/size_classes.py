"""A material's strengths by the size of its stock."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from service.mechanics.arrays import UNKNOWN, Floats, Indices, Value
from service.values.shapes import MaterialFigures


class SizeClass(NamedTuple):
    """NaN where a material has no classes, or the class no such strength."""

    up_to: Value
    ultimate: Value
    yielding: Value


class SizeClasses(NamedTuple):
    table: Floats
    """By material, class and column. A short list repeats its last class."""
    which: int | Indices = 0
    """Which material, or which in each row."""

    @classmethod
    def of(cls, records: Sequence[MaterialFigures]) -> "SizeClasses | None":
        """None where none of them has any."""
        lists = [record.get("sizes") or [] for record in records]
        if not any(lists):
            return None
        table = np.full((len(lists), max(map(len, lists)), len(SizeClass._fields)), UNKNOWN)
        for at, classes in enumerate(lists):
            for place, one in enumerate(classes):
                table[at, place:] = one["up_to"], one["ultimate_strength"], one["yield_strength"] or UNKNOWN
        return cls(table)

    @property
    def largest(self) -> Value:
        found: Value = self.table[self.which, -1, 0]
        return found

    def at(self, size: Value) -> SizeClass:
        """The first class that is not below the size, or else the last."""
        place: int | Indices = 0
        for bounds in self.table[:, :-1, 0].T:
            place = place + (size > bounds[self.which] * (1 + 1e-12))
        return SizeClass(*(self.table[self.which, place, column] for column in range(len(SizeClass._fields))))
