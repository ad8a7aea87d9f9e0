"""Shaft strength after DIN 743, parts 1 and 2 (2012), at second hand: the standard itself was not at hand.

``ultimate`` and ``yielding`` are the strengths at the part's size, σ_B(d) and σ_S(d).
"""

import numpy as np

from service.mechanics.arrays import ZERO, Value, pick

HEAT_TREATMENT = {
    "structural": ((0.23, 100, 0.89), (0.26, 32, 0.75)),
    "quenched_and_tempered": ((0.26, 16, 0.67), (0.34, 16, 0.57)),
    "case_hardening": ((0.41, 16, 0.60), (0.41, 16, 0.60)),
    "case_hardening_cr_ni_mo": ((0.26, 16, 0.67), (0.26, 16, 0.67)),
    "nitriding": ((0.23, 100, 0.89), (0.23, 100, 0.89)),
}
"""For each group of steels, the slope, reference diameter and floor of K1: for ultimate, then for yield strength."""
LARGEST_DIAMETER = 500

LIMIT_RATIOS = {"axial": 0.4, "bending": 0.5, "torsion": 0.3}
GRADIENTS = {"shoulder": (2.3, 1.15), "groove": (2, 1)}
"""r G′ for normal stress (before 1 + φ), and for torsion."""
CROSS_HOLE = {"axial": (3, -1, 0), "bending": (3, 1.4, -2.8), "torsion": (2.023, 0, -1.125)}
"""a, b and c in α = a + b x + c √x, on the net section of a solid shaft, for x = hole / diameter."""
CROSS_HOLE_GRADIENTS = {"axial": (2.3, 0), "bending": (2.3, 2), "torsion": (1.15, 2)}
"""p and q in G′ = p / r + q / d."""
LARGEST_CROSS_HOLE = 0.3
TEMPERATURES = (-40, 150)
TEST_DIAMETERS = {"keyseat": 40, "press_fit": 40, "ring_groove": 30}
JOINTS = {"keyseat": (3.0, 0.38, 0.56, 0.1), "press_fit": (2.7, 0.43, 0.65, 0)}
"""c, e, s and o in β = c (σ_B / 1000)^e, and in torsion s β + o."""
TWO_KEYS = 1.15
RING_GROOVE = {
    "axial": (0.9, 1.27, 1.17, 2.9, 4),
    "bending": (0.9, 1.14, 1.08, 2.9, 4),
    "torsion": (1, 1.48, 0.45, 1, 2.5),
}
"""f, a, b, w and the cap in β = f (a + b √(t / (r + w ρ*)))."""
RING_GROOVE_ROUGHNESS = 20
SOLID_SUPPORT = {"axial": 1.0, "bending": 1.2, "torsion": 1.2}
HOLLOW_SUPPORT = {"axial": 1.0, "bending": 1.1, "torsion": 1.0}


def technological_size(diameter: Value, slope: Value, reference: Value, floor: Value) -> Value:
    """K1, from the diameter at heat treatment.

    >>> round(float(technological_size(50.0, *HEAT_TREATMENT["quenched_and_tempered"][0])), 3)
    0.871
    """
    return np.maximum(1 - slope * np.log10(np.maximum(diameter / reference, 1.0)), floor)


def geometric_size(diameter: Value, weight: Value = 1.0) -> Value:
    """K2 in bending and torsion; with ``weight`` = lg α, K3."""
    return 1 - 0.2 * weight * np.log10(np.minimum(np.maximum(diameter, 7.5), 150.0) / 7.5) / np.log10(20)


def roughness(rz: Value, ultimate: Value) -> Value:
    """K_Fσ, with Rz in µm. A surface finer than the specimen's 1 µm earns nothing."""
    return 1 - 0.22 * np.log10(np.maximum(rz, 1.0)) * np.maximum(np.log10(ultimate / 20) - 1, 0.0)


def torsion_roughness(normal: Value) -> Value:
    return 0.575 * normal + 0.425


def gradient_term(diameter: Value, outer: Value, radius: Value) -> Value:
    """φ, by which a shallow notch steepens the gradient of normal stress."""
    return pick(diameter / outer > 0.67, 1 / (4 * np.sqrt((outer - diameter) / 2 / radius) + 2), ZERO)


def cross_hole_concentration(mode: str, ratio: Value) -> Value:
    """α of a cross hole.

    >>> round(float(cross_hole_concentration("bending", 0.08)), 3)
    2.32
    """
    a, b, c = CROSS_HOLE[mode]
    return a + b * ratio + c * np.sqrt(ratio)


def support(gradient: Value, yielding: Value, hard_layer: bool) -> Value:
    """n, in β = α / n."""
    return 1 + np.sqrt(gradient) * np.power(10.0, -0.7 if hard_layer else -(0.33 + yielding / 712))


def joint_factor(shape: str, mode: str, ultimate: Value) -> Value:
    """β of a keyseat or press fit, at the diameter of the tests."""
    coefficient, exponent, share, offset = JOINTS[shape]
    bending = coefficient * np.power(ultimate / 1000, exponent)
    return share * bending + offset if mode == "torsion" else bending


def structural_radius(yielding: Value) -> Value:
    """ρ*, in mm."""
    return np.power(10.0, -(0.514 + 0.00152 * yielding))


def ring_groove_factor(mode: str, depth: Value, width: Value, effective_radius: Value) -> Value:
    """β of a rectangular ring groove, at the diameter of the tests."""
    factor, constant, slope, _, cap = RING_GROOVE[mode]
    narrow = pick(width / depth < 1.4, 1.08 * np.power(width / depth, -0.2), 1.0)
    return np.minimum(factor * (constant + slope * np.sqrt(depth / effective_radius)) * narrow, cap)


def yield_increase(concentration: Value) -> Value:
    """γ_F, for a notch that runs round the shaft."""
    return pick(concentration < 1.5, 1.0, pick(concentration < 2, 1.05, pick(concentration < 3, 1.1, 1.15)))


def equivalent_mean(normal: Value, shear: Value) -> Value:
    """σ_mv. It is negative where compression outweighs the shear."""
    signed_square = normal * np.abs(normal) + 3 * shear * shear
    return np.sign(signed_square) * np.sqrt(np.abs(signed_square))


def endurable_amplitude(amplitude: Value, mean: Value, limit: Value, psi: Value, static: Value, case: int) -> Value:
    """σ_ADK, never below 0: where the load's path meets the first of the fatigue line and the two yield lines.

    The standard's conditions on the mean are the points where those lines cross.
    """
    if case == 1:
        return np.maximum(np.minimum(limit - psi * mean, static - np.abs(mean)), 0.0)
    return np.minimum(limit / np.maximum(1 + psi * mean / amplitude, 0.0), static / (1 + np.abs(mean) / amplitude))
