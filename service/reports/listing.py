"""Inputs, steps and changes, labelled for a reader. For pages and the PDF."""

import re
from functools import cache
from itertools import groupby
from typing import Any

from service.calculations.kinds import KINDS
from service.values.documents import Document, abridged, leaves, without
from service.values.fields import Choice, Field, Quantity, plain_fields
from service.values.notation import number, quantity, with_numbers
from service.values.shapes import Step

SOURCES = {
    "Chapter": "Variable Loading and Fatigue Failure, chapter 3 of a course on machine elements.",
    "Hýča": "M. Hýča and H. Lauschmann, Analytical solution to infinite fatigue life of machine parts "
    "under harmonic loading, 2011.",
    "Silovsky": "K. Silovsky, Design reliability considering fluctuating harmonic load.",
    "Konovodov": "V. V. Konovodov and others, Methodology of strength calculation under alternating stresses "
    "using the diagram of limiting amplitudes.",
    "Kolenda": "J. Kolenda, On fatigue safety criteria of machinery parts in deterministic "
    "and probabilistic approach, 2001.",
    "Shigley": "Shigley's Mechanical Engineering Design, at second hand.",
    "Norton": "R. L. Norton, Machine Design, at second hand.",
    "DIN 743": "DIN 743, parts 1 and 2 (2012), at second hand.",
}
"""What the short names in the steps stand for."""


@cache
def fields_of(kind: str) -> dict[str, Field]:
    return plain_fields(KINDS[kind].schema)


def field_at(kind: str, path: str) -> Field | None:
    return fields_of(kind).get(re.sub(r"\.\d+", ".0", path))


def _percent(key: re.Match[str]) -> str:
    """A row of the reliability factors is known by its percentage, whose point is no step in the path."""
    return f"{key[1]} %" if key[2] == "0" else f"{key[1]}\N{ONE DOT LEADER}{key[2]} %"


def label(path: str) -> str:
    """A dotted path in words: "Loads › bending › mean". Lists count from 1."""
    path = re.sub(r"(?<=reliability_factors\.)(\d+)\.(\d+)", _percent, path)
    parts = [str(int(part) + 1) if part.isdecimal() else part.replace("_", " ") for part in path.split(".")]
    text = " › ".join(parts)
    return text[:1].upper() + text[1:]


def title_of(kind: str, path: str) -> str:
    """What a form calls a field."""
    field = field_at(kind, path)
    return field.title if field else label(path)


def shown(value: Any, field: Field | None = None, digits: int = 10) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return (
            quantity(value, field.dimension.default, digits=digits)
            if isinstance(field, Quantity)
            else number(value, digits)
        )
    if isinstance(value, list):
        return ", ".join(shown(item, None, digits) for item in value) or "–"
    return "–" if value is None else str(value).replace("_", " ") if isinstance(field, Choice) else str(value)


def inputs(kind: str, request: Document) -> list[tuple[str, str]]:
    """The input as it was typed."""
    rows = [
        (label(path), shown(value, field_at(kind, path)))
        for path, value in leaves(abridged(without(request, "blocks")))
    ]
    for index, block in enumerate(request.get("blocks", [])):
        terms = (f"{term} {shown(value, field_at(kind, f'blocks.0.{term}'))}" for term, value in block.items())
        rows.append((f"Block {index + 1}", ", ".join(terms)))
    return rows


def step_groups(steps: list[Step], us: bool = False) -> list[tuple[str, list[Document]]]:
    """The steps under their headings, each with its value in words and its formula in numbers."""
    known: dict[str, float | None] = {}
    told = []
    for step in steps:
        formula = step.get("formula", "")
        numbers = with_numbers(formula, known) if " " in formula else formula
        text, in_us = (
            quantity(step["value"], step["unit"], digits=10 if step["origin"] == "given" else 4),
            quantity(step["value"], step["unit"], True),
        )
        extra = {
            "text": text,
            "formula": formula,
            "numbers": numbers if numbers != formula else "",
            "source": step.get("source", ""),
        }
        told.append(step | extra | {"in_us": in_us if us and in_us != quantity(step["value"], step["unit"]) else ""})
        known[step["symbol"]] = step["value"]
    return [(group, list(members)) for group, members in groupby(told, lambda step: str(step["group"]))]


def sources(steps: list[Step]) -> dict[str, str]:
    cited = " ".join(step.get("source", "") for step in steps)
    return {name: citation for name, citation in SOURCES.items() if name in cited}


def moment(time: str) -> str:
    return f"{time[:10]} {time[11:16]} UTC"
