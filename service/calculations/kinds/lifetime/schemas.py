"""A duty, as a request describes it: blocks of cycles, or a history."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from marshmallow import ValidationError

from service.calculations.schemas import (
    LARGEST_LOAD,
    CaseSchema,
    LoadsSchema,
    StressesSchema,
    cycle_fields,
    schema_of,
    stress,
)
from service.mechanics import sn
from service.mechanics.cycles import MODES
from service.values import units
from service.values.documents import Document
from service.values.fields import MAX_ERRORS, Choice, Field, Flag, Integer, Items, Load, Nested, Number, Quantity

MAX_POINTS = 2_000_000
MAX_BLOCKS = 20_000
UNKNOWN_UNIT = "unknown"
"""The ``history_unit`` of a file that names none. It is read as MPa, and that is assumed."""
UNITS = {
    units.STRESS: ("MPa", "ksi", "psi"),
    units.FORCE: ("N", "kN", "lbf", "kip"),
    units.MOMENT: ("N·m", "kN·m", "N·mm", "lbf·in", "lbf·ft"),
}
POINTS = {
    units.STRESS: stress("Stress"),
    **{one: Load(one, -LARGEST_LOAD, LARGEST_LOAD, one.name.capitalize()) for one in (units.FORCE, units.MOMENT)},
}
"""The field of one point of a history."""


def dimension_of(unit: Any) -> units.Dimension:
    """That of a history in this unit."""
    return next((one for one in UNITS if isinstance(unit, str) and unit and one.find(unit)), units.STRESS)


class HistoryUnit(Choice):
    """However it is spelt: N·m, N*m or Nm."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        dimension = dimension_of(value)
        found = dimension.find(value) if isinstance(value, str) and value else None
        usual = next((name for name in UNITS[dimension] if found and dimension.find(name) == found), value)
        return super()._deserialize(usual, attr, data)


class History(Field):
    """A list of stresses or loads, loaded as an array. A gap is refused: the counting would drop a cycle there."""

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        if not isinstance(value, list) or not 2 <= len(value) <= MAX_POINTS:
            raise ValidationError(f"Give a list of 2 to {MAX_POINTS:,} stresses or loads.")
        unit = (data or {}).get("history_unit", "MPa")
        point = POINTS[dimension_of(unit)]
        values, faults = point.read_many(value)
        if not point.within(np.array([values.min(), values.max()])).all():
            bad = np.flatnonzero(~point.within(values))[:MAX_ERRORS].tolist()
            gap = "The history has a gap here. Fill it, or split the history."
            is_gap = {at: value[at] is None or (at not in faults and np.isnan(values[at])) for at in bad}
            raise ValidationError({at: [gap if is_gap[at] else faults.get(at, point.range_message)] for at in bad})
        if (
            unit != "MPa"
            and str in set(map(type, value))
            and any(isinstance(one, str) and units.unit_in(one) for one in value)
        ):
            raise ValidationError("Give the unit with the values, or as history_unit, but not both.")
        return values

    def json_schema(self) -> Document:
        return {
            "type": "array",
            "items": POINTS[units.FORCE].json_schema() | {"x-unit": "MPa"},
            "minItems": 2,
            "maxItems": MAX_POINTS,
        }


BlockSchema = schema_of(
    "Block",
    {
        **cycle_fields(units.STRESS),
        "stresses": Nested(StressesSchema),
        "loads": Nested(LoadsSchema),
        "rotating": Flag("Rotating", "The case's unless stated."),
        "cycles": Number(0, 1e15, "Cycles", "Or give hours and speed."),
        "hours": Quantity(units.DURATION, 0, 1e7, "Duration"),
        "speed": Quantity(units.SPEED, 0, 1e6, "Speed", "Each turn is one cycle."),
    },
)


class DamageSchema(CaseSchema):
    blocks = Items(Nested(BlockSchema), 1, MAX_BLOCKS)
    history = History("History", "Nominal stresses, or a force or a moment on the section, in the order of time.")
    history_unit = HistoryUnit(
        (*(name for names in UNITS.values() for name in names), UNKNOWN_UNIT),
        "Unit of the history",
        "MPa unless stated. unknown is MPa too, but tries ksi as well. A stress's unit serves for bare blocks too.",
    )
    repeating = Flag("Repeating", "True closes the residue into whole cycles. The default where `repeats` is above 1.")
    block_swing = Flag(
        "Count the swing between blocks", "One more cycle a run, from their lowest stress to their highest."
    )
    block_ratio = Number(
        -1e6, 0.999, "Ratio R of the blocks", "For those that give only an amplitude or a range. −1 unless stated."
    )
    mode = Choice(
        MODES, "Mode", "Of a history, or of a block that names none. bending unless stated, or axial for a force."
    )
    rule = Choice(sn.RULES, "Rule", "What cycles below the endurance limit do. original unless stated.")
    repeats = Number(
        1e-6, 1e15, "Repeats needed", "How often the part must survive the blocks or history. 1 unless stated."
    )
    matrix_classes = Integer(
        2, 128, "Classes of the matrix", "Asks for the cycles as a matrix of so many ranges and means."
    )
