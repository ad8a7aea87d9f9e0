"""Columns of text as numbers, by the same spelling rules as ``units.parse``."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from service.errors import FieldError, Invalid
from service.mechanics.arrays import Flags, Floats
from service.tables.headings import Column
from service.tables.reading import as_mask, is_empty
from service.tables.table import DECIMALS, Table
from service.values import units
from service.values.documents import Document, printable
from service.values.fields import MAX_ERRORS


@dataclass
class Numbers:
    cells: pa.Array
    values: Floats
    """In the default unit; NaN where a cell is empty or unreadable."""
    as_headed: Floats
    """The same in the heading's unit."""
    has_unit: bool
    """Whether the heading names a unit, or else each number does."""
    unit_faults: dict[str, str] = field(default_factory=dict)

    def fault(self, row: int) -> str:
        """Why a cell has no value."""
        text = self.cells[row].as_py()
        if not text:
            return "The cell is empty."
        return self.unit_faults.get(units.unit_in(text), f"'{printable(text, 30)}' is not a number.")


class _Spelt(NamedTuple):
    """A column's cells cut into number and unit, and with which decimal marks each number can be read."""

    number: pa.Array
    unit: pa.Array
    by_point: Flags
    by_comma: Flags
    unclear: Flags

    @classmethod
    def of(cls, cells: pa.Array, stored: Flags) -> "_Spelt":
        tidy = pc.replace_substring_regex(cells, r"[\s\pZ]+", " ")
        for mark, plain in units.MARKS.items():
            tidy = pc.replace_substring(tidy, mark, plain)
        parts = pc.extract_regex(tidy, f"^{units.QUANTITY}$")
        number, unit = (pc.struct_field(parts, name).fill_null("") for name in ("number", "unit"))
        by_point, by_comma = (as_mask(pc.match_substring_regex(number, f"^{units.SPELLINGS[mark]}$")) for mark in ".,")
        by_comma = by_comma & ~stored
        return cls(
            number, unit, by_point, by_comma, by_point & by_comma & as_mask(pc.match_substring_regex(number, "[.,]"))
        )

    def floats(self, decimal: str | None) -> Floats:
        comma = self.by_comma & (~self.by_point | (decimal == ","))
        with_comma = pc.replace_substring(pc.replace_substring_regex(self.number, "[.' ]", ""), ",", ".")
        plain = pc.if_else(comma, with_comma, pc.replace_substring_regex(self.number, "[,' ]", ""))
        readable = (self.by_point | self.by_comma) & ~is_empty(self.number)
        return np.asarray(pc.if_else(readable, plain, "nan").cast(pa.float64()))


def _heading_units(wanted: Mapping[Column, units.Dimension]) -> dict[Column, units.Unit]:
    found, errors = {}, []
    for column, dimension in wanted.items():
        try:
            found[column] = dimension.unit(column.unit)
        except ValueError as error:
            errors.append(
                FieldError(field=f"column {xl_col_to_name(column.at)}", message=f"In '{column.heading}': {error}")
            )
    if errors:
        raise Invalid.of(errors)
    return found


def _decimal_mark(table: Table, spelt: dict[Column, _Spelt]) -> str | None:
    """The mark that the file's clear numbers use. Refuses unclear ones if those do not settle it."""
    typed = [(one, ~table.is_number(column.at)) for column, one in spelt.items()]
    point = any((one.by_point & ~one.by_comma & text).any() for one, text in typed)
    comma = any((one.by_comma & ~one.by_point).any() for one, _ in typed)
    if point != comma:
        return "." if point else ","
    errors: list[FieldError] = []
    for column, one in spelt.items():
        unclear = one.unclear
        if table.delimiter == "," and not comma:  # between commas, a point is a decimal point
            unclear = unclear & as_mask(pc.match_substring(one.number, ","))
        for row in np.flatnonzero(unclear)[:MAX_ERRORS].tolist():
            message = f"{units.two_readings(one.number[row].as_py())} Set the parameter decimal to point or comma."
            errors.append({"field": table.cell(column.at, row), "message": message})
    if errors:
        raise Invalid.of(errors[:MAX_ERRORS])
    return None


def _converted(
    cells: pa.Array, spelt: _Spelt, decimal: str | None, dimension: units.Dimension, headed: units.Unit, is_headed: bool
) -> Numbers:
    typed, encoded = spelt.floats(decimal), spelt.unit.dictionary_encode()
    scales, faults = [], {}
    for name in encoded.dictionary.to_pylist():
        try:
            unit = dimension.unit(name) if name else headed
        except ValueError as error:
            unit, faults[name] = units.Unit(np.nan), printable(str(error), 200)
        scales.append((unit.scale, unit.zero))
    values = units.Unit(*np.array(scales)[encoded.indices.to_numpy()].T).to_default(typed)
    bare = is_empty(spelt.unit)
    has_unit = is_headed or not (bare & ~np.isnan(values)).any()
    return Numbers(cells, values, np.where(bare, typed, headed.from_default(values)), has_unit, faults)


def read(table: Table, wanted: Mapping[Column, units.Dimension], options: Document) -> dict[Column, Numbers]:
    """Read together, since one column's numbers can settle the decimal mark for another's."""
    headed, decimal = _heading_units(wanted), DECIMALS.get(options.get("decimal", ""))
    cells = {column: table.columns[column.at] for column in wanted}
    with np.errstate(all="ignore"):
        if decimal == "." or (decimal is None and table.delimiter == ","):
            try:
                plain = {column: text.cast(pa.float64()).to_numpy() for column, text in cells.items()}
                return {
                    column: Numbers(cells[column], headed[column].to_default(values), values, bool(column.unit))
                    for column, values in plain.items()
                }
            except pa.ArrowInvalid:
                pass
        spelt = {column: _Spelt.of(text, table.is_number(column.at)) for column, text in cells.items()}
        decimal = decimal or _decimal_mark(table, spelt)
        return {
            column: _converted(cells[column], spelt[column], decimal, wanted[column], headed[column], bool(column.unit))
            for column in wanted
        }
