"""A stress tensor that varies as one harmonic, and the invariant criterion for it.

A tensor is its six components along the first axis, in the order of ``multiaxial.COMPONENTS``.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from service.mechanics.arrays import Floats, Value
from service.mechanics.multiaxial import equivalent_stress

_BLOCK = 8192  # so that a block's arrays stay in the processor's cache
_INSTANTS, _PEAKS, _REFINEMENTS = 36, 3, 5
_ROUNDING = 1e-12
_ROOT_AT_ZERO = 3**0.5 / 2

Measure = Callable[[Floats], Floats]


def _squared_norm(tensor: Sequence[Floats]) -> Floats:
    x, y, z, xy, yz, zx = tensor
    return x * x + y * y + z * z + 2 * (xy * xy + yz * yz + zx * zx)


def _half_gap(deviator: Floats, lone: Floats) -> Floats:
    """Half the difference of two principal stresses that nearly meet, where the cubic loses half of its digits.

    With the third one taken off, the tensor C has the principal values m + δ, m − δ and 0, and ‖C² − m C‖ = δ ‖C‖.
    """
    x, y, z = deviator[:3] - lone
    xy, yz, zx = deviator[3:]
    middle = -1.5 * lone
    product = (
        x * (x - middle) + xy * xy + zx * zx,
        y * (y - middle) + xy * xy + yz * yz,
        z * (z - middle) + yz * yz + zx * zx,
        xy * (x + y - middle) + zx * yz,
        yz * (y + z - middle) + xy * zx,
        zx * (z + x - middle) + xy * yz,
    )
    return np.sqrt(_squared_norm(product) / _squared_norm((x, y, z, xy, yz, zx)))


def _trisected(cosine: Floats) -> Floats:
    """cos(θ / 3) from cos θ in 0 to 1: the root of 4 y³ − 3 y = cos θ.

    From the chord, three of Newton's steps reach the last digit, in half the time of arccos and cos.

    >>> bool(np.allclose(_trisected(np.cos(angles := np.linspace(0, np.pi / 2))), np.cos(angles / 3), 1e-15, 0))
    True
    """
    root = _ROOT_AT_ZERO + (1 - _ROOT_AT_ZERO) * cosine
    for _ in range(3):
        square = root * root
        root = (8 * square * root + cosine) / (12 * square - 3)
    return root


class _Principal(NamedTuple):
    hydrostatic: Floats
    lone: Floats
    """Of the deviator's principal stresses, the one that stands apart from the other two."""
    gap: Floats
    """Half the difference of those."""
    second: Floats
    """The deviator's second invariant, J2."""

    @property
    def largest(self) -> Floats:
        return self.hydrostatic + np.maximum(self.lone, self.gap - 0.5 * self.lone)


def _principal(tensor: Floats) -> _Principal:
    hydrostatic = (tensor[0] + tensor[1] + tensor[2]) * (1 / 3)
    x, y, z = tensor[:3] - hydrostatic
    xy, yz, zx = tensor[3:]
    xy2, yz2, zx2 = np.square(tensor[3:])
    second = (x * x + y * y + z * z) * 0.5 + xy2 + yz2 + zx2
    third = x * (y * z - yz2) - y * zx2 - z * xy2 + 2 * xy * yz * zx
    radius = np.sqrt(second * (4 / 3))
    with np.errstate(all="ignore"):
        cosine = np.fmin(np.abs(third) * 3 / (radius * second), 1)
    lone = np.copysign(radius * _trisected(cosine), third)
    squared_gap = second - 0.75 * lone * lone
    gap = np.asarray(np.sqrt(np.abs(squared_gap)))
    if (close := squared_gap < 1e-6 * second).any():
        gap[close] = _half_gap(np.array([one[close] for one in (x, y, z, xy, yz, zx)]), lone[close])
    return _Principal(hydrostatic, lone, gap, second)


def largest_principal(tensor: Floats) -> Floats:
    """σ1, with its sign.

    >>> round(float(largest_principal(np.array([80.0, 0, 0, 30, 0, 0]))), 9)
    90.0
    """
    return _principal(tensor).largest


def largest_in_size(tensor: Floats) -> Floats:
    """The larger of σ1 and −σ3.

    >>> round(float(largest_in_size(np.array([-80.0, 0, 0, 30, 0, 0]))), 9)
    90.0
    """
    hydrostatic, lone, gap, _ = _principal(tensor)
    return np.maximum(np.abs(hydrostatic + lone), np.abs(hydrostatic - 0.5 * lone) + gap)


class Harmonic(NamedTuple):
    """S(t) = mean + sine · sin t + cosine · cos t. Components that are in phase have no cosine."""

    mean: Floats
    sine: Floats
    cosine: Floats | None = None

    @classmethod
    def of(cls, means: Floats, amplitudes: Floats, degrees: Floats | None = None) -> "Harmonic":
        """From components m + a sin(t − φ)."""
        if degrees is None:
            return cls(means, amplitudes)
        radians = np.radians(degrees)
        return cls(means, amplitudes * np.cos(radians), -amplitudes * np.sin(radians))


