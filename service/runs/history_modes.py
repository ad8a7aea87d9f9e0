"""The mode of a history's stresses, by what its file calls them."""

import re

import pyarrow.compute as pc

from service.errors import Invalid
from service.mechanics.cycles import MODES
from service.tables import cells, headings, unit_words
from service.tables.table import IGNORED, Column, Table
from service.values import names
from service.values.documents import Document, printable

KINDS = {
    "stress": MODES,
    "normal_stress": ("bending", "axial"),
    "axial_stress": ("axial",),
    "bending_stress": ("bending",),
    "shear_stress": ("torsion",),
}
"""The modes that each kind of stress may be in."""

_WORDS = {
    "shear_stress": r"shear|torsion|\btau|τ|schub|\bs ?(?:12|13|23|xy|yz|zx|xz)\b",
    "axial_stress": r"axial",
    "bending_stress": r"bending|biege",
    "": r"\b(?:force|load|torque|moment|strain|kraft|dehnung)\b",
}
"""The last is for what is no stress."""
_CAPTIONS = {"mode", "channel", "quantity", "component", "signal", "type", "loading", "history", "stress", "in", "test"}


def _kinds_in(text: str) -> set[str]:
    words = " ".join(names.words(text))
    found = {kind for kind, pattern in _WORDS.items() if re.search(pattern, words)}
    return found - {""} if "stress" in words else found


def _says_only_that(text: str) -> bool:
    """As "Mode: torsion" does, and "Torsion bar of rig 2" does not."""
    words = (word for word in names.words(text) if word not in _CAPTIONS and not unit_words.is_unit(word))
    return all(word.isdecimal() or _kinds_in(word) for word in words)


def _descriptions(table: Table) -> list[str]:
    """Titles, the sheet's name, and any label that is the same in every row."""
    found = [aside.text for aside in table.asides if aside.reason != IGNORED]
    found += [table.storage.sheet] if table.storage else []
    for at, column in enumerate(table.columns):
        if at not in table.uses and len(distinct := cells.filled(pc.unique(column).slice(0, 3).to_pylist())) == 1:
            found += distinct
    return [text for text in found if _says_only_that(text)]


def _described(table: Table, column: Column, has_unit: bool) -> tuple[str, str]:
    """The kind of stress, and the text that says so."""
    if column.path != "stress":
        return column.path, column.heading
    for text in [headings.name_and_unit(column.heading)[0], *_descriptions(table)]:
        kinds = _kinds_in(text)
        if "" in kinds and not has_unit:
            advice = "If the figures are stresses all the same, give their unit in the heading or in history_unit."
            raise Invalid.at(column.place, f"'{printable(text, 60)}' is no stress. {advice}")
        if len(kinds := kinds - {""}) == 1:
            return kinds.pop(), text
    return column.path, column.heading


def mode_of(table: Table, column: Column, has_unit: bool, case: Document) -> Document:
    """The field ``mode``, where the file settles it."""
    kind, text = _described(table, column, has_unit)
    modes, stated = KINDS[kind], case.get("mode")
    if stated in MODES and stated not in modes:
        told = f"The file's '{printable(text, 60)}' is a {kind.replace('_', ' ')}, but the mode is {stated}."
        raise Invalid.at("mode", f"{told} Change the mode, or the file.")
    table.uses[column.at].taken_for = kind
    return {"mode": modes[0]} if len(modes) == 1 and stated is None else {}
