"""Hýča and Lauschmann's nomograms: load against diameter, for a few safety factors."""

import numpy as np

from service.calculations.case import Case
from service.calculations.check import check, sweep
from service.calculations.diagrams.diagram import Diagram
from service.calculations.diagrams.plot import axis, curve, point
from service.calculations.part.loading import LOAD_NAMES, LOAD_UNITS
from service.calculations.schemas import CheckSchema, length
from service.calculations.sheet import Sheet
from service.errors import Invalid
from service.mechanics import cycles
from service.values.documents import Document
from service.values.fields import Integer, Items, Number
from service.values.shapes import Snapshot

FACTORS = (1, 2, 4, 6, 9, 12)
SEGMENTS = 500


class NomogramSchema(CheckSchema):
    largest_diameter = length("Largest diameter", "Twice the section's, or else 50 mm, unless stated.")
    segments = Integer(2, 5000, "Segments", f"{SEGMENTS} unless stated.")
    safety_factors = Items(Number(0.1, 1000, "Safety factors", "1, 2, 4, 6, 9 and 12 unless stated."), 1, 8)


def nomogram(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    sheet.refuse("loads", "A nomogram needs loads: their mixture and the shape of their cycles.", not case.has("loads"))
    sheet.refuse(
        "section", "A nomogram needs a round section or a tube.", case.peek("section.shape") not in ("round", "tube")
    )
    own = case.get("section.diameter")
    largest = case.get("largest_diameter", 50 if own is None else 2 * own)
    diameters = np.linspace(0, largest, case.get("segments", SEGMENTS) + 1)
    grid = sweep(case, data, diameters[1:])
    if not grid.sheet.valid.any():
        raise Invalid.of([grid.sheet.refusal_of(len(diameters) // 2)])
    checked = check(sheet, case.replace("section.diameter", own or diameters[1:][grid.sheet.valid][-1]), data)
    checked.method.require_proportional(checked.part)
    peaks = {
        mode: cycles.solve(case.get("loads")[mode])[0].peak
        for mode in ("bending", "torsion", "axial")
        if mode in case.get("loads")
    }
    sheet.refuse("loads", "There is no load to draw.", not any(peaks.values()))
    mode, load = next((mode, peak) for mode, peak in peaks.items() if peak)
    carried = np.where(grid.sheet.valid, grid.factors * load, np.nan)
    carried = np.concatenate([[0 if grid.sheet.valid[0] else np.nan], carried])
    right = np.nanmax(carried) / 2 if own is None else max(2 * load, 1.3 * load * checked.assessment.safety_factor)
    others = ", with the other loads in proportion" if len(peaks) > 1 else ""
    return {
        "title": "Nomogram",
        "x": axis(f"Peak {LOAD_NAMES[mode].lower()}{others}", LOAD_UNITS[mode], 0, right),
        "y": axis("Diameter", "mm", 0, min(largest, 1.1 * diameters[1:][grid.sheet.valid][-1])),
        "curves": [
            curve(f"n = {factor:g}", "limit", carried / factor, diameters)
            for factor in case.get("safety_factors", FACTORS)
        ],
        "points": [] if own is None else [point("Working point", "working", load, own)],
    }


NOMOGRAM = Diagram("nomogram", "Load against diameter.", NomogramSchema(), nomogram)
