"""Section properties (Hýča and Lauschmann, eqs. 41 and 44), and preferred diameters."""

import numpy as np

from service.mechanics.arrays import Value

_R40 = (
    10, 10.5, 11, 12, 12.5, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 24, 25, 26, 28, 30,
    32, 34, 36, 38, 40, 42, 45, 48, 50, 53, 56, 60, 63, 67, 71, 75, 80, 85, 90, 95,
)  # fmt: skip
_PREFERRED = [round(number * 10.0**decade, 4) for decade in range(-2, 4) for number in _R40]
_INCH = 25.4
_INCH_STEPS = ((0.25, 1 / 64), (2, 1 / 16), (3, 1 / 8), (6, 1 / 4), (np.inf, 1 / 2))


def round_area(outer: Value, inner: Value) -> Value:
    return np.pi / 4 * (outer * outer - inner * inner)


def round_modulus(outer: Value, inner: Value) -> Value:
    """The bending modulus π (d⁴ − di⁴) / (32 d). The torsion modulus is twice this."""
    return round_area(outer, inner) * (outer * outer + inner * inner) / (8 * outer)


def rectangle_modulus(width: Value, height: Value) -> Value:
    """For bending that stresses the fibres at the top and bottom of ``height``."""
    return width * height * height / 6


def equivalent_diameter(width: Value, height: Value) -> Value:
    """The round bar with the same highly stressed area as a rectangle in bending (Shigley)."""
    return 0.808 * np.sqrt(width * height)


def preferred_diameter(diameter: float) -> float:
    """The next size up in the rounded R′40 series of preferred numbers (ISO 497).

    >>> preferred_diameter(26.83), preferred_diameter(30.0)
    (28.0, 30.0)
    """
    return next(size for size in _PREFERRED if size >= diameter)


def preferred_inch_diameter(diameter: float) -> float:
    """The next size up in steps of 1/64 in to 1/4 in, 1/16 to 2, 1/8 to 3, 1/4 to 6, and 1/2 beyond. In mm.

    >>> [round(preferred_inch_diameter(size) / 25.4, 4) for size in (26.83, 31.75, 80.0)]
    [1.0625, 1.25, 3.25]
    """
    inches = diameter / _INCH
    step = next(step for up_to, step in _INCH_STEPS if inches <= up_to)
    return float(np.ceil(inches / step - 1e-12)) * step * _INCH


def cross_hole_loss(mode: str, outer: Value, inner: Value, hole: Value) -> Value:
    """The share of the area or modulus that a cross hole takes (DIN 743-2).

    The standard takes a strip as wide as the hole out of a solid shaft. In a tube, the same strip leaves out the bore.

    >>> [round(1 - cross_hole_loss(mode, 10.0, 0.0, 3.0), 3) for mode in ("axial", "bending", "torsion")]
    [0.618, 0.491, 0.745]
    """
    if mode == "axial":
        return hole * (outer - inner) / round_area(outer, inner)
    strip = hole * (outer * outer * outer - inner * inner * inner) / (6 * outer)
    return strip / round_modulus(outer, inner) / (2 if mode == "torsion" else 1)


def exact_cross_hole_loss(mode: str, outer: Value, inner: Value, hole: Value) -> Value:
    """The same for axial load or bending, of the segments that are really left. For holes beyond DIN 743's range.

    >>> [round(float(1 - exact_cross_hole_loss(mode, 10.0, np.float64(0), 3.0)), 3) for mode in ("axial", "bending")]
    [0.624, 0.513]
    """

    def left_of(diameter: Value) -> Value:
        """The area or second moment that is left of a solid circle, over that of a circle of diameter 1."""
        x = hole / np.maximum(diameter, hole)
        square, height = diameter * diameter, np.sqrt(1 - x * x)
        if mode == "axial":
            return square * (np.arccos(x) - x * height) * 2 / np.pi
        return square * square * (np.arccos(x) - x * (5 - 2 * x * x) * height / 3) * 2 / np.pi

    power = 2 if mode == "axial" else 4
    return 1 - (left_of(outer) - left_of(inner)) / (np.power(outer, power) - np.power(inner, power))


def bar_like_flat(thickness: Value) -> Value:
    """The diameter whose size class EN 10083 gives a flat of that thickness. Beyond its table, in proportion.

    >>> [float(bar_like_flat(thickness)) for thickness in (8, 20, 60, 100, 160)]
    [16.0, 40.0, 100.0, 160.0, 250.0]
    """
    return np.interp(thickness, (0, 8, 20, 60, 100, 160, 16_000), (0, 16, 40, 100, 160, 250, 25_000))
