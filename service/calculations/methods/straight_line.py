"""Methods that draw one straight line for each mode, and differ in where it meets the mean-stress axis."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from service.calculations.methods.base import Assessment, root_of_squares
from service.calculations.methods.nominal import NominalMethod
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.sheet import SUFFIX
from service.mechanics import criteria
from service.mechanics.arrays import ABSENT, ONE, Value, positive, total
from service.mechanics.cycles import NORMAL_MODES


class StraightLineMethod(NominalMethod):
    line_source: ClassVar[str]
    combined_source: ClassVar[str]

    @abstractmethod
    def describe(self, part: Part, loading: Loading, assessment: Assessment, fictive: dict[str, Value]) -> None:
        """Add the paper's own quantities to a single result."""

    def shear_weight(self, part: Part, normal: Value, shear: Value) -> Value | None:
        return None

    def fatigue(self, part: Part, loading: Loading, assessment: Assessment) -> Value:
        sheet, limits = part.sheet, assessment.limits
        fictive = {mode: self.fictive(part, mode, limit) for mode, limit in limits.items()}
        amplitudes, means = self.amplitudes(part, loading, limits), self.means(part, loading, limits)
        normal = shear = ABSENT
        if modes := [mode for mode in NORMAL_MODES if mode in limits]:
            normal = total(amplitudes[mode] for mode in modes)
            normal = normal + positive(total(means[mode].value / fictive[mode] for mode in modes))
            formula = "".join(f"A_{SUFFIX[mode]} + " for mode in modes)
            formula += f"max(0, {' + '.join(f'{means[mode].text} / F_{SUFFIX[mode]}' for mode in modes)})"
            sheet.step("Utilisation by normal stress", "u_σ", normal, "", formula, self.line_source)
        if "torsion" in limits:
            mean, symbol = means["torsion"]
            shear = amplitudes["torsion"] + np.abs(mean) / fictive["torsion"]
            sheet.step("Utilisation by shear stress", "u_τ", shear, "", f"A_tor + |{symbol}| / F_tor", self.line_source)
        combined = bool(modes) and "torsion" in limits
        weight = self.shear_weight(part, normal, shear) if combined else None
        formula = "1 / " + root_of_squares(normal, "u_σ", shear, "u_τ", "" if weight is None else "w")
        assessment.fatigue = sheet.step(
            "Safety factor against fatigue",
            "n_f",
            criteria.ellipse(normal, shear, 1 if weight is None else weight),
            "",
            formula,
            self.combined_source if combined else self.line_source,
        )
        if sheet.records:
            for name, letter, usage in (("normal", "σ", normal), ("shear", "τ", shear)):
                if not isinstance(usage, int):
                    step = f"Safety factor by {name} stress", f"n_{letter}", ONE / usage, "", f"1 / u_{letter}"
                    assessment.details[f"{name}_safety_factor"] = sheet.step(*step) if combined else step[2]
            assessment.modes = {mode: {"fictive_strength": fictive[mode]} for mode in limits}
            self.describe(part, loading, assessment, fictive)
        return assessment.fatigue
