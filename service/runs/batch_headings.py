"""What the headings of a table of load cases mean."""

import re

from service.calculations import batch
from service.calculations.part import notch
from service.calculations.part.factors import NOTCH_FIELDS, SURFACE_FINISHES
from service.errors import Invalid, refuse
from service.mechanics.cycles import MODES
from service.runs import demands
from service.runs.batch_columns import cannot_vary
from service.runs.batch_vocabulary import EITHER, FIRST_RESULTS, NOTCH_NAMES, OWNERS, RESULTS, VOCABULARY
from service.tables import cells, column_units, headings, placing, suspects
from service.tables.placing import Rules
from service.tables.suspects import Suspect
from service.tables.table import REPLACED, Column, Table, Use
from service.values import names, units
from service.values.documents import Document, get_path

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
_A_DEMAND = re.compile(r"\b(?:min|minimum|required|needed)\b.*\b(?:safety|sf|fos)\b|\b(?:safety|sf|fos)\b.*\breq")


def _objection(table: Table, at: int, found: set[Suspect]) -> str | None:
    heading = " ".join(names.words(table.headings[at]))
    first = ["_".join(names.words(text)) for text in cells.filled(table.columns[at].slice(0, 100).to_pylist())]
    if first and all(text.removeprefix("as_") in SURFACE_FINISHES for text in first):
        return cannot_vary("surface_finish")
    has_factor = any(use.taken_for.startswith(tuple(NOTCH_NAMES)) for use in table.uses.values())
    if "notch" in heading and not has_factor and not notch.SHAPES.keys().isdisjoint(first):
        return cannot_vary("notch.shape")
    if _A_DEMAND.search(heading):
        return "If it is what the part must reach, head it 'Required safety factor'."
    return placing.advised(_ADVICE, found)


def _accepts(table: Table, column: Column) -> bool:
    """Ma and Ta are moments only with a moment's unit, and q is no force. Plain Cycles may be a share of a duty."""
    if names.key(headings.name_and_unit(column.heading)[0]) == "cycles":
        message = "A column headed Cycles is not taken as the life that each row needs."
        table.warn("cycles_not_used", f"{message} If it is that, head it 'Life needed'. For a duty, use damage.")
        return False
    if len(column.heading.partition(" ")[0]) > 2 or not column.path.startswith(("loads.", "factors.notch_")):
        return True
    dimension = units.dimension_of(column.unit or suspects.unit_in_cells(table, column.at))
    return dimension is (units.MOMENT if column.path.startswith("loads.") else None)


def _owner(table: Table, columns: list[Column], case: Document) -> str:
    """Whether "Bending amplitude" is a stress or a load: by its unit, and by the case and the other columns."""
    owners = {owner for owner in OWNERS if owner in case or any(one.path.startswith(owner) for one in columns)}
    unsettled = [column for column in columns if column.path.startswith(EITHER)]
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
    if set(FIRST_RESULTS) <= set(table.headings):
        table.uses |= {at: Use(REPLACED) for at, heading in enumerate(table.headings) if heading in RESULTS}
    rules = Rules(VOCABULARY, _objection, accepts=_accepts, unmet=lambda aside: demands.unmet(aside, case, table))
    columns = placing.place(table, rules, options)
    if not columns:
        advice = "Head the columns like 'Bending amplitude [N*m]' or 'Diameter [mm]'."
        raise Invalid.at("file", f"No header was found. {advice}")
    if any(column.path.startswith(EITHER) for column in columns):
        owner = _owner(table, columns, case)
        columns = [column._replace(path=column.path.replace(EITHER, owner)) for column in columns]
    refuse(placing.twin_errors(columns))
    for column in columns:
        if column.path != "material" and column.path not in batch.NUMERIC:
            raise Invalid.at(column.place, cannot_vary(column.path))
    return columns


def fields_of(column: Column, columns: list[Column], case: Document) -> list[str]:
    """The fields that a column fills. Beside Kts or Kfs, a plain Kt or Kf is for the other modes."""
    paths = [one.path for one in columns]
    rivals = [f"factors.{name}" for name in NOTCH_FIELDS] if column.path == "factors.notch" else [column.path]
    own = [mode for mode in MODES if any(f"{rival}.{mode}" in paths for rival in rivals)]
    if not own or column.path not in NOTCH_NAMES:
        return [column.path]
    cycles = [f"{owner}.{mode}" for owner in OWNERS for mode in MODES if mode not in own]
    loaded = [one for one in cycles if get_path(case, one) or any(path.startswith(one) for path in paths)]
    return [f"{column.path}.{one.partition('.')[2]}" for one in loaded]
