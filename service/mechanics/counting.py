"""Rainflow counting by ASTM E1049, without binning."""

from itertools import chain

import numpy as np
import rainflow

from service.mechanics.arrays import Floats


def _reversals(history: Floats) -> Floats:
    """The turning points and the two ends, which are all that the counting looks at."""
    points = history[np.concatenate([[True], np.diff(history) != 0])]
    rising = np.diff(points) > 0
    return points[np.concatenate([[True], rising[1:] != rising[:-1], [True]])] if len(points) > 1 else points


def count(history: Floats, repeating: bool = False) -> tuple[Floats, Floats, Floats]:
    """The range, mean and count of each distinct cycle of a finite history, by range.

    The residue counts as half cycles. A repeating history is counted from its highest point round to it again,
    which closes every cycle.

    >>> [values.tolist() for values in count(np.array([0.0, 4, 1, 3, 0]))]
    [[2.0, 4.0], [2.0, 2.0], [1.0, 1.0]]
    """
    if repeating:
        start = history.argmax()
        history = np.concatenate([history[start:], history[: start + 1]])
    cycles = np.fromiter(chain.from_iterable(rainflow.extract_cycles(_reversals(history).tolist())), float).reshape(
        -1, 5
    )
    distinct, which = np.unique(cycles[:, 0] + 1j * cycles[:, 1], return_inverse=True)
    return distinct.real, distinct.imag, np.bincount(which, cycles[:, 2], len(distinct)).astype(float)
