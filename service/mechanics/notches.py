"""Published fits for stress concentration and notch sensitivity."""

import numpy as np

from service.mechanics.arrays import Value

STEP_COEFFICIENTS: dict[str, dict[str, tuple[float, float, float, int]]] = {
    "shoulder": {"axial": (0.62, 3.5, 0, 1), "bending": (0.62, 5.8, 0.2, 3), "torsion": (3.4, 19, 1, 2)},
    "groove": {"axial": (0.22, 1.37, 0, 1), "bending": (0.2, 2.75, 0, 1), "torsion": (0.7, 10.3, 0, 1)},
}
"""A, B, C and z of :func:`step`."""

CROSS_HOLE = {
    "axial": (3, 0.427, 11.357),
    "bending": (3, -6.25, 41, -45),
    "torsion": (4 / 2, -6.055 / 2, 32.764 / 2, -38.33 / 2),
}
"""Peterson's polynomials in hole / diameter ≤ 0.3, on the gross section. His torsion fit is normal over
shear stress, hence the halves."""

PLATE_HOLE = (3, -3.13, 3.66, -1.53)
"""Roark's polynomial in hole / width ≤ 0.9, for axial load, on the net section."""

KEYSEAT = {"axial": 2.14, "bending": 2.14, "torsion": 3.0}
KEYSEAT_RADIUS_RATIO = 0.02
"""End-milled, on the full diameter (Shigley, Table 7-1). The bending figure serves for axial load too."""

NEUBER_NORMAL = ((1.24, -2.25e-3, 1.60e-6, -4.11e-10), 340, 1700)
NEUBER_SHEAR = ((0.958, -1.83e-3, 1.43e-6, -4.11e-10), 340, 1500)
"""Shigley's polynomials in Su for a steel's Neuber constant √a, and the range of Su of each."""

GREY_IRON_SENSITIVITY = 0.2


def polynomial(x: Value, coefficients: tuple[float, ...]) -> Value:
    """With the constant term first.

    >>> round(polynomial(0.1, CROSS_HOLE["bending"]), 2)
    2.74
    """
    result: Value = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        result = result * x + coefficient
    return result


def step(shape: str, mode: str, diameter: Value, outer: Value, radius: Value) -> Value:
    """Kt of a shoulder or groove (DIN 743-2), for r/t ≥ 0.03, d/D ≤ 0.98 and Kt ≤ 6.

    >>> round(float(step("shoulder", "bending", 12.0, 18.0, 1.2)), 3)
    1.72
    """
    a, b, c, z = STEP_COEFFICIENTS[shape][mode]
    sharpness, relative = 2 * radius / (outer - diameter), radius / diameter
    widening = 1 + 2 * relative
    last = c * polynomial(sharpness, (0,) * z + (1,)) * diameter / outer
    return 1 + 1 / np.sqrt(a * sharpness + 2 * b * relative * widening * widening + last)


def neuber_constant(ultimate: Value, fit: tuple[tuple[float, ...], int, int]) -> Value:
    """√a in √mm, with Su clamped to the fit's range."""
    coefficients, weakest, strongest = fit
    return polynomial(np.minimum(np.maximum(ultimate, weakest), strongest), coefficients)


def sensitivity(neuber: Value, radius: Value) -> Value:
    """q = 1 / (1 + √a / √r), with r at most 4 mm.

    >>> round(float(sensitivity(neuber_constant(700.0, NEUBER_NORMAL), 1.2)), 3)
    0.781
    """
    return 1 / (1 + neuber / np.sqrt(np.minimum(radius, 4.0)))
