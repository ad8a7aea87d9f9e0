"""The S-N line of the tests."""

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.fitting.specimens import Bounds, Specimens
from service.calculations.sheet import Sheet
from service.mechanics import fitting, sn
from service.mechanics.arrays import Flags
from service.mechanics.fitting import Line
from service.values.documents import Document

_FEW = 10
"""Our own threshold."""
_NOT_LINEAR = 0.05
_NO_SCATTER = 1e-9
_SOURCES = {
    "zones": "Least squares of lg N on lg S, for the failures above the highest run-out",
    "likelihood": "Maximum likelihood on all tests, with the run-outs censored",
}


def failures_on_line(tests: Specimens, method: str) -> Flags:
    highest_runout = tests.amplitudes[tests.runout].max(initial=0) if method == "zones" else 0
    return tests.failed & (tests.amplitudes > highest_runout)


def fitted(sheet: Sheet, tests: Specimens, method: str) -> Line | None:
    """None with fewer than three failures, or with one level."""
    chosen, x, y = failures_on_line(tests, method), np.log10(tests.amplitudes), np.log10(tests.cycles)
    if chosen.sum() < 3 or np.ptp(x[chosen]) < 1e-9:
        return None
    line = fitting.least_squares(x[chosen], y[chosen])
    if method == "likelihood":
        message = "The failures lie exactly on one line, as no tests do, so their likelihood has no maximum."
        sheet.refuse("tests", message, line.deviation < _NO_SCATTER)
        line = fitting.censored(x, y, tests.runout)
    message = "Life does not fall as the amplitude rises, so these tests give no S-N line. Are the columns swapped?"
    sheet.refuse("tests", message, not line.slope > 0)
    return line


def _life(sheet: Sheet, line: Line, amplitude: float, bounds: Bounds) -> Document:
    sheet.begin("Life at an amplitude")
    x = np.log10(sheet.given("Amplitude", "S_a", amplitude, "MPa"))
    median = sheet.step("Median life", "N_med", np.power(10, line.life(x)), "cycles", "10^(A − k · lg(S_a))")
    leverage = sheet.step("Leverage", "h", line.leverage(x), "", "1 / n + (lg(S_a) − x_m)² / S_xx")
    factor = fitting.tolerance_factor(leverage, line.freedom, *bounds)
    sheet.step("Tolerance factor", "K", factor, source="From the noncentral t, for that survival and confidence")
    lower = sheet.step(
        "Lower life", "N_low", np.power(10, line.lower_life(x, *bounds)), "cycles", "N_med / 10^(K · s_b)"
    )
    message = "The amplitude is outside those of the failures on the line, so its life is extrapolated."
    sheet.warn("extrapolated", message, not line.failures.min() - 1e-12 <= x <= line.failures.max() + 1e-12)
    return {"median": median, "lower": lower, "tolerance_factor": factor}


def _slope_interval(sheet: Sheet, line: Line, confidence: float) -> list[float]:
    sheet.step("Mean lg S of those failures", "x_m", line.failures.mean(), source="Of the tests")
    sheet.step("Sum of the squares about it", "S_xx", line.spread, source="Of the tests")
    student = sheet.step(
        "Student's t", "t", line.student(confidence), source="Two-sided, with n − 2 degrees of freedom"
    )
    half = student * line.unbiased / np.sqrt(line.spread)
    low = sheet.step("Slope, at least", "k_low", line.slope - half, "", "k − t · s_b / √(S_xx)")
    high = sheet.step("Slope, at most", "k_high", line.slope + half, "", "k + t · s_b / √(S_xx)")
    sheet.warn("slope_uncertain", "The slope's interval includes 0. Test at levels that lie further apart.", low <= 0)
    return [low, high]


def described(sheet: Sheet, case: Case, tests: Specimens, method: str, line: Line, bounds: Bounds) -> Document:
    chosen, source, is_censored = failures_on_line(tests, method), _SOURCES[method], method == "likelihood"
    sheet.begin("Line: lg N = A − k lg S, with S in MPa")
    sheet.step("Failures on the line", "n", chosen.sum(), source="Of the tests")
    sheet.step("Intercept", "A", line.intercept, source=source)
    sheet.step("Slope", "k", line.slope, source=source)
    sheet.step("Standard deviation of lg N", "s", line.deviation, source=source)
    sheet.step("The same, for the bounds", "s_b", line.unbiased, "", "s · √(n / (n − 2))" if is_censored else "s")
    exponent = sheet.step("Basquin's exponent", "b", -1 / line.slope, "", "−1 / k")
    coefficient = sheet.step(
        "Amplitude for one cycle", "S_1", np.power(10, line.intercept / line.slope), "MPa", "10^(A / k)"
    )
    for_reversal = sheet.step(
        "Fatigue strength coefficient", "σ_f", coefficient / np.power(2, exponent), "MPa", "S_1 / 2^b"
    )
    interval = _slope_interval(sheet, line, bounds.confidence)
    linearity = None if is_censored else fitting.linearity(line, np.log10(tests.cycles[chosen]))
    if linearity is not None:
        sheet.step("Chance of such a bend in a straight line", "p", linearity, source="The F test for lack of fit")
        sheet.warn("not_linear", "The levels' mean lives do not lie on a straight line.", linearity < _NOT_LINEAR)
    sheet.warn(
        "few_tests", f"The line rests on {chosen.sum()} failures. Under {_FEW}, it is rough.", chosen.sum() < _FEW
    )
    message = "Some lives are under 1000 cycles, where strain decides and the line may not hold."
    sheet.warn("low_cycle", message, (tests.cycles[chosen] < sn.LOW_CYCLES).any())
    message = "This method knows no endurance limit. For a steel that has one it makes the line too flat: use zones."
    sheet.warn("limit_ignored", message, is_censored)
    return {
        "intercept": line.intercept,
        "slope": line.slope,
        "slope_interval": interval,
        "deviation": line.deviation,
        "count": len(chosen) if is_censored else chosen.sum(),
        "exponent": exponent,
        "coefficient": coefficient,
        "fatigue_strength_coefficient": for_reversal,
        "linearity_p": linearity,
        "life": _life(sheet, line, case.get("amplitude"), bounds) if case.has("amplitude") else None,
    }
