"""Every sign by which a table that could be read as a history may be a spectrum, and so is refused as one.

Counted as points, a spectrum's levels would give far too little damage. ``duty_files.read`` offers a table that
is refused to ``spectra``.
"""

import re

import numpy as np

from service.errors import Invalid
from service.mechanics.arrays import Floats
from service.tables import cells, headings, times
from service.tables.table import IGNORED, Column, Table
from service.values import names, units

COUNTS_CYCLES = "It looks like a count of cycles, so the file is a spectrum and no history. If so, head it 'Cycles'."
_AS_SPECTRUM = "Head its columns 'Amplitude' or 'Range' and 'Cycles'"
_A_SPECTRUM = re.compile(r"spectrum|rainflow|histogram|kollektiv|\branges\b|amplitudes", re.IGNORECASE)
_DURATIONS = re.compile(r"\b(?:hours|hrs|stunden|betriebsstunden)\b")
_SPEEDS = ("speed", "rpm", "drehzahl")
_MOST_LEVELS = 50
_MANY_CYCLES = 100


def may_be_a_duration(unit: str) -> bool:
    """A time in minutes or a longer unit. One in seconds, or with no unit, is a clock."""
    found = units.DURATION.find(unit) if unit else None
    return found is not None and found.scale >= units.DURATION.unit("min").scale


def is_counter(table: Table, at: int) -> bool:
    """The number of the cycle or sample that a row belongs to, as test rigs write it."""
    values = times.readings(table, at)[0]
    values = values[~np.isnan(values)]
    steps = np.diff(values)
    is_timed = any(use.taken_for == "time" for use in table.uses.values())
    signs: tuple[bool, ...] = bool(steps.any()), is_timed, bool((values[:1] <= 1).all())
    return bool(np.isin(steps, (0, 1)).all() and sum(signs) > 1)


def _is_a_long_clock(table: Table, at: int) -> bool:
    """As an hour meter, and not the hours of a few load levels."""
    values = times.readings(table, at)[0]
    return not cells.is_numeric(table.columns[at]) or (len(values) > _MOST_LEVELS and not (np.diff(values) < 0).any())


def holds_durations(table: Table, at: int) -> bool:
    """Of a column that a history does not know."""
    words = " ".join(names.words(table.headings[at]))
    return bool(_DURATIONS.search(words)) and not _is_a_long_clock(table, at)


def refuse_hours_at_speeds(table: Table, columns: list[Column]) -> None:
    """``columns`` are those that a history would use."""
    clocks = [one for one in columns if one.path == "time" and may_be_a_duration(one.unit)]
    has_speed = any(headings.key(headings.name_and_unit(one)[0]) in _SPEEDS for one in table.headings)
    if has_speed and clocks and not _is_a_long_clock(table, clocks[0].at):
        raise Invalid.at(clocks[0].place, COUNTS_CYCLES)


def refuse_levels(table: Table, clock: Column | None, stresses: Floats) -> None:
    """Once the points are read. ``clock`` gives their order: a time, or else an index."""
    if clock:
        _refuse_durations(clock, stresses)
    if not clock or clock.path != "time":
        _refuse_title(table, stresses)
        _refuse_counts(table, stresses)


def _refuse_durations(clock: Column, stresses: Floats) -> None:
    """A few levels of one sign, beside hours."""
    if may_be_a_duration(clock.unit) and len(stresses) <= _MOST_LEVELS and stresses.min() * stresses.max() > 0:
        advice = "If so, add a column 'Speed [rpm]'. If it is a clock, name it in the parameter ignore."
        raise Invalid.at(clock.place, f"Is '{clock.heading}' how long each level of a spectrum lasts? {advice}")


def _refuse_title(table: Table, stresses: Floats) -> None:
    """Levels of one sign, under a title that calls them a spectrum."""
    for aside in table.asides:
        if aside.reason != IGNORED and stresses.min() > 0 and _A_SPECTRUM.search(aside.text):
            advice = f"{_AS_SPECTRUM}, or add '{aside.place}' to the parameter ignore."
            raise Invalid.at(aside.place, f"By this title the file is a spectrum, and no history. {advice}")


def _may_be_counts(table: Table, at: int) -> bool:
    values = times.readings(table, at)[0]
    return bool((values == values.round()).all() and values.min() >= 0 and values.max() >= _MANY_CYCLES)


def _refuse_counts(table: Table, stresses: Floats) -> None:
    """Levels that are few or sorted, beside figures that may count them, whatever those are called."""
    steps, has_one_sign = np.diff(stresses), stresses.min() * stresses.max() >= 0
    is_sorted = len(steps) > 1 and ((steps > 0).all() or (steps < 0).all())
    if len(stresses) > _MOST_LEVELS and not (is_sorted and has_one_sign):
        return
    unused = [at for at, column in enumerate(table.columns) if at not in table.uses and cells.is_numeric(column)]
    counts = [at for at in unused if _may_be_counts(table, at)]
    others = [at for at in unused if has_one_sign and (is_sorted or not is_counter(table, at))]
    if suspected := counts or others:
        told = f"The rows have no time, so '{table.headings[suspected[0]]}' may count the cycles of a spectrum."
        raise Invalid.at("file", f"{told} {_AS_SPECTRUM}, or name that column in the parameter ignore.")
