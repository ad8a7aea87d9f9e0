"""The six stress components, and their limits in Kolenda's criterion."""

from collections.abc import Iterable

import numpy as np

from service.calculations.case import Case
from service.calculations.methods.base import Limit, warn_of_unnotched
from service.calculations.methods.hyca import Hyca
from service.calculations.part.material import FERROUS
from service.calculations.part.part import Part
from service.calculations.schemas import CaseSchema, schema_of, strength
from service.calculations.sheet import SUFFIX, Sheet
from service.mechanics import multiaxial
from service.mechanics.arrays import Floats
from service.mechanics.multiaxial import COMPONENTS
from service.values import units
from service.values.fields import Nested, Quantity
from service.values.shapes import Snapshot

MODE_OF = {name: "axial" if len(name) == 1 else "torsion" for name in COMPONENTS}
PLAIN_METHOD = Hyca()
"""Whose chain gives a part's limits here: the chapter's estimates, and K = Kf / (ka k)."""
_LOWERING = ("section", "notch", "surface_finish", "survival_percent", "factors")


def warn_of_given_limits(sheet: Sheet, case: Case, given: list[str], lowering: Iterable[str]) -> None:
    """``lowering`` are the fields that would lower a limit of the part."""
    if given and (stated := list(filter(case.has, lowering))):
        message = f"The given limits for {', '.join(given)} are taken as the part's own, so these do not lower them: "
        sheet.warn("limits_given", f"{message}{', '.join(stated)}.")


class ComponentsSchema(CaseSchema):
    limits = Nested(schema_of("Limits", {name: strength(f"Limit {name}") for name in COMPONENTS}))
    angle = Quantity(units.ANGLE, -360, 360, "Angle", "From the material's axes to those of the stresses, about z.")


class Limits:
    """The limits that a stress state needs: given, else the part's. Those that it does not need are infinite."""

    def __init__(self, sheet: Sheet, case: Case, data: Snapshot, loaded: list[str]) -> None:
        self.sheet, self.angle = sheet, case.get("angle", 0.0)
        self.part = Part(sheet, case, data) if case.has("material") else None
        self.of_part: dict[str, Limit] = {}
        reached = np.abs(multiaxial.rotation(self.angle)) @ [name in loaded for name in COMPONENTS]
        self.needed = [name for name, weight in zip(COMPONENTS, reached, strict=True) if weight]
        given = case.get("limits", {})
        missing = [name for name in self.needed if name not in given]
        if missing and (case.has("angle") or not self.part):
            why = (
                "Rotated axes need given limits, as a catalog material has no axes."
                if case.has("angle")
                else "Give it, or a material."
            )
            sheet.refuse(f"limits.{missing[0]}", f"The limit for {missing[0]} is needed. {why}")
        if self.part:
            self._from_part(self.part, [mode for mode in ("axial", "torsion") if mode in map(MODE_OF.get, missing)])
            warn_of_given_limits(sheet, case, [name for name in self.needed if name in given], _LOWERING)
        sheet.begin("Limits")
        values = {
            name: sheet.given(f"Limit, {name}", f"F_{name}", given[name], "MPa") for name in COMPONENTS if name in given
        }
        for name in missing:
            mode = MODE_OF[name]
            values[name] = sheet.step(
                f"Limit, {name}", f"F_{name}", self.of_part[mode].part, "MPa", f"S_e,{SUFFIX[mode]}"
            )
        self.values: Floats = np.array([values.get(name, np.inf) for name in COMPONENTS])
        if case.has("angle"):
            sheet.given("Angle", "θ", self.angle, "°")

    def _from_part(self, part: Part, modes: list[str]) -> None:
        self.of_part = {mode: PLAIN_METHOD.limit(part, mode) for mode in modes}
        warn_of_unnotched(part, modes)
        self.sheet.warn(
            "outside_criterion",
            "Kolenda's criterion is for ductile metals with a true endurance limit. This is not known to be one.",
            part.material.lacks("yield_strength") | ~part.material.is_one_of(FERROUS),
        )
