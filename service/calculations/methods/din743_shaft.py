"""A shaft as DIN 743 sees it: its strengths at its size, and the factors of its notch and surface."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from service.calculations.part.material import STEEL_GROUPS
from service.calculations.part.notch import Notch
from service.calculations.part.part import Part
from service.calculations.part.section import dimension
from service.calculations.part.stock import K1_TABLE, STRUCTURAL, k1_text
from service.calculations.sheet import SUFFIX
from service.errors import Invalid
from service.mechanics import din743
from service.mechanics.arrays import ALWAYS, ONE, Mask, Value, anywhere

SOURCE = "DIN 743"
_CHECKED_GROUPS = [STEEL_GROUPS.index(group) for group in ("structural", "quenched_and_tempered")]
_CROSS_HOLE_TEXTS = {"axial": "3 − x", "bending": "3 + 1.4 · x − 2.8 · √(x)", "torsion": "2.023 − 1.125 · √(x)"}


class NotchEffect(NamedTuple):
    factor: Value
    concentration: Value | None = None
    """α, or β where that is unknown, for a notch that runs round the shaft."""
    tested: str | None = None
    """The shape, if β comes from tests, which include a surface of their own."""
    on_net_section: bool = False
    """Whether β is a cross hole's own, which acts on the net section's stress. A given one acts on the gross."""


class Shaft:
    def __init__(self, part: Part) -> None:
        self.part, self.sheet, self.case = part, part.sheet, part.case
        sheet, material = part.sheet, part.material
        sheet.refuse("material.family", "DIN 743 is for steel.", ~material.is_one_of(["steel"]))
        part.strengths.require_yield("DIN 743")
        message = f"DIN 743 needs the steel's group: one of {', '.join(STEEL_GROUPS)}."
        sheet.refuse("material.steel_group", message, material.lacks("steel_group"))
        sheet.refuse(
            "section", "DIN 743 needs a round section or a tube.", not (part.section and part.section.is_round)
        )
        assert part.section
        self.diameter, self.hollow = part.section.diameter, part.section.shape == "tube"
        self.inner = part.section.inner
        self.hard_layer = bool(self.case.get("options.hard_surface_layer"))
        part.rely_on_strengths()
        if (celsius := self.case.peek("temperature")) is not None:
            coldest, hottest = din743.TEMPERATURES
            message = f"DIN 743 holds from −{-coldest} to {hottest} °C, and the part's temperature is beyond that."
            sheet.warn("temperature_beyond_standard", message, (celsius < coldest) | (celsius > hottest))
        sheet.warn(
            "second_hand", "This follows DIN 743 at second hand, from public implementations and worked examples."
        )
        self.unchecked("a hollow shaft", self.hollow)
        self.unchecked("a hard surface layer", self.hard_layer)
        self.ultimate, self.yielding = part.strengths_at_size = self._strengths_at_size()

    def unchecked(self, branch: str, where: Mask = ALWAYS) -> None:
        message = f"No published example that this method was checked against has {branch}."
        self.sheet.warn("unchecked_branch", message, where)

    def _strengths_at_size(self) -> tuple[Value, Value]:
        sheet, material, path = self.sheet, self.part.material, "heat_treatment_diameter"
        sheet.begin("Strength at this size")
        treated = dimension(sheet, self.case, path, "Diameter at heat treatment", "d_eff", self.diameter)
        sheet.refuse(path, f"DIN 743 holds up to {din743.LARGEST_DIAMETER} mm.", treated > din743.LARGEST_DIAMETER)
        largest = self.part.thickness
        assert largest is not None
        if self.hollow:
            wall = (largest - self.inner) / 2
            sheet.refuse(path, "Must be at least the tube's wall. Is it in mm?", treated * (1 + 1e-12) < wall)
            slip = "A tube cools like a bar of twice its wall, {bar:.4g} mm, and is as weak. Is this the wall itself?"
            sheet.doubt(
                path, slip, (treated * (1 + 1e-12) < 2 * wall) & (material["steel_group"] != STRUCTURAL), bar=2 * wall
            )
        else:
            sheet.refuse(path, "Must be at least the shaft's largest diameter here.", treated * (1 + 1e-12) < largest)
        group = np.nan_to_num(material["steel_group"]).astype(int)
        surface_hardened = ~np.isin(group, _CHECKED_GROUPS)
        self.unchecked("a case-hardening or nitriding steel", surface_hardened)
        if not self.case.has("options.hard_surface_layer"):
            hardening = self.case.peek("factors.surface_hardening")
            sheet.assume("hard_layer", surface_hardened | (hardening is not None and hardening > 1))
        message = "The strengths hold for a thinner bar than DIN 743 takes them to, so the size factor is too kind."
        sheet.warn(
            "thicker_than_reference",
            message,
            (material["reference_diameter"] < 16) & (treated > material["reference_diameter"]),
        )
        reduced = []
        for at, (name, letter) in enumerate((("ultimate", "u"), ("yield", "y"))):
            slope, reference, floor = K1_TABLE[group, at].T
            formula = source = None
            if sheet.records:
                formula = k1_text("d_eff", slope, reference, floor)
                source = f"{SOURCE}: {STEEL_GROUPS[group].replace('_', ' ')} steel"
            factor = din743.technological_size(treated, slope, reference, floor)
            sheet.step(f"Technological size factor, {name}", f"K_1,{letter}", factor, "", formula, source)
            value, formula = factor * material[f"{name}_strength"], f"K_1,{letter} · S_{letter}"
            reduced.append(
                sheet.step(f"{name.capitalize()} strength at this size", f"S_{letter},d", value, "MPa", formula)
            )
        if material.sizes and sheet.heeds_warnings:
            of_class = material.sizes.at(treated).yielding
            message = (
                "K1 leaves a yield strength of {kept:.0f} MPa, and the material's size class has {of_class:.0f} MPa."
            )
            is_above = (reduced[1] > 1.15 * of_class) & np.bool_(material.is_as_stored)
            sheet.warn("k1_above_size_class", message, is_above, kept=reduced[1], of_class=of_class)
        return reduced[0], reduced[1]

    def specimen_limit(self, mode: str) -> Value:
        ratio, strengths = din743.LIMIT_RATIOS[mode], self.part.strengths
        return strengths.specimen_limit_or(mode, lambda missing: (ratio * strengths.ultimate, f"{ratio} · S_u", SOURCE))

    def size(self, mode: str) -> Value:
        name, symbol = f"Geometric size factor, {mode}", f"K_2,{SUFFIX[mode]}"
        if (given := self.part.factors.given_size(mode)) is not None:
            return self.sheet.given(name, symbol, given)
        if mode == "axial":
            return self.sheet.step(name, symbol, ONE, source=SOURCE)
        return self.sheet.step(name, symbol, din743.geometric_size(self.diameter), "", _size_text("d"), SOURCE)

    @cached_property
    def _rz(self) -> Value:
        if (rz := self.case.number("roughness")) is None:
            raise Invalid.at("roughness", "DIN 743 needs the roughness Rz.")
        return self.sheet.given("Roughness Rz", "R_z", rz, "µm")

    def _roughness(self, mode: str, rz: Value | None, name: str, symbol: str, rz_text: str) -> Value:
        """With no ``rz``, the given surface factor is the one for normal stress."""
        value: Value
        if rz is None:
            value, formula = self.sheet.given("Surface factor", "k_a", self.case.get("factors.surface")), "k_a"
        else:
            value, formula = (
                din743.roughness(rz, self.ultimate),
                f"1 − 0.22 · lg({rz_text}) · max(lg(S_u,d / 20) − 1, 0)",
            )
        if mode == "torsion":
            value, formula = din743.torsion_roughness(value), f"0.575 · ({formula}) + 0.425"
        return self.sheet.step(f"{name}, {mode}", f"{symbol},{SUFFIX[mode]}", value, "", formula, SOURCE)

    def surface(self, mode: str, notch: NotchEffect) -> Value:
        name, suffix = "Roughness factor", SUFFIX[mode]
        if self.case.has("factors.surface"):
            return self._roughness(mode, None, name, "K_F", "")
        if notch.tested is None:
            return self._roughness(mode, self._rz, name, "K_F", "max(R_z, 1)")
        if notch.tested != "ring_groove":
            return self.sheet.step(
                f"{name}, {mode}", f"K_F,{suffix}", ONE, source=f"{SOURCE}: the notch factor includes it"
            )
        own = self._roughness(mode, self._rz, f"{name} of the part", "K_Fp", "max(R_z, 1)")
        tested = self._roughness(mode, ONE * din743.RING_GROOVE_ROUGHNESS, f"{name} of the tests", "K_Ft", "20")
        return self.sheet.step(
            f"{name}, {mode}", f"K_F,{suffix}", own / tested, "", f"K_Fp,{suffix} / K_Ft,{suffix}", SOURCE
        )

    def notch(self, mode: str) -> NotchEffect:
        geometry, suffix = self.part.notch, SUFFIX[mode]
        name, symbol = f"Notch factor, {mode}", f"β_{suffix}"
        shape = geometry.shape if geometry else None
        runs_round = shape in (*din743.GRADIENTS, "ring_groove")
        given = self.part.factors.given_notch_factor(mode)
        has_alpha = self.case.has(self.case.path_for("factors.stress_concentration", mode))
        if given is not None or not (geometry or has_alpha):
            value = self.sheet.setting(name, symbol, given, 1)
            return NotchEffect(value, value if runs_round else None)
        if geometry and shape in din743.TEST_DIAMETERS and not has_alpha:
            value = self._tested(geometry, mode)
            return NotchEffect(value, value if runs_round else None, shape)
        if geometry and shape == "cross_hole" and not has_alpha:
            return NotchEffect(self._cross_hole(geometry, mode), on_net_section=True)
        message = f"This method has no data for a {shape}. Give factors.notch."
        self.sheet.refuse("notch.shape", message, shape not in din743.GRADIENTS and not has_alpha)
        alpha = self.part.factors.concentration(mode)
        assert alpha is not None
        if geometry and shape in din743.GRADIENTS:
            value, formula = (
                np.maximum(alpha / self._support(geometry, mode), 1.0),
                f"max(K_t,{suffix} / n_G,{suffix}, 1)",
            )
        else:
            value, formula = alpha, f"K_t,{suffix}"
        return NotchEffect(self.sheet.step(name, symbol, value, "", formula, SOURCE), alpha if runs_round else None)

    def _support(self, notch: Notch, mode: str) -> Value:
        sheet = self.sheet
        self.unchecked("a round groove", notch.shape == "groove")
        normal, shear = din743.GRADIENTS[notch.shape]
        value, formula = shear / notch.radius, f"{shear} / r"
        if mode != "torsion":
            phi = din743.gradient_term(self.diameter, notch.outer, notch.radius)
            sheet.step(
                "Gradient term",
                "φ",
                phi,
                "",
                "1 / (4 · √(t / r) + 2)" if anywhere(phi > 0) else "0",
                f"{SOURCE}: 0 up to d/D = 0.67",
            )
            value, formula = normal * (1 + phi) / notch.radius, f"{normal} · (1 + φ) / r"
        return self._support_at(mode, value, formula)

    def _support_at(self, mode: str, gradient: Value, formula: str) -> Value:
        sheet, suffix = self.sheet, SUFFIX[mode]
        sheet.step(f"Relative stress gradient, {mode}", f"G′_{suffix}", gradient, "1/mm", formula, SOURCE)
        formula = f"1 + √(G′_{suffix}) · 10^{'-0.7' if self.hard_layer else '(−0.33 − S_y,d / 712)'}"
        return sheet.step(
            f"Support number, {mode}",
            f"n_G,{suffix}",
            din743.support(gradient, self.yielding, self.hard_layer),
            "",
            formula,
            SOURCE,
        )

    def _cross_hole(self, notch: Notch, mode: str) -> Value:
        sheet, suffix, advice = self.sheet, SUFFIX[mode], " Give factors.notch instead."
        sheet.refuse("notch.shape", "DIN 743's cross hole is for a solid shaft." + advice, self.hollow)
        message = f"DIN 743's cross hole is up to {din743.LARGEST_CROSS_HOLE} of the diameter, not {{x:.3g}}."
        too_large = notch.hole_ratio > din743.LARGEST_CROSS_HOLE * (1 + 1e-12)
        sheet.refuse("notch.hole_diameter", message + advice, too_large, x=notch.hole_ratio)
        alpha = sheet.step(
            f"Stress concentration on the net section, {mode}",
            f"K_t,{suffix}",
            din743.cross_hole_concentration(mode, notch.hole_ratio),
            formula=_CROSS_HOLE_TEXTS[mode],
            source=f"{SOURCE}, cross hole",
        )
        of_radius, of_diameter = din743.CROSS_HOLE_GRADIENTS[mode]
        gradient = of_radius / (notch.hole / 2) + of_diameter / self.diameter
        formula = f"{of_radius} / (d_h / 2)" + (f" + {of_diameter} / d" if of_diameter else "")
        value = np.maximum(alpha / self._support_at(mode, gradient, formula), 1.0)
        return sheet.step(
            f"Notch factor, {mode}", f"β_{suffix}", value, "", f"max(K_t,{suffix} / n_G,{suffix}, 1)", SOURCE
        )

    def _tested(self, notch: Notch, mode: str) -> Value:
        """β from tests at one diameter, carried over to the shaft's."""
        sheet, suffix, tested_at = self.sheet, SUFFIX[mode], din743.TEST_DIAMETERS[notch.shape]
        notch.warn_if_hollow()
        value, formula = (
            self._ring_groove(notch, mode) if notch.shape == "ring_groove" else self._joint(notch.shape, mode)
        )
        value, source = np.maximum(value, 1.0), f"{SOURCE}, {notch.shape.replace('_', ' ')}"
        sheet.step(f"Notch factor at {tested_at} mm, {mode}", f"β_0,{suffix}", value, "", f"max({formula}, 1)", source)
        there, here = (
            sheet.step(
                f"Size factor of the notch at {where}, {mode}",
                f"K_3{mark},{suffix}",
                din743.geometric_size(diameter, np.log10(value)),
                "",
                _size_text(text, f"lg(β_0,{suffix}) · "),
                SOURCE,
            )
            for where, mark, diameter, text in (
                (f"{tested_at} mm", "t", tested_at, str(tested_at)),
                ("d", "", self.diameter, "d"),
            )
        )
        formula = f"β_0,{suffix} · K_3t,{suffix} / K_3,{suffix}"
        return sheet.step(f"Notch factor, {mode}", f"β_{suffix}", value * there / here, "", formula, SOURCE)

    def _joint(self, shape: str, mode: str) -> tuple[Value, str]:
        coefficient, exponent, share, offset = din743.JOINTS[shape]
        value, formula = din743.joint_factor(shape, mode, self.ultimate), f"{coefficient} · (S_u,d / 1000)^{exponent}"
        if mode == "torsion":
            formula = f"{share} · {formula}" + (f" + {offset}" if offset else "")
        self.unchecked("a press fit", shape == "press_fit")
        if shape == "keyseat" and self.case.get("notch.keys") == 2:
            self.unchecked("two keys")
            return din743.TWO_KEYS * value, f"{din743.TWO_KEYS} · ({formula})"
        return value, formula

    def _ring_groove(self, notch: Notch, mode: str) -> tuple[Value, str]:
        factor, constant, slope, weight, cap = din743.RING_GROOVE[mode]
        symbol, narrow = f"r_f,{SUFFIX[mode]}", notch.width / notch.depth < 1.4
        self.unchecked("a ring groove that is narrow or under torsion", narrow | (mode == "torsion"))
        structural = din743.structural_radius(self.yielding)
        self.sheet.step("Structural radius", "ρ_s", structural, "mm", "10^(−0.514 − 0.00152 · S_y,d)", SOURCE)
        radius = self.sheet.step(
            f"Effective radius, {mode}", symbol, notch.radius + weight * structural, "mm", f"r + {weight} · ρ_s"
        )
        formula = (
            f"{factor} · ({constant} + {slope} · √(t / {symbol})){' · 1.08 · (m / t)^-0.2' if anywhere(narrow) else ''}"
        )
        return din743.ring_groove_factor(mode, notch.depth, notch.width, radius), f"min({formula}, {cap})"

    def static_strength(self, mode: str, notch: NotchEffect | None) -> Value:
        """σ_FK, at which the part yields."""
        sheet, suffix = self.sheet, SUFFIX[mode]
        support = 1.0 if self.hard_layer else (din743.HOLLOW_SUPPORT if self.hollow else din743.SOLID_SUPPORT)[mode]
        concentration = notch.concentration if notch and mode != "torsion" and not self.hard_layer else None
        plain = concentration is None
        rule = "by α or β: 1.05 from 1.5, 1.1 from 2, 1.15 from 3"
        rule = "1 in torsion, with a hard layer, or with no notch round the shaft" if plain else rule
        kind = "hard surface layer" if self.hard_layer else "hollow shaft" if self.hollow else "solid shaft"
        increase = ONE if concentration is None else din743.yield_increase(concentration)
        sheet.step(f"Static support, {mode}", f"K_2F,{suffix}", support, source=f"{SOURCE}: {kind}")
        sheet.step(f"Increase of yield by the notch, {mode}", f"γ_F,{suffix}", increase, source=f"{SOURCE}: {rule}")
        value = support * increase * self.yielding / (np.sqrt(3) if mode == "torsion" else 1)
        formula = f"K_2F,{suffix} · γ_F,{suffix} · S_y,d{' / √3' if mode == 'torsion' else ''}"
        return sheet.step(f"Yield strength of the part, {mode}", f"S_FK,{suffix}", value, "MPa", formula, SOURCE)


def _size_text(diameter: str, weight: str = "") -> str:
    held = diameter if diameter.isdecimal() else f"min(max({diameter}, 7.5), 150)"
    return f"1 − 0.2 · {weight}lg({held} / 7.5) / lg(20)"
