"""Does the part survive, and by what margin?"""

from service.calculations.assumptions.judging import retry_check
from service.calculations.case import Case
from service.calculations.check import Figures, check
from service.calculations.diagrams.limits import ELLIPSE, HAIGH, SMITH
from service.calculations.diagrams.nomogram import NOMOGRAM
from service.calculations.kind import Example, Kind, Result
from service.calculations.part.slips import doubt_slight_load
from service.calculations.schemas import CheckSchema
from service.calculations.sheet import Sheet
from service.calculations.summary import Headline, of_check
from service.values import replies as r
from service.values.documents import Document
from service.values.shapes import Snapshot

EXAMPLE = {
    "material": "11500.1",
    "section": {"shape": "round", "diameter": 30},
    "notch": {"shape": "shoulder", "outer_diameter": 36, "radius": 2},
    "surface_finish": "machined",
    "survival_percent": 99,
    "loads": {"bending": {"mean": 0, "amplitude": 120}, "torsion": {"max": 200, "ratio": 0}},
    "required_safety_factor": 1.2,
}

_PAPERS_OWN = {
    "fictive_strength": "Straight-line methods.",
    "slope": "hyca: η.",
    "limit_slope": "hyca: the η below which yield governs.",
    "limiting_amplitude": "silovsky: S_a.",
    "limiting_mean": "silovsky: S_m.",
    "psi": "konovodov, din743.",
    "admissible_stress": "konovodov: the peak stress that fatigue allows in this mode alone.",
    "endurable_amplitude": "din743: σ_ADK.",
}
ModeCheck = r.reply(
    "ModeCheck",
    mean=r.number(),
    amplitude=r.number(),
    specimen_limit=r.number(),
    reduction=r.number(),
    part_limit=r.number(),
    **{key: r.number(about, null=True, optional=True) for key, about in _PAPERS_OWN.items()},
)


def safety_factor(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    checked = check(sheet, case, data)
    assessment = checked.assessment
    doubt_slight_load(sheet, case, assessment.safety_factor)
    modes = {
        mode: checked.loading.cycles[mode]._asdict()
        | {"specimen_limit": limit.specimen, "reduction": limit.reduction, "part_limit": limit.part}
        | assessment.modes.get(mode, {})
        for mode, limit in assessment.limits.items()
    }
    return {"method": checked.method.name, **checked.figures(), **assessment.details, "modes": modes}


_EXAMPLES = (
    Example("shaft", "A shouldered shaft in bending and torsion", EXAMPLE),
    Example(
        "chapter-3-3",
        "A shaft by Goodman's line",
        {
            "material": "AISI 1040",
            "stresses": {"bending": {"mean": 30, "amplitude": 70}, "torsion": {"mean": 50, "amplitude": 0}},
            "factors": {"miscellaneous": 0.9, "notch": {"bending": 1.5, "torsion": 1.3}},
        },
        "Chapter, Example 3-3",
    ),
    Example(
        "hyca-5-1",
        "A pull rod in tension",
        {
            "method": "hyca",
            "material": "11500.1",
            "section": {"shape": "round", "diameter": 30},
            "loads": {"axial": {"max": "100 kN", "slope": 1.4}},
            "factors": {"reduction": 2.3},
        },
        "Hýča and Lauschmann, case 5.1",
    ),
    Example(
        "din743",
        "A shaft shoulder by DIN 743",
        {
            "method": "din743",
            "material": "34CrMo4",
            "section": {"shape": "round", "diameter": 42},
            "notch": {"shape": "shoulder", "outer_diameter": 50, "radius": 5},
            "roughness": 5,
            "heat_treatment_diameter": 50,
            "stresses": {"bending": {"mean": 500, "amplitude": 50}, "torsion": {"mean": 100, "amplitude": 30}},
            "rotating": False,
            "options": {"overload_case": 1},
        },
        "DIN 743, Beiblatt 1, example 5.2",
    ),
)

KIND = Kind(
    name="safety-factor",
    title="Check",
    summary="The safety factor of a part against fatigue and yield.",
    schema=CheckSchema(),
    reply=r.reply(
        "SafetyFactorResult",
        Figures,
        Result,
        method=r.text(),
        modes=r.mapping(ModeCheck, "Nominal stresses and limits."),
        normal_safety_factor=r.number("Straight-line methods: n_σ.", null=True, optional=True),
        shear_safety_factor=r.number("Straight-line methods: n_τ.", null=True, optional=True),
    ),
    work=safety_factor,
    headline=Headline(("safety_factor",), "Safety factor"),
    sum_up=of_check,
    retry=lambda reading, result: retry_check(reading),
    examples=_EXAMPLES,
    diagrams=(HAIGH, SMITH, ELLIPSE, NOMOGRAM),
)
