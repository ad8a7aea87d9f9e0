"""Loads that are not as they were meant: so slight that the unit was mistaken, or given where nothing uses them."""

from collections.abc import Collection

import numpy as np

from service.calculations.case import Case
from service.calculations.sheet import Sheet
from service.mechanics.arrays import Value, anywhere
from service.mechanics.cycles import SHAPE_TERMS
from service.values.documents import leaves
from service.values.fields import WithUnit

LARGEST_LIKELY_FACTOR = 50
_AS_MPA = "Were GPa or ksi typed as MPa?"
_SLIPS = {
    "loads": "Were kN typed as N, or kN·m as N·m?",
    "elements": "Were kN typed as N, or kN·m as N·m?",
    **dict.fromkeys(("stresses", "amplitudes", "means", "principal", "blocks", "history"), _AS_MPA),
}
_PLAIN_NUMBERS = (*SHAPE_TERMS, "cycles", "hours", "speed", "notch_factor", "shape")


def _is_bare(path: str, value: object) -> bool:
    is_number = isinstance(value, float | np.ndarray) and not isinstance(value, WithUnit)
    return is_number and not path.endswith(_PLAIN_NUMBERS) and bool(np.asarray(value).any())


def doubt_slight_load(sheet: Sheet, case: Case, factor: Value, with_unit: Collection[str] = ()) -> None:
    """``factor`` is the lowest safety factor, and ``with_unit`` the columns whose unit was named."""
    if not LARGEST_LIKELY_FACTOR < factor < np.inf or case.peek("history_unit") not in (None, "unknown"):
        return
    for field, slip in _SLIPS.items():
        if any(_is_bare(path, value) and path not in with_unit for path, value in leaves(case.peek(field), field)):
            sheet.doubt(field, f"These give a safety factor of {factor:,.0f}. {slip} Write the unit to confirm them.")


def unused_demands(case: Case) -> list[str]:
    """The fields that ask more of the part, and that the calculation did not read."""
    if not (unread := case.unread()):
        return []
    has_steady_stress = any(terms.get("mean", True) for terms in case.peek("principal") or [])
    has_steady_stress |= any(anywhere(mean != 0) for mean in (case.peek("means") or {}).values())
    demands = {
        "peak_stresses": True,
        "peak_loads": True,
        "required_safety_factor": case.has("required_safety_factor")
        and anywhere(case.peek("required_safety_factor") > 1),
        "rotating": case.peek("rotating") and has_steady_stress,
    }
    return [path for path in unread if demands.get(path.partition(".")[0])]
