"""The factors of the reduction K: given, else derived from the case, else 1."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.calculations.case import Case
from service.calculations.part.material import STEELS, Material
from service.calculations.part.notch import Notch
from service.calculations.part.section import Section
from service.calculations.sheet import SUFFIX, Sheet
from service.mechanics import factors, heat
from service.mechanics.arrays import ONE, Value, anywhere, pick
from service.values.shapes import Snapshot

SURFACE_FINISHES = ("polished", "ground", "machined", "cold_drawn", "hot_rolled", "forged")

NOTCH_FIELDS = ("notch", "stress_concentration", "reduction")
"""The factors by which a case can state a notch."""

_SOURCES = ("surface_finish", "survival_percent", "temperature", "notch")
_COMMON = ("surface", "reliability", "temperature", "miscellaneous")
_PER_MODE = ("size", "stress_concentration", "notch_sensitivity", "notch")


@dataclass(frozen=True)
class Factors:
    sheet: Sheet
    case: Case
    data: Snapshot
    material: Material
    section: Section | None
    notch: Notch | None

    def given_reduction(self, mode: str) -> Value | None:
        """K itself, where the case gives it. Then no other factor counts in that mode."""
        value = self.case.per_mode("factors.reduction", mode)
        if value is None:
            return None
        paths = [*_SOURCES, *(f"factors.{name}" for name in _COMMON)]
        paths += [self.case.path_for(f"factors.{name}", mode) for name in _PER_MODE]
        if unused := [path for path in paths if self.case.get(path) is not None]:
            message = f"factors.reduction is the whole reduction in {mode}, so these were not used there: "
            self.sheet.warn("reduction_given", f"{message}{', '.join(unused)}.")
        value = self._for_gross_stress("reduction", mode, value)
        return self.sheet.given(f"Reduction, {mode}", f"K_{SUFFIX[mode]}", value)

    @cached_property
    def surface(self) -> Value:
        name, symbol = "Surface factor", "k_a"
        if (given := self.case.number("factors.surface")) is not None:
            return self.sheet.given(name, symbol, given)
        if (finish := self.case.get("surface_finish")) is None:
            self.sheet.warn("surface_assumed", "No surface finish was given, so a polished surface was assumed.")
            self.sheet.assume("surface")
            return self.sheet.step(name, symbol, ONE, origin="assumed")
        row = self.data["surface_finish"]
        message = "The surface factor comes from tests on steel, and may not hold for this metal."
        self.sheet.warn("surface_fit_for_steel", message, ~self.material.is_one_of(STEELS) & (finish != "polished"))
        self.sheet.assume("family", self.material.steel_is_assumed & (finish != "polished"))
        value = factors.surface(self.material["ultimate_strength"], row["coefficient"], row["exponent"])
        formula = f"min({row['coefficient']:g} · S_u^{row['exponent']:g}, 1)"
        source = f"Chapter, eq. 3-8; {finish.replace('_', ' ')}, revision {row['revision']}"
        return self.sheet.step(name, symbol, value, "", formula, source)

    def given_size(self, mode: str) -> Value | None:
        """One number for all modes leaves out axial load, which has no size effect."""
        path = self.case.path_for("factors.size", mode)
        return None if (mode, path) == ("axial", "factors.size") else self.case.number(path)

    def size(self, mode: str) -> Value:
        name, symbol = f"Size factor, {mode}", f"k_s,{SUFFIX[mode]}"
        if (given := self.given_size(mode)) is not None:
            return self.sheet.given(name, symbol, given)
        if mode == "axial":
            return self.sheet.step(name, symbol, ONE, source="Chapter, eq. 3-9-4")
        if self.section is None:
            self.sheet.warn("size_assumed", "No section was given, so a small part, with no size effect, was assumed.")
            self.sheet.assume("size", mode=mode)
            return self.sheet.step(name, symbol, ONE, origin="assumed")
        model = factors.SIZE_MODELS[self.case.get("options.size_model", factors.DEFAULT_SIZE_MODEL)]
        diameter, letter = self.section.effective_diameter()
        message = f"The size model ends at {model.largest:g} mm, and the part has {{d:.5g}} mm. Give factors.size."
        self.sheet.refuse("factors.size", message, diameter > model.largest, d=diameter)
        formula = "1"
        for start, coefficient, unit, exponent in model.pieces:
            if anywhere(diameter > start):
                formula = f"min({coefficient} · {letter if unit == 1 else f'({letter} / {unit})'}^{exponent}, 1)"
        return self.sheet.step(name, symbol, factors.size(diameter, model), "", formula, model.source)

    @cached_property
    def conditions(self) -> Value:
        """Reliability, temperature and everything else, multiplied: k_r · k_T · k_m."""
        product = self._reliability() * self._temperature()
        other = self.sheet.setting("Miscellaneous factor", "k_m", self.case.number("factors.miscellaneous"), 1)
        message = "factors.miscellaneous is above 1, which raises the endurance limit. That needs evidence from tests."
        self.sheet.warn("limit_raised", message, other > 1)
        return product * other

    def _reliability(self) -> Value:
        given = self.case.number("factors.reliability")
        if given is not None or (percent := self.case.get("survival_percent")) is None:
            name = "Reliability factor" if given is not None else "Reliability factor, for 50 % survival"
            return self.sheet.setting(name, "k_r", given, 1)
        rows = self.data["reliability_factors"]
        self.sheet.given("Probability of survival", "P_s", percent, "%")
        value = factors.reliability(percent, [row["survival_percent"] for row in rows], [row["factor"] for row in rows])
        cited = " and ".join(
            f"{row['factor']:g} at {row['survival_percent']:g} % (revision {row['revision']})" for row in rows
        )
        source = f"Reliability table: {cited}" + (", linear in the normal deviate" if rows[1:] else "")
        return self.sheet.step(
            "Reliability factor", "k_r", value, source=source, origin="derived" if rows[1:] else "stored"
        )

    def _temperature(self) -> Value:
        sheet, given, celsius = self.sheet, self.case.number("factors.temperature"), self.case.peek("temperature")
        if given is not None or celsius is None:
            return sheet.setting("Temperature factor", "k_T", given, 1)
        warm = sheet.given("Temperature", "T", self.case.get("temperature"), "°C") > heat.COOL
        advice = " Give factors.temperature."
        sheet.refuse("temperature", "The temperature table ends at 600 °C." + advice, celsius > factors.HOTTEST)
        sheet.refuse(
            "temperature", "The temperature table is for steel." + advice, warm & ~self.material.is_one_of(STEELS)
        )
        message = "The temperature table is for carbon and alloy steel. A stainless steel may weaken sooner."
        sheet.warn("temperature_table_for_steel", message, warm & self.material.is_one_of(["stainless_steel"]))
        sheet.assume("family", warm & self.material.steel_is_assumed)
        sheet.assume("hot_fatigue", (celsius > heat.WARM) & self.material.is_one_of(["steel"]))
        source = "Chapter, eq. 3-10, with Shigley's table for steel; at most 1"
        return sheet.step("Temperature factor", "k_T", factors.temperature(celsius), source=source)

    def _for_gross_stress(self, name: str, mode: str, given: Value) -> Value:
        """At a cross hole, a given factor that is below the loss of section can only be one for the net stress."""
        if not (self.notch and (net := self.notch.net_ratio(mode))):
            return given
        too_low = given < net.value
        if "factor_on_net" in self.case.supposed:
            return pick(too_low, given * net.value, given)
        slip = "It is less than the hole's loss of section alone, {net:.3g}. Give it for the gross section's stress."
        self.sheet.doubt(self.case.path_for(f"factors.{name}", mode), slip, too_low, net=net.value)
        self.sheet.assume("net_factor", too_low, mode)
        return given

    def has_notch(self, mode: str) -> bool:
        """Whether the case says anything about a notch in that mode."""
        return self.notch is not None or any(
            self.case.has(self.case.path_for(f"factors.{n}", mode)) for n in NOTCH_FIELDS
        )

    def concentration(self, mode: str) -> Value | None:
        if (given := self.case.per_mode("factors.stress_concentration", mode)) is not None:
            return self.sheet.given(f"Stress concentration, {mode}", f"K_t,{SUFFIX[mode]}", given)
        return self.notch.concentration(mode) if self.notch else None

    def sensitivity(self, mode: str) -> Value:
        given = self.case.per_mode("factors.notch_sensitivity", mode)
        if given is None and self.notch:
            return self.notch.sensitivity(mode, self.material)
        return self.sheet.setting(f"Notch sensitivity, {mode}", f"q_{SUFFIX[mode]}", given, 1)

    def given_notch_factor(self, mode: str) -> Value | None:
        given = self.case.per_mode("factors.notch", mode)
        message = f"factors.notch is the notch factor in {mode}, so the notch's geometry was not used there."
        self.sheet.warn("notch_factor_given", message, given is not None and self.notch is not None)
        return None if given is None else self._for_gross_stress("notch", mode, given)

    def notch_factor(self, mode: str) -> Value:
        suffix = SUFFIX[mode]
        name, symbol = f"Notch factor, {mode}", f"K_f,{suffix}"
        given = self.given_notch_factor(mode)
        if given is not None or (kt := self.concentration(mode)) is None:
            return self.sheet.setting(name, symbol, given, 1)
        value = factors.notch_factor(kt, self.sensitivity(mode))
        formula = f"1 + q_{suffix} · (K_t,{suffix} − 1)"
        # A metal that hardly feels a cross hole still lacks its share of the section.
        if self.notch and (net := self.notch.net_ratio(mode)):
            value, formula = np.maximum(value, net.value), f"max({formula}, {net.text})"
        return self.sheet.step(name, symbol, value, "", formula, "Chapter, eq. 3-7-2")
