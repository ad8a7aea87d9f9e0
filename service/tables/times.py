"""A column of times, as numbers that rise with them."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.mechanics.arrays import Floats
from service.tables import cells
from service.tables.spelling import Spelt
from service.tables.table import Table

_STAMP = (
    r"^(?:(?P<first>\d{1,4})[-/.] ?(?P<second>\d\d?)[-/.] ?(?P<third>\d{1,4})|(?P<days>\d+) DAYS?,?)?[T ]*"
    r"(?:(?P<hours>\d+):(?P<minutes>\d\d)(?::(?P<seconds>\d\d))?(?:[.,:](?P<fraction>\d+))?)? ?(?P<half>[AP]M)? ?"
    r"(?:Z|UTC|(?P<offset>[+-]\d\d):?\d\d)?$"
)
_DAY = 86_400


def _stamps(column: pa.Array) -> list[Floats]:
    found = pc.extract_regex(pc.utf8_upper(column), _STAMP)

    def text(name: str) -> pa.Array:
        return pc.struct_field(found, name).fill_null("")

    def part(name: str, lead: str = "0") -> Floats:
        digits = pc.binary_join_element_wise(lead, pc.utf8_ltrim(text(name), "+-"), "")
        return np.asarray(digits.cast(pa.float64()))

    half, is_dated = text("half"), ~cells.is_empty(text("first"))
    hours = np.where(cells.is_empty(half), part("hours"), part("hours") % 12 + 12 * cells.matches(half, "PM"))
    hours = hours - np.where(cells.matches(text("offset"), "-"), -1, 1) * part("offset")
    clock = part("days") * _DAY + hours * 3600 + part("minutes") * 60 + part("seconds") + part("fraction", "0.")
    clock[~is_dated & cells.is_empty(text("hours"))] = np.nan
    if not is_dated.any():
        turn = 60 * 3600 if hours.max() > 24 else _DAY  # minutes and seconds come round after an hour
        return [clock + turn * np.cumsum(np.diff(clock, prepend=clock[0]) < -0.9 * turn)]
    first, second, third = part("first"), part("second"), part("third")
    orders = (first, second, third), (third, second, first), (third, first, second)
    return [(year * 372 + month * 31 + day) * _DAY + clock for year, month, day in orders]


def readings(table: Table, at: int) -> list[Floats]:
    """One for each way to read it, as by day or by month first. NaN where a cell is no time."""
    column = table.columns[at]
    try:
        return [column.cast(pa.float64()).to_numpy()]
    except pa.ArrowInvalid:
        pass
    if cells.matches(column.slice(0, 100), r"\d:\d\d|^\d+[-/.] ?\d\d?[-/.] ?\d+$").any():
        return _stamps(column)
    spelt = Spelt.of(table, at)
    return [spelt.floats(mark) for mark in ".,"]
