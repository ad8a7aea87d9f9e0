"""A stress history from a file."""

from typing import Any

import numpy as np
import pyarrow.compute as pc

from service.audit.guard import use_case
from service.calculations.kinds.lifetime.counted import UNKNOWN_UNIT
from service.calculations.kinds.lifetime.damage import MAX_POINTS, History
from service.context import Context, Permission
from service.errors import FieldError, Invalid
from service.tables import numbers, reading
from service.tables.headings import Column, Vocabulary
from service.tables.table import ReadingSchema, Table
from service.values import units
from service.values.documents import Document
from service.values.fields import MAX_ERRORS, load

_VOCABULARY = Vocabulary(
    {
        "stress": (
            "stress", "history", "stress history", "value", "sigma", "tau", "σ", "τ",
            "napětí", "Spannung", "напряжение",
            *(f"{kind} stress" for kind in ("nominal", "axial", "bending", "torsion", "shear")),
        ),
        "time": ("time", "t", "step", "index", "sample", "čas", "Zeit", "время"),
    }
)  # fmt: skip


def _column(table: Table, options: Document) -> Column:
    if found := [column for column in _VOCABULARY.columns(table, options) if column.path == "stress"]:
        return found[0]
    has_commas = "decimal" not in options and pc.any(pc.match_substring(table.columns[0], ",")).as_py()
    if any(table.headings) or len(table.columns) > 1 or has_commas or table.overflowing.any():
        raise Invalid.at("file", "Head the column of stresses 'Stress [MPa]', so that it is clear which it is.")
    table.warnings.pop()  # that the only column is unused
    return Column(0, "", "stress", "")


@use_case(Permission.CALCULATE, "calculation.run", "calculation/damage")
def read(context: Context, content: bytes, request: Any, unit: Any = None) -> Document:
    """The fields ``history`` and ``history_unit``. ``unit`` is that of a file that names none."""
    options = load(ReadingSchema(), request)
    table = reading.read(content, options, _VOCABULARY.recognises, MAX_POINTS, keep_gaps=True)
    column = _column(table, options)
    if any(warning["code"] == "other_sheets" for warning in table.warnings) or reading.ends_in_total(table):
        raise Invalid.at("file", "The file has more than the history: other sheets (set sheet), or a row of totals.")
    column = column._replace(unit=column.unit or (unit if isinstance(unit, str) and unit != UNKNOWN_UNIT else ""))
    all_have_points = pc.all(pc.match_substring_regex(table.columns[column.at], r"^[^,]*\.[^,]*$")).as_py()
    if table.delimiter and all_have_points and units.STRESS.find(column.unit) == units.STRESS.find("MPa"):
        options.setdefault("decimal", "point")  # they cannot mark thousands: no history stays above 1000 MPa
    found = numbers.read(table, {column: units.STRESS}, options)[column]
    errors: list[FieldError] = []
    for row in np.flatnonzero(~History.point.within(found.values) | table.overflowing)[:MAX_ERRORS].tolist():
        why = (
            reading.OVERFLOW
            if table.overflowing[row]
            else found.fault(row)
            if np.isnan(found.values[row])
            else History.point.range_message
        )
        errors.append({"field": table.cell(column.at, row), "message": f"{why} A history can have no gap."})
    if errors:
        raise Invalid.of(errors)
    return {"history": found.values.tolist(), "history_unit": "MPa" if found.has_unit else UNKNOWN_UNIT}


def with_history(context: Context, case: Any, content: bytes, options: Any) -> Document:
    """The case, with the file's history in it."""
    if not isinstance(case, dict) or "history" in case:
        raise Invalid.at("case", "Give the case as a JSON object, with no history of its own.")
    return case | read(context, content, options, case.get("history_unit"))
