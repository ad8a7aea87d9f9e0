"""Whether a file's title, such as "Kt = 2.5", gives an input that the calculation would not have."""

import math
import re
from typing import Any

from service.calculations import batch
from service.calculations.part.factors import SURFACE_FINISHES
from service.mechanics import heat
from service.runs.batch_vocabulary import EITHER, OWNERS, VOCABULARY
from service.tables import remarks, suspects
from service.tables.suspects import Suspect
from service.tables.table import Aside, Table
from service.values import names, units
from service.values.documents import Document, get_path

_A_PLAIN_LOAD = re.compile(
    r"(?:(?:torque|moment|force|stress|bending|torsion|axial|amplitude|mean|steady|static|preload|offset) ?)+"
)
_A_STEADY_STRESS = re.compile(r"preload|prestress|offset|residual")
_REPEATS = re.compile(r"repeat|repetition|wiederhol|\b(?:runs|passes|laps|blocks)$")
_A_TEMPERATURE = re.compile(r"(?<![\w.])(\d{2,4}) ?(°[CF]|deg ?[CF])\b")
_OF_TREATMENT = re.compile(r"temper(?:ed|ing)|quench|anneal|normali[sz]|aged|harden", re.IGNORECASE)
_A_FINISH = re.compile(r"\b(?:surface|finish)\b")


def _agrees(stated: Any, value: float, dimension: units.Dimension) -> bool:
    """With the case's value, or with one of those that it has for each mode."""
    values = stated.values() if isinstance(stated, dict) else [stated]
    return any(math.isclose(suspects.figure(str(one), dimension), value, rel_tol=0.01) for one in values)


def is_hotter(celsius: float, case: Document) -> bool:
    """Than the calculation would take the part to be."""
    if get_path(case, "factors.temperature") is not None:
        return False
    stated = suspects.figure(str(case.get("temperature", heat.COOL)), units.TEMPERATURE)
    return celsius > max(stated, heat.COOL) + 1


def _field_named(name: str) -> str | None:
    """By the longest end of the name that is a known heading."""
    words = name.split()
    meanings = (VOCABULARY.meaning(" ".join(words[start:])) for start in range(len(words)))
    return next((meaning.path for meaning in meanings if meaning), None)


def _contradicts(path: str, text: str, case: Document, table: Table) -> bool:
    paths = [path.replace(EITHER, owner) for owner in OWNERS]
    if any(use.taken_for in (path, *paths) for use in table.uses.values()):
        return False
    if path == "temperature":
        return is_hotter(suspects.figure(text, units.TEMPERATURE), case)
    for one in filter(batch.NUMERIC.__contains__, paths):
        stated, dimension = get_path(case, one), batch.NUMERIC[one].dimension
        if stated is not None:
            return not _agrees(stated, suspects.figure(text, dimension), dimension)
    is_neutral = suspects.figure(text, units.NUMBER) == (1 if path.startswith(("factors", "required")) else 0)
    is_derived = path.startswith("material") or (path.startswith("factors") and "notch" in case)
    return paths[0] in batch.NUMERIC and not is_neutral and not is_derived


def _is_unmet(name: str, text: str, case: Document, table: Table, is_history: bool) -> bool:
    words, path = " ".join(names.words(name)), _field_named(name)
    if path and not (is_history and path.startswith((EITHER, *OWNERS))):
        return _contradicts(path, text, case, table)
    has_load_unit = units.dimension_of(units.unit_in(text)) in (units.STRESS, units.FORCE, units.MOMENT)
    figure = suspects.figure(text.removesuffix(units.unit_in(text)), units.NUMBER)
    if is_history and _REPEATS.search(words):
        return "repeats" not in case and figure > 1
    if suspects.by_heading(name, "") & {Suspect.NOTCH, Suspect.FACTOR}:
        return figure != 1 and not re.search("gau?ge|scal", words)
    is_a_load = _A_STEADY_STRESS.search(words) if is_history else _A_PLAIN_LOAD.fullmatch(words)
    return bool(is_a_load) and has_load_unit and figure != 0


def unmet(aside: Aside, case: Document, table: Table, is_history: bool = False) -> str | None:
    """What the remark gives, and the case lacks or has otherwise. A history's own figures may stand in its title."""
    for name, text in remarks.settings(aside):
        if _is_unmet(name, text, case, table, is_history):
            return f"{name} {text}"
    has_column = any(use.taken_for == "temperature" for use in table.uses.values())
    for found in () if has_column or _OF_TREATMENT.search(aside.text) else _A_TEMPERATURE.finditer(aside.text):
        if is_hotter(suspects.figure(found[0], units.TEMPERATURE), case):
            return found[0]
    words = " ".join(names.words(aside.text))
    finishes = [one for one in SURFACE_FINISHES if _A_FINISH.search(words) and one.replace("_", " ") in words]
    return finishes[0] if finishes and case.get("surface_finish") not in finishes else None
