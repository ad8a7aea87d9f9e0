"""Columns of text as numbers in the default units."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.errors import FieldError, refuse
from service.mechanics.arrays import Flags, Floats
from service.tables import column_units, spelling
from service.tables.cells import is_empty
from service.tables.column_units import Given
from service.tables.spelling import Spelt
from service.tables.table import DATE, DECIMALS, Column, Table, Use
from service.values.documents import Document, printable
from service.values.units import Dimension, Unit

BLANK = ("", "-", "–", "—", "n/a")
"""What stands for no value."""

_AGREEMENT = 0.02
"""How far one property may differ between two units, besides its last digit. Handbooks round each to fives."""


@dataclass
class Numbers:
    cells: pa.Array
    values: Floats
    """In the default unit; NaN where a cell is empty or unreadable."""
    as_headed: Floats
    """The same in the unit that the file gives the column."""
    given: Given
    has_unit: bool
    """Whether the file names a unit, for the column or for each number."""
    faults: list[tuple[Flags, Callable[[int], str]]] = field(default_factory=list)

    def reject(self, where: Flags, why: Callable[[int], str]) -> None:
        if where.any():
            self.values = np.where(where, np.nan, self.values)
            self.faults.append((where, why))

    def is_blank(self, row: int) -> bool:
        return self.cells[row].as_py().lower() in BLANK and not any(where[row] for where, _ in self.faults)

    def fault(self, row: int) -> str:
        """Why a cell has no value."""
        if why := next((why for where, why in self.faults if where[row]), None):
            return why(row)
        text = printable(self.cells[row].as_py(), 30)
        if text.lower().startswith(("≤", "<", "max")):
            return f"'{text}' is an upper bound, which says nothing of what is reached."
        if re.search(r"\d\s\s+[-+]?\d", text):
            return f"'{text}' is not one number. If spaces part the columns, set the parameter delimiter to space."
        if text.startswith("("):
            return f"'{text}' is in brackets. If it is negative, write it with a minus sign."
        return f"'{text}' is not a number." if text else "The cell is empty."


def _column_units(wanted: Mapping[Column, Dimension], given: dict[Column, Given]) -> dict[Column, Unit]:
    found, errors = {}, []
    for column, dimension in wanted.items():
        try:
            found[column] = dimension.unit(given[column].unit)
        except ValueError as error:
            errors.append(FieldError(field=column.place, message=f"In '{column.heading}': {error}"))
    refuse(errors)
    return found


def _row_units(names: pa.Array, dimension: Dimension, otherwise: Unit) -> tuple[Unit, Callable[[int], str]]:
    """A unit whose scale and zero are arrays, NaN where a name is not known; and why it is not."""
    encoded, scales, faults = names.dictionary_encode(), [], {}
    for name in encoded.dictionary.to_pylist():
        try:
            unit = dimension.unit(name) if name else Unit(np.inf)
        except ValueError as error:
            unit, faults[name] = Unit(np.nan), printable(str(error), 200)
        scales.append((unit.scale, unit.zero))
    scale, zero = np.array(scales)[encoded.indices.to_numpy()].T
    is_named = ~np.isinf(scale)
    by_row = Unit(np.where(is_named, scale, otherwise.scale), np.where(is_named, zero, otherwise.zero))  # type: ignore[arg-type]
    return by_row, lambda row: faults[names[row].as_py()]


def _converted(cells: pa.Array, typed: Floats, own: pa.Array | None, given: Given, dimension: Dimension) -> Numbers:
    """``own`` has the unit that is typed in each cell, which goes before any other."""
    headed = beside = dimension.unit(given.unit)
    typed, is_read = typed * given.scales, ~np.isnan(typed)
    is_named = np.full(len(typed), bool(given.unit))
    faults: list[tuple[Flags, Callable[[int], str]]] = []
    if (by_row := given.by_row) is not None:
        beside, why = _row_units(by_row, dimension, headed)
        is_named |= ~is_empty(by_row)
        clashes = bool(given.unit) & (beside.scale != headed.scale)
        faults.append((np.isnan(beside.scale) & is_read, why))
        faults.append((clashes & is_read, lambda row: f"Its {given.source} says {by_row[row]}, and not {given.unit}."))
    unit, is_bare = beside, np.ones(len(typed), dtype=bool)
    if own is not None:
        (unit, why), is_bare = _row_units(own, dimension, beside), is_empty(own)
        faults.append((np.isnan(unit.scale) & is_read & ~is_bare, why))
    values = unit.to_default(typed)
    is_formatted = given.source == "number format"  # a table that is sent back has no such formats
    shown_in = headed if is_formatted else beside
    as_headed = np.where(is_bare & (not is_formatted), typed, shown_in.from_default(values))
    found = Numbers(cells, values, as_headed, given, not (is_bare & ~is_named & is_read).any())
    for where, why in faults:
        found.reject(where, why)
    return found


def _typed(
    table: Table, columns: list[int], options: Document, witnesses: Iterable[int]
) -> dict[int, tuple[Floats, pa.Array | None]]:
    """Each column's numbers as they stand, and the units typed beside them. They are read together, since one
    column's numbers can settle the decimal mark for another's."""
    decimal = DECIMALS.get(options.get("decimal", ""))
    if decimal == "." or (decimal is None and table.delimiter == ","):
        with suppress(pa.ArrowInvalid):
            return {at: (table.columns[at].cast(pa.float64()).to_numpy(), None) for at in columns}
    spelt = {at: Spelt.of(table, at) for at in columns}
    decimal = decimal or spelling.decimal_mark(table, spelt, witnesses)
    return {at: (one.floats(decimal), one.unit) for at, one in spelt.items()}


def _note_unit(table: Table, column: Column, found: Numbers, own: pa.Array | None, dimension: Dimension) -> None:
    given = found.given
    by_cell = [] if own is None else pc.unique(own.filter(~np.isnan(found.values))).to_pylist()
    by_row = [] if given.by_row is None else pc.unique(given.by_row).to_pylist()
    named = {unit: "cells" for unit in by_cell if unit}
    if not by_cell or "" in by_cell:
        for unit in [unit or given.unit for unit in by_row] or [given.unit]:
            named[unit or dimension.default] = given.source if unit and given.source else "default"
    sources = " and ".join(dict.fromkeys(named.values()))
    unit_names = printable(", ".join(dict.fromkeys(map(dimension.usual_name, named))), 100)
    table.uses[column.at] = Use(column.path, unit_names, sources) if dimension.default else Use(column.path)


def _last_digit(found: Numbers, unit: Unit) -> Floats:
    decimals = pc.utf8_length(pc.replace_substring_regex(found.cells, r"^[^.,]*[.,]?([0-9]*).*$", r"\1")).to_numpy()
    return np.asarray(unit.scale * 10.0**-decimals)


def _merge_twin(table: Table, first: tuple[Column, Numbers, Unit], second: tuple[Column, Numbers, Unit]) -> None:
    """One property in two units: the second column fills the first's gaps, and must agree elsewhere."""
    (_, kept, kept_unit), (twin, other, other_unit) = first, second
    slack = _AGREEMENT * np.abs(kept.values) + (_last_digit(kept, kept_unit) + _last_digit(other, other_unit)) / 2
    advice = "Correct one, or name its column in the parameter ignore."

    def differs(row: int) -> str:
        told = f"{printable(other.cells[row].as_py(), 30)} under '{twin.heading}'"
        return f"{printable(kept.cells[row].as_py(), 30)} does not agree with {told}. {advice}"

    disagrees = np.abs(kept.values - other.values) > slack
    is_blank, other_is_blank = (pc.is_in(pc.utf8_lower(one.cells), pa.array(BLANK)) for one in (kept, other))
    kept.values = np.where(is_blank, other.values, kept.values)
    kept.reject(disagrees, differs)
    is_unread = np.isnan(other.values) & ~np.asarray(other_is_blank)
    kept.reject(is_unread, lambda row: f"In {table.cell(twin.at, row)}: {other.fault(row)}")
    table.uses[twin.at].taken_for = f"check of {twin.path}"


def read(
    table: Table, wanted: Mapping[Column, Dimension], options: Document, witnesses: Iterable[int] = (), stated: str = ""
) -> dict[Column, Numbers]:
    """One column for each field. ``witnesses`` are other columns of numbers, which may show the decimal mark, and
    ``stated`` is the unit of a column that has none in the file."""
    given = column_units.settle(table, wanted, stated)
    headed = _column_units(wanted, given)
    found: dict[Column, Numbers] = {}
    with np.errstate(all="ignore"):
        typed = _typed(table, [column.at for column in wanted], options, witnesses)
        for column in sorted(wanted, key=lambda one: (headed[one].scale != 1, headed[one].scale)):
            numbers, own = typed[column.at]
            one = _converted(table.columns[column.at], numbers, own, given[column], wanted[column])
            is_date = table.stored_as(column.at) == DATE
            one.faults.insert(0, (is_date, lambda row: "The cell is formatted as a date. Format it as a number."))
            _note_unit(table, column, one, own, wanted[column])
            if first := next((other for other in found if other.path == column.path), None):
                _merge_twin(table, (first, found[first], headed[first]), (column, one, headed[column]))
            else:
                found[column] = one
    return dict(sorted(found.items()))
