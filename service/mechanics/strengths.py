"""Empirical estimates of a material's fatigue properties."""

import numpy as np

from service.mechanics.arrays import Value

ESTIMATE_CAP = 700.0
"""No steel's bending limit is estimated above this (Shigley; the papers have no cap)."""

SILOVSKY_RATIOS = {"axial": 0.8, "torsion": 0.6}
"""A steel's limit over its bending limit (Silovsky, eqs. 1b and 1c)."""

CHAPTER_RATIOS = {"axial": 0.9, "torsion": 0.58}
"""The same by the chapter (eqs. 3-5-2 and 3-5-3, over 3-5-1)."""

OTHER_RATIOS = {
    "axial": {"aluminium": 0.85, "copper": 0.85, "titanium": 0.85, "cast_iron": 0.5},
    "torsion": {"aluminium": 0.55, "copper": 0.56, "titanium": 0.48, "cast_iron": 3**-0.5},
}
"""The same for other families (Shigley). For cast iron: the catalog's lowest axial ratio, and von Mises."""

FAMILY_LIMIT_RATIOS = {"cast_iron": 0.34, "aluminium": 0.22, "titanium": 0.35, "copper": 1 / 3}
"""The bending limit over Su, each at the low end of what is published. docs/methods.md has the sources."""

FAMILY_LIMIT_CAPS = {"copper": 100.0}

FAMILY_LIMIT_CYCLES = {"aluminium": 5e8, "titanium": 1e7}
"""The lives at which those ratios hold. None was found for copper."""

LOWEST_YIELD_RATIOS = {
    "steel": 0.38, "stainless_steel": 0.35, "cast_iron": 0.6, "aluminium": 0.37, "copper": 0.31, "titanium": 0.57,
    "other": 0.31,
}  # fmt: skip
"""The lowest Sy / Su of each family in the catalog."""

MINIMUM_OVER_TYPICAL = 0.85
"""6061-T6's minimum yield strength is 0.87 of its typical one (EN 755-2)."""

SOFT_OVER_HARDENED = 0.5
"""About what annealed 4140 or as-rolled 16MnCr5 has of its hardened strength."""


def chapter_bending_limit(ultimate: Value) -> Value:
    """0.5 Su, for steel (chapter, eq. 3-5-1)."""
    return np.minimum(0.5 * ultimate, ESTIMATE_CAP)


def silovsky_bending_limit(ultimate: Value, yielding: Value) -> Value:
    """0.25 (Sy + Su) + 50, within 10 % for low-carbon steel (Silovsky, eq. 1a).

    >>> float(silovsky_bending_limit(520.0, 350.0))
    267.5
    """
    return np.minimum(0.25 * (yielding + ultimate) + 50, ESTIMATE_CAP)


def silovsky_fictive_strength(limit: Value, mode: str) -> Value:
    """Where the limit line of a steel meets the mean-stress axis (Silovsky, eq. 7)."""
    return 6 * limit if mode == "torsion" else 3.5 * limit + 400


def gost_psi(ultimate: Value, mode: str) -> Value:
    """A steel's sensitivity to mean stress: 0.02 + 2e-4 Su, and half of that in torsion."""
    return (0.02 + 2e-4 * ultimate) * (0.5 if mode == "torsion" else 1)
