"""Whether a material's figures can belong to one metal."""

import numpy as np

from service.calculations.part.material import STATIC_STRENGTHS, STRENGTHS, Material
from service.calculations.sheet import Sheet
from service.mechanics.arrays import ALWAYS, NEVER, ONE, anywhere
from service.mechanics.cycles import MODES

_PLASTIC_RESERVE = 1.7  # a round bar's plastic over its elastic section modulus, 16 / 3π


def doubt_limits(sheet: Sheet, material: Material, prefix: str = "material.") -> None:
    for mode in MODES:
        path = f"{mode}.endurance_limit"
        slip = "It is over 0.7 of the ultimate strength. Is it a range, or a yield strength?"
        sheet.doubt(prefix + path, slip, material[path] > 0.7 * material["ultimate_strength"])
    swapped = material["torsion.endurance_limit"] > material["bending.endurance_limit"]
    sheet.doubt(f"{prefix}torsion.endurance_limit", "It is above the bending limit. Are the two swapped?", swapped)


def check_sense(sheet: Sheet, material: Material, prefix: str = "material.") -> None:
    """Refuse properties that cannot belong to one metal."""
    ultimate = material["ultimate_strength"]
    sheet.refuse(prefix + "ultimate_strength", "Give the ultimate strength.", np.isnan(ultimate))
    for path in ("yield_strength", *(f"{mode}.yield_strength" for mode in MODES)):
        most = ultimate * (_PLASTIC_RESERVE if path.startswith("bending") else ONE)
        message = "A yield strength of {value:g} MPa is too high for an ultimate strength of {ultimate:g} MPa."
        advice = " Are the two swapped, or in different units?"
        sheet.refuse(prefix + path, message + advice, material[path] > most, value=material[path], ultimate=ultimate)
    for mode in MODES:
        limit = material[f"{mode}.endurance_limit"]
        if not anywhere(~material.lacks(f"{mode}.endurance_limit")):
            continue
        sheet.refuse(
            f"{prefix}{mode}.endurance_limit",
            "An endurance limit of {limit:g} MPa must be below the ultimate strength, {ultimate:g} MPa.",
            limit >= ultimate,
            limit=limit,
            ultimate=ultimate,
        )
        sheet.refuse(
            f"{prefix}{mode}.fictive_strength",
            "Must be above the endurance limit, {limit:g} MPa.",
            material[f"{mode}.fictive_strength"] <= limit,
            limit=limit,
        )


def warn_of_stale_limits(sheet: Sheet, material: Material, before: Material) -> None:
    """Warn where a strength has changed from ``before``, and a figure that follows from it has not."""
    changed = NEVER
    for path in STATIC_STRENGTHS:
        changed = changed | (~before.lacks(path) & (material[path] != before[path]))
    static_changed = changed
    for mode in MODES:
        changed = changed | (material[f"{mode}.endurance_limit"] < before[f"{mode}.endurance_limit"])
    if not anywhere(changed):
        return
    kept = NEVER
    for path in STRENGTHS[2:]:
        follows = ALWAYS if path.endswith("endurance_limit") else static_changed
        kept = kept | (follows & (material[path] == before[path]))
    sheet.warn(
        "limits_unchanged",
        "A strength was changed, but other stored figures for the load modes were not, and they still count. "
        "Change the endurance limits and the other figures of each mode too.",
        changed & kept,
    )
