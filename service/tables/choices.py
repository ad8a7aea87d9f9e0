"""The parameters ``column`` and ``ignore``: what the caller says of a file's columns and rows."""

import re

from xlsxwriter.utility import xl_col_to_name

from service.errors import Invalid
from service.tables import headings, unit_words
from service.tables.header import Recogniser
from service.tables.headings import Vocabulary, key
from service.tables.table import Column, Table, items
from service.values import units
from service.values.documents import Document, printable

_ROW = re.compile(r"(?:row|line) (\d{1,9})", re.IGNORECASE)


def _keys(heading: str) -> set[str]:
    return {key(heading), *(key(name) for name, _ in headings.readings(heading))} - {""}


def _sides(item: str) -> list[str]:
    return [side.strip() for side in item.rsplit("=" if "=" in item else ":", 1)]


def recogniser(vocabulary: Vocabulary, options: Document) -> Recogniser:
    """For finding the heading, a column that is named in ``column`` counts as known."""
    texts = [text for item in items(options, "column") for text in (item, *_sides(item))]
    named = {key(text) for text in texts if not text.isdecimal()}

    def recognises(heading: str) -> int:
        if meaning := vocabulary.meaning(heading):
            return 1 if meaning.path in vocabulary.minor else 2
        return 2 if named and named & _keys(heading) else 0

    return recognises


def _called(table: Table, name: str) -> list[int]:
    """The columns with that heading, with or without its unit; else the one with that letter or number."""
    exact = [at for at, heading in enumerate(table.headings) if heading and key(heading) == key(name)]
    bare = [at for at, heading in enumerate(table.headings) if key(name) in _keys(heading)]
    place = name.upper().removeprefix("COLUMN ")
    return exact or bare or [at for at in range(len(table.headings)) if place in (xl_col_to_name(at), str(at + 1))]


def ignored_lines(options: Document) -> set[int]:
    return {int(row[1]) for item in items(options, "ignore") if (row := _ROW.fullmatch(item))}


def ignored_columns(table: Table, options: Document) -> set[int]:
    """A letter counts only after the word "column", as one list of headings may be sent with many files."""
    wanted = items(options, "ignore")
    keys = set(map(key, wanted))
    placed = {at for item in wanted if item.lower().startswith("column ") for at in _called(table, item)}
    return placed | {at for at, heading in enumerate(table.headings) if heading in wanted or keys & _keys(heading)}


def _heading_and_meaning(table: Table, vocabulary: Vocabulary, item: str) -> tuple[str, str]:
    first, *rest = _sides(item)
    if not rest or ("=" not in item and _called(table, item)):
        return item, ""
    is_reversed = vocabulary.meaning(first) and _called(table, rest[0])
    is_as_written = _called(table, first) and vocabulary.meaning(rest[0])
    return (rest[0], first) if is_reversed and not is_as_written else (first, rest[0])


def _chosen(table: Table, vocabulary: Vocabulary, item: str, picked: str | None) -> Column:
    name, told = _heading_and_meaning(table, vocabulary, item)
    found = _called(table, name)
    if len(found) != 1:
        known = ", ".join(heading or xl_col_to_name(at) for at, heading in enumerate(table.headings))
        fault = "Several columns are" if found else "No column is"
        advice = f"Give a heading or a letter. The columns are: {printable(known, 600)}."
        raise Invalid.at("column", f"{fault} called '{name}'. {advice}")
    heading = table.headings[at := found[0]]
    path, unit = vocabulary.meaning(heading) or (picked, headings.name_and_unit(heading)[1])
    told_unit = unit_words.in_cell(told)
    if meant := vocabulary.meaning(told):
        path, told_unit = meant
    elif told and not unit_words.is_unit(told_unit):
        raise Invalid.at("column", f"'{told}' is not a known field or unit. {vocabulary.near_miss(told) or ''}".strip())
    if path is None:
        raise Invalid.at("column", f"Say what '{name}' is, as in '{name}=yield strength [ksi]'.")
    if told_unit and units.dimension_of(unit) and not unit_words.same(unit, told_unit):
        raise Invalid.at(
            "column", f"The file says that '{name}' is in {unit}, not {told_unit}. Correct one of the two."
        )
    if told_unit:
        table.unit_sources[at] = "parameter"
    return Column(at, printable(heading, 80), path, told_unit or unit)


def chosen_columns(table: Table, vocabulary: Vocabulary, options: Document, picked: str | None) -> dict[int, Column]:
    """``picked`` is the field of a column that is named with no meaning, and whose heading gives none."""
    chosen: dict[int, Column] = {}
    for item in items(options, "column"):
        column = _chosen(table, vocabulary, item, picked)
        if chosen.setdefault(column.at, column) != column:
            raise Invalid.at("column", f"The {column.place} is given two meanings.")
    return chosen
