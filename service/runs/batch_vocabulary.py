"""What people call the inputs of a check, in the headings of their tables."""

from itertools import product

from service.calculations import batch
from service.materials import headings as material_headings
from service.tables.headings import Vocabulary

FACTORS = ("safety_factor", "fatigue_safety_factor", "yield_safety_factor")
FIRST_RESULTS = (*FACTORS, "governing", "passes", "warnings", "error")
"""A table with all of these is the reply to an earlier run, of any release."""
RESULTS = (*FIRST_RESULTS, "verdict", "depends_on")

OWNERS = ("stresses", "loads")
EITHER = "either"
"""Stands for stresses or loads, where a heading does not say which."""
MODE_NAMES = {
    EITHER: {"axial": ["axial", "tension"], "bending": ["bending"], "torsion": ["torsion", "torsional"]},
    "stresses": {
        "axial": ["axial stress"],
        "bending": ["bending stress"],
        "torsion": ["torsion stress", "torsional stress", "shear stress", "tau", "τ"],
    },
    "loads": {
        "axial": ["axial force", "axial load", "force"],
        "bending": ["bending moment"],
        "torsion": ["torque", "torsion moment", "torsional moment"],
    },
}
TERM_NAMES = {
    "mean": ["mean", "steady", "midrange"],
    "amplitude": ["amplitude", "amp", "alternating"],
    "max": ["max", "maximum"],
    "min": ["min", "minimum"],
    "range": ["range"],
    "ratio": ["ratio"],
    "slope": ["slope"],
}
NOTCH_NAMES = {
    "factors.stress_concentration": ("Kt", "stress concentration", "stress concentration factor", "SCF"),
    "factors.notch": ("Kf", "notch factor", "fatigue notch factor"),
    "factors.notch_sensitivity": ("q", "notch sensitivity"),
}
_NOTCH_MODES = {"axial": ("axial",), "bending": ("bending",), "torsion": ("torsion", "shear")}
_SHORT_NAMES = {
    "material": ["grade", "designation"],
    "section.diameter": ["diameter"],
    "section.width": ["width"],
    "section.height": ["height"],
    "notch.outer_diameter": ["outer diameter"],
    "notch.radius": ["radius", "fillet radius"],
    "temperature": ["temp"],
    "heat_treatment_diameter": ["stock size", "stock diameter", "blank diameter", "ruling section"],
    "survival_percent": ["reliability"],
    "required_safety_factor": list(
        map(" ".join, product(("required", "target", "req"), ("SF", "FoS", "safety factor", "factor of safety")))
    ),
    "loads.bending.amplitude": ["Ma"],
    "loads.bending.mean": ["Mm"],
    "loads.torsion.amplitude": ["Ta"],
    "loads.torsion.mean": ["Tm"],
    **{f"{path}.torsion": [f"{known[0]}s"] for path, known in NOTCH_NAMES.items()},
}


def _spellings() -> dict[str, list[str]]:
    found = {path: [path, *_SHORT_NAMES.get(path, [])] for path in batch.FIELDS if not path.startswith("material.")}
    for path, spelt in found.items():
        if not path.startswith(OWNERS) and not path.endswith(".shape"):
            spelt.append(batch.FIELDS[path].title)
    found["cycles"] += ["cycles needed", "required life", "required cycles", "design life"]
    for path, usual in material_headings.SPELLINGS.items():
        if f"material.{path}" in batch.NUMERIC:
            found[f"material.{path}"] = [f"material.{path}", *usual]
    for path, known in NOTCH_NAMES.items():
        found[path] += known
        for mode, mode_words in _NOTCH_MODES.items():
            found[f"{path}.{mode}"] += map(" ".join, product(known, mode_words))
    for owner, modes in MODE_NAMES.items():
        for (mode, mode_names), (term, term_names) in product(modes.items(), TERM_NAMES.items()):
            found.setdefault(f"{owner}.{mode}.{term}", []).extend(map(" ".join, product(mode_names, term_names)))
    return found


VOCABULARY = Vocabulary(_spellings(), (*RESULTS, "SF", "FoS"), {"material": ("Werkstoff", "материал", "марка")})
