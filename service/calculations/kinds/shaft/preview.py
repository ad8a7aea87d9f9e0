"""The picture of a shaft that is still being typed. A safety factor comes only with its verdict, on record."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.shaft import elasticity
from service.calculations.kinds.shaft.diagram import picture
from service.calculations.kinds.shaft.layout import Layout, faults_in
from service.calculations.kinds.shaft.running import running_of
from service.calculations.kinds.shaft.statics import Statics
from service.calculations.sheet import plain, scratch
from service.errors import FieldError, Invalid, refuse
from service.values.documents import Document
from service.values.shapes import Snapshot

_TO_BE_DRAWN = {
    "bearings": {"position"},
    "elements": {"position", "type"},
    "notches": {"position", "shape"},
    "stations": {"position"},
}


class Preview(NamedTuple):
    plot: Document | None
    obstacle: FieldError | None = None
    """What keeps more from being drawn."""


def _drawable(values: Document) -> Document:
    """A row that cannot be placed is left empty, so that the others keep their numbers."""
    segments = []
    for one in values.get("segments", []):
        if not one.keys() >= {"length", "diameter"}:
            break
        segments.append(one)
    rows: Document = {
        name: [one if one.keys() >= needed else {} for one in values.get(name, [])]
        for name, needed in _TO_BE_DRAWN.items()
    }
    return values | rows | {"segments": segments}


def _within(faults: list[FieldError], *owners: str) -> list[FieldError]:
    return [one for one in faults if one["field"].partition(".")[0] in owners]


def _elasticity(case: Case, data: Snapshot | None) -> elasticity.Elasticity | None:
    with suppress(Invalid):
        return None if data is None else elasticity.elasticity(scratch(), case, data)
    return None


def preview(values: Document, faults: list[FieldError], data: Snapshot | None) -> Preview:
    """``values`` is what could be read of a request, and ``faults`` the rest. No ``data``, no material."""
    case = Case(_drawable(values))
    if not case.peek("segments"):
        return Preview(None)
    layout, elastic = Layout(case.values), _elasticity(case, data)
    faults = faults + faults_in(layout)
    running = statics = None
    with np.errstate(all="ignore"):
        try:
            refuse(_within(faults, "elements", "speed", "rotation", "gravity"))
            running = running_of(scratch(), case, layout)
            refuse(_within(faults, "segments", "bearings"))
            statics = Statics(layout, running, elastic or elasticity.STEEL, case.get("options.shear_deformation", True))
        except Invalid as refusal:
            faults = refusal.errors
        drawn = plain(picture(layout, running, statics, is_stiffness_known=bool(elastic)))
    return Preview(drawn, next(iter(faults), None))
