"""One end of the cycle: a file's stress tensors, and where each acts."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from service.calculations.batch import MAX_ROWS, Rejection
from service.errors import Invalid
from service.mechanics.arrays import Floats, Indices
from service.mechanics.multiaxial import COMPONENTS
from service.runs import demands, files
from service.runs.batch_results import LISTED_ERRORS
from service.runs.nodes import doubts, listings, places, steps
from service.runs.nodes.listings import Listing
from service.runs.nodes.places import Places
from service.runs.nodes.schemas import words_in
from service.runs.nodes.vocabulary import NAMES, OUT_OF_PLANE, STEPS, VOCABULARY, component_of, is_derived
from service.tables import account, cells, choices, headings, numbers, placing, reading, unit_words
from service.tables.numbers import Numbers
from service.tables.placing import Rules
from service.tables.suspects import Suspect
from service.tables.table import Column, Table, Use
from service.values import names, units
from service.values.documents import Document, printable

_ADVICE = {
    Suspect.STRESS: "It looks like a stress, which would be left out.",
    Suspect.NOTCH: "It looks like a notch factor, which would not be applied.",
    Suspect.FACTOR: "It looks like a factor, which would not be applied.",
    Suspect.RATIO: "It looks like a stress ratio. All nodes share one cycle.",
    Suspect.STRENGTH: "It looks like a strength. All nodes have the case's material.",
    Suspect.TEMPERATURE: "It looks like a temperature. Put the highest in the case.",
}
_SUMMARY = r"(?i)^(?:(?:min|max)(?:imum)?(?: values?)?|totals?|sum|average|mean|at (?:node|element)|int pt|value):?$"
_SLIPPED = "The line has more or fewer figures than there are headings."


class End(NamedTuple):
    places: Places
    stresses: Floats
    """Six rows, in MPa. NaN where a cell could not be read."""
    lines: Indices
    rejections: list[Rejection]
    columns: dict[str, Column]
    read_as: Document
    warnings: list[Document]
    axes: set[str] | None
    """Those that a solver's listing names. None for a plain table."""

    @property
    def units(self) -> set[str]:
        return {one["unit"] for one in self.read_as["columns"] if one["taken_for"] in COMPONENTS}


def _objection(table: Table, at: int, found: set[Suspect]) -> str | None:
    if is_derived(table.headings[at]) or VOCABULARY.meaning(table.headings[at]):
        return None
    words = names.words(headings.name_and_unit(table.headings[at])[0])
    if any(component_of(word) or component_of(word[:-1]) for word in words):
        return "It looks like a second set of components. Send each end of the cycle in a file of its own."
    return placing.advised(_ADVICE, found)


def _accepts(table: Table, column: Column) -> bool:
    """X, Y and Z are coordinates, unless they stand with a bare XY and no other normal stress."""
    if column.path not in COMPONENTS or component_of(column.heading):
        return True
    bare = [names.key(headings.name_and_unit(heading)[0]) for heading in table.headings]
    has_normal = any(component_of(heading) in COMPONENTS[:3] for heading in table.headings)
    return "xy" in bare and not has_normal and units.dimension_of(column.unit) is not units.LENGTH


def _set_aside_summaries(table: Table) -> None:
    """Closing extremes, under rows that are numbered."""
    if len(table) and cells.is_numeric(table.columns[0]):
        rows = np.flatnonzero(cells.matches(table.columns[0], _SUMMARY))
        table.set_aside(dict.fromkeys(rows.tolist(), "summary"))


def _places(table: Table, columns: dict[str, Column]) -> Places:
    named = {name: table.columns[columns[name].at] for name in NAMES if name in columns}
    if main := columns.get("node", columns.get("element")):
        for row in np.flatnonzero(cells.is_empty(table.columns[main.at]))[:1].tolist():
            why = table.misaligned_message if table.misaligned[row] else f"This row has no {main.path}."
            raise Invalid.at(table.cell(main.at, row), why)
    return Places(len(table), {name: places.tidy(column) for name, column in named.items()})


def _stated_zeros(stated: str, columns: dict[str, Column]) -> set[str]:
    zeros = set()
    for name in words_in(stated):
        meaning = VOCABULARY.meaning(name)
        if not meaning or meaning.path not in COMPONENTS:
            raise Invalid.at("zero", f"'{printable(name, 20)}' is none of the components: {', '.join(COMPONENTS)}.")
        if meaning.path in columns:
            raise Invalid.at("zero", f"The file has this component, as '{columns[meaning.path].heading}'.")
        zeros.add(meaning.path)
    return zeros


