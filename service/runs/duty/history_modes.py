"""The mode of a history's stresses, by what its file calls them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import pyarrow.compute as pc

from service.errors import Invalid
from service.mechanics.cycles import MODES
from service.tables import cells, headings, unit_words
from service.tables.table import IGNORED, Column, Table, place_of
from service.values import names
from service.values.documents import Document, printable

KINDS = {
    "stress": MODES,
    "normal_stress": ("bending", "axial"),
    "axial_stress": ("axial",),
    "bending_stress": ("bending",),
    "shear_stress": ("torsion",),
    "load": MODES,
    "axial_force": ("axial",),
    "bending_moment": ("bending",),
    "torque": ("torsion",),
}
"""The modes that each kind of stress or load may be in."""

_WORDS = {
    "shear_stress": r"shear|torsion|\btau|τ|schub|\bs ?(?:12|13|23|xy|yz|zx|xz)\b",
    "axial_stress": r"axial",
    "bending_stress": r"bending|biege",
    "": r"\b(?:force|load|torque|moment|strain|kraft|dehnung)\b",
}
"""The last is for what is no stress."""
_CAPTIONS = {"mode", "channel", "quantity", "component", "signal", "loading", "beanspruchung"}
_OF_THE_LOAD = {"load", "stress", "type", "kind", "direction"}
_FILLERS = {
    *_CAPTIONS,
    "type",
    "history",
    "stress",
    "in",
    "test",
    "tests",
    "time",
    "vs",
    "xy",
    "yz",
    "zx",
    "xz",
    "spectrum",
    "matrix",
    "rainflow",
}
_SPEAKS_OF_SHEAR = re.compile(r"(?:shear|torsion(?:al)?) (?:stress|test|spectrum|matrix)", re.IGNORECASE)


class _Said(NamedTuple):
    text: str
    place: str
    is_firm: bool = True
    """Whether the case may not say otherwise."""


def _kinds_in(text: str) -> set[str]:
    words = " ".join(names.words(text))
    found = {kind for kind, pattern in _WORDS.items() if re.search(pattern, words)}
    return found - {""} if "stress" in words else found


def _says_only_that(text: str) -> bool:
    """As "Mode: torsion" does, and "Torsion bar of rig 2" does not."""
    words = (word for word in names.words(text) if word not in _FILLERS and not unit_words.is_unmistakable(word))
    return all(word.isdecimal() or _kinds_in(word) for word in words)


def _of_a_column(table: Table, at: int, is_captioned: bool) -> Iterator[_Said]:
    """A mode's name in a column that is about the load gives that mode. Shear gives it under any heading."""
    distinct = cells.filled(pc.unique(table.columns[at]).slice(0, 20).to_pylist())
    is_of_the_load = not _OF_THE_LOAD.isdisjoint(names.words(table.headings[at]))
    modes = [text for text in distinct if _kinds_in(text) - {""} and (is_captioned or _says_only_that(text))]
    if not (is_captioned or is_of_the_load or any("shear_stress" in _kinds_in(text) for text in modes)):
        return
    if len({frozenset(_kinds_in(text)) for text in modes}) > 1:
        advice = "Give each mode columns of its own, or a file of its own, or name that column in the parameter ignore."
        raise Invalid.at(place_of(at), f"Its rows are in different modes. {advice}")
    yield from (
        _Said(text, place_of(at)) for text in modes or (distinct if is_captioned and len(distinct) == 1 else [])
    )


def _descriptions(table: Table, column: Column) -> Iterator[_Said]:
    """The heading, then titles, the sheet's name, and a column such as Mode that is the same in every row."""
    yield _Said(headings.name_and_unit(column.heading)[0], "heading")
    for aside in table.asides:
        is_firm = _says_only_that(aside.text)
        if aside.reason != IGNORED and (is_firm or _SPEAKS_OF_SHEAR.search(aside.text)):
            if table.lines[0] < aside.line < table.lines[-1] and _kinds_in(aside.text):
                raise Invalid.at(aside.place, "This starts another kind of stress. Send each in a file of its own.")
            yield _Said(aside.text, aside.place, is_firm)
    if table.storage and _says_only_that(table.storage.sheet):
        yield _Said(table.storage.sheet, "sheet name")
    for at, heading in enumerate(table.headings):
        if at not in table.uses and not cells.is_numeric(table.columns[at]):
            yield from _of_a_column(table, at, is_captioned=not _CAPTIONS.isdisjoint(names.words(heading)))


def _kind(table: Table, column: Column, has_unit: bool) -> tuple[str, _Said]:
    """The kind of stress, and what says so."""
    for said in _descriptions(table, column) if column.path == "stress" else ():
        kinds = _kinds_in(said.text)
        if "" in kinds and not has_unit:
            advice = "If the figures are stresses all the same, give their unit in the heading or in history_unit."
            raise Invalid.at(column.place, f"'{printable(said.text, 60)}' is no stress. {advice}")
        if len(kinds := kinds - {""}) == 1:
            return kinds.pop(), said
    return column.path, _Said(column.heading, "heading")


def mode_of(table: Table, column: Column, has_unit: bool, case: Document) -> Document:
    """The field ``mode``, where the file settles it."""
    kind, said = _kind(table, column, has_unit)
    modes, stated = KINDS[kind], case.get("mode")
    if stated in MODES and stated not in modes and said.is_firm:
        told = f"The file's '{printable(said.text, 60)}' means {kind.replace('_', ' ')}, but the mode is {stated}."
        raise Invalid.at("mode", f"{told} Change the mode, or the file.")
    if stated is not None or len(modes) > 1:
        return {}
    table.uses[column.at].taken_for = kind
    if said.place != "heading":
        table.warn("mode_from_file", f"The mode is {modes[0]}, by '{printable(said.text, 60)}' ({said.place}).")
    return {"mode": modes[0]}
