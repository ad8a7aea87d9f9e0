"""One fit: the line and the limit, as far as the tests give them."""

from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.kinds.fitting import limit, line
from service.calculations.kinds.fitting.specimens import METHODS, Bounds, Specimens, bounds_of, specimens_of
from service.calculations.sheet import Sheet
from service.mechanics.fitting import Line
from service.values.documents import Document


class Fit(NamedTuple):
    tests: Specimens
    bounds: Bounds
    line: Line | None
    result: Document


def _limit(sheet: Sheet, tests: Specimens, method: str, bounds: Bounds) -> Document | None:
    if method == "likelihood":
        return None
    return (limit.by_staircase if method == "staircase" else limit.by_probit)(sheet, tests, bounds)


def _listed(tests: Specimens, method: str, has_line: bool) -> list[Document]:
    on_line = has_line & (line.failures_on_line(tests, method) | (method == "likelihood"))
    return [
        {"amplitude": amplitude, "cycles": None if np.isnan(cycles) else cycles, "runout": runout, "on_line": used}
        for amplitude, cycles, runout, used in zip(*tests, on_line, strict=True)
    ]


def fit(sheet: Sheet, case: Case) -> Fit:
    method = case.get("method", METHODS[0])
    tests, bounds = specimens_of(sheet, case, needs_cycles=method != "staircase"), bounds_of(sheet, case)
    found = None if method == "staircase" else line.fitted(sheet, tests, method)
    of_line = found and line.described(sheet, case, tests, method, found, bounds)
    of_limit = _limit(sheet, tests, method, bounds)
    no_line = "A line takes three failures on two levels" + (
        ", above the highest run-out." if method == "zones" else "."
    )
    no_limit = limit.why_none(tests) if method == "zones" else ""
    sheet.refuse(
        "tests", f"These tests give neither a line nor a limit. {no_line} {no_limit}".strip(), not (found or of_limit)
    )
    sheet.warn("no_limit", no_limit, method == "zones" and not of_limit)
    sheet.warn("no_line", no_line, method == "zones" and not found)
    knee = None
    if found and of_limit:
        knee = np.power(10, found.life(np.log10(of_limit["median"])))
        sheet.step("Knee", "N_D", knee, "cycles", "10^(A − k · lg(S_D))")
    if of_limit and of_line and of_line["life"] and case.peek("amplitude") < of_limit["median"]:
        sheet.warn("extrapolated", "The amplitude is below the limit, where most specimens do not fail at all.")
    result = {
        "method": method,
        "mode": case.get("mode", "bending"),
        "survival_percent": bounds.survival,
        "confidence_percent": bounds.confidence,
        "line": of_line,
        "limit": of_limit,
        "knee_cycles": knee,
        "tests": _listed(tests, method, bool(found)),
    }
    return Fit(tests, bounds, found, result)
