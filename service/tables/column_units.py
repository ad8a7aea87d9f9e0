"""Finding each column's unit: in its heading, a column of units, its cells' format, or a title."""

import re
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from service.errors import FieldError, Invalid, refuse
from service.mechanics.arrays import Floats
from service.tables import cells, headings, remarks, suspects, unit_columns, unit_words
from service.tables.remarks import Declaration
from service.tables.table import IGNORED, NUMBER, Aside, Column, Shown, Table, place_of
from service.values import units
from service.values.documents import printable
from service.values.units import Dimension

_MOST_DECLARATIONS = 500
_IN_DOUBT = (*unit_words.LOADS, units.LENGTH, units.TEMPERATURE)
"""The dimensions whose unit a remark may give."""
_WAY_OUT = "Put the unit in the heading or in the parameter column, or add '{}' to the parameter ignore."


class Given(NamedTuple):
    """How the file gives a column's unit, apart from any that is typed in a cell."""

    unit: str = ""
    source: str | None = None
    by_row: pa.Array | None = None
    """Where a column of units or the number formats give one for each row; "" in a row that has none."""
    scales: Floats | float = 1.0
    """What the number formats multiply the stored numbers by, to show them in that unit."""

    @property
    def units(self) -> list[str]:
        of_rows = [] if self.by_row is None else self.by_row.unique().to_pylist()
        return cells.filled([self.unit, *of_rows])


def _from_columns(table: Table, wanted: Mapping[Column, Dimension]) -> dict[Column, Given]:
    places = unit_columns.assigned(table, wanted)
    by_row = {at: unit_columns.by_row(table, at) for at in set(places.values())}
    return {column: Given(column.unit, place_of(at), by_row[at]) for column, at in places.items()}


def _from_formats(table: Table, column: Column, dimension: Dimension) -> Given | None:
    """A percentage's format shows a plain number in another way, and is no unit of it."""
    codes = table.stored_as(column.at)
    if not table.storage or not (codes > NUMBER).any() or not dimension.default:
        return None
    is_percent = dimension is units.PERCENT
    shown = [one if one.unit != "%" or is_percent else Shown("", 1) for one in table.storage.formats]
    unit_names, scales = zip(*[Shown("", 1)] * (NUMBER + 1), *shown, strict=True)
    return Given(column.unit, "number format", pa.array(unit_names).take(codes), np.array(scales)[codes])


def _loose_units(table: Table) -> list[Aside]:
    """In a row of units, one that stands by no column of figures is as a title."""
    loose = []
    for at, source in table.unit_sources.items():
        if at < len(table.columns) and source.startswith("row "):
            (name, unit), column = headings.name_and_unit(table.headings[at]), table.columns[at]
            is_blank = cells.is_empty(column).all()
            if unit_words.is_unmistakable(unit) and (not name if is_blank else not cells.are_figures(column).any()):
                loose.append(Aside(int(source.removeprefix("row ")), "units", [f"[{unit}]"]))
    return loose


def remarks_in_headings(table: Table) -> list[Aside]:
    """A heading with nothing under it may be a remark, such as "Units: ksi"."""
    spare = [at for at, text in enumerate(table.headings) if at not in table.uses and re.search("[:=]", text)]
    empty = [at for at in spare if cells.is_empty(table.columns[at]).all()]
    return [Aside(0, "title", [table.headings[at]], within=place_of(at)) for at in empty]


def _asides(table: Table) -> list[Aside]:
    own = [aside for aside in table.asides if aside.reason not in (IGNORED, "repeated heading")]
    own += _loose_units(table) + remarks_in_headings(table)
    if storage := table.storage:
        own += [Aside(0, "title", [storage.sheet], within="sheet name"), *storage.remarks]
    return own


def _declarations(table: Table) -> list[Declaration]:
    """Each once, though a rig may repeat it over every block."""
    found: dict[Hashable, Declaration] = {}
    for aside in _asides(table):
        for one in remarks.declarations(aside):
            found.setdefault((one.unit, *one.subject, one.is_firm, _holds_for_all(table, aside)), one)
    if len(found) > _MOST_DECLARATIONS:
        raise Invalid.at("file", "Its titles and comments name too many units. Remove them, and put units in headings.")
    return list(found.values())


def _about(declared: list[Declaration], column: Column, dimension: Dimension) -> list[Declaration]:
    """Those that name the column, or else those of its dimension that name no other kind of quantity."""
    fitting = [one for one in declared if dimension in _IN_DOUBT and dimension.find(one.unit)]
    named = [one for one in fitting if one.names(headings.name_and_unit(column.heading)[0])]
    return named or [one for one in fitting if not one.is_narrow]


def _credible(
    table: Table, about: list[Declaration], column: Column, dimension: Dimension, stated: str
) -> list[Declaration]:
    """A unit that is only mentioned counts if it makes a load larger. One that would make it smaller is refused,
    unless the case gives the unit, or it is plainly another's, as the pressure in test_at_3000_psi.csv."""
    usual = dimension.find(stated or dimension.default)
    if dimension not in unit_words.LOADS or not usual or not about:
        return about
    scales = [(one, (dimension.find(one.unit) or usual).scale) for one in about]
    if any(one.is_said or scale > usual.scale for one, scale in scales):
        return about
    for one, scale in scales:
        if scale < usual.scale and not stated and not one.is_of_something_else:
            raise _unclear(one, column)
    if all(warning["code"] != "unit_not_used" for warning in table.warnings):
        told = f"'{printable(about[0].aside.text, 80)}' only mentions {about[0].unit}, so that was not taken as a unit."
        table.warn("unit_not_used", f"{told} If it is one, put it in the headings.")
    return []


