"""The whole shaft's form: which fields each row shows, and its picture as it is typed."""

from collections.abc import Mapping
from typing import NamedTuple

from service.calculations.kinds import KINDS
from service.calculations.kinds.shaft.schemas import ELEMENT_TYPES, NOTCH_SHAPES, Takes
from service.context import Context
from service.reports import labels, prose
from service.runs import diagrams
from service.values.documents import Document, only
from service.web import case_forms
from service.web.forms import Form

KIND = "shaft"


class Shown(NamedTuple):
    """For which types or shapes a field is shown, and for which it is needed."""

    taken_by: str
    needed_by: str


def _fields(sorts: Mapping[str, Takes]) -> dict[str, Shown]:
    names = dict.fromkeys(name for takes in sorts.values() for name in (*takes.needed, *takes.optional))
    return {
        name: Shown(
            ",".join(sort for sort, takes in sorts.items() if name in (*takes.needed, *takes.optional)),
            ",".join(sort for sort, takes in sorts.items() if name in takes.needed),
        )
        for name in names
    }


FIELDS = {"elements": _fields(ELEMENT_TYPES), "notches": _fields(NOTCH_SHAPES)}


class Drawn(NamedTuple):
    plot: Document | None
    note: str


def drawn(context: Context, form: Form) -> Drawn:
    request, doubts = case_forms.read(Form(form.fields, form.values, form.us))
    plot, obstacle = diagrams.preview_shaft(context, only(request, *request.keys() & KINDS[KIND].schema.fields))
    if not plot:
        return Drawn(None, "The shaft is drawn here as you type. Begin with a segment's length and diameter.")
    if fault := next(iter(doubts), obstacle):
        return Drawn(plot, f"{labels.label(fault['field'], KIND)}: {prose.plain(fault['message'], form.us)}")
    return Drawn(plot, "Calculate to see the safety factor of each section.")


def _rounded(load: float) -> float:
    return float(f"{load:.7g}")


def check_of(section: Document) -> Document:
    """A section's case for the form, with loads that can be read."""
    case: Document = section["case"]
    loads = {mode: {term: _rounded(load) for term, load in cycle.items()} for mode, cycle in case["loads"].items()}
    peaks = {
        mode: max(_rounded(peak), float(f"{abs(loads[mode]['mean']) + loads[mode]['amplitude']:.15g}"))
        for mode, peak in case.get("peak_loads", {}).items()
    }
    return case | {"loads": loads} | ({"peak_loads": peaks} if peaks else {})
