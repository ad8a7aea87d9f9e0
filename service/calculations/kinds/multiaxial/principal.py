"""Silovsky: up to three principal stress cycles, each with its own resultant concentration."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.check import figures
from service.calculations.kinds.multiaxial.kolenda import margins, quadratic_form, unjudged, warn_if_hydrostatic
from service.calculations.methods.base import Limit, warn_of_unnotched
from service.calculations.methods.mean_stress import named_rule
from service.calculations.methods.silovsky import Silovsky, warn_of_high_mean
from service.calculations.part.loading import read_cycle
from service.calculations.part.part import Part
from service.calculations.sheet import SUFFIX, Sheet, Term, scratch
from service.mechanics import criteria, factors, multiaxial
from service.mechanics.arrays import VANISHING, ZERO, Value, fade
from service.mechanics.cycles import Cycle
from service.values.documents import Document
from service.values.shapes import Snapshot

_METHOD = Silovsky()


class _Principal(NamedTuple):
    number: int
    cycle: Cycle
    phase: int
    concentration: Value
    notch: Term
    mean: Term
    """As the criterion takes it."""

    def signed(self, formula: str) -> str:
        return f"(−{formula})" if self.phase < 0 else formula


def _mises(sheet: Sheet, name: str, symbol: str, terms: Sequence[tuple[Value, str]], source: str) -> Value:
    value = multiaxial.mises(*[value for value, _ in terms], *[ZERO] * (3 - len(terms)))
    formula = quadratic_form(dict(zip("xyz", (text for _, text in terms), strict=False)))
    return sheet.step(name, symbol, value, "MPa", f"√({formula})", source)


def _unnotched_limit(part: Part, mode: str, limit: Limit) -> Value:
    """The limit with every factor but K_r. A given reduction counts wholly as K_r."""
    suffix, value, formula = SUFFIX[mode], limit.specimen, f"S′_{SUFFIX[mode]}"
    if limit.notch is not None:
        value, formula = (
            value * part.factors.size(mode) * part.factors.conditions,
            f"{formula} · k_s,{suffix} · k_r · k_T · k_m",
        )
    return part.sheet.step("Limit without notch and surface", "S_k", value, "MPa", formula)


def _read(part: Part, stated: list[Document], mode: str, limit: Limit) -> list[_Principal]:
    sheet, stresses = part.sheet, []
    sheet.begin("Stresses")
    for number, terms in enumerate(stated, 1):
        label, path, own = f"Principal stress {number}", f"principal.{number - 1}", terms.get("notch_factor")
        cycle = read_cycle(sheet, terms, path, label, f"σ_{{}},{number}", "MPa")
        if limit.notch is None:
            sheet.refuse(f"{path}.notch_factor", "Give this or factors.reduction, which includes it.", own is not None)
            notch = value = limit.reduction
            letter = formula = f"K_{SUFFIX[mode]}"
        else:
            notch, letter = (limit.notch, f"K_f,{SUFFIX[mode]}") if own is None else (own, f"K_f,{number}")
            sheet.given(f"{label}, notch factor", letter, notch)
            message = f"Principal stress {number} has a notch factor of its own, which is lower than the part's."
            sheet.warn("notch_factor_given", message, notch < limit.notch)
            value, formula = factors.resultant_concentration(notch, part.factors.surface), f"{letter} + (1 / k_a − 1)"
        sheet.step(f"{label}, resultant concentration", f"K_r,{number}", value, "", formula, "Silovsky, eq. 3")
        mean = Term(cycle.mean, f"σ_m,{number}")
        if raised := part.statics.multiplier(mode):
            mean = Term(raised.value * cycle.mean, f"({raised.text} · σ_m,{number})")
        stresses.append(
            _Principal(number, cycle, -1 if terms.get("opposite_phase") else 1, value, Term(notch, letter), mean)
        )
        if mode == "axial":
            warn_of_high_mean(sheet, cycle)
    return stresses


class _Line(NamedTuple):
    """The limit line in the Haigh diagram."""

    limit: Value
    fictive: Term
    brittle: Value | None
    """The ultimate strength, where Smith and Dolan's curve takes the line's place."""


def _equivalent_mean(sheet: Sheet, stresses: list[_Principal]) -> tuple[Value, bool]:
    """And whether the means are hydrostatic. Compression counts only beside a tension, and fades with that."""
    terms, tension = [one.mean for one in stresses], np.max([one.mean.value for one in stresses])
    if tension <= 0:
        return sheet.step("Equivalent mean", "σ_em", ZERO, "MPa", "0", "No mean is tensile"), False
    share = fade(tension, np.max([np.abs(value) for value, _ in terms]))
    if share < 1:
        terms = [Term(share * value, f"({share:.10g} · {text})") for value, text in terms]
    mean = _mises(sheet, "Equivalent mean", "σ_em", terms, "Silovsky, eq. 15")
    return mean, warn_if_hydrostatic(sheet, mean, share * tension)


def _fatigue(sheet: Sheet, stresses: list[_Principal], line: _Line) -> tuple[Value, bool]:
    """The factor, and whether the stresses are hydrostatic."""
    limit, (fictive, symbol) = line.limit, line.fictive
    terms = [
        (one.phase * one.concentration * one.cycle.amplitude, f"({one.signed(f'K_r,{one.number}')} · σ_a,{one.number})")
        for one in stresses
    ]
    amplitude = _mises(sheet, "Equivalent amplitude", "σ_ea", terms, "Silovsky, eqs. 14 and 18")
    hydrostatic = warn_if_hydrostatic(sheet, amplitude, max(np.abs(value) for value, _ in terms))
    mean, hydrostatic_means = _equivalent_mean(sheet, stresses)
    hydrostatic |= hydrostatic_means
    factor, formula = criteria.line(amplitude / limit, mean / fictive), f"1 / (σ_ea / S_k + σ_em / {symbol})"
    if line.brittle is not None:
        factor = criteria.smith_dolan(amplitude / limit, mean / line.brittle)
        formula = "2 / (σ_ea / S_k + σ_em / S_u + √((σ_ea / S_k + σ_em / S_u)² + 4 · σ_ea / S_k · σ_em / S_u))"
    cycles = combinations([Cycle(one.mean.value, one.cycle.amplitude) for one in stresses], 2)
    if all(np.isclose(a.mean * b.amplitude, b.mean * a.amplitude, rtol=1e-9, atol=0) for a, b in cycles):
        return sheet.step(
            "Safety factor against fatigue", "n_f", factor, "", formula, "Silovsky, eqs. 16 to 21"
        ), hydrostatic
    sheet.step("Factor as if the ratios were equal", "n_1", factor, "", formula, "Silovsky, eqs. 16 to 21")
    terms = []
    for one in stresses:
        number, value = (
            one.number,
            one.concentration * one.cycle.amplitude + np.maximum(one.mean.value, ZERO) * limit / fictive,
        )
        formula = f"K_r,{number} · σ_a,{number} + max(0, {one.mean.text}) · S_k / {symbol}"
        sheet.step(
            f"Principal stress {number}, as a reversed cycle",
            f"σ_am,{number}",
            value,
            "MPa",
            formula,
            "Silovsky, eq. 27",
        )
        terms.append((one.phase * value, one.signed(f"σ_am,{number}")))
    reduced = limit / _mises(sheet, "Equivalent reversed amplitude", "σ_eam", terms, "Silovsky, eq. 26")
    sheet.step("Factor from the reversed cycles", "n_2", reduced, "", "S_k / σ_eam", "Silovsky, eq. 26")
    return sheet.step("Safety factor against fatigue", "n_f", min(factor, reduced), "", "min(n_1, n_2)"), hydrostatic


def _static(part: Part, stresses: list[_Principal], mode: str) -> Value:
    """At both ends of the cycle. A brittle material takes the notch on each stress, and fails by the largest too."""
    sheet, brittle, peaks = part.sheet, part.strengths.brittle(mode), {}
    sheet.begin("Yield")
    strength = part.strengths.static(mode, _METHOD.rules(part))
    for end, name, words in ((1, "max", "upper end"), (-1, "min", "lower end")):
        terms = []
        for one in stresses:
            raised = part.statics.multiplier(mode, one.notch if brittle else None)
            value = one.cycle.mean + end * one.phase * one.cycle.amplitude
            text = f"(σ_m,{one.number} {'+' if end == one.phase else '−'} σ_a,{one.number})"
            terms.append((raised.value * value, f"({raised.text} · {text})") if raised else (value, text))
        peaks[f"σ_e,{name}"] = _mises(
            sheet, f"Equivalent stress at the {words}", f"σ_e,{name}", terms, "Silovsky, eq. 23"
        )
        if brittle:
            largest, formula = (
                max(ZERO, *(value for value, _ in terms)),
                f"max(0, {', '.join(text for _, text in terms)})",
            )
            peaks[f"σ_t,{name}"] = sheet.step(f"Largest tension at the {words}", f"σ_t,{name}", largest, "MPa", formula)
    formula = f"Y_{SUFFIX[mode]} / max({', '.join(peaks)})"
    return sheet.step(
        "Safety factor against yield", "n_y", strength / max(peaks.values()), "", formula, "Silovsky, eq. 22"
    )


def _phased(part: Part, stresses: list[_Principal], mode: str, line: _Line) -> list[_Principal]:
    """With the phases as given, or with the worst."""
    largest = max(float(one.cycle.amplitude) for one in stresses)
    if sum(one.cycle.amplitude > VANISHING * largest for one in stresses) < 2:
        return stresses
    if (in_phase := part.case.get("in_phase")) is None:
        part.sheet.assume("phase", not any("opposite_phase" in terms for terms in part.case.get("principal")))
    if in_phase is not False:
        return stresses

    def factor(trial: list[_Principal]) -> float:
        with part.sheet.unrecorded():
            return float(min(_fatigue(scratch(), trial, line)[0], _static(part, trial, mode)))

    choices = product((1, -1), repeat=len(stresses))
    return min(
        ([one._replace(phase=sign) for one, sign in zip(stresses, signs, strict=True)] for signs in choices), key=factor
    )


def _credited(part: Part, stresses: list[_Principal], line: _Line) -> list[_Principal]:
    """Von Mises lets tension on one axis offset that on another. Without that credit, only the worst one counts."""
    tensile = [one for one in stresses if one.cycle.mean > 0]
    if len(tensile) < 2 or (credit := part.case.get("options.credit_other_axes")):
        return stresses

    def factor(trial: list[_Principal]) -> float:
        return float(_fatigue(scratch(), trial, line)[0])

    def with_only(kept: _Principal) -> list[_Principal]:
        return [one._replace(mean=Term(ZERO, "0")) if one in tensile and one is not kept else one for one in stresses]

    worst = min([stresses, *map(with_only, tensile)], key=factor)
    if credit is False:
        return worst
    part.sheet.assume("other_axes", factor(worst) < (1 - VANISHING) * factor(stresses))
    return stresses


def principal(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    stated = case.get("principal")
    sheet.refuse("principal", "Give one to three principal stress cycles.", not stated)
    message = "Principal stresses take the notch on their amplitudes only. Raise the means yourself, or leave this out."
    sheet.refuse("options.notch_on_mean", message, case.get("options.notch_on_mean"))
    part, mode = Part(sheet, case, data), "bending" if case.get("gradient") else "axial"
    if not all("notch_factor" in terms for terms in stated):
        warn_of_unnotched(part, [mode])
        some_are_notched = any(terms.get("notch_factor", 1) > 1 for terms in stated)
        sheet.assume("unnotched_mode", some_are_notched and not part.factors.has_notch(mode))
    limit = _METHOD.limit(part, mode)
    unnotched = _unnotched_limit(part, mode, limit)
    fictive = Term(_METHOD.fictive(part, mode, limit), f"F_{SUFFIX[mode]}")
    message = "Principal stresses take the method's own line, or Smith and Dolan's curve."
    sheet.refuse("options.mean_stress", message, named_rule(part) not in (None, "smith_dolan"))
    line = _Line(unnotched, fictive, part.strengths.ultimate if named_rule(part) else None)
    stresses = _read(part, stated, mode, limit)
    has_tension = any(one.cycle.mean > 0 for one in stresses)
    sheet.assume("brittle_mean", has_tension and part.strengths.brittle(mode) and not case.has("options.mean_stress"))
    stresses = _credited(part, _phased(part, stresses, mode, line), line)
    sheet.begin("Fatigue")
    fatigue, hydrostatic = _fatigue(sheet, stresses, line)
    result = margins(sheet, fatigue) | {"stress_margin": None, "rotated_limits": None}
    static = _static(part, stresses, mode)
    sheet.begin("Result")
    judged = figures(sheet, fatigue, static, _METHOD.required_factor(part))
    return (unjudged(judged) if hydrostatic else judged) | result
