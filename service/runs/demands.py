"""Whether a file's title, such as "Kt = 2.5", gives an input that the calculation would not have."""

import math
import re
from typing import Any

from service.calculations import batch
from service.calculations.part.factors import SURFACE_FINISHES
from service.mechanics import heat
from service.runs.batch_vocabulary import EITHER, OWNERS, VOCABULARY
from service.tables import remarks, suspects, unit_words
from service.tables.table import Aside, Table
from service.values import names, units
from service.values.documents import Document, get_path

_A_PLAIN_LOAD = re.compile(
    r"(?:(?:torque|moment|force|stress|bending|torsion|axial|amplitude|mean|steady|static|preload|offset) ?)+"
)
_A_STEADY_STRESS = re.compile(r"preload|prestress|offset|residual")
_REPEATS = re.compile(r"\b(?:repeats|repeated|repetitions|wiederholungen|runs|passes|laps|blocks)$")
_A_FACTOR = re.compile(r"\b(?:load|service|application|shock|impact|dynamic|overload) factor$|^(?:kerb\w+|fsrf)$")
_A_TEMPERATURE = re.compile(r"(?<![\w.])(\d{2,4})[ ;,]?(°[CF]|deg ?[CF])\b|(?<=at )(\d{3})(C)\b")
_OF_THE_PART = re.compile(r"(?:(?:the|shaft|part|specimen|bar|nominal|section|test) ?)*", re.IGNORECASE)
_OF_TREATMENT = re.compile(r"temper(?:ed|ing)|quench|anneal|normali[sz]|aged|harden", re.IGNORECASE)
_OFF_CENTRE = re.compile(
    r"(?:\bR(?:[- ](?:ratio|value))?|(?i:\b(?:stress|load) ratio)"
    r"|(?P<mean>(?i:\bmean(?: stress)?|\b(?:static|steady|mid-?range) stress|\b(?:σ|τ|S|sigma)[ _]?m|mittelspannung)))"
    r"[ :=]+(?:of )?(?P<value>[-+]?\d+(?:[.,]\d+)?)(?![\d.,]* ?mm)"
)
_ONE_SIDED = re.compile(r"pulsating|zero[- ]to[- ]\w+|tension[- ]tension|unidirectional|schwell\w*", re.IGNORECASE)
_NO_PLAIN_COUNT = re.compile(
    r"(?:counts?|cycles|shares?|occurrences)\W+(?:are )?(?:in |as )?(?:%|per ?cent\w*|per \w+)"
    r"|(?:counts?|cycles) ?/ ?(?:h|hr|hour|min|s|day|year|km|lap)\b"
    r"|\b(?<!non-)(?<!not )cumulative(?! damage)|exceedance",
    re.IGNORECASE,
)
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
    """By the longest end of the name that is a known heading. A pulley's diameter is not the part's, nor KF a Kf."""
    words = name.split()
    for start in range(len(words)):
        lead, end = " ".join(words[:start]), " ".join(words[start:])
        if (meaning := VOCABULARY.meaning(end)) and not (len(end) < 3 and end.isupper()):
            is_a_size = meaning.path.startswith(("section", "notch"))
            return None if is_a_size and not _OF_THE_PART.fullmatch(lead) else meaning.path
    return None


def _contradicts(path: str, text: str, case: Document) -> bool:
    field, stated = batch.NUMERIC[path], get_path(case, path)
    value = suspects.figure(text, field.dimension)
    if not field.within(value) or (path.startswith("material") and not units.unit_in(text)):
        return False
    if path == "temperature":
        return is_hotter(value, case)
    if stated is not None:
        return not _agrees(stated, value, field.dimension)
    is_neutral = value == (1 if path.startswith(("factors", "required")) else 0)
    is_derived = path.startswith("material") or (path.startswith("factors") and "notch" in case)
    return not is_neutral and not is_derived


def _is_unmet(name: str, text: str, case: Document, table: Table, is_history: bool) -> bool:
    words, path = " ".join(names.words(name)), _field_named(name)
    if path and not (is_history and path.startswith((EITHER, *OWNERS))):
        paths = {path.replace(EITHER, owner) for owner in OWNERS} & batch.NUMERIC.keys()
        has_column = any(use.taken_for in (path, *paths) for use in table.uses.values())
        return not has_column and any(_contradicts(one, text, case) for one in paths)
    unit = units.unit_in(text)
    figure = suspects.figure(text.removesuffix(unit), units.NUMBER)
    if is_history and _REPEATS.search(words):
        return "repeats" not in case and figure > 1
    if _A_FACTOR.search(words):
        return figure != 1 and "includ" not in words
    is_a_load = _A_STEADY_STRESS.search(words) if is_history else _A_PLAIN_LOAD.fullmatch(words)
    return bool(is_a_load) and units.dimension_of(unit) in unit_words.LOADS and figure != 0


def unmet(aside: Aside, case: Document, table: Table, is_history: bool = False) -> str | None:
    """What the remark gives, and the case lacks or has otherwise. A history's own figures may stand in its title."""
    for name, text in remarks.settings(aside):
        if _is_unmet(name, text, case, table, is_history):
            return f"{name} {text}"
    has_column = any(use.taken_for == "temperature" for use in table.uses.values())
    for found in () if has_column or _OF_TREATMENT.search(aside.text) else _A_TEMPERATURE.finditer(aside.text):
        if is_hotter(suspects.figure(" ".join(found.groups("")), units.TEMPERATURE), case):
            return found[0]
    words = " ".join(names.words(aside.text))
    finishes = [one for one in SURFACE_FINISHES if _A_FINISH.search(words) and one.replace("_", " ") in words]
    return finishes[0] if finishes and case.get("surface_finish") not in finishes else None


def a_mean(aside: Aside) -> str | None:
    """A mean stress or a ratio in a remark, by which the cycles are not fully reversed."""
    text = aside.text.replace("−", "-").replace("–", "-")
    for found in _OFF_CENTRE.finditer(text):
        if suspects.figure(found["value"], units.NUMBER) != (0 if found["mean"] else -1):
            return found[0]
    return _first(_ONE_SIDED, aside)


def _other_counts(aside: Aside, case: Document) -> str | None:
    """A remark by which the counts are not each level's own cycles. Those per hour or lap want the case's repeats."""
    found = _first(_NO_PLAIN_COUNT, aside)
    is_a_rate = found and re.search(r"per (?!cent)|/", found, re.IGNORECASE)
    return None if is_a_rate and "repeats" in case else found


def unmet_by_blocks(aside: Aside, case: Document, table: Table) -> str | None:
    """As ``unmet``, for a table that counts its cycles: a spectrum or a matrix."""
    return unmet(aside, case, table, is_history=True) or _other_counts(aside, case)


def _first(pattern: re.Pattern[str], aside: Aside) -> str | None:
    found = pattern.search(aside.text)
    return found[0] if found else None
