"""Methods that reduce all modes to one amplitude and one mean, and put them into a Haigh diagram."""

from abc import abstractmethod
from typing import ClassVar

from service.calculations.methods.base import Assessment
from service.calculations.methods.nominal import NominalMethod
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.part.strengths import Rules
from service.mechanics import criteria
from service.mechanics.arrays import Value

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

    def fatigue(self, part: Part, loading: Loading, assessment: Assessment) -> Value:
        value = self.criterion(part, *self.equivalents(part, loading, assessment.limits))
        return part.sheet.step("Safety factor against fatigue", "n_f", value, "", self.formula, self.source)


class Goodman(EquivalentStressMethod):
    name, title = "goodman", "Goodman"
    purpose = "The usual choice: it stays on the safe side under a mean stress."
    formula, source = "1 / (A + M / S_u)", "Chapter, eq. 3-11-2"

    def criterion(self, part: Part, amplitude: Value, mean: Value) -> Value:
        return criteria.line(amplitude, mean / part.strengths.ultimate)


class Gerber(EquivalentStressMethod):
    name, title = "gerber", "Gerber"
    purpose = "Closer to tests than Goodman under a mean stress, but at times unsafe."
    formula, source = "2 / (A + √(A² + 4 · (M / S_u)²))", "Chapter, eq. 3-13-2"

    def criterion(self, part: Part, amplitude: Value, mean: Value) -> Value:
        return criteria.parabola(amplitude, mean / part.strengths.ultimate)


class Soderberg(EquivalentStressMethod):
    name, title = "soderberg", "Soderberg"
    purpose = "The most cautious line: it runs to the yield strength."
    formula, source = "1 / (A + M / S_y)", "Chapter, eq. 3-14-2"

    def criterion(self, part: Part, amplitude: Value, mean: Value) -> Value:
        return criteria.line(amplitude, mean / part.strengths.require_yield("Soderberg's line"))


class AsmeElliptic(EquivalentStressMethod):
    name, title = "asme_elliptic", "ASME elliptic"
    purpose = "The ellipse of American shaft design. It needs a yield strength."
    formula, source = "1 / √(A² + (M / S_y)²)", "Shigley, the ASME-elliptic criterion"

    def criterion(self, part: Part, amplitude: Value, mean: Value) -> Value:
        return criteria.ellipse(amplitude, mean / part.strengths.require_yield("The ASME ellipse"))
