"""Diagrams of a damage sum."""

import numpy as np

from service.calculations.case import Case
from service.calculations.diagrams.plot import axis, curve, point
from service.calculations.kinds.lifetime.classes import classes
from service.calculations.kinds.lifetime.life_diagram import axes
from service.calculations.kinds.lifetime.miner import Sum, miner
from service.calculations.sheet import Sheet
from service.mechanics import sn
from service.mechanics.arrays import Floats, Value
from service.values.documents import Document
from service.values.shapes import Snapshot


def _reached(result: Sum, equivalent: Floats, repeats: float) -> tuple[Floats, Floats]:
    """The amplitudes from the largest down, and how many cycles reach each."""
    drawn = np.flatnonzero((result.counts > 0) & (equivalent > 0))
    amplitudes = np.minimum(equivalent[drawn], 2 * result.line.top)
    order = np.argsort(-amplitudes)
    amplitudes, reaching = amplitudes[order], repeats * np.cumsum(result.counts[drawn][order])
    if len(order) > 150:
        kept = np.unique(np.geomspace(1, len(order), 150).round().astype(int)) - 1
        amplitudes, reaching = amplitudes[kept], reaching[kept]
    return amplitudes, reaching


def spectrum(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    """The S-N line, over the number of cycles that reach each amplitude in the repeats that are needed."""
    result, repeats = miner(sheet, case, data), case.get("repeats", 1)
    line, (amplitudes, reaching) = result.line, _reached(result, result.equivalent, repeats)
    first, last = min(1, reaching.min(initial=1)) / 2, 10 * max(10 * line.knee, reaching.max(initial=0))
    beyond = np.asarray(line.life(line.limit * np.array([1, 0.1]), result.rule))
    cycles, strengths = [sn.LOW_CYCLES, line.knee, last], [line.top, line.limit, line.limit]
    if np.isfinite(beyond).all():
        strengths[2] = line.limit * (last / line.knee) ** (np.log(0.1) / np.log(beyond[1] / beyond[0]))

    def stairs(heights: Floats, counts: Floats) -> tuple[Floats, list[Value]]:
        return np.repeat([first, *counts], 2)[1:], [*np.repeat(heights, 2), line.limit / 100]

    curves = [
        curve(f"S-N line, {result.rule} rule", "limit", cycles, strengths),
        curve("Cycles that reach it", "load", *stairs(amplitudes, reaching)),
    ]
    if (required := case.get("required_safety_factor", 1)) > 1:
        raised, counts = _reached(result, result.equivalent_at(required), repeats)
        curves.append(curve(f"At {required:g} times the stresses", "guide", *stairs(raised, counts)))
        amplitudes = np.concatenate([amplitudes, raised])
    most = int(result.damages.argmax())
    points = []
    if result.total > 0 and np.isfinite(result.equivalent[most]):
        at = repeats * result.counts[result.equivalent >= result.equivalent[most]].sum()
        points.append(point("Most damage", "working", at, min(result.equivalent[most], 2 * line.top)))
    shown = [*strengths, *amplitudes[amplitudes > line.limit / 4], *(one["y"] for one in points)]
    return {"title": "Load spectrum", **axes(result.mode, first, last, shown), "curves": curves, "points": points}


def shares(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    result = miner(sheet, case, data)
    case.get("repeats")
    found = classes(result)

    def outline(key: str, whole: float) -> tuple[list[float], list[float]]:
        corners: list[tuple[float, float]] = []
        for one in found:
            share, adjoins = 100 * one[key] / (whole or 1), bool(corners) and corners[-1][0] == one["from"]
            corners = corners[:-1] if adjoins else [*corners, (one["from"], 0)]
            corners += [(one["from"], share), (one["to"], share), (one["to"], 0)]
        return [x for x, _ in corners], [y for _, y in corners]

    (edges, damages), (_, counts) = outline("damage", result.total), outline("count", result.counts.sum())
    return {
        "title": "Which cycles do the damage",
        "x": axis("Stress range", "MPa", 0, 1.03 * max(edges, default=1)),
        "y": axis("Share", "%", 0, 1.08 * max([*damages, *counts], default=100)),
        "curves": [curve("Of the damage", "share", edges, damages), curve("Of the cycles", "load", edges, counts)],
        "points": [],
    }
