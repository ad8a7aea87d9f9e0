"""Haigh, Smith and bending-torsion diagrams.

No limit line has an equation of its own here. The case's stresses are split into two parts, the check is run
on many mixtures of them, and each mixture times its safety factor is a point of the limit.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.check import Check, case_for, check
from service.calculations.diagrams.diagram import Diagram
from service.calculations.diagrams.plot import axis, corners, curve, point
from service.calculations.methods import METHODS
from service.calculations.methods.base import Assessment
from service.calculations.part.loading import Loading
from service.calculations.schemas import CheckSchema
from service.calculations.sheet import RowSheet, Sheet
from service.mechanics.arrays import Floats, Value, each_row, norm
from service.mechanics.cycles import Cycle
from service.values.documents import Document
from service.values.fields import Choice, Items
from service.values.shapes import Snapshot

_RAYS = 60


class LimitDiagramSchema(CheckSchema):
    methods = Items(Choice(METHODS, "Methods", "Several to overlay. The points are for the first."), 1, len(METHODS))


class Plane(NamedTuple):
    """A working point, and the stress cycles that any point of its plane stands for."""

    x: Value
    y: Value
    cycles: Callable[[Value, Value], dict[str, Cycle]]


def _magnitude(stresses: dict[str, Value]) -> Value:
    """One mode's stress as it is; of several, their von Mises stress."""
    if len(stresses) == 1:
        return next(np.abs(value) if mode == "torsion" else value for mode, value in stresses.items())
    normal = sum(np.abs(value) for mode, value in stresses.items() if mode != "torsion")
    return norm(normal, stresses.get("torsion", 0.0), 3)


def _mean_amplitude_plane(loading: Loading) -> Plane:
    means, amplitudes = ({mode: cycle[term] for mode, cycle in loading.cycles.items()} for term in (0, 1))
    x, y = _magnitude(means), _magnitude(amplitudes)
    # Where the case has no mean or no amplitude, that axis takes the other's mixture of modes.
    fallback = {mode: cycle.peak if x or y else 1.0 for mode, cycle in loading.cycles.items()}
    means, amplitudes = means if x else fallback, amplitudes if y else fallback
    per_x, per_y = _magnitude(means), _magnitude(amplitudes)
    return Plane(
        x, y, lambda m, a: {mode: Cycle(m * means[mode] / per_x, a * amplitudes[mode] / per_y) for mode in means}
    )


def _assess(checked: Check, data: Snapshot, plane: Plane, x: Floats, y: Floats) -> Assessment:
    cycles, given = plane.cycles(x, y), checked.loading
    overloads = {
        mode: peak / given.cycles[mode].peak if given.cycles[mode].peak else 1 for mode, peak in given.peaks.items()
    }
    loading = replace(
        given, cycles=cycles, peaks={mode: cycles[mode].peak * ratio for mode, ratio in overloads.items()}
    )
    return checked.method.assess(checked.method.part(RowSheet(len(x)), checked.part.case, data), loading)


def _lines(checked: Check, data: Snapshot, plane: Plane) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
    """The fatigue limit and the yield limit."""
    on_axes = _assess(checked, data, plane, np.array([1.0, 0.0]), np.array([0.0, 1.0]))
    if checked.method.proportional(checked.part.case):
        width, height = each_row(on_axes.safety_factor, 2)
    else:
        width, height = each_row(on_axes.static, 2)[0], each_row(on_axes.fatigue, 2)[1]
    turns = np.linspace(0, np.pi, 2 * _RAYS + 1)[: None if plane.x < 0 else _RAYS + 1]
    own = [np.arctan2(plane.y / height, plane.x / width)] if plane.x and plane.y else []
    turns = np.unique([*turns, *own])
    x, y = width * np.round(np.cos(turns), 15), height * np.round(np.sin(turns), 15)
    rays = _assess(checked, data, plane, x, y)
    static = corners(x * rays.static, y * rays.static)
    if checked.method.proportional(checked.part.case):
        return corners(x * rays.fatigue, y * rays.fatigue), static
    means = np.unique([*np.linspace(-width * (plane.x < 0), width, 2 * _RAYS + 1), plane.x])[::-1]
    amplitudes = _assess(checked, data, plane, means, np.ones_like(means)).fatigue
    return corners(means, each_row(amplitudes, len(means))), static


