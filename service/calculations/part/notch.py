"""A notch's geometry, and the stress concentration and sensitivity that follow from it."""

import re
from functools import cache

from service.calculations.case import Case
from service.calculations.part.lowering import yield_is_unstated
from service.calculations.part.material import STEELS, Material
from service.calculations.part.section import Section, dimension, refuse_foreign
from service.calculations.sheet import SUFFIX, Sheet, Term
from service.mechanics import notches, sections
from service.mechanics.arrays import ONE, UNKNOWN, Mask, Value, anywhere, pick
from service.mechanics.din743 import LARGEST_CROSS_HOLE

SHAPES = {
    "shoulder": ("outer_diameter", "radius"),
    "groove": ("outer_diameter", "radius"),
    "cross_hole": ("hole_diameter",),
    "plate_hole": ("hole_diameter",),
    "keyseat": ("keys",),
    "press_fit": (),
    "ring_groove": ("outer_diameter", "radius", "width"),
}
LARGEST_STEP_RATIO = 0.98
"""Of d/D, for the fit of a shoulder or a groove."""
_SLACK = 1 + 1e-12  # so that a ratio typed at the very edge of a fit is inside it


class Notch:
    def __init__(self, sheet: Sheet, case: Case, section: Section) -> None:
        self.sheet, self.case, self.section = sheet, case, section
        self.shape: str = case.get("notch.shape")
        refuse_foreign(sheet, case, "notch", SHAPES[self.shape])
        in_plate = self.shape == "plate_hole"
        needs = "a rectangle" if in_plate else "a round section"
        sheet.refuse("notch.shape", f"A {self.shape} needs {needs}.", in_plate == section.is_round)
        self.outer = self._length("outer_diameter", "Outer diameter at the notch", "D")
        self.radius = self._length("radius", "Notch radius", "r")
        self.hole = self._length("hole_diameter", "Hole diameter", "d_h")
        self.width = self._length("width", "Groove width", "m")
        if self.has("outer_diameter"):
            message = "Must be more than the section's diameter, which is the one at the root of the notch."
            sheet.refuse("notch.outer_diameter", message, self.outer <= section.diameter)
            self.depth = sheet.step("Notch depth", "t", (self.outer - section.diameter) / 2, "mm", "(D − d) / 2")
        if self.has("hole_diameter"):
            across = section.width if in_plate else section.diameter
            sheet.refuse("notch.hole_diameter", "The hole must be smaller than the section.", self.hole >= across)
            self.hole_ratio = sheet.step("Hole ratio", "x", self.hole / across, "", f"d_h / {'b' if in_plate else 'd'}")

    def has(self, dimension: str) -> bool:
        return dimension in SHAPES[self.shape]

    def _length(self, key: str, name: str, symbol: str) -> Value:
        """NaN where the shape has no such length."""
        if not self.has(key):
            return UNKNOWN
        diameter = self.section.diameter if self.section.is_round else None
        return dimension(self.sheet, self.case, f"notch.{key}", name, symbol, diameter)

    def net_ratio(self, mode: str) -> Term | None:
        """Net over gross stress at a cross hole. Any other notch's nominal stress is on its root already."""
        if self.shape != "cross_hole":
            return None
        name, symbol = f"Net over gross stress, {mode}", f"K_n,{SUFFIX[mode]}"
        sizes = self.section.diameter, self.section.inner, self.hole
        loss = sections.cross_hole_loss(mode, *sizes)
        formula: str | None = f"1 / (1 − {self._loss_in_words(mode)})"
        source = "DIN 743-2, the net section at a cross hole"
        if mode != "torsion" and anywhere(large := self.hole_ratio > LARGEST_CROSS_HOLE * _SLACK):
            loss = pick(large, sections.exact_cross_hole_loss(mode, *sizes), loss)
            formula, source = None, "Of the two segments that the hole leaves"
        return Term(self.sheet.step(name, symbol, ONE / (1 - loss), formula=formula, source=source), symbol)

    def _loss_in_words(self, mode: str) -> str:
        if self.section.shape == "round":
            return {"axial": "4 · x / π", "bending": "16 · x / (3 · π)", "torsion": "8 · x / (3 · π)"}[mode]
        if mode == "axial":
            return "4 · d_h / (π · (d + d_i))"
        return f"{16 if mode == 'bending' else 8} · d_h · (d³ − d_i³) / (3 · π · (d⁴ − d_i⁴))"

    def _outside(self, field: str, reason: str, where: Mask, **values: Value) -> None:
        self.sheet.refuse(f"notch.{field}", f"{reason} Give factors.stress_concentration instead.", where, **values)

    def concentration(self, mode: str) -> Value:
        """Kt, by the published fit for the shape."""
        fits = {
            "shoulder": self._step,
            "groove": self._step,
            "keyseat": self._keyseat,
            "cross_hole": self._cross_hole,
            "plate_hole": self._plate_hole,
        }
        self._outside("shape", f"A {self.shape} has a fit only in the method din743.", self.shape not in fits)
        value, formula, source = fits[self.shape](mode)
        self.warn_if_hollow()
        return self.sheet.step(f"Stress concentration, {mode}", f"K_t,{SUFFIX[mode]}", value, "", formula, source)

    def warn_if_hollow(self) -> None:
        message = "The notch's fit is for a solid shaft. In a tube with a thin wall the notch is worse."
        self.sheet.warn("notch_on_tube", message, self.section.shape == "tube")

    def _step(self, mode: str) -> tuple[Value, str | None, str]:
        diameter = self.section.diameter
        sharpness, ratio = self.radius / self.depth, diameter / self.outer
        self._outside(
            "radius", "The fit needs r/t of at least 0.03, not {x:.3g}.", sharpness * _SLACK < 0.03, x=sharpness
        )
        self._outside(
            "outer_diameter",
            f"The fit needs d/D of at most {LARGEST_STEP_RATIO}, not {{x:.4g}}.",
            ratio > LARGEST_STEP_RATIO * _SLACK,
            x=ratio,
        )
        value = notches.step(self.shape, mode, diameter, self.outer, self.radius)
        self._outside("radius", "The fit holds up to a stress concentration of 6, not {x:.3g}.", value > 6, x=value)
        a, b, c, z = notches.STEP_COEFFICIENTS[self.shape][mode]
        last = f" + {c:g} · (r/t)^{z} · d/D" if c else ""
        return value, f"1 + 1 / √({a:g} · r/t + {2 * b:g} · r/d · (1 + 2 · r/d)²{last})", f"DIN 743-2, {self.shape}"

    def _keyseat(self, mode: str) -> tuple[Value, str | None, str]:
        self._outside("keys", "The fit is for one keyseat.", self.case.get("notch.keys", 1) != 1)
        return ONE * notches.KEYSEAT[mode], None, "Shigley, Table 7-1: end-milled keyseat, r/d = 0.02"

    def _cross_hole(self, mode: str) -> tuple[Value, str | None, str]:
        self._outside("shape", "The fit for a cross hole is for a solid shaft.", self.section.shape == "tube")
        return self._hole(notches.CROSS_HOLE[mode], 0.3, "Peterson, cross hole; stress on the gross section")

    def _plate_hole(self, mode: str) -> tuple[Value, str | None, str]:
        self._outside("shape", f"The fit for a holed plate is for axial load, not {mode}.", mode != "axial")
        return self._hole(notches.PLATE_HOLE, 0.9, "Roark, holed plate; stress on the net section")

    def _hole(self, fit: tuple[float, ...], largest: float, source: str) -> tuple[Value, str | None, str]:
        reason = f"The fit holds for a hole of up to {largest} of the section, not {{x:.3g}}."
        self._outside("hole_diameter", reason, self.hole_ratio > largest * _SLACK, x=self.hole_ratio)
        return notches.polynomial(self.hole_ratio, fit), _polynomial_text(fit, "x"), source

    def _root_radius(self) -> Value | None:
        if self.shape == "keyseat":
            return self.sheet.step(
                "Notch radius", "r", notches.KEYSEAT_RADIUS_RATIO * self.section.diameter, "mm", "0.02 · d"
            )
        if self.has("hole_diameter"):
            return self.sheet.step("Notch radius", "r", self.hole / 2, "mm", "d_h / 2")
        return self.radius if self.has("radius") else None

    def sensitivity(self, mode: str, material: Material) -> Value:
        """q, by Neuber's relation for steel."""
        sheet, suffix = self.sheet, SUFFIX[mode]
        name, symbol = f"Notch sensitivity, {mode}", f"q_{suffix}"
        steel = material.is_one_of(STEELS)
        grey_iron = material.is_one_of(["cast_iron"]) & material.lacks("yield_strength")
        message = "No notch sensitivity is known for this metal, so the worst, 1, was assumed."
        sheet.warn("notch_sensitivity_assumed", message, ~steel & ~grey_iron)
        sheet.assume("family", material.steel_is_assumed)
        sheet.assume("yield_strength", grey_iron & yield_is_unstated(material))
        other = pick(grey_iron, ONE * notches.GREY_IRON_SENSITIVITY, ONE)
        if not anywhere(steel) or (radius := self._root_radius()) is None:
            if anywhere(grey_iron):
                return sheet.step(name, symbol, other, source="Chapter, section 3-5", origin="estimated")
            return sheet.step(name, symbol, other, origin="assumed")
        fit = notches.NEUBER_SHEAR if mode == "torsion" else notches.NEUBER_NORMAL
        ultimate = material["ultimate_strength"]
        held = str(fit[1]) if anywhere(ultimate < fit[1]) else str(fit[2]) if anywhere(ultimate > fit[2]) else "S_u"
        constant = sheet.step(
            f"Neuber constant, {mode}",
            f"ρ_{suffix}",
            notches.neuber_constant(ultimate, fit),
            "√mm",
            _polynomial_text(fit[0], held),
            f"Shigley's fit, with the strength held within {fit[1]} to {fit[2]} MPa",
        )
        value = pick(steel, notches.sensitivity(constant, radius), other)
        return sheet.step(name, symbol, value, "", f"1 / (1 + ρ_{suffix} / √(min(r, 4)))", "Neuber")


@cache
def _polynomial_text(coefficients: tuple[float, ...], variable: str) -> str:
    terms = (
        f" {'−' if value < 0 else '+'} {abs(value):g} · {variable}{power}"
        for value, power in zip(coefficients[1:], ("", "²", "³"), strict=False)
    )
    return re.sub(r"e-0?(\d+)", r" · 10^-\1", f"{coefficients[0]:g}" + "".join(terms))
