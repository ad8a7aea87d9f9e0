"""A shaft's diagram: its outline, and under it the plots that share its axis."""

from typing import Any

import numpy as np

from service.reports import shaft_outline
from service.reports.palette import ACCENT, BAD, DOUBT, INK, MUTED
from service.reports.shaft_outline import Outline
from service.values import units
from service.values.documents import Document
from service.values.notation import factor

WIDTH = 7.2
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.62, 0.1, 0.42, 0.04
_PANEL, _GAP = 0.66, 0.25
_MARGIN = 0.35
"""Beside each end of the shaft. All of these are in inches."""
_DIAMETERS, _SHORTEST = (1.0, 3.2), 3.0
"""A shaft is drawn no thicker than the first; up to the second, where it would else be shorter than that."""
_PLANES = {"x–y plane": (0, (5, 2)), "x–z plane": (0, (1, 1.5))}
_ROLES = {"holds": ACCENT, "governs": INK, "fails": BAD}
_HIGHEST_FACTOR = 10
"""Over the lowest. Any above that stands at the top of its plot."""


def _outline(plot: Document, us: bool) -> Outline:
    width, length = WIDTH - _LEFT - _RIGHT, plot["x"]["range"][1]
    thickest = max(one["diameter"] for one in plot["shaft"]["segments"])
    slender, stubby = (diameter / thickest for diameter in _DIAMETERS)
    scale = min((width - 2 * _MARGIN) / length, max(slender, min(_SHORTEST / length, stubby)))
    return Outline(plot["shaft"], scale, width, us)


def _panels(plot: Document) -> list[Document]:
    return [panel for panel in (plot, *plot["panels"]) if panel["curves"]]


def height(plot: Document, us: bool = False) -> float:
    low, high = _outline(plot, us).extent
    return _TOP + high - low + (len(_panels(plot)) + bool(plot["factors"])) * (_PANEL + _GAP) + _BOTTOM


def _title(axes: Any, text: str) -> None:
    axes.text(0, 1.05, text, size=8, weight="bold", va="bottom", transform=axes.transAxes)


def _plot(axes: Any, panel: Document, us: bool) -> None:
    from matplotlib.ticker import MaxNLocator

    unit = panel["y"]["unit"]
    _title(axes, f"{panel['y']['label']}, {units.us_unit(unit) if us else unit}")
    for curve in panel["curves"]:
        values = np.array(curve["y"], dtype=float)
        values = units.in_us_units(values, unit)[0] if us else values
        if curve["name"] in _PLANES:
            axes.plot(
                curve["x"], values, color=MUTED, linewidth=0.8, linestyle=_PLANES[curve["name"]], label=curve["name"]
            )
        else:
            axes.fill_between(curve["x"], values, color=ACCENT, alpha=0.13, linewidth=0)
            axes.plot(curve["x"], values, color=ACCENT, linewidth=1.4)
    axes.axhline(0, color=MUTED, linewidth=0.5)
    axes.yaxis.set_major_locator(MaxNLocator(3))
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:.6g}".replace("-", "−"))
    if len(panel["curves"]) > 1:
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, fontsize=7, borderaxespad=0, borderpad=0.2)


def _factors(axes: Any, factors: list[Document], required: float) -> None:
    from matplotlib.ticker import LogLocator, NullLocator

    lowest = min((one["value"] for one in factors if one["value"] is not None), default=required)
    bottom, top = max(min(lowest, required), 1e-9) / 1.6, _HIGHEST_FACTOR * max(lowest, required)
    _title(axes, "Safety factor of each section")
    axes.set(yscale="log", ylim=(bottom, 1.25 * top))
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3) if top / bottom < 100 else (1,), numticks=5))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.axhspan(bottom, required, color=BAD, alpha=0.08, linewidth=0)
    axes.axhline(required, color=BAD, linewidth=0.8, label=f"Required: {factor(required)}")
    if any(one["value"] is None for one in factors):
        axes.plot([], [], linestyle="", marker="$?$", color=DOUBT, label="Not checked")
    if any((one["value"] or 0) > top for one in factors):
        axes.plot([], [], "^", color=ACCENT, markersize=3.5, label="Higher still")
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        columnspacing=1,
        handletextpad=0.3,
        fontsize=7,
        borderaxespad=0,
        borderpad=0.2,
    )
    for one in factors:
        x, value = one["position"], one["value"]
        if value is None:
            axes.text(x, required, "?", color=DOUBT, size=11, weight="bold", ha="center", va="bottom")
            continue
        color, governs = BAD if value < required else _ROLES[one["role"]], one["role"] == "governs"
        axes.plot(
            x,
            min(value, top),
            "o" if value <= top else "^",
            color=color,
            markersize=6 if governs else 3.5,
            clip_on=False,
        )
        if governs:
            shown = {"size": 8.5, "weight": "bold", "color": color, "va": "center", "textcoords": "offset points"}
            paper = {"facecolor": "white", "linewidth": 0, "pad": 0.6, "alpha": 0.8}
            axes.annotate(factor(value, required), (x, value), (7, 0), bbox=paper, **shown)


def _x_axis(axes: Any, length: float, inches: float, us: bool) -> None:
    from matplotlib.ticker import MaxNLocator

    shown, unit = units.in_us_units(length, "mm") if us else (length, "mm")
    ticks = [
        tick
        for tick in MaxNLocator(max(round(1.4 * inches), 1), steps=(1, 2, 5, 10)).tick_values(0, shown)
        if 0 <= tick <= shown * 1.001
    ]
    axes.set_xticks([tick * length / shown for tick in ticks], [f"{tick:g}" for tick in ticks])
    axes.set_xlabel(f"Position, {unit}", size=8)


def draw(figure: Any, plot: Document, us: bool) -> None:
    outline, whole, length = _outline(plot, us), height(plot, us), plot["x"]["range"][1]
    figure.set_size_inches(WIDTH, whole)
    half = outline.width / outline.scale / 2
    top = whole - _TOP

    def next_axes(inches: float, gap: float = _GAP) -> Any:
        nonlocal top
        top -= gap + inches
        axes = figure.add_axes((_LEFT / WIDTH, top / whole, outline.width / WIDTH, inches / whole))
        axes.set(xlim=(length / 2 - half, length / 2 + half), xticks=[])
        axes.tick_params(labelsize=7.5, length=2)
        axes.spines["bottom"].set_visible(False)
        return axes

    def next_panel() -> Any:
        axes = next_axes(_PANEL)
        for one in (*plot["shaft"]["bearings"], *plot["shaft"]["elements"]):
            axes.axvline(one["position"], color="#d5dae0", linewidth=0.6, zorder=0)
        return axes

    low, high = outline.extent
    shaft_outline.draw(next_axes(high - low, gap=0), outline)
    for panel in _panels(plot):
        _plot(next_panel(), panel, us)
    if plot["factors"]:
        _factors(next_panel(), plot["factors"], plot["required_safety_factor"])
    ruler = next_axes(0.001, gap=0)
    ruler.set(yticks=[])
    ruler.spines["bottom"].set_visible(True)
    _x_axis(ruler, length, length * outline.scale, us)
