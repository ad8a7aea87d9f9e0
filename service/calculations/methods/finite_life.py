"""A part's S-N line, and its strength at a finite life."""

from typing import NamedTuple

import numpy as np

from service.calculations.methods.base import Limit
from service.calculations.methods.yielding import notch_on_static
from service.calculations.part.loading import Loading
from service.calculations.part.material import FERROUS
from service.calculations.part.part import Part
from service.calculations.sheet import AMPLITUDE, SUFFIX, Sheet
from service.mechanics import sn
from service.mechanics.arrays import ABSENT, ALWAYS, ONE, Mask, Value, anywhere, norm, pick, total
from service.mechanics.cycles import NORMAL_MODES


class PartLine(NamedTuple):
    mode: str
    line: sn.Line
    exponent: str
    """Its symbol."""


def _knee(part: Part, needed: Mask) -> Value:
    sheet, material, cycles = part.sheet, part.material, part.strengths.limit_cycles
    unknown = np.isnan(cycles)
    message = "A non-ferrous metal has no endurance limit. Give the number of cycles at which its limit holds."
    sheet.refuse("material.endurance_cycles", message, needed & unknown & ~material.is_one_of(FERROUS))
    if anywhere(unknown):
        return sheet.step("Cycles at the limit", "N_e", pick(unknown, ONE * sn.KNEE_CYCLES, cycles), origin="assumed")
    if anywhere(material.lacks("endurance_cycles")):
        source = "That of the family's rule for the limit"
        return sheet.step("Cycles at the limit", "N_e", cycles, source=source, origin="estimated")
    return material.write(sheet, "endurance_cycles", "Cycles at the limit", "N_e", "")


def _usual_top(part: Part, mode: str, limit: Limit) -> tuple[Value, str, str]:
    sheet, suffix, is_local = part.sheet, SUFFIX[mode], part.case.get("options.life_line") == "local"
    by_von_mises = is_local and mode == "torsion"
    name, symbol = f"Low-cycle fraction, {mode}", f"f_{suffix}"
    if (fraction := part.case.number("options.low_cycle_fraction")) is None:
        usual = sn.LOW_CYCLE_FRACTIONS["bending" if by_von_mises else mode]
        fraction = sheet.step(name, symbol, usual, source="Chapter, eq. 3-3", origin="estimated")
    top, formula = sheet.given(name, symbol, fraction) * part.strengths.ultimate, f"{symbol} · S_u"
    if by_von_mises:
        top, formula = top / np.sqrt(3), f"{formula} / √3"
    if raised := part.statics.multiplier(mode, notch_on_static(part, mode, limit, is_local)):
        top, formula = top / raised.value, f"{formula} / {raised.text}"
    return top, formula, "Shigley: the notch factor on the stress" if is_local else "Chapter, eq. 3-3"


def _top(part: Part, mode: str, limit: Limit, knee: Value) -> Value:
    """The strength at 1000 cycles: by the material's own slope, or else from its ultimate strength."""
    is_usual, suffix = part.material.lacks("sn_slope"), SUFFIX[mode]
    top, formula, source = _usual_top(part, mode, limit) if anywhere(is_usual) else (ONE, "", "")
    if anywhere(~is_usual):
        slope = part.material.write(part.sheet, "sn_slope", "Slope of the material's line", "k_sn", "")
        top = pick(is_usual, top, limit.part * np.power(knee / sn.LOW_CYCLES, 1 / slope))
        formula, source = f"S_e,{suffix} · (N_e / 1000)^(1 / k_sn)", "That slope, through the part's limit"
    return part.sheet.step(f"Strength at 1000 cycles, {mode}", f"S_L,{suffix}", top, "MPa", formula, source)


def sn_line(part: Part, mode: str, limit: Limit, needed: Mask = ALWAYS) -> sn.Line:
    """``needed`` marks the rows that go by it."""
    sheet, suffix = part.sheet, SUFFIX[mode]
    sheet.begin(f"S-N line, {mode}")
    sheet.assume("family", needed & part.material.steel_is_assumed)
    knee = _knee(part, needed)
    top = _top(part, mode, limit, knee)
    message = f"The strength at 1000 cycles, {{top:.4g}} MPa, must be above the {mode} limit, {{limit:.4g}} MPa."
    sheet.refuse("options.low_cycle_fraction", message, needed & (top <= limit.part), top=top, limit=limit.part)
    line = sn.Line(top, limit.part, knee, part.material.is_one_of(FERROUS))
    formula = f"lg(N_e / 1000) / lg(S_L,{suffix} / S_e,{suffix})"
    sheet.step(
        f"Exponent of the line, {mode}", f"k_{suffix}", line.exponent, "", formula, "Chapter, eq. 3-4-2: b = −1/k"
    )
    return line


