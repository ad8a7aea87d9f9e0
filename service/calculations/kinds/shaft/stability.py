"""Whirling and buckling. Neither is checked, so a shaft that is near one does not plainly pass."""

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.shaft.statics import Statics
from service.calculations.sheet import Sheet

_USUAL_MARGIN = 2
"""Of the critical speed over the running one (Shigley)."""
_NEAR_SPEED, _NEAR_LOAD = 2 / 3, 1 / 3
"""Our own. At these shares, a disc's whirl and a column's bow grow by 1.8 and 1.5 times."""


def _euler_load(statics: Statics) -> float:
    """On the low side: with the least stiffness, and where an overhang is pushed, as if the whole shaft were one."""
    along, supports = statics.along, np.sort(statics.beam.nodes[statics.beam.supports])
    pushed = along.x[(along.axial < 0).any(axis=0)]
    is_overhung = pushed.min() < supports[0] or pushed.max() > supports[-1] or len(supports) == 1
    length = 2 * statics.layout.length if is_overhung else np.diff(supports).max()
    return float(np.pi**2 * statics.beam.bending.min() / length**2)


def _may_buckle(sheet: Sheet, statics: Statics) -> bool:
    compression = -statics.along.axial.min()
    if compression <= 0 or compression < _NEAR_LOAD * (euler := _euler_load(statics)):
        return False
    message = f"A compression of {compression:.0f} N may buckle the shaft: Euler's load may be as low as {euler:.0f} N."
    sheet.warn("may_buckle", f"{message} That is not checked.")
    return True


def _may_whirl(sheet: Sheet, speed: float, critical_speed: float) -> bool:
    message = (
        f"The shaft runs at {speed / critical_speed:.2g} times its first critical speed, {critical_speed:.0f} rpm, "
        "which rigid bearings overstate. The usual limit is half. The loads of whirling are not checked."
    )
    sheet.warn("near_critical_speed", message, _USUAL_MARGIN * speed > critical_speed)
    return speed > _NEAR_SPEED * critical_speed


def remark(sheet: Sheet, case: Case, statics: Statics, critical_speed: float) -> None:
    doubts = _may_buckle(sheet, statics), _may_whirl(sheet, case.peek("speed") or 0, critical_speed)
    sheet.assume("stability", any(doubts) and not case.peek("options.stability_checked"))
