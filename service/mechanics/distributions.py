"""Distributions of a stress amplitude. A negative draw counts by its size.

Draws come from ``RandomState``, whose stream numpy has frozen, so that a saved result replays exactly.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import ClassVar, Protocol

import numpy as np
from numpy.random import RandomState

from service.mechanics.arrays import Floats


class Distribution(Protocol):
    moment_formula: ClassVar[str]
    below_formula: ClassVar[str]

    def below(self, limit: float) -> float:
        """The probability that the amplitude is at most ``limit``."""

    def moment(self, order: int) -> float:
        """E{σ^order}, for the orders 1, 2 and 4."""

    def draw(self, random: RandomState, count: int) -> Floats: ...


@dataclass(frozen=True)
class Rayleigh:
    """Kolenda, eqs. 38 to 41. ``scale`` is the standard deviation of the stress process.

    >>> round(Rayleigh(100).below(200), 3)
    0.865
    """

    scale: float
    moment_formula: ClassVar[str] = "2^(k/2) · Γ(1 + k/2) · scale^k"
    below_formula: ClassVar[str] = "1 − exp(−F² / (2 · scale²))"

    def below(self, limit: float) -> float:
        return -math.expm1(-((limit / self.scale) ** 2) / 2)

    def moment(self, order: int) -> float:
        return math.gamma(1 + order / 2) * (math.sqrt(2) * self.scale) ** order

    def draw(self, random: RandomState, count: int) -> Floats:
        return random.rayleigh(self.scale, count)


@dataclass(frozen=True)
class Weibull:
    scale: float
    shape: float
    moment_formula: ClassVar[str] = "Γ(1 + k / shape) · scale^k"
    below_formula: ClassVar[str] = "1 − exp(−(F / scale)^shape)"

    def below(self, limit: float) -> float:
        return float(-np.expm1(-np.power(limit / self.scale, self.shape)))

    def moment(self, order: int) -> float:
        return math.gamma(1 + order / self.shape) * self.scale**order

    def draw(self, random: RandomState, count: int) -> Floats:
        return self.scale * random.weibull(self.shape, count)


@dataclass(frozen=True)
class Normal:
    mean: float
    deviation: float
    moment_formula: ClassVar[str] = "moment k of |X|, for X normal"
    below_formula: ClassVar[str] = "Φ((F − mean) / deviation) − Φ((−F − mean) / deviation)"

    def below(self, limit: float) -> float:
        normal = NormalDist(self.mean, self.deviation)
        return normal.cdf(limit) - normal.cdf(-limit)

    def moment(self, order: int) -> float:
        mean, spread, z = self.mean, self.deviation, self.mean / self.deviation
        return {
            1: 2 * spread * NormalDist().pdf(z) + mean * math.erf(z / math.sqrt(2)),
            2: mean**2 + spread**2,
            4: mean**4 + 6 * mean**2 * spread**2 + 3 * spread**4,
        }[order]

    def draw(self, random: RandomState, count: int) -> Floats:
        return np.abs(random.normal(self.mean, self.deviation, count))


@dataclass(frozen=True)
class Lognormal:
    """``mean`` and ``deviation`` are those of the amplitude itself, in MPa."""

    mean: float
    deviation: float
    moment_formula: ClassVar[str] = "mean^k · (1 + (deviation / mean)²)^(k(k−1)/2)"
    below_formula: ClassVar[str] = "Φ((ln(F / mean) + v / 2) / √v), v = ln(1 + (deviation / mean)²)"

    @property
    def _logarithm(self) -> NormalDist:
        variance = math.log1p((self.deviation / self.mean) ** 2)
        return NormalDist(math.log(self.mean) - variance / 2, math.sqrt(variance))

    def below(self, limit: float) -> float:
        return self._logarithm.cdf(math.log(limit))

    def moment(self, order: int) -> float:
        return math.exp(order * self._logarithm.mean + order**2 * self._logarithm.variance / 2)

    def draw(self, random: RandomState, count: int) -> Floats:
        return random.lognormal(self._logarithm.mean, self._logarithm.stdev, count)


DISTRIBUTIONS: dict[str, type[Rayleigh | Weibull | Normal | Lognormal]] = {
    "rayleigh": Rayleigh,
    "weibull": Weibull,
    "normal": Normal,
    "lognormal": Lognormal,
}
