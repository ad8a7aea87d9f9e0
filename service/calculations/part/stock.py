"""The size of the stock that a part is made from, and what it takes from a steel's or an iron's strength."""

from functools import cached_property

import numpy as np

from service.calculations.case import Case
from service.calculations.part.lowering import Shares
from service.calculations.part.material import FERROUS, STEEL_GROUPS, STEELS, Material
from service.calculations.part.section import Section
from service.calculations.sheet import Sheet, Term
from service.mechanics import castings, din743, sections
from service.mechanics.arrays import ALWAYS, NEVER, ONE, Mask, Value, anywhere, pick

USUAL_BAR = 25
"""The size, in mm, up to which strengths are taken to hold where their record does not say."""
LARGE_PART = 100
"""The size, in mm, of a part whose size is not given, in the other reading."""
K1_TABLE = np.array([din743.HEAT_TREATMENT[group] for group in STEEL_GROUPS])
STRUCTURAL = STEEL_GROUPS.index("structural")
_TEMPERED = STEEL_GROUPS.index("quenched_and_tempered")
_AS_TREATED = "The diameter at heat treatment, and at least the part's own"


def k1_text(diameter: str, slope: float, reference: float, floor: float) -> str:
    return f"max(1 − {slope:g} · lg(max({diameter} / {reference:g}, 1)), {floor:g})"


