"""S-N lines and endurance limits from tests. x is lg S and y is lg N; a line is y = A − k x.

SciPy is imported on first use, as most workers never fit.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.mechanics.arrays import Flags, Floats, Value

_WIDEST_SEARCH = 1.0
"""How far below its estimate, in decades, a limit's lower bound is looked for."""


def deviate(percent: float) -> float:
    from scipy.special import ndtri

    return float(ndtri(percent / 100))


def tolerance_factor(leverage: Value, freedom: int, survival: float, confidence: float) -> Value:
    """K = √h t′(confidence; freedom, z / √h). For a sample of ten, tables give 2.355:

    >>> round(float(tolerance_factor(1 / 10, 9, 90, 95)), 3)
    2.355
    """
    from scipy.stats import nct

    return np.sqrt(leverage) * nct.ppf(confidence / 100, freedom, deviate(survival) / np.sqrt(leverage))


class Line(NamedTuple):
    intercept: float
    slope: float
    deviation: float
    """Of lg N."""
    failures: Floats
    """The x of those that it rests on."""
    unbiased: float
    """The deviation with two degrees of freedom taken off, which the bounds go by."""

    @property
    def freedom(self) -> int:
        return len(self.failures) - 2

    @property
    def spread(self) -> float:
        """Sxx."""
        return float(np.sum(np.square(self.failures - self.failures.mean())))

    def life(self, x: Value) -> Value:
        return self.intercept - self.slope * x

    def leverage(self, x: Value) -> Value:
        return 1 / len(self.failures) + np.square(x - self.failures.mean()) / self.spread

    def student(self, confidence: float) -> float:
        """t, for an interval with two sides."""
        from scipy.special import stdtrit

        return float(stdtrit(self.freedom, 0.5 + confidence / 200))

    def lower_life(self, x: Value, survival: float, confidence: float) -> Value:
        return self.life(x) - self.unbiased * tolerance_factor(self.leverage(x), self.freedom, survival, confidence)


def least_squares(x: Floats, y: Floats) -> Line:
    """Of life on stress, never the other way round."""
    off = x - x.mean()
    slope = float(-(off @ y) / (off @ off))
    intercept = float(y.mean() + slope * x.mean())
    deviation = float(np.sqrt(np.sum(np.square(y - intercept + slope * x)) / (len(x) - 2)))
    return Line(intercept, slope, deviation, x, deviation)


def linearity(line: Line, y: Floats) -> float | None:
    """The p of the F test for lack of fit. It takes three levels, and repeats that scatter."""
    from scipy.special import fdtrc

    levels, which = np.unique(line.failures, return_inverse=True)
    means = (np.bincount(which, y) / np.bincount(which))[which]
    pure, lack = np.sum(np.square(y - means)), np.sum(np.square(means - line.life(line.failures)))
    if len(levels) < 3 or pure < 1e-20:
        return None
    of_lack, of_pure = len(levels) - 2, len(y) - len(levels)
    return float(fdtrc(of_lack, of_pure, (lack / of_lack) / (pure / of_pure)))


def _one_sided(rows: Floats, parameters: Floats, offsets: Value = 0) -> tuple[float, Floats]:
    """Σ ln Φ(row · parameters + offset), and its gradient."""
    from scipy.special import log_ndtr

    values = rows @ parameters + offsets
    logs = log_ndtr(values)
    return float(logs.sum()), np.exp(-values * values / 2 - logs) / np.sqrt(2 * np.pi) @ rows


def _maximum(likelihood: Callable[[Floats], tuple[float, Floats]], start: Floats) -> Floats:
    """Of a concave function with its gradient. That one's root gives the last digits, which a replay compares."""
    from scipy.optimize import minimize, root

    def cost(parameters: Floats) -> tuple[float, Floats]:
        value, gradient = likelihood(parameters)
        return -value, -gradient

    near = minimize(cost, start, jac=True).x
    exact = root(lambda parameters: likelihood(parameters)[1], near, tol=1e-14).x
    return exact if likelihood(exact)[0] >= likelihood(near)[0] - 1e-9 else near