def _holds_for_all(table: Table, aside: Aside) -> bool:
    """A remark among the rows may be about some of them, and one on another sheet about anything."""
    return not aside.sheet and not table.lines[0] < aside.line < table.lines[-1]


def _doubt(aside: Aside, column: Column, fault: str) -> FieldError:
    way_out = (
        "Put the unit in the heading, or set sheet." if aside.sheet or aside.within else _WAY_OUT.format(aside.place)
    )
    name = column.heading or column.place
    return {"field": aside.place, "message": f"'{printable(aside.text, 80)}': {fault} '{name}'. {way_out}"}


def _unclear(one: Declaration, column: Column) -> Invalid:
    return Invalid.of([_doubt(one.aside, column, f"it is not clear whether {one.unit} is the unit of")])


def _from_remarks(table: Table, about: list[Declaration], column: Column, dimension: Dimension) -> Given:
    holding = [one for one in about if _holds_for_all(table, one.aside)]
    unit = holding[0].unit if holding else dimension.default
    if other := next((one for one in about if not unit_words.same(one.unit, unit)), None):
        raise _unclear(other, column)
    return Given(unit, holding[0].aside.place) if holding else Given()


def _is_foreign(one: Declaration, wanted: Mapping[Column, Dimension]) -> bool:
    """A unit of load that no column can have."""
    is_a_load = units.dimension_of(one.unit) in unit_words.LOADS or unit_words.is_unconverted_load(one.unit)
    return is_a_load and not one.is_narrow and not any(dimension.find(one.unit) for dimension in wanted.values())


def _check_remarks(
    table: Table, declared: list[Declaration], wanted: Mapping[Column, Dimension], given: dict[Column, Given]
) -> None:
    """A unit that a remark gives is used, or agrees with a column, or is refused."""
    errors = []
    own_units = {column: given[column].unit or suspects.unit_in_cells(table, column.at) for column in wanted}
    bare = [column for column in wanted if not own_units[column] and given[column].by_row is None]
    concerning = {column: _about(declared, column, wanted[column]) for column in wanted if own_units[column]}
    for one in declared:
        about = [column for column, some in concerning.items() if one in some]
        agrees = any(unit_words.same(one.unit, unit) for unit in own_units.values())
        is_of_a_label = any(one.names(table.headings[at]) for at in range(len(table.headings)) if at not in table.uses)
        if one.is_firm and about and not agrees and not is_of_a_label and not one.aside.sheet:
            errors.append(_doubt(one.aside, about[0], f"{one.unit} disagrees with the unit of"))
        elif _is_foreign(one, wanted) and not is_of_a_label:
            loads = [column for column in bare if wanted[column] in unit_words.LOADS]
            errors += [_doubt(one.aside, column, f"{one.unit} cannot be the unit of") for column in loads[:1]]
    for aside in filter(remarks.speaks_of_units, _asides(table)):
        doubted = [column for column in bare if wanted[column] in _IN_DOUBT]
        errors += [_doubt(aside, column, "this gives no known unit for") for column in doubted[:1]]
    refuse(errors[:1])


def _check_neighbours(table: Table, wanted: Mapping[Column, Dimension], given: dict[Column, Given]) -> None:
    """A bare force beside one in kN is no more likely to be in N."""
    alike = {column: dimension for column, dimension in wanted.items() if not suspects.is_no_strength(column.heading)}
    for column, dimension in alike.items():
        if given[column].source:
            continue
        named = {unit for other in alike if alike[other] is dimension for unit in given[other].units}
        if not named or any(unit_words.same(unit, dimension.default) for unit in named):
            continue
        if cells.matches(table.columns[column.at], r"^[^A-Za-z]*[1-9][^A-Za-z]*([eE][-+]?\d+)?$").any():
            told = f"'{column.heading}' has no unit, and another column is in {min(named)}."
            raise Invalid.at(column.place, f"{told} Put its unit in the heading, or in the parameter column.")


def settle(table: Table, wanted: Mapping[Column, Dimension], stated: str) -> dict[Column, Given]:
    """``stated`` is the unit that the case gives to a column which has none in the file."""
    declared, by_column = _declarations(table), _from_columns(table, wanted)
    given = {}
    for column, dimension in wanted.items():
        by_row = by_column.get(column) or _from_formats(table, column, dimension)
        if column.unit:
            given[column] = by_row or Given(column.unit, table.unit_sources.get(column.at, "heading"))
        elif column in by_column:
            given[column] = by_column[column]
        else:
            about = _credible(table, _about(declared, column, dimension), column, dimension, stated)
            titled = _from_remarks(table, about, column, dimension)
            given[column] = by_row._replace(unit=titled.unit) if by_row else titled
    _check_remarks(table, declared, wanted, given)
    _check_neighbours(table, wanted, given)
    return given | {column: Given(stated, "case") for column in wanted if stated and not given[column].source}


def dimensions_elsewhere(table: Table) -> set[Dimension | None]:
    """Those of the units in a column of units, or else in the remarks."""
    in_columns = [unit for at in unit_columns.every(table) for unit in unit_columns.units_in(table, at)]
    in_remarks = [one.unit for one in _declarations(table) if not one.is_narrow]
    return set(map(units.dimension_of, in_columns or in_remarks))
