"""Silovsky: a line to a fictive strength far beyond Su, with notch and surface added rather than multiplied."""

import numpy as np

from service.calculations.methods.base import Assessment, Limit
from service.calculations.methods.straight_line import StraightLineMethod
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.part.strengths import Rules
from service.calculations.sheet import AMPLITUDE, MEAN, SUFFIX, Sheet
from service.mechanics import criteria, factors
from service.mechanics.arrays import VANISHING, Value, anywhere, fade, pick
from service.mechanics.cycles import Cycle


def warn_of_high_mean(sheet: Sheet, axial: Cycle) -> None:
    sheet.warn(
        "high_axial_mean",
        "The axial mean exceeds the amplitude. There, Silovsky's line was up to 26 % unsafe in published tests. "
        "Compare with goodman.",
        axial.mean > axial.amplitude,
    )


class Silovsky(StraightLineMethod):
    name, title = "silovsky", "Silovsky"
    purpose = "Saves metal in steel under bending and torsion. Not for a high axial mean."
    combinations = ("distortion_energy", "ellipse")
    line_source, combined_source = "Silovsky, eqs. 8b and 10", "Silovsky, eqs. 25 to 30"

    def rules(self, part: Part) -> Rules:
        return Rules(silovsky=True)

    def _resultant(self, part: Part, mode: str, notch: Value) -> Value:
        """K_r, the notch and the surface together."""
        surface, letter, suffix = part.factors.surface, "k_a", SUFFIX[mode]
        if mode == "torsion":
            surface, letter = factors.torsion_surface(surface), "k_a,tor"
            part.sheet.step("Surface factor, torsion", letter, surface, "", "2 · k_a / (k_a + 1)", "Silovsky, eq. 4")
        return part.sheet.step(
            f"Resultant concentration, {mode}",
            f"K_r,{suffix}",
            factors.resultant_concentration(notch, surface),
            "",
            f"1 + (K_f,{suffix} − 1) + (1 / {letter} − 1)",
            "Silovsky, eq. 3",
        )

    def reduction(self, part: Part, mode: str, notch: Value) -> tuple[Value, str, str]:
        value = self._resultant(part, mode, notch) / (part.factors.size(mode) * part.factors.conditions)
        return value, f"K_r,{SUFFIX[mode]} / (k_s,{SUFFIX[mode]} · k_r · k_T · k_m)", "Silovsky, eq. 5"

    def fictive(self, part: Part, mode: str, limit: Limit) -> Value:
        return part.strengths.fictive(mode, self.rules(part), limit.specimen)

    def assess(self, part: Part, loading: Loading) -> Assessment:
        self.combination(part)
        if "axial" in loading.cycles:
            warn_of_high_mean(part.sheet, loading.cycles["axial"])
        return super().assess(part, loading)

    def shear_weight(self, part: Part, normal: Value, shear: Value) -> Value | None:
        """The paper weights shear only beside a normal stress. So the weight fades to 1 as that stress vanishes."""
        if self.combination(part) == "ellipse":
            return None
        bending, torsion = (part.strengths.specimen_limit(mode, self.rules(part)) for mode in ("bending", "torsion"))
        weight, share = criteria.shear_weight(bending, torsion), fade(normal, shear)
        formula = "max(1, 3 · (S′_tor / S′_b)²)"
        if anywhere(share < 1):
            weight = pick(share < 1, 1 + share * (weight - 1), weight)
            formula = f"1 + (u_σ / ({VANISHING} · u_τ))² · ({formula} − 1)"
        return part.sheet.step("Weight of shear", "w", weight, "", formula, "Silovsky, eq. 29")

    def describe(self, part: Part, loading: Loading, assessment: Assessment, fictive: dict[str, Value]) -> None:
        if np.isinf(assessment.fatigue):
            return
        for mode, cycle in loading.cycles.items():
            for term, value, symbol in (("amplitude", cycle.amplitude, AMPLITUDE), ("mean", cycle.mean, MEAN)):
                assessment.modes[mode][f"limiting_{term}"] = part.sheet.step(
                    f"Limiting {term}, {mode}",
                    f"S_{term[0]},{SUFFIX[mode]}",
                    assessment.fatigue * value,
                    "MPa",
                    f"n_f · {symbol[mode]}",
                    "Silovsky, eq. 10",
                )
