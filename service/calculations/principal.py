"""Silovsky: up to three principal stress cycles, each with its own resultant concentration."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.check import verdict
from service.calculations.kolenda import margins, quadratic_form, unjudged, warn_if_hydrostatic
from service.calculations.loading import read_cycle
from service.calculations.methods.base import Limit
from service.calculations.methods.silovsky import Silovsky, warn_of_high_mean
from service.calculations.part import Part
from service.calculations.sheet import SUFFIX, Sheet
from service.documents import Document
from service.mechanics import criteria, multiaxial
from service.mechanics.arrays import ZERO, Value
from service.mechanics.cycles import Cycle

_METHOD = Silovsky()


class _Principal(NamedTuple):
    number: int
    cycle: Cycle
    phase: int
    concentration: Value

    def signed(self, formula: str) -> str:
        return f"(−{formula})" if self.phase < 0 else formula


def _mises(sheet: Sheet, name: str, symbol: str, terms: list[tuple[Value, str]], source: str) -> Value:
    value = multiaxial.mises(*[value for value, _ in terms], *[ZERO] * (3 - len(terms)))
    formula = quadratic_form(dict(zip("xyz", (text for _, text in terms), strict=False)))
    return sheet.step(name, symbol, value, "MPa", f"√({formula})", source)


def _limits(part: Part, mode: str) -> tuple[Limit, Value, Value]:
    """The part's limit; the default K_r; and the limit with every factor but K_r."""
    sheet, suffix, limit = part.sheet, SUFFIX[mode], _METHOD.limit(part, mode)
    if limit.notch is None:
        resultant = sheet.step(f"Resultant concentration, {mode}", f"K_r,{suffix}", limit.reduction, "", f"K_{suffix}")
    else:
        resultant = _METHOD.resultant(part, mode, limit.notch)
    formula = f"S_e,{suffix} · K_r,{suffix}"
    return (
        limit,
        resultant,
        sheet.step("Limit without notch and surface", "S_k", limit.part * resultant, "MPa", formula),
    )


def _read(part: Part, stated: list[Document], mode: str, resultant: Value) -> list[_Principal]:
    part.sheet.begin("Stresses")
    stresses = []
    for number, terms in enumerate(stated, 1):
        label, symbol = f"Principal stress {number}", f"K_r,{number}"
        cycle = read_cycle(part.sheet, terms, f"principal.{number - 1}", label, f"σ_{{}},{number}", "MPa")
        if "concentration" in terms:
            concentration = part.sheet.given(f"{label}, resultant concentration", symbol, terms["concentration"])
        else:
            concentration = part.sheet.step(
                f"{label}, resultant concentration", symbol, resultant, "", f"K_r,{SUFFIX[mode]}"
            )
        stresses.append(_Principal(number, cycle, -1 if terms.get("opposite_phase") else 1, concentration))
        if mode == "axial":
            warn_of_high_mean(part.sheet, cycle)
    return stresses


def _fatigue(sheet: Sheet, stresses: list[_Principal], limit: Value, fictive: Value, symbol: str) -> tuple[Value, bool]:
    """The factor, and whether the amplitudes are hydrostatic."""
    terms = [
        (one.phase * one.concentration * one.cycle.amplitude, f"({one.signed(f'K_r,{one.number}')} · σ_a,{one.number})")
        for one in stresses
    ]
    amplitude = _mises(sheet, "Equivalent amplitude", "σ_ea", terms, "Silovsky, eqs. 14 and 18")
    hydrostatic = warn_if_hydrostatic(sheet, amplitude, max(abs(value) for value, _ in terms))
    if any(one.cycle.mean > 0 for one in stresses):
        terms = [(one.cycle.mean, f"σ_m,{one.number}") for one in stresses]
        mean = _mises(sheet, "Equivalent mean", "σ_em", terms, "Silovsky, eq. 15")
        hydrostatic |= warn_if_hydrostatic(sheet, mean, max(value for value, _ in terms)) and not amplitude
    else:
        mean = sheet.step("Equivalent mean", "σ_em", ZERO, "MPa", "0", "No mean is tensile")
    factor, formula = criteria.line(amplitude / limit, mean / fictive), f"1 / (σ_ea / S_k + σ_em / {symbol})"
    cycles = combinations([one.cycle for one in stresses], 2)
    if all(np.isclose(a.mean * b.amplitude, b.mean * a.amplitude, rtol=1e-9, atol=0) for a, b in cycles):
        return sheet.step(
            "Safety factor against fatigue", "n_f", factor, "", formula, "Silovsky, eqs. 16 to 21"
        ), hydrostatic
    sheet.step("Factor as if the ratios were equal", "n_1", factor, "", formula, "Silovsky, eqs. 16 to 21")
    terms = []
    for one in stresses:
        number, value = (
            one.number,
            one.concentration * one.cycle.amplitude + max(one.cycle.mean, ZERO) * limit / fictive,
        )
        formula = f"K_r,{number} · σ_a,{number} + max(0, σ_m,{number}) · S_k / {symbol}"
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


def _static(part: Part, stresses: list[_Principal], mode: str, limit: Limit) -> Value:
    part.sheet.begin("Yield")
    strength, formula = _METHOD.static_strength(part, mode, limit)
    own = part.strengths.brittle(mode) and any("concentration" in terms for terms in part.case.get("principal"))
    if own:  # no notch factor is known apart from each K_r
        strength, formula = part.strengths.static(mode, _METHOD.rules(part)), f"Y_{SUFFIX[mode]}"
    peaks = []
    for end, name in ((1, "max"), (-1, "min")):
        terms = []
        for one in stresses:
            value = one.cycle.mean + end * one.phase * one.cycle.amplitude
            text = f"(σ_m,{one.number} {'+' if end == one.phase else '−'} σ_a,{one.number})"
            terms.append((one.concentration * value, f"(K_r,{one.number} · {text})") if own else (value, text))
        title = f"Equivalent stress at the {'upper' if end > 0 else 'lower'} end"
        peaks.append(_mises(part.sheet, title, f"σ_e,{name}", terms, "Silovsky, eq. 23"))
    formula += " / max(σ_e,max, σ_e,min)"
    return part.sheet.step("Safety factor against yield", "n_y", strength / max(peaks), "", formula, "Silovsky, eq. 22")


def principal(sheet: Sheet, case: Case, data: Document) -> Document:
    stated = case.get("principal")
    sheet.refuse("principal", "Give one to three principal stress cycles.", not stated)
    message = "Principal stresses take the notch on their amplitudes only. Raise the means yourself, or leave this out."
    sheet.refuse("options.notch_on_mean", message, case.get("options.notch_on_mean"))
    part, mode = Part(sheet, case, data), "bending" if case.get("gradient") else "axial"
    limit, resultant, unnotched = _limits(part, mode)
    fictive = _METHOD.fictive(part, mode, limit)
    stresses = _read(part, stated, mode, resultant)
    sheet.begin("Fatigue")
    fatigue, hydrostatic = _fatigue(sheet, stresses, unnotched, fictive, f"F_{SUFFIX[mode]}")
    result = margins(sheet, fatigue) | {"stress_margin": None, "rotated_limits": None}
    static = _static(part, stresses, mode, limit)
    sheet.begin("Result")
    judged = verdict(sheet, fatigue, static, _METHOD.required_factor(part))
    return (unjudged(judged) if hydrostatic and np.isinf(fatigue) else judged) | result
