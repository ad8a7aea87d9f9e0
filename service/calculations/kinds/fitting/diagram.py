"""The plot of a fit: its specimens, with the line and its bands, or the staircase."""

import numpy as np

from service.calculations.case import Case
from service.calculations.diagrams.plot import axis, curve
from service.calculations.kinds.fitting.fitted import Fit, fit
from service.calculations.sheet import Sheet
from service.mechanics.arrays import Floats
from service.mechanics.fitting import Line
from service.values.documents import Document
from service.values.shapes import Snapshot


def _specimens(found: Fit, x: Floats) -> list[Document]:
    tests = found.tests
    outcomes = (("Failed", "failure", tests.failed), ("Ran out", "runout", tests.runout))
    return [curve(name, role, x[some], tests.amplitudes[some]) for name, role, some in outcomes if some.any()]


def _lower_name(found: Fit) -> str:
    return f"{found.bounds.survival:g} % survive, at {found.bounds.confidence:g} % confidence"


def _with_limit(
    found: Fit, line: Line | None, key: str, lives: Floats, x: Floats, span: tuple[float, float]
) -> tuple[Floats, Floats]:
    """A line from the top down, and level from where it meets the limit."""
    level = (found.result["limit"] or {}).get(key)
    if level is None:
        return np.power(10, lives), np.power(10, x)
    if line is None:
        return np.array(span), np.array([level, level])
    above = x > np.log10(level)
    knee = np.interp(np.log10(level), x[::-1], lives[::-1])
    return np.append(np.power(10, [*lives[above], knee]), span[1]), np.append(np.power(10, x[above]), [level, level])


def _of_line(found: Fit) -> Document:
    tests, line, limit = found.tests, found.line, found.result["limit"] or {}
    levels = [*tests.amplitudes, *filter(None, (limit.get("median"), limit.get("lower")))]
    span = tests.cycles.min() / 5, 3 * tests.cycles.max()
    x = np.linspace(np.log10(1.04 * max(levels)), np.log10(min(levels)), 40) if line else np.empty(0)
    median = lower = x
    curves = []
    if line:
        median, lower = np.asarray(line.life(x)), np.asarray(line.lower_life(x, *found.bounds))
        near = x[x >= np.log10(limit.get("median") or min(levels)) - 1e-9]
        half = line.student(found.bounds.confidence) * line.unbiased * np.sqrt(line.leverage(near))
        lives = np.power(10, np.concatenate([line.life(near) - half, (line.life(near) + half)[::-1]]))
        curves.append(curve("Where the median may be", "band", lives, np.power(10, [*near, *near[::-1]])))
    curves.append(curve("Median", "limit", *_with_limit(found, line, "median", median, x, span)))
    if line or limit["lower"]:
        curves.append(curve(_lower_name(found), "limit", *_with_limit(found, line, "lower", lower, x, span)))
    return {
        "title": "Specimens and their S-N line",
        "x": axis("Cycles", "", *span, "log"),
        "y": axis(f"Amplitude ({found.result['mode']})", "MPa", 0.92 * min(levels), 1.1 * max(levels), "log"),
        "curves": curves + _specimens(found, tests.cycles),
    }


def _of_staircase(found: Fit) -> Document:
    amplitudes, limit = found.tests.amplitudes, found.result["limit"]
    numbers, span = np.arange(1.0, len(amplitudes) + 1), (0, len(amplitudes) + 1)
    levels = {
        name: level for name, level in (("Median", limit["median"]), (_lower_name(found), limit["lower"])) if level
    }
    low, high = min(*amplitudes, *levels.values()) - limit["step"] / 2, amplitudes.max() + limit["step"] / 2
    curves = [curve(name, "limit", span, [level, level]) for name, level in levels.items()]
    return {
        "title": "The staircase",
        "x": axis("Test", "", *span),
        "y": axis(f"Amplitude ({found.result['mode']})", "MPa", low, high),
        "curves": [*curves, curve("In order", "guide", numbers, amplitudes), *_specimens(found, numbers)],
    }


def diagram(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    found = fit(sheet, case)
    return (_of_staircase if found.result["method"] == "staircase" else _of_line)(found) | {"points": []}
