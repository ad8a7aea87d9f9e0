"""Miner's sum on a part's S-N line, for blocks of cycles or a counted history."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.lifetime.counted import STRAIN, Cycles, read_cycles
from service.calculations.kinds.lifetime.sn_line import (
    GOODMAN,
    accept_method,
    assume_nominal_line,
    equivalent_in_words,
    overload,
    sn_line,
)
from service.calculations.methods.base import Limit, warn_of_unnotched
from service.calculations.part.factors import NOTCH_FIELDS
from service.calculations.part.loading import Loading
from service.calculations.part.part import Part
from service.calculations.part.slips import doubt_slight_load
from service.calculations.sheet import AMPLITUDE, MEAN, PEAK, SUFFIX, Sheet
from service.mechanics import sn
from service.mechanics.arrays import ZERO, Flags, Floats, Value, anywhere
from service.mechanics.cycles import Cycle
from service.values.documents import Document
from service.values.shapes import Snapshot

_WRITTEN_OUT = 12
_CLASSES = 20


def _lives(line: sn.Line, amplitudes: Floats, rule: str) -> Floats:
    """Most cycles of a long history do no damage by the original rule, and are spared the arithmetic."""
    harmless = line.limit if line.endures and rule == "original" else 0
    harmful = np.flatnonzero(amplitudes > harmless)
    lives = np.full(len(amplitudes), np.inf)
    lives[harmful] = np.where(amplitudes[harmful] > line.top, sn.LOW_CYCLES, line.life(amplitudes[harmful], rule))
    return lives


class Sum(NamedTuple):
    """One element a distinct cycle."""

    mode: str
    rule: str
    line: sn.Line
    means: Floats
    amplitudes: Floats
    counts: Floats
    equivalent: Floats
    """The fully reversed amplitude that does the same harm."""
    lives: Floats
    damages: Floats
    total: float
    static: Value
    equivalent_at: Callable[[float], Floats]
    """The same amplitudes, with every stress times a factor."""

    def overloaded(self, factor: float) -> float:
        """The damage with every stress times a factor; infinite if a cycle is then in the low-cycle range."""
        if factor == 1:
            return np.inf if self.low_cycle.any() else self.total
        raised = self.equivalent_at(factor)
        if (self.counts[raised > self.line.top] > 0).any():
            return np.inf
        return float(np.sum(self.counts / _lives(self.line, raised, self.rule)))

    @property
    def low_cycle(self) -> Flags:
        return (self.equivalent > self.line.top) & (self.counts > 0)


def _static(part: Part, mode: str, limit: Limit, cycles: Cycles) -> Value:
    highest = int(cycles.peaks.argmax())
    cycle, source = Cycle(cycles.means[highest], cycles.amplitudes[highest]), "The cycle with the highest peak"
    part.sheet.begin("Yield")
    part.sheet.step("Mean stress", MEAN[mode], cycle.mean, "MPa", source=source)
    part.sheet.step("Amplitude", AMPLITUDE[mode], cycle.amplitude, "MPa", source=source)
    peaks = {}
    if (peak := part.case.number(f"peak_stresses.{mode}")) is not None:
        part.sheet.given("Rare peak", "σ_rare", peak, "MPa")
        formula = f"max(σ_rare, |{MEAN[mode]}| + {AMPLITUDE[mode]})"
        peaks[mode] = part.sheet.step(f"Peak {mode} stress", PEAK[mode], np.maximum(peak, cycle.peak), "MPa", formula)
    static = GOODMAN.static(part, Loading({mode: cycle}, peaks=peaks), {mode: limit})
    part.sheet.warn(
        "yields", "The part yields under its highest peak, and the S-N line does not cover that.", static < 1
    )

    def has_harmful_mean(mode: str) -> bool:
        means = np.abs(cycles.means) if part.case.peek("options.both_fibres") else cycles.means
        return anywhere(Loading({mode: Cycle(means, cycles.amplitudes)}).harmful_mean(mode))

    GOODMAN.assume_about_means(part, Loading({mode: cycle}), {mode: limit}, has_harmful_mean)
    return static


def _means_bending(case: Case) -> bool:
    """A factor that is given for bending, and not for axial load, says what the stresses are."""
    return any(case.has(f"factors.{name}.bending") and not case.has(f"factors.{name}.axial") for name in NOTCH_FIELDS)


def _summed(part: Part, mode: str, limit: Limit, line: sn.Line, cycles: Cycles, static: Value) -> Sum:
    rule, loading = part.case.get("rule", sn.RULES[0]), Loading({mode: Cycle(cycles.means, cycles.amplitudes)})
    with part.sheet.unrecorded():
        amplitude, mean = GOODMAN.equivalents(part, loading, {mode: limit})

    def equivalent_at(factor: float) -> Floats:
        return np.asarray(line.limit * overload(part, factor * amplitude, factor * mean))

    equivalent = equivalent_at(1)
    lives = _lives(line, equivalent, rule)
    damages = cycles.counts / lives
    return Sum(mode, rule, line, *cycles, equivalent, lives, damages, damages.sum(), static, equivalent_at)


def miner(sheet: Sheet, case: Case, data: Snapshot) -> Sum:
    accept_method(case)
    part, mode = Part(sheet, case, data), case.get("mode", "bending")
    sheet.assume("mode", not (case.has("mode") or _means_bending(case)))
    cycles = read_cycles(part, mode)
    warn_of_unnotched(part, [mode])
    limit = GOODMAN.limit(part, mode)
    line, static = sn_line(part, mode, limit), _static(part, mode, limit, cycles)
    result = _summed(part, mode, limit, line, cycles, static)
    if mode == "bending" and case.get("options.both_fibres"):
        opposite = _summed(part, mode, limit, line, cycles._replace(means=0.0 - cycles.means), static)
        required = case.peek("required_safety_factor") or 1
        result = max(result, opposite, key=lambda one: (one.overloaded(required), one.total))
    if sheet.records:
        _write_out(part, result, limit)
        if result.total > 0:
            assume_nominal_line(part, mode, limit)
        if not (case.has("history") and cycles.peaks.max() < STRAIN):
            doubt_slight_load(sheet, case, min(static, line.limit / result.equivalent.max()))
    return result


def _write_out(part: Part, result: Sum, limit: Limit) -> None:
    """The cycles that do the most damage, one by one, and the rest together."""
    sheet, suffix, line = part.sheet, SUFFIX[result.mode], result.line
    sheet.begin("Damage")
    order = (
        np.lexsort((-result.equivalent, -result.damages)) if len(result.counts) < 1000 else np.argsort(-result.damages)
    )
    shown, terms = sorted(order[:_WRITTEN_OUT].tolist()), []
    symbol = GOODMAN.means(part, Loading({result.mode: Cycle(ZERO, ZERO)}), {result.mode: limit})[result.mode][1]
    for number, row in enumerate(shown, 1):
        label, equivalent, life = f"Cycle {number}", result.equivalent[row], result.lives[row]
        mean = symbol.replace(MEAN[result.mode], f"{result.means[row] + 0.0:.10g}".replace("-", "−"))
        mean = f"√{GOODMAN.rules(part).shear:g} · |{mean}|" if result.mode == "torsion" else f"max(0, {mean})"
        text, rule = equivalent_in_words(part, f"{result.amplitudes[row]:.10g}", mean)
        name = f"{label}, equivalent reversed amplitude"
        sheet.step(name, f"S_eq,{number}", equivalent, "MPa", text if equivalent < np.inf else None, rule)
        if equivalent > line.top:
            formula, source = None, "In the low-cycle range: at most this"
        elif life == np.inf:
            formula, source = None, "At or below the endurance limit"
        else:
            gentler = result.rule == "haibach" and line.endures and equivalent <= line.limit
            exponent = f"(2 · k_{suffix} − 1)" if gentler else f"k_{suffix}"
            formula, source = f"N_e · (S_e,{suffix} / S_eq,{number})^{exponent}", f"The {result.rule} rule"
            formula = formula if life < sn.LONGEST else None
        sheet.step(f"{label}, life", f"N_{number}", life, "cycles", formula, source)
        sheet.step(
            f"{label}, damage", f"D_{number}", result.damages[row], "", f"{result.counts[row]:.10g} / N_{number}"
        )
        terms.append(f"D_{number}")
    if rest := len(order) - len(shown):
        sheet.step(
            f"Damage of the {rest} other cycles",
            "D_rest",
            result.damages[order[_WRITTEN_OUT:]].sum(),
            source="In the same way",
        )
        terms.append("D_rest")
    sheet.step("Damage of one run", "D_sum", result.total, "", " + ".join(terms), "Miner's sum")


def classes(result: Sum) -> list[Document]:
    """The cycles and their damage in equal classes of range. For showing only: the sum uses none."""
    ranges = 2 * result.amplitudes
    edges = np.linspace(0, ranges.max() or 1, _CLASSES + 1)
    which = np.clip(np.searchsorted(edges, ranges) - 1, 0, _CLASSES - 1)
    counts, damages = (np.bincount(which, weights, _CLASSES) for weights in (result.counts, result.damages))
    return [
        {"from": edges[at], "to": edges[at + 1], "count": counts[at], "damage": damages[at]}
        for at in np.flatnonzero(counts)
    ]
