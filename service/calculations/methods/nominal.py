"""The chain that the seven nominal-stress methods share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from service.calculations.methods import mean_stress
from service.calculations.methods.base import Assessment, Limit, Method, root_of_squares, warn_of_unnotched
from service.calculations.methods.finite_life import at_life
from service.calculations.methods.yielding import against_yield, allowed_peak, notch_on_static
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.part.strengths import Rules
from service.calculations.sheet import AMPLITUDE, MEAN, SUFFIX, Term
from service.mechanics.arrays import ABSENT, NEVER, ONE, UNKNOWN, Mask, Value, anywhere, norm, positive, total
from service.mechanics.cycles import NORMAL_MODES, Cycle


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
        part.rely_on_strengths()
        part.strengths.warn_without_endurance_limit()
        specimen = part.strengths.specimen_limit(mode, self.rules(part))
        notch, reduction = None, part.factors.given_reduction(mode)
        if reduction is None:
            notch = part.factors.notch_factor(mode)
            sheet.assume("survival", not (part.case.has("survival_percent") or part.case.has("factors.reliability")))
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
        assessment = Assessment(UNKNOWN, UNKNOWN, at_life(part, loading, self.limits(part, loading)))
        part.sheet.begin("Fatigue")
        assessment.fatigue = self._fatigue_by_rule(part, loading, assessment)
        assessment.static = self.static(part, loading, assessment.limits)
        self.assume_about_means(part, loading, assessment.limits)
        return assessment

    def named_mean_rule(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> mean_stress.Rule | None:
        """The rule that the case puts in the place of the method's own."""
        if (name := mean_stress.named_rule(part)) is None:
            return None
        return mean_stress.by_name(
            name, part, loading, self.rules(part).shear, *self.equivalents(part, loading, limits)
        )

    def _fatigue_by_rule(self, part: Part, loading: Loading, assessment: Assessment) -> Value:
        if (rule := self.named_mean_rule(part, loading, assessment.limits)) is None:
            return self.fatigue(part, loading, assessment)
        formula = rule.factor_formula if part.sheet.records else None
        return part.sheet.step("Safety factor against fatigue", "n_f", rule.factor, "", formula, rule.source)

    def amplitudes(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> dict[str, Value]:
        """Each mode's amplitude over the part's limit."""
        return {
            mode: part.sheet.step(
                f"Amplitude over limit, {mode}",
                f"A_{SUFFIX[mode]}",
                cycle.amplitude / limits[mode].part,
                "",
                f"{AMPLITUDE[mode]} / {limits[mode].letter},{SUFFIX[mode]}",
            )
            for mode, cycle in loading.cycles.items()
        }

    def means(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> dict[str, Term]:
        """Each mode's mean stress as the criterion takes it, and its formula."""
        means, notched = {}, part.case.get("options.notch_on_mean", False)
        for mode, cycle in loading.cycles.items():
            means[mode] = Term(cycle.mean, MEAN[mode])
            if raised := part.statics.multiplier(mode, notch_on_static(part, mode, limits[mode], notched)):
                means[mode] = Term(raised.value * cycle.mean, f"{raised.text} · {MEAN[mode]}")
        return means

    def equivalents(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> tuple[Value, Value]:
        """A and M."""
        amplitudes, means = self.amplitudes(part, loading, limits), self.means(part, loading, limits)
        modes, weight = [mode for mode in NORMAL_MODES if mode in means], self.rules(part).shear
        normal, shear = total(amplitudes[mode] for mode in modes), amplitudes.get("torsion", ABSENT)
        formula = root_of_squares(normal, " + ".join(f"A_{SUFFIX[mode]}" for mode in modes), shear, "A_tor")
        source = "Chapter, eq. 3-11-2′"
        amplitude = part.sheet.step("Equivalent amplitude over limit", "A", norm(normal, shear), "", formula, source)
        normal, (shear, symbol) = (
            positive(total(means[mode].value for mode in modes)),
            means.get("torsion", (ABSENT, "")),
        )
        normal_text = f"max(0, {' + '.join(means[mode].text for mode in modes)})"
        formula = root_of_squares(normal, normal_text, shear, symbol, f"{weight:g}")
        return amplitude, part.sheet.step(
            "Equivalent mean stress", "M", norm(normal, shear, weight), "MPa", formula, source
        )

    def static(self, part: Part, loading: Loading, limits: dict[str, Limit]) -> Value:
        if "no_yield_check" in part.case.supposed:
            return ONE * np.inf
        part.sheet.begin("Yield")
        allowed = {}
        for mode in loading.cycles:
            notched = part.strengths.brittle(mode) | part.case.get("options.notch_on_mean", False)
            allowed[mode] = allowed_peak(
                part, mode, self.rules(part), notch_on_static(part, mode, limits[mode], notched)
            )
        return against_yield(part.sheet, loading, allowed)

    def assume_about_means(
        self, part: Part, loading: Loading, limits: dict[str, Limit], is_harmful: Callable[[str], Mask] | None = None
    ) -> None:
        """``is_harmful`` tells where a mode has a mean that shortens life, if ``loading`` is only its highest cycle."""
        if part.case.is_trial:
            return
        is_harmful = is_harmful or loading.harmful_mean
        notches = {mode: limit.notch for mode, limit in limits.items() if limit.notch is not None}
        notched_mean: Mask = NEVER
        for mode in limits:
            if not part.case.has("options.mean_stress") and anywhere(brittle := part.material.lacks("yield_strength")):
                part.sheet.assume("brittle_mean", brittle & is_harmful(mode))
            if mode in notches and anywhere(notches[mode] > 1):
                notched_mean = notched_mean | ((notches[mode] > 1) & is_harmful(mode))
        if anywhere(notched_mean) and not part.case.has("options.notch_on_mean"):
            with part.sheet.unrecorded():
                self._assume_notch_spares_mean(part, replace(loading, peaks={}), limits, notches, notched_mean)

    def _assume_notch_spares_mean(
        self, part: Part, loading: Loading, limits: dict[str, Limit], notches: dict[str, Value], where: Mask
    ) -> None:
        """Only yield at the notch relieves its mean. That is no help where a smaller, elastic load would fail."""
        factors = {mode: Term(notches.get(mode, ONE)) for mode in limits}
        allowed = {mode: allowed_peak(part, mode, self.rules(part), notch) for mode, notch in factors.items()}
        elastic_up_to = against_yield(part.sheet, loading, allowed)
        part.sheet.assume("notch_on_mean", where & (elastic_up_to >= 1))
        if anywhere(yields := where & (elastic_up_to < 1)):
            local = {}
            for mode, cycle in loading.cycles.items():
                net = part.statics.net_ratio(mode) or Term(ONE)
                local[mode] = Cycle(cycle.mean * np.maximum(factors[mode].value / net.value, 1.0), cycle.amplitude)
            fails_from = self._fatigue_by_rule(
                part, replace(loading, cycles=local), Assessment(UNKNOWN, UNKNOWN, limits)
            )
            part.sheet.assume("notch_past_yield", yields & (fails_from < elastic_up_to))
