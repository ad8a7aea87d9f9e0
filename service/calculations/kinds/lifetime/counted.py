"""The cycles of a damage sum: given as blocks, or counted from a history."""

from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.lifetime import blocks
from service.calculations.kinds.lifetime.schemas import POINTS, UNKNOWN_UNIT, dimension_of
from service.calculations.part.factors import NOTCH_FIELDS
from service.calculations.part.loading import (
    LOAD_NAMES,
    LOAD_UNITS,
    is_rotating,
    may_be_turning,
    refuse_loading,
    stress_of,
    warn_if_steady,
    warn_of_turned_mean,
)
from service.calculations.part.part import Part
from service.calculations.sheet import SUFFIX, Sheet
from service.errors import Invalid
from service.mechanics import counting
from service.mechanics.arrays import ONE, VANISHING, ZERO, Flags, Floats, Mask
from service.mechanics.cycles import MODES, Cycle
from service.values import units

STRAIN = 0.1
"""A history that stays under this many MPa is more likely one of strain."""
_OFF_CENTRE = 0.01
"""A history has a mean where it is off zero by this share of its peak. Noise alone puts it off by less."""


class Cycles(NamedTuple):
    """One element a distinct cycle."""

    stresses: dict[str, Cycle]
    counts: Floats
    are_loads: bool = False
    """Whether the bending comes from a moment, so that both fibres count."""

    def with_bending(self, bending: Cycle) -> "Cycles":
        return self._replace(stresses=self.stresses | {"bending": bending})


def _means_bending(case: Case) -> bool:
    """A factor that is given for bending, and not for axial load, says what the stresses are."""
    return any(case.has(f"factors.{name}.bending") and not case.has(f"factors.{name}.axial") for name in NOTCH_FIELDS)


def _own_mode(sheet: Sheet, case: Case, dimension: units.Dimension = units.STRESS) -> str:
    """That of a history, or of the blocks that name none."""
    is_force = dimension is units.FORCE
    mode: str = case.get("mode", "axial" if is_force else "bending")
    is_wrong = dimension is not units.STRESS and is_force != (mode == "axial")
    sheet.refuse("mode", f"By its unit the history is a {dimension.name}, which does not load the part so.", is_wrong)
    sheet.assume("mode", not (case.has("mode") or is_force or _means_bending(case)))
    return mode


def _per_load(part: Part, mode: str) -> float:
    """The nominal stress for one N, or one N·m."""
    name, symbol = LOAD_NAMES[mode].lower(), f"L_1,{SUFFIX[mode]}"
    load = part.sheet.step(f"Unit {name}", symbol, ONE, LOAD_UNITS[mode], source="Each load is a multiple of it")
    return float(stress_of(part, mode, load, f"Stress under the unit {name}", f"σ_1,{SUFFIX[mode]}", symbol))


def _counted(history: Floats, repeating: bool) -> tuple[Cycle, Floats]:
    ranges, means, counts = counting.count(history, repeating)
    if not len(counts):  # a flat history has no cycle, but its level may still yield the part
        return Cycle(history[:1], np.zeros(1)), np.zeros(1)
    return Cycle(means, ranges / 2), counts


def _from_history(part: Part) -> Cycles:
    sheet, case = part.sheet, part.case
    history, unit = case.get("history"), case.get("history_unit", "MPa")
    sheet.assume("unit", unit == UNKNOWN_UNIT)
    dimension = dimension_of(unit)
    mode, scale = _own_mode(sheet, case, dimension), dimension.unit("MPa" if unit == UNKNOWN_UNIT else unit).scale
    repeating = bool(case.get("repeating", case.get("repeats", 1) > 1))
    peak = scale * case.remember("peak", lambda: max(history.max(), -history.min()))
    if peak > POINTS[dimension].high:
        raise Invalid.at("history_unit", "With this unit, the history has stresses that no metal bears.")
    cycle, counts = case.remember("history", lambda: _counted(history, repeating))
    if dimension is not units.STRESS:
        scale *= _per_load(part, mode)
    if sheet.records:
        message = (
            "The residue was counted as half cycles. If the history repeats, mark it as repeating: "
            "that can do more damage."
        )
        has_halves = not case.has("repeating") and (counts != np.floor(counts)).any()
        sheet.warn("residue_as_half_cycles", message, has_halves)
        sheet.doubt(
            "history",
            "It stays under 0.1 MPa. Is it strain, or in GPa?",
            dimension is units.STRESS and 0 < peak < STRAIN,
        )
        sheet.given("Points of the history", "N_p", len(history))
    message = "A history cannot be calculated for a turning shaft. Give the stresses that a fibre feels, and say false."
    sheet.refuse("rotating", message, mode == "bending" and is_rotating(part))
    return Cycles({mode: cycle if scale == 1 else cycle.scaled(scale)}, counts, dimension is units.MOMENT)


