"""What templates can call."""

import re
from typing import Any
from urllib.parse import urlencode

import orjson
from flask import request, url_for
from jinja2 import Environment, pass_context
from markupsafe import Markup

from service import __version__
from service.calculations.assumptions import wording
from service.calculations.kinds import KINDS
from service.calculations.kinds.lifetime.schemas import UNITS as HISTORY_UNITS
from service.calculations.kinds.shaft.schemas import MOST_ROWS
from service.calculations.methods import METHODS
from service.calculations.part.material import display_name
from service.materials.headings import FIELDS
from service.mechanics.cycles import MODES, TERMS
from service.reports import answer, drawing, labels, listing, prose, sketch, standing, steps
from service.values import notation, units
from service.values.documents import Document, get_path
from service.values.fields import Choice, Field, Flag, Time
from service.values.shapes import ShownVersion
from service.web import case_forms, nodes, rows, sentences, shafts, tabs, turning_shaft
from service.web.forms import Form
from service.web.pages import is_us

_TAGS = {"": "{}", "sub": "<sub>{}</sub>", "sup": "<sup>{}</sup>", "supsub": "<sup><sub>{}</sub></sup>"}
_WORKING = re.compile(
    r"steps\.|\.(?:assumptions|together|errors)\.|^modes\.|^(?:sections|stations|limits|elements|matrix|tests)\.|^bearings\.\d+\.(?!radial)|^governing_section"
)
"""In the path of a change that only follows from others."""
_CHANGES = {"headline": "Result", "kind": "Calculation"}
_RESULT_UNITS = {
    "length": "mm", "mass": "kg", "twist": "°", "critical_speed": "rpm", "largest_deflection": "mm",
    "largest_bending_moment": "N·m", "radial_force": "N",
}  # fmt: skip
_SECTIONS = {"input": "Input", "data": "Data used", "result": "Result"}
_HEADINGS = ("Description", *_SECTIONS.values(), "Assumptions", "Steps")


def _formula(text: str) -> Markup:
    return Markup("").join(Markup(_TAGS[place]).format(piece) for place, piece in notation.runs(text))


@pass_context
def _unit(context: Any, unit: str) -> str:
    """It asks for the context, as Jinja would otherwise work out the filter of a constant once, for all readers."""
    return units.us_unit(unit) if is_us() else unit


def _change_groups(changes: list[Document], version: ShownVersion) -> dict[str, list[tuple[str, str, str]]]:
    """A diff under headings, with each step by its name and each value with its unit."""
    by_symbol = {step["symbol"]: step for step in version["result"]["steps"]}
    groups: dict[str, list[tuple[str, str, str]]] = {}
    for change in changes:
        top, _, path = change["path"].partition(".")
        values = change["from"], change["to"]
        if top == "result" and path.startswith("steps."):
            step = by_symbol.get(symbol := path.removeprefix("steps."), {"name": symbol, "unit": ""})
            heading, name = "Steps", step["name"]
            before, after = (
                "–" if value is None else notation.quantity(value, step["unit"], is_us()) for value in values
            )
        elif top == "result" and path.startswith(("assumptions.", "together.")):
            *_, code, term = path.split(".")
            heading, name = "Assumptions", f"{labels.in_words(code)}: {'otherwise' if term == 'value' else term}"
            before, after = (listing.shown(value, None, 4) for value in values)
        elif top != "input" and _WORKING.search(path):
            continue
        elif top == "result" and (unit := _RESULT_UNITS.get(path.rpartition(".")[2])):
            heading, name = "Result", labels.label(path)
            before, after = ("–" if value is None else notation.quantity(value, unit, is_us()) for value in values)
        else:
            field = _field_of_change(change["path"]) if top in ("input", "data") else None
            heading, name = (
                _SECTIONS.get(top, "Description"),
                labels.label(path, version["kind"]) if top == "input" else labels.in_words(path or top),
            )
            before, after = (listing.shown(value, field, 4 if top == "result" else 10, is_us()) for value in values)
            if top != "input" and heading != "Description":
                before, after = (prose.source(text).replace("_", " ") for text in (before, after))
        if before != after or top != "result" or version["kind"] != "shaft":
            groups.setdefault(heading, []).append((name, before, after))
    return {heading: groups[heading] for heading in _HEADINGS if heading in groups}


