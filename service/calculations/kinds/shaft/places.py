"""The places to check: the given notches, the other shoulders, and each plain stretch."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from service.calculations.kinds.shaft.layout import Layout, Row, bore_of, diameter_of
from service.calculations.kinds.shaft.schemas import OF_A_SURFACE
from service.calculations.part.factors import NOTCH_FIELDS
from service.calculations.part.notch import LARGEST_STEP_RATIO, SHAPES
from service.errors import Invalid
from service.values.documents import Document

PLAIN = "plain"
OF_A_NOTCH = (*NOTCH_FIELDS, "notch_sensitivity")
"""The factors that describe a notch, rather than a surface or a size."""


class Own(NamedTuple):
    """A field of a row that takes the place of the shaft's."""

    value: object
    path: str
    """Where the request has it."""


class Place(NamedTuple):
    row: Row
    """The notch, or else the segment: where more can be said about it."""
    shape: str
    start: float
    end: float
    section: Document
    notch: Document | None
    own: dict[str, Own]
    """By their path in the section's case."""

    @property
    def is_given(self) -> bool:
        return self.row.owner == "notches"

    @property
    def radius_path(self) -> str:
        return f"{self.row.path}.{'radius' if self.is_given else 'fillet_radius'}"


def _section(diameter: float, bore: float) -> Document:
    if bore:
        return {"shape": "tube", "diameter": diameter, "inner_diameter": bore}
    return {"shape": "round", "diameter": diameter}


def _own(row: Row) -> dict[str, Own]:
    fields = {name: row.fields[name] for name in OF_A_SURFACE[1:] if name in row.fields}
    fields |= {f"factors.{name}": value for name, value in row.fields.get("factors", {}).items()}
    return {path: Own(value, f"{row.path}.{path}") for path, value in fields.items()}


def is_of_a_notch(path: str) -> bool:
    return path.removeprefix("factors.") in OF_A_NOTCH


def _of_segment(segment: Row) -> dict[str, Own]:
    """What holds all along it. Its notch factors are for a shoulder alone."""
    return {path: own for path, own in _own(segment).items() if not is_of_a_notch(path)}


def _bore_at(step: tuple[Row, Row]) -> float:
    """The thinner segment's, unless the other's leaves so narrow a ring to join the two that this counts."""
    thinner, thicker = step
    is_narrow = 2 * (diameter_of(thinner) - bore_of(thicker)) < diameter_of(thinner) - bore_of(thinner)
    return bore_of(thicker if is_narrow else thinner)


def _is_slight(step: tuple[Row, Row]) -> bool:
    thinner, thicker = map(diameter_of, step)
    return thinner / thicker > LARGEST_STEP_RATIO


def _shoulder(steps: dict[float, tuple[Row, Row]], position: float, fillet_radius: float | None) -> Place:
    """Of a segment between two shoulders, the notch factors are for the one that has no fit, if only one has none."""
    thinner, thicker = steps[position]
    has_a_slighter = any(step[0] is thinner and _is_slight(step) for step in steps.values())
    own = _of_segment(thinner) if has_a_slighter and not _is_slight(steps[position]) else _own(thinner)
    notch: Document = {"shape": "shoulder", "outer_diameter": diameter_of(thicker)}
    if (radius := thinner.fields.get("fillet_radius", fillet_radius)) is not None:
        notch["radius"] = radius
    return Place(
        thinner, "shoulder", position, position, _section(diameter_of(thinner), _bore_at(steps[position])), notch, own
    )


def _laid_over(own: dict[str, Own], row: Row) -> dict[str, Own]:
    above = _own(row)
    return {path: one for path, one in own.items() if not any(replaces(new, path) for new in above)} | above


def replaces(new: str, old: str) -> bool:
    """Whether a row's own field sets a wider one aside, which would else outrank it."""
    return new == old or (new.removeprefix("factors.") in NOTCH_FIELDS and old.removeprefix("factors.") in NOTCH_FIELDS)


def _within(host: Row, row: Row, notch: Document) -> Place:
    if "root_diameter" in row.fields:
        notch = notch | {"outer_diameter": diameter_of(host)}
    section = _section(row.fields.get("root_diameter", diameter_of(host)), bore_of(host))
    start, end = max(row.start, host.start), min(row.end, host.end)
    return Place(row, notch["shape"], start, end, section, notch, _laid_over(_of_segment(host), row))


def _given(layout: Layout, row: Row, fillet_radius: float | None) -> list[Place]:
    """One that runs over a step has a part in each segment."""
    shape = row.fields["shape"]
    notch = {"shape": shape} | {name: row.fields[name] for name in SHAPES[shape] if name in row.fields}
    if shape == "shoulder":
        step = _shoulder(layout.steps(), row.position, fillet_radius)
        return [step._replace(row=row, notch=(step.notch or {}) | notch, own=_laid_over(step.own, row))]
    hosts = layout.segments_at(row.start, row.end) if row.end > row.start else [layout.thinnest_at(row)]
    return [_within(host, row, notch) for host in hosts]


def _stretches(layout: Layout) -> Iterator[Place]:
    ends = {one.position for one in (*layout.segments, *layout.bearings, *layout.elements)} | {layout.length}
    for start, end in pairwise(sorted(ends)):
        (host,) = layout.segments_at(start, end)
        yield Place(host, PLAIN, start, end, _section(diameter_of(host), bore_of(host)), None, _of_segment(host))


def _refuse_long_fillets(steps: dict[float, tuple[Row, Row]], places: list[Place]) -> None:
    """A segment must have room for the fillets at both its ends."""
    taken: dict[str, float] = {}
    for place in (one for one in places if one.shape == "shoulder"):
        (thinner, thicker), radius = steps[place.start], (place.notch or {}).get("radius", 0)
        height = min((diameter_of(thicker) - diameter_of(thinner)) / 2, radius)
        taken[thinner.path] = taken.get(thinner.path, 0) + math.sqrt(height * (2 * radius - height))
        if taken[thinner.path] > (thinner.end - thinner.start) * (1 + 1e-9):
            raise Invalid.at(place.radius_path, f"With this radius, the fillets are longer than {thinner.title}.")


def places_on(layout: Layout, fillet_radius: float | None, long_notches: bool) -> list[list[Place]]:
    """For each section, its parts."""
    notches = [layout.lengthened.get(row.number, row) for row in layout.notches] if long_notches else layout.notches
    steps, taken = layout.steps(), {row.position for row in notches if row.fields["shape"] == "shoulder"}
    shoulders = [_shoulder(steps, position, fillet_radius) for position in steps if position not in taken]
    given = [_given(layout, row, fillet_radius) for row in notches]
    _refuse_long_fillets(steps, [parts[0] for parts in given] + shoulders)
    return given + [[one] for one in (*shoulders, *_stretches(layout))]
