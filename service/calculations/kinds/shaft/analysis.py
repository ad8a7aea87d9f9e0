"""One pass over a shaft: from its request to its checked sections."""

from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.shaft.cycles import Cycles
from service.calculations.kinds.shaft.elasticity import elasticity
from service.calculations.kinds.shaft.layout import Layout, Row, laid_out
from service.calculations.kinds.shaft.places import places_on
from service.calculations.kinds.shaft.running import running_of
from service.calculations.kinds.shaft.schemas import MOST_ROWS
from service.calculations.kinds.shaft.sections import Section, sections_of
from service.calculations.kinds.shaft.statics import NOMINAL, Statics, size
from service.calculations.sheet import Sheet
from service.errors import refuse
from service.mechanics.criteria import meets
from service.values.shapes import Snapshot

MOTIONS = ("slope", "deflection")


class Limit(NamedTuple):
    row: Row
    quantity: str
    value: float
    """Under the nominal load, in the worse of the duty's two states."""
    limit: float

    @property
    def holds(self) -> bool:
        return self.value <= self.limit * (1 + 1e-12)


class Analysis(NamedTuple):
    layout: Layout
    statics: Statics
    sections: list[Section]
    limits: list[Limit]

    @property
    def governing(self) -> int | None:
        """The first of those with the lowest factor. None if there is no load."""
        factors = [one.worst.factor for one in self.sections]
        lowest = min(factors)
        return None if lowest == np.inf else next(at for at, one in enumerate(factors) if meets(lowest, one))


def motion(statics: Statics, row: Row, quantity: str) -> float:
    """In mm or degrees, in the worse of the duty's two states."""
    value = size(getattr(statics.bent, quantity)[NOMINAL, :, statics.layout.node(row.position)]).max()
    return float(np.degrees(value) if quantity == "slope" else value)


def _limits(statics: Statics) -> list[Limit]:
    return [
        Limit(row, quantity, motion(statics, row, quantity), float(row.fields[f"{quantity}_limit"]))
        for row in (*statics.layout.bearings, *statics.layout.elements)
        for quantity in MOTIONS
        if f"{quantity}_limit" in row.fields
    ]


def analyse(sheet: Sheet, case: Case, data: Snapshot) -> Analysis:
    for name in (*MOST_ROWS, "speed", "options.transverse_shear", "options.stability_checked"):
        case.get(name)
    layout = case.remember("layout", lambda: laid_out(case.values))
    elastic, running = elasticity(sheet, case, data), running_of(sheet, case, layout)
    statics = Statics(
        layout, running, elastic, case.get("options.shear_deformation", True), "worst_mates" in case.supposed
    )
    places = places_on(layout, case.peek("fillet_radius"), "long_notches" in case.supposed)
    sections = sections_of(case, data, layout, places, running, Cycles(statics))
    if all(one.worst.factor == np.inf for one in sections):
        refuse([one.refusal for one in sections if one.refusal])
    return Analysis(layout, statics, sections, _limits(statics))