class Stock:
    def __init__(
        self, sheet: Sheet, case: Case, material: Material, section: Section | None, outer: Value | None
    ) -> None:
        """``outer`` is the thickest that a round section is, beside its notch."""
        self.sheet, self.case, self.material, self.section, self.outer = sheet, case, material, section, outer
        self.reference = pick(np.isnan(material.largest_size), ONE * USUAL_BAR, material.largest_size)
        self._is_bounded = "reference_diameter" in material.given and anywhere(~material.lacks("reference_diameter"))
        """Whether the case itself says up to what size its strengths hold."""

    @property
    def concerned(self) -> Mask:
        """Where the strengths are known to hold only up to some size."""
        return self.material.is_one_of(FERROUS) if self.material.is_stored or self._is_bounded else NEVER

    @property
    def _is_ours_to_lower(self) -> bool:
        return self.material.is_as_stored or self._is_bounded

    @property
    def settled(self) -> Mask:
        """Where the case says that the strengths hold, or has all of them lowered."""
        lower = self.case.peek("options.lower_for_size")
        return self.concerned & (lower is False or (lower is True and self._is_ours_to_lower))

    def _own_diameter(self, section: Section) -> tuple[Value, str]:
        """FKM's effective diameter of the part. For structural steel it is the wall."""
        assert self.outer is not None
        structural = self.material["steel_group"] == STRUCTURAL
        if section.shape == "round":
            return self.outer, "The part's largest diameter"
        if section.shape == "tube":
            wall = (self.outer - section.inner) / 2
            return pick(structural, wall, 2 * wall), "FKM: twice the wall, or the wall of a structural steel"
        cooling = 2 * section.width * section.height / (section.width + section.height)
        return pick(
            structural, section.thickness, cooling
        ), "FKM: 2 b h / (b + h), or the thickness of a structural steel"

    def _treated_diameter(self) -> Value | None:
        if self.case.has("heat_treatment_diameter") or not (self.section and self.section.is_round):
            return self.case.number("heat_treatment_diameter")
        ratio = self.case.number("heat_treatment_diameter_ratio")
        return None if ratio is None else ratio * self.section.diameter

    @cached_property
    def diameter(self) -> tuple[Value, str] | None:
        """The effective diameter and its source, unless the case gives no size at all."""
        treated = self._treated_diameter()
        if not self.section:
            return None if treated is None else (treated, "The diameter at heat treatment")
        own, source = self._own_diameter(self.section)
        if treated is None:
            return own, source
        slip = "It is less than the part's own size, which was taken instead. Were metres typed as mm?"
        self.sheet.doubt("heat_treatment_diameter", slip, treated * (1 + 1e-12) < own)
        return np.maximum(treated, own), _AS_TREATED

    def _own_class_size(self, section: Section) -> tuple[Value, str]:
        """Standards class tempered steel by the round bar that cools alike, and other metals by their wall."""
        own, source = self._own_diameter(section)
        if section.shape == "round":
            return own, source
        assert self.outer is not None
        wall = (self.outer - section.inner) / 2 if section.is_round else section.thickness
        if not section.is_round:
            is_flat = np.maximum(section.width, section.height) >= 2 * wall
            own = pick(is_flat, np.maximum(own, sections.bar_like_flat(wall)), own)
            source = "FKM's 2 b h / (b + h); for a flat, at least the bar that EN 10083 pairs with its thickness"
        by_wall = (self.material["steel_group"] == STRUCTURAL) | ~self.material.is_one_of(STEELS)
        return pick(by_wall, wall, own), "The part's wall or thickness" if anywhere(by_wall) else source

    def size_for_class(self) -> tuple[Value, Mask] | None:
        """The size by which a class is chosen, and whether it is a round bar's. None if there is no size."""
        sheet, section, treated = self.sheet, self.section, self._treated_diameter()
        name, symbol = "Size of the stock", "d_st"
        if not section and treated is None and not self.case.peek("options.lower_for_size"):
            return None
        sheet.begin("Strength at this size")
        if not section:
            return sheet.setting(name, symbol, treated, LARGE_PART, "mm"), ALWAYS
        size, source = self._own_class_size(section)
        is_round_bar: Mask = np.bool_(section.shape == "round")
        if treated is not None:
            is_round_bar = is_round_bar | (treated >= size)
            size, source = np.maximum(treated, size), _AS_TREATED
        return sheet.step(name, symbol, size, "mm", source=source), is_round_bar

    def assume_strengths_hold(self) -> None:
        concerned = self.concerned
        if not anywhere(concerned) or self.case.get("options.lower_for_size") is not None:
            return
        if self._is_ours_to_lower:
            self.sheet.assume("stock_size", concerned & (self.diameter is None or self.diameter[0] > self.reference))

    def lowered(self) -> Material:
        """The material at this size. Its endurance limits fall with the ultimate strength."""
        sheet, material = self.sheet, self.material
        if not anywhere(self.concerned):
            return material
        sheet.begin("Strength at this size")
        if self.diameter is None:
            diameter = sheet.setting("Effective diameter", "d_eff", None, LARGE_PART, "mm")
        else:
            diameter = sheet.step("Effective diameter", "d_eff", self.diameter[0], "mm", source=self.diameter[1])
        name = "Size up to which the strengths hold"
        if anywhere(np.isnan(material.largest_size)):
            sheet.setting(name, "d_ref", None, USUAL_BAR, "mm")
        elif material.sizes and not self._is_bounded:
            sheet.step(name, "d_ref", self.reference, "mm", source="The last size class")
        else:
            material.write(sheet, "reference_diameter", name, "d_ref", "mm")
        ultimate, yielding = self._factor(diameter, "ultimate"), self._factor(diameter, "yield")
        return Shares(ultimate, yielding, ultimate).applied(material, () if self._is_bounded else material.given)

    def _factor(self, diameter: Value, strength: str) -> Term:
        iron = self.material.is_one_of(["cast_iron"])
        of_steel, formula, source = self._of_steel(diameter, strength)
        of_iron: Value = ONE
        if anywhere(iron):
            of_iron, formula, source = self._of_iron(diameter)
        thicker = self.concerned & (diameter > self.reference)
        value, symbol = pick(thicker, pick(iron, of_iron, of_steel), ONE), f"k_d,{strength[0]}"
        self.sheet.step(
            f"Size factor on the {strength} strength", symbol, value, "", formula if anywhere(thicker) else "1", source
        )
        return Term(value, symbol)

    def _of_steel(self, diameter: Value, strength: str) -> tuple[Value, str, str]:
        """K1 from the reference diameter on."""
        group = np.asarray(pick(self.material.lacks("steel_group"), _TEMPERED, self.material["steel_group"]), dtype=int)
        curve = K1_TABLE[group, int(strength == "yield")].T
        value = din743.technological_size(diameter, *curve) / din743.technological_size(self.reference, *curve)
        if not self.sheet.records:
            return value, "", ""
        formula = f"{k1_text('d_eff', *curve)} / {k1_text('d_ref', *curve)}"
        return value, formula, f"DIN 743: K1 of {STEEL_GROUPS[group].replace('_', ' ')} steel"

    def _of_iron(self, diameter: Value) -> tuple[Value, str, str]:
        grey = self.material.lacks("yield_strength")
        own_bar = self.reference > castings.GREY_TEST_BAR
        of_grey = np.minimum(castings.grey(diameter) / pick(own_bar, castings.grey(self.reference), ONE), 1.0)
        start = pick(self.material.traits["ductile_iron"], castings.DUCTILE_FROM, castings.MALLEABLE_FROM)
        of_other = castings.other(diameter, start) / castings.other(self.reference, start)
        if not self.sheet.records:
            formula = ""
        elif grey:
            formula = "(d_eff / d_ref)^-0.1922" if own_bar else "min(1.207 · (max(d_eff, 7.5) / 7.5)^-0.1922, 1)"
        else:
            formula = " / ".join(f"(1 − 0.11529 · lg(max({size}, {start}) / 7.5))" for size in ("d_eff", "d_ref"))
        return pick(grey, of_grey, of_other), formula, "FKM: K_d of cast iron"
