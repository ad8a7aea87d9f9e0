"""How long a part lasts under one cycle, and how strong it is for a number of cycles."""

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.lifetime.sn_line import describe, method_for_life
from service.calculations.methods.equivalent_stress import EquivalentStressMethod
from service.calculations.methods.finite_life import (
    PartLine,
    assume_nominal_line,
    blended,
    sn_line,
    warn_if_extrapolated,
)
from service.calculations.methods.mean_stress import Rule
from service.calculations.part.loading import read_loading
from service.calculations.part.part import Part
from service.calculations.part.slips import doubt_slight_load
from service.calculations.sheet import SUFFIX, Sheet
from service.mechanics import sn
from service.mechanics.arrays import Value
from service.mechanics.criteria import meets
from service.values.documents import Document
from service.values.shapes import Snapshot

REGIMES = {
    "infinite": "The stress is within the endurance limit.",
    "finite": None,
    "low_cycle": None,
    "static": "The stress has no amplitude, so there are no cycles to count.",
}
"""Each regime, and why life is unbounded in it."""

_OF_A_LOAD = (
    "life", "regime", "unbounded", "required_safety_factor", "judged_life", "judged_regime", "equivalent_amplitude",
    "yield_safety_factor", "passes",
)  # fmt: skip
_ROUNDING = 1e-9
"""Of a life: that of a stress, to the line's power. A load that was found for a life must last that long."""


def _cycles(line: sn.Line, overloaded: Value) -> Value:
    """0 stands for "under 1000 cycles", where no number is extrapolated."""
    amplitude = line.limit * overloaded
    return line.life(amplitude) if meets(line.top, amplitude) else 0.0


def _regime(cycles: Value, is_cycling: bool) -> str:
    if cycles < np.inf:
        return "finite" if cycles else "low_cycle"
    return "infinite" if is_cycling else "static"


def _life_on(sheet: Sheet, found: PartLine, rule: Rule) -> tuple[Value, Value]:
    """The life, and the equivalent reversed amplitude."""
    line, suffix, overloaded = found.line, SUFFIX[found.mode], rule.overload()
    if rule.factor >= 1 and overloaded < np.inf:
        overloaded = min(overloaded, 1.0)  # so that rounding cannot make life and the safety factor disagree
    name, equivalent = f"Equivalent reversed amplitude, {found.mode}", line.limit * overloaded
    formula = rule.reversed_formula(f"S_e,{suffix} · A", "M") if overloaded < np.inf else None
    sheet.step(name, f"S_eq,{suffix}", equivalent, "MPa", formula, rule.source)
    cycles = _cycles(line, overloaded)
    if 0 < cycles < np.inf:
        formula = f"min(N_e · (S_e,{suffix} / S_eq,{suffix})^{found.exponent}, {sn.LONGEST:g})"
        sheet.step("Life", f"N_{suffix}", cycles, "cycles", formula, "Chapter, eq. 3-4-1")
        warn_if_extrapolated(sheet, line, cycles)
    message = "Life is under 1000 cycles. The S-N line does not reach there, so no number is given."
    sheet.warn("low_cycle", message, cycles == 0)
    return cycles, equivalent


def _passes(cycles: Value, judged: Value, needed: Value | None) -> bool | None:
    """With no life needed, an infinite one must stay so under the required factor, and a finite one is not judged."""
    if needed:
        return bool(judged >= needed * (1 - _ROUNDING))
    if judged == 0 or cycles == np.inf:
        return bool(judged == np.inf)
    return None


def _under_load(part: Part, method: EquivalentStressMethod) -> tuple[PartLine, Document]:
    sheet, loading = part.sheet, read_loading(part)
    limits = method.limits(part, loading)
    cycling = [mode for mode, cycle in loading.cycles.items() if cycle.amplitude > 0]
    found = blended(sheet, loading, {mode: sn_line(part, mode, limits[mode]) for mode in cycling or list(limits)[:1]})
    static = method.static(part, loading, limits)
    sheet.warn("yields", "The part yields in its first cycle, and the S-N line does not cover that.", static < 1)
    sheet.begin("Life")
    rule = method.mean_rule(part, loading, limits)
    cycles, equivalent = _life_on(sheet, found, rule)
    required, judged = part.case.get("required_safety_factor", 1), cycles
    if required > 1:
        judged = _cycles(found.line, rule.overload(required))
        sheet.given("Required safety factor", "n_req", required)
        source = "In the same way; 0 if under 1000"
        sheet.step("Life, with every stress times that", "N_n", judged, "cycles", source=source)
    method.assume_about_means(part, loading, limits)
    if 0 < cycles < np.inf:
        for mode in cycling:
            assume_nominal_line(part, mode, limits[mode])
    doubt_slight_load(sheet, part.case, np.minimum(static, rule.factor))
    regime = _regime(cycles, bool(cycling))
    return found, {
        "life": cycles or None,
        "regime": regime,
        "unbounded": REGIMES[regime],
        "required_safety_factor": float(required),
        "judged_life": judged or None,
        "judged_regime": _regime(judged, bool(cycling)),
        "equivalent_amplitude": equivalent,
        "yield_safety_factor": static,
        "passes": _passes(cycles, judged, part.case.get("cycles")) if meets(static, required) else False,
    }


def _strength(part: Part, method: EquivalentStressMethod, found: PartLine, cycles: Value) -> Value:
    sheet, (mode, line, exponent) = part.sheet, found
    sheet.begin("Fatigue strength")
    strength = line.strength(sheet.given("Cycles", "N_req", cycles))
    formula = f"S_e,{SUFFIX[mode]} · (N_e / {'min(N_req, N_e)' if line.endures else 'N_req'})^(1 / {exponent})"
    sheet.step(f"Fatigue strength, {mode}", "S_f", strength, "MPa", formula, "Chapter, eq. 3-4")
    warn_if_extrapolated(sheet, line, cycles)
    if not part.material.lacks("yield_strength"):
        yields = strength > part.strengths.static(mode, method.rules(part))
        sheet.warn("strength_above_yield", "At the fatigue strength the part would yield.", yields)
    message = "The material's own slope puts the fatigue strength above the ultimate strength, which no part bears."
    sheet.warn("strength_above_ultimate", message, not meets(part.strengths.ultimate, strength))
    return strength


def life(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    method, part, cycles = method_for_life(case), Part(sheet, case, data), case.get("cycles")
    if case.has("stresses") or case.has("loads"):
        found, result = _under_load(part, method)
    else:
        message = "Give stresses or loads to find the life, or cycles to find the strength."
        sheet.refuse("cycles", message, cycles is None)
        limit = method.limit(part, "bending")
        found, result = PartLine("bending", sn_line(part, "bending", limit), "k_b"), dict.fromkeys(_OF_A_LOAD)
        assume_nominal_line(part, "bending", limit, cycles < found.line.knee)
    return {
        "method": method.name,
        **result,
        "fatigue_strength": None if cycles is None else _strength(part, method, found, cycles),
        "cycles": cycles,
        "mode": found.mode,
        "line": describe(found.line),
    }
