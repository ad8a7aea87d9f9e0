"""A shaft's result, as a page or the PDF sums it up."""

import math

from service.calculations.kinds.shaft.places import PLAIN
from service.calculations.kinds.shaft.schemas import ROW_NAMES
from service.calculations.summary import Grid, Summary, factors_of
from service.values import units
from service.values.documents import Document
from service.values.notation import converted, factor, number, quantity

_NONE = "–"
_MRAD = math.degrees(1e-3)


class _Table:
    """Figures under headings that have their units."""

    def __init__(self, us: bool) -> None:
        self._us = us

    def heading(self, name: str, unit: str) -> str:
        return f"{name} [{units.us_unit(unit) if self._us else unit}]"

    def figure(self, value: float, unit: str) -> str:
        return (
            number(converted(value, unit)[0], 6) if self._us else number(value, 6 if unit == "mm" and value > 1 else 4)
        )

    def load(self, value: float, unit: str) -> str:
        return self.figure(value, unit) if value else _NONE

    def cycle(self, loads: Document, mode: str) -> str:
        mean, amplitude = (loads.get(mode, {}).get(term, 0) for term in ("mean", "amplitude"))
        terms = [self.figure(mean, "N·m")] if mean else []
        return "\u00a0".join(terms + (["±", self.figure(amplitude, "N·m")] if amplitude else [])) or _NONE

    def motion_headings(self) -> list[str]:
        return [self.heading("Deflection", "mm"), "Slope [mrad]"]

    def motion(self, point: Document) -> list[str]:
        deflection = float(f"{point['deflection']:.3g}")
        return [self.load(deflection, "mm"), number(point["slope"] / _MRAD, 3) if point["slope"] else _NONE]


def _shape(section: Document) -> str:
    return "plain section" if section["shape"] == PLAIN else str(section["shape"]).replace("_", " ")


def _named(title: str, row: Document) -> str:
    return f"{title}, “{row['name']}”" if row["name"] else title


def _row_title(path: str) -> str:
    owner, index = path.split(".")
    return f"{ROW_NAMES[owner]} {int(index) + 1}"


def _section_row(table: _Table, section: Document, required: float, governs: bool) -> list[str]:
    case = section["case"]
    _, fatigue, static = [_NONE] * 3 if section["reason"] else factors_of(section, required)
    start, end = (table.figure(section[key], "mm") for key in ("start", "end"))
    return [
        f"Plain, {start} to {end}" if section["shape"] == PLAIN else _named(_shape(section).capitalize(), section),
        table.figure(section["position"], "mm"),
        fatigue,
        static,
        table.figure(case["section"]["diameter"], "mm"),
        table.cycle(case["loads"], "bending"),
        table.cycle(case["loads"], "torsion"),
        "not checked" if section["reason"] else "fails" if not section["passes"] else "governs" if governs else "",
    ]


def _grid_of(title: str, result: Document, table: _Table, indices: list[int]) -> Grid:
    sections, required = result["sections"], result["required_safety_factor"]
    order = sorted(indices, key=lambda at: (not sections[at]["reason"], sections[at]["safety_factor"] or math.inf))
    rows = [_section_row(table, sections[at], required, at == result["governing_section"]) for at in order]
    figures = [table.heading(*one) for one in (("At", "mm"), ("d", "mm"), ("Moment", "N·m"), ("Torque", "N·m"))]
    headings = ["Section", figures[0], "Against fatigue", "Against yield", *figures[1:], "Remark"]
    return Grid(title, headings, rows, tuple(range(1, 7)), checks=tuple(order))


def _sections(result: Document, table: _Table) -> tuple[Grid, Grid]:
    """Those that call for a look, and the rest."""
    sections = dict(enumerate(result["sections"]))
    rest = [
        at
        for at, one in sections.items()
        if one["shape"] == PLAIN and one["passes"] and at != result["governing_section"]
    ]
    return (
        _grid_of("Sections, weakest first", result, table, [at for at in sections if at not in rest]),
        _grid_of("The other plain sections", result, table, rest)._replace(folded=True),
    )


