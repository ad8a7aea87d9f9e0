"""A part's S-N line, which finite life and damage sums share. Limits and mean stress are Goodman's."""

import numpy as np

from service.calculations.case import Case
from service.calculations.methods.base import Limit
from service.calculations.methods.equivalent_stress import Goodman
from service.calculations.methods.nominal import SMITH_DOLAN, by_smith_dolan
from service.calculations.methods.yielding import notch_on_static
from service.calculations.part.material import FERROUS
from service.calculations.part.part import Part
from service.calculations.sheet import SUFFIX
from service.mechanics import sn
from service.mechanics.arrays import Value
from service.values import replies as r
from service.values.documents import Document

GOODMAN = Goodman()


Line = r.reply(
    "SnLine",
    low_cycle_strength=r.number("At 1000 cycles."),
    part_limit=r.number(),
    knee_cycles=r.number(),
    exponent=r.number("k in N ∝ S^−k."),
    has_endurance_limit=r.flag(),
)


def describe(line: sn.Line) -> Document:
    return {
        "low_cycle_strength": line.top,
        "part_limit": line.limit,
        "knee_cycles": line.knee,
        "exponent": line.exponent,
        "has_endurance_limit": line.endures,
    }


def accept_method(case: Case) -> None:
    """Any other method is left unread, and so reported as unused."""
    if case.peek("method") == GOODMAN.name:
        case.get("method")


def sn_line(part: Part, mode: str, limit: Limit) -> sn.Line:
    sheet, material, suffix = part.sheet, part.material, SUFFIX[mode]
    sheet.begin(f"S-N line, {mode}")
    endures, unknown = bool(material.is_one_of(FERROUS)), np.isnan(part.strengths.limit_cycles)
    message = "A non-ferrous metal has no endurance limit. Give the number of cycles at which its limit holds."
    sheet.refuse("material.endurance_cycles", message, unknown and not endures)
    sheet.assume("family", material.steel_is_assumed)
    if unknown:
        knee = sheet.setting("Cycles at the limit", "N_e", None, sn.KNEE_CYCLES)
    elif material.lacks("endurance_cycles"):
        source = "That of the family's rule for the limit"
        knee = sheet.step("Cycles at the limit", "N_e", part.strengths.limit_cycles, source=source, origin="estimated")
    else:
        knee = material.write(sheet, "endurance_cycles", "Cycles at the limit", "N_e", "")
    top = _strength_at_1000_cycles(part, mode, limit)
    message = f"The strength at 1000 cycles, {top:.4g} MPa, must be above the {mode} limit, {limit.part:.4g} MPa."
    sheet.refuse("options.low_cycle_fraction", message, top <= limit.part)
    line = sn.Line(top, limit.part, knee, endures)
    formula = f"lg(N_e / 1000) / lg(S_L,{suffix} / S_e,{suffix})"
    sheet.step(
        f"Exponent of the line, {mode}", f"k_{suffix}", line.exponent, "", formula, "Chapter, eq. 3-4-2: b = −1/k"
    )
    return line


def _strength_at_1000_cycles(part: Part, mode: str, limit: Limit) -> Value:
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
    source = "Shigley: the notch factor on the stress" if is_local else "Chapter, eq. 3-3"
    return sheet.step(f"Strength at 1000 cycles, {mode}", f"S_L,{suffix}", top, "MPa", formula, source)


def assume_nominal_line(part: Part, mode: str, limit: Limit) -> None:
    """For a life that is finite."""
    is_notched = limit.notch is not None and limit.notch > 1
    if not part.case.has("options.life_line"):
        part.sheet.assume("life_line", is_notched or mode == "torsion", mode)


def overload(part: Part, amplitude: Value, mean: Value) -> Value:
    """From A and M: the reversed amplitude that does the same harm, over the limit."""
    return sn.overload(amplitude, mean / part.strengths.ultimate, by_smith_dolan(part))


def equivalent_in_words(part: Part, amplitude: str, mean: str) -> tuple[str, str]:
    """The formula and source of that amplitude."""
    if by_smith_dolan(part):
        return f"{amplitude} · (1 + {mean} / S_u) / (1 − {mean} / S_u)", SMITH_DOLAN
    return f"{amplitude} / (1 − {mean} / S_u)", "Goodman's line"


def step_value(result: Document, symbol: str, default: float | None) -> float | None:
    """A figure that older releases kept only as a step."""
    return next((one["value"] for one in result["steps"] if one["symbol"] == symbol), default)


def why_it_yields(result: Document, required: float) -> str:
    if result["yield_safety_factor"] is None or result["yield_safety_factor"] >= required:
        return ""
    return "The part yields." if result["yield_safety_factor"] < 1 else "Its factor against yield is too low."
