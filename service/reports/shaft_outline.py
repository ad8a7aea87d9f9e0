"""The shaft to scale, with its bearings, elements and forces. x is the plots' own axis, and y is in inches of paper."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from service.reports.palette import ACCENT, BEARING, INK, LOAD, METAL, MUTED, WHEEL
from service.values.documents import Document
from service.values.notation import quantity

_LARGEST_WHEEL = 0.75
"""A larger one is broken off."""
_ARROW = 0.3
_LINE = 0.135
_LABEL_WIDTH, _NUMBER_WIDTH = 0.92, 0.16
_BEARING = 0.15
_SIZE = 7.5
_GLYPHS = {"force_x": "→←", "force_y": "↑↓", "force_z": "⊙⊗"}
_EDGE = {"edgecolor": INK, "linewidth": 0.8}


class Outline(NamedTuple):
    shaft: Document
    scale: float
    """Inches of paper for a mm."""
    width: float
    """Of the paper."""
    us: bool

    def radius_at(self, start: float, end: float) -> float:
        near = (one for one in self.shaft["segments"] if one["start"] <= end and start <= one["end"])
        return max(float(one["diameter"]) for one in near) * self.scale / 2

    def wheel_radius(self, element: Document) -> float:
        """To scale where it has a pitch diameter."""
        shaft = self.radius_at(element["position"], element["position"])
        if "pitch_diameter" in element:
            return float(element["pitch_diameter"]) * self.scale / 2
        return shaft + (0 if element["type"] == "force" else 0.14)

    def shown_radius(self, element: Document) -> float:
        return min(self.wheel_radius(element), max(_LARGEST_WHEEL, self.radius_at(0, math.inf) + 0.25))

    @property
    def reach(self) -> float:
        """From the axis to where the labels begin."""
        wheels = map(self.shown_radius, self.shaft["elements"])
        return max(self.radius_at(0, math.inf) + _BEARING, _ARROW, *wheels) + 0.14

    def is_crowded(self, owner: str) -> bool:
        return len(self.shaft[owner]) * _LABEL_WIDTH > self.width

    def labels(self, owner: str) -> list[list[str]]:
        """With too many to stand side by side, only their numbers."""
        rows = self.shaft[owner]
        if self.is_crowded(owner):
            return [[str(one["number"])] for one in rows]
        return [[_title(one), *_loads(one, self.us)] for one in rows]

    @property
    def extent(self) -> tuple[float, float]:
        below, above = (max(map(len, self.labels(owner)), default=0) for owner in ("bearings", "elements"))
        return -self.reach - _LINE * below - 0.05, self.reach + _LINE * above + 0.28


def _title(row: Document) -> str:
    if "type" in row:
        return f"{row['number']}. {row['type'].replace('_', ' ').capitalize()}"
    return f"{'Clamp' if row.get('clamped') else 'Bearing'} {row['number']}"


def _loads(row: Document, us: bool) -> Iterator[str]:
    if torque := row.get("torque"):
        yield f"{'In' if torque > 0 else 'Out'}: {quantity(abs(torque), 'N·m', us, 3)}"
    for name, glyphs in _GLYPHS.items():
        if force := row.get(name):
            yield f"{glyphs[force < 0]} {quantity(abs(force), 'N', us, 3)}"
    if moment := row.get("moment"):
        yield f"M {quantity(moment, 'N·m', us, 3)}"


def spread(wanted: list[float], gap: float, low: float, high: float) -> list[float]:
    """Places as near to the wanted ones as they can be with a gap between them."""
    order = sorted(range(len(wanted)), key=wanted.__getitem__)
    places = [wanted[at] for at in order]
    for _ in range(20 * len(places)):
        for at in range(len(places) - 1):
            overlap = max(gap - (places[at + 1] - places[at]), 0) / 2
            places[at] -= overlap
            places[at + 1] += overlap
        places = [min(max(place, low + gap / 2), high - gap / 2) for place in places]
    return [places[order.index(at)] for at in range(len(wanted))]


class _Pen:
    def __init__(self, axes: Any, outline: Outline) -> None:
        self.axes, self.outline, self.scale = axes, outline, outline.scale

    def box(self, start: float, end: float, low: float, high: float, color: str, layer: int, **style: Any) -> None:
        self.axes.fill([start, end, end, start], [low, low, high, high], facecolor=color, zorder=layer, **_EDGE | style)

    def line(self, xs: list[float], ys: list[float], color: str = INK, width: float = 0.6, **style: Any) -> None:
        self.axes.plot(xs, ys, color=color, linewidth=width, **{"zorder": 5} | style)

    def across(self, x: float, inches: float) -> tuple[float, float]:
        return x - inches / 2 / self.scale, x + inches / 2 / self.scale

    def arrow(self, x: float, y: float, right: float, up: float, color: str) -> None:
        style = {"arrowstyle": "-|>", "color": color, "linewidth": 1.4, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 9}
        self.axes.annotate(
            "", (x + right / self.scale, y + up), (x, y), arrowprops=style, zorder=7, annotation_clip=False
        )

    def forces(self, row: Document, y: float, color: str) -> None:
        """From one point: arrows along x and y, and for z a dot or a cross."""
        x, (along, up, out) = row["position"], (row.get(name, 0) for name in _GLYPHS)
        if along:
            self.arrow(x, y, math.copysign(_ARROW, along), 0, color)
        if up:
            self.arrow(x, y, 0, math.copysign(_ARROW, up), color)
        if out:
            self.axes.plot(x, y, "o", color=color, markerfacecolor="white", markersize=8, markeredgewidth=1.2, zorder=8)
            self.axes.plot(x, y, "." if out > 0 else "x", color=color, markersize=4.6, markeredgewidth=1.1, zorder=9)

    def segment(self, one: Document) -> None:
        radius, bore = (one[name] * self.scale / 2 for name in ("diameter", "inner_diameter"))
        self.box(one["start"], one["end"], -radius, radius, METAL, 3)
        if bore:
            self.box(one["start"], one["end"], -bore, bore, "white", 3, linewidth=0.5, linestyle=(0, (4, 2)))

    def bearing(self, one: Document) -> None:
        x, radius = one["position"], self.outline.radius_at(one["position"], one["position"])
        left, right = self.across(x, _BEARING)
        for side in (1, -1):
            near, far = side * radius, side * (radius + _BEARING)
            if one.get("clamped"):
                self.box(left, right, near, far + side * 0.1, "white", 4, hatch="//////")
                continue
            self.box(left, right, near, far, INK if one.get("locating") else "white", 4)
            self.axes.plot(
                x,
                (near + far) / 2,
                "o",
                color=INK,
                markerfacecolor="white",
                markersize=6,
                markeredgewidth=0.8,
                zorder=5,
            )
        self.forces(one, 0, BEARING)

    def _rim(self, one: Document, radius: float, is_broken: bool) -> None:
        left, right = self.across(one["position"], 0.2)
        tilt = {"right": 0.16, "left": -0.16}.get(one.get("apex", ""), 0) * min(radius, 0.6)
        top = [(left, radius + tilt), (right, radius - tilt)]
        if is_broken:
            top[1:1] = [(left + (right - left) * share, radius + off) for share, off in ((0.3, 0.035), (0.7, -0.035))]
        xs, ys = zip(*top, *((x, -y) for x, y in reversed(top)), strict=True)
        self.axes.fill(xs, ys, facecolor=WHEEL, hatch="////" if one["type"] == "worm" else None, zorder=2, **_EDGE)

    def element(self, one: Document) -> None:
        whole = self.outline.wheel_radius(one)
        radius = self.outline.shown_radius(one)
        if one["type"] != "force":
            self._rim(one, radius, whole > radius)
        elif one["end"] > one["start"]:
            self.box(one["start"], one["end"], radius, radius + 0.06, "white", 4, edgecolor=LOAD, hatch="|||||")
        is_gear = "pitch_diameter" in one and one["type"] not in ("pulley", "sprocket")
        self.forces(one, radius * math.cos(math.radians(one.get("mate_angle", 0))) if is_gear else 0, LOAD)

    def _slot(self, left: float, right: float, half_width: float) -> None:
        round_off = min(half_width / self.scale, (right - left) / 2)
        angles = np.linspace(-np.pi / 2, np.pi / 2, 12)
        bulge, ys = round_off * (1 - np.cos(angles)), half_width * np.sin(angles)
        self.axes.fill([*(right - bulge), *(left + bulge)], [*ys, *-ys], facecolor="white", zorder=4, **_EDGE)

    def notch(self, one: Document) -> None:
        x, shape = one["position"], one["shape"]
        radius = self.outline.radius_at(x, x)
        left, right = self.across(x, max((one["end"] - one["start"]) * self.scale, 0.07))
        if shape == "keyseat":
            self._slot(left, right, 0.28 * radius)
        elif shape == "cross_hole":
            size = 72 * one.get("hole_diameter", 0) * self.scale
            self.axes.plot(
                x, 0, "o", color=INK, markerfacecolor="white", markersize=max(size, 3), markeredgewidth=0.8, zorder=4
            )
        elif shape == "press_fit":
            for side in (1, -1):
                self.line([left, right], [side * radius] * 2, width=2.4, solid_capstyle="butt")
        elif "root_diameter" in one:
            left, right = self.across(x, max(one.get("width", 2 * one.get("radius", 0)) * self.scale, 0.04))
            root = min(one["root_diameter"] * self.scale / 2, radius)
            self.box(left, right, -radius - 0.01, radius + 0.01, "white", 4, linewidth=0)
            self.box(left, right, -root, root, METAL, 4)
            for edge in (left, right):
                self.line([edge, edge], [-radius, radius], width=0.8)

    def labels(self, owner: str, side: int, color: str, clear_of: Callable[[Document], float]) -> None:
        rows, labels, reach = self.outline.shaft[owner], self.outline.labels(owner), side * self.outline.reach
        gap = _NUMBER_WIDTH if self.outline.is_crowded(owner) else _LABEL_WIDTH
        places = spread([one["position"] for one in rows], gap / self.scale, *self.axes.get_xlim())
        for row, lines, x in zip(rows, labels, places, strict=True):
            self.line(
                [row["position"], row["position"], x],
                [side * clear_of(row), reach - side * 0.12, reach],
                MUTED,
                0.4,
                zorder=1,
            )
            top = reach + _LINE * len(lines) if side > 0 else reach - 0.03
            for at, text in enumerate(lines):
                style = {"color": color} if at else {"color": INK, "weight": "bold"}
                self.axes.text(x, top - _LINE * at, text, size=_SIZE, ha="center", va="top", **style)


def _key(shaft: Document) -> str:
    turning = [f"Turns {shaft['rotation']}, seen from the left"] if shaft["rotation"] else []
    return "      ".join([*turning, "Forces on the shaft:  → x   ↑ y   ⊙ z, towards you   ⊗ away"])


def draw(axes: Any, outline: Outline) -> None:
    pen, shaft = _Pen(axes, outline), outline.shaft
    axes.set_ylim(*outline.extent)
    axes.set_axis_off()
    for owner, draw_one in (
        ("segments", pen.segment),
        ("notches", pen.notch),
        ("bearings", pen.bearing),
        ("elements", pen.element),
    ):
        for one in shaft[owner]:
            draw_one(one)
    pen.line(list(axes.get_xlim()), [0, 0], ACCENT, 0.4, linestyle=(0, (12, 3, 2, 3)))
    pen.labels("elements", 1, LOAD, outline.shown_radius)
    pen.labels("bearings", -1, BEARING, lambda row: outline.radius_at(row["position"], row["position"]))
    axes.text(0.5, 1, _key(shaft), size=7, color=MUTED, ha="center", va="top", transform=axes.transAxes)