def _bearings(result: Document, table: _Table) -> Grid:
    columns = {"radial_force": "Radial", "force_x": "x", "force_y": "y", "force_z": "z"}
    has_clamp = any("moment" in one for one in result["bearings"])
    rows = [
        [
            _named(f"Bearing {n}", one),
            table.figure(one["position"], "mm"),
            *(table.load(one[key], "N") for key in columns),
            *([table.load(one.get("moment", 0), "N·m")] if has_clamp else []),
            *table.motion(one),
        ]
        for n, one in enumerate(result["bearings"], 1)
    ]
    headings = ["Bearing", table.heading("At", "mm"), *(table.heading(name, "N") for name in columns.values())]
    headings += [*([table.heading("Moment", "N·m")] if has_clamp else []), *table.motion_headings()]
    return Grid("Bearing forces, under the nominal load", headings, rows, tuple(range(1, len(headings))))


def _elements(result: Document, table: _Table) -> Grid:
    columns = {"torque": ("Torque in", "N·m"), "force_x": ("x", "N"), "force_y": ("y", "N"), "force_z": ("z", "N")}
    rows = [
        [
            _named(f"{n}. {one['type'].replace('_', ' ').capitalize()}", one),
            table.figure(one["position"], "mm"),
            *(table.load(one[key], unit) for key, (_, unit) in columns.items()),
            *table.motion(one),
        ]
        for n, one in enumerate(result["elements"], 1)
    ]
    headings = ["Element", table.heading("At", "mm"), *(table.heading(*one) for one in columns.values())]
    return Grid("Elements, under the nominal load", headings + table.motion_headings(), rows, tuple(range(1, 8)))


def _stations(result: Document, table: _Table) -> Grid:
    columns = {"bending_moment": ("Moment", "N·m"), "torque": ("Torque", "N·m"), "axial_force": ("Axial", "N")}

    def both_sides(station: Document, key: str, unit: str) -> str:
        return " | ".join(dict.fromkeys(table.load(station[side][key], unit) for side in ("left", "right")))

    rows = [
        [
            _named(f"Station {n}", one),
            table.figure(one["position"], "mm"),
            *(both_sides(one, key, unit) for key, (_, unit) in columns.items()),
            *table.motion(one),
            number(one["twist"], 3),
        ]
        for n, one in enumerate(result["stations"], 1)
    ]
    headings = ["Station", table.heading("At", "mm"), *(table.heading(*one) for one in columns.values())]
    headings += [*table.motion_headings(), "Twist [°]"]
    return Grid("Stations: left | right, where a load jumps", headings, rows, tuple(range(1, 8)))


def _limits(result: Document, us: bool) -> Grid:
    def shown(value: float, what: str) -> str:
        return quantity(value / _MRAD, "mrad") if what == "slope" else quantity(value, "mm", us)

    rows = [
        [
            f"{_row_title(one['row'])}, {one['quantity']}",
            *(shown(one[key], one["quantity"]) for key in ("value", "limit")),
            "passes" if one["passes"] else "fails",
        ]
        for one in result["limits"]
    ]
    return Grid("Limits", ["Where", "Value", "Limit", "Result"], rows, (1, 2))


def _remark(result: Document, us: bool) -> str:
    over = [
        f"the {one['quantity']} at {_row_title(one['row']).lower()}" for one in result["limits"] if not one["passes"]
    ]
    beyond = f"Over its limit: {', '.join(over)}. " if over else ""
    if (at := result["governing_section"]) is None:
        return beyond + "There is no load."
    section = result["sections"][at]
    place = f"The {_shape(section)} at {quantity(section['position'], 'mm', us)}"
    return f"{beyond}{place} {'is the weakest' if over else 'governs'}, in {section['governing']}."


def sum_up(result: Document, us: bool) -> Summary:
    required, table = result["required_safety_factor"], _Table(us)
    whole, fatigue, static = factors_of(result, required)
    facts = [
        ("Required", factor(required)),
        ("Against fatigue", fatigue),
        ("Against yield", static),
        ("Deflection", quantity(result["largest_deflection"], "mm", us, 3)),
        ("Twist", quantity(result["twist"], "°", us, 3)),
        ("Critical speed", quantity(result["critical_speed"], "rpm", us)),
    ]
    sections, rest = _sections(result, table)
    grids = [sections, _limits(result, us), *(grid(result, table) for grid in (_bearings, _elements, _stations)), rest]
    grids = [one for one in grids if one.rows]
    return Summary("Lowest safety factor", whole, result["passes"], _remark(result, us), facts, grids, required)
