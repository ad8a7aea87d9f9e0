"""The endurance limit of a part in each mode."""

from functools import partial

from service.calculations.case import Case
from service.calculations.kind import Example, Kind, Result
from service.calculations.kinds.by_mode.each_mode import each_mode, sum_up_modes
from service.calculations.methods import method_of
from service.calculations.methods.base import warn_of_unnotched
from service.calculations.part.part import Part
from service.calculations.schemas import CaseSchema
from service.calculations.sheet import Sheet
from service.calculations.summary import Headline
from service.mechanics.cycles import MODES
from service.values import replies as r
from service.values.documents import Document
from service.values.shapes import Snapshot

ModeLimit = r.reply(
    "ModeLimit",
    specimen_limit=r.number(),
    fictive_strength=r.number("Null where ψ is 0.", null=True),
    reduction=r.number(),
    part_limit=r.number(),
)


def endurance_limit(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    method = method_of(case)

    def answer(part: Part, mode: str) -> Document:
        limit = method.limit(part, mode)
        warn_of_unnotched(part, [mode])
        return {
            "specimen_limit": limit.specimen,
            "fictive_strength": method.fictive(part, mode, limit),
            "reduction": limit.reduction,
            "part_limit": limit.part,
        }

    return {"method": method.name, **each_mode(sheet, case, data, answer, method.sizes_itself)}


_HEADLINE = Headline(("bending.part_limit", "axial.part_limit", "torsion.part_limit"), "Endurance limit", "MPa")
_UNITS = {"specimen_limit": "MPa", "fictive_strength": "MPa", "reduction": "", "part_limit": "MPa"}
_EXAMPLES = (
    Example(
        "endurance-limit",
        "The limits of a machined bar",
        {
            "method": "silovsky",
            "material": "AISI 1040",
            "section": {"shape": "round", "diameter": 25},
            "surface_finish": "machined",
            "survival_percent": 90,
        },
    ),
)

KIND = Kind(
    name="endurance-limit",
    title="Endurance limit",
    summary="The endurance limit of a part in each mode.",
    schema=CaseSchema(),
    reply=r.reply(
        "EnduranceLimitResult", Result, method=r.text(), **{m: r.nested(ModeLimit, null=True) for m in MODES}
    ),
    work=endurance_limit,
    headline=_HEADLINE,
    sum_up=partial(sum_up_modes, _HEADLINE, _UNITS),
    examples=_EXAMPLES,
)
