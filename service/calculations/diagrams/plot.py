"""A diagram as data: axes, curves and points. ``reports.drawing`` turns it into a picture."""

from collections.abc import Sequence

import numpy as np

from service.mechanics.arrays import Floats, Value
from service.values import replies as r
from service.values.documents import Document

Axis = r.reply("Axis", label=r.text(), unit=r.text(), scale=r.one_of(("linear", "log")), range=r.many(r.number()))
Curve = r.reply(
    "Curve",
    name=r.text(),
    role=r.one_of(("limit", "yield", "load", "guide", "share", "band", "failure", "runout")),
    x=r.many(r.number(null=True)),
    y=r.many(r.number(null=True), "A null is a gap."),
)
Point = r.reply("Point", name=r.text(), role=r.one_of(("working", "limit")), x=r.number(), y=r.number())
Plot = r.reply(
    "Diagram",
    name=r.text(),
    title=r.text(),
    x=r.nested(Axis),
    y=r.nested(Axis),
    curves=r.many(Curve),
    points=r.many(Point),
    warnings=r.many(r.Warning_),
)


def axis(label: str, unit: str, low: Value, high: Value, scale: str = "linear") -> Document:
    return {"label": label, "unit": unit, "scale": scale, "range": [low, high]}


def curve(name: str, role: str, xs: Floats | Sequence[Value], ys: Floats | Sequence[Value]) -> Document:
    x, y = np.asarray(xs, float), np.asarray(ys, float)
    known = np.isfinite(x) & np.isfinite(y)
    return {"name": name, "role": role, "x": np.where(known, x, np.inf), "y": np.where(known, y, np.inf)}


def point(name: str, role: str, x: Value, y: Value) -> Document:
    return {"name": name, "role": role, "x": x, "y": y}


def corners(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The finite points of a line, less those in the middle of a straight run."""
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    if len(x) < 3:
        return x, y
    dx, dy = np.diff(x), np.diff(y)
    turn = np.abs(dx[:-1] * dy[1:] - dy[:-1] * dx[1:]) / (np.hypot(dx[:-1], dy[:-1]) * np.hypot(dx[1:], dy[1:]))
    keep = np.concatenate([[True], ~(turn < 1e-9), [True]])
    return x[keep], y[keep]
