"""The S-N line, straight in log-log (chapter, eq. 3-4), and what Miner's rules do below its knee."""

from typing import NamedTuple

import numpy as np

from service.mechanics.arrays import Mask, Value, pick

LOW_CYCLES = 1e3
KNEE_CYCLES = 1e6
LOW_CYCLE_FRACTIONS = {"axial": 0.75, "bending": 0.9, "torsion": 0.72}
"""Strength at 1000 cycles over Su (chapter, eqs. 3-3-1 to 3-3-3)."""

LONGEST = 1e30
"""Where a line that never levels off is cut, so that a tiny amplitude does not overflow into infinite life."""

RULES = ("original", "elementary", "haibach")


class Line(NamedTuple):
    """From (1000 cycles, ``top``) to (``knee``, ``limit``). A line that ``endures`` is level from there."""

    top: Value
    limit: Value
    knee: Value
    endures: Mask

    @property
    def exponent(self) -> Value:
        """k in N = knee · (limit / S)^k; the chapter's slope b is −1 / k."""
        return np.log(self.knee / LOW_CYCLES) / np.log(self.top / self.limit)

    def strength(self, cycles: Value) -> Value:
        """The fully reversed amplitude that lasts that many cycles.

        >>> round(float(Line(972.0, 540.0, 1e6, True).strength(1e4)), 2)
        799.05
        """
        counted = pick(self.endures, np.minimum(cycles, self.knee), cycles)
        return self.limit * np.power(self.knee / counted, 1 / self.exponent)

    def life(self, amplitude: Value, rule: str = "original") -> Value:
        """The inverse of :meth:`strength`. Below the limit, ``rule`` decides; above ``top`` it means nothing."""
        below = (amplitude <= self.limit) & self.endures
        exponent = pick(below, 2 * self.exponent - 1, self.exponent) if rule == "haibach" else self.exponent
        cycles = np.minimum(self.knee * np.power(self.limit / amplitude, exponent), LONGEST)
        return pick((amplitude == 0) | (below & (rule == "original")), np.inf, cycles)
