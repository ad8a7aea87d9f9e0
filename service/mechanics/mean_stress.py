"""The fully reversed amplitude that does the same harm as a cycle with a mean, as a multiple of the cycle's own.

For the lines and curves, ``share`` is the mean over the strength at which they meet its axis. A gain is infinite
where the mean alone reaches that.
"""

import numpy as np

from service.mechanics.arrays import ONE, Value, pick

MORROW_ALLOWANCE = 345
"""σf′ less Su, in MPa, for steel (a course sheet after Shigley)."""
EVEN_EXPONENT = 0.5
"""Smith, Watson and Topper's γ, and Walker's for metals other than steel (Dowling, 2009)."""


def line(share: Value) -> Value:
    """Goodman's, Soderberg's or Morrow's. Dowling's Example 9.3:

    >>> round(450 * float(line(200 / 1758)), 1)
    507.8
    """
    return ONE / np.maximum(1 - share, 0.0)


def parabola(share: Value) -> Value:
    """Gerber's. Shigley's Example 6-15:

    >>> round(70 * float(parabola(10 / 151)), 1)
    70.3
    """
    return line(share * share)


def ellipse(share: Value) -> Value:
    return np.sqrt(parabola(share))


def smith_dolan(share: Value) -> Value:
    return (1 + share) * line(share)


def walker(mean: Value, amplitude: Value, exponent: Value) -> Value:
    """((a + m) / a)^(1 − γ), and 0 for a cycle that is never in tension. Dowling's Example 9.3:

    >>> round(450 * float(walker(200.0, 450.0, EVEN_EXPONENT)), 1)
    540.8
    """
    return pick(amplitude > 0, np.power(np.maximum(1 + mean / amplitude, 0.0), 1 - exponent), ONE)


def walker_exponent(ultimate: Value) -> Value:
    """γ of steel (Dowling, 2009), held within 0 and 1."""
    return np.maximum(0.8818 - 0.0002 * ultimate, 0.0)
