"""Miner's sum on a part's S-N line, for blocks of cycles or a counted history."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.lifetime.sn_line import GOODMAN, accept_method, sn_line
from service.calculations.methods.base import Limit
from service.calculations.part.loading import Loading, read_cycle, refuse_loading, warn_if_steady
from service.calculations.part.part import Part
from service.calculations.schemas import LARGEST_STRESS
from service.calculations.sheet import AMPLITUDE, MEAN, SUFFIX, RowSheet, Sheet
from service.mechanics import counting, sn
from service.mechanics.arrays import ZERO, Flags, Floats, Value
from service.mechanics.cycles import Cycle
from service.values import units
from service.values.documents import Document
from service.values.shapes import Snapshot

_WRITTEN_OUT = 12
_CLASSES = 20


class Cycles(NamedTuple):
    """One element a distinct cycle."""

    means: Floats
    amplitudes: Floats
    counts: Floats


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
    overloaded: Callable[[float], float]
    """The damage with every stress times a factor; infinite if a cycle is then in the low-cycle range."""

    @property
    def low_cycle(self) -> Flags:
        return (self.equivalent > self.line.top) & (self.counts > 0)


def _from_blocks(blocks: list[Document]) -> Cycles:
    cycles = [read_cycle(RowSheet(0), block, f"blocks.{index}", "", "", "") for index, block in enumerate(blocks)]
    means, amplitudes = np.array(cycles).T
    return Cycles(means, amplitudes, np.array([block["cycles"] for block in blocks]))


def _from_history(sheet: Sheet, case: Case, unit: str) -> Cycles:
    history, repeating = (
        np.asarray(units.STRESS.unit(unit).to_default(case.get("history"))),
        case.get("repeating", case.get("repeats", 1) > 1),
    )
    sheet.refuse(
        "history_unit",
        "With this unit, the history has stresses that no metal bears.",
        np.abs(history).max() > LARGEST_STRESS,
    )
    ranges, means, counts = counting.count(history, repeating)
    message = (
        "The residue was counted as half cycles. If the history repeats, mark it as repeating: that can do more damage."
    )
    sheet.warn("residue_as_half_cycles", message, not case.has("repeating") and (counts % 1 > 0).any())
    sheet.given("Points of the history", "N_p", len(history))
    if not len(counts):  # a flat history has no cycle, but its level may still yield the part
        return Cycles(history[:1], np.zeros(1), np.zeros(1))
    return Cycles(means, ranges / 2, counts)


def _read(sheet: Sheet, case: Case) -> Cycles:
    refuse_loading(sheet, case, "blocks or a history")
    message = "Give the stresses that a fibre of the turning shaft feels, and leave this out."
    sheet.refuse("rotating", message, case.get("rotating"))
    sheet.refuse("blocks", "Give blocks or a history: one of the two.", case.has("blocks") == case.has("history"))
    sheet.begin("Cycles")
    if case.has("blocks"):
        sheet.refuse(
            "history_unit",
            "This is for a history. Give a block's unit with its value.",
            case.get("history_unit", "MPa") != "MPa",
        )
        cycles = _from_blocks(case.get("blocks"))
    else:
        cycles = _from_history(sheet, case, case.get("history_unit", "MPa"))
    sheet.step(
        "Cycles in one run",
        "N_c",
        cycles.counts.sum(),
        source="The blocks' counts" if case.has("blocks") else "Rainflow, ASTM E1049",
    )
    return cycles


def _static(part: Part, mode: str, limit: Limit, cycles: Cycles) -> Value:
    highest = int((np.abs(cycles.means) + cycles.amplitudes).argmax())
    cycle, source = Cycle(cycles.means[highest], cycles.amplitudes[highest]), "The cycle with the highest peak"
    part.sheet.begin("Yield")
    part.sheet.step("Mean stress", MEAN[mode], cycle.mean, "MPa", source=source)
    part.sheet.step("Amplitude", AMPLITUDE[mode], cycle.amplitude, "MPa", source=source)
    static = GOODMAN.static(part, Loading({mode: cycle}), {mode: limit})
    part.sheet.warn(
        "yields", "The part yields under its highest peak, and the S-N line does not cover that.", static < 1
    )
    return static


def miner(sheet: Sheet, case: Case, data: Snapshot) -> Sum:
    accept_method(case)
    part, mode, rule = Part(sheet, case, data), case.get("mode", "bending"), case.get("rule", sn.RULES[0])
    cycles = _read(sheet, case)
    counts = cycles.counts
    if mode == "bending" and case.has("blocks"):
        warn_if_steady(part, Cycle(np.abs(cycles.means).max(), ZERO))
    limit = GOODMAN.limit(part, mode)
    line, static = sn_line(part, mode, limit), _static(part, mode, limit, cycles)
    amplitude, mean = GOODMAN.equivalents(
        Part(RowSheet(len(counts)), case, data), Loading({mode: Cycle(cycles.means, cycles.amplitudes)}), {mode: limit}
    )
    equivalent = np.asarray(line.limit * sn.overload(amplitude, mean / part.strengths.ultimate))
    lives = np.where(equivalent > line.top, sn.LOW_CYCLES, line.life(equivalent, rule))
    damages = counts / lives

    def overloaded(factor: float) -> float:
        raised = line.limit * sn.overload(factor * amplitude, factor * mean / part.strengths.ultimate)
        return np.inf if (counts[raised > line.top] > 0).any() else float(np.nansum(counts / line.life(raised, rule)))

    result = Sum(mode, rule, line, *cycles, equivalent, lives, damages, damages.sum(), static, overloaded)
    _write_out(part, result, limit)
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
        formula = f"{result.amplitudes[row]:.10g} / (1 − {mean} / S_u)" if equivalent < np.inf else None
        sheet.step(
            f"{label}, equivalent reversed amplitude", f"S_eq,{number}", equivalent, "MPa", formula, "Goodman's line"
        )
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