def _check_components(table: Table, columns: dict[str, Column], stated_zero: str) -> None:
    missing = [name for name in COMPONENTS if name not in columns]
    if len(missing) == len(COMPONENTS):
        message = "No component of stress was found. Von Mises or principal stresses will not do: write all six."
        advice = "Head them like SX … SXZ or S11 … S23, or name each with the parameter column."
        raise Invalid.at("file", f"{message} {advice}")
    zeros = _stated_zeros(stated_zero, columns)
    is_shell = "face" in columns and cells.matches(table.columns[columns["face"].at], listings.SHELL_FACE).all()
    if unsaid := [name for name in missing if name not in zeros and not (is_shell and name in OUT_OF_PLANE)]:
        advice = "If they are zero, as out of a plane element's plane, list them in the parameter zero."
        raise Invalid.at("file", f"These components are missing: {', '.join(unsaid)}. Write all six. {advice}")
    if missing:
        why = "as was stated" if zeros.issuperset(missing) else "as at the faces of a shell"
        table.warn("zero_components", f"The file lacks {', '.join(missing)}. They are zero, {why}.")


def _check_unit(column: Column, found: Numbers, stated: str) -> None:
    if stated and (others := [unit for unit in found.given.units if not unit_words.same(unit, stated)]):
        raise Invalid.at("unit", f"The file says that '{column.heading}' is in {others[0]}. Correct one of the two.")


def _rejection(column: Column, found: Numbers) -> Rejection:
    """It keeps only the cells that are at fault."""
    rows = np.flatnonzero(np.isnan(found.values))
    faults = {row: found.fault(row) for row in rows[:LISTED_ERRORS].tolist()}
    return Rejection(column.heading, rows, lambda row: faults.get(row, "This is not a number."))


def _stresses(table: Table, placed: list[Column], options: Document, listing: Listing | None) -> dict[Column, Numbers]:
    wanted = {column: units.STRESS for column in placed if column.path in COMPONENTS}
    if listing and not any(pc.any(pc.match_substring(table.columns[one.at], ",")).as_py() for one in wanted):
        options = {"decimal": "point"} | options
    found = numbers.read(table, wanted, options, stated=options.get("unit", ""))
    if not all(one.has_unit for one in found.values()):
        table.uses |= {column.at: Use(column.path) for column, one in found.items() if not one.has_unit}
        message = "Solvers write no unit, and the file names none. Give that of its stresses, such as MPa, Pa or psi."
        raise Invalid.at("unit", message)
    for column, one in found.items():
        _check_unit(column, one, options.get("unit", ""))
    return found


def _end(table: Table, case: Document, options: Document, listing: Listing | None) -> End:
    files.refuse_other_sheets(table, "stresses")
    _set_aside_summaries(table)
    rules = Rules(VOCABULARY, _objection, accepts=_accepts, unmet=lambda aside: demands.unmet(aside, case, table))
    placed = placing.place(table, rules, options)
    columns = {column.path: column for column in reversed(placed)}
    step = steps.keep_one(table, columns, options.get("step"))
    _check_components(table, columns, options.get("zero", ""))
    found = _stresses(table, placed, options, listing)
    stresses = np.zeros((len(COMPONENTS), len(table)))
    message = _SLIPPED if listing else table.misaligned_message
    rejections = [Rejection("", np.flatnonzero(table.misaligned), lambda row: message)]
    for column, one in found.items():
        stresses[COMPONENTS.index(column.path)] = one.values
        rejections.append(_rejection(column, one))
    at = _places(table, columns)
    steps.refuse_unnamed(table, at)
    doubts.of_places(table, at)
    doubts.of_step(table, step, [columns[name].heading for name in STEPS if name in columns])
    doubts.of_von_mises(table, stresses, next(iter(found.values())).given.unit)
    if listing:
        doubts.of_extremes(table, listing.extremes, step, {column: one.as_headed for column, one in found.items()})
    account.close(table)
    axes = listing.axes if listing else None
    return End(at, stresses, table.lines, rejections, columns, account.read_as(table), table.warnings, axes)


def read(content: bytes, case: Document, options: Document) -> End:
    """Besides how to read the file, ``options`` may have its ``unit``, ``zero``, and the number of a ``step``."""
    listing = listings.read(content, options, choices.ignored_lines(options))
    table = listing.table if listing else reading.read(content, options, VOCABULARY, MAX_ROWS)
    with account.given_with_refusal(table):
        return _end(table, case, options, listing)