def censored(x: Floats, y: Floats, runout: Flags) -> Line:
    """By maximum likelihood, with each run-out as a life that was not reached. The failures must scatter."""
    start, failed = least_squares(x[~runout], y[~runout]), ~runout
    # With u = (y − A + k x) / s as a sum of three terms, each near 1, the likelihood is concave in their weights.
    centre, width = x[failed].mean(), x[failed].std()
    rows = np.column_stack([(y - start.life(x)) / start.deviation, np.ones_like(x), (x - centre) / width])

    def likelihood(weights: Floats) -> tuple[float, Floats]:
        u, (value, gradient) = rows[failed] @ weights, _one_sided(-rows[runout], weights)
        value += failed.sum() * np.log(max(weights[0], 1e-300)) - u @ u / 2
        return value, gradient - u @ rows[failed] + [failed.sum() / weights[0], 0, 0]

    scale, shift, tilt = _maximum(likelihood, np.array([1.0, 0, 0]))
    deviation = start.deviation / scale
    slope = start.slope + deviation * tilt / width
    intercept = start.intercept - deviation * (shift - tilt * centre / width)
    unbiased = deviation * np.sqrt(failed.sum() / start.freedom)
    return Line(float(intercept), float(slope), float(deviation), x[failed], float(unbiased))


class Probit(NamedTuple):
    median: float
    """lg of the limit."""
    deviation: float
    lower: float | None


def _lower_bound(x: Floats, signs: Floats, quantile: float, z: float, least: float) -> float | None:
    """Where the profile likelihood of a quantile has fallen to ``least``."""
    from scipy.optimize import brentq, minimize_scalar

    def excess(trial: float) -> float:
        def cost(log_steepness: float) -> float:
            return -_one_sided((signs * (x - trial))[:, None], np.exp([log_steepness]), -signs * z)[0]

        return float(-minimize_scalar(cost, bounds=(-5, 12), options={"xatol": 1e-10}).fun - least)

    if excess(quantile) <= 0:
        return quantile
    return (
        float(brentq(excess, quantile - _WIDEST_SEARCH, quantile, xtol=1e-14))
        if excess(quantile - _WIDEST_SEARCH) < 0
        else None
    )


def probit(x: Floats, runout: Flags, survival: float, confidence: float) -> Probit | None:
    """Some run-out must lie above some failure. None if failing is no likelier at a higher stress."""
    if x[~runout].mean() <= x[runout].mean():
        return None
    signs, centre, width = np.where(runout, -1.0, 1.0), x.mean(), x.std()
    rows = signs[:, None] * np.column_stack([np.ones_like(x), (x - centre) / width])
    shift, steepness = best = _maximum(lambda weights: _one_sided(rows, weights), np.array([0.0, 1]))
    deviation, z = float(width / steepness), deviate(survival)
    median = float(centre - shift * deviation)
    least = _one_sided(rows, best)[0] - deviate(confidence) ** 2 / 2
    return Probit(median, deviation, _lower_bound(x, signs, median - z * deviation, z, least))


class Staircase(NamedTuple):
    """By Dixon and Mood, from the rarer outcome."""

    lowest: float
    step: float
    of_failures: bool
    indices: Floats
    """How many steps above the lowest each of them is."""

    @property
    def median(self) -> float:
        return float(self.lowest + self.step * (self.indices.mean() + (-0.5 if self.of_failures else 0.5)))

    @property
    def is_narrow(self) -> bool:
        return bool(self.indices.var() < 0.3)

    @property
    def deviation(self) -> float:
        return float(self.step * (0.53 if self.is_narrow else 1.62 * (self.indices.var() + 0.029)))


def staircase(amplitudes: Floats, runout: Flags) -> Staircase:
    step = float(np.abs(np.diff(amplitudes)).mean())
    of_failures = bool((~runout).sum() <= runout.sum())
    levels = amplitudes[~runout if of_failures else runout]
    return Staircase(float(levels.min()), step, of_failures, np.round((levels - levels.min()) / step))
