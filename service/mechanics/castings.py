"""How the strength of cast iron falls with its effective diameter: FKM's K_d, at second hand."""

import numpy as np

from service.mechanics.arrays import Value

GREY_TEST_BAR = 30
"""The bar whose strength names a grey iron."""
DUCTILE_FROM, MALLEABLE_FROM = 60, 15
"""The diameters up to which those irons keep their strength."""


def grey(diameter: Value) -> Value:
    """1 at 20 mm.

    >>> [round(250 * float(grey(2.0 * wall))) for wall in (15, 30, 60)]
    [231, 202, 177]
    """
    return 1.207 * np.power(np.maximum(diameter, 7.5) / 7.5, -0.1922)


def other(diameter: Value, start: Value) -> Value:
    """For ductile and malleable iron: 1 up to the diameter ``start``.

    >>> round(float(other(200.0, DUCTILE_FROM)), 3)
    0.933
    """
    return _decline(np.maximum(diameter, start)) / _decline(start)


def _decline(diameter: Value) -> Value:
    return 1 - 0.7686 * 0.15 * np.log10(diameter / 7.5)
