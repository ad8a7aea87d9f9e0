"""Whirling and buckling. Neither is checked, so a shaft that is near one does not plainly pass."""

from service.calculations.case import Case
from service.calculations.kinds.shaft.statics import Statics
from service.calculations.sheet import Sheet
from service.mechanics import buckling

_USUAL_MARGIN = 2
"""Of the critical speed over the running one (Shigley)."""
_NEAR_SPEED, _NEAR_LOAD = 2 / 3, 1 / 3
"""Our own. At these shares, a disc's whirl and a column's bow grow by 1.8 and 1.5 times."""


def _load_share(statics: Statics) -> float:
    """With each piece at its largest compression, and no help from tension."""
    compression = (-statics.along.axial.min(axis=0)).reshape(-1, statics.along.per_piece).max(axis=1).clip(0)
    return buckling.load_share(statics.beam, compression) if compression.any() else 0


def may_buckle(case: Case, statics: Statics) -> bool:
    return not case.peek("options.stability_checked") and _load_share(statics) > _NEAR_LOAD


def remark(sheet: Sheet, case: Case, statics: Statics, critical_speed: float) -> None:
    load, speed = _load_share(statics), (case.peek("speed") or 0) / critical_speed
    message = (
        f"The compression is {load:.2g} times that which buckles a straight, elastic shaft. Buckling is not checked."
    )
    sheet.warn("may_buckle", message, load > _NEAR_LOAD)
    message = (
        f"The shaft runs at {speed:.2g} times its first critical speed, {critical_speed:.0f} rpm, "
        "which rigid bearings overstate. The usual limit is half. The loads of whirling are not checked."
    )
    sheet.warn("near_critical_speed", message, _USUAL_MARGIN * speed > 1)
    sheet.assume("stability", (load > _NEAR_LOAD or speed > _NEAR_SPEED) and not case.peek("options.stability_checked"))
