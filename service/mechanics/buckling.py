"""How near a stepped beam on its supports is to buckling."""

import numpy as np

from service.mechanics.arrays import Floats
from service.mechanics.beam import Beam, divided, flexibility


def load_share(beam: Beam, compression: Floats) -> float:
    """The compression of each piece, as a share of that which buckles the beam if all grow alike.

    It is the largest eigenvalue of the flexibility times the geometric stiffness. Euler's column has π² EI / L²:

    >>> supports = np.array([0, 1]), np.zeros(2), np.zeros(2, bool)
    >>> round(load_share(Beam(np.array([0.0, 1]), np.ones(1), np.full(1, np.inf), *supports), np.full(1, np.pi**2)), 2)
    1.0
    """
    finer, piece = divided(beam, 40)
    tilts = np.diff(np.diff(flexibility(finer, np.arange(len(finer.nodes))), axis=0), axis=1)
    weights = np.sqrt(compression[piece] / finer.lengths)
    return float(np.linalg.eigvalsh(weights[:, None] * tilts * weights)[-1])
