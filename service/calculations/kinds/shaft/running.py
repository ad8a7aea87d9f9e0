"""How the shaft runs: what its elements put on it going forward, and in the other state of its duty."""

from typing import NamedTuple

from service.calculations.case import Case
from service.calculations.kinds.shaft.forces import Action, action_of
from service.calculations.kinds.shaft.layout import Layout, Row
from service.calculations.kinds.shaft.schemas import GEARS, SENSES
from service.calculations.kinds.shaft.torques import torques
from service.calculations.sheet import Sheet, scratch

GRAVITY = 9.80665
_PULLS = {"-y": (0, -GRAVITY), "-x": (-GRAVITY, 0), "+x": (GRAVITY, 0), "none": (0, 0)}
"""Along x and y, in N/kg."""


class Element(NamedTuple):
    row: Row
    flow: float
    """Its torque into the shaft, in N·m."""
    constant: Action
    """What neither the duty nor a factor changes: its weight, or a constant force."""
    forward: Action
    other: Action
    """In the duty's second state: the same, at rest, or backwards."""

    @property
    def has_unplaced_mate(self) -> bool:
        fields = self.row.fields
        return "pitch_diameter" in fields and "mate_angle" not in fields and bool(self.flow)


class Running(NamedTuple):
    elements: list[Element]
    weight: Action
    """Of one kilogram."""
    duty: str
    sense: int
    is_rotating: bool
    application_factor: float
    peak_factor: float | None


def _other_state(row: Row, flow: float, sense: int, forward: Action, duty: str) -> Action:
    if duty == "steady":
        return forward
    if duty == "pulsating":  # a belt is as taut at rest
        return Action(forward.transverse) if row.fields["type"] == "pulley" else Action()
    return forward.times(-1) if row.fields["type"] == "force" else action_of(scratch(), row, flow, -sense)


def _element(sheet: Sheet, row: Row, flow: float, running: Running) -> Element:
    forward = action_of(sheet, row, flow, running.sense)
    weight = running.weight.times(float(row.fields.get("mass", 0)))
    if row.fields.get("constant"):
        both = forward._replace(
            transverse=forward.transverse + weight.transverse, thrust=forward.thrust + weight.thrust
        )
        return Element(row, flow, both, Action(), Action())
    return Element(row, flow, weight, forward, _other_state(row, flow, running.sense, forward, running.duty))


def _assume(sheet: Sheet, case: Case, elements: list[Element]) -> None:
    if not case.has("duty") and any(any(one.forward) for one in elements):
        sheet.assume("duty")
        sheet.warn("duty_assumed", "No duty was given, so the loads were taken as steady: no stops, and no reversing.")
    if not case.has("rotation") and any(one.flow and one.row.fields["type"] in GEARS for one in elements):
        sheet.assume("rotation")
        sheet.warn("rotation_assumed", "No rotation was given, so it was taken as clockwise, seen from the left end.")


def running_of(sheet: Sheet, case: Case, layout: Layout) -> Running:
    application_factor, peak_factor = case.get("application_factor", 1), case.get("peak_factor")
    message = "Must be at least the application factor, as both multiply the nominal load."
    sheet.refuse("peak_factor", message, peak_factor is not None and peak_factor < application_factor)
    along, across = _PULLS[case.get("gravity", "-y")]
    running = Running(
        elements=[],
        weight=Action(complex(across), along),
        duty=case.get("duty", "steady"),
        sense=SENSES[case.get("rotation", "clockwise")],
        is_rotating=case.get("rotating", True),
        application_factor=application_factor,
        peak_factor=peak_factor,
    )
    flows = torques(sheet, case, layout)
    elements = [_element(sheet, row, flows.get(row.number, 0.0), running) for row in layout.elements]
    _assume(sheet, case, elements)
    return running._replace(elements=elements)
