"""Mertens' invariant amplitude, with a mean from the largest principal stress. Joining the two is ours."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.check import Rating, figures
from service.calculations.kinds.multiaxial.invariant import notches
from service.calculations.kinds.multiaxial.invariant.limits import Limits
from service.calculations.kinds.multiaxial.invariant.stresses import Stresses, read
from service.calculations.kinds.multiaxial.kolenda import margins, yield_not_checked
from service.calculations.part.material import STEELS
from service.calculations.part.part import Materials, Part
from service.calculations.part.strengths import Rules
from service.calculations.sheet import Sheet, Term
from service.mechanics import multiaxial, tensors
from service.mechanics.arrays import ONE, ZERO, Floats, Value, anywhere, pick
from service.values.documents import Document
from service.values.shapes import Snapshot

NAME = "invariant"
REQUIRED = 1.2
_TESTED_RATIOS = 1.05, 1.93
_LEAST_SENSITIVITY = 0.05
_PULSATING = 1 + 1e-9
"""The mean over the amplitude at R = 0, with room for rounding."""
_NEARLY_HYDROSTATIC = 35 / 108
"""Q / P where the von Mises amplitude, √(P − 3 Q), is half of the hydrostatic one."""
_OUR_OWN = (
    "This criterion joins published parts, and the joining is ours. It was chosen and scored on the limits of smooth "
    "specimens under one normal and one shear stress, where it was up to 16 % unsafe. It is untested for notches, for "
    "two or three normal stresses, and for a part's reduced limits."
)


class _Fatigue(NamedTuple):
    factor: Value
    amplitude: Value
    mean: Value
    sensitivity: Value | None


def _weights(sheet: Sheet, limits: Limits) -> tuple[Term, Term]:
    """k² where Q is positive, and elsewhere. The first is capped, or the part's size would raise the factor."""
    if limits.shear is None:
        return Term(ZERO), Term(ZERO)
    ratio = sheet.step("Ratio of the limits", "κ", limits.normal / limits.shear, "", "f / t")
    capped, formula = np.minimum(ratio * ratio, 3), "min(κ², 3)"
    if specimen := limits.specimen_ratio:
        capped, formula = np.minimum(capped, np.square(specimen.value)), f"min(κ², ({specimen.text})², 3)"
    return Term(capped, formula if anywhere(capped < ratio * ratio) else "κ²"), Term(ratio * ratio, "κ²")


def _worst_signs(limits: Limits, stresses: Stresses) -> tuple[Stresses, tensors.Measures]:
    """The stresses with the worst signs of the first row, and each row's measures with its own worst signs."""
    trials = list(stresses.with_every_sign())
    measured = [one.measures for one in trials]
    usages = []
    with limits.sheet.unrecorded():
        sensitivity = limits.mean_sensitivity(np.any([one.mean > 0 for one in measured], axis=0))
        weights = _weights(limits.sheet, limits)
    for one in measured:
        amplitude = stresses.amplitude(one, weights)
        usages.append(amplitude if sensitivity is None else amplitude + sensitivity * one.mean)
    worst = np.array(usages).argmax(axis=0)
    chosen = (np.choose(worst, choices) for choices in zip(*measured, strict=True))
    return trials[np.ravel(worst)[0]], tensors.Measures(*chosen)


