"""The first critical speed of a shaft with discs, without their rotary inertia or gyroscopic moments."""

import numpy as np

from service.mechanics.arrays import Floats
from service.mechanics.beam import Beam, divided, flexibility, with_nodes

_FEWEST_PARTS = 20
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)
_TONNE = 1000
"""In kg. With N and mm, a mass is in tonnes."""


def _lumped(beam: Beam, line_mass: Floats) -> tuple[Floats, Floats]:
    """The shaft's own mass at two Gauss points of each part."""
    parts, piece = divided(beam, _FEWEST_PARTS)
    places = parts.nodes[:-1, None] + parts.lengths[:, None] * _GAUSS
    return places.ravel(), np.repeat(line_mass[piece] * parts.lengths / 2, 2)


def first_frequency(beam: Beam, line_mass: Floats, discs: Floats) -> float:
    """ω = 1 / √λ in rad/s, with λ the largest eigenvalue of √m F √m. Infinite if no mass can move.

    ``line_mass`` is each piece's in kg/mm, and ``discs`` the mass at each node in kg.
    """
    free = discs.copy()
    free[beam.supports[beam.compliance == 0]] = 0
    own_places, own_masses = _lumped(beam, line_mass)
    masses = np.concatenate([own_masses, free])
    places = np.concatenate([own_places, beam.nodes])[masses > 0]
    if not len(places):
        return np.inf
    finer = with_nodes(beam, places)[0]
    roots = np.sqrt(masses[masses > 0] / _TONNE)
    largest = np.linalg.eigvalsh(roots[:, None] * flexibility(finer, np.searchsorted(finer.nodes, places)) * roots)[-1]
    return float(1 / np.sqrt(largest)) if largest > 0 else np.inf
