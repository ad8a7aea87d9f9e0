"""Which column of a file is the stress history, and which give its order."""

import re
from itertools import product

import numpy as np
import pyarrow.compute as pc

from service.calculations.kinds.lifetime import schemas
from service.errors import Invalid
from service.runs import demands
from service.runs.duty import spectrum_signs
from service.runs.duty.history_modes import KINDS
from service.tables import cells, choices, headings, placing, suspects, times
from service.tables.headings import Vocabulary
from service.tables.placing import Rules
from service.tables.suspects import Suspect
from service.tables.table import Aside, Column, Table
from service.values import names, units
from service.values.documents import Document, printable

ORDERS = ("time", "index")


def _components(symbols: str, indices: str) -> list[str]:
    return [f"{symbol} {index}" for symbol, index in product(symbols.split(), indices.split())]


def _named(*kinds: str) -> list[str]:
    return [name for kind in kinds for name in (f"{kind} stress", f"nominal {kind} stress")]


_STRESSES = {
    "stress": ("stress", "history", "stress history", "value", "nominal stress", "napětí", "Spannung", "напряжение"),
    "normal_stress": (
        "normal stress", "sigma", "σ", "Normalspannung", *_components("S S.S sigma σ stress", "11 22 33"),
        *_components("S sigma σ stress", "x y z xx yy zz"),
    ),
    "axial_stress": (*_named("axial", "tensile", "tension"), "Zugspannung"),
    "bending_stress": (*_named("bending"), "sigma b", "σb", "Biegespannung"),
    "shear_stress": (
        "tau", "τ", "tau t", "Schubspannung", "Torsionsspannung", *_components("S S.S sigma σ tau τ", "12 13 23"),
        *_named("shear", "torsion", "torsional", "torsional shear"),
        *_components("S sigma σ tau τ stress", "xy yz zx xz"),
    ),
}  # fmt: skip
STRESS_NAMES = [name for known in _STRESSES.values() for name in known]
_LOADS = {
    "axial_force": ("axial force", "axial load", "force", "Kraft", "Axialkraft"),
    "bending_moment": ("bending moment", "Biegemoment"),
    "torque": ("torque", "torsional moment", "Drehmoment"),
    "load": ("load", "moment"),
}
_DIMENSIONS = {"axial_force": units.FORCE, "bending_moment": units.MOMENT, "torque": units.MOMENT}
VOCABULARY = Vocabulary(
    {
        **_STRESSES,
        **_LOADS,
        "time": ("time", "t", "čas", "Zeit", "время"),
        "index": ("step", "index", "sample"),
    },
    fallbacks={
        "time": ("timestamp", "date time", "elapsed time", "total time", "test time", "step time", "seconds"),
        "index": ("frame", "increment", "date"),
    },
    minor=ORDERS,
)  # fmt: skip

_ANOTHER = "It looks like a stress or a load, and a history has just one."
ADVICE = {
    Suspect.CYCLES: spectrum_signs.COUNTS_CYCLES,
    Suspect.COUNT: spectrum_signs.COUNTS_CYCLES,
    Suspect.NOTCH: "It looks like a notch factor, which belongs in the case.",
    Suspect.STRESS: _ANOTHER,
    Suspect.LOAD: _ANOTHER,
    Suspect.STRENGTH: "It looks like a strength, which belongs in the case.",
    Suspect.FACTOR: "It looks like a factor on the stresses or the strength, which belongs in the case.",
    Suspect.TEMPERATURE: "The part gets hot, so its temperature belongs in the case.",
}
_SOURCES = re.compile(
    r"(?:channel|component|node|element|gauge|gage|sensor|signal|location|kanal)(?: (?:id|no|name|label))?"
)
_A_CLOCK = re.compile(r"(?:running|run|rel|relative|abs|absolute) time|elapsed|x value")
_IN_THOUSANDS = r"^\d{1,3} \d{3}([.,]\d*)?$"


def _hottest(table: Table, at: int) -> float:
    unit = units.TEMPERATURE.find(suspects.unit_of(table, at)) or units.Unit(1)
    return float(unit.to_default(np.fmax.reduce(times.readings(table, at)[-1])))


