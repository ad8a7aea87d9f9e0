"""Stored strengths that may not hold in this part: each is lowered where the case asks, and else assumed."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.part.material import STRENGTHS, Material
from service.calculations.sheet import Sheet, Term
from service.mechanics.arrays import NEVER, ONE, Mask, NumpyMask, anywhere, pick
from service.mechanics.cycles import MODES
from service.mechanics.strengths import LOWEST_YIELD_RATIOS, MINIMUM_OVER_TYPICAL


class Shares(NamedTuple):
    """What is left of each sort of strength. A fictive strength goes with the ultimate one."""

    ultimate: Term
    yielding: Term
    limits: Term

    def of(self, path: str) -> Term:
        if path.endswith("yield_strength"):
            return self.yielding
        return self.limits if path.endswith("endurance_limit") else self.ultimate

    def applied(self, material: Material, kept: Collection[str]) -> Material:
        return material.times({path: self.of(path) for path in STRENGTHS if path not in kept})


def _proportions(material: Material, stored: Material) -> Shares:
    """Given over stored strengths, at most 1. Each of the two static ones stands in for the other."""
    given = {path: np.fmin(material[path] / stored[path], 1.0) for path in STRENGTHS if path in material.given}
    ultimate = given.get("ultimate_strength", given.get("yield_strength", ONE))
    limits = ultimate
    for mode in MODES:
        limits = np.minimum(limits, given.get(f"{mode}.endurance_limit", ONE))
    return Shares(Term(ultimate, "k_p,u"), Term(given.get("yield_strength", ultimate), "k_p,y"), Term(limits, "k_p,e"))


def is_stale(material: Material, stored: Material) -> Mask:
    """Where the case lowers a stored strength, and leaves others that would fall with it."""
    stale: Mask = NEVER
    if material.is_stored and not material.given.isdisjoint(STRENGTHS):
        shares = _proportions(material, stored)
        for path in set(STRENGTHS) - material.given:
            stale = stale | (~material.lacks(path) & (shares.of(path).value < 1))
    return stale


def in_proportion(sheet: Sheet, case: Case, material: Material, stored: Material) -> Material:
    if not (material.is_stored and material.given and case.get("options.lower_in_proportion")):
        return material
    shares = _proportions(material, stored)
    for sort, (value, symbol) in zip(("ultimate strength", "yield strengths", "endurance limits"), shares, strict=True):
        sheet.step(f"Share of the stored {sort}", symbol, value, source="A given strength over the stored one")
    return shares.applied(material, material.given)


def to_minimum(sheet: Sheet, case: Case, material: Material) -> Material:
    typical = material.traits["typical"]
    if not (anywhere(typical) and case.get("options.lower_to_minimum")):
        return material
    share = pick(typical, ONE * MINIMUM_OVER_TYPICAL, ONE)
    source = "6061-T6's minimum yield strength is 0.87 of its typical one"
    sheet.step("Minimum over typical strength", "k_min", share, source=source, origin="estimated")
    factor = Term(share, "k_min")
    return Shares(factor, factor, factor).applied(material, material.given)


def yield_is_unstated(material: Material) -> NumpyMask:
    """Where a metal is taken as brittle only for want of a yield strength, and is not on record as grey iron."""
    if "yield_strength" in material.given:
        return NEVER
    return material.lacks("yield_strength") & ~(material.is_one_of(["cast_iron"]) & material.traits["grey_iron"])


def as_ductile(material: Material) -> Material:
    lowest = material.by_family(LOWEST_YIELD_RATIOS) * material["ultimate_strength"]
    yielding = pick(yield_is_unstated(material), lowest, material["yield_strength"])
    return replace(material, values=material.values | {"yield_strength": yielding})
