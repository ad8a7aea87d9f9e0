"""A harmonic cycle, and the terms in which people state one."""

from typing import NamedTuple

import numpy as np

from service.mechanics.arrays import ONE, ZERO, NumpyMask, Value

MODES = ("axial", "bending", "torsion")
NORMAL_MODES = ("axial", "bending")
TERMS = ("mean", "amplitude", "max", "min", "range", "ratio", "slope")
SHAPE_TERMS = ("ratio", "slope")
"""The terms that do not grow with the load: R = min / max, and Hýča's η = max / mean."""


class Cycle(NamedTuple):
    mean: Value
    amplitude: Value

    @property
    def peak(self) -> Value:
        return np.abs(self.mean) + self.amplitude

    def scaled(self, factor: Value) -> "Cycle":
        return Cycle(self.mean * factor, self.amplitude * factor)


def _equation(term: str, value: Value) -> tuple[Value, Value, Value]:
    """The term as α · mean + β · amplitude = γ."""
    if term == "ratio":
        return 1 - value, -1 - value, ZERO
    if term == "slope":
        return 1 - value, ONE, ZERO
    alpha, beta = {"mean": (1, 0), "amplitude": (0, 1), "range": (0, 2), "max": (1, 1), "min": (1, -1)}[term]
    return ONE * alpha, ONE * beta, value


def solve(terms: dict[str, Value]) -> tuple[Cycle, NumpyMask]:
    """The cycle that two terms describe, and where they fail to fix one.

    >>> [float(value) for value in solve({"max": 200.0, "ratio": 0.5})[0]]
    [150.0, 50.0]
    """
    if terms.keys() == {"mean", "amplitude"}:
        return Cycle(terms["mean"], terms["amplitude"]), np.False_
    (a1, b1, c1), (a2, b2, c2) = (_equation(term, terms[term]) for term in TERMS if term in terms)
    determinant = a1 * b2 - a2 * b1
    # Adding zero turns -0.0 into 0.0.
    cycle = Cycle((c1 * b2 - c2 * b1) / determinant + 0.0, (a1 * c2 - a2 * c1) / determinant + 0.0)
    return cycle, np.equal(determinant, 0)


def rotating(bending: Cycle) -> Cycle:
    """What a fibre of a turning shaft feels under a moment fixed in space (chapter, Example 3-1)."""
    return Cycle(ZERO, bending.peak)
