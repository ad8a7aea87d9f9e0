"""Whether a file's rows are the points of one history, in the order of time."""

import re

import numpy as np

from service.errors import Invalid
from service.mechanics.arrays import Floats
from service.tables import cells, reading, times
from service.tables.table import Column, Table
from service.values import names
from service.values.documents import printable

_STATISTIC = re.compile(
    r"(?:(?:abs|absolute|grand) )?(?:max|min|maximum|minimum|mean|average|avg|median|rms|std|stdev|std dev|sd|range"
    r"|standard deviation|variance|amplitude|peak|peak to peak|count|totals?|sum|summe|mittel|mittelwert|celkem|итого)"
    r"(?: (?:value|values|stress))?"
)
_MOST_STATISTICS = 20


def _statistic_in(table: Table, row: int) -> int | None:
    """The column in which a row is labelled Max, Mean or the like."""
    labels = (" ".join(names.words(text[:40])) for text in table.row(row))
    return next((at for at, label in enumerate(labels) if _STATISTIC.fullmatch(label)), None)


def _statistics_among(table: Table, rows: range) -> dict[int, int]:
    """Those at the start of the rows, each with the column of its label."""
    found = {}
    for row in rows[:_MOST_STATISTICS]:
        if (at := _statistic_in(table, row)) is not None:
            found[row] = at
        elif any(table.row(row)):
            break
    return found


def set_aside_statistics(table: Table) -> None:
    """Rows such as Max and Min, before or after the points. A column that labels every point may say Max too."""
    every = range(len(table))
    found = _statistics_among(table, every) | _statistics_among(table, every[::-1])
    others = np.ones(len(table), dtype=bool)
    others[list(found)] = False
    for row, at in list(found.items()):
        labels = table.columns[at].filter(others)
        if not others.any() or cells.matches(labels, r"(?i)^(max|min|peak|valley)").any():
            del found[row]
        elif not (cells.is_empty(labels).all() or cells.is_numeric(labels)):
            told = f"Is '{printable(table.row(row)[at], 40)}' a point, or a summary of the others?"
            advice = f"Give it another label, or add 'row {table.lines[row]}' to the parameter ignore."
            raise Invalid.at(table.cell(at, row), f"{told} {advice}")
    table.set_aside(dict.fromkeys(found, "summary"))
    reading.drop_empty_rows(table, keep_gaps=True)


def _falls(moments: Floats) -> int:
    return int(np.count_nonzero(np.diff(moments[~np.isnan(moments)]) < 0))


def check_order(table: Table, column: Column) -> None:
    """A time may repeat, as a coarse clock's does. More points between the same ones never lower the damage."""
    moments = min(times.readings(table, column.at), key=_falls)
    rows, way_out = np.flatnonzero(~np.isnan(moments)), f"or name '{column.heading or column.place}' in ignore"
    if 2 * len(rows) < len(table):
        del table.uses[column.at]
        if column.path == "time":
            table.warn("time_not_read", f"'{column.heading}' was not read as times, so the order was not checked.")
        return
    if len(rows) < len(table):
        message = f"The row has no time, so it may be no point. Give the time, remove the row, {way_out}."
        raise Invalid.at(table.cell(column.at, int(np.isnan(moments).argmax())), message)
    steps = np.diff(moments)
    is_stuck = column.path == "time" and len(table) > 2 and not steps.any()
    if (steps < 0).any() or is_stuck:
        row = int((steps < 0).argmax()) + 1
        before, after = (printable(table.columns[column.at][at].as_py(), 40) for at in (row - 1, row))
        message = f"The time must rise, but {after} follows {before}. Sort the rows by time, {way_out}."
        raise Invalid.at(table.cell(column.at, row), message)
    if column.path == "time" and not steps.all():
        cell = table.cell(column.at, int((steps == 0).argmax()) + 1)
        table.warn(
            "time_repeats", f"The time in {cell} is that of the row before. The rows were counted as they stand."
        )
