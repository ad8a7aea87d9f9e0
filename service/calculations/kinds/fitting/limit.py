"""The endurance limit of the tests: by the share that failed at each level, or from a staircase."""

import numpy as np

from service.calculations.kinds.fitting.specimens import Bounds, Specimens
from service.calculations.sheet import Sheet
from service.mechanics import fitting, sn
from service.values.documents import Document

_FEW = 15
"""Our own threshold."""
_EARLY = 0.9
_UNEVEN = 0.01
"""By this share a staircase's steps may differ, as rounded levels do."""


def _warn(sheet: Sheet, tests: Specimens, lower: float | None) -> None:
    message = "The limit's scatter is poorly known from so few tests, so its lower bound is less sure than it claims."
    sheet.warn("scatter_uncertain", message, lower is not None)
    shortest = np.fmin.reduce(tests.cycles[tests.runout])
    message = (
        "Run-outs were stopped at {cycles:,.0f} cycles. This is the strength at that life, and no endurance limit."
    )
    sheet.warn("short_runouts", message, shortest < sn.KNEE_CYCLES, cycles=shortest)
    count = len(tests.amplitudes)
    sheet.warn("few_tests", f"The limit rests on {count} tests. Under {_FEW}, it is rough.", count < _FEW)


def _stopped_early(tests: Specimens) -> int | None:
    """A run-out that might yet have failed, as another did later."""
    longest = np.fmax.reduce(tests.cycles[tests.failed], initial=0)
    early = np.flatnonzero(tests.runout & (tests.cycles < _EARLY * longest))
    return int(early[0]) if len(early) else None


def why_none(tests: Specimens) -> str:
    if not tests.runout.any():
        return f"No specimen ran out, so the limit, if there is one, lies below {tests.amplitudes.min():.5g} MPa."
    if not tests.failed.any():
        return f"No specimen failed, so the limit lies above {tests.amplitudes.max():.5g} MPa."
    survived, failed = tests.amplitudes[tests.runout].max(), tests.amplitudes[tests.failed].min()
    if survived > failed:
        return "Specimens were no likelier to fail at a higher amplitude, so they give no limit."
    where = f"at about {failed:.5g} MPa" if survived == failed else f"between {survived:.5g} and {failed:.5g} MPa"
    return f"No run-out lies above a failure, so the limit's scatter is not known. The limit lies {where}."


def by_probit(sheet: Sheet, tests: Specimens, bounds: Bounds) -> Document | None:
    if (early := _stopped_early(tests)) is not None:
        message = (
            f"Test {early + 1} was stopped before another failed, so it shows no limit. Use the method likelihood."
        )
        sheet.refuse("tests", message)
    overlaps = tests.amplitudes[tests.runout].max(initial=0) > tests.amplitudes[tests.failed].min(initial=np.inf)
    if not (overlaps and (found := fitting.probit(np.log10(tests.amplitudes), tests.runout, *bounds))):
        return None
    sheet.begin("Endurance limit")
    source = "Maximum likelihood of which specimens failed, with lg S normal"
    median = sheet.step("Median endurance limit", "S_D", np.power(10, found.median), "MPa", source=source)
    sheet.step("Standard deviation of its lg", "s_D", found.deviation, source=source)
    lower = None if found.lower is None else np.power(10, found.lower)
    if lower is not None:
        sheet.step(
            "Lower limit", "S_low", lower, "MPa", source="The profile likelihood, for that survival and confidence"
        )
    message = "The median lies outside the amplitudes that were tested."
    sheet.warn("extrapolated", message, not tests.amplitudes.min() <= median <= tests.amplitudes.max())
    _warn(sheet, tests, lower)
    return {"median": median, "log_deviation": found.deviation, "lower": lower}


def _check_moves(sheet: Sheet, tests: Specimens) -> None:
    sheet.refuse("tests", "A staircase needs both failures and run-outs.", tests.runout.all() or tests.failed.all())
    moves = np.diff(tests.amplitudes) * np.where(tests.runout[:-1], 1, -1)
    usual = np.median(np.abs(moves))
    for at in np.flatnonzero((moves <= 0) | (np.abs(moves - usual) > _UNEVEN * usual))[:1].tolist():
        outcome, way = ("ran out", "above") if tests.runout[at] else ("failed", "below")
        message = f"Test {at + 1} {outcome}, so test {at + 2} must be one step {way} it, and all steps must be equal."
        sheet.refuse("tests", f"{message} Are they in the order of testing?")
    if (early := _stopped_early(tests)) is not None:
        sheet.refuse("tests", f"Test {early + 1} was stopped before another failed. Run each to the same count.")


def by_staircase(sheet: Sheet, tests: Specimens, bounds: Bounds) -> Document:
    _check_moves(sheet, tests)
    found = fitting.staircase(tests.amplitudes, tests.runout)
    count, outcome, source = len(found.indices), "failures" if found.of_failures else "run-outs", "Dixon and Mood"
    sheet.begin("Staircase")
    sheet.step(f"The {outcome}, which are counted", "n", count, source="The rarer outcome")
    sheet.step("Their lowest level", "S_0", found.lowest, "MPa", source="Of the tests")
    sheet.step("Step", "d", found.step, "MPa", source="Of the tests")
    sheet.step("Their mean number of steps above it", "i_m", found.indices.mean(), source="Of the tests")
    spread = sheet.step("The variance of that number", "v", found.indices.var(), source="Of the tests")
    formula = f"S_0 + d · (i_m {'−' if found.of_failures else '+'} 0.5)"
    sheet.step("Median endurance limit", "S_D", found.median, "MPa", formula, source)
    formula = "0.53 · d" if found.is_narrow else "1.62 · d · (v + 0.029)"
    sheet.step("Its standard deviation", "s_D", found.deviation, "MPa", formula, source)
    factor = lower = None
    if count > 1:
        factor = float(fitting.tolerance_factor(1 / count, count - 1, *bounds))
        sheet.step("Tolerance factor", "K", factor, source="From the noncentral t, for that survival and confidence")
    if factor is not None and factor * found.deviation < found.median:
        lower = sheet.step("Lower limit", "S_low", found.median - factor * found.deviation, "MPa", "S_D − K · s_D")
    _warn(sheet, tests, lower)
    figures = {"median": found.median, "deviation": found.deviation, "step": found.step, "count": count}
    return figures | {"spread_ratio": spread, "tolerance_factor": factor, "lower": lower}
