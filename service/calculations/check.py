"""The check at the heart of most kinds: one part, one method, one verdict."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.calculations.case import Case
from service.calculations.methods import METHODS, method_of
from service.calculations.methods.base import Assessment, Method
from service.calculations.part.loading import Loading, read_loading
from service.calculations.part.part import Materials, Part
from service.calculations.sheet import RowSheet, Sheet
from service.mechanics.arrays import Flags, Floats, Indices, Value, each_row
from service.mechanics.criteria import meets
from service.values import replies as r
from service.values.documents import Document
from service.values.shapes import Snapshot

GOVERNING = ("fatigue", "yield", "none")

Figures = r.reply(
    "Verdict",
    safety_factor=r.number("The lower of the next two. Null if unbounded.", null=True),
    fatigue_safety_factor=r.number(null=True),
    yield_safety_factor=r.number(null=True),
    governing=r.one_of(GOVERNING),
    passes=r.flag("Whether the safety factor reaches the required one.", null=True),
    required_safety_factor=r.number(),
    unbounded=r.text("Why a safety factor is null.", null=True),
)


def governing(fatigue: Value, static: Value) -> Indices:
    """The index into :data:`GOVERNING`."""
    unbounded = np.minimum(fatigue, static) == np.inf
    return np.asarray(np.add(static < fatigue, unbounded * np.int8(2), dtype=np.int8))


def figures(sheet: Sheet, fatigue: Value, static: Value, required: Value) -> Document:
    factor = sheet.step("Safety factor", "n", np.minimum(fatigue, static), "", "min(n_f, n_y)")
    reason = "There is no load." if np.isinf(factor) else "The load causes no fatigue." if np.isinf(fatigue) else None
    return {
        "safety_factor": factor,
        "fatigue_safety_factor": fatigue,
        "yield_safety_factor": static,
        "governing": GOVERNING[int(governing(fatigue, static))],
        "passes": meets(factor, required),
        "required_safety_factor": required,
        "unbounded": reason,
    }


class Check(NamedTuple):
    method: Method
    part: Part
    loading: Loading
    assessment: Assessment
    required: Value

    def figures(self) -> Document:
        return figures(self.part.sheet, self.assessment.fatigue, self.assessment.static, self.required)


def check(sheet: Sheet, case: Case, data: Snapshot, by_row: Materials | None = None) -> Check:
    method = method_of(case)
    part = method.part(sheet, case, data, by_row)
    loading = read_loading(part)
    assessment = method.assess(part, loading)
    sheet.begin("Result")
    return Check(method, part, loading, assessment, method.required_factor(part))


class Rating(NamedTuple):
    """All that a batch keeps of a check."""

    method: str
    fatigue: Value
    static: Value
    required: Value


Rate = Callable[[Sheet, Case, Snapshot, Materials | None], Rating]


def rate(sheet: Sheet, case: Case, data: Snapshot, by_row: Materials | None = None) -> Rating:
    checked = check(sheet, case, data, by_row)
    return Rating(checked.method.name, checked.assessment.fatigue, checked.assessment.static, checked.required)


def case_for(name: str, case: Case) -> Case:
    """The case by one method, which takes its own default where it does not know the combination asked for."""
    case = case.replace("method", name)
    known = case.peek("options.combination") in (None, *METHODS[name].combinations)
    return case if known else case.replace("options.combination", None)


class Sweep(NamedTuple):
    sheet: RowSheet
    factors: Floats
    passes: Flags
    required: Value


def sweep(case: Case, data: Snapshot, diameters: Floats) -> Sweep:
    """The check at many diameters. One outside a fit's range is not valid, and does not pass."""
    sheet = RowSheet(len(diameters), heeds_warnings=False)
    checked = check(sheet, case.replace("section.diameter", diameters).as_trial(), data)
    factors = each_row(checked.assessment.safety_factor, len(diameters))
    return Sweep(sheet, factors, sheet.valid & (factors >= checked.required), checked.required)
