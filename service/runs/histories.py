"""A stress history from a file."""

from typing import Any, NamedTuple

import numpy as np

from service.audit.guard import use_case
from service.calculations.kinds.lifetime.counted import UNKNOWN_UNIT
from service.calculations.kinds.lifetime.damage import MAX_POINTS, History
from service.context import Context, Permission
from service.errors import FieldError, Invalid, refuse
from service.runs import history_columns, history_modes, history_rows
from service.runs.history_columns import ORDERS
from service.tables import account, cells, numbers, reading
from service.tables.numbers import Numbers
from service.tables.table import Column, ReadingSchema, Table
from service.values import units
from service.values.documents import Document
from service.values.fields import MAX_ERRORS, load


class FileInput(NamedTuple):
    fields: Document
    """What the file adds to its case. For a history: ``history``, ``history_unit``, and perhaps ``mode``."""
    read_as: Document
    warnings: list[Document]


def _stated_unit(case: Document) -> str:
    unit = case.get("history_unit")
    return unit if isinstance(unit, str) and unit != UNKNOWN_UNIT else ""


def _read_stresses(table: Table, columns: list[Column], stated: str, options: Document) -> tuple[Column, Numbers]:
    stresses = [column for column in columns if column.path not in ORDERS]
    wanted, clocks = dict.fromkeys(stresses, units.STRESS), [one.at for one in columns if one.path in ORDERS]
    all_have_points = cells.matches(table.columns[stresses[0].at], r"^[^,]*\.[^,]*$").all()
    is_in_psi_or_pa = (units.STRESS.find(stresses[0].unit or stated) or units.Unit(1)).scale < 1
    if table.delimiter and all_have_points and not is_in_psi_or_pa:
        options = {"decimal": "point"} | options  # they cannot mark thousands: no history stays above 1000 MPa
    ((column, found),) = numbers.read(table, wanted, options, clocks, stated).items()
    return column, found


def _check_points(table: Table, column: Column, found: Numbers) -> None:
    errors: list[FieldError] = []
    for row in np.flatnonzero(~History.point.within(found.values) | table.misaligned)[:MAX_ERRORS].tolist():
        if table.misaligned[row]:
            why = table.misaligned_message
        else:
            why = found.fault(row) if np.isnan(found.values[row]) else History.point.range_message
        errors.append({"field": table.cell(column.at, row), "message": f"{why} A history can have no gap."})
    refuse(errors)


def _fields(table: Table, case: Document, options: Document) -> Document:
    if any(warning["code"] == "other_sheets" for warning in table.warnings):
        raise Invalid.at(
            "file", "Other sheets of the workbook have a history too. Choose one with the parameter sheet."
        )
    history_rows.set_aside_statistics(table)
    columns, stated = history_columns.place(table, case, options), _stated_unit(case)
    column, found = _read_stresses(table, columns, stated, options)
    _check_points(table, column, found)
    clocks = sorted((one for one in columns if one.path in ORDERS), key=lambda one: ORDERS.index(one.path))
    if clocks:
        history_rows.check_order(table, clocks[0])
    else:
        history_rows.refuse_spectrum(table, found.values)
    use = table.uses[column.at]
    if stated and use.unit_from != "case" and units.STRESS.find(use.unit or "") != units.STRESS.find(stated):
        table.warn("unit_from_file", f"The file gives its stresses in {use.unit}, so history_unit was not used.")
    mode = history_modes.mode_of(table, column, found.has_unit, case)
    account.close(table)
    unit = "MPa" if found.has_unit else UNKNOWN_UNIT
    return {"history": found.values.tolist(), "history_unit": unit} | mode


@use_case(Permission.CALCULATE, "calculation.run", "calculation/damage")
def read(context: Context, case: Any, content: bytes, request: Any) -> FileInput:
    """``case`` is the rest of the request. Its ``history_unit`` is that of a file which names none."""
    if not isinstance(case, dict) or "history" in case:
        raise Invalid.at("case", "Give the case as a JSON object, with no history of its own.")
    options = load(ReadingSchema(), request)
    table = reading.read(content, options, history_columns.VOCABULARY, MAX_POINTS, keep_gaps=True)
    with account.given_with_refusal(table):
        return FileInput(_fields(table, case, options), account.read_as(table), table.warnings)
