"""Where everything is on the shaft, once it is known that it all fits."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from service.calculations.kinds.shaft.schemas import (
    ELEMENT_TYPES,
    NOTCH_SHAPES,
    OF_EVERY_ELEMENT,
    OF_EVERY_NOTCH,
    ROW_NAMES,
    Takes,
)
from service.errors import FieldError, refuse
from service.mechanics.arrays import ZERO, Floats
from service.values.documents import Document

_SAME = 1e-6
"""Positions closer than this, in mm, are one. Lengths that were typed in inches do not add up exactly."""
_LIKELY_LENGTH = 1.5
"""Of a hub, over the diameter. Our own choice."""
_CLOSEST_BEARINGS = 1e-4
"""As a share of the shaft's length."""


class Row(NamedTuple):
    """A row of one of the request's lists, and the stretch of the shaft that it covers."""

    owner: str
    number: int
    """From 1."""
    fields: Document
    position: float
    start: float
    end: float

    @property
    def path(self) -> str:
        return f"{self.owner}.{self.number - 1}"

    @property
    def title(self) -> str:
        return f"{ROW_NAMES[self.owner].lower()} {self.number}"

    def fault(self, field: str, message: str) -> FieldError:
        return {"field": f"{self.path}.{field}".rstrip("."), "message": message}


def diameter_of(segment: Row) -> float:
    diameter: float = segment.fields["diameter"]
    return diameter


def bore_of(segment: Row) -> float:
    bore: float = segment.fields.get("inner_diameter", ZERO)
    return bore


class _Marks:
    """The positions so far, to which a new one snaps."""

    def __init__(self, ends: list[float]) -> None:
        self.all = list(ends)
        self.length = ends[-1]

    def snapped(self, position: float) -> float:
        at = bisect_left(self.all, position - _SAME)
        if at < len(self.all) and self.all[at] <= position + _SAME:
            return self.all[at]
        if 0 < position < self.length:
            insort(self.all, position)
        return position

    def row(self, owner: str, number: int, fields: Document) -> Row:
        position, half = self.snapped(float(fields["position"])), float(fields.get("length", 0)) / 2
        return Row(owner, number, fields, position, self.snapped(position - half), self.snapped(position + half))


class Layout:
    def __init__(self, values: Document) -> None:
        ends = list(accumulate((float(one["length"]) for one in values["segments"]), initial=0.0))
        self.length = ends[-1]
        self.segments = [
            Row("segments", number, fields, start, start, end)
            for number, (fields, (start, end)) in enumerate(zip(values["segments"], pairwise(ends), strict=True), 1)
        ]
        self._ends, marks = ends, _Marks(ends)
        self.bearings, self.elements, self.notches, self.stations = (
            [marks.row(owner, number, fields) for number, fields in enumerate(values.get(owner, []), 1) if fields]
            for owner in ("bearings", "elements", "notches", "stations")
        )
        self.lengthened = {one.number: self._lengthened(one, marks) for one in self.notches if self._has_no_length(one)}
        """By its number, each notch that has a length which was not given, with a likely one."""
        self.nodes: Floats = np.array(marks.all)
        self._node_at = {position: index for index, position in enumerate(marks.all)}

    def _has_no_length(self, notch: Row) -> bool:
        is_long = "length" in NOTCH_SHAPES[notch.fields["shape"]].optional
        return is_long and "length" not in notch.fields and self.is_on_shaft(notch)

    def _lengthened(self, notch: Row, marks: _Marks) -> Row:
        host = self.thinnest_at(notch)
        half = _LIKELY_LENGTH * float(diameter_of(host)) / 2
        start = max(min(notch.position - half, host.end - 2 * half), host.start)
        end = min(start + 2 * half, host.end)
        return notch._replace(start=marks.snapped(start), end=marks.snapped(end))

    def node(self, position: float) -> int:
        return self._node_at[position]

    def segments_at(self, start: float, end: float) -> list[Row]:
        """Those that a stretch runs along, or that meet at a point."""
        if start == end:
            return self.segments[max(bisect_left(self._ends, start) - 1, 0) : bisect_right(self._ends, end)]
        return self.segments[max(bisect_right(self._ends, start) - 1, 0) : bisect_left(self._ends, end)]

    def thinnest_at(self, row: Row) -> Row:
        return min(self.segments_at(row.start, row.end), key=lambda one: (diameter_of(one), -bore_of(one)))

    def steps(self) -> dict[float, tuple[Row, Row]]:
        """By position, the thinner and the thicker segment of each shoulder."""
        return {
            left.end: (left, right) if diameter_of(left) < diameter_of(right) else (right, left)
            for left, right in pairwise(self.segments)
            if abs(diameter_of(left) - diameter_of(right)) > _SAME
        }

    def of_pieces(self) -> tuple[Floats, Floats]:
        """The diameter and the bore between each two nodes."""
        sizes = np.array([(diameter_of(one), bore_of(one)) for one in self.segments])
        diameters, bores = sizes[np.searchsorted(self._ends, self.nodes[:-1], "right") - 1].T
        return diameters, bores

    def is_on_shaft(self, row: Row) -> bool:
        return 0 <= row.position <= self.length


