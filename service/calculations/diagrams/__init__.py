"""The one list of diagrams. Each is drawn by the code that calculates."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.diagrams import limits, nomogram
from service.calculations.kind import Kind, warn_of_unread
from service.calculations.kinds import KINDS
from service.calculations.kinds.lifetime import damage_diagrams as damage
from service.calculations.kinds.lifetime import life_diagram as sn
from service.calculations.methods import METHODS
from service.calculations.schemas import CaseSchema, length
from service.calculations.sheet import Sheet, plain
from service.errors import Invalid
from service.values.documents import Document
from service.values.fields import Choice, Integer, Items, Number, Schema


class LimitDiagramSchema(CaseSchema):
    methods = Items(Choice(METHODS, "Methods", "Several to overlay. The points are for the first."), 1, len(METHODS))


class NomogramSchema(CaseSchema):
    largest_diameter = length("Largest diameter", "Twice the section's, or else 50 mm, unless stated.")
    segments = Integer(2, 5000, "Segments", f"{nomogram.SEGMENTS} unless stated.")
    safety_factors = Items(Number(0.1, 1000, "Safety factors", "1, 2, 4, 6, 9 and 12 unless stated."), 1, 8)


class Diagram(NamedTuple):
    name: str
    summary: str
    schema: Schema
    work: Callable[[Sheet, Case, Document], Document]
    example: Document

    def calculate(self, values: Document, data: Document) -> Document:
        sheet, case = Sheet(), Case(values)
        with np.errstate(all="ignore"):
            plot = self.work(sheet, case, data)
        warn_of_unread(sheet, case)
        return {"name": self.name, **plain(plot), "warnings": sheet.warnings}


_PART, _LIFE, _DAMAGE = KINDS["safety-factor"].example, KINDS["life"], KINDS["damage"]

DIAGRAMS = {
    diagram.name: diagram
    for diagram in (
        Diagram("haigh", "Amplitude against mean stress.", LimitDiagramSchema(), limits.haigh, _PART),
        Diagram("smith", "Maximum and minimum against mean stress.", LimitDiagramSchema(), limits.smith, _PART),
        Diagram(
            "ellipse", "Normal against shear stress (Silovsky, Fig. 7).", LimitDiagramSchema(), limits.ellipse, _PART
        ),
        Diagram("nomogram", "Load against diameter.", NomogramSchema(), nomogram.nomogram, KINDS["capacity"].example),
        Diagram("sn", "The part's S-N line.", _LIFE.schema, sn.sn_diagram, _LIFE.example),
        Diagram("spectrum", "The load spectrum under the S-N line.", _DAMAGE.schema, damage.spectrum, _DAMAGE.example),
        Diagram("damage", "The share of the damage by stress range.", _DAMAGE.schema, damage.shares, _DAMAGE.example),
    )
}


def of_result(kind: Kind, values: Document, data: Document, result: Document) -> Iterator[Document]:
    """Those of a kind's diagrams that suit the case, the main one first."""
    for name in kind.diagrams:
        with suppress(Invalid):
            yield DIAGRAMS[name].calculate(kind.drawn_case(values, result), data) | {"warnings": []}
