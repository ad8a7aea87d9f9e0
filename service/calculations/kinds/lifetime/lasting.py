"""How long a part lasts under one cycle, and how strong it is for a number of cycles."""

from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.lifetime.sn_line import (
    GOODMAN,
    accept_method,
    assume_nominal_line,
    describe,
    equivalent_in_words,
    overload,
    sn_line,
)
from service.calculations.methods.base import Limit
from service.calculations.methods.nominal import by_smith_dolan
from service.calculations.part.loading import read_loading
from service.calculations.part.part import Part
from service.calculations.part.slips import doubt_slight_load
from service.calculations.sheet import AMPLITUDE, SUFFIX, Sheet
from service.mechanics import sn
from service.mechanics.arrays import ABSENT, Value, norm, total
from service.mechanics.cycles import NORMAL_MODES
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


class PartLine(NamedTuple):
    mode: str
    line: sn.Line
    exponent: str
    """Its symbol."""


def _own_line(part: Part, mode: str, limit: Limit) -> PartLine:
    return PartLine(mode, sn_line(part, mode, limit), f"k_{SUFFIX[mode]}")


def _blended(sheet: Sheet, lines: dict[str, sn.Line], usage: dict[str, Value], whole: Value) -> PartLine:
    """One line for mixed modes, in the terms of the mode with the largest share.

    At 1000 cycles the amplitudes combine just as they do at the limit, each over its own mode's strength.
    """
    mode = max(lines, key=lambda name: float(usage[name]))
    suffix, own = SUFFIX[mode], lines[mode]
    at_top = {name: usage[name] * line.limit / line.top for name, line in lines.items()}
    texts = {name: f"({AMPLITUDE[name]} / S_L,{SUFFIX[name]})" for name in lines}
    normal_modes = [name for name in NORMAL_MODES if name in lines]
    normal, shear = total(at_top[name] for name in normal_modes), at_top.get("torsion", ABSENT)
    normal_text = " + ".join(texts[name] for name in normal_modes)
    normal_text = f"({normal_text})" if len(normal_modes) > 1 else normal_text
    formula = f"√({normal_text}² + {texts['torsion']}²)" if "torsion" in lines else normal_text
    combined = sheet.step(
        "Equivalent amplitude over the strength at 1000 cycles", "A_L", norm(normal, shear), "", formula
    )
    source = "The modes' lines, blended by their shares of the amplitude"
    top = sheet.step(
        "Strength at 1000 cycles, blended",
        "S_L",
        own.limit * whole / combined,
        "MPa",
        f"S_e,{suffix} · A / A_L",
        source,
    )
    line = own._replace(top=top)
    sheet.step("Exponent of the blended line", "k", line.exponent, "", f"lg(N_e / 1000) / lg(S_L / S_e,{suffix})")
    return PartLine(mode, line, "k")


def _cycles(line: sn.Line, overloaded: Value) -> Value:
    """0 stands for "under 1000 cycles", where no number is extrapolated."""
    amplitude = line.limit * overloaded
    return 0.0 if amplitude > line.top else line.life(amplitude)


def _regime(cycles: Value, is_cycling: bool) -> str:
    if cycles < np.inf:
        return "finite" if cycles else "low_cycle"
    return "infinite" if is_cycling else "static"


