"""Methods that reduce all modes to one amplitude and one mean, and put them into a Haigh diagram."""

from abc import abstractmethod
from typing import ClassVar

from service.calculations.methods.base import Assessment, Limit, NominalMethod, root_of_squares
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.part.strengths import Rules
from service.calculations.sheet import SUFFIX
from service.mechanics import criteria
from service.mechanics.arrays import ABSENT, Value, norm, positive, total
from service.mechanics.cycles import NORMAL_MODES

_SHEAR_WEIGHTS = {"distortion_energy": 3, "maximum_shear": 4}


class EquivalentStressMethod(NominalMethod):
    combinations = tuple(_SHEAR_WEIGHTS)
    formula: ClassVar[str]
    source: ClassVar[str]

    @abstractmethod
    def criterion(self, part: Part, amplitude: Value, mean: Value) -> Value:
        """The safety factor, from A (over the limit) and M (in MPa)."""

    def rules(self, part: Part) -> Rules:
        return Rules(shear=_SHEAR_WEIGHTS[self.combination(part)], torsion_by_shear=True)

    def equivalents(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> tuple[Value, Value]:
        """A and M."""
        amplitudes, means = self.amplitudes(part, loading, limits), self.means(part, loading, limits)
        modes, weight = [mode for mode in NORMAL_MODES if mode in means], self.rules(part).shear
        normal, shear = total(amplitudes[mode] for mode in modes), amplitudes.get("torsion", ABSENT)
        formula = root_of_squares(normal, " + ".join(f"A_{SUFFIX[mode]}" for mode in modes), shear, "A_tor")
        source = "Chapter, eq. 3-11-2′"
        amplitude = part.sheet.step("Equivalent amplitude over limit", "A", norm(normal, shear), "", formula, source)
        normal, (shear, symbol) = positive(total(means[mode][0] for mode in modes)), means.get("torsion", (ABSENT, ""))
        normal_text = f"max(0, {' + '.join(means[mode][1] for mode in modes)})"
        formula = root_of_squares(normal, normal_text, shear, symbol, f"{weight:g}")
        return amplitude, part.sheet.step(
            "Equivalent mean stress", "M", norm(normal, shear, weight), "MPa", formula, source
        )

    def fatigue(self, part: Part, loading: Loading, assessment: Assessment) -> Value:
        value = self.criterion(part, *self.equivalents(part, loading, assessment.limits))
        return part.sheet.step("Safety factor against fatigue", "n_f", value, "", self.formula, self.source)


class Goodman(EquivalentStressMethod):
    name, title = "goodman", "Goodman"
    formula, source = "1 / (A + M / S_u)", "Chapter, eq. 3-11-2"

    def criterion(self, part: Part, amplitude: Value, mean: Value) -> Value:
        return criteria.line(amplitude, mean / part.strengths.ultimate)


class Gerber(EquivalentStressMethod):
    name, title = "gerber", "Gerber"
    formula, source = "2 / (A + √(A² + 4 · (M / S_u)²))", "Chapter, eq. 3-13-2"

    def criterion(self, part: Part, amplitude: Value, mean: Value) -> Value:
        return criteria.parabola(amplitude, mean / part.strengths.ultimate)


class Soderberg(EquivalentStressMethod):
    name, title = "soderberg", "Soderberg"
    formula, source = "1 / (A + M / S_y)", "Chapter, eq. 3-14-2"

    def criterion(self, part: Part, amplitude: Value, mean: Value) -> Value:
        return criteria.line(amplitude, mean / part.strengths.require_yield("Soderberg's line"))


class AsmeElliptic(EquivalentStressMethod):
    name, title = "asme_elliptic", "ASME elliptic"
    formula, source = "1 / √(A² + (M / S_y)²)", "Shigley, the ASME-elliptic criterion"

    def criterion(self, part: Part, amplitude: Value, mean: Value) -> Value:
        return criteria.ellipse(amplitude, mean / part.strengths.require_yield("The ASME ellipse"))
