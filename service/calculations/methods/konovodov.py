"""Konovodov and others: the diagram of limiting amplitudes, whose slope is ψ."""

import numpy as np

from service.calculations.methods.base import Assessment, Limit
from service.calculations.methods.straight_line import StraightLineMethod
from service.calculations.part.loading import Loading
from service.calculations.part.material import STEELS
from service.calculations.part.part import Part
from service.calculations.sheet import AMPLITUDE, MEAN, SUFFIX
from service.mechanics import strengths
from service.mechanics.arrays import Value

PSI_RULES = ("yield", "ultimate", "gost")


class Konovodov(StraightLineMethod):
    name, title = "konovodov", "Konovodov"
    purpose = "For those who have the GOST tables of ψ and reduction factors."
    line_source, combined_source = "Konovodov, eqs. 7 and 8", "Konovodov, eq. 13"

    def fictive(self, part: Part, mode: str, limit: Limit) -> Value:
        suffix = SUFFIX[mode]
        value = limit.specimen / self._psi(part, mode, limit.specimen)
        return part.sheet.step(f"Fictive strength, {mode}", f"F_{suffix}", value, "MPa", f"S′_{suffix} / ψ_{suffix}")

    def _psi(self, part: Part, mode: str, specimen: Value) -> Value:
        suffix, ultimate, torsion = SUFFIX[mode], part.strengths.ultimate, mode == "torsion"
        name, symbol, rule = (
            f"Sensitivity to mean stress, {mode}",
            f"ψ_{suffix}",
            part.case.get(part.case.path_for("options.psi", mode)),
        )
        if isinstance(rule, float | np.ndarray):
            return part.sheet.given(name, symbol, rule)
        if rule == "gost":
            part.sheet.warn("psi_rule_for_steel", "The GOST rule for ψ is for steel.", ~part.material.is_one_of(STEELS))
            part.sheet.assume("family", part.material.steel_is_assumed)
            value, source = strengths.gost_psi(ultimate, mode), "The GOST rule"
            formula = "0.01 + 1e-4 · S_u" if torsion else "0.02 + 2e-4 · S_u"
        elif rule == "ultimate":
            value, source = specimen / ultimate * (np.sqrt(3) if torsion else 1), "The line to the ultimate strength"
            formula = f"{'√3 · ' if torsion else ''}S′_{suffix} / S_u"
        else:
            part.strengths.require_yield("ψ by the rule 'yield' (see options.psi)", part.strengths.brittle(mode))
            value, source = specimen / part.strengths.static(mode, self.rules(part)), "Konovodov, Fig. 1"
            formula = f"S′_{suffix} / Y_{suffix}"
        return part.sheet.step(name, symbol, value, "", formula, source)

    def describe(self, part: Part, loading: Loading, assessment: Assessment, fictive: dict[str, Value]) -> None:
        required, means = self.required_factor(part), self.means(part, loading, assessment.limits)
        for mode, cycle in loading.cycles.items():
            (mean, symbol), suffix, limit = means[mode], SUFFIX[mode], assessment.limits[mode]
            mean, symbol = (
                (np.abs(mean), f"|{symbol}|") if mode == "torsion" else (np.maximum(mean, 0), f"max(0, {symbol})")
            )
            assessment.modes[mode]["psi"] = limit.specimen / fictive[mode]
            if usage := cycle.amplitude / limit.part + mean / fictive[mode]:
                assessment.modes[mode]["admissible_stress"] = part.sheet.step(
                    f"Admissible peak stress in fatigue, {mode} alone",
                    f"S_adm,{suffix}",
                    cycle.peak / (required * usage),
                    "MPa",
                    f"(|{MEAN[mode]}| + {AMPLITUDE[mode]}) / (n_req · (A_{suffix} + {symbol} / F_{suffix}))",
                    "Konovodov, eqs. 11 and 12",
                )
