"""For kinds that answer in every mode they can."""

from collections.abc import Callable

from service.calculations.case import Case
from service.calculations.part.part import Part
from service.calculations.sheet import Sheet
from service.calculations.summary import Grid, Headline, Summary
from service.errors import Invalid
from service.mechanics.cycles import MODES
from service.values.documents import Document
from service.values.notation import quantity
from service.values.shapes import Snapshot


def each_mode(
    sheet: Sheet, case: Case, data: Snapshot, answer: Callable[[Part, str], Document], sizes_itself: bool = False
) -> Document:
    """A mode with no answer is null, and a warning says why. If none has one, the case is refused."""
    result: Document = {}
    refusals = []
    for mode in ("bending", "axial", "torsion"):
        trial = Sheet()
        part = Part(trial, case, data, sizes_itself=sizes_itself)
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


def sum_up_modes(headline: Headline, units: dict[str, str], result: Document, us: bool) -> Summary:
    """``units`` has the figures that each mode gives."""
    first = next(mode for mode in ("bending", *MODES) if result[mode])
    rows = [
        [mode.capitalize(), *(quantity(result[mode][key], unit, us) for key, unit in units.items())]
        for mode in MODES
        if result[mode]
    ]
    headings = ["Mode", *(key.replace("_", " ").capitalize() for key in units)]
    grid = Grid("By mode", headings, rows, tuple(range(1, len(headings))))
    return Summary(f"{headline.label}, {first}", quantity(headline.of(result), headline.unit, us), grids=[grid])
