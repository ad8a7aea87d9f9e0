"""Miner's sum on a part's S-N line, for blocks of cycles or a counted history."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.lifetime.counted import STRAIN, Cycles, read_cycles
from service.calculations.kinds.lifetime.sn_line import method_for_life
from service.calculations.methods import mean_stress
from service.calculations.methods.base import Limit, warn_of_unnotched
from service.calculations.methods.equivalent_stress import EquivalentStressMethod
from service.calculations.methods.finite_life import assume_nominal_line, blended, sn_line
from service.calculations.part.loading import LOAD_LETTERS, LOAD_NAMES, LOAD_UNITS, Loading, stress_of
from service.calculations.part.part import Part
from service.calculations.part.slips import doubt_slight_load
from service.calculations.sheet import AMPLITUDE, MEAN, PEAK, SUFFIX, Sheet
from service.mechanics import sn
from service.mechanics.arrays import Flags, Floats, Indices, Value, anywhere, each_row
from service.mechanics.cycles import Cycle
from service.values.shapes import Snapshot


def _of_rows(line: sn.Line, rows: Indices | int) -> sn.Line:
    """Where each cycle has its own blend of modes, it has its own line."""
    return line._replace(top=line.top[rows]) if isinstance(line.top, np.ndarray) else line


@dataclass(frozen=True)
class Sum:
    """An array has one element a distinct cycle."""

    part: Part
    method: EquivalentStressMethod
    limits: dict[str, Limit]
    cycles: Cycles
    mode: str
    """That of the line, and of the listed cycles. Of several, the one with the largest share."""
    lines: sn.Line
    mean_rule: mean_stress.Rule
    rule: str
    static: Value

    @property
    def counts(self) -> Floats:
        return self.cycles.counts

    @property
    def means(self) -> Floats:
        return np.asarray(self.cycles.stresses[self.mode].mean)

    @property
    def amplitudes(self) -> Floats:
        return np.asarray(self.cycles.stresses[self.mode].amplitude)

    def equivalent_at(self, factor: float) -> Floats:
        """The fully reversed amplitudes that do the same harm, with every stress times a factor."""
        return np.asarray(self.lines.limit * self.mean_rule.overload(factor))

    @cached_property
    def equivalent(self) -> Floats:
        return self.equivalent_at(1)

    def _harm(self, equivalent: Floats) -> tuple[Indices, Floats]:
        """The cycles that do damage, and their lives. By the original rule most of a long history's do none."""
        rows = np.flatnonzero(equivalent > (self.lines.limit if self.lines.endures and self.rule == "original" else 0))
        line, amplitudes = _of_rows(self.lines, rows), equivalent[rows]
        return rows, np.where(amplitudes > line.top, sn.LOW_CYCLES, line.life(amplitudes, self.rule))

    @cached_property
    def _harmful(self) -> tuple[Indices, Floats]:
        return self._harm(self.equivalent)

    @cached_property
    def lives(self) -> Floats:
        lives = np.full(len(self.counts), np.inf)
        np.put(lives, *self._harmful)
        return lives

    @cached_property
    def damages(self) -> Floats:
        return self.counts / self.lives

    @cached_property
    def total(self) -> float:
        rows, lives = self._harmful
        total: float = np.sum(self.counts[rows] / lives)
        return total

    @cached_property
    def low_cycle(self) -> Flags:
        return (self.equivalent > self.lines.top) & (self.counts > 0)

    def overloaded(self, factor: float) -> float:
        """The damage with every stress times a factor; infinite if a cycle is then in the low-cycle range."""
        if factor == 1:
            return np.inf if self.low_cycle.any() else self.total
        raised = self.equivalent_at(factor)
        if ((raised > self.lines.top) & (self.counts > 0)).any():
            return np.inf
        rows, lives = self._harm(raised)
        return float(np.sum(self.counts[rows] / lives))

    def worst(self, count: int) -> Indices:
        """The cycles that do the most damage, the worst first."""
        rows, keys = np.flatnonzero(self.damages), self.damages
        if len(rows) < count:
            rows, keys = np.arange(len(keys)), np.where(keys, np.inf, self.equivalent)
        if len(rows) > count:
            rows = rows[keys[rows] >= np.partition(keys[rows], -count)[-count]]
        return rows[np.lexsort((-self.equivalent[rows], -self.damages[rows]))[:count]]

    def line_of(self, row: int) -> sn.Line:
        return _of_rows(self.lines, row)

    @cached_property
    def line(self) -> sn.Line:
        """That of the worst cycle."""
        return self.line_of(int(self.worst(1)[0])) if isinstance(self.lines.top, np.ndarray) else self.lines


