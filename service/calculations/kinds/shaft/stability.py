"""Whirling and buckling. Neither is checked, so a shaft that is near one does not plainly pass."""

import math

from service.calculations.case import Case
from service.calculations.kinds.shaft.statics import Statics
from service.calculations.sheet import Sheet

_USUAL_MARGIN = 2
"""Of the critical speed over the running one (Shigley)."""
_NEAR_SPEED, _NEAR_LOAD = 2 / 3, 1 / 3
"""Our own. At these shares, a disc's whirl and a column's bow grow by 1.8 and 1.5 times."""


def _growth(share: float) -> float:
    """Of a column's moment as it bows. This is the secant formula's, for equal end moments, which grow most."""
    return 1 / math.cos(math.pi / 2 * math.sqrt(share))


def may_bow(share: float, margin: float) -> bool:
    """``margin`` is the safety factor over the required one."""
    return share > _NEAR_LOAD or 1 <= margin < _growth(share)


def remark(sheet: Sheet, case: Case, statics: Statics, critical_speed: float, margin: float) -> None:
    load, speed = statics.share_of_buckling_load, (case.peek("speed") or 0) / critical_speed
    message = f"The compression is {load:.2g} times that which buckles a straight, elastic shaft."
    if load < 1:
        message += f" As it bows, its moments may grow {_growth(load):.3g} times."
    sheet.warn("may_buckle", f"{message} That is not checked.", may_bow(load, margin))
    message = (
        f"The shaft runs at {speed:.2g} times its first critical speed, {critical_speed:.0f} rpm, "
        "which rigid bearings overstate. The usual limit is half. The loads of whirling are not checked."
    )
    sheet.warn("near_critical_speed", message, _USUAL_MARGIN * speed > 1)
    sheet.assume(
        "stability", (may_bow(load, margin) or speed > _NEAR_SPEED) and not case.peek("options.stability_checked")
    )
