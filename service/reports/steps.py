"""The worked steps, as a page or the PDF sets them out."""

import re
from collections.abc import Mapping
from itertools import groupby

from service.reports import prose
from service.values import units
from service.values.documents import Document
from service.values.notation import SYMBOL, number, quantity, with_numbers
from service.values.shapes import Step

SOURCES = {
    prose.CHAPTER: "Chapter 3 of a course on machine elements.",
    "Hýča": "M. Hýča and H. Lauschmann, Analytical solution to infinite fatigue life of machine parts "
    "under harmonic loading, 2011.",
    "Silovsky": "K. Silovsky, Design reliability considering fluctuating harmonic load.",
    "Konovodov": "V. V. Konovodov and others, Methodology of strength calculation under alternating stresses "
    "using the diagram of limiting amplitudes.",
    "Kolenda": "J. Kolenda, On fatigue safety criteria of machinery parts in deterministic "
    "and probabilistic approach, 2001.",
    "Mertens": "Mertens and Liebich, Int J Fatigue 102:169, at second hand.",
    "Schmidt": "Schmidt and Kraft, Int J Fatigue 168:107474, at second hand.",
    "Böhme": "Böhme, Papuga and Lange, doi:10.1111/ffe.70244, at second hand.",
    "Shigley": "Shigley's Mechanical Engineering Design, at second hand.",
    "Dowling": "N. E. Dowling, Mechanical Behavior of Materials, and his paper of 2009 on mean stress, at second hand.",
    "Norton": "R. L. Norton, Machine Design, at second hand.",
    "DIN 743": "DIN 743, parts 1 and 2 (2012), at second hand.",
}
"""What the names in the steps stand for."""

_METRES_TO_MILLIMETRES = "1000 · "
_FIGURE = r"\d+(?:\.\d+)?"
_RATIO_OF_LENGTHS = re.compile(r"\b[rtdD]/[rtdD]\b")
_MULTIPLIER = re.compile(rf"(?<![\^\d.])(?<!/ ){_FIGURE} · |/ (?:2|3|4|6|16|32)\b|^0 / |√\d|max\(0, |, 0\)")


def holds_in_any_units(formula: str, step: Step, known: Mapping[str, Step]) -> bool:
    """A fit whose constants have units does not. Where that is in doubt, it is taken not to."""
    formula = _RATIO_OF_LENGTHS.sub("1", formula) if not step["unit"] else formula
    used = {known[match[0]]["unit"] for match in SYMBOL.finditer(formula) if match[0] in known} - {""}
    if not used:
        return not step["unit"] or formula == "0"
    bare = SYMBOL.sub(lambda match: "x" if match[0] in known else match[0], formula)
    if re.search(r"\^|lg", bare) or any(units.dimension_of(unit) is None for unit in used):
        return False
    if not step["unit"]:  # such as 1 / (A + M / S_u), where like is divided by like
        return len(used) == 1 and not re.search(r"[.]|\d\d|√x", bare)
    if "." in bare and used != {step["unit"]}:
        return False
    return not re.search(r"\d", _MULTIPLIER.sub("", bare).replace("(1 − x)", "").replace("(1 + x)", ""))


def _in_us(formula: str, step: Step, known: Mapping[str, Step]) -> tuple[str, str]:
    """The formula, and its numbers, each with its unit. A fit keeps the units that it was made in."""
    plain = formula.removeprefix(_METRES_TO_MILLIMETRES) if step["unit"] in ("MPa", "N") else formula
    us = holds_in_any_units(plain, step, known)
    shown = plain if us else formula
    numbers = with_numbers(shown, {name: quantity(one["value"], one["unit"], us) for name, one in known.items()})
    if not us and units.us_unit(step["unit"]) != step["unit"]:
        numbers += f" = {quantity(step['value'], step['unit'])}"
    return shown, numbers


def _told(step: Step, known: Mapping[str, Step], in_si: Mapping[str, str], us: bool) -> Document:
    formula = numbers = step.get("formula", "")
    if " " in formula:
        formula, numbers = _in_us(formula, step, known) if us else (formula, with_numbers(formula, in_si))
    return step | {
        "text": quantity(step["value"], step["unit"], us, 10 if step["origin"] == "given" else 4),
        "formula": formula,
        "numbers": numbers if numbers != formula and " " in formula else "",
        "source": prose.source(step.get("source", "")),
    }


def groups(steps: list[Step], us: bool = False) -> list[tuple[str, list[Document]]]:
    """Under their headings, each with its value in words and its formula in numbers."""
    known: dict[str, Step] = {}
    in_si: dict[str, str] = {}
    told = []
    for step in steps:
        told.append(_told(step, known, in_si, us))
        known[step["symbol"]], in_si[step["symbol"]] = step, number(step["value"])
    return [(group, list(members)) for group, members in groupby(told, lambda step: str(step["group"]))]


def sources(steps: list[Step]) -> dict[str, str]:
    cited = " ".join(prose.source(step.get("source", "")) for step in steps)
    return {name: citation for name, citation in SOURCES.items() if name in cited}
