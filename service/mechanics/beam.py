"""A stepped beam on any number of supports, bent in two planes at once. In mm and N, so a moment is in N·mm.

A vector across the beam is one complex number, y + iz. With q the line load and ψ the tilt of the section:

    V′ = q      M′ = V      ψ′ = M / EI      y′ = ψ − V / κGA

Between two nodes these are polynomials, so nothing is approximated.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from service.mechanics.arrays import Flags, Floats, Indices

Vectors: TypeAlias = NDArray[Any]
"""Complex, or real where all lies in one plane."""

_SAMPLES = np.linspace(0, 1, 17)


class Beam(NamedTuple):
    nodes: Floats
    """Both ends, and wherever a section, a support or a load starts or stops. A piece lies between two."""
    bending: Floats
    """EI of each piece."""
    shear: Floats
    """κGA of each piece. Infinite leaves shear deformation out."""
    supports: Indices
    """Into ``nodes``."""
    compliance: Floats
    """Of each support, in mm/N."""
    clamped: Flags

    @property
    def lengths(self) -> Floats:
        return self.nodes[1:] - self.nodes[:-1]


class Loads(NamedTuple):
    """One row for each set of loads."""

    forces: Vectors
    """At each node."""
    couples: Vectors
    """At each node, the jump in the bending moment."""
    lines: Vectors
    """On each piece, in N/mm."""


class Bent(NamedTuple):
    """For each set of loads: the state just right of each node, each piece's line load, and each support's reaction."""

    shear: Vectors
    moment: Vectors
    slope: Vectors
    deflection: Vectors
    lines: Vectors
    forces: Vectors
    couples: Vectors


def summed(jumps: Vectors, gains: Vectors) -> Vectors:
    """Just right of each node, what jumps at the nodes and grows along the pieces."""
    steps = jumps.copy()
    steps[..., 1:] += gains
    return steps.cumsum(axis=-1)


def _marched(beam: Beam, loads: Loads) -> Vectors:
    """Shear, moment, slope and deflection, from a left end that is neither moved nor tilted."""
    h, q, none = beam.lengths, loads.lines, np.zeros_like(loads.forces)
    shear = summed(loads.forces, q * h)
    v = shear[:, :-1]
    growth = (v + q * h / 2) * h
    moment = summed(loads.couples, growth)
    m = moment[:, :-1]
    slope = summed(none, (m + (v / 2 + q * h / 6) * h) * h / beam.bending)
    by_bending = (m / 2 + (v / 6 + q * h / 24) * h) * h * h / beam.bending
    deflection = summed(none, slope[:, :-1] * h + by_bending - growth / beam.shear)
    return np.stack([shear, moment, slope, deflection])


def _under_unknowns(beam: Beam) -> Vectors:
    """The same under a unit of each unknown: the supports' forces, the clamps' couples, and the left end's motion."""
    places = np.eye(len(beam.nodes))
    forces, couples = places[beam.supports], places[beam.supports[beam.clamped]]
    lines = np.zeros((len(forces) + len(couples), len(beam.lengths)))
    reactions = Loads(np.vstack([forces, 0 * couples]), np.vstack([0 * forces, couples]), lines)
    motions = np.zeros((4, 2, len(beam.nodes)))
    motions[3, 0] = 1
    motions[2, 1] = 1
    motions[3, 1] = beam.nodes - beam.nodes[0]
    return np.concatenate([_marched(beam, reactions), motions], axis=1)


def _conditions(beam: Beam, state: Vectors) -> Vectors:
    """What must vanish: the motion at the supports, and the shear and moment past the right end."""
    shear, moment, slope, deflection = state
    return np.hstack(
        [deflection[:, beam.supports], slope[:, beam.supports[beam.clamped]], shear[:, -1:], moment[:, -1:]]
    ).T


def solve(beam: Beam, loads: Loads) -> Bent:
    """The beam must be held: by two supports, or by a clamp.

    A load at midspan: each support takes half, and the deflection is P L³ / 48 EI.

    >>> supports = np.array([0, 2]), np.zeros(2), np.zeros(2, bool)
    >>> beam = Beam(np.array([0.0, 1, 2]), np.ones(2), np.full(2, np.inf), *supports)
    >>> bent = solve(beam, Loads(np.array([[0.0, -6, 0]]), np.zeros((1, 3)), np.zeros((1, 2))))
    >>> bent.forces.round(9).tolist(), float(bent.deflection[0, 1].round(9))
    ([[3.0, 3.0]], -1.0)
    """
    count = len(beam.supports)
    free, unit = _marched(beam, loads), _under_unknowns(beam)
    matrix = _conditions(beam, unit)
    matrix[range(count), range(count)] += beam.compliance
    scale = np.abs(matrix).max(axis=1, keepdims=True)
    unknowns = np.linalg.solve(matrix / scale, -_conditions(beam, free) / scale).T
    shear, moment, slope, deflection = free + unknowns @ unit
    forces = unknowns[:, :count]
    couples = np.zeros_like(forces)
    couples[:, beam.clamped] = unknowns[:, count:-2]
    return Bent(shear, moment, slope, deflection, loads.lines, forces, couples)


