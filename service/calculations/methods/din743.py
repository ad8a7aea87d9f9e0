"""DIN 743: the fatigue check in both overload cases, and the static check with peak loads."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.methods.base import Assessment, Limit, Method, root_of_squares, warn_of_unnotched
from service.calculations.methods.din743_shaft import SOURCE, NotchEffect, Shaft
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.sheet import AMPLITUDE, MEAN, PEAK, SUFFIX, Sheet, scratch
from service.mechanics import criteria, din743
from service.mechanics.arrays import ABSENT, ZERO, Value, anywhere, fade, pick, total
from service.mechanics.cycles import NORMAL_MODES, Cycle

_BEYOND_THE_STANDARD = (
    "survival_percent",
    "temperature",
    "factors.reliability",
    "factors.temperature",
    "factors.miscellaneous",
)


class _Strength(NamedTuple):
    limit: Limit
    psi: Value
    static: Value
    notch: NotchEffect | None


class Din743(Method):
    name, title, required = "din743", "DIN 743", 1.2
    purpose = "For a steel shaft, where a customer asks for this standard."
    sizes_itself = True

    def proportional(self, case: Case) -> bool:
        return bool(case.get("options.overload_case", 2) == 2)

    def required_factor(self, part: Part) -> Value:
        required = super().required_factor(part)
        part.sheet.warn(
            "below_minimum", f"DIN 743 asks for a safety factor of at least {self.required}.", required < self.required
        )
        return required

    def limit(self, part: Part, mode: str) -> Limit:
        return _limit(Shaft(part), mode)[0]

    def fictive(self, part: Part, mode: str, limit: Limit) -> Value:
        value, formula = 2 * Shaft(part).ultimate - limit.part, f"2 · S_u,d − S_e,{SUFFIX[mode]}"
        part.sheet.begin(f"Endurance limit, {mode}")
        return part.sheet.step(f"Fictive strength, {mode}", f"F_{SUFFIX[mode]}", value, "MPa", formula, SOURCE)

    def assess(self, part: Part, loading: Loading) -> Assessment:
        message = "DIN 743, as it is here, is for an unlimited life. Leave the cycles out, or choose another method."
        part.sheet.refuse("cycles", message, part.case.has("cycles"))
        shaft, sheet = Shaft(part), part.sheet
        warn_of_unnotched(part, loading.cycles, loading)
        shaft.unchecked("axial load", "axial" in loading.cycles and loading.loaded("axial"))
        strengths = {mode: _strength(shaft, mode) for mode in loading.cycles}
        sheet.begin("Fatigue")
        case = int(
            sheet.setting(
                "Overload case: 1 holds the mean, 2 the ratio", "case", part.case.get("options.overload_case"), 2
            )
        )
        net, mark = _on_net_section(part, loading, strengths)
        mean = _equivalent_mean(sheet, net, mark, strengths, case)
        shaft.unchecked("a compressive mean stress", mean < 0)
        sheet.assume("overload_case", loading.is_felt(-mean) & (not part.case.has("options.overload_case")))
        fatigue, endurable = _fatigue(sheet, net, mark, strengths, mean, case)
        for mode, (limit, psi, *_) in strengths.items():
            amplitude, own = net.cycles[mode].amplitude, _mean_in(mode, mean)
            by_fatigue = din743.endurable_amplitude(amplitude, own, limit.part, psi, np.inf, case)
            shaft.unchecked(
                "an endurable amplitude that yield limits", (amplitude > 0) & (endurable[mode] < by_fatigue)
            )
        modes = {
            mode: net.cycles[mode]._asdict() | {"psi": one.psi, "endurable_amplitude": endurable[mode]}
            for mode, one in strengths.items()
        }
        return Assessment(
            fatigue,
            _static(part, loading, strengths),
            {mode: one.limit for mode, one in strengths.items()},
            modes=modes,
        )


def _limit(shaft: Shaft, mode: str) -> tuple[Limit, NotchEffect | None]:
    sheet, part, suffix = shaft.sheet, shaft.part, SUFFIX[mode]
    sheet.begin(f"Strength of the part, {mode}")
    specimen, reduction = shaft.specimen_limit(mode), part.factors.given_reduction(mode)
    notch = None
    if reduction is None:
        notch = shaft.notch(mode)
        reduction = notch.factor / shaft.size(mode) + 1 / shaft.surface(mode, notch) - 1
        divisor, letters = (
            sheet.setting("Surface hardening factor", "K_V", part.case.get("factors.surface_hardening"), 1),
            "K_V",
        )
        source = SOURCE
        if any(map(part.case.has, _BEYOND_THE_STANDARD)):
            divisor, letters = divisor * part.factors.conditions, "(K_V · k_r · k_T · k_m)"
            source += ", and factors that the standard does not have"
        reduction = reduction / divisor
        formula = f"(β_{suffix} / K_2,{suffix} + 1 / K_F,{suffix} − 1) / {letters}"
        sheet.step(f"Reduction, {mode}", f"K_{suffix}", reduction, "", formula, source)
    value, formula = (
        specimen * (shaft.ultimate / part.strengths.ultimate) / reduction,
        f"S′_{suffix} · K_1,u / K_{suffix}",
    )
    sheet.step(f"Endurance limit of the part (WK), {mode}", f"S_e,{suffix}", value, "MPa", formula, SOURCE)
    sheet.refuse(
        "factors", "These factors put the endurance limit above the ultimate strength.", value >= shaft.ultimate
    )
    return Limit(specimen, reduction, value, notch.factor if notch else None), notch


def _strength(shaft: Shaft, mode: str) -> _Strength:
    (limit, notch), suffix = _limit(shaft, mode), SUFFIX[mode]
    psi, formula = limit.part / (2 * shaft.ultimate - limit.part), f"S_e,{suffix} / (2 · S_u,d − S_e,{suffix})"
    shaft.sheet.step(f"Sensitivity to mean stress, {mode}", f"ψ_{suffix}", psi, "", formula, SOURCE)
    return _Strength(limit, psi, shaft.static_strength(mode, notch), notch)


def _on_net_section(part: Part, loading: Loading, strengths: dict[str, _Strength]) -> tuple[Loading, str]:
    """The stresses of the fatigue check, and what their symbols end with."""
    cycles = {}
    for mode, (mean, amplitude) in loading.cycles.items():
        if not (net := part.statics.net_ratio(mode)):
            return loading, ""
        ratio, symbol = net
        mean = part.sheet.step(
            f"Net mean stress, {mode}", f"{MEAN[mode]},n", ratio * mean, "MPa", f"{symbol} · {MEAN[mode]}"
        )
        notch = strengths[mode].notch
        if notch and notch.on_net_section:
            name, amplitude, formula = "Net amplitude", ratio * amplitude, f"{symbol} · {AMPLITUDE[mode]}"
        else:
            name, formula = "Gross amplitude, for the given factor", AMPLITUDE[mode]
        cycles[mode] = Cycle(
            mean, part.sheet.step(f"{name}, {mode}", f"{AMPLITUDE[mode]},n", amplitude, "MPa", formula)
        )
    return replace(loading, cycles=cycles), ",n"


def _equivalent_mean(sheet: Sheet, loading: Loading, mark: str, strengths: dict[str, _Strength], case: int) -> Value:
    """σ_mv, in the extreme fibre where it does more harm."""
    means = {mode: cycle.mean for mode, cycle in loading.cycles.items()}
    modes, shear = [mode for mode in NORMAL_MODES if mode in means], means.get("torsion", ZERO)
    normal, formula = (
        ZERO + total(means[mode] for mode in modes),
        " + ".join(MEAN[mode] + mark for mode in modes) or "0",
    )
    if loading.both_fibres and len(modes) == 2:
        opposite = means["axial"] - means["bending"]
        here, there = (
            _fatigue(scratch(), loading, mark, strengths, din743.equivalent_mean(one, shear), case)[0]
            for one in (normal, opposite)
        )
        normal, formula = (
            pick(there < here, opposite, normal),
            formula.replace("+", "−") if anywhere(there < here) else formula,
        )
    sheet.step("Mean normal stress", "σ_m", normal, "MPa", formula)
    value, square = (
        din743.equivalent_mean(normal, shear),
        "σ_m · |σ_m|" + (f" + 3 · τ_m{mark}²" if "torsion" in means else ""),
    )
    formula = f"−√(−({square}))" if anywhere(value < 0) else f"√({square})"
    return sheet.step("Equivalent mean stress", "σ_mv", value, "MPa", formula, SOURCE)


def _mean_in(mode: str, mean: Value) -> Value:
    return np.maximum(mean, 0.0) / np.sqrt(3) if mode == "torsion" else mean


def _fatigue(
    sheet: Sheet, loading: Loading, mark: str, strengths: dict[str, _Strength], mean: Value, case: int
) -> tuple[Value, dict[str, Value]]:
    """The safety factor, and each mode's endurable amplitude. A mode with no amplitude adds nothing."""
    usage, endurable = {}, {}
    for mode, (limit, psi, static, _) in strengths.items():
        suffix, amplitude, own, letter = SUFFIX[mode], loading.cycles[mode].amplitude, _mean_in(mode, mean), "σ_mv"
        symbol = AMPLITUDE[mode] + mark
        value = din743.endurable_amplitude(amplitude, own, limit.part, psi, static, case)
        endurable[mode], usage[mode] = pick(amplitude > 0, value, np.inf), pick(amplitude > 0, amplitude / value, ZERO)
        if not anywhere(amplitude > 0):
            sheet.step(f"Amplitude over the endurable, {mode}", f"A_{suffix}", ZERO, "", "0", "There is no amplitude")
            continue
        if mode == "torsion":
            sheet.step("Equivalent mean shear stress", letter := "τ_mv", own, "MPa", "max(σ_mv, 0) / √3", SOURCE)
        formula = (
            f"max(min(S_e,{suffix} − ψ_{suffix} · {letter}, S_FK,{suffix} − |{letter}|), 0)"
            if case == 1
            else f"min(S_e,{suffix} / max(1 + ψ_{suffix} · {letter} / {symbol}, 0), "
            f"S_FK,{suffix} / (1 + |{letter}| / {symbol}))"
        )
        sheet.step(f"Endurable amplitude, {mode}", f"S_ADK,{suffix}", value, "MPa", formula, f"{SOURCE}, case {case}")
        sheet.warn(
            "mean_yields", "The mean stress alone yields the part, so it endures no amplitude.", usage[mode] == np.inf
        )
        formula, source = f"{symbol} / S_ADK,{suffix}", None
        # In case 2 any amplitude at all brings in the whole mean, and none brings in nothing. Join the two.
        if case == 2 and anywhere((share := fade(amplitude, loading.whole)) < 1):
            usage[mode], source = usage[mode] * share, "Faded out, as the amplitude is under 0.1 % of all the stress"
            formula = f"{share:.10g} · {formula}" if sheet.records else ""
        sheet.step(f"Amplitude over the endurable, {mode}", f"A_{suffix}", usage[mode], "", formula, source)
    return _combined(sheet, usage, "A", "Safety factor against fatigue", "n_f"), endurable


