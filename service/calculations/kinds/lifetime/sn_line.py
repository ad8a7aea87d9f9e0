"""A part's S-N line, which finite life and damage sums share. Limits and mean stress are Goodman's."""

from service.calculations.case import Case
from service.calculations.methods.base import Limit
from service.calculations.methods.equivalent_stress import Goodman
from service.calculations.part.material import FERROUS
from service.calculations.part.part import Part
from service.calculations.sheet import SUFFIX
from service.mechanics import sn
from service.values import replies as r
from service.values.documents import Document
from service.values.notation import factor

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
    endures, unknown = bool(material.is_one_of(FERROUS)), material.lacks("endurance_cycles")
    message = "A non-ferrous metal has no endurance limit. Give the number of cycles at which its limit holds."
    sheet.refuse("material.endurance_cycles", message, unknown and not endures)
    if unknown:
        knee = sheet.setting("Cycles at the limit", "N_e", None, sn.KNEE_CYCLES)
    else:
        knee = material.write(sheet, "endurance_cycles", "Cycles at the limit", "N_e", "")
    name, symbol = f"Low-cycle fraction, {mode}", f"f_{suffix}"
    if (fraction := part.case.get("options.low_cycle_fraction")) is None:
        fraction = sheet.step(name, symbol, sn.LOW_CYCLE_FRACTIONS[mode], source="Chapter, eq. 3-3", origin="estimated")
    top = sheet.given(name, symbol, fraction) * part.strengths.ultimate
    sheet.step(f"Strength at 1000 cycles, {mode}", f"S_L,{suffix}", top, "MPa", f"{symbol} · S_u", "Chapter, eq. 3-3")
    message = f"The strength at 1000 cycles, {top:.4g} MPa, must be above the {mode} limit, {limit.part:.4g} MPa."
    sheet.refuse("options.low_cycle_fraction", message, top <= limit.part)
    line = sn.Line(top, limit.part, knee, endures)
    formula = f"lg(N_e / 1000) / lg(S_L,{suffix} / S_e,{suffix})"
    sheet.step(
        f"Exponent of the line, {mode}", f"k_{suffix}", line.exponent, "", formula, "Chapter, eq. 3-4-2: b = −1/k"
    )
    return line


def overload_facts(result: Document) -> list[tuple[str, str]]:
    return [("Judged at stresses times", factor(one["value"])) for one in result["steps"] if one["symbol"] == "n_req"]
