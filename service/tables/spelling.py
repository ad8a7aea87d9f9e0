"""A column of text cut into numbers and units, by the same spelling rules as ``units.parse``."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.errors import FieldError, refuse
from service.mechanics.arrays import Flags, Floats
from service.tables.cells import is_empty, matches
from service.tables.table import Table
from service.values import units
from service.values.fields import MAX_ERRORS

_OTHER_EXPONENTS = r"([0-9.])(?:[dD]([+-][0-9])| ?[x×·*] ?10\^([+-]?[0-9]))"
"""Fortran's 3.5D+02, and 3.5×10^2."""
_MINUS_AFTER = r"^([0-9][0-9.,' ]*)-$"
_OTHER_SIGNS = units.MARKS | dict(zip("０１２３４５６７８９．，－", "0123456789.,-", strict=True))


def _tidy(column: pa.Array) -> pa.Array:
    if not pc.all(pc.string_is_ascii(column)).as_py():
        for sign, plain in _OTHER_SIGNS.items():
            column = pc.replace_substring(column, sign, plain)
    column = pc.replace_substring_regex(column, r"[\s\pZ]+", " ")
    column = pc.replace_substring_regex(column, _MINUS_AFTER, r"-\1")
    return pc.replace_substring_regex(column, _OTHER_EXPONENTS, r"\1e\2\3")


class Spelt(NamedTuple):
    """With which decimal marks each number can be read."""

    number: pa.Array
    unit: pa.Array
    by_point: Flags
    by_comma: Flags
    is_typed: Flags
    """A number that a workbook stores as one says nothing of how its author types them."""

    @classmethod
    def of(cls, table: Table, at: int) -> "Spelt":
        parts = pc.extract_regex(_tidy(table.columns[at]), f"^{units.QUANTITY}$")
        number, unit = (pc.struct_field(parts, name).fill_null("") for name in ("number", "unit"))
        by_point, by_comma = (matches(number, f"^{units.SPELLINGS[mark]}$") for mark in ".,")
        is_typed = ~table.is_number(at)
        return cls(number, unit, by_point, by_comma & is_typed, is_typed)

    def floats(self, decimal: str | None) -> Floats:
        comma = self.by_comma & (~self.by_point | (decimal == ","))
        with_comma = pc.replace_substring(pc.replace_substring_regex(self.number, "[.' ]", ""), ",", ".")
        plain = pc.if_else(comma, with_comma, pc.replace_substring_regex(self.number, "[,' ]", ""))
        readable = (self.by_point | self.by_comma) & ~is_empty(self.number)
        return np.asarray(pc.if_else(readable, plain, "nan").cast(pa.float64()))


def _marks_shown(columns: Iterable[Spelt]) -> set[str]:
    shown = set()
    for one in columns:
        shown |= {"."} if (one.by_point & ~one.by_comma & one.is_typed).any() else set()
        shown |= {","} if (one.by_comma & ~one.by_point).any() else set()
    return shown


def decimal_mark(table: Table, spelt: dict[int, Spelt], witnesses: Iterable[int] = ()) -> str | None:
    """The mark that the clear numbers use, in those columns or else in the ``witnesses``. Refuses unclear numbers if
    that does not settle it."""
    shown = _marks_shown(spelt.values()) or _marks_shown(Spelt.of(table, at) for at in witnesses)
    if len(shown) == 1:
        return shown.pop()
    has_decimal_points = table.delimiter == "," and "," not in shown  # between commas, a point is a decimal point
    errors: list[FieldError] = []
    for at, one in spelt.items():
        unclear = one.by_point & one.by_comma & matches(one.number, "," if has_decimal_points else "[.,]")
        for row in np.flatnonzero(unclear)[:MAX_ERRORS].tolist():
            message = f"{units.two_readings(one.number[row].as_py())} Set the parameter decimal to point or comma."
            errors.append({"field": table.cell(at, row), "message": message})
    refuse(errors[:MAX_ERRORS])
    return None
