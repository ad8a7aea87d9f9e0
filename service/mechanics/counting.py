"""Rainflow counting by ASTM E1049, without binning.

A range closes a cycle if it is smaller than the one before it, and no larger than the one after it. No two such ranges
touch, so all of them are taken out at once, pass after pass. What is left counts as half cycles.
"""

import numpy as np

from service.mechanics.arrays import Floats

_WORTH_A_PASS = 1 / 32
"""The share of the points that a pass must remove. A wave that dies and then grows gives up one cycle a pass."""


def _reversals(history: Floats) -> Floats:
    """The turning points and the two ends, which are all that the counting looks at."""
    steps = np.diff(history)
    if not steps.all():
        history = history[np.concatenate([[True], steps != 0])]
        steps = np.diff(history)
    rising = steps > 0
    return history.compress(np.concatenate([[True], rising[1:] != rising[:-1], [True]])) if len(steps) else history


def _one_by_one(points: Floats) -> tuple[Floats, Floats, Floats]:
    """The two ends of each closed cycle, and the residue."""
    stack: list[float] = []
    closed: list[float] = []
    for point in points.tolist():
        while len(stack) > 2:
            first, second = stack[-2], stack[-1]
            size = abs(second - first)
            if size > abs(point - second) or size >= abs(first - stack[-3]):
                break
            closed += (first, second)
            del stack[-2:]
        stack.append(point)
    ends = np.array(closed)
    return ends[0::2], ends[1::2], np.array(stack)


def _closed(points: Floats) -> tuple[list[Floats], list[Floats], Floats]:
    """The same, pass by pass."""
    firsts, seconds = [], []
    while len(points) > 3:
        ranges = np.abs(np.diff(points))
        starts = 1 + np.flatnonzero((ranges[1:-1] < ranges[:-2]) & (ranges[1:-1] <= ranges[2:]))
        if not len(starts):
            break
        if 2 * len(starts) < _WORTH_A_PASS * len(points):
            first, second, points = _one_by_one(points)
        else:
            first, second = points[starts], points[starts + 1]
            kept = np.ones(len(points), dtype=bool)
            kept[starts] = kept[starts + 1] = False
            points = points.compress(kept)
        firsts.append(first)
        seconds.append(second)
    return firsts, seconds, points


def _merged(ranges: Floats, means: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
    """Alike cycles as one, by range and then by mean."""
    order = np.argsort(ranges)
    is_new = np.diff(ranges[order], prepend=-1) != 0
    if is_new.all():
        return ranges[order], means[order], counts[order]
    distinct_means, mean_ranks = np.unique(means[order], return_inverse=True)
    keys, which = np.unique((is_new.cumsum() - 1) * len(distinct_means) + mean_ranks, return_inverse=True)
    range_ranks, mean_ranks = np.divmod(keys, len(distinct_means))
    return (
        ranges[order[is_new]][range_ranks],
        distinct_means[mean_ranks],
        np.bincount(which, counts[order]).astype(float),
    )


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
    firsts, seconds, residue = _closed(_reversals(history))
    first, second = np.concatenate([*firsts, residue[:-1]]), np.concatenate([*seconds, residue[1:]])
    counts = np.ones(len(first))
    counts[len(first) - len(residue) + 1 :] = 0.5
    return _merged(np.abs(second - first), 0.5 * (first + second), counts)