def _warn(sheet: Sheet, limits: Limits, first: Value, second: Value, fatigue: _Fatigue) -> None:
    sheet.warn("own_criterion", _OUR_OWN)
    message = "The equivalent mean exceeds the equivalent amplitude, as in the two tests where this was most unsafe."
    sheet.warn("high_mean", message, fatigue.mean > _PULSATING * fatigue.amplitude)
    if fatigue.sensitivity is not None:
        message = "With so low a mean sensitivity, a tensile mean does next to no harm. That holds for few metals."
        sheet.warn("implausible", message, (fatigue.sensitivity < _LEAST_SENSITIVITY) & (fatigue.mean > 0))
    message = "The amplitude is hydrostatic, or nearly so. No test of this criterion covers that."
    sheet.warn("hydrostatic", message, second > first * _NEARLY_HYDROSTATIC)
    if limits.shear is not None:
        ratio, (low, high) = limits.normal / limits.shear, _TESTED_RATIOS
        message = f"The normal limit is {{ratio:.3g}} times the shear limit. The tests cover {low} to {high}."
        if anywhere(is_outside := (ratio < low) | (ratio > high)):
            sheet.warn("outside_criterion", message, is_outside & (second != 0), ratio=ratio)
    if limits.part and anywhere(is_other := ~limits.part.material.is_one_of(STEELS)):
        message = "With a mean stress, this criterion was tested on steel and on one cast iron, and on no other metal."
        sheet.warn("outside_criterion", message, is_other & (fatigue.mean > 0))


def _fatigue(sheet: Sheet, limits: Limits, stresses: Stresses) -> _Fatigue:
    source = "Mertens and Liebich"
    if stresses.has_unknown_signs:
        stresses, measures = _worst_signs(limits, stresses)
        source += "; with the worst signs, as they are not known"
    else:
        measures = stresses.measures
        source += "" if stresses.phases is None else "; out of phase, Schmidt and Kraft"
    first, second, swing, mean, _ = measures
    if not stresses.case.is_trial:
        limits.doubt_mixed(second != 0)
    sheet.begin("Limits")
    sensitivity = limits.mean_sensitivity(mean > 0)
    sheet.begin("Fatigue")
    sheet.step("First invariant of the amplitude, squared", "P", first, "MPa²", stresses.formula_of_p, source)
    formula = "√(P)"
    if limits.shear is not None:
        sheet.step("Second invariant of the amplitude", "Q", second, "MPa²", stresses.formula_of_q, source)
        formula = "√(max(P − w · Q, P / 9))"
    weights = _weights(sheet, limits)
    if sheet.records and limits.shear is not None:
        weight, text = weights[0] if second > 0 else weights[1]
        sheet.step("Weight of the second invariant", "w", weight, "", text, "The cap, where Q is positive, is ours")
    amplitude = stresses.amplitude(measures, weights)
    sheet.step("Equivalent amplitude", "σ_ea", amplitude, "MPa", formula, "Mertens and Liebich; the floor is ours")
    if sheet.records and stresses.means:
        sheet.step(
            "Largest principal stress of the amplitudes alone", "σ_1,a", swing, "MPa", source="At its worst instant"
        )
        source = "Mertens and Liebich: what the means add to the largest principal stress. Compression earns no credit"
        sheet.step("Equivalent mean", "σ_em", mean, "MPa", source=source)
    usage, formula = amplitude, "f / σ_ea"
    if sensitivity is not None and stresses.means:
        usage, formula = sensitivity * mean + amplitude, "f / (σ_ea + M · σ_em)"
    factor = sheet.step("Safety factor against fatigue", "n_f", limits.normal / usage, "", formula)
    fatigue = _Fatigue(factor, amplitude, mean, sensitivity)
    if sheet.heeds_warnings:
        _warn(sheet, limits, first, second, fatigue)
    return fatigue


def _von_mises(stresses: Stresses) -> Value:
    return stresses.measures.von_mises


def _largest_in_size(cycle: tensors.Harmonic) -> Sequence[Floats]:
    return [tensors.highest_in_size(cycle)]


def _principal(stresses: Stresses) -> Value:
    return stresses.measured(_largest_in_size)[0]


def _peak(stresses: Stresses, measure: Callable[[Stresses], Value]) -> Value:
    trials = stresses.with_every_sign() if stresses.has_unknown_signs else [stresses]
    peak: Value = reduce(np.maximum, map(measure, trials))
    return peak