def _searched(height: Callable[[Floats], Floats], dimensions: int) -> Floats:
    """The highest value of a periodic function. Its highest peaks among some instants are refined by parabolas."""
    step = 2 * np.pi / _INSTANTS
    sampled = height(np.linspace(0, 2 * np.pi, _INSTANTS, endpoint=False).reshape(-1, *[1] * dimensions))
    is_peak = (sampled >= np.roll(sampled, 1, axis=0)) & (sampled > np.roll(sampled, -1, axis=0))
    highest_peaks = np.argsort(np.where(is_peak, -sampled, np.inf), axis=0)[:_PEAKS]
    instants = np.asarray(highest_peaks * step, np.float64)
    best = sampled.max(axis=0)
    for _ in range(_REFINEMENTS):
        step /= 2
        before, middle, after = (height(instants + offset) for offset in (-step, 0, step))
        best = np.maximum(best, np.maximum(middle, np.maximum(before, after)).max(axis=0))
        bend = np.maximum(2 * middle - before - after, 1e-300)
        instants += step * np.clip(after - before, -2 * bend, 2 * bend) / (2 * bend)
        step /= 2
    return np.maximum(best, height(instants).max(axis=0))


def highest(measure: Measure, cycle: Harmonic) -> Floats:
    """A convex measure of the stress, at the worst instant. In phase, that is one end of the cycle."""
    if cycle.cosine is None:
        return np.maximum(measure(cycle.mean + cycle.sine), measure(cycle.mean - cycle.sine))
    mean, sine, cosine = (np.expand_dims(part, 1) for part in (cycle.mean, cycle.sine, cycle.cosine))
    return _searched(lambda t: measure(mean + sine * np.sin(t) + cosine * np.cos(t)), cycle.mean.ndim - 1)


def highest_in_size(cycle: Harmonic) -> Floats:
    """Of any principal stress. Tension and compression are searched apart, as their peaks can lie close together."""
    if cycle.cosine is None:
        return highest(largest_in_size, cycle)
    negated = Harmonic(-cycle.mean, -cycle.sine, -cycle.cosine)
    return np.maximum(highest(largest_principal, cycle), highest(largest_principal, negated))


def _invariants(tensor: Floats) -> tuple[Floats, Floats]:
    """I1² and I2."""
    x, y, z, xy, yz, zx = tensor
    return np.square(x + y + z), x * y + (x + y) * z - xy * xy - yz * yz - zx * zx


def _peaks(cycle: Harmonic) -> tuple[Floats, Floats]:
    """The highest σ1 and von Mises stress. In phase, both come from the same work at each end."""
    if cycle.cosine is not None:
        return highest(largest_principal, cycle), highest(equivalent_stress, cycle)
    one, other = _principal(cycle.mean + cycle.sine), _principal(cycle.mean - cycle.sine)
    return np.maximum(one.largest, other.largest), np.sqrt(3 * np.maximum(one.second, other.second))


class Measures(NamedTuple):
    """All that the criterion takes from the stresses."""

    first: Floats
    """P."""
    second: Floats
    """Q."""
    swing: Floats
    """The highest σ1 without the means."""
    mean: Floats
    """σ_m: what the means add to that."""
    von_mises: Floats
    """At its worst instant."""


def measures(cycle: Harmonic) -> Measures:
    first, second = _invariants(cycle.sine)
    largest, von_mises = _peaks(cycle)
    if cycle.cosine is None:
        swing = largest_in_size(cycle.sine)
    else:
        first, second = np.add((first, second), _invariants(cycle.cosine))
        without_mean = cycle._replace(mean=np.zeros_like(cycle.mean))
        swing = highest(largest_principal, without_mean) if cycle.mean.any() else largest
    mean = largest - swing
    rounding = _ROUNDING * (swing + np.abs(cycle.mean[0] + cycle.mean[1] + cycle.mean[2]))
    return Measures(first, second, swing, mean * (mean > rounding) + 0.0, von_mises * (von_mises > rounding))


def in_blocks(work: Callable[[Harmonic], Sequence[Floats]], *parts: Sequence[Value]) -> Sequence[Floats]:
    """What ``work`` makes of the cycle with those means, amplitudes and perhaps phases, each a number or a column."""
    components = np.broadcast_arrays(*(component for part in parts for component in part))
    if not components[0].ndim:
        return list(np.array(work(Harmonic.of(*np.reshape(components, (-1, 6))))))
    results = []
    for start in range(0, len(components[0]), _BLOCK):
        block = np.array([component[start : start + _BLOCK] for component in components])
        results.append(work(Harmonic.of(*block.reshape(len(parts), 6, -1))))
    return [np.concatenate(pieces) for pieces in zip(*results, strict=True)]


def invariant_amplitude(first: Value, second: Value, weight: Value) -> Value:
    """σ_a from P, Q and k². Its floor keeps a hydrostatic amplitude from vanishing.

    >>> float(invariant_amplitude(0.0, -100.0**2, weight=1.5**2))
    150.0
    """
    return np.sqrt(np.maximum(-weight * second + first, first * (1 / 9)))


MEAN_SENSITIVITY = {
    "steel": (0.35, -0.1),
    "cast steel": (0.35, 0.05),
    "nodular iron": (0.35, 0.08),
    "malleable iron": (0.35, 0.13),
    "grey iron": (0.0, 0.5),
    "wrought aluminium": (1.0, -0.04),
    "cast aluminium": (1.0, 0.2),
}
"""FKM's a_M and b_M in M = a_M Su / 1000 + b_M, as pyLife has them."""
