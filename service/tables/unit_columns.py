"""Columns that hold the units of other columns."""

from collections.abc import Mapping
from itertools import takewhile

import pyarrow as pa
import pyarrow.compute as pc

from service.errors import Invalid
from service.tables import cells, unit_words
from service.tables.table import UNIT, Column, Table, place_of
from service.values import names
from service.values.units import Dimension

_MOST_UNITS = 30


def units_in(table: Table, at: int) -> list[str]:
    distinct = pc.unique(table.columns[at]).slice(0, _MOST_UNITS).to_pylist()
    return cells.filled([unit_words.in_cell(text) for text in distinct])


def holds_units(table: Table, at: int) -> bool:
    """By its heading, or because it has nothing but units, and one of load among them."""
    if any(map(unit_words.is_caption, names.words(table.headings[at]))):
        return bool(units_in(table, at)) and not cells.is_numeric(table.columns[at])
    first = next(iter(cells.filled(table.columns[at].slice(0, 20).to_pylist())), "")
    if not unit_words.is_unit(unit_words.in_cell(first)):
        return False
    named = units_in(table, at)
    return all(map(unit_words.is_unit, named)) and any(map(unit_words.is_unmistakable, named))


def every(table: Table) -> list[int]:
    return [at for at, use in table.uses.items() if use.taken_for == UNIT]


def _called(table: Table, at: int) -> list[int]:
    """The columns that its heading names, as "Stress unit" names "Stress"."""
    subject = {word for word in names.words(table.headings[at]) if not unit_words.is_caption(word)} - {"of", "measure"}
    others = [(other, text) for other, text in enumerate(table.headings) if other != at]
    return [other for other, text in others if subject and subject <= set(names.words(text))]


def _served_by(table: Table, at: int, wanted: Mapping[Column, Dimension]) -> list[Column]:
    """The columns that one is about. A column that it cannot fit is among them if it may have been meant, so that
    its unit is refused and not passed over."""
    measured = [column for column, dimension in wanted.items() if dimension.default]
    neighbour = [column for column in measured if column.at == at - 1]
    if called := _called(table, at):
        return [column for column in measured if column.at in called]
    named = units_in(table, at)
    if len(every(table)) > 1 and (neighbour or at - 1 not in table.uses):
        alike = {column.at: column for column in measured if not column.unit and any(map(wanted[column].find, named))}
        before_it = takewhile(alike.__contains__, range(at - 2, -1, -1))
        return neighbour and neighbour + [alike[other] for other in before_it]
    if all(map(unit_words.is_time, named)):
        return []
    if fitting := [column for column in measured if any(map(wanted[column].find, named))]:
        return fitting
    bare = [column for column in measured if not column.unit]
    return neighbour if neighbour and any(map(unit_words.is_unit, named)) else bare


def by_row(table: Table, at: int) -> pa.Array:
    """One unit that is typed once holds for every row."""
    encoded = table.columns[at].dictionary_encode()
    named = [unit_words.in_cell(text) for text in encoded.dictionary.to_pylist()]
    distinct = set(cells.filled(named))
    blank = distinct.pop() if len(distinct) == 1 else "(empty)"
    return pa.array([unit or blank for unit in named], pa.string()).take(encoded.indices)


def _unclear(table: Table, at: int) -> Invalid:
    advice = "Put each column of units right after its figures, or put the units in the headings."
    return Invalid.at(place_of(at), f"It is not clear which figures '{table.headings[at]}' is about. {advice}")


def assigned(table: Table, wanted: Mapping[Column, Dimension]) -> dict[Column, int]:
    """For each column that has one, where its units are. A column of units that is about none is left as a label."""
    served = {at: _served_by(table, at, wanted) for at in every(table)}
    found: dict[Column, int] = {}
    for at, columns in served.items():
        for column in columns:
            first = found.setdefault(column, at)
            if first != at and by_row(table, first) != by_row(table, at):
                raise _unclear(table, at)
    bare = [column for column in wanted if not column.unit and column not in found]
    for at in (at for at, columns in served.items() if not columns):
        follows_figures = at > 0 and cells.is_numeric(table.columns[at - 1])
        doubted = bare + [column for column in wanted if column.at == at + 1 and not follows_figures]
        fits = any(wanted[column].find(unit) for column in doubted for unit in units_in(table, at))
        if fits and not _called(table, at):
            raise _unclear(table, at)
        del table.uses[at]
    return found
