"""For kinds that answer in every mode they can."""

from collections.abc import Callable

from service.calculations.case import Case
from service.calculations.part.part import Part
from service.calculations.sheet import Sheet
from service.errors import Invalid
from service.values.documents import Document


def each_mode(sheet: Sheet, case: Case, data: Document, answer: Callable[[Part, str], Document]) -> Document:
    """A mode with no answer is null, and a warning says why. If none has one, the case is refused."""
    result: Document = {}
    refusals = []
    for mode in ("bending", "axial", "torsion"):
        trial = Sheet()
        part = Part(trial, case, data)
        try:
            with case.attempt():
                result[mode] = answer(part, mode)
            sheet.take(trial)
        except Invalid as refusal:
            result[mode] = None
            refusals.append(refusal)
            sheet.warn("mode_left_out", f"There is no answer for {mode}. {refusal.detail}")
    if not any(result.values()):
        raise refusals[0]
    return result
