"""What heat does to a metal's strength. Every figure is at second hand; docs/verdict.md has the sources."""

import numpy as np

from service.mechanics.arrays import ONE, UNKNOWN, Value, pick

COOL = 50
"""Up to here, in °C, no metal is taken to lose strength."""
WARM = 100
"""Up to here, a metal for which no figure is known is taken to keep its static strength."""

_TEMPERATURES = (20, 50, 100, 150, 200, 250, 300)
_STATIC_RATIOS = {
    "steel": tuple(1 - 0.002 * (celsius - 20) for celsius in _TEMPERATURES),
    "stainless_steel": (1, 177 / 190, 0.80, 0.74, 0.67, 0.62, 0.58),
    "aluminium": (1, 1, 0.90, 0.73, 0.43, 0.19, 0.09),
}
"""Hot over cold strength, the lowest of the published grades at each temperature."""


def static_ratio(family: str, celsius: Value) -> Value:
    """A static strength over that when cool. NaN where no figure is known.

    >>> [round(float(static_ratio(family, 240.0)), 3) for family in ("steel", "aluminium", "copper")]
    [0.56, 0.238, nan]
    """
    if family not in _STATIC_RATIOS:
        return pick(celsius > WARM, UNKNOWN, ONE)
    ratio = np.interp(np.asarray(celsius), _TEMPERATURES, _STATIC_RATIOS[family], right=np.nan)
    return pick(celsius > COOL, ratio, ONE)


def fkm_steel(celsius: Value) -> Value:
    """FKM's factor K_T,D on a steel's endurance limit, which ends at 500 °C, and keeps that value beyond.

    >>> round(float(fkm_steel(200.0)), 2)
    0.86
    """
    return 1 - 1.4e-3 * (np.clip(celsius, WARM, 500) - WARM)
