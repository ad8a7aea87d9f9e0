"""Kolenda's criterion for six stress components, and the von Mises stress."""

from itertools import product

import numpy as np

from service.mechanics.arrays import Floats, Value

COMPONENTS = ("x", "y", "z", "xy", "yz", "zx")


def mises(x: Value, y: Value, z: Value, shear_squared: Value = 0.0) -> Value:
    """√(x² + y² + z² − xy − yz − zx + shear_squared), in the form that is never negative under the root.

    >>> float(mises(100.0, 100.0, 0.0))
    100.0
    """
    return np.sqrt(((x - y) * (x - y) + (y - z) * (y - z) + (z - x) * (z - x)) / 2 + shear_squared)


def equivalent_stress(stresses: Floats) -> Floats:
    """The von Mises stress of six components along the first axis (Kolenda, eq. 15)."""
    return np.asarray(mises(stresses[0], stresses[1], stresses[2], 3 * np.square(stresses[3:]).sum(axis=0)))


def utilisation(ratios: Floats) -> Value:
    """1 / f of eq. 17, from each component over its limit along the first axis."""
    return mises(ratios[0], ratios[1], ratios[2], np.square(ratios[3:]).sum(axis=0))


def every_sign(amplitudes: Floats) -> Floats:
    """The six amplitudes in all 64 choices of sign, one a column."""
    return np.array(list(product((1, -1), repeat=6))).T * np.abs(amplitudes)[:, None]


def rotation(degrees: float) -> Floats:
    """Takes components in axes turned about z into the material's axes (eq. 24, with the z components added)."""
    cos, sin = np.round([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))], 15)
    return np.array([
        [cos * cos, sin * sin, 0, -2 * sin * cos, 0, 0],
        [sin * sin, cos * cos, 0, 2 * sin * cos, 0, 0],
        [0, 0, 1, 0, 0, 0],
        [sin * cos, -sin * cos, 0, cos * cos - sin * sin, 0, 0],
        [0, 0, 0, 0, cos, sin],
        [0, 0, 0, 0, -sin, cos],
    ])  # fmt: skip


def criterion_matrix(limits: Floats, degrees: float) -> Floats:
    """RᵀQR of eqs. 22 and 26, with every normal-shear term. Its diagonal holds 1 / F̄² of eq. 29."""
    coupling = np.eye(6)
    coupling[:3, :3] = 1.5 * np.eye(3) - 0.5
    turned = rotation(degrees) / limits[:, None]
    return turned.T @ coupling @ turned


def random_phase_utilisation(matrix: Floats, amplitudes: Floats) -> Floats:
    """1 / f of eq. 17 with every sign "+", as Kolenda's section 3 has it. One column a draw."""
    return np.sqrt(((np.abs(matrix) @ amplitudes) * amplitudes).sum(axis=0))