def _field_of_change(path: str) -> Field | None:
    """The field, and so the unit, of a changed value in a material or in an analysis's input."""
    if path.startswith("input."):
        return labels.field_at(None, path.removeprefix("input."))
    return FIELDS.get(re.sub(r"\.\d+", ".0", path.removeprefix("data.material.")))


def _change_label(path: str) -> str:
    if path.startswith("input."):
        return labels.label(path.removeprefix("input."))
    return _CHANGES.get(path) or labels.in_words(path.removeprefix("data."))


def _error_label(path: str, form: Form) -> str:
    """A path of a case, or of another form, or else a place in a file."""
    field = form.field(path)
    if labels.field_at(None, path) or not (field and field.title) or path.startswith(MODES):
        return labels.label(path)
    return field.title


def _this_page(**changes: Any) -> str:
    """The address of this list with other parameters, from its first page unless a cursor is one of them."""
    kept = (name for name in request.args if request.args[name] and name not in ("cursor", "done", "units"))
    values: Document = {name: request.args.getlist(name) for name in kept} | changes
    if "endpoint" in changes:
        path = url_for(values.pop("endpoint"))
    else:
        path = url_for(request.endpoint or "", **request.view_args or {})
    return f"{path}?{urlencode({name: value for name, value in values.items() if value is not None}, doseq=True)}"


def register(environment: Environment) -> None:
    environment.filters.update(
        formula=_formula,
        in_words=wording.in_words,
        other_warnings=wording.other_warnings,
        field_of_change=_field_of_change,
        image=drawing.image,
        headline=lambda value, kind, passes=None: standing.headline(value, kind, passes, is_us()),
        is_worse=standing.is_worse,
        number=notation.number,
        quantity=notation.quantity,
        factor=notation.factor,
        moment=listing.moment,
        label=labels.in_words,
        field_label=labels.label,
        error_label=_error_label,
        node_title=nodes.title_of,
        change_label=_change_label,
        plain=prose.plain,
        figure=lambda value, unit="MPa": listing.figure(value, unit, is_us()),
        unit=_unit,
        embedded=drawing.embedded,
        prefixed=lambda name, prefix: prefix + name,
        shown=lambda value, field=None, digits=10: listing.shown(value, field, digits, is_us()),
        at=get_path,
        material_name=display_name,
        sentence=sentences.sentence,
        indented=lambda value: orjson.dumps(value, option=orjson.OPT_INDENT_2).decode(),
        choice=labels.choice,
        who=lambda name: sentences.SYSTEM_ACTORS.get(name, name),
    )
    environment.tests.update(
        choice_field=lambda field: isinstance(field, Choice),
        peak=lambda path: path.startswith("peak_"),
        flag_field=lambda field: isinstance(field, Flag),
        time_field=lambda field: isinstance(field, Time),
    )
    environment.globals.update(
        answer_of=answer.answer,
        word_for=answer.word_for,
        listing=listing,
        worked_steps=steps,
        sketch=sketch,
        address=tabs.address,
        blank_is_zero=case_forms.blank_is_zero,
        row_count=rows.count,
        HISTORY_UNITS={name: name for names in HISTORY_UNITS.values() for name in names},
        MOST_ROWS=MOST_ROWS,
        SHAFT_FIELDS=shafts.FIELDS,
        METHODS=METHODS,
        DUTIES=turning_shaft.DUTIES,
        standing=standing,
        change_groups=_change_groups,
        this_page=_this_page,
        KINDS=KINDS,
        MODES=MODES,
        TERMS=TERMS,
        MATERIAL_FIELDS=FIELDS,
        VERSION=__version__,
    )
