"""The part that a case describes: its material, section and notch, and the factors that follow."""

from service.calculations.case import Case
from service.calculations.part.factors import Factors
from service.calculations.part.material import Material
from service.calculations.part.notch import Notch
from service.calculations.part.section import Section
from service.calculations.part.strengths import Strengths
from service.calculations.sheet import Sheet
from service.mechanics.arrays import Value
from service.values.shapes import Snapshot


class Part:
    def __init__(self, sheet: Sheet, case: Case, data: Snapshot, stored: Material | None = None) -> None:
        """``stored`` stands in for the snapshot's material where that varies by row."""
        self.sheet, self.case = sheet, case
        sheet.begin("Material")
        self.material = self._material(data, stored)
        self.strengths = Strengths(sheet, self.material)
        sheet.begin("Geometry")
        self.section = Section(sheet, case) if case.has("section") else None
        sheet.refuse("section", "A notch needs a section.", case.has("notch") and not self.section)
        self.notch = Notch(sheet, case, self.section) if self.section and case.has("notch") else None
        self.factors = Factors(sheet, case, data, self.material, self.section, self.notch)
        if (celsius := case.peek("temperature")) is not None:
            sheet.warn(
                "hot",
                "Yield and creep above 250 °C are not covered: the static strengths are those of a cool part.",
                celsius > 250,
            )
            sheet.warn("cold", "Many metals turn brittle in deep cold, and toughness is not checked.", celsius < -20)

    def _material(self, data: Snapshot, stored: Material | None) -> Material:
        reference = self.case.get("material")
        self.sheet.refuse("material", "Give a material: its name, or its properties.", reference is None and not stored)
        material = stored = stored or Material.of(data.get("material"))
        if self.case.get("options.estimate_limits"):
            material = material.without_stored_limits()
        if isinstance(reference, dict):
            material = material.overridden(reference)
            material.check_sense(self.sheet)
            material.warn_of_stale_limits(self.sheet, stored)
        if latest := data.get("latest_revision"):
            self.sheet.warn("old_revision", f"This is not the material's current data, which is revision {latest}.")
        self.sheet.warn("material_withdrawn", "The material has been withdrawn.", data.get("withdrawn", False))
        return material

    @property
    def thickness(self) -> Value | None:
        """The thickest that the part is at the section."""
        if self.notch and self.notch.has("outer_diameter"):
            return self.notch.outer
        return self.section.thickness if self.section else None

    def warn_if_thick(self) -> None:
        if (thickness := self.thickness) is not None:
            reference = self.material["reference_diameter"]
            self.sheet.warn(
                "thicker_than_reference",
                "The part is {thickness:.4g} mm thick, and the material's strengths hold up to {reference:g} mm. "
                "Thicker stock is weaker: use the strengths for its size.",
                thickness > reference,
                thickness=thickness,
                reference=reference,
            )
