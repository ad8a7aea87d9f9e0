"""The cycles of a damage sum: given as blocks, or counted from a history."""

from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.part.loading import (
    is_rotating,
    may_be_turning,
    read_cycle,
    refuse_loading,
    warn_if_steady,
    warn_of_turned_mean,
)
from service.calculations.part.part import Part
from service.calculations.schemas import LARGEST_STRESS
from service.calculations.sheet import Sheet, scratch
from service.errors import Invalid
from service.mechanics import counting
from service.mechanics.arrays import VANISHING, ZERO, Floats
from service.mechanics.cycles import Cycle
from service.values import units
from service.values.documents import Document

UNKNOWN_UNIT = "unknown"
"""The ``history_unit`` of a file that names none. It is read as MPa, and that is assumed."""
STRAIN = 0.1
"""A history that stays under this many MPa is more likely one of strain."""
_OFF_CENTRE = 0.01
"""A history has a mean where it is off zero by this share of its peak. Noise alone puts it off by less."""


class Cycles(NamedTuple):
    """One element a distinct cycle."""

    means: Floats
    amplitudes: Floats
    counts: Floats

    @property
    def peaks(self) -> Floats:
        return np.abs(self.means) + self.amplitudes


def _from_blocks(blocks: list[Document]) -> Cycles:
    cycles = [read_cycle(scratch(), block, f"blocks.{index}", "", "", "") for index, block in enumerate(blocks)]
    means, amplitudes = np.array(cycles).T
    return Cycles(means, amplitudes, np.array([block["cycles"] for block in blocks]))


def _counted(given: Floats, unit: str, repeating: bool) -> Cycles:
    history = np.asarray(units.STRESS.unit(unit).to_default(given))
    if np.abs(history).max() > LARGEST_STRESS:
        raise Invalid.at("history_unit", "With this unit, the history has stresses that no metal bears.")
    ranges, means, counts = counting.count(history, repeating)
    if not len(counts):  # a flat history has no cycle, but its level may still yield the part
        return Cycles(history[:1], np.zeros(1), np.zeros(1))
    return Cycles(means, ranges / 2, counts)


def _from_history(sheet: Sheet, case: Case) -> Cycles:
    history, unit = case.get("history"), case.get("history_unit", "MPa")
    sheet.assume("unit", unit == UNKNOWN_UNIT)
    unit = "MPa" if unit == UNKNOWN_UNIT else unit
    repeating = bool(case.get("repeating", case.get("repeats", 1) > 1))
    cycles = case.remember(("history", unit), lambda: _counted(history, unit, repeating))
    if sheet.records:
        message = (
            "The residue was counted as half cycles. If the history repeats, mark it as repeating: "
            "that can do more damage."
        )
        sheet.warn("residue_as_half_cycles", message, not case.has("repeating") and (cycles.counts % 1 > 0).any())
        sheet.doubt("history", "It stays under 0.1 MPa. Is it strain, or in GPa?", 0 < cycles.peaks.max() < STRAIN)
        sheet.given("Points of the history", "N_p", len(history))
    return cycles


def _has_mean(cycles: Cycles, is_history: bool) -> bool:
    """Nearly every counted cycle has a mean of its own. A history has one where they, or its ends, are off centre."""
    if not is_history:
        return bool((np.abs(cycles.means) > VANISHING * cycles.peaks).any())
    middle = ((cycles.means + cycles.amplitudes).max() + (cycles.means - cycles.amplitudes).min()) / 2
    average = cycles.means @ cycles.counts / (cycles.counts.sum() or 1)
    return bool(max(abs(middle), abs(average)) > _OFF_CENTRE * cycles.peaks.max())


def _as_bent(part: Part, cycles: Cycles) -> Cycles:
    """Bending stresses as a fibre feels them, which on a turning shaft is fully reversed."""
    sheet, case = part.sheet, part.case
    if is_rotating(part):
        message = (
            "A history cannot be calculated for a turning shaft. Give the stresses that a fibre feels, and say false."
        )
        sheet.refuse("rotating", message, case.has("history"))
        warn_of_turned_mean(sheet, cycles.means.any())
        return Cycles(np.zeros_like(cycles.means), cycles.peaks, cycles.counts)
    if case.has("blocks"):
        warn_if_steady(part, Cycle(np.abs(cycles.means).max(), ZERO))
    if not case.is_trial:
        sheet.assume("rotating", may_be_turning(part) and _has_mean(cycles, case.has("history")))
        compressive = (cycles.means < -VANISHING * cycles.peaks).any()
        sheet.assume("fibre", compressive and not case.has("options.both_fibres"))
    return cycles


def _with_swing(part: Part, cycles: Cycles) -> Cycles:
    """Blocks at different levels make one more cycle in each run, between the extremes of them all."""
    run = cycles.counts > 0
    if not run.any():
        return cycles
    highest, lowest = (cycles.means + cycles.amplitudes)[run].max(), (cycles.means - cycles.amplitudes)[run].min()
    swing = Cycles(*np.array([[(highest + lowest) / 2], [(highest - lowest) / 2], [1.0]]))
    if swing.amplitudes[0] <= (1 + VANISHING) * cycles.amplitudes[run].max():
        return cycles
    counted = part.case.get("block_swing")
    part.sheet.assume("block_swing", counted is None)
    return Cycles(*np.concatenate([cycles, swing], axis=1)) if counted else cycles


def read_cycles(part: Part, mode: str) -> Cycles:
    sheet, case = part.sheet, part.case
    refuse_loading(sheet, case, "blocks or a history")
    sheet.refuse("blocks", "Give blocks or a history: one of the two.", case.has("blocks") == case.has("history"))
    sheet.begin("Cycles")
    if case.has("blocks"):
        message = "This is for a history. Give a block's unit with its value."
        sheet.refuse("history_unit", message, case.get("history_unit", "MPa") not in ("MPa", UNKNOWN_UNIT))
        blocks = case.get("blocks")
        cycles, source = case.remember("blocks", lambda: _from_blocks(blocks)), "The blocks' counts"
    else:
        cycles, source = _from_history(sheet, case), "Rainflow, ASTM E1049"
    if mode == "bending":
        cycles = _as_bent(part, cycles)
    else:
        case.get("rotating")  # turning changes no other stress
    if case.has("blocks"):
        cycles = _with_swing(part, cycles)
    sheet.step("Cycles in one run", "N_c", cycles.counts.sum(), source=source)
    return cycles
