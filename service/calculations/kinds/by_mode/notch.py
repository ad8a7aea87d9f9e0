"""A notch's factors, without reading a chart."""

from functools import partial

from service.calculations.case import Case
from service.calculations.kind import Example, Kind, Result
from service.calculations.kinds.by_mode.each_mode import each_mode, sum_up_modes
from service.calculations.part.part import Part
from service.calculations.schemas import CaseSchema
from service.calculations.sheet import Sheet
from service.calculations.summary import Headline
from service.mechanics.cycles import MODES
from service.values import replies as r
from service.values.documents import Document
from service.values.shapes import Snapshot

ModeNotch = r.reply("ModeNotch", stress_concentration=r.number(), notch_sensitivity=r.number(), notch_factor=r.number())


def _answer(part: Part, mode: str) -> Document:
    part.sheet.begin(f"Notch, {mode}")
    return {
        "stress_concentration": part.factors.concentration(mode),
        "notch_sensitivity": part.factors.sensitivity(mode),
        "notch_factor": part.factors.notch_factor(mode),
    }


def notch(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    sheet.refuse("notch", "Describe the notch: its shape and dimensions.", not case.has("notch"))
    sheet.refuse(
        "factors.notch", "The notch factor is what this calculation finds. Leave it out.", case.has("factors.notch")
    )
    return each_mode(sheet, case, data, _answer)


_HEADLINE = Headline(
    ("bending.notch_factor", "axial.notch_factor", "torsion.notch_factor"), "Notch factor", lower_is_worse=False
)
_UNITS = dict.fromkeys(("stress_concentration", "notch_sensitivity", "notch_factor"), "")
_EXAMPLES = (
    Example(
        "chapter-3-4",
        "The notch factors of a shoulder",
        {
            "material": {"ultimate_strength": 700},
            "section": {"shape": "round", "diameter": 12},
            "notch": {"shape": "shoulder", "outer_diameter": 18, "radius": 1.2},
        },
        "Chapter, Example 3-4",
    ),
)

KIND = Kind(
    name="notch",
    title="Notch",
    summary="The stress concentration, notch sensitivity and notch factor of a notch.",
    schema=CaseSchema(),
    reply=r.reply("NotchResult", Result, **{mode: r.nested(ModeNotch, null=True) for mode in MODES}),
    work=notch,
    headline=_HEADLINE,
    sum_up=partial(sum_up_modes, _HEADLINE, _UNITS),
    examples=_EXAMPLES,
)
