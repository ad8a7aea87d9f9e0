"""The part that a case describes: its material, section and notch, and the factors that follow."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.part import at_size, conditions, lowering, sense
from service.calculations.part.factors import Factors
from service.calculations.part.material import Material
from service.calculations.part.notch import Notch
from service.calculations.part.section import Section
from service.calculations.part.statics import Statics
from service.calculations.part.stock import Stock
from service.calculations.part.strengths import Strengths
from service.calculations.sheet import Sheet
from service.mechanics.arrays import Indices, Value, anywhere
from service.values.shapes import Snapshot


class Materials(NamedTuple):
    """What stands in for the snapshot's material where that varies by row."""

    named: Material
    weakest: Material
    """The same, but in its weakest condition where a row's name says none."""

    def rows(self, index: Indices) -> "Materials":
        return Materials(self.named.rows(index), self.weakest.rows(index))


def stored_material(case: Case, data: Snapshot, by_row: Materials | None = None) -> Material:
    """Before the case overrides any of it."""
    weakest = "weakest_condition" in case.supposed
    if by_row:
        return by_row.weakest if weakest else by_row.named
    record, reference = data.get("material"), case.peek("material")
    if record and weakest:
        return Material.of(conditions.weakest_of(record, data.get("otherwise", {}).get("weakest_condition")))
    name = conditions.said_by(reference)
    return case.remember(("material", record and record["id"]), lambda: Material.of(record, name))


class Part:
    def __init__(
        self, sheet: Sheet, case: Case, data: Snapshot, by_row: Materials | None = None, sizes_itself: bool = False
    ) -> None:
        """``sizes_itself`` is for a method with its own rule for the strengths of thick stock."""
        self.sheet, self.case, self._sizes_itself = sheet, case, sizes_itself
        sheet.refuse("material", "Give a material: its name, or its properties.", not (case.has("material") or by_row))
        self._is_relied_on = False
        self._stored = self.material = stored_material(case, data, by_row)
        if self._stored.sizes and not sizes_itself:
            given = case.peek("material")
            self._stored = at_size.in_its_class(
                sheet, self._stock(), self._stored, given if isinstance(given, dict) else {}
            )
        self.material = self._material(data)
        if self._is_lowered_for_size:  # which reads the geometry, and so writes it down, before the strengths
            self.material = self._stock().lowered()
        if self.material.lowered and self.material.given:  # a lowered strength must still fit the given ones
            sense.check_sense(sheet, self.material)
        sheet.begin("Material")
        self.strengths = Strengths(sheet, self.material)
        self.strengths_at_size = self.strengths.ultimate, self.strengths.yielding
        """A method that sizes itself puts its own here."""
        self.factors = Factors(sheet, case, data, self.material, self.section, self.notch)
        self.statics = Statics(sheet, case, self.material, self.notch)
        self._warn_of_temperature()

    def _warn_of_temperature(self) -> None:
        sheet = self.sheet
        if (celsius := self.case.peek("temperature")) is not None:
            sheet.warn("hot", "Creep, which can set in above 250 °C, is not checked.", celsius > 250)
            sheet.warn("cold", "Many metals turn brittle in deep cold, and toughness is not checked.", celsius < -20)

    def _material(self, data: Snapshot) -> Material:
        sheet, case, material = self.sheet, self.case, self._stored
        sheet.begin("Material")
        if case.get("options.estimate_limits"):
            material = material.without_stored_limits()
        if isinstance(reference := case.get("material"), dict):
            material = lowering.in_proportion(sheet, case, material.overridden(reference), self._stored)
            sense.check_sense(sheet, material)
        if sheet.heeds_warnings:
            sense.doubt_limits(sheet, material)
            if isinstance(reference, dict):
                sense.warn_of_stale_limits(sheet, material, self._stored)
        if latest := data.get("latest_revision"):
            sheet.warn("old_revision", f"This is not the material's current data, which is revision {latest}.")
        sheet.warn("material_withdrawn", "The material has been withdrawn.", data.get("withdrawn", False))
        if "ductile" in case.supposed:
            material = lowering.as_ductile(material)
        return lowering.to_minimum(sheet, case, material)

    @cached_property
    def section(self) -> Section | None:
        self.sheet.begin("Geometry")
        return Section(self.sheet, self.case) if self.case.has("section") else None

    @cached_property
    def notch(self) -> Notch | None:
        self.sheet.refuse("section", "A notch needs a section.", self.case.has("notch") and not self.section)
        return Notch(self.sheet, self.case, self.section) if self.section and self.case.has("notch") else None

    @property
    def thickness(self) -> Value | None:
        """The thickest that the part is at the section."""
        if self.notch and self.notch.has("outer_diameter"):
            return self.notch.outer
        return self.section.thickness if self.section else None

    @property
    def _is_lowered_for_size(self) -> bool:
        return not self._sizes_itself and bool(self.case.peek("options.lower_for_size"))

    def _stock(self) -> Stock:
        return Stock(self.sheet, self.case, self.material, self.section, self.thickness)

    def rely_on_strengths(self) -> None:
        """Say what is taken for granted about the strengths, once a result rests on them."""
        if self._is_relied_on or self.case.is_trial:
            return
        self._is_relied_on = True
        sheet, case, material = self.sheet, self.case, self.material
        sheet.assume("condition", material.traits["condition_unnamed"] & material.is_as_stored)
        if anywhere(typical := material.traits["typical"]) and case.get("options.lower_to_minimum") is None:
            sheet.assume("typical_strength", typical & material.is_as_stored)
        if case.get("options.lower_in_proportion") is None:
            sheet.assume("stale_strength", lowering.is_stale(material, self._stored))
        if not self._sizes_itself:
            self._stock().assume_strengths_hold()
            self._warn_if_thick()

    def _warn_if_thick(self) -> None:
        settled = self._stock().settled
        if (thickness := self.thickness) is not None:
            reference = self.material.largest_size
            self.sheet.warn(
                "thicker_than_reference",
                "The part is {thickness:.4g} mm thick, and the material's strengths hold up to {reference:g} mm. "
                "Thicker stock is weaker: use the strengths for its size.",
                (thickness > reference) & np.logical_not(settled),
                thickness=thickness,
                reference=reference,
            )
