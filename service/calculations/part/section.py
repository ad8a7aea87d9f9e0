"""The cross-section: its dimensions and what turns a load into a nominal stress."""

import numpy as np

from service.calculations.case import Case
from service.calculations.sheet import Sheet
from service.errors import Invalid
from service.mechanics import sections
from service.mechanics.arrays import UNKNOWN, ZERO, Value

SHAPES = {"round": ("diameter",), "tube": ("diameter", "inner_diameter"), "rectangle": ("width", "height")}
SYMBOLS = {"axial": "A_s", "bending": "W_b", "torsion": "W_tor"}
"""The property of the section that each mode's load is divided by."""


def refuse_foreign(sheet: Sheet, case: Case, owner: str, allowed: tuple[str, ...]) -> None:
    """Refuse a field of the section or notch that its shape does not have."""
    for key in case.peek(owner):
        if key != "shape" and key.removesuffix("_ratio") not in allowed:
            fields = f"It takes: {', '.join(allowed)}." if allowed else "It takes no dimensions."
            sheet.refuse(f"{owner}.{key}", f"The shape '{case.peek(owner + '.shape')}' has no {key}. {fields}")


def dimension(sheet: Sheet, case: Case, path: str, name: str, symbol: str, diameter: Value | None = None) -> Value:
    """A length that is given outright or, where there is a diameter, as a ratio of it."""
    length, ratio = case.number(path), case.number(path + "_ratio")
    if ratio is None:
        if length is None:
            raise Invalid.at(path, f"Give the {name.lower()}.")
        return sheet.given(name, symbol, length, "mm")
    sheet.refuse(path + "_ratio", "Give the length or its ratio, not both.", length is not None)
    if diameter is None:
        raise Invalid.at(path + "_ratio", "A ratio is of the diameter, and this section has none.")
    return sheet.step(name, symbol, ratio * diameter, "mm", f"{ratio:.10g} · d" if sheet.records else None)


class Section:
    def __init__(self, sheet: Sheet, case: Case) -> None:
        self.sheet = sheet
        self.shape: str = case.get("section.shape")
        self.is_round = self.shape != "rectangle"
        refuse_foreign(sheet, case, "section", SHAPES[self.shape])
        self.diameter: Value = UNKNOWN
        self.inner: Value = ZERO
        if self.is_round:
            self.diameter = dimension(sheet, case, "section.diameter", "Diameter", "d")
        else:
            self.width = dimension(sheet, case, "section.width", "Width", "b")
            self.height = dimension(sheet, case, "section.height", "Height", "h")
        if self.shape == "tube":
            self.inner = dimension(sheet, case, "section.inner_diameter", "Inner diameter", "d_i", self.diameter)
            sheet.refuse("section.inner_diameter", "Must be less than the diameter.", self.inner >= self.diameter)
            slip = "The wall is under a fiftieth of the diameter, so the tube may buckle. That is not checked."
            sheet.doubt("section.inner_diameter", slip, 25 * (self.diameter - self.inner) < self.diameter)
        if self.is_round:
            sheet.doubt("section.diameter", "It is under 1 mm. Were metres typed as mm, or kN as N?", self.diameter < 1)
        else:
            slip = "The width and height are under 1 mm. Were metres typed as mm?"
            sheet.doubt("section.height", slip, np.maximum(self.width, self.height) < 1)

    @property
    def thickness(self) -> Value:
        return self.diameter if self.is_round else np.minimum(self.width, self.height)

    def effective_diameter(self) -> tuple[Value, str]:
        """The diameter for the size factor, and its symbol."""
        if self.is_round:
            return self.diameter, "d"
        value = sections.equivalent_diameter(self.width, self.height)
        return self.sheet.step("Equivalent diameter", "d_e", value, "mm", "0.808 · √(b · h)", "Shigley"), "d_e"

    def resistance(self, mode: str, hole: Value | None = None) -> Value:
        """The area or section modulus for a mode. A plate's is net of its ``hole``."""
        value, formula = self._round(mode) if self.is_round else self._rectangle(mode, hole)
        name, unit = ("Area", "mm²") if mode == "axial" else (f"Section modulus, {mode}", "mm³")
        return self.sheet.step(name, SYMBOLS[mode], value, unit, formula)

    def _round(self, mode: str) -> tuple[Value, str]:
        solid = self.shape == "round"
        if mode == "axial":
            return sections.round_area(self.diameter, self.inner), "π · d² / 4" if solid else "π · (d² − d_i²) / 4"
        modulus, over = sections.round_modulus(self.diameter, self.inner), 32 if mode == "bending" else 16
        formula = f"π · d³ / {over}" if solid else f"π · (d⁴ − d_i⁴) / ({over} · d)"
        return modulus if mode == "bending" else 2 * modulus, formula

    def _rectangle(self, mode: str, hole: Value | None) -> tuple[Value, str]:
        message = "A torque needs a round section or a tube. For a rectangle, give the stresses instead of the loads."
        self.sheet.refuse("loads.torsion", message, mode == "torsion")
        width, symbol = (self.width, "b") if hole is None else (self.width - hole, "(b − d_h)")
        if mode == "axial":
            return width * self.height, f"{symbol} · h"
        return sections.rectangle_modulus(width, self.height), f"{symbol} · h² / 6"
