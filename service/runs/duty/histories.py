"""A history of a stress or a load from a table."""

from service.calculations.kinds.lifetime.schemas import POINTS, UNKNOWN_UNIT
from service.errors import Invalid
from service.runs import files
from service.runs.duty import history_columns, history_modes, history_rows, spectrum_signs
from service.runs.duty.history_columns import ORDERS
from service.tables import cells, numbers
from service.tables.numbers import Numbers
from service.tables.table import Column, Table
from service.values import units
from service.values.documents import Document


def _read_points(
    table: Table, columns: list[Column], dimension: units.Dimension, stated: str, options: Document
) -> tuple[Column, Numbers]:
    points = [column for column in columns if column.path not in ORDERS]
    wanted, clocks = dict.fromkeys(points, dimension), [one.at for one in columns if one.path in ORDERS]
    all_have_points = cells.matches(table.columns[points[0].at], r"^[^,]*\.[^,]*$").all()
    is_in_psi_or_pa = (units.STRESS.find(points[0].unit or stated) or units.Unit(1)).scale < 1
    if table.delimiter and all_have_points and dimension is units.STRESS and not is_in_psi_or_pa:
        options = {"decimal": "point"} | options  # they cannot mark thousands: no history stays above 1000 MPa
    ((column, found),) = numbers.read(table, wanted, options, clocks, stated if dimension.find(stated) else "").items()
    return column, found


def _clock(columns: list[Column]) -> Column | None:
    """The first time, or else the first index."""
    return next((one for path in ORDERS for one in columns if one.path == path), None)


def fields(table: Table, case: Document, options: Document, stated: str) -> Document:
    """``stated`` is the unit that the case gives to a column with none."""
    files.refuse_other_sheets(table, "a history")
    history_rows.set_aside_statistics(table)
    columns = history_columns.place(table, case, options)
    dimension = history_columns.dimension_of(table, next(one for one in columns if one.path not in ORDERS), stated)
    column, found = _read_points(table, columns, dimension, stated, options)
    points = files.checked(table, column, found, POINTS[dimension], more="A history can have no gap.")
    if not found.has_unit and (dimension is not units.STRESS or stated):
        raise Invalid.at(column.place, f"Give the unit of '{column.heading}', a {dimension.name}, in its heading.")
    clock = _clock(columns)
    if clock:
        history_rows.check_order(table, clock)
    spectrum_signs.refuse_levels(table, clock, points)
    use = table.uses[column.at]
    if stated and use.unit_from != "case" and dimension.find(use.unit or "") != dimension.find(stated):
        table.warn(
            "unit_from_file", f"The file gives its {dimension.name} in {use.unit}, so history_unit was not used."
        )
    mode = history_modes.mode_of(table, column, found.has_unit, case)
    return {"history": points.tolist(), "history_unit": dimension.default if found.has_unit else UNKNOWN_UNIT} | mode