def _plot(checks: list[Check], data: Snapshot, plane: Plane) -> tuple[list[Document], list[Document], Value, Value]:
    """The curves and points, and how far to the right and up they are worth showing."""
    first, lines = checks[0], [_lines(one, data, plane) for one in checks]
    curves = [curve(one.method.title, "limit", *line) for one, (line, _) in zip(checks, lines, strict=True)]
    curves.append(curve("Yield", "yield", *lines[0][1]))
    points, fatigue, static = (
        [point("Working point", "working", plane.x, plane.y)],
        first.assessment.fatigue,
        first.assessment.static,
    )
    grows = first.method.proportional(first.part.case) or static < fatigue
    if np.isfinite(factor := min(fatigue, static)):
        points.append(point("Limit point", "limit", plane.x * (factor if grows else 1), plane.y * factor))
        reach = max(factor, 1)
        curves.append(
            curve("Load line", "load", [0, plane.x * reach] if grows else [plane.x] * 2, [0, plane.y * reach])
        )
    yield_x, yield_y = (np.max(values) for values in lines[0][1])
    limit_x = max((end for (x, _), _ in lines if (end := np.max(x, initial=0)) < 2 * yield_x), default=0)
    limit_y = max(np.max(y, initial=0) for (_, y), _ in lines)
    return (
        curves,
        points,
        1.06 * max(yield_x, limit_x, np.abs(plane.x)),
        1.1 * max(min(yield_y, 2 * limit_y), limit_y, plane.y),
    )


def _checks(sheet: Sheet, case: Case, data: Snapshot) -> list[Check]:
    first, *others = [case_for(name, case) for name in case.get("methods", [])] or [case]
    return [check(sheet, first, data), *(check(Sheet(), other, data) for other in others)]


def haigh(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    checks = _checks(sheet, case, data)
    plane, modes = _mean_amplitude_plane(checks[0].loading), list(checks[0].loading.cycles)
    curves, points, right, top = _plot(checks, data, plane)
    what = modes[0] if len(modes) == 1 else "von Mises, in this mixture of modes"
    return {
        "title": "Haigh diagram",
        "x": axis(f"Nominal mean stress ({what})", "MPa", -right if plane.x < 0 else 0, right),
        "y": axis("Nominal stress amplitude", "MPa", 0, top),
        "curves": curves,
        "points": points,
    }


def smith(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    plot = haigh(sheet, case, data)
    (left, right), curves = plot["x"]["range"], []
    for one in plot["curves"]:
        x, y = one["x"], one["y"]
        both = (x, x + y) if one["role"] == "load" else ([*x, np.nan, *x], [*(x + y), np.nan, *(x - y)])
        curves.append(curve(one["name"], one["role"], *both))
    points = [one | {"y": one["x"] + one["y"]} for one in plot["points"]]
    lowest = min(left, -max(np.max(one["y"], initial=0) for one in plot["curves"] if one["role"] == "limit") * 1.15)
    return plot | {
        "title": "Smith diagram",
        "y": axis("Maximum and minimum stress", "MPa", lowest, max(right, *(1.06 * one["y"] for one in points))),
        "curves": [*curves, curve("Mean stress", "guide", [left, right], [left, right])],
        "points": points,
    }


def ellipse(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    """Silovsky's Fig. 7, for any cycles: each keeps its shape, and its peak is what is plotted."""
    checks = _checks(sheet, case, data)
    cycles, key = checks[0].loading.cycles, "loads" if case.has("loads") else "stresses"
    x = cycles["torsion"].peak if "torsion" in cycles else 0
    y = sum(cycle.peak for mode, cycle in cycles.items() if mode != "torsion")
    sheet.refuse(key, "This diagram needs torsion, together with bending or axial load.", not (x and y))
    for one in checks:
        one.method.require_proportional(one.part)
    plane = Plane(
        x, y, lambda t, s: {mode: one.scaled(t / x if mode == "torsion" else s / y) for mode, one in cycles.items()}
    )
    curves, points, right, top = _plot(checks, data, plane)
    steady, reversed_ = (
        not cycles["torsion"].amplitude,
        not any(one.mean for mode, one in cycles.items() if mode != "torsion"),
    )
    return {
        "title": "Bending and torsion",
        "x": axis("Steady shear stress" if steady else "Peak shear stress", "MPa", 0, right),
        "y": axis("Normal stress amplitude" if reversed_ else "Peak normal stress", "MPa", 0, top),
        "curves": curves,
        "points": points,
    }


HAIGH = Diagram("haigh", "Amplitude against mean stress.", LimitDiagramSchema(), haigh)
SMITH = Diagram("smith", "Maximum and minimum against mean stress.", LimitDiagramSchema(), smith)
ELLIPSE = Diagram("ellipse", "Normal against shear stress (Silovsky, Fig. 7).", LimitDiagramSchema(), ellipse)
