"""A diagram's data as SVG or PNG."""

import base64
import io
import threading
from typing import Any

import numpy as np

from service.reports import shaft_drawing
from service.reports.palette import INK, MUTED
from service.values import units
from service.values.documents import Document

SVG, PNG = "image/svg+xml", "image/png"

_SIZE = 6.6, 4.2
# Told apart by their dashes as well, for print and for colour-blind readers.
_LIMITS: list[dict[str, Any]] = [
    {"color": color, "linestyle": dashes}
    for color, dashes in (
        ("#1f5fa8", "-"), ("#0f8a6c", (0, (6, 2))), ("#8a4fb0", (0, (2, 1.5))), ("#b8860b", (0, (6, 2, 1, 2))),
        ("#3aa0d0", (0, (10, 2))), ("#c2477f", (0, (1, 2))), ("#5b6b1f", (0, (4, 4))),
        ("#444444", (0, (8, 2, 1, 2, 1, 2))),
    )
]  # fmt: skip
_STYLES: dict[str, dict[str, Any]] = {
    "yield": {"color": "#c8551b", "linewidth": 1.6},
    "load": {"color": INK, "linewidth": 1, "linestyle": (0, (4, 3))},
    "share": {"facecolor": "#7ba7d7", "edgecolor": "white", "zorder": 2},
    "band": {"facecolor": "#dbe7f5", "edgecolor": "none", "zorder": 1.6},
    "failure": {"linestyle": "", "marker": "o", "color": INK, "markersize": 4.5, "alpha": 0.8},
    "runout": {"linestyle": "", "marker": ">", "markerfacecolor": "white", "markeredgecolor": INK, "markersize": 6.5},
    "guide": {"color": "#aab3bc", "linewidth": 0.9},
    "working": {"marker": "o", "color": INK, "markersize": 6.5},
    "limit": {"marker": "o", "markerfacecolor": "white", "markeredgecolor": INK, "markersize": 6.5},
}
_SETTINGS: Any = {
    "font.size": 9, "text.color": INK, "axes.labelcolor": INK, "axes.edgecolor": MUTED, "xtick.color": MUTED,
    "ytick.color": MUTED, "axes.spines.top": False, "axes.spines.right": False, "axes.grid": True,
    "grid.color": "#e6e9ed", "legend.frameon": False, "svg.hashsalt": "fatigue", "axes.formatter.useoffset": False,
}  # fmt: skip
_drawing = threading.Lock()  # matplotlib's settings are global


def picture(plot: Document, media_type: str = SVG, us: bool = False, transparent: bool = False) -> bytes:
    # Imported on first use: it takes a third of a second, and most workers never draw.
    import matplotlib
    from matplotlib.figure import Figure

    file = io.BytesIO()
    with _drawing, matplotlib.rc_context(_SETTINGS), np.errstate(all="ignore"):
        figure = Figure(figsize=_SIZE)
        (shaft_drawing.draw if "shaft" in plot else _draw_plot)(figure, plot, us)
        figure.savefig(
            file,
            format="svg" if media_type == SVG else "png",
            dpi=200,
            transparent=transparent,
            metadata={"Date": None} if media_type == SVG else {},
        )
    return file.getvalue()


def embedded(svg: bytes) -> str:
    """As an image, an SVG's inline styles need no exception from a page's content security policy."""
    return f"data:{SVG};base64,{base64.b64encode(svg).decode()}"


def image(plot: Document, us: bool = False) -> Document:
    """The attributes of a page's ``img``."""
    width, height = (shaft_drawing.WIDTH, shaft_drawing.height(plot, us)) if "shaft" in plot else _SIZE
    shown = ", ".join(one["y"]["label"] for one in (plot, *plot.get("panels", ())))
    return {
        "src": embedded(picture(plot, us=us)),
        "alt": f"{plot['title']}: {shown} against {plot['x']['label']}",
        "width": round(100 * width),
        "height": round(100 * height),
    }


def _draw_plot(figure: Any, plot: Document, us: bool) -> None:
    figure.set_layout_engine("constrained")
    _draw(figure.add_subplot(), plot, us)
    figure.legend(loc="outside lower center", ncols=_legend_columns(plot), columnspacing=1.2, fontsize=8.5)


def _legend_columns(plot: Document) -> int:
    names = [one["name"] for one in (*plot["curves"], *plot["points"])]
    if len(names) != 5:
        return 4
    return 5 if len("".join(names)) <= 60 else 3


def _draw(axes: Any, plot: Document, us: bool) -> None:
    from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullFormatter

    def shown(name: str, values: Any) -> tuple[Any, str]:
        values, unit = np.array(values, dtype=float), plot[name]["unit"]
        return units.in_us_units(values, unit) if us else (values, unit)

    for name in "xy":
        extent, unit = shown(name, plot[name]["range"])
        label = plot[name]["label"] + (f", {unit}" if unit else "")
        axes.set(**{f"{name}scale": plot[name]["scale"], f"{name}label": label, f"{name}lim": tuple(extent)})
    low, high = plot["y"]["range"]
    if plot["y"]["scale"] == "log" and high / low < 1000:
        subs = (1, 1.5, 2, 3, 4, 5, 7) if high / low < 20 else (1, 2, 5)
        axes.yaxis.set_major_locator(LogLocator(subs=subs) if high / low > 3 else MaxNLocator(6, steps=(1, 2, 5, 10)))
        axes.yaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    limits = iter(_LIMITS)
    for curve in plot["curves"]:
        style = {"linewidth": 1.8, **next(limits)} if curve["role"] == "limit" else _STYLES[curve["role"]]
        draw = axes.fill if curve["role"] in ("share", "band") else axes.plot
        draw(shown("x", curve["x"])[0], shown("y", curve["y"])[0], label=curve["name"], **style)
    for point in plot["points"]:
        where = shown("x", [point["x"]])[0], shown("y", [point["y"]])[0]
        axes.plot(*where, linestyle="", label=point["name"], clip_on=False, zorder=5, **_STYLES[point["role"]])
