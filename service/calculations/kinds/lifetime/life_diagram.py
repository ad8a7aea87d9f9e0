"""The S-N diagram."""

import numpy as np

from service.calculations.case import Case
from service.calculations.diagrams.plot import axis, curve, point
from service.calculations.kinds.lifetime.lasting import life
from service.calculations.sheet import Sheet
from service.mechanics import sn
from service.mechanics.arrays import Value
from service.values.documents import Document
from service.values.shapes import Snapshot


def line_of(result: Document) -> sn.Line:
    line = result["line"]
    return sn.Line(line["low_cycle_strength"], line["part_limit"], line["knee_cycles"], line["has_endurance_limit"])


def axes(mode: str, first: Value, last: Value, stresses: list[Value]) -> Document:
    return {
        "x": axis("Cycles", "", first, last, "log"),
        "y": axis(f"Fully reversed amplitude ({mode})", "MPa", 0.75 * min(stresses), 1.2 * max(stresses), "log"),
    }


def sn_diagram(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    asks = any(case.has(key) for key in ("stresses", "loads", "cycles"))
    result = life(sheet, case if asks else case.replace("cycles", np.float64(sn.KNEE_CYCLES)), data)
    line, amplitude = line_of(result), result["equivalent_amplitude"]
    lasts = result["life"] if result["regime"] == "finite" else None
    last = 10 * max(10 * line.knee, lasts or 0, case.get("cycles", 0))
    cycles = np.array([sn.LOW_CYCLES, line.knee, last])
    curves, points = [curve("S-N line of the part", "limit", cycles, np.asarray(line.strength(cycles)))], []
    stresses = [line.top, line.strength(last)]
    if amplitude and np.isfinite(amplitude):
        curves.append(curve("Equivalent amplitude", "load", [sn.LOW_CYCLES, lasts or last], [amplitude] * 2))
        points += [point("Life", "working", lasts, amplitude)] if lasts else []
        stresses.append(amplitude)
    if result["judged_regime"] == "finite" and (required := result["required_safety_factor"]) > 1:
        judged, raised = result["judged_life"], line.strength(result["judged_life"])
        curves.append(
            curve(
                f"At {required:g} times the stresses",
                "guide",
                [sn.LOW_CYCLES, judged, judged],
                [raised, raised, raised / 100],
            )
        )
        stresses.append(raised)
    if case.has("cycles"):
        points.append(point("Fatigue strength", "limit", result["cycles"], result["fatigue_strength"]))
    return {
        "title": "S-N diagram",
        **axes(result["mode"], sn.LOW_CYCLES, last, stresses),
        "curves": curves,
        "points": points,
    }
