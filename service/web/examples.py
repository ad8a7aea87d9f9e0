"""The papers' worked examples, one click away in the calculator."""

from typing import NamedTuple

from service.calculations.kinds import KINDS
from service.values.documents import Document


class Example(NamedTuple):
    title: str
    source: str
    kind: str
    request: Document


def _own(kind: str, title: str, source: str = "") -> Example:
    return Example(title, source, kind, KINDS[kind].example)


EXAMPLES = {
    "shaft": _own("safety-factor", "A shouldered shaft in bending and torsion"),
    "chapter-3-3": Example(
        "A shaft by Goodman's line",
        "Chapter, Example 3-3",
        "safety-factor",
        {
            "material": "AISI 1040",
            "stresses": {"bending": {"mean": 30, "amplitude": 70}, "torsion": {"mean": 50, "amplitude": 0}},
            "factors": {"miscellaneous": 0.9, "notch": {"bending": 1.5, "torsion": 1.3}},
        },
    ),
    "hyca-5-1": Example(
        "A pull rod in tension",
        "Hýča and Lauschmann, case 5.1",
        "safety-factor",
        {
            "method": "hyca",
            "material": "11500.1",
            "section": {"shape": "round", "diameter": 30},
            "loads": {"axial": {"max": "100 kN", "slope": 1.4}},
            "factors": {"reduction": 2.3},
        },
    ),
    "hyca-5-2": _own("capacity", "The bending moment that a shaft carries", "Hýča and Lauschmann, case 5.2"),
    "hyca-5-3": _own("size", "The diameter of a propeller shaft", "Hýča and Lauschmann, case 5.3"),
    "chapter-3-2": _own("life", "The strength for 10 000 cycles", "Chapter, Example 3-2"),
    "chapter-3-4": _own("notch", "The notch factors of a shoulder", "Chapter, Example 3-4"),
    "din743": Example(
        "A shaft shoulder by DIN 743",
        "DIN 743, Beiblatt 1, example 5.2",
        "safety-factor",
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
    ),
    "compare": _own("compare", "A shouldered shaft by every method"),
    "endurance-limit": _own("endurance-limit", "The limits of a machined bar"),
    "multiaxial": _own("multiaxial", "An anisotropic plate, stressed at 30°"),
    "material-selection": _own("material-selection", "An EN steel for a rotating axle"),
    "blocks": _own("damage", "Three blocks of cycles", "Shigley, Problem 6-31"),
    "kolenda": Example(
        "A Rayleigh amplitude at its limiting state",
        "Kolenda, Example, eq. 35",
        "probability",
        {"amplitudes": {"x": {"distribution": "rayleigh", "scale": 100}}, "limits": {"x": 200}},
    ),
}
