"""The torque of each element: positive into the shaft, and negative out of it."""

from service.calculations.case import Case
from service.calculations.kinds.shaft.layout import Layout, Row
from service.calculations.kinds.shaft.schemas import DRIVES
from service.calculations.sheet import Sheet
from service.errors import Invalid
from service.mechanics import drives

LARGEST_IMBALANCE = 0.01
_ROUNDING = 1e-9


def _name(element: Row) -> str:
    return f"Torque of {element.title}"


def _stated(sheet: Sheet, case: Case, element: Row, symbol: str) -> float:
    fields, n = element.fields, element.number
    if "torque" in fields:
        return float(sheet.given(_name(element), symbol, fields["torque"], "N·m"))
    speed = case.peek("speed")
    sheet.refuse("speed", f"Give the speed, as {element.title} gives a power.", speed is None)
    sheet.given("Speed", "n_s", speed, "rpm")
    power = sheet.given(f"Power of {element.title}", f"P_{n}", fields["power"], "kW")
    torque = float(drives.torque(power, speed))
    return sheet.step(_name(element), symbol, torque, "N·m", f"30000 · P_{n} / (π · n_s)")


def _rest(sheet: Sheet, left_open: list[Row], stated: dict[int, float]) -> float:
    one, *others = left_open
    if others:
        message = f"Give its power or torque, or 0. Only one drive may take the rest, and {one.title} does."
        raise Invalid.of([other.fault("torque", message) for other in others])
    message = "Give its power or torque, or 0. No other drive has one from which it could follow."
    sheet.refuse(f"{one.path}.torque", message, not stated)
    rest = -sum(stated.values())
    if abs(rest) <= _ROUNDING * max(map(abs, stated.values())):
        rest = 0.0
        sheet.warn("idle_drive", f"The other drives balance, so {one.title} is left with no torque and no force.")
    formula = f"−({' + '.join(f'T_{number}' for number in stated)})"
    return sheet.step(f"{_name(one)}, which takes the rest", f"T_{one.number}", rest, "N·m", formula)


def _balanced(sheet: Sheet, rows: list[Row], stated: dict[int, float]) -> dict[int, float]:
    """Up to 1 % is put down to rounding or losses, and the outputs are scaled to the inputs."""
    into = sum(torque for torque in stated.values() if torque > 0)
    out = -sum(torque for torque in stated.values() if torque < 0)
    if abs(into - out) <= _ROUNDING * into:
        return stated
    if abs(into - out) > LARGEST_IMBALANCE * max(into, out) * (1 + _ROUNDING):
        message = (
            f"The torques are out of balance: {into:.5g} N·m go into the shaft, and {out:.5g} N·m out of it. "
            "What goes out is negative. Or leave one drive's blank, and it takes the rest."
        )
        raise Invalid.of([rows[-1].fault("torque" if "torque" in rows[-1].fields else "power", message)])
    sheet.warn("torques_scaled", f"The outputs were scaled by {into / out:.4f}, to balance the inputs.")
    scale = sheet.step("Inputs over outputs", "k_bal", into / out, source="Of the torques as given")
    balanced = dict(stated)
    for one in rows:
        if (torque := stated[one.number]) < 0:
            name, symbol = f"{_name(one)}, balanced", f"T_{one.number},bal"
            balanced[one.number] = sheet.step(name, symbol, scale * torque, "N·m", f"k_bal · T_{one.number}")
    return balanced


def clamp_of(layout: Layout) -> Row | None:
    """The one that takes whatever torque the drives leave."""
    clamps = [one for one in layout.bearings if one.fields.get("clamped")]
    return clamps[0] if len(clamps) == 1 else None


def torques(sheet: Sheet, case: Case, layout: Layout) -> dict[int, float]:
    """By the element's number."""
    sheet.begin("Torques")
    rows = [one for one in layout.elements if one.fields.keys() & {"power", "torque"}]
    stated = {one.number: _stated(sheet, case, one, f"T_{one.number}") for one in rows}
    if left_open := [one for one in layout.elements if one.fields["type"] in DRIVES and one.number not in stated]:
        return stated | {left_open[0].number: _rest(sheet, left_open, stated)}
    return stated if clamp_of(layout) else _balanced(sheet, rows, stated)
