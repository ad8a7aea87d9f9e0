"""The inputs of a batch from a table, and the same table with the results added."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from service.calculations import batch
from service.calculations.assumptions.replies import VERDICTS
from service.calculations.batch import OUTCOMES, CodesByRow, Outcome, Rejection
from service.errors import Invalid
from service.materials import exchange
from service.runs.batch_columns import Inputs, cannot_vary
from service.tables import numbers, reading, writing
from service.tables.headings import Column, Vocabulary
from service.tables.table import Table
from service.values import names, units
from service.values.documents import Document

FACTORS = ("safety_factor", "fatigue_safety_factor", "yield_safety_factor")
_FIRST_ADDED = (*FACTORS, "governing", "passes", "warnings", "error")
"""A table with all of these is the reply to an earlier run, of any release."""
_ADDED = (*_FIRST_ADDED, "verdict", "depends_on")

_EITHER = "cycle"
"""Stands for stresses or loads, where a heading does not say which."""
_MODE_NAMES = {
    _EITHER: {"axial": ["axial", "tension"], "bending": ["bending"], "torsion": ["torsion", "torsional"]},
    "stresses": {
        "axial": ["axial stress"],
        "bending": ["bending stress"],
        "torsion": ["torsion stress", "torsional stress", "shear stress"],
    },
    "loads": {
        "axial": ["axial force", "axial load", "force"],
        "bending": ["bending moment"],
        "torsion": ["torque", "torsion moment"],
    },
}
_TERM_NAMES = {
    "mean": ["mean", "steady", "midrange"],
    "amplitude": ["amplitude", "amp", "alternating"],
    "max": ["max", "maximum"],
    "min": ["min", "minimum"],
    "range": ["range"],
    "ratio": ["ratio"],
    "slope": ["slope"],
}


_SHORT_NAMES = {
    "material": ["grade", "designation"],
    "section.diameter": ["diameter"],
    "section.width": ["width"],
    "section.height": ["height"],
    "notch.outer_diameter": ["outer diameter"],
    "notch.radius": ["radius", "fillet radius"],
    "factors.stress_concentration": ["stress concentration", "Kt"],
    "factors.notch": ["Kf"],
}


def _spellings() -> dict[str, list[str]]:
    found = {path: [path, *_SHORT_NAMES.get(path, [])] for path in batch.FIELDS if not path.startswith("material.")}
    for path, spelt in found.items():
        if not path.startswith(("stresses", "loads")) and not path.endswith(".shape"):
            spelt.append(batch.FIELDS[path].title)
    for path, usual in exchange.SPELLINGS.items():
        if f"material.{path}" in batch.NUMERIC:
            found[f"material.{path}"] = [f"material.{path}", *usual]
    for owner, modes in _MODE_NAMES.items():
        for (mode, mode_names), (term, term_names) in product(modes.items(), _TERM_NAMES.items()):
            found.setdefault(f"{owner}.{mode}.{term}", []).extend(map(" ".join, product(mode_names, term_names)))
    return found


_LOAD_WORDS = {"torque", "moment", "force", "stress", "bending", "torsion", "axial", "amplitude", "mean"}


def _suspect(name: str, unit: str) -> str | None:
    is_load = units.dimension_of(unit) in (units.FORCE, units.MOMENT, units.STRESS)
    if is_load or ((found := set(names.words(name))) and found <= _LOAD_WORDS):
        return "It looks like a load. Head a load with its mode and term, such as 'Torsion mean [N*m]'."
    return None


VOCABULARY = Vocabulary(_spellings(), _ADDED, _suspect)


def _placed(columns: list[Column], case: Document, table: Table) -> list[Column]:
    """Settle whether "Bending amplitude" is a stress or a load: by its unit, else by the case and the other columns."""
    owners: set[str] = {owner for owner in ("stresses", "loads") if owner in case}
    for column in columns:
        owner = column.path.partition(".")[0]
        if owner == _EITHER:
            cells = table.columns[column.at].slice(0, 100).to_pylist()
            dimensions = {
                units.dimension_of(unit)
                for unit in [column.unit] + ([] if column.unit else list(map(units.unit_in, cells)))
            }
            owner = (
                "stresses"
                if units.STRESS in dimensions
                else "loads"
                if dimensions & {units.FORCE, units.MOMENT}
                else ""
            )
        owners |= {owner} & {"stresses", "loads"}
    unsettled = [column for column in columns if column.path.startswith(_EITHER)]
    if unsettled and len(owners) != 1:
        advice = (
            "The table and case mix stresses and loads."
            if owners
            else "Put a unit in the heading, such as [MPa] or [N*m]."
        )
        raise Invalid.at(
            f"column {xl_col_to_name(unsettled[0].at)}", f"Is '{unsettled[0].heading}' a stress or a load? {advice}"
        )
    placed = [
        column._replace(path=column.path.replace(_EITHER, min(owners))) if column in unsettled else column
        for column in columns
    ]
    for column in placed:
        place = f"column {xl_col_to_name(column.at)}"
        if (first := next(one for one in placed if one.path == column.path)) is not column:
            raise Invalid.at(place, f"'{column.heading}' means the same as '{first.heading}'.")
        if column.path != "material" and column.path not in batch.NUMERIC:
            raise Invalid.at(place, cannot_vary(column.path))
    return placed


class LoadTable(NamedTuple):
    table: Table
    used: dict[str, Column]
    numbers: dict[int, numbers.Numbers]
    inputs: Inputs

    def cell(self, path: str, row: int) -> str | None:
        return self.table.cell(self.used[path].at, row) if path in self.used else None

    def label(self, row: int) -> str | None:
        """What the row is called in the first column that is no input."""
        taken = {column.at for column in self.used.values()}
        return next(
            (
                column[row].as_py()
                for at, column in enumerate(self.table.columns)
                if at not in taken and self.table.headings[at]
            ),
            None,
        )


def read(case: Document, content: bytes, options: Document, media_type: str) -> LoadTable:
    table = reading.read(content, options, VOCABULARY.recognises, batch.MAX_ROWS)
    writing.check_fits(len(table), media_type)
    used = {column.path: column for column in _placed(VOCABULARY.columns(table, options), case, table)}
    if not used:
        raise Invalid.at(
            "file", "No header was found. Head the columns like 'Bending amplitude [N*m]' or 'Diameter [mm]'."
        )
    inputs = Inputs(
        len(table), case, rejections=[Rejection("", np.flatnonzero(table.overflowing), lambda row: reading.OVERFLOW)]
    )
    found = numbers.read(
        table, {column: batch.NUMERIC[path].dimension for path, column in used.items() if path != "material"}, options
    )
    for column, one in found.items():
        inputs.columns[column.path] = one.values
        if one.has_unit:
            inputs.with_unit.add(column.path)
        inputs.rejections.append(Rejection(column.path, np.flatnonzero(np.isnan(one.values)), one.fault))
    if reading.ends_in_total(table):
        table.warnings.append(
            {"code": "total_row", "message": "The last row looks like totals, but was checked as a load case."}
        )
    if named := used.get("material"):
        inputs.materials = reading.texts(table, named.at)
        inputs.rejections.append(
            Rejection("material", np.flatnonzero(reading.lost_zeros(table, named.at)), lambda row: reading.LOST_ZEROS)
        )
    return LoadTable(table, used, {column.at: one for column, one in found.items()}, inputs)


def _passed_through(cells: pa.Array, delimited: bool) -> pa.Array:
    """A column that was no input. Signed numbers must not be guarded as if they were formulas."""
    if (
        pc.any(pc.starts_with(cells, "-")).as_py()
        and pc.all(pc.match_substring_regex(cells, r"^-?\d{1,15}(\.\d+)?$")).as_py()
    ):
        return cells.cast(pa.float64())
    return (
        pc.replace_substring_regex(cells, r"^'('*[=+\-@])", r"\1")
        if delimited and pc.any(pc.starts_with(cells, "'")).as_py()
        else cells
    )


def _as_labels(codes: CodesByRow) -> pa.Array:
    return writing.labels(codes.rows, [" ".join(some) for some in codes.sets])


def _error_texts(loads: LoadTable, outcome: Outcome) -> pa.Array:
    codes, texts = np.zeros(len(outcome.passes), np.int32), {"": 0}
    for row, error in outcome.errors():
        place = loads.used[error["field"]].heading if error["field"] in loads.used else error["field"]
        codes[row] = texts.setdefault(f"{place}: {error['message']}".removeprefix(": "), len(texts))
    return writing.labels(codes, list(texts))


def write(loads: LoadTable, outcome: Outcome, media_type: str) -> bytes:
    """The table as it was read, less any results of an earlier run, and then the new ones."""
    table = loads.table
    kept = [
        (
            heading,
            writing.numbers(loads.numbers[at].as_headed)
            if at in loads.numbers
            else _passed_through(cells, bool(table.delimiter)),
        )
        for at, (heading, cells) in enumerate(zip(table.headings, table.columns, strict=True))
        if (heading not in _ADDED or not set(_FIRST_ADDED) <= set(table.headings))
        and (heading or not reading.is_empty(cells).all())
    ]
    added = [
        *(writing.numbers(getattr(outcome, name)) for name in FACTORS),
        writing.labels(outcome.governing, OUTCOMES),
        writing.labels(outcome.passes.astype(np.int8), ("false", "true")),
        _as_labels(outcome.warning_codes()),
        _error_texts(loads, outcome),
        writing.labels(outcome.verdict, (*VERDICTS, "")),
        _as_labels(outcome.depends_on()),
    ]
    return writing.write([*kept, *zip(_ADDED, added, strict=True)], media_type)