def _static(part: Part, loading: Loading, strengths: dict[str, _Strength]) -> Value:
    sheet = part.sheet
    sheet.begin("Yield")
    usage = {}
    for mode, cycle in loading.cycles.items():
        if (peak := loading.peaks.get(mode)) is None:
            message = f"No peak was given in {mode}, so the static check takes the cycle's. A shock may exceed it."
            sheet.warn("peak_assumed", message, loading.loaded(mode))
            formula = f"|{MEAN[mode]}| + {AMPLITUDE[mode]}"
            peak = sheet.step(f"Peak {mode} stress", PEAK[mode], cycle.peak, "MPa", formula, origin="assumed")
        formula = f"{PEAK[mode]} / S_FK,{SUFFIX[mode]}"
        if raised := part.statics.multiplier(mode):
            peak, formula = raised.value * peak, f"{raised.text} · {formula}"
        usage[mode] = sheet.step(
            f"Peak over strength, {mode}", f"p_{SUFFIX[mode]}", peak / strengths[mode].static, "", formula
        )
    return _combined(sheet, usage, "p", "Safety factor against yield", "n_y")


def _combined(sheet: Sheet, usage: dict[str, Value], letter: str, name: str, symbol: str) -> Value:
    modes = [mode for mode in NORMAL_MODES if mode in usage]
    normal, shear = total(usage[mode] for mode in modes), usage.get("torsion", ABSENT)
    formula = root_of_squares(normal, " + ".join(f"{letter}_{SUFFIX[mode]}" for mode in modes), shear, f"{letter}_tor")
    formula = f"({formula})" if len(modes) == 2 and "torsion" not in usage else formula
    return sheet.step(name, symbol, criteria.ellipse(normal, shear), "", f"1 / {formula}", SOURCE)
