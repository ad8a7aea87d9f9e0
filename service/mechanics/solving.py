"""Finding where a condition changes, by array passes that need no continuity."""

from collections.abc import Callable

import numpy as np

from service.mechanics.arrays import Flags, Floats


def edge(holds: Callable[[Floats], Flags], good: float, bad: float) -> float:
    """Going from ``good`` towards ``bad``, the last value at which the condition holds.

    >>> round(float(edge(lambda x: x * x >= 2, 2.0, 1.0)), 12)
    1.414213562373
    """
    for _ in range(7):
        trials = np.linspace(good, bad, 257)
        fails = ~holds(trials)
        fails[0], fails[-1] = False, True
        first = int(fails.argmax())
        good, bad = trials[first - 1], trials[first]
    return np.float64(good)