def _von_mises_peak(sheet: Sheet, stresses: Stresses) -> Value:
    name, peak = "Von Mises peak", _peak(stresses, _von_mises)
    if not sheet.records or stresses.phases is not None or stresses.has_unknown_signs:
        return sheet.step(name, "σ_v", peak, "MPa", source="At the worst instant of the cycle")
    for sign, words, symbol in ((1, "one end", "σ_v,1"), (-1, "the other end", "σ_v,2")):
        tensor, formula = stresses.at_end(sign)
        sheet.step(f"Von Mises stress at {words}", symbol, multiaxial.equivalent_stress(tensor), "MPa", formula)
    return sheet.step(name, "σ_v", peak, "MPa", "max(σ_v,1, σ_v,2)")


def _static(part: Part, stresses: Stresses) -> Value:
    sheet, brittle = part.sheet, part.strengths.brittle("axial")
    if "no_yield_check" in part.case.supposed:
        return ONE * np.inf
    sheet.begin("Yield")
    part.rely_on_strengths()
    strength, formula = part.strengths.static("axial", Rules()), "Y_ax / σ_v"
    peak: Value = ZERO
    if anywhere(np.logical_not(brittle)):
        peak = _von_mises_peak(sheet, stresses)
    if anywhere(brittle):
        source = "At the worst instant of the cycle. A brittle material breaks by it; compression counts as tension"
        largest = sheet.step("Largest principal stress", "σ_1", _peak(stresses, _principal), "MPa", source=source)
        peak, formula = pick(brittle, largest, peak), "Y_ax / σ_1"
    return sheet.step("Safety factor against yield", "n_y", strength / peak, "", formula)


def _without_material(sheet: Sheet, limits: Limits, stresses: Stresses) -> Value:
    """Up to its reversed limit a metal stays elastic. A mean can take it past that unseen."""
    if stresses.means and not stresses.case.is_trial:
        has_mean = np.any(np.broadcast_arrays(*(term.value for term in stresses.means.values())), axis=0)
        sheet.assume("unchecked_yield", has_mean & (_peak(stresses, _von_mises) > limits.normal))
    return yield_not_checked(sheet)


def _assess(sheet: Sheet, case: Case, data: Snapshot, by_row: Materials | None = None) -> tuple[Rating, _Fatigue]:
    message = "This method has its own rule for the mean stress. Give mean_sensitivity to change it."
    sheet.refuse("options.mean_stress", message, case.get("options.mean_stress") not in (None, "method"))
    part = Part(sheet, case, data, by_row) if case.has("material") else None
    stresses = read(sheet, case)
    limits = Limits(sheet, case, part, needs_shear=not stresses.is_uniaxial)
    raising = notches.of_part(part, stresses, limits.normal_mode) if part else notches.refuse_without_part(sheet, case)
    fatigue = _fatigue(sheet, limits, stresses.raised(raising.means, raising.amplitudes))
    at_peak = stresses.raised(raising.peaks, raising.peaks)
    static = _static(part, at_peak) if part else _without_material(sheet, limits, at_peak)
    sheet.begin("Result")
    required = sheet.setting("Required safety factor", "n_req", case.get("required_safety_factor"), REQUIRED)
    return Rating(NAME, fatigue.factor, static, required), fatigue


def rate(sheet: Sheet, case: Case, data: Snapshot, by_row: Materials | None = None) -> Rating:
    return _assess(sheet, case, data, by_row)[0]


def invariant(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    rating, fatigue = _assess(sheet, case, data)
    judged = figures(sheet, rating.fatigue, rating.static, rating.required)
    own = {
        "equivalent_amplitude": fatigue.amplitude,
        "equivalent_mean": fatigue.mean,
        "mean_sensitivity": fatigue.sensitivity,
    }
    with sheet.unrecorded():
        of_kolenda = margins(sheet, fatigue.factor)
    return judged | of_kolenda | {"stress_margin": None, "rotated_limits": None} | own
