"""A damage sum's cycles in equal classes. For showing and handing on only: the sum uses none."""

import numpy as np

from service.calculations.kinds.lifetime.miner import Sum
from service.mechanics.arrays import Floats, Indices
from service.values.documents import Document

_CLASSES = 20


def _classed(values: Floats, low: float, high: float, count: int) -> tuple[Floats, Indices]:
    """The edges, and each value's class. A class has its upper edge."""
    edges = np.linspace(low, high, count + 1)
    return edges, np.clip(np.searchsorted(edges, values) - 1, 0, count - 1)


def classes(result: Sum) -> list[Document]:
    """The cycles and their damage, by range."""
    ranges = 2 * result.amplitudes
    edges, which = _classed(ranges, 0, ranges.max() or 1, _CLASSES)
    counts, damages = (np.bincount(which, weights, _CLASSES) for weights in (result.counts, result.damages))
    return [
        {"from": edges[at], "to": edges[at + 1], "count": counts[at], "damage": damages[at]}
        for at in np.flatnonzero(counts)
    ]


def matrix(result: Sum, count: int) -> Document:
    """Each class goes by its harmful edge, so that a sum of the matrix is never below that of the cycles."""
    message = "A matrix is of the cycles in one mode, and these have several."
    result.part.sheet.refuse("matrix_classes", message, len(result.cycles.stresses) > 1)
    ranges, means = 2 * result.amplitudes, np.abs(result.means) if result.mode == "torsion" else result.means
    range_edges, rows = _classed(ranges, 0, ranges.max() or 1, count)
    mean_edges, columns = _classed(means, means.min(), means.max(), count if np.ptp(means) else 1)
    counts = np.bincount(rows * (len(mean_edges) - 1) + columns, result.counts, count * (len(mean_edges) - 1))
    return {"ranges": range_edges[1:], "means": mean_edges[1:], "counts": counts.reshape(count, -1)}
