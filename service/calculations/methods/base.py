"""What a method is, and the chain that the seven nominal-stress methods share."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.part.strengths import Rules
from service.calculations.sheet import AMPLITUDE, MEAN, SUFFIX
from service.mechanics import criteria
from service.mechanics.arrays import ABSENT, ONE, UNKNOWN, Mask, Value, anywhere, pick, total
from service.mechanics.cycles import NORMAL_MODES
from service.values.documents import Document


class Limit(NamedTuple):
    specimen: Value
    reduction: Value
    part: Value
    notch: Value | None
    """Kf, unless the case gave the whole reduction."""


@dataclass
class Assessment:
    fatigue: Value
    static: Value
    limits: dict[str, Limit]
    details: Document = field(default_factory=dict)
    """A paper's own quantities, for the reply."""
    modes: dict[str, Document] = field(default_factory=dict)
    """The same, for each mode."""

    @property
    def safety_factor(self) -> Value:
        return np.minimum(self.fatigue, self.static)


class Method(ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    required: ClassVar[float] = 1.0
    """The safety factor that passes, unless the case asks for another."""
    combinations: ClassVar[tuple[str, ...]] = ()
    """The choices of ``options.combination``; the first is the default."""

    @abstractmethod
    def limit(self, part: Part, mode: str) -> Limit:
        """The part's endurance limit in a mode."""

    @abstractmethod
    def assess(self, part: Part, loading: Loading) -> Assessment:
        """The safety factors against fatigue and against yield."""

    def fictive(self, part: Part, mode: str, limit: Limit) -> Value:
        return part.strengths.fictive(mode, Rules(), limit.specimen)

    def proportional(self, case: Case) -> bool:
        """Whether means grow with amplitudes, which makes the factor inversely proportional to the load."""
        return True

    def require_proportional(self, part: Part) -> None:
        message = "This diagram is for loads that grow in proportion, which is overload case 2."
        part.sheet.refuse("options.overload_case", message, not self.proportional(part.case))

    def required_factor(self, part: Part) -> Value:
        given = part.case.get("required_safety_factor")
        return part.sheet.setting("Required safety factor", "n_req", given, self.required)

    def combination(self, part: Part) -> str:
        choice: str = part.case.get("options.combination", self.combinations[0])
        message = f"The method {self.name} combines stresses by: {', '.join(self.combinations)}."
        part.sheet.refuse("options.combination", message, choice not in self.combinations)
        return choice


def warn_of_unnotched(part: Part, modes: Collection[str], loading: Loading | None = None) -> None:
    notched = [mode for mode in modes if part.factors.has_notch(mode)]
    for mode in modes:
        if notched and mode not in notched:
            message = f"There is a notch factor or reduction for {notched[0]}, but none for {mode}."
            part.sheet.warn("mode_without_notch", message, loading.loaded(mode) if loading else True)


class NominalMethod(Method):
    """specimen limit → reduction K → utilisation of each mode → the method's criterion; then yield."""

    def rules(self, part: Part) -> Rules:
        return Rules()

    def reduction(self, part: Part, mode: str, notch: Value) -> tuple[Value, str, str]:
        """K, its formula and its source."""
        factors, suffix = part.factors, SUFFIX[mode]
        value = notch / (factors.surface * factors.size(mode) * factors.conditions)
        return value, f"K_f,{suffix} / (k_a · k_s,{suffix} · k_r · k_T · k_m)", "Chapter, eq. 3-6"

    def limit(self, part: Part, mode: str) -> Limit:
        sheet, suffix = part.sheet, SUFFIX[mode]
        sheet.begin(f"Endurance limit, {mode}")
        part.warn_if_thick()
        part.strengths.warn_without_endurance_limit()
        specimen = part.strengths.specimen_limit(mode, self.rules(part))
        notch, reduction = None, part.factors.given_reduction(mode)
        if reduction is None:
            notch = part.factors.notch_factor(mode)
            reduction, formula, source = self.reduction(part, mode, notch)
            sheet.step(f"Reduction, {mode}", f"K_{suffix}", reduction, "", formula, source)
        limit = specimen / reduction
        sheet.step(f"Endurance limit of the part, {mode}", f"S_e,{suffix}", limit, "MPa", f"S′_{suffix} / K_{suffix}")
        return Limit(specimen, reduction, limit, notch)

    def limits(self, part: Part, loading: Loading) -> dict[str, Limit]:
        warn_of_unnotched(part, loading.cycles, loading)
        return {mode: self.limit(part, mode) for mode in loading.cycles}

    @abstractmethod
    def fatigue(self, part: Part, loading: Loading, assessment: Assessment) -> Value:
        """The safety factor against fatigue. May add the paper's own quantities to the assessment."""

    def assess(self, part: Part, loading: Loading) -> Assessment:
        assessment = Assessment(UNKNOWN, UNKNOWN, self.limits(part, loading))
        part.sheet.begin("Fatigue")
        assessment.fatigue = self.fatigue(part, loading, assessment)
        assessment.static = self.static(part, loading, assessment.limits)
        return assessment

    def amplitudes(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> dict[str, Value]:
        """Each mode's amplitude over the part's limit."""
        return {
            mode: part.sheet.step(
                f"Amplitude over limit, {mode}",
                f"A_{SUFFIX[mode]}",
                cycle.amplitude / limits[mode].part,
                "",
                f"{AMPLITUDE[mode]} / S_e,{SUFFIX[mode]}",
            )
            for mode, cycle in loading.cycles.items()
        }

    def means(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> dict[str, tuple[Value, str]]:
        """Each mode's mean stress as the criterion takes it, and its formula."""
        means = {mode: (cycle.mean, MEAN[mode]) for mode, cycle in loading.cycles.items()}
        if part.case.get("options.notch_on_mean"):
            for mode, (mean, symbol) in means.items():
                notch, letter = _notch_on_static(part, mode, limits[mode], True)
                means[mode] = notch * mean, f"{letter} · {symbol}"
        return means

    def static_strength(self, part: Part, mode: str, limit: Limit) -> tuple[Value, str]:
        """What a mode's nominal peak may reach, and its formula."""
        strength, symbol = part.strengths.static(mode, self.rules(part)), f"Y_{SUFFIX[mode]}"
        notched = part.strengths.brittle(mode) | part.case.get("options.notch_on_mean", False)
        if not anywhere(notched):
            return strength, symbol
        notch, letter = _notch_on_static(part, mode, limit, notched)
        return strength / pick(notched, notch, ONE), f"({symbol} / {letter})"

    def static(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> Value:
        sheet, cycles = part.sheet, loading.cycles
        sheet.begin("Yield")
        strength = {mode: self.static_strength(part, mode, limits[mode]) for mode in cycles}
        normal = shear = ABSENT
        if modes := [mode for mode in NORMAL_MODES if mode in cycles]:
            if loading.both_fibres or len(modes) == 1 or loading.peaks.keys() & set(modes):
                normal = total(loading.peak(mode)[0] / strength[mode][0] for mode in modes)
                formula = " + ".join(f"{loading.peak(mode)[1]} / {strength[mode][1]}" for mode in modes)
            else:
                normal = np.abs(total(cycles[mode].mean / strength[mode][0] for mode in modes))
                normal = normal + total(cycles[mode].amplitude / strength[mode][0] for mode in modes)
                formula = f"|{' + '.join(f'{MEAN[mode]} / {strength[mode][1]}' for mode in modes)}|"
                formula += "".join(f" + {AMPLITUDE[mode]} / {strength[mode][1]}" for mode in modes)
            sheet.step("Peak normal stress over strength", "p_σ", normal, "", formula)
        if "torsion" in cycles:
            shear, formula = (
                loading.peak("torsion")[0] / strength["torsion"][0],
                f"{loading.peak('torsion')[1]} / {strength['torsion'][1]}",
            )
            sheet.step("Peak shear stress over strength", "p_τ", shear, "", formula)
        value, formula = criteria.ellipse(normal, shear), f"1 / {root_of_squares(normal, 'p_σ', shear, 'p_τ')}"
        return sheet.step("Safety factor against yield", "n_y", value, "", formula, "Konovodov, eqs. 9, 10 and 13")


def _notch_on_static(part: Part, mode: str, limit: Limit, where: Mask) -> tuple[Value, str]:
    if limit.notch is not None:
        return limit.notch, f"K_f,{SUFFIX[mode]}"
    message = f"The notch factor in {mode} is not known apart from the reduction, so all of that was put in its place."
    part.sheet.warn("reduction_as_notch", message, where)
    return limit.reduction, f"K_{SUFFIX[mode]}"


def root_of_squares(normal: Value, normal_text: str, shear: Value, shear_text: str, weight: str = "") -> str:
    """The formula of ``arrays.norm``, without the term of a mode that is absent."""
    if isinstance(shear, int):
        return normal_text
    if isinstance(normal, int):
        return f"√{weight} · |{shear_text}|" if weight else shear_text
    first = f"({normal_text})" if " + " in normal_text and not normal_text.endswith(")") else normal_text
    second = f"({shear_text})" if " " in shear_text else shear_text
    return f"√({first}² + {f'{weight} · ' if weight else ''}{second}²)"
