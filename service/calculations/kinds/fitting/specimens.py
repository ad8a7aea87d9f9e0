"""The tests of a fit, as a request gives them."""

from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.schemas import strength
from service.calculations.sheet import Sheet
from service.errors import refuse
from service.mechanics.arrays import Flags, Floats
from service.mechanics.cycles import MODES
from service.values import units
from service.values.fields import Choice, Flag, Items, Nested, Number, Quantity, Schema

METHODS = ("zones", "likelihood", "staircase")
MOST_TESTS = 2000


class SpecimenSchema(Schema):
    amplitude = strength("Amplitude", "Half the range of a fully reversed stress.", required=True)
    cycles = Number(1, 1e13, "Cycles", "Until it failed, or was stopped. A staircase needs none.")
    runout = Flag("Run-out", "True if it was stopped unbroken.")


class FitSchema(Schema):
    tests = Items(Nested(SpecimenSchema), 1, MOST_TESTS, required=True)
    method = Choice(METHODS, "Method", "zones unless stated.")
    mode = Choice(MODES, "Mode", "How the specimens were loaded. bending unless stated.")
    survival_percent = Quantity(units.PERCENT, 50, 99.9999, "Survival", "For the lower bounds. 90 unless stated.")
    confidence_percent = Quantity(units.PERCENT, 50, 99.9, "Confidence", "For the bounds. 95 unless stated.")
    amplitude = strength("Life at an amplitude of", "Asks for the median life there, and its lower bound.")
    amplitude_assumed = Flag("The amplitudes are assumed", "Their file said only stress. The result then says so.")
    runouts_assumed = Flag("The run-outs are assumed", "Their file did not mark them. The result then says so.")


class Specimens(NamedTuple):
    """In the order of testing."""

    amplitudes: Floats
    cycles: Floats
    """NaN where not given."""
    runout: Flags

    @property
    def failed(self) -> Flags:
        return ~self.runout


class Bounds(NamedTuple):
    """In percent."""

    survival: float
    confidence: float


def specimens_of(sheet: Sheet, case: Case, needs_cycles: bool) -> Specimens:
    tests = case.get("tests")
    message = "Give its cycles. Only a staircase does without."
    missing = [at for at, one in enumerate(tests) if needs_cycles and "cycles" not in one]
    refuse([{"field": f"tests.{at}.cycles", "message": message} for at in missing[:20]])
    found = Specimens(
        np.array([one["amplitude"] for one in tests]),
        np.array([one.get("cycles", np.nan) for one in tests]),
        np.array([one.get("runout", False) for one in tests]),
    )
    sheet.begin("Tests")
    sheet.given("Specimens", "n_all", len(tests))
    sheet.given("Run-outs among them", "n_out", found.runout.sum())
    longest = np.fmax.reduce(found.cycles)
    slip = "Several failures have the highest count, {cycles:,.0f} cycles. Are they run-outs?"
    sheet.doubt("tests", slip, np.count_nonzero(found.failed & (found.cycles == longest)) > 1, cycles=longest)
    message = (
        "The file's stress was taken as the amplitude of a fully reversed cycle. If it is the range, or the top of a "
        "cycle from zero, the limit is twice too high."
    )
    sheet.warn("taken_as_amplitude", message, bool(case.get("amplitude_assumed")))
    message = "The file did not say which specimens ran out, so those with the highest count were taken to."
    sheet.warn("runouts_inferred", message, bool(case.get("runouts_assumed")))
    return found


def bounds_of(sheet: Sheet, case: Case) -> Bounds:
    survival = sheet.setting("Survival, for the lower bounds", "P_s", case.get("survival_percent"), 90, "%")
    confidence = sheet.setting("Confidence", "P_c", case.get("confidence_percent"), 95, "%")
    sheet.warn("extrapolated", "Tests as few as these say little about a survival above 95 %.", survival > 95)
    return Bounds(float(survival), float(confidence))