def _life_on(part: Part, found: PartLine, amplitude: Value, mean: Value) -> tuple[Value, Value]:
    """The life, and the equivalent reversed amplitude."""
    sheet, line, suffix = part.sheet, found.line, SUFFIX[found.mode]
    overloaded = overload(part, amplitude, mean)
    if GOODMAN.criterion(part, amplitude, mean) >= 1 and overloaded < np.inf and not by_smith_dolan(part):
        overloaded = min(overloaded, 1.0)  # so that rounding cannot make life and the safety factor disagree
    formula, source = equivalent_in_words(part, f"S_e,{suffix} · A", "M")
    name, equivalent = f"Equivalent reversed amplitude, {found.mode}", line.limit * overloaded
    sheet.step(name, f"S_eq,{suffix}", equivalent, "MPa", formula if overloaded < np.inf else None, source)
    cycles = _cycles(line, overloaded)
    if 0 < cycles < np.inf:
        formula = f"min(N_e · (S_e,{suffix} / S_eq,{suffix})^{found.exponent}, {sn.LONGEST:g})"
        sheet.step("Life", f"N_{suffix}", cycles, "cycles", formula, "Chapter, eq. 3-4-1")
        _warn_if_extrapolated(sheet, line, cycles)
    message = "Life is under 1000 cycles. The S-N line does not reach there, so no number is given."
    sheet.warn("low_cycle", message, cycles == 0)
    return cycles, equivalent


def _passes(cycles: Value, judged: Value, needed: Value | None) -> bool | None:
    """With no life needed, an infinite one must stay so under the required factor, and a finite one is not judged."""
    if needed:
        return bool(judged >= needed)
    if judged == 0 or cycles == np.inf:
        return bool(judged == np.inf)
    return None


def _under_load(part: Part) -> tuple[PartLine, Document]:
    sheet, loading = part.sheet, read_loading(part)
    limits = GOODMAN.limits(part, loading)
    cycling = [mode for mode, cycle in loading.cycles.items() if cycle.amplitude > 0]
    lines = {mode: _own_line(part, mode, limits[mode]) for mode in cycling or list(limits)[:1]}
    static = GOODMAN.static(part, loading, limits)
    sheet.warn("yields", "The part yields in its first cycle, and the S-N line does not cover that.", static < 1)
    sheet.begin("Life")
    amplitude, mean = GOODMAN.equivalents(part, loading, limits)
    found = next(iter(lines.values()))
    if len(lines) > 1:
        usage = GOODMAN.amplitudes(part, loading, limits)
        found = _blended(sheet, {mode: one.line for mode, one in lines.items()}, usage, amplitude)
    cycles, equivalent = _life_on(part, found, amplitude, mean)
    required, judged = part.case.get("required_safety_factor", 1), cycles
    if required > 1:
        judged = _cycles(found.line, overload(part, required * amplitude, required * mean))
        sheet.given("Required safety factor", "n_req", required)
        sheet.step(
            "Life, with every stress times that", "N_n", judged, "cycles", source="In the same way; 0 if under 1000"
        )
    GOODMAN.assume_about_means(part, loading, limits)
    if 0 < cycles < np.inf:
        for mode in cycling:
            assume_nominal_line(part, mode, limits[mode])
    doubt_slight_load(sheet, part.case, np.minimum(static, GOODMAN.criterion(part, amplitude, mean)))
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
        "passes": False if static < required else _passes(cycles, judged, part.case.get("cycles")),
    }


def _warn_if_extrapolated(sheet: Sheet, line: sn.Line, cycles: Value) -> None:
    message = f"The S-N line was followed past {line.knee:,.0f} cycles, where the material's data ends."
    sheet.warn("extrapolated", message, not line.endures and cycles > line.knee)


def life(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    accept_method(case)
    part, cycles = Part(sheet, case, data), case.get("cycles")
    if case.has("stresses") or case.has("loads"):
        found, result = _under_load(part)
    else:
        sheet.refuse(
            "cycles", "Give stresses or loads to find the life, or cycles to find the strength.", cycles is None
        )
        limit = GOODMAN.limit(part, "bending")
        found, result = _own_line(part, "bending", limit), dict.fromkeys(_OF_A_LOAD)
        if cycles < found.line.knee:
            assume_nominal_line(part, "bending", limit)
    mode, line, exponent = found
    strength = None
    if cycles is not None:
        sheet.begin("Fatigue strength")
        strength, suffix = line.strength(sheet.given("Cycles", "N_req", cycles)), SUFFIX[mode]
        formula = f"S_e,{suffix} · (N_e / {'min(N_req, N_e)' if line.endures else 'N_req'})^(1 / {exponent})"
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
