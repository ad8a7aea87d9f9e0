"""The shaft's picture as data: its outline and forces, and under it plots on the same axis."""

import numpy as np

from service.calculations.case import Case
from service.calculations.diagrams import plot
from service.calculations.diagrams.diagram import Diagram
from service.calculations.kinds.shaft import results
from service.calculations.kinds.shaft.analysis import Analysis, analyse
from service.calculations.kinds.shaft.layout import Layout, Row, bore_of, diameter_of
from service.calculations.kinds.shaft.running import Element, Running
from service.calculations.kinds.shaft.schemas import ShaftSchema
from service.calculations.kinds.shaft.statics import FORWARD, Statics
from service.calculations.kinds.shaft.unused import note_use
from service.calculations.kinds.shaft.working import write_check
from service.calculations.sheet import Sheet
from service.mechanics.arrays import Floats, Indices
from service.mechanics.beam import Vectors
from service.mechanics.criteria import meets
from service.values import replies as r
from service.values.documents import Document
from service.values.shapes import Snapshot

NAME = "shaft"
_DRAWN = ("type", "shape", "pitch_diameter", "mate_angle", "hand", "apex", "cone_angle", "locating", "clamped",
          "root_diameter", "hole_diameter", "radius", "width")  # fmt: skip
_FORCES = ("force_x", "force_y", "force_z")
_SAMPLES = 120
"""About so many points of a curve are kept, besides the ends of each piece."""

Panel = r.reply("ShaftPanel", y=r.nested(plot.Axis), curves=r.many(plot.Curve))
Factor = r.reply(
    "ShaftFactor",
    position=r.number(),
    value=r.number("Null if it was not checked.", null=True),
    role=r.one_of(("governs", "fails", "holds", "unchecked")),
)
ShaftPlot = r.reply(
    "ShaftDiagram",
    plot.Plot,
    shaft=r.mapping(
        about="Its `segments`, `bearings`, `elements` and `notches`, with their forces, and its `rotation`."
    ),
    panels=r.many(Panel, "What stands under the bending moment, on the same x axis."),
    factors=r.many(Factor, "Of each section that has a load."),
    required_safety_factor=r.number(null=True),
)


def _placed(row: Row) -> Document:
    drawn = {name: row.fields[name] for name in _DRAWN if name in row.fields}
    return {"number": row.number, "position": row.position, "start": row.start, "end": row.end, **drawn}


def _forces_of(element: Element) -> Document:
    constant, forward = element.constant, element.forward
    across = complex(constant.transverse + forward.transverse)
    forces = dict(zip(_FORCES, (constant.thrust + forward.thrust, across.real, across.imag), strict=True))
    moment = abs(constant.couple + forward.couple) / 1000 if element.row.fields["type"] == "force" else 0
    return forces | {"torque": element.flow, "moment": moment}


def _outline(layout: Layout, running: Running | None, statics: Statics | None) -> Document:
    on_shaft = layout.is_on_shaft
    forces = {one.row.number: _forces_of(one) for one in running.elements} if running else {}
    reactions = {row.number: results.of_bearing(statics, row) for row in layout.bearings} if statics else {}
    return {
        "segments": [
            _placed(one) | {"diameter": diameter_of(one), "inner_diameter": bore_of(one)} for one in layout.segments
        ],
        "bearings": [
            _placed(one)
            | {key: value for key, value in reactions.get(one.number, {}).items() if key in (*_FORCES, "moment")}
            for one in layout.bearings
            if on_shaft(one)
        ],
        "elements": [_placed(one) | forces.get(one.number, {}) for one in layout.elements if on_shaft(one)],
        "notches": [_placed(one) for one in layout.notches if on_shaft(one)],
        "rotation": ("clockwise" if running.sense > 0 else "counterclockwise")
        if running and running.is_rotating
        else None,
    }


def _kept(x: Floats, sizes: Floats) -> Indices:
    """Which samples to keep: the largest, both ends of each piece, and some between."""
    bins = np.floor(x * _SAMPLES / x[-1])
    at_node = np.diff(x) <= 1e-9 * x[-1]
    kept = np.concatenate([[True], (np.diff(bins) > 0) | at_node]) | np.concatenate([at_node, [True]])
    kept[sizes.argmax()] = True
    return np.flatnonzero(kept)


def _panel(label: str, unit: str, x: Floats, lines: dict[str, Floats]) -> Document:
    kept = _kept(x, np.abs(next(iter(lines.values()))))
    curves = [
        plot.curve(name, "guide" if at else "load", x[kept], values[kept])
        for at, (name, values) in enumerate(lines.items())
    ]
    low, high = min(0, *(one.min() for one in lines.values())), max(0, *(one.max() for one in lines.values()))
    return {"y": plot.axis(label, unit, low, high if high > low else 1), "curves": curves}


def _of_vector(label: str, unit: str, x: Floats, vectors: Vectors) -> Document:
    planes = {"x–y plane": vectors.real, "x–z plane": vectors.imag}
    return _panel(
        label, unit, x, {"Resultant": np.abs(vectors)} | {name: one for name, one in planes.items() if one.any()}
    )


def _panels(statics: Statics, is_stiffness_known: bool) -> list[Document]:
    along = statics.along
    panels = [_of_vector("Bending moment", "N·m", along.x, along.moment[FORWARD, 0])]
    for label, unit, values in (("Torque", "N·m", along.torque[FORWARD]), ("Axial force", "N", along.axial[FORWARD])):
        if values.any():
            panels.append(_panel(label, unit, along.x, {label: values}))
    return [*panels, _of_vector("Deflection", "mm", *statics.deflection)] if is_stiffness_known else panels


def picture(
    layout: Layout, running: Running | None, statics: Statics | None, is_stiffness_known: bool = True
) -> Document:
    """Of as much as is known."""
    first, *others = (
        _panels(statics, is_stiffness_known)
        if statics
        else [{"y": plot.axis("Bending moment", "N·m", 0, 1), "curves": []}]
    )
    return {
        "name": NAME,
        "title": "The shaft and its loads",
        "x": plot.axis("Position", "mm", 0, layout.length),
        **first,
        "points": [],
        "shaft": _outline(layout, running, statics),
        "panels": others,
        "factors": [],
        "required_safety_factor": None,
    }


def _factors(analysis: Analysis, required: float) -> list[Document]:
    factors, governing = [], analysis.governing
    for at, one in enumerate(analysis.sections):
        role = "governs" if at == governing else "holds" if meets(one.worst.factor, required) else "fails"
        if one.refusal or one.worst.factor < np.inf:
            factors.append(
                {
                    "position": one.loaded.position,
                    "value": one.worst.factor,
                    "role": "unchecked" if one.refusal else role,
                }
            )
    return factors


def _diagram(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    analysis = analyse(sheet, case, data)
    running, at = analysis.statics.running, analysis.governing
    required = float(write_check(sheet, case, analysis.sections[-1 if at is None else at], running).required)
    note_use(sheet, case, analysis)
    sheet.warn("section_not_checked", "A section could not be checked.", any(one.refusal for one in analysis.sections))
    drawn = picture(analysis.layout, running, analysis.statics)
    return drawn | {"factors": _factors(analysis, required), "required_safety_factor": required}


DIAGRAM = Diagram(
    NAME,
    "A shaft to scale with its forces, over its moment, torque, deflection and safety factors.",
    ShaftSchema(),
    _diagram,
    reply=ShaftPlot,
)