def _rare_peaks(part: Part, cycles: Cycles, highest: dict[str, Cycle]) -> dict[str, Value]:
    sheet, case, peaks = part.sheet, part.case, {}
    for mode, cycle in highest.items():
        rare, letter = f"σ_rare,{SUFFIX[mode]}", f"{LOAD_LETTERS[mode]}_peak"
        if (peak := case.number(f"peak_stresses.{mode}")) is not None:
            sheet.given(f"Rare peak, {mode}", rare, peak, "MPa")
        elif part.section and (load := case.number(f"peak_loads.{mode}")) is not None:
            sheet.given(f"{LOAD_NAMES[mode]}, peak", letter, load, LOAD_UNITS[mode])
            peak = stress_of(part, mode, load, f"Rare peak, {mode}", rare, letter)
        else:
            continue
        own = np.max(cycles.stresses[mode].peak)  # another cycle may have this mode's largest
        formula = f"max({rare}, |{MEAN[mode]}| + {AMPLITUDE[mode]})" if own == cycle.peak else None
        peaks[mode] = sheet.step(
            f"Peak {mode} stress", PEAK[mode], np.maximum(peak, own), "MPa", formula, "The largest"
        )
    return peaks


def _nearest_to_yield(
    part: Part, method: EquivalentStressMethod, loading: Loading, limits: dict[str, Limit]
) -> dict[str, Cycle]:
    if len(loading.cycles) == 1:
        (cycle,) = loading.cycles.values()
        row = (
            part.case.remember("highest", lambda: np.argmax(cycle.peak))
            if part.case.has("history")
            else np.argmax(cycle.peak)
        )
    else:
        with part.sheet.unrecorded():
            row = np.argmin(method.static(part, loading, limits))
    return {mode: Cycle(*(np.asarray(term)[row] for term in cycle)) for mode, cycle in loading.cycles.items()}


def _static(
    part: Part, method: EquivalentStressMethod, limits: dict[str, Limit], cycles: Cycles, both_fibres: bool
) -> Value:
    sheet, every = part.sheet, Loading(cycles.stresses, both_fibres)
    highest, source = _nearest_to_yield(part, method, every, limits), "The cycle that is nearest to yield"
    sheet.begin("Yield")
    for mode, cycle in highest.items():
        sheet.step(f"Mean stress, {mode}", MEAN[mode], cycle.mean, "MPa", source=source)
        sheet.step(f"Amplitude, {mode}", AMPLITUDE[mode], cycle.amplitude, "MPa", source=source)
    static = method.static(part, Loading(highest, both_fibres, _rare_peaks(part, cycles, highest)), limits)
    sheet.warn("yields", "The part yields under its highest peak, and the S-N line does not cover that.", static < 1)

    def has_harmful_mean(mode: str) -> bool:
        mean = cycles.stresses[mode].mean
        return anywhere(every.is_felt(np.abs(mean)) if both_fibres and mode == "bending" else every.harmful_mean(mode))

    method.assume_about_means(part, Loading(highest, both_fibres), limits, has_harmful_mean)
    return static


def _summed(
    part: Part,
    method: EquivalentStressMethod,
    limits: dict[str, Limit],
    lines: dict[str, sn.Line],
    cycles: Cycles,
    static: Value,
) -> Sum:
    loading = Loading(cycles.stresses)
    with part.sheet.unrecorded():
        mode, line, _ = blended(part.sheet, loading, lines)
        mean_rule = method.mean_rule(part, loading, limits)
    return Sum(part, method, limits, cycles, mode, line, mean_rule, part.case.get("rule", sn.RULES[0]), static)


def _remark(result: Sum, lines: dict[str, sn.Line]) -> None:
    part, case = result.part, result.part.case
    for mode in lines if result.total > 0 else ():
        assume_nominal_line(part, mode, result.limits[mode])
    largest = each_row(result.equivalent, len(result.counts)).max()
    if not (case.has("history") and largest < STRAIN and case.peek("history_unit") in (None, "MPa", "unknown")):
        doubt_slight_load(part.sheet, case, min(result.static, result.lines.limit / largest))


def miner(sheet: Sheet, case: Case, data: Snapshot) -> Sum:
    method, part = method_for_life(case), Part(sheet, case, data)
    cycles = read_cycles(part)
    modes = list(cycles.stresses)
    warn_of_unnotched(
        part, modes if len(modes) == 1 else [mode for mode in modes if np.any(cycles.stresses[mode].peak)]
    )
    limits = {mode: method.limit(part, mode) for mode in modes}
    cycling = modes if len(modes) == 1 else [mode for mode in modes if np.any(cycles.stresses[mode].amplitude)]
    lines = {mode: sn_line(part, mode, limits[mode]) for mode in cycling or modes[:1]}
    both_fibres = "bending" in modes and (cycles.are_loads or bool(case.get("options.both_fibres")))
    static = _static(part, method, limits, cycles, both_fibres)
    sheet.begin("Damage")
    mean_stress.write_constants(part)
    result = _summed(part, method, limits, lines, cycles, static)
    if both_fibres:
        bending = cycles.stresses["bending"]
        opposite = _summed(
            part, method, limits, lines, cycles.with_bending(bending._replace(mean=0.0 - bending.mean)), static
        )
        required = case.peek("required_safety_factor") or 1
        result = max(result, opposite, key=lambda one: (one.overloaded(required), one.total, one.equivalent.max()))
    if sheet.records:
        _remark(result, lines)
    return result
