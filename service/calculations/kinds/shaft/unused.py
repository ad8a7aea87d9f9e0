"""A field of a shaft is unused only if no section used it."""

from service.calculations.case import Case
from service.calculations.kinds.shaft.analysis import Analysis
from service.calculations.kinds.shaft.schemas import SHARED
from service.calculations.kinds.shaft.sections import Section
from service.calculations.sheet import Sheet


def _shared_fields(case: Case) -> list[str]:
    return [
        path
        for name, value in case.values.items()
        if name in SHARED
        for path in ([f"{name}.{key}" for key in value] if name in ("factors", "options") else [name])
    ]


def _is_used(section: Section, path: str) -> bool:
    """What a section that had no load, or was refused, would have used is not known."""
    was_checked = section.worst.factor < float("inf")
    return not was_checked or any(one.case.has_read(path) for one in section.variants)


def _fields_of_rows(analysis: Analysis) -> list[str]:
    return [
        f"{row.path}.{path}"
        for row in (*analysis.layout.segments, *analysis.layout.notches)
        for path in (*(f"factors.{name}" for name in row.fields.get("factors", {})), "surface_finish", "roughness")
        if path.partition(".")[0] in row.fields
    ]


def note_use(sheet: Sheet, case: Case, analysis: Analysis) -> None:
    sections = analysis.sections
    for path in _shared_fields(case):
        if any(
            path not in one.place.own and variant.case.has_read(path) for one in sections for variant in one.variants
        ):
            case.get(path)
    case.get("fillet_radius")  # a default, which a shaft with no shoulder does not contradict
    used = {own.path for one in sections for path, own in one.place.own.items() if _is_used(one, path)}
    unused = [path for path in _fields_of_rows(analysis) if path not in used]
    rounded = {thinner.number for thinner, _ in analysis.layout.steps().values()}
    with_radius = [row for row in analysis.layout.segments if "fillet_radius" in row.fields]
    unused += [f"{row.path}.fillet_radius" for row in with_radius if row.number not in rounded]
    sheet.warn("unused_input", f"This calculation made no use of: {', '.join(unused)}.", bool(unused))
