"""Methods that reduce all modes to one amplitude and one mean, and put them into a Haigh diagram."""

from typing import ClassVar

from service.calculations.methods import mean_stress
from service.calculations.methods.base import Assessment, Limit
from service.calculations.methods.mean_stress import ByCurve, Curve, Rule
from service.calculations.methods.nominal import NominalMethod
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.part.strengths import Rules
from service.calculations.sheet import Term
from service.mechanics.arrays import Value

_SHEAR_WEIGHTS = {"distortion_energy": 3, "maximum_shear": 4}


class EquivalentStressMethod(NominalMethod):
    combinations = tuple(_SHEAR_WEIGHTS)
    curve: ClassVar[Curve]
    curve_name: ClassVar[str]
    runs_to_yield: ClassVar[bool] = False
    source: ClassVar[str]

    def rules(self, part: Part) -> Rules:
        return Rules(shear=_SHEAR_WEIGHTS[self.combination(part)], torsion_by_shear=True)

    def _own_rule(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> ByCurve:
        equivalents, strength = self.equivalents(part, loading, limits), Term(part.strengths.ultimate, "S_u")
        if self.runs_to_yield:
            strength = Term(part.strengths.require_yield(self.curve_name), "S_y")
        return ByCurve(self.curve, strength, self.curve_name, *equivalents)

    def mean_rule(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> Rule:
        return self.named_mean_rule(part, loading, limits) or self._own_rule(part, loading, limits)

    def fatigue(self, part: Part, loading: Loading, assessment: Assessment) -> Value:
        rule = self._own_rule(part, loading, assessment.limits)
        return part.sheet.step(
            "Safety factor against fatigue", "n_f", rule.factor, "", rule.factor_formula, self.source
        )


class Goodman(EquivalentStressMethod):
    name, title = "goodman", "Goodman"
    purpose = "The usual choice: it stays on the safe side under a mean stress."
    curve, curve_name = mean_stress.LINE, "Goodman's line"
    source = "Chapter, eq. 3-11-2"


class Gerber(EquivalentStressMethod):
    name, title = "gerber", "Gerber"
    purpose = "Closer to tests than Goodman under a mean stress, but at times unsafe."
    curve, curve_name = mean_stress.PARABOLA, "Gerber's parabola"
    source = "Chapter, eq. 3-13-2"


class Soderberg(EquivalentStressMethod):
    name, title = "soderberg", "Soderberg"
    purpose = "The most cautious line: it runs to the yield strength."
    curve, curve_name = mean_stress.LINE, "Soderberg's line"
    runs_to_yield = True
    source = "Chapter, eq. 3-14-2"


class AsmeElliptic(EquivalentStressMethod):
    name, title = "asme_elliptic", "ASME elliptic"
    purpose = "The ellipse of American shaft design. It needs a yield strength."
    curve, curve_name = mean_stress.ELLIPSE, "The ASME ellipse"
    runs_to_yield = True
    source = "Shigley, the ASME-elliptic criterion"
