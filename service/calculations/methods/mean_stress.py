"""The rules for a mean stress: each equivalent-stress method's own, and those that ``options.mean_stress`` names."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.calculations.methods.base import root_of_squares
from service.calculations.part.loading import Loading
from service.calculations.part.material import STEELS
from service.calculations.part.part import Part
from service.calculations.sheet import AMPLITUDE, MEAN, Term
from service.mechanics import criteria, mean_stress
from service.mechanics.arrays import ONE, Value, anywhere, norm, pick, positive, total
from service.mechanics.cycles import NORMAL_MODES


class Curve(NamedTuple):
    """A limit line of the Haigh diagram. In its formulas {a} is the amplitude, {m} the mean and {s} its strength."""

    factor: Callable[[Value, Value], Value]
    factor_formula: str
    gain: Callable[[Value], Value]
    reversed_formula: str


LINE = Curve(criteria.line, "1 / (A + M / {s})", mean_stress.line, "{a} / (1 − {m} / {s})")
PARABOLA = Curve(
    criteria.parabola, "2 / (A + √(A² + 4 · (M / {s})²))", mean_stress.parabola, "{a} / (1 − ({m} / {s})²)"
)
ELLIPSE = Curve(criteria.ellipse, "1 / √(A² + (M / {s})²)", mean_stress.ellipse, "{a} / √(1 − ({m} / {s})²)")
_SMITH_DOLAN = Curve(
    criteria.smith_dolan,
    "2 / (A + M / {s} + √((A + M / {s})² + 4 · A · M / {s}))",
    mean_stress.smith_dolan,
    "{a} · (1 + {m} / {s}) / (1 − {m} / {s})",
)
SMITH_DOLAN = "Smith and Dolan's curve (Shigley)"


class ByCurve(NamedTuple):
    curve: Curve
    strength: Term
    source: str
    amplitude: Value
    """A: the equivalent amplitude over the limit."""
    mean: Value
    """M, in MPa."""

    @property
    def factor(self) -> Value:
        return self.curve.factor(self.amplitude, self.mean / self.strength.value)

    @property
    def factor_formula(self) -> str:
        return self.curve.factor_formula.format(s=self.strength.text)

    def overload(self, times: Value = 1) -> Value:
        """The reversed amplitude that does the same harm, over the limit, with every stress times a factor."""
        gain = self.curve.gain(self.mean * (times / self.strength.value))
        return pick(gain < np.inf, (times * self.amplitude) * gain, np.inf)

    def reversed_formula(self, amplitude: str, mean: str, row: int | None = None) -> str:
        return self.curve.reversed_formula.format(a=amplitude, m=mean, s=self.strength.text)


class ByPower(NamedTuple):
    """Smith, Watson and Topper's rule, or Walker's. Only the ratio of the nominal mean to the amplitude counts."""

    exponent: Term
    source: str
    amplitude: Value
    nominal_mean: Value
    nominal_amplitude: Value

    @property
    def factor(self) -> Value:
        return ONE / self.overload()

    @property
    def factor_formula(self) -> str:
        return f"1 / ({self.reversed_formula('A', '')})"

    def overload(self, times: Value = 1) -> Value:
        return (
            times * self.amplitude * mean_stress.walker(self.nominal_mean, self.nominal_amplitude, self.exponent.value)
        )

    def reversed_formula(self, amplitude: str, mean: str, row: int | None = None) -> str:
        """``row`` picks one of many cycles, whose figures are then written out."""
        nominal = [
            float(np.asarray(one)[() if row is None else row]) for one in (self.nominal_mean, self.nominal_amplitude)
        ]
        if not nominal[1]:
            return amplitude
        ratio = "σ_m,v / σ_a,v" if row is None else f"({nominal[0]:.10g} / {nominal[1]:.10g})".replace("(-", "(−")
        return f"{amplitude} · max(0, 1 + {ratio})^(1 − {self.exponent.text})"


Rule = ByCurve | ByPower


def _nominal(part: Part, loading: Loading, weight: float) -> tuple[Value, Value]:
    """The mean and the amplitude. Compression earns its credit only where there is no shear."""
    modes, torsion = [mode for mode in NORMAL_MODES if mode in loading.cycles], loading.cycles.get("torsion")
    mean, amplitude = (total(loading.cycles[mode][term] for mode in modes) for term in (0, 1))
    mean_text, amplitude_text = (" + ".join(symbols[mode] for mode in modes) for symbols in (MEAN, AMPLITUDE))
    if torsion is not None and anywhere(sheared := loading.loaded("torsion")):
        mean_text = root_of_squares(mean, f"max(0, {mean_text})", torsion.mean, MEAN["torsion"], f"{weight:g}")
        amplitude_text = root_of_squares(
            amplitude, amplitude_text, torsion.amplitude, AMPLITUDE["torsion"], f"{weight:g}"
        )
        mean = pick(sheared, norm(positive(mean), torsion.mean, weight), mean)
        amplitude = norm(amplitude, torsion.amplitude, weight)
    return (
        part.sheet.step("Nominal equivalent mean", "σ_m,v", ONE * mean, "MPa", mean_text or "0"),
        part.sheet.step("Nominal equivalent amplitude", "σ_a,v", ONE * amplitude, "MPa", amplitude_text or "0"),
    )


def _morrow(part: Part) -> Term:
    message = "Morrow's rule with this estimate is for steel. Choose another."
    part.sheet.refuse("options.mean_stress", message, ~part.material.is_one_of(STEELS))
    part.sheet.assume("family", part.material.steel_is_assumed)
    value, formula = part.strengths.ultimate + mean_stress.MORROW_ALLOWANCE, f"S_u + {mean_stress.MORROW_ALLOWANCE}"
    source = "After Shigley. It is 0.75 to 1.18 of the fitted one in Dowling's five steels"
    return Term(
        part.sheet.step("Fatigue strength coefficient", "σ_f", value, "MPa", formula, source, "estimated"), "σ_f"
    )


def _walker_exponent(part: Part) -> Term:
    steel = part.material.is_one_of(["steel"])
    part.sheet.assume("family", part.material.steel_is_assumed)
    value = pick(steel, mean_stress.walker_exponent(part.strengths.ultimate), ONE * mean_stress.EVEN_EXPONENT)
    formula = "max(0.8818 − 0.0002 · S_u, 0)" if anywhere(steel) else None
    return Term(part.sheet.step("Walker's exponent", "γ", value, "", formula, "Dowling, 2009", "estimated"), "γ")


def named_rule(part: Part) -> str | None:
    """That which takes the place of the method's own."""
    name: str = part.case.get("options.mean_stress", "method")
    return None if name == "method" else name


def write_constants(part: Part) -> None:
    """For a rule that is then applied to many cycles, off the record."""
    if constant := {"morrow": _morrow, "walker": _walker_exponent}.get(named_rule(part) or ""):
        constant(part)


def by_name(name: str, part: Part, loading: Loading, weight: float, amplitude: Value, mean: Value) -> Rule:
    if name == "smith_dolan":
        return ByCurve(_SMITH_DOLAN, Term(part.strengths.ultimate, "S_u"), SMITH_DOLAN, amplitude, mean)
    if name == "morrow":
        return ByCurve(LINE, _morrow(part), "Morrow's line", amplitude, mean)
    nominal = _nominal(part, loading, weight)
    if name == "walker":
        return ByPower(_walker_exponent(part), "Walker's rule", amplitude, *nominal)
    return ByPower(Term(ONE * mean_stress.EVEN_EXPONENT, "0.5"), "Smith, Watson and Topper's rule", amplitude, *nominal)
