"""How long a part lasts under one cycle, and how strong it is for a number of cycles."""

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.lifetime.sn_line import GOODMAN, accept_method, describe, sn_line
from service.calculations.part.loading import read_loading
from service.calculations.part.part import Part
from service.calculations.sheet import SUFFIX, RowSheet, Sheet
from service.mechanics import sn
from service.mechanics.arrays import Value
from service.values.documents import Document
from service.values.shapes import Snapshot

REGIMES = {
    "infinite": "The stress is within the endurance limit.",
    "finite": None,
    "low_cycle": None,
    "static": "The stress has no amplitude, so there are no cycles to count.",
}
"""Each regime, and why life is unbounded in it."""


def _lives(sheet: Sheet, lines: dict[str, sn.Line], overload: Value) -> dict[str, Value]:
    """Life on each line; 0 stands for "under 1000 cycles", where no number is extrapolated."""
    lives = {}
    for mode, line in lines.items():
        suffix, amplitude = SUFFIX[mode], line.limit * overload
        formula = f"S_e,{suffix} · A / max(0, 1 − M / S_u)" if overload < np.inf else None
        sheet.step(
            f"Equivalent reversed amplitude, {mode}", f"S_eq,{suffix}", amplitude, "MPa", formula, "Goodman's line"
        )
        lives[mode] = 0.0 if amplitude > line.top else line.life(amplitude)
        if 0 < lives[mode] < np.inf:
            formula = f"min(N_e · (S_e,{suffix} / S_eq,{suffix})^k_{suffix}, {sn.LONGEST:g})"
            sheet.step(f"Life on the {mode} line", f"N_{suffix}", lives[mode], "cycles", formula, "Chapter, eq. 3-4-1")
    return lives


def _under_load(part: Part) -> tuple[str, sn.Line, Document]:
    sheet, loading = part.sheet, read_loading(part)
    limits = GOODMAN.limits(part, loading)
    cycling = [mode for mode, cycle in loading.cycles.items() if cycle.amplitude > 0]
    lines = {mode: sn_line(part, mode, limits[mode]) for mode in cycling or list(limits)[:1]}
    static = GOODMAN.static(part, loading, limits)
    sheet.warn("yields", "The part yields in its first cycle, and the S-N line does not cover that.", static < 1)
    sheet.begin("Life")
    amplitude, mean = GOODMAN.equivalents(part, loading, limits)
    overload = sn.overload(amplitude, mean / part.strengths.ultimate)
    if GOODMAN.criterion(part, amplitude, mean) >= 1 and overload < np.inf:
        overload = min(overload, 1.0)  # so that rounding cannot make life and the safety factor disagree
    lives = _lives(sheet, lines, overload)
    mode = min(lives, key=lambda name: (lives[name], lines[name].top / lines[name].limit))
    cycles = lives[mode]
    regime = "low_cycle" if cycles == 0 else "finite" if cycles < np.inf else "infinite" if cycling else "static"
    sheet.warn(
        "low_cycle", "Life is under 1000 cycles. The S-N line does not reach there, so no number is given.", cycles == 0
    )
    _warn_if_extrapolated(sheet, lines[mode], cycles if regime == "finite" else 0)
    needed, required, judged = part.case.get("cycles"), part.case.get("required_safety_factor", 1), cycles
    if required > 1:
        raised = sn.overload(required * amplitude, required * mean / part.strengths.ultimate)
        judged = min(_lives(RowSheet(0), lines, raised).values())
        sheet.given("Required safety factor", "n_req", required)
        sheet.step(
            "Life, with every stress times that", "N_n", judged, "cycles", source="In the same way; 0 if under 1000"
        )
    fails = static < required or judged == 0 or (not needed and required > 1 and judged < cycles == np.inf)
    return (
        mode,
        lines[mode],
        {
            "life": cycles or None,
            "regime": regime,
            "unbounded": REGIMES[regime],
            "equivalent_amplitude": lines[mode].limit * overload,
            "yield_safety_factor": static,
            "passes": False if fails else judged >= needed if needed else True if judged == np.inf else None,
        },
    )


def _warn_if_extrapolated(sheet: Sheet, line: sn.Line, cycles: Value) -> None:
    message = f"The S-N line was followed past {line.knee:,.0f} cycles, where the material's data ends."
    sheet.warn("extrapolated", message, not line.endures and cycles > line.knee)


def life(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    accept_method(case)
    part, cycles = Part(sheet, case, data), case.get("cycles")
    if case.has("stresses") or case.has("loads"):
        mode, line, result = _under_load(part)
    else:
        sheet.refuse(
            "cycles", "Give stresses or loads to find the life, or cycles to find the strength.", cycles is None
        )
        mode, line = "bending", sn_line(part, "bending", GOODMAN.limit(part, "bending"))
        result = dict.fromkeys(("life", "regime", "unbounded", "equivalent_amplitude", "yield_safety_factor", "passes"))
    strength = None
    if cycles is not None:
        sheet.begin("Fatigue strength")
        strength, suffix = line.strength(sheet.given("Cycles", "N_req", cycles)), SUFFIX[mode]
        formula = f"S_e,{suffix} · (N_e / {'min(N_req, N_e)' if line.endures else 'N_req'})^(1 / k_{suffix})"
        sheet.step(f"Fatigue strength, {mode}", "S_f", strength, "MPa", formula, "Chapter, eq. 3-4")
        _warn_if_extrapolated(sheet, line, cycles)
        if not part.material.lacks("yield_strength"):
            yields = strength > part.strengths.static(mode, GOODMAN.rules(part))
            sheet.warn("strength_above_yield", "At the fatigue strength the part would yield.", yields)
    return {
        "method": GOODMAN.name,
        **result,
        "fatigue_strength": strength,
        "cycles": cycles,
        "mode": mode,
        "line": describe(line),
    }
