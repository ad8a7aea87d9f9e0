"""Whether a file's rows are the points of one history, in the order of time."""

import re

import numpy as np

from service.errors import Invalid
from service.mechanics.arrays import Floats
from service.runs.duty.history_columns import MOST_LEVELS, is_counter
from service.tables import cells, reading, times
from service.tables.table import IGNORED, Column, Table
from service.values import names
from service.values.documents import printable

_STATISTIC = re.compile(
    r"(?:(?:abs|absolute|grand) )?(?:max|min|maximum|minimum|mean|average|avg|median|rms|std|stdev|std dev|sd|range"
    r"|standard deviation|variance|amplitude|peak|peak to peak|count|totals?|sum|summe|mittel|mittelwert|celkem|итого)"
    r"(?: (?:value|values|stress))?"
)
_A_SPECTRUM = re.compile(r"spectrum|rainflow|histogram|kollektiv|\branges\b|amplitudes", re.IGNORECASE)
_AS_SPECTRUM = "Head its columns 'Amplitude' or 'Range' and 'Cycles'"
_MOST_STATISTICS = 20
_MANY_CYCLES = 100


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


def _may_be_counts(table: Table, at: int) -> bool:
    values = times.readings(table, at)[0]
    return bool((values == values.round()).all() and values.min() >= 0 and values.max() >= _MANY_CYCLES)


def refuse_spectrum(table: Table, stresses: Floats) -> None:
    """Of a table with no time: levels of one sign under a title that calls them a spectrum; or levels that are few or
    sorted, beside figures that may count them, whatever those are called."""
    for aside in table.asides:
        if aside.reason != IGNORED and stresses.min() > 0 and _A_SPECTRUM.search(aside.text):
            advice = f"{_AS_SPECTRUM}, or add '{aside.place}' to the parameter ignore."
            raise Invalid.at(aside.place, f"By this title the file is a spectrum, and no history. {advice}")
    steps, has_one_sign = np.diff(stresses), stresses.min() * stresses.max() >= 0
    is_sorted = len(steps) > 1 and ((steps > 0).all() or (steps < 0).all())
    if len(stresses) > MOST_LEVELS and not (is_sorted and has_one_sign):
        return
    unused = [at for at, column in enumerate(table.columns) if at not in table.uses and cells.is_numeric(column)]
    counts = [at for at in unused if _may_be_counts(table, at)]
    others = [at for at in unused if has_one_sign and (is_sorted or not is_counter(table, at))]
    if suspected := counts or others:
        told = f"The rows have no time, so '{table.headings[suspected[0]]}' may count the cycles of a spectrum."
        raise Invalid.at("file", f"{told} {_AS_SPECTRUM}, or name that column in the parameter ignore.")


def refuse_durations(clock: Column, stresses: Floats) -> None:
    """A few levels of one sign, beside hours."""
    if clock.unit in ("h", "min") and len(stresses) <= MOST_LEVELS and stresses.min() * stresses.max() > 0:
        advice = "If so, add a column 'Speed [rpm]'. If it is a clock, name it in the parameter ignore."
        raise Invalid.at(clock.place, f"Is '{clock.heading}' how long each level of a spectrum lasts? {advice}")
