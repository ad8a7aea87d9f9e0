"""The factors that take a specimen's endurance limit down to a part's."""

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from service.mechanics.arrays import ONE, Value, pick


class SizeModel(NamedTuple):
    """``coefficient · (d / unit)^exponent`` in pieces, each for diameters above its ``start``. In mm."""

    pieces: tuple[tuple[float, float, float, float], ...]  # start, coefficient, unit, exponent
    largest: float
    source: str


SIZE_MODELS = {
    "hamrock": SizeModel(((8, 1.189, 1, -0.112),), 250, "Chapter, eq. 3-9-3: 1 up to 8 mm"),
    "hamrock_inch": SizeModel(((7.62, 0.869, 25.4, -0.112),), 254, "Chapter, eq. 3-9-1: 1 up to 7.62 mm"),
    "norton": SizeModel(((8, 1.189, 1, -0.097),), 250, "Norton: 1 up to 8 mm"),
    "shigley": SizeModel(((0, 1.24, 1, -0.107), (51, 1.51, 1, -0.157)), 254, "Shigley: one fit up to 51 mm, one above"),
}
DEFAULT_SIZE_MODEL = "hamrock"

_TEMPERATURES = (20, 50, 100, 150, 200, 250, 300, 350, 400, 450, 500, 550, 600)
_STRENGTH_RATIOS = (1, 1.010, 1.020, 1.025, 1.020, 1, 0.975, 0.943, 0.900, 0.843, 0.768, 0.672, 0.549)
HOTTEST = _TEMPERATURES[-1]


def surface(ultimate: Value, coefficient: float, exponent: float) -> Value:
    """e · Su^f, at most 1 (chapter, eq. 3-8)."""
    return np.minimum(coefficient * np.power(ultimate, exponent), 1.0)


def size(diameter: Value, model: SizeModel) -> Value:
    """The size factor in bending and torsion, valid up to ``model.largest``.

    >>> round(float(size(30.0, SIZE_MODELS["hamrock"])), 3)
    0.812
    """
    factor: Value = ONE
    for start, coefficient, unit, exponent in model.pieces:
        factor = pick(diameter > start, coefficient * np.power(diameter / unit, exponent), factor)
    return np.minimum(factor, 1.0)


def normal_deviate(percent: Value) -> Value:
    inverse = NormalDist().inv_cdf
    if isinstance(percent, np.ndarray):
        distinct, rows = np.unique(percent, return_inverse=True)
        return np.array([inverse(value / 100) for value in distinct.tolist()])[rows]
    return np.float64(inverse(percent / 100))


def reliability(percent: Value, percents: Sequence[float], factors: Sequence[float]) -> Value:
    """A table's factor, linear in the normal deviate between its rows."""
    rows = np.array([normal_deviate(row) for row in percents])
    return np.interp(np.asarray(normal_deviate(percent)), rows, factors)


def temperature(celsius: Value) -> Value:
    """Steel's strength over that at 20 °C, at most 1, up to 600 °C (chapter, eq. 3-10; Shigley's table)."""
    return np.minimum(np.interp(celsius, _TEMPERATURES, _STRENGTH_RATIOS), 1.0)


def notch_factor(kt: Value, sensitivity: Value) -> Value:
    """1 + q (Kt − 1) (chapter, eq. 3-7-2; Hýča and Lauschmann, eq. 2)."""
    return 1 + sensitivity * (kt - 1)


def torsion_surface(surface: Value) -> Value:
    """A rough surface harms less in torsion (Silovsky, eq. 4)."""
    return 2 * surface / (surface + 1)


def resultant_concentration(kf: Value, surface: Value) -> Value:
    """Notch and surface add up rather than multiply (Silovsky, eq. 3)."""
    return kf + (1 / surface - 1)