def _rules(table: Table, case: Document, is_picked: bool) -> Rules:
    def objection(table: Table, at: int, found: set[Suspect]) -> str | None:
        if _SOURCES.fullmatch(" ".join(names.words(table.headings[at]))) and _distinct(table, at) > 1:
            return "The rows belong to several signals, and a history is that of one."
        if spectrum_signs.holds_durations(table, at):
            return spectrum_signs.COUNTS_CYCLES
        if found & {Suspect.CYCLES, Suspect.COUNT} and spectrum_signs.is_counter(table, at):
            found -= {Suspect.CYCLES, Suspect.COUNT}
        if Suspect.TEMPERATURE in found and not demands.is_hotter(_hottest(table, at), case):
            found.remove(Suspect.TEMPERATURE)
        return placing.advised(ADVICE, found - {Suspect.STRESS, Suspect.LOAD} if is_picked else found)

    def unmet(aside: Aside) -> str | None:
        return demands.unmet(aside, case, table, is_history=True)

    return Rules(VOCABULARY, objection, "stress", _group, _accepts, _by_cells, unmet)


def _group(path: str) -> str:
    return "stress" if path in KINDS else path


def _distinct(table: Table, at: int) -> int:
    return len(cells.filled(pc.unique(table.columns[at]).slice(0, 3).to_pylist()))


def _accepts(table: Table, column: Column) -> bool:
    """T may be a temperature or a torque, and Load may head a label."""
    if column.path in _LOADS:
        return cells.is_numeric(table.columns[column.at])
    return column.path not in ORDERS or not units.dimension_of(column.unit)


def _has_an_index_in_it(table: Table, at: int) -> bool:
    """Whether "1 100", "2 400" are two columns, and not 1100 and 2400."""
    if not cells.matches(table.columns[at].slice(0, 100), _IN_THOUSANDS).any():
        return False
    firsts = [text.partition(" ")[0] for text in table.columns[at].slice(0, 100).to_pylist()]
    return all(map(str.isdecimal, firsts)) and bool((np.diff(list(map(int, firsts))) > 0).all())


def _by_cells(table: Table, at: int) -> str | None:
    """A file's only column is the history if it has no heading, or just a unit for one."""
    if _A_CLOCK.fullmatch(" ".join(names.words(headings.name_and_unit(table.headings[at])[0]))):
        return "time"
    is_alone = len(table.columns) == 1 and not table.misaligned.any()
    return "stress" if is_alone and not headings.name_and_unit(table.headings[at])[0] else None


def dimension_of(table: Table, column: Column, stated: str) -> units.Dimension:
    """By its heading, or where that may be anything's, by its unit."""
    if column.path in _DIMENSIONS:
        return _DIMENSIONS[column.path]
    name = headings.name_and_unit(column.heading)[0]
    is_open = column.path == "load" or (
        column.path == "stress" and not suspects.by_heading(name, "") & {Suspect.STRESS}
    )
    if not is_open:
        return units.STRESS
    named = column.unit or suspects.unit_in_cells(table, column.at) or stated
    if column.path == "load" and not named:
        raise Invalid.at(column.place, f"Give the unit of '{column.heading}' in its heading.")
    return schemas.dimension_of(named)


def _no_stress(table: Table) -> Invalid:
    known = ", ".join(f"'{printable(text, 40)}'" for text in cells.filled(table.headings)[:40])
    advice = "Head the column of stresses 'Stress [MPa]', or pick it with the parameter column"
    if known:
        return Invalid.at("file", f"None of the columns {known} is known to be a stress. {advice}.")
    has_commas = table.delimiter == "," or cells.matches(table.columns[0], ",").any()
    comma = " If a comma is its decimal mark, set decimal to comma." if has_commas else ""
    return Invalid.at("file", f"The file has no heading. {advice}, as in column=B.{comma}")


def place(table: Table, case: Document, options: Document) -> list[Column]:
    """Any columns that give the order, and the stress: once, or in two units."""
    picked = choices.chosen_columns(table, VOCABULARY, options, "stress").values()
    is_picked = any(column.path in KINDS for column in picked)
    columns = placing.place(table, _rules(table, case, is_picked), options)
    stresses = [column for column in columns if column.path in KINDS]
    is_unclear = not any(table.headings) and not is_picked and "decimal" not in options
    if not stresses or (is_unclear and cells.matches(table.columns[0], ",").any()):
        raise _no_stress(table)
    spectrum_signs.refuse_hours_at_speeds(table, columns)
    first = stresses[0]
    if _has_an_index_in_it(table, first.at):
        advice = "If they are two columns, head each one. If they are thousands, write them with no space."
        raise Invalid.at(first.place, f"Each cell seems to hold a row's number and a value. {advice}")
    if re.search("mises|tresca|eqv|equivalent|ampl|range", headings.key(first.heading)):
        message = f"'{first.heading}' was counted as signed stresses in the order of time. If it has no sign, or holds "
        table.warn("unsigned_stress", message + "amplitudes or ranges, the damage is far too low.")
    return columns
