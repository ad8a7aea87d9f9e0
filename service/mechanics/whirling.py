"""The first critical speed of a shaft with discs, without their rotary inertia or gyroscopic moments."""

import numpy as np

from service.mechanics.arrays import Floats
from service.mechanics.beam import Beam, Loads, solve

_FEWEST_PARTS = 20
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_TONNE = 1000
"""In kg. With N and mm, a mass is in tonnes."""


def _lumped(beam: Beam, line_mass: Floats) -> tuple[Floats, Floats]:
    """The shaft's own mass at two Gauss points of each part."""
    parts = np.ceil(_FEWEST_PARTS * beam.lengths / beam.lengths.sum() - 1e-9).clip(1).astype(int)
    piece = np.repeat(np.arange(len(parts)), parts)
    lengths = (beam.lengths / parts)[piece]
    starts = beam.nodes[0] + lengths.cumsum() - lengths
    return (starts[:, None] + lengths[:, None] * _GAUSS).ravel(), np.repeat(line_mass[piece] * lengths / 2, 2)


def _with_nodes(beam: Beam, places: Floats) -> Beam:
    nodes = np.union1d(beam.nodes, places)
    piece = np.searchsorted(beam.nodes, nodes[:-1], "right") - 1
    supports = np.searchsorted(nodes, beam.nodes[beam.supports])
    return beam._replace(nodes=nodes, bending=beam.bending[piece], shear=beam.shear[piece], supports=supports)


def first_frequency(beam: Beam, line_mass: Floats, discs: Floats) -> float:
    """ω = 1 / √λ in rad/s, with λ the largest eigenvalue of √m F √m. Infinite if no mass can move.

    ``line_mass`` is each piece's in kg/mm, and ``discs`` the mass at each node in kg.
    """
    free = discs.copy()
    free[beam.supports[beam.compliance == 0]] = 0
    own_places, own_masses = _lumped(beam, line_mass)
    masses = np.concatenate([own_masses, free])
    places = np.concatenate([own_places.clip(beam.nodes[0], beam.nodes[-1]), beam.nodes])[masses > 0]
    if not len(places):
        return np.inf
    finer = _with_nodes(beam, places)
    at = np.searchsorted(finer.nodes, places)
    units = np.eye(len(finer.nodes))[at]
    flexibility = solve(finer, Loads(units, 0 * units, 0 * units[:, 1:])).deflection[:, at]
    roots = np.sqrt(masses[masses > 0] / _TONNE)
    largest = np.linalg.eigvalsh(roots[:, None] * flexibility * roots)[-1]
    return float(1 / np.sqrt(largest)) if largest > 0 else np.inf
