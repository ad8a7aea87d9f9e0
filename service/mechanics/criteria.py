"""Failure criteria. Each takes stresses over their strengths, and gives the safety factor.

All loads grow in proportion, so each factor is inversely proportional to them; with no load it is infinite.
"""

import numpy as np

from service.mechanics.arrays import ONE, Mask, Value, norm, pick


def line(amplitude: Value, mean: Value) -> Value:
    """Goodman's or Soderberg's line (chapter, eqs. 3-11-2 and 3-14-2).

    >>> round(float(line(105 / 234, 91.7 / 520)), 2)
    1.6
    """
    return ONE / (amplitude + mean)


def parabola(amplitude: Value, mean: Value) -> Value:
    """Gerber's parabola (chapter, eq. 3-13-2), solved in the form that does not cancel at a small mean."""
    return 2 / (amplitude + np.hypot(amplitude, 2 * mean))


def ellipse(first: Value, second: Value, weight: Value = 1) -> Value:
    """1 / √(first² + weight · second²) (Konovodov, eq. 13; Silovsky, eqs. 29 to 31; the ASME ellipse)."""
    return ONE / norm(first, second, weight)


def smith_dolan(amplitude: Value, mean: Value) -> Value:
    """Smith and Dolan's curve for brittle metals: n a = (1 − n m) / (1 + n m) (Shigley 9e, Example 6-13).

    >>> round(float(smith_dolan(2.3 / 12.6, 2.3 / 31)), 2)
    3.32
    """
    both = amplitude + mean
    return 2 / (both + np.sqrt(both * both + 4 * amplitude * mean))


def shear_weight(bending_limit: Value, torsion_limit: Value) -> Value:
    """The weight that distortion energy gives the shear term (Silovsky, eqs. 25 to 29), never below 1."""
    ratio = torsion_limit / bending_limit
    return np.maximum(3 * ratio * ratio, 1.0)


def limit_slope(limit: Value, fictive: Value, yielding: Value) -> Value:
    """The η = max / mean below which yield governs (Hýča and Lauschmann, eqs. 33 and 36).

    Infinite where the part's limit reaches yield, as yield then always governs.
    """
    return pick(limit < yielding, (1 - limit / fictive) / (1 - limit / yielding), np.inf)


def meets(factor: Value, required: Value) -> Mask:
    """Rounding must not fail a part that was sized or loaded to exactly the required factor."""
    return factor >= required * (1 - 1e-12)
