"""The reversed limits f and t, and the mean sensitivity M: given, else the part's."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.multiaxial.components import warn_of_given_limits
from service.calculations.methods.base import Limit
from service.calculations.methods.hyca import Hyca
from service.calculations.part.material import STEELS
from service.calculations.part.part import Part
from service.calculations.part.strengths import Rules
from service.calculations.sheet import SUFFIX, Sheet, Term
from service.errors import Invalid
from service.mechanics.arrays import ONE, Mask, Value, anywhere, pick
from service.mechanics.tensors import MEAN_SENSITIVITY

_LOWERING = ("surface_finish", "survival_percent", "temperature", "factors.surface", "factors.size",
             "factors.reliability", "factors.temperature", "factors.miscellaneous", "factors.reduction")  # fmt: skip
_SAME_AS = {"y": "x", "z": "x", "yz": "xy", "zx": "xy"}


class _Unnotched(Hyca):
    """The usual chain less the notch, which here raises the stresses."""

    def reduction(self, part: Part, mode: str, notch: Value) -> tuple[Value, str, str]:
        value, formula, source = super().reduction(part, mode, ONE)
        return value, formula.replace(f"K_f,{SUFFIX[mode]}", "1"), f"{source}, less the notch"


_METHOD = _Unnotched()


def _refuse_anisotropy(sheet: Sheet, case: Case) -> None:
    for name, other in _SAME_AS.items():
        if (limit := case.get(f"limits.{name}")) is not None:
            message = f"This method has one limit for every direction. Give the lowest as limits.{other}, and no other."
            sheet.refuse(f"limits.{name}", message, limit != case.peek(f"limits.{other}"))


class Limits:
    def __init__(self, sheet: Sheet, case: Case, part: Part | None, needs_shear: bool) -> None:
        self.sheet, self.case, self.part = sheet, case, part
        self.normal_mode = "bending" if part and case.get("gradient") else "axial"
        _refuse_anisotropy(sheet, case)
        modes = {"x": self.normal_mode} | ({"xy": "torsion"} if needs_shear else {})
        self._of_part = {name: self._part_limit(name, mode) for name, mode in modes.items() if not self._given(name)}
        if part:
            warn_of_given_limits(sheet, case, list(filter(self._given, modes)), _LOWERING)
        sheet.begin("Limits")
        self.normal = self._written("x", "Reversed normal limit", "f", self.normal_mode)
        self.shear = self._written("xy", "Reversed shear limit", "t", "torsion") if needs_shear else None
        if not needs_shear:
            case.get("limits.xy")

    def _given(self, name: str) -> bool:
        return self.case.has(f"limits.{name}")

    def _part_limit(self, name: str, mode: str) -> Limit:
        if not self.part:
            raise Invalid.at(f"limits.{name}", f"The limit for {name} is needed. Give it, or a material.")
        return _METHOD.limit(self.part, mode)

    def _written(self, name: str, title: str, symbol: str, mode: str) -> Value:
        if name in self._of_part:
            return self.sheet.step(title, symbol, self._of_part[name].part, "MPa", f"S_e,{SUFFIX[mode]}")
        given: Value = self.sheet.given(title, symbol, self.case.get(f"limits.{name}"), "MPa")
        return given

    def doubt_mixed(self, where: Mask) -> None:
        """One limit that is given does not lower the other, which is the part's."""
        if not self.part or self._given("x") == self._given("xy"):
            return
        message = "Only one limit is given. The other is the material's, and is not lowered with it."
        self.sheet.warn("limits_given", message, where | self._given("xy"))
        if self.shear is not None:
            other, is_upside_down = "xy" if self._given("x") else "x", where & (self.shear > self.normal)
            self.sheet.refuse(f"limits.{other}", f"{message} That puts shear above tension: give both.", is_upside_down)

    @property
    def specimen_ratio(self) -> Term | None:
        """f / t of the specimen, where both limits are the part's."""
        if len(self._of_part) < 2:
            return None
        ratio = self._of_part["x"].specimen / self._of_part["xy"].specimen
        return Term(ratio, f"S′_{SUFFIX[self.normal_mode]} / S′_tor")

    @cached_property
    def _specimen(self) -> Term:
        """S′. A specimen bears no less than the part, and the higher S′ gives the safer M."""
        symbol = f"S′_{SUFFIX[self.normal_mode]}"
        if "x" in self._of_part:
            return Term(self._of_part["x"].specimen, symbol)
        if self.part:
            with suppress(Invalid):
                specimen = self.part.strengths.specimen_limit(self.normal_mode, Rules())
                return Term(np.maximum(specimen, self.normal), f"max({symbol}, f)")
        return Term(self.normal, "f")

    def mean_sensitivity(self, needed: Mask) -> Value | None:
        """M, where it is given or some mean counts."""
        sheet, case, name = self.sheet, self.case, "Mean sensitivity"
        given, pulsating = case.number("mean_sensitivity"), case.number("pulsating_limit")
        if given is not None:
            sheet.refuse("pulsating_limit", "Give this or mean_sensitivity, not both.", pulsating is not None)
            return sheet.given(name, "M", given)
        if pulsating is not None:
            return self._by_pulsating_limit(pulsating)
        if not anywhere(needed):
            return None
        if not self.part:
            raise Invalid.at("mean_sensitivity", "A tensile mean stress needs this, or pulsating_limit, or a material.")
        path = f"{self.normal_mode}.fictive_strength"
        if path in self.part.material.given and not anywhere(self.part.material.lacks(path)):
            specimen, text = self._specimen
            fictive = self.part.strengths.fictive(self.normal_mode, Rules(), specimen)
            return sheet.step(name, "M", specimen / fictive, "", f"{text} / F_{SUFFIX[self.normal_mode]}")
        return self._estimated(self.part, needed)

    def _by_pulsating_limit(self, pulsating: Value) -> Value:
        specimen, text = self._specimen
        self.sheet.given("Pulsating limit", "f_0", pulsating, "MPa")
        message = "This is a maximum stress, so it lies between the reversed limit, {limit:.4g} MPa, and twice that."
        self.sheet.refuse(
            "pulsating_limit", message, (pulsating < specimen) | (pulsating > 2 * specimen), limit=specimen
        )
        return self.sheet.step("Mean sensitivity", "M", 2 * specimen / pulsating - 1, "", f"2 · {text} / f_0 − 1")

    def _estimated(self, part: Part, needed: Mask) -> Value:
        (specimen, text), ultimate = self._specimen, part.strengths.ultimate
        value, formula = specimen / (2 * ultimate), f"{text} / (2 · S_u)"
        source = "Böhme, Papuga and Lange, eq. 1"
        for group, where in self._groups(part, needed).items():
            if anywhere(where):
                slope, constant = MEAN_SENSITIVITY[group]
                value = pick(where, np.maximum(value, slope * ultimate / 1000 + constant), value)
                formula = f"max({formula}, {slope:g} · S_u / 1000 {'−' if constant < 0 else '+'} {abs(constant):g})"
                source += f"; FKM, for {group}. Taking the larger is ours"
        return self.sheet.step("Mean sensitivity", "M", value, "", formula, source, "estimated")

    def _groups(self, part: Part, needed: Mask) -> dict[str, Mask]:
        """FKM's groups of metals, and where the material is of each."""
        material = part.material
        is_steel, is_aluminium, is_iron = map(material.is_one_of, (STEELS, ["aluminium"], ["cast_iron"]))
        stated = self.case.get("casting")
        is_cast = material.traits["casting"] if stated is None else np.bool_(stated)
        if anywhere(material.steel_is_assumed):
            self.sheet.assume("family", needed & material.steel_is_assumed)
        if stated is None and not material.is_stored:
            self.sheet.assume("wrought", needed & (is_steel | is_aluminium))
        is_grey = material.traits["grey_iron"] | material.lacks("yield_strength")
        is_malleable = material.traits["malleable_iron"]
        return {
            "steel": is_steel & ~is_cast,
            "cast steel": is_steel & is_cast,
            "grey iron": is_iron & is_grey,
            "malleable iron": is_iron & ~is_grey & is_malleable,
            "nodular iron": is_iron & ~is_grey & ~is_malleable,
            "wrought aluminium": is_aluminium & ~is_cast,
            "cast aluminium": is_aluminium & is_cast,
        }
