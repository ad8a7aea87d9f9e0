"""What the headings of a table of load cases mean."""

import re
from itertools import product

from service.calculations import batch
from service.calculations.part.factors import NOTCH_FIELDS, SURFACE_FINISHES
from service.errors import Invalid
from service.materials import headings as material_headings
from service.mechanics import heat
from service.mechanics.cycles import MODES
from service.runs.batch_columns import cannot_vary
from service.tables import cells, column_units, placing, reading, suspects
from service.tables.headings import Vocabulary
from service.tables.placing import Rules
from service.tables.suspects import Suspect
from service.tables.table import REPLACED, Column, Table, Use
from service.values import names, units
from service.values.documents import Document, get_path

FACTORS = ("safety_factor", "fatigue_safety_factor", "yield_safety_factor")
_FIRST_RESULTS = (*FACTORS, "governing", "passes", "warnings", "error")
"""A table with all of these is the reply to an earlier run, of any release."""
RESULTS = (*_FIRST_RESULTS, "verdict", "depends_on")

_OWNERS = ("stresses", "loads")
_EITHER = "cycle"
"""Stands for stresses or loads, where a heading does not say which."""
_MODE_NAMES = {
    _EITHER: {"axial": ["axial", "tension"], "bending": ["bending"], "torsion": ["torsion", "torsional"]},
    "stresses": {
        "axial": ["axial stress"],
        "bending": ["bending stress"],
        "torsion": ["torsion stress", "torsional stress", "shear stress", "tau", "τ"],
    },
    "loads": {
        "axial": ["axial force", "axial load", "force"],
        "bending": ["bending moment"],
        "torsion": ["torque", "torsion moment", "torsional moment"],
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
_NOTCH_NAMES = {
    "factors.stress_concentration": ("Kt", "stress concentration", "stress concentration factor", "SCF"),
    "factors.notch": ("Kf", "notch factor", "fatigue notch factor"),
    "factors.notch_sensitivity": ("q", "notch sensitivity"),
}
_NOTCH_MODES = {"axial": ("axial",), "bending": ("bending",), "torsion": ("torsion", "shear")}
_SHORT_NAMES = {
    "material": ["grade", "designation"],
    "section.diameter": ["diameter"],
    "section.width": ["width"],
    "section.height": ["height"],
    "notch.outer_diameter": ["outer diameter"],
    "notch.radius": ["radius", "fillet radius"],
    "temperature": ["temp"],
    "loads.bending.amplitude": ["Ma"],
    "loads.bending.mean": ["Mm"],
    "loads.torsion.amplitude": ["Ta"],
    "loads.torsion.mean": ["Tm"],
    **{f"{path}.torsion": [f"{known[0]}s"] for path, known in _NOTCH_NAMES.items()},
}


def _spellings() -> dict[str, list[str]]:
    found = {path: [path, *_SHORT_NAMES.get(path, [])] for path in batch.FIELDS if not path.startswith("material.")}
    for path, spelt in found.items():
        if not path.startswith(_OWNERS) and not path.endswith(".shape"):
            spelt.append(batch.FIELDS[path].title)
    for path, usual in material_headings.SPELLINGS.items():
        if f"material.{path}" in batch.NUMERIC:
            found[f"material.{path}"] = [f"material.{path}", *usual]
    for path, known in _NOTCH_NAMES.items():
        found[path] += known
        for mode, mode_words in _NOTCH_MODES.items():
            found[f"{path}.{mode}"] += map(" ".join, product(known, mode_words))
    for owner, modes in _MODE_NAMES.items():
        for (mode, mode_names), (term, term_names) in product(modes.items(), _TERM_NAMES.items()):
            found.setdefault(f"{owner}.{mode}.{term}", []).extend(map(" ".join, product(mode_names, term_names)))
    return found


VOCABULARY = Vocabulary(_spellings(), RESULTS)

_A_LOAD = "It looks like a load. Head a load with its mode and term, such as 'Torsion mean [N*m]'."
_ADVICE = {
    Suspect.NOTCH: "It looks like a notch factor. Head one Kt or Kf, or for torsion Kts or Kfs.",
    Suspect.STRENGTH: "It looks like a strength, which the check would not take.",
    Suspect.STRESS: _A_LOAD,
    Suspect.LOAD: _A_LOAD,
    Suspect.RATIO: "It looks like a stress ratio or a radius. Head it like 'Bending ratio' or 'Radius [mm]'.",
    Suspect.FACTOR: "It looks like a factor on the loads or the strength, which the check would not take.",
    Suspect.SIZE: "It looks like a size of the part. Head one like 'Diameter [mm]' or 'Radius [mm]'.",
    Suspect.TEMPERATURE: "It looks like a temperature. Head that 'Temperature [°C]'.",
}
_A_PLAIN_LOAD = re.compile(r"(?:(?:torque|moment|force|stress|bending|torsion|axial|amplitude|mean|preload) ?)+")


def _objection(table: Table, at: int, found: set[Suspect]) -> str | None:
    first = cells.filled(table.columns[at].slice(0, 100).to_pylist())
    if first and all("_".join(names.words(text)) in SURFACE_FINISHES for text in first):
        return cannot_vary("surface_finish")
    return placing.advised(_ADVICE, found)


def _accepts(table: Table, column: Column) -> bool:
    """Ma and Ta are moments only with a moment's unit, and q is no force."""
    if len(column.heading.partition(" ")[0]) > 2 or not column.path.startswith(("loads.", "factors.notch_")):
        return True
    dimension = units.dimension_of(column.unit or suspects.unit_in_cells(table, column.at))
    return dimension is (units.MOMENT if column.path.startswith("loads.") else None)


def _rules(case: Document, table: Table) -> Rules:
    def is_stated(path: str) -> bool:
        paths = [path.replace(_EITHER, owner) for owner in (_EITHER, *_OWNERS)]
        in_columns = any(use.taken_for in paths for use in table.uses.values())
        return in_columns or any(get_path(case, one) is not None for one in paths)

    def is_demand(name: str, value: str) -> bool:
        meaning = VOCABULARY.meaning(name)
        if meaning and meaning.path == "temperature":
            return not is_stated("temperature") and suspects.figure(value, units.TEMPERATURE) > heat.COOL
        if meaning:
            is_known = meaning.path.startswith("material") or is_stated(meaning.path)
            return not is_known and suspects.figure(value, units.NUMBER) != 0
        return bool(_A_PLAIN_LOAD.fullmatch(" ".join(names.words(name))))

    return Rules(VOCABULARY, _objection, accepts=_accepts, is_demand=is_demand)


def _owner(table: Table, columns: list[Column], case: Document) -> str:
    """Whether "Bending amplitude" is a stress or a load: by its unit, and by the case and the other columns."""
    owners = {owner for owner in _OWNERS if owner in case or any(one.path.startswith(owner) for one in columns)}
    unsettled = [column for column in columns if column.path.startswith(_EITHER)]
    dimensions = {units.dimension_of(one.unit or suspects.unit_in_cells(table, one.at)) for one in unsettled}
    if not owners and dimensions == {None}:
        dimensions = column_units.dimensions_elsewhere(table)
    owners |= {"stresses"} if units.STRESS in dimensions else set()
    owners |= {"loads"} if dimensions & {units.FORCE, units.MOMENT} else set()
    if len(owners) == 1:
        return owners.pop()
    mixed, unknown = "The table and case mix stresses and loads.", "Put a unit in the heading, such as [MPa] or [N*m]."
    question = f"Is '{unsettled[0].heading}' a stress or a load?"
    raise Invalid.at(unsettled[0].place, f"{question} {mixed if owners else unknown}")


def place(table: Table, case: Document, options: Document) -> list[Column]:
    if set(_FIRST_RESULTS) <= set(table.headings):
        table.uses |= {at: Use(REPLACED) for at, heading in enumerate(table.headings) if heading in RESULTS}
    columns = placing.place(table, _rules(case, table), options)
    if not columns:
        advice = "Head the columns like 'Bending amplitude [N*m]' or 'Diameter [mm]'."
        raise Invalid.at("file", f"No header was found. {advice}")
    if any(column.path.startswith(_EITHER) for column in columns):
        owner = _owner(table, columns, case)
        columns = [column._replace(path=column.path.replace(_EITHER, owner)) for column in columns]
    reading.refuse(placing.twin_errors(columns))
    for column in columns:
        if column.path != "material" and column.path not in batch.NUMERIC:
            raise Invalid.at(column.place, cannot_vary(column.path))
    return columns


def fields_of(column: Column, columns: list[Column], case: Document) -> list[str]:
    """The fields that a column fills. Beside Kts or Kfs, a plain Kt or Kf is for the other modes."""
    paths = [one.path for one in columns]
    rivals = [f"factors.{name}" for name in NOTCH_FIELDS] if column.path == "factors.notch" else [column.path]
    own = [mode for mode in MODES if any(f"{rival}.{mode}" in paths for rival in rivals)]
    if not own or column.path not in _NOTCH_NAMES:
        return [column.path]
    cycles = [f"{owner}.{mode}" for owner in _OWNERS for mode in MODES if mode not in own]
    loaded = [one for one in cycles if get_path(case, one) or any(path.startswith(one) for path in paths)]
    return [f"{column.path}.{one.partition('.')[2]}" for one in loaded]