def assume_nominal_line(part: Part, mode: str, limit: Limit, where: Mask = ALWAYS) -> None:
    """For a life that is finite. A material's own slope has the whole reduction at every life."""
    is_doubtful = mode == "torsion" or (limit.notch is not None and limit.notch > 1)
    if not part.case.has("options.life_line"):
        part.sheet.assume("life_line", where & is_doubtful & part.material.lacks("sn_slope"), mode)


def warn_if_extrapolated(sheet: Sheet, line: sn.Line, cycles: Value) -> None:
    message = "The S-N line was followed past {knee:,.0f} cycles, where the material's data ends."
    sheet.warn("extrapolated", message, np.logical_not(line.endures) & (cycles > line.knee), knee=line.knee)


def _combined(usage: dict[str, Value]) -> Value:
    return norm(total(usage[mode] for mode in NORMAL_MODES if mode in usage), usage.get("torsion", ABSENT))


def _in_words(strength: str, modes: list[str]) -> str:
    """The formula of :func:`_combined`, for the amplitudes over one of their strengths."""
    texts = {mode: f"({AMPLITUDE[mode]} / {strength},{SUFFIX[mode]})" for mode in modes}
    normal = " + ".join(text for mode, text in texts.items() if mode != "torsion")
    normal = f"({normal})" if " + " in normal else normal
    return f"√({normal}² + {texts['torsion']}²)" if "torsion" in texts else normal


def blended(sheet: Sheet, loading: Loading, lines: dict[str, sn.Line]) -> PartLine:
    """One line for mixed modes, in the terms of the mode with the largest share.

    At 1000 cycles the amplitudes combine just as they do at the limit, each over its own mode's strength.
    """
    usage = {mode: loading.cycles[mode].amplitude / line.limit for mode, line in lines.items()}
    mode = max(lines, key=lambda name: float(np.max(usage[name])))
    suffix, own = SUFFIX[mode], lines[mode]
    if len(lines) == 1:
        return PartLine(mode, own, f"k_{suffix}")
    sheet.begin("S-N line, blended")
    at_top = _combined({name: usage[name] * line.limit / line.top for name, line in lines.items()})
    at_limit = sheet.step(
        "Equivalent amplitude over the limit", "A_e", _combined(usage), "", _in_words("S_e", list(lines))
    )
    sheet.step(
        "Equivalent amplitude over the strength at 1000 cycles", "A_L", at_top, "", _in_words("S_L", list(lines))
    )
    top, source = (
        pick(at_top > 0, own.limit * at_limit / at_top, own.top),
        "The modes' lines, by their shares of the amplitude",
    )
    sheet.step("Strength at 1000 cycles, blended", "S_L", top, "MPa", f"S_e,{suffix} · A_e / A_L", source)
    line = own._replace(top=top)
    sheet.step("Exponent of the blended line", "k", line.exponent, "", f"lg(N_e / 1000) / lg(S_L / S_e,{suffix})")
    return PartLine(mode, line, "k")


def at_life(part: Part, loading: Loading, limits: dict[str, Limit]) -> dict[str, Limit]:
    """The limits, each raised or lowered by the same ratio to the strength at the case's ``cycles``."""
    sheet, cycles = part.sheet, part.case.number("cycles")
    if cycles is None:
        return limits
    knee = pick(np.isnan(part.strengths.limit_cycles), ONE * sn.KNEE_CYCLES, part.strengths.limit_cycles)
    is_finite = (cycles < knee) | ~part.material.is_one_of(FERROUS)
    cycling = {mode: is_finite & (cycle.amplitude > 0) for mode, cycle in loading.cycles.items()}
    lines = {mode: sn_line(part, mode, limits[mode], where) for mode, where in cycling.items() if anywhere(where)}
    if not lines:
        sheet.given("Life needed", "N_req", cycles, "cycles")
        return limits
    _, line, exponent = blended(sheet, loading, lines)
    sheet.begin("Strength at the life needed")
    sheet.given("Life needed", "N_req", cycles, "cycles")
    gain = pick(is_finite & (line.top > line.limit), line.strength(cycles) / line.limit, ONE)
    sheet.step(
        "Strength at that life over the limit", "g_N", gain, "", f"(N_e / N_req)^(1 / {exponent})", "Chapter, eq. 3-4"
    )
    warn_if_extrapolated(sheet, line, cycles)
    for mode in lines:
        assume_nominal_line(part, mode, limits[mode], cycling[mode])

    def raised(mode: str, limit: Limit) -> Limit:
        name, suffix = f"Strength of the part at that life, {mode}", SUFFIX[mode]
        strength = sheet.step(name, f"S_N,{suffix}", gain * limit.part, "MPa", f"g_N · S_e,{suffix}")
        return limit._replace(part=strength, letter="S_N")

    return {mode: raised(mode, limit) for mode, limit in limits.items()}