def _of_segments(layout: Layout) -> Iterator[FieldError]:
    for one in layout.segments:
        if bore_of(one) >= diameter_of(one):
            yield one.fault("inner_diameter", "Must be less than the diameter.")
    for pair in pairwise(layout.segments):
        for one, other in (pair, pair[::-1]):
            if diameter_of(other) <= bore_of(one) < diameter_of(one):
                yield one.fault("inner_diameter", f"It is as wide as {other.title}, so the two do not join.")


def _of_positions(layout: Layout) -> Iterator[FieldError]:
    extent = f"the shaft, which runs from 0 to {layout.length:.7g} mm"
    for one in (*layout.bearings, *layout.elements, *layout.notches, *layout.stations):
        if not layout.is_on_shaft(one):
            yield one.fault("position", f"This is off {extent}.")
        elif one.owner == "elements" and (one.start < 0 or one.end > layout.length):
            yield one.fault("length", f"Spread about its position, the force runs off {extent}.")


def _of_bearings(layout: Layout) -> Iterator[FieldError]:
    if len(layout.bearings) < 2 and not any(one.fields.get("clamped") for one in layout.bearings):
        yield {"field": "bearings", "message": "Give two or more bearings, or one that is clamped."}
    for one, other in pairwise(sorted(layout.bearings, key=lambda one: one.position)):
        if other.position - one.position < _CLOSEST_BEARINGS * layout.length:
            yield other.fault("position", f"This is where {one.title} is. Give a pair of bearings as one.")


def _of_fields(row: Row, sort: str, takes: Takes, common: tuple[str, ...]) -> Iterator[FieldError]:
    name = sort.replace("_", " ")
    for field in takes.needed:
        if field not in row.fields:
            yield row.fault(field, f"A {name} needs this.")
    for field in row.fields:
        if field not in common and field not in takes.needed and field not in takes.optional:
            yield row.fault(field, f"A {name} has no such field.")


def _of_element(one: Row) -> Iterator[FieldError]:
    fields = one.fields
    yield from _of_fields(one, fields["type"], ELEMENT_TYPES[fields["type"]], OF_EVERY_ELEMENT)
    if "power" in fields and "torque" in fields:
        yield one.fault("torque", "Give the power or the torque, not both.")
    if fields.get("helix_angle") and "hand" not in fields:
        yield one.fault("hand", "Give the hand of the helix: it sets the direction of the thrust.")
    if "hand" in fields and fields["type"] in ("gear", "bevel_gear") and "helix_angle" not in fields:
        yield one.fault("helix_angle", "A gear with a hand is helical. Give its helix angle.")
    if fields["type"] == "force" and not any(name.startswith(("force_", "moment_", "mass")) for name in fields):
        yield one.fault("force_y", "Give at least one component of the force, or a moment.")


def _of_notch(layout: Layout, one: Row) -> Iterator[FieldError]:
    fields = one.fields
    yield from _of_fields(one, fields["shape"], NOTCH_SHAPES[fields["shape"]], OF_EVERY_NOTCH)
    if not layout.is_on_shaft(one):
        return
    host = layout.thinnest_at(one)
    diameter, bore = diameter_of(host), bore_of(host)
    if fields["shape"] == "shoulder" and one.position not in layout.steps():
        yield one.fault("position", "The shaft has no step here. A shoulder lies where two segments meet.")
    if "root_diameter" in fields and not bore < fields["root_diameter"] < diameter:
        above = f", and more than its bore, {bore:.6g} mm" if bore else ""
        yield one.fault("root_diameter", f"Must be less than the shaft's diameter here, {diameter:.6g} mm{above}.")
    if fields.get("hole_diameter", 0) >= diameter:
        yield one.fault("hole_diameter", f"Must be less than the shaft's diameter here, {diameter:.6g} mm.")


def faults_in(layout: Layout) -> list[FieldError]:
    faults = [*_of_segments(layout), *_of_positions(layout), *_of_bearings(layout)]
    faults += [fault for one in layout.elements for fault in _of_element(one)]
    return faults + [fault for one in layout.notches for fault in _of_notch(layout, one)]


def laid_out(values: Document) -> Layout:
    layout = Layout(values)
    refuse(faults_in(layout))
    return layout
