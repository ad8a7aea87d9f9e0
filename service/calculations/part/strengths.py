"""The material's strengths in each mode: given, else stored, else estimated."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.calculations.part.lowering import yield_is_unstated
from service.calculations.part.material import FERROUS, STEELS, Material
from service.calculations.sheet import SUFFIX, Sheet
from service.mechanics import strengths
from service.mechanics.arrays import ALWAYS, Mask, Value, anywhere, pick


class Rules(NamedTuple):
    """How a method estimates what the material lacks."""

    silovsky: bool = False
    shear: float = 3
    """c, in σ² + c τ²."""
    torsion_by_shear: bool = False
    """Whether the torsion limit is the bending limit over √c."""


class Strengths:
    def __init__(self, sheet: Sheet, material: Material) -> None:
        self.sheet, self.material = sheet, material
        self.ultimate = material.write(sheet, "ultimate_strength", "Ultimate strength", "S_u")
        self.yielding = material["yield_strength"]
        if anywhere(~material.lacks("yield_strength")):
            material.write(sheet, "yield_strength", "Yield strength", "S_y")

    def require_yield(self, reason: str, where: Mask = ALWAYS) -> Value:
        missing = where & self.material.lacks("yield_strength")
        self.sheet.refuse("material.yield_strength", f"{reason} needs a yield strength. Give one.", missing)
        return self.yielding

    def specimen_limit(self, mode: str, rules: Rules, needed: Mask = ALWAYS) -> Value:
        """S′, the endurance limit of a polished specimen. ``needed`` marks the rows that ask for it."""
        return self.specimen_limit_or(
            mode,
            lambda missing: (
                self._bending(rules, missing) if mode == "bending" else self._by_ratio(mode, rules, missing)
            ),
            needed,
        )

    def specimen_limit_or(
        self, mode: str, estimate: Callable[[Mask], tuple[Value, str, str]], needed: Mask = ALWAYS
    ) -> Value:
        """``estimate`` gives the value, formula and source for the rows that lack a limit."""
        path, name, symbol = f"{mode}.endurance_limit", f"Specimen endurance limit, {mode}", f"S′_{SUFFIX[mode]}"
        missing = needed & self.material.lacks(path)
        if not anywhere(missing):
            return self.material.write(self.sheet, path, name, symbol)
        value, formula, source = estimate(missing)
        self.sheet.assume("family", missing & self.material.steel_is_assumed, mode)
        value = pick(missing, value, self.material[path])
        return self.sheet.step(name, symbol, value, "MPa", formula, source, origin="estimated")

    def _bending(self, rules: Rules, missing: Mask) -> tuple[Value, str, str]:
        other = missing & ~self.material.is_one_of(STEELS)
        if not anywhere(other):
            return self._of_steel(rules, missing)
        value, formula, source = self._by_family(other)
        return pick(other, value, self._of_steel(rules, missing & ~other)[0]), formula, source

    def _by_family(self, missing: Mask) -> tuple[Value, str, str]:
        """Only for a stored material, whose family is on record."""
        material, ratio = self.material, self.material.by_family(strengths.FAMILY_LIMIT_RATIOS)
        message = "An endurance limit is estimated only for steel, and for a stored metal of a known family. Give one."
        has_rule = material.traits["family_rules"] & ~np.isnan(ratio) & np.bool_("family" not in material.given)
        self.sheet.refuse("material.bending.endurance_limit", message, missing & ~has_rule)
        message = (
            "No endurance limit is stored, so it was estimated by a rough rule for the family. Prefer a test value."
        )
        self.sheet.warn("limit_estimated", message, missing)
        cap, formula = material.by_family(strengths.FAMILY_LIMIT_CAPS), ""
        if self.sheet.records:
            formula = f"{ratio:.7g} · S_u" if np.isnan(cap) else f"min({ratio:.7g} · S_u, {cap:g})"
        return np.fmin(ratio * self.ultimate, cap), formula, "The family's rule, at the low end of published ratios"

    @property
    def limit_cycles(self) -> Value:
        """The life at which the limits hold: as stored, or else as that of the family's rule where it stands in."""
        stored = self.material["endurance_cycles"]
        by_rule = self.material.lacks("bending.endurance_limit") & self.material.traits["family_rules"]
        if not anywhere(by_rule & ~self.material.is_one_of(FERROUS)):
            return stored
        return pick(by_rule & np.isnan(stored), self.material.by_family(strengths.FAMILY_LIMIT_CYCLES), stored)

    def _of_steel(self, rules: Rules, missing: Mask) -> tuple[Value, str, str]:
        rest = "; the cap is Shigley's"
        if anywhere(self.material.steel_is_assumed):
            rest += ". For steel, which is assumed as no family was given"
        if not rules.silovsky:
            value = strengths.chapter_bending_limit(self.ultimate)
            return value, "min(0.5 · S_u, 700)", "Chapter, eq. 3-5-1" + rest
        yielding = self.require_yield("Silovsky's estimate of the endurance limit", missing)
        self.sheet.warn(
            "estimate_out_of_range",
            "Silovsky's estimate of the endurance limit is for low-carbon steel, and this one is above 700 MPa.",
            missing & (self.ultimate > 700),
        )
        value = strengths.silovsky_bending_limit(self.ultimate, yielding)
        return value, "min(0.25 · (S_y + S_u) + 50, 700)", "Silovsky, eq. 1a" + rest

    def _by_ratio(self, mode: str, rules: Rules, missing: Mask) -> tuple[Value, str, str]:
        bending = self.specimen_limit("bending", rules, missing)
        by_shear = mode == "torsion" and rules.torsion_by_shear
        if by_shear:
            ratio, source = rules.shear**-0.5, f"The combination's ratio, 1 / √{rules.shear:g}"
        elif rules.silovsky:
            ratio, source = strengths.SILOVSKY_RATIOS[mode], f"Silovsky, eq. 1{'b' if mode == 'axial' else 'c'}"
        else:
            ratio, source = strengths.CHAPTER_RATIOS[mode], f"Chapter, eq. 3-5-{2 if mode == 'axial' else 3}"
        other = missing & ~self.material.is_one_of(STEELS)
        if anywhere(other):
            own = self.material.by_family(strengths.OTHER_RATIOS[mode])
            message = f"No ratio is known that gives this family's {mode} limit from its bending limit. Give it."
            self.sheet.refuse(f"material.{mode}.endurance_limit", message, other & np.isnan(own))
            message = (
                f"The {mode} limit is a rough ratio of the bending limit, typical of the family. Prefer a test value."
            )
            self.sheet.warn("limit_by_ratio", message, other)
            ratio, source = pick(other, np.minimum(own, ratio) if by_shear else own, ratio), "The family's ratio"
        return ratio * bending, f"{ratio:.7g} · S′_b" if self.sheet.records else "", source

    def fictive(self, mode: str, rules: Rules, limit: Value) -> Value:
        """F, where a straight limit line meets the axis of mean stress."""
        path, name, symbol = f"{mode}.fictive_strength", f"Fictive strength, {mode}", f"F_{SUFFIX[mode]}"
        missing = self.material.lacks(path)
        if not anywhere(missing):
            return self.material.write(self.sheet, path, name, symbol)
        if rules.silovsky:
            message = "Silovsky's estimate of the fictive strength is for steel. Give it, or choose another method."
            self.sheet.refuse(f"material.{path}", message, missing & ~self.material.is_one_of(STEELS))
            self.sheet.assume("family", missing & self.material.steel_is_assumed, mode)
            value, source = strengths.silovsky_fictive_strength(limit, mode), "Silovsky, eq. 7"
            formula = "6 · S′_tor" if mode == "torsion" else f"3.5 · S′_{SUFFIX[mode]} + 400"
        else:
            value, formula = (self.ultimate / np.sqrt(3), "S_u / √3") if mode == "torsion" else (self.ultimate, "S_u")
            source = "Hýča and Lauschmann, eq. 1"
        return self.sheet.step(
            name, symbol, pick(missing, value, self.material[path]), "MPa", formula, source, origin="estimated"
        )

    def brittle(self, mode: str) -> Mask:
        return self.material.lacks("yield_strength") & self.material.lacks(f"{mode}.yield_strength")

    def static(self, mode: str, rules: Rules) -> Value:
        """Y, the yield strength in a mode. A brittle material has its ultimate strength instead."""
        path, name, symbol = f"{mode}.yield_strength", f"Static strength, {mode}", f"Y_{SUFFIX[mode]}"
        missing, brittle = self.material.lacks(path), self.brittle(mode)
        if not anywhere(missing):
            return self.material.write(self.sheet, path, name, symbol)
        self.sheet.warn(
            "brittle",
            "The material has no yield strength, so it is taken as brittle: the static check uses the ultimate "
            "strength, with the notch factor on every stress. If it is ductile, give its yield strength.",
            brittle,
        )
        self.sheet.assume("yield_strength", brittle & yield_is_unstated(self.material))
        value, formula = pick(brittle, self.ultimate, self.yielding), "S_u" if anywhere(brittle) else "S_y"
        if mode == "torsion":
            value, formula = value / np.sqrt(rules.shear), f"{formula} / √{rules.shear:g}"
        return self.sheet.step(
            name, symbol, pick(missing, value, self.material[path]), "MPa", formula, origin="estimated"
        )

    def warn_without_endurance_limit(self) -> None:
        if not self.sheet.heeds_warnings:
            return
        non_ferrous, cycles = ~self.material.is_one_of(FERROUS), self.limit_cycles
        unknown = np.isnan(cycles)
        opening = "A non-ferrous metal has no endurance limit. Its limit holds for "
        self.sheet.warn(
            "no_endurance_limit", opening + "{cycles:,.0f} cycles only.", non_ferrous & ~unknown, cycles=cycles
        )
        self.sheet.warn("no_endurance_limit", opening + "a number of cycles that is not stated.", non_ferrous & unknown)
