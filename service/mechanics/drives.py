"""The forces that a gear puts on its shaft. Angles are in degrees.

The tangential force is signed by the torque about +x. ``hand`` is +1 for a right helix, and −1 for a left one.
"""

import math
from typing import NamedTuple


class Mesh(NamedTuple):
    separating: float
    """Towards the axis."""
    thrust: float
    """Along +x."""


def _sin(degrees: float) -> float:
    return math.sin(math.radians(degrees))


def _cos(degrees: float) -> float:
    return math.cos(math.radians(degrees))


def direction(degrees: float) -> complex:
    """y + iz, for 0 above the shaft and 90 towards +z. A quarter turn is exact."""
    return complex(round(_cos(degrees), 15), round(_sin(degrees), 15))


def torque(power: float, speed: float) -> float:
    """In N·m, from kW and rpm.

    >>> round(torque(1, 1), 1)
    9549.3
    """
    return 30_000 * power / (math.pi * speed)


def tangential(torque: float, pitch_diameter: float) -> float:
    return 2000 * torque / pitch_diameter


def cylindrical(tangential: float, pressure_angle: float, helix_angle: float, hand: int) -> Mesh:
    """A spur or helical gear, by its normal pressure angle. Shigley's Example 13-9:

    >>> [round(force, 1) for force in cylindrical(40.4, 20, 30, hand=1)]
    [17.0, -23.3]
    """
    separating = abs(tangential) * math.tan(math.radians(pressure_angle)) / _cos(helix_angle)
    return Mesh(separating, -hand * tangential * math.tan(math.radians(helix_angle)))


def bevel(on_cone: Mesh, cone_angle: float, apex: int) -> Mesh:
    """The same teeth on a cone, whose ``apex`` is +1 to the right and −1 to the left."""
    separating, thrust = on_cone
    sin, cos = _sin(cone_angle), _cos(cone_angle)
    return Mesh(separating * cos + apex * thrust * sin, thrust * cos - apex * separating * sin)


def worm_shares(pressure_angle: float, lead_angle: float, friction: float) -> tuple[float, float]:
    """The shares of the tooth force that are tangential to the worm, and to its wheel.

    ``friction`` is negative where the wheel drives. A share that is not positive means that the pair locks.
    """
    normal, sin, cos = _cos(pressure_angle), _sin(lead_angle), _cos(lead_angle)
    return normal * sin + friction * cos, normal * cos - friction * sin


def worm(tangential: float, pressure_angle: float, own_share: float, mate_share: float, hand: int) -> Mesh:
    """A worm or its wheel: what is tangential to the one is thrust on the other."""
    return Mesh(abs(tangential) * _sin(pressure_angle) / own_share, -hand * tangential * mate_share / own_share)
