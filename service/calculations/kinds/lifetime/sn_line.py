"""What the results of ``life`` and ``damage`` share."""

from service.calculations.case import Case
from service.calculations.methods import METHODS
from service.calculations.methods.equivalent_stress import EquivalentStressMethod, Goodman
from service.mechanics import sn
from service.values import replies as r
from service.values.documents import Document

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


def method_for_life(case: Case) -> EquivalentStressMethod:
    """Any other method is left unread, and so reported as unused."""
    method = METHODS[case.peek("method") or Goodman.name]
    if not isinstance(method, EquivalentStressMethod):
        return Goodman()
    case.get("method")
    return method


def step_value(result: Document, symbol: str, default: float | None) -> float | None:
    """A figure that older releases kept only as a step."""
    return next((one["value"] for one in result["steps"] if one["symbol"] == symbol), default)


def why_it_yields(result: Document, required: float) -> str:
    if result["yield_safety_factor"] is None or result["yield_safety_factor"] >= required:
        return ""
    return "The part yields." if result["yield_safety_factor"] < 1 else "Its factor against yield is too low."