def with_nodes(beam: Beam, places: Floats) -> tuple[Beam, Indices]:
    """The same beam with more nodes, and for each new piece the one that it is part of."""
    nodes = np.union1d(beam.nodes, places)
    piece = np.searchsorted(beam.nodes, nodes[:-1], "right") - 1
    supports = np.searchsorted(nodes, beam.nodes[beam.supports])
    return beam._replace(nodes=nodes, bending=beam.bending[piece], shear=beam.shear[piece], supports=supports), piece


def divided(beam: Beam, fewest: int) -> tuple[Beam, Indices]:
    """The same, with each piece cut into equal parts, so that there are at least so many."""
    counts = np.ceil(fewest * beam.lengths / beam.lengths.sum() - 1e-9).clip(1).astype(int)
    piece = np.repeat(np.arange(len(counts)), counts)
    within = np.arange(len(piece)) - (counts.cumsum() - counts)[piece]
    return with_nodes(beam, beam.nodes[piece] + within * (beam.lengths / counts)[piece])


def flexibility(beam: Beam, nodes: Indices) -> Floats:
    """The deflection at each of those nodes under a unit force at each."""
    units = np.eye(len(beam.nodes))[nodes]
    return solve(beam, Loads(units, 0 * units, 0 * units[:, 1:])).deflection[:, nodes]


def _starts(values: Vectors) -> Vectors:
    return values[..., :-1, None]


def shear_at(bent: Bent, offsets: Floats) -> Vectors:
    """``offsets`` has a row for each piece, of distances from its left end."""
    return _starts(bent.shear) + bent.lines[..., None] * offsets


def moment_at(bent: Bent, offsets: Floats) -> Vectors:
    return _starts(bent.moment) + (_starts(bent.shear) + bent.lines[..., None] / 2 * offsets) * offsets


def deflection_at(beam: Beam, bent: Bent, offsets: Floats) -> Vectors:
    s, q, v = offsets, bent.lines[..., None], _starts(bent.shear)
    by_bending = (_starts(bent.moment) / 2 + (v / 6 + q / 24 * s) * s) * (s / beam.bending[:, None])
    by_shear = (v + q / 2 * s) / beam.shear[:, None]
    return _starts(bent.deflection) + (_starts(bent.slope) + by_bending - by_shear) * s


def offsets_with_peaks(beam: Beam, size_at: Callable[[Floats], Floats]) -> Floats:
    """Even offsets along each piece, and for each row of ``size_at`` the one where it is largest."""
    even = beam.lengths[:, None] * _SAMPLES
    sizes = size_at(even)
    middle = np.clip(sizes.argmax(axis=-1), 1, len(_SAMPLES) - 2)
    before, at, after = np.moveaxis(np.take_along_axis(sizes, middle[..., None] + [-1, 0, 1], axis=-1), -1, 0)
    bulge = 2 * at - before - after
    vertex = np.divide(after - before, 2 * bulge, out=np.zeros_like(bulge), where=bulge > 1e-9 * at)
    peaks = (middle + np.clip(vertex, -1, 1)) * _SAMPLES[1] * beam.lengths
    return np.sort(np.hstack([even, peaks.T]), axis=1)


def shear_coefficient(bore_ratio: Floats, poisson: float) -> Floats:
    """Cowper's κ of a tube.

    >>> round(float(shear_coefficient(np.float64(0), 0.3)), 3)
    0.886
    """
    square = bore_ratio * bore_ratio
    term = (1 + square) * (1 + square)
    return 6 * (1 + poisson) * term / ((7 + 6 * poisson) * term + (20 + 12 * poisson) * square)


def transverse_shear_factor(bore_ratio: float) -> float:
    """The largest shear stress of a tube, over V / A: 4/3 if it is solid, and 2 if it is thin.

    >>> [round(transverse_shear_factor(ratio), 3) for ratio in (0, 1)]
    [1.333, 2.0]
    """
    return 4 / 3 * (1 + bore_ratio + bore_ratio * bore_ratio) / (1 + bore_ratio * bore_ratio)