def _is_off_centre(cycle: Cycle, counts: Floats) -> bool:
    """Nearly every counted cycle has a mean of its own. A history has one where they, or its ends, are off centre."""
    highest, lowest = np.max(cycle.mean + cycle.amplitude), np.min(cycle.mean - cycle.amplitude)
    average = np.dot(cycle.mean, counts) / (counts.sum() or 1)
    return bool(max(abs(highest + lowest) / 2, abs(average)) > _OFF_CENTRE * max(highest, -lowest))


def _assume_about_bending(part: Part, cycles: Cycles, unstated: Mask) -> None:
    """``unstated`` marks the cycles that do not say themselves whether the part turns."""
    sheet, case, bending = part.sheet, part.case, cycles.stresses["bending"]
    if case.is_trial:
        return
    least = VANISHING * bending.peak
    if case.has("history"):
        sheet.assume("rotating", may_be_turning(part) and _is_off_centre(bending, cycles.counts))
    else:
        warn_if_steady(part, Cycle(np.max(np.abs(bending.mean) * unstated), ZERO))
        sheet.assume("rotating", may_be_turning(part) and np.any(unstated & (np.abs(bending.mean) > least)))
    is_worse_there = bending.mean < -least
    if axial := cycles.stresses.get("axial"):  # there, compression adds up, and yields the part sooner
        is_worse_there = is_worse_there | ((bending.mean > least) & (axial.mean < 0))
    sheet.assume("fibre", np.any(is_worse_there) and not (cycles.are_loads or case.has("options.both_fibres")))


def _turned(part: Part, cycles: Cycles, rotating: Flags) -> Cycles:
    """Bending stresses as a fibre feels them, which on a turning shaft is fully reversed."""
    if not rotating.any():
        return cycles
    if not (part.section is None or part.section.is_round):
        raise Invalid.at(
            f"blocks.{rotating.argmax()}.rotating", "Only a round section or a tube can be marked as rotating."
        )
    bending = cycles.stresses["bending"]
    warn_of_turned_mean(part.sheet, not cycles.are_loads and np.any(rotating & (bending.mean != 0)))
    return cycles.with_bending(
        Cycle(np.where(rotating, 0.0, bending.mean), np.where(rotating, bending.peak, bending.amplitude))
    )


def _swing(cycle: Cycle, run: Flags) -> Cycle:
    means, amplitudes = np.asarray(cycle)[:, run]
    highest, lowest = (means + amplitudes).max(), (means - amplitudes).min()
    return Cycle((highest + lowest) / 2, (highest - lowest) / 2)


def _with_swing(part: Part, cycles: Cycles) -> Cycles:
    """Blocks at different levels make one more cycle in each run, between the extremes of them all."""
    run = cycles.counts > 0
    if not run.any():
        return cycles
    swings = {mode: _swing(cycle, run) for mode, cycle in cycles.stresses.items()}
    largest = {mode: np.asarray(cycle.amplitude)[run].max() for mode, cycle in cycles.stresses.items()}
    if all(swing.amplitude <= (1 + VANISHING) * largest[mode] for mode, swing in swings.items()):
        return cycles
    counted = part.case.get("block_swing")
    part.sheet.assume("block_swing", counted is None)
    if not counted:
        return cycles
    stresses = {mode: Cycle(*map(np.append, cycle, swings[mode])) for mode, cycle in cycles.stresses.items()}
    return cycles._replace(stresses=stresses, counts=np.append(cycles.counts, 1.0))


def _from_blocks(part: Part) -> Cycles:
    sheet, case = part.sheet, part.case
    given, scale = blocks.read_blocks(sheet, case)
    mode = _own_mode(sheet, case) if given.has_own_mode else ""
    scales = {("stresses", one): scale for one in MODES}
    scales |= {(owner, one): _per_load(part, one) for owner, one in given.cycles if owner == "loads"}
    cycles = Cycles(blocks.by_mode(given, mode, scales), given.counts, ("loads", "bending") in given.cycles)
    if "bending" in cycles.stresses:
        cycles = _turned(part, cycles, given.rotating | (~given.stated_rotating & is_rotating(part)))
        _assume_about_bending(part, cycles, ~given.stated_rotating)
    return _with_swing(part, cycles)


def read_cycles(part: Part) -> Cycles:
    sheet, case = part.sheet, part.case
    refuse_loading(sheet, case, "blocks or a history")
    sheet.refuse("blocks", "Give blocks or a history: one of the two.", case.has("blocks") == case.has("history"))
    sheet.begin("Cycles")
    case.get("rotating")  # turning changes no stress but bending
    cycles = _from_blocks(part) if case.has("blocks") else _from_history(part)
    if case.has("history") and "bending" in cycles.stresses:
        _assume_about_bending(part, cycles, True)
    if sheet.records:
        source = "The blocks' counts" if case.has("blocks") else "Rainflow, ASTM E1049"
        sheet.step("Cycles in one run", "N_c", cycles.counts.sum(), source=source)
    return cycles
