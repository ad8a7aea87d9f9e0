"""What templates can call."""

import base64
import re
from typing import Any
from urllib.parse import urlencode

import orjson
from flask import request, url_for
from jinja2 import Environment
from markupsafe import Markup

from service import __version__
from service.calculations.assumptions import wording
from service.calculations.kinds import KINDS
from service.calculations.methods import METHODS
from service.calculations.part.material import display_name
from service.materials import lists
from service.materials.headings import FIELDS
from service.mechanics.cycles import MODES, TERMS
from service.reports import answer, drawing, listing, standing
from service.values import notation
from service.values.documents import Document, get_path
from service.values.fields import Choice, Field, Flag, Time
from service.values.shapes import ShownVersion
from service.web import sentences

_TAGS = {"": "{}", "sub": "<sub>{}</sub>", "sup": "<sup>{}</sup>", "supsub": "<sup><sub>{}</sub></sup>"}
_CHOICE_TITLES = {name: method.title for name, method in METHODS.items()} | {"qa": "QA"}
_SECTIONS = {"input": "Input", "data": "Data used", "result": "Result"}
_HEADINGS = ("Description", *_SECTIONS.values(), "Assumptions", "Steps")


def _formula(text: str) -> Markup:
    return Markup("").join(Markup(_TAGS[place]).format(piece) for place, piece in notation.runs(text))


def _picture(plot: Document, us: bool = False) -> str:
    """As an image, the SVG's inline styles need no exception from the content security policy."""
    return f"data:{drawing.SVG};base64,{base64.b64encode(drawing.picture(plot, us=us)).decode()}"


def _change_groups(changes: list[Document], version: ShownVersion) -> dict[str, list[tuple[str, str, str]]]:
    """A diff under headings, with each step by its name and each value with its unit."""
    steps = {step["symbol"]: step for step in version["result"]["steps"]}
    groups: dict[str, list[tuple[str, str, str]]] = {}
    for change in changes:
        top, _, path = change["path"].partition(".")
        values = change["from"], change["to"]
        if top == "result" and path.startswith("steps."):
            step = steps.get(symbol := path.removeprefix("steps."), {"name": symbol, "unit": ""})
            heading, name = "Steps", step["name"]
            before, after = ("–" if value is None else notation.quantity(value, step["unit"]) for value in values)
        elif top == "result" and path.startswith(("assumptions.", "together.")):
            *_, code, term = path.split(".")
            heading, name = "Assumptions", f"{listing.label(code)}: {'otherwise' if term == 'value' else term}"
            before, after = (listing.shown(value, None, 4) for value in values)
        elif "steps." in path or ".assumptions." in path or ".together." in path or path.startswith("modes."):
            continue
        else:
            field = listing.field_at(version["kind"], path) if top in ("input", "data") else None
            heading, name = _SECTIONS.get(top, "Description"), listing.label(path or top)
            before, after = (listing.shown(value, field, 4 if top == "result" else 10) for value in values)
        groups.setdefault(heading, []).append((name, before, after))
    return {heading: groups[heading] for heading in _HEADINGS if heading in groups}


def _field_of_change(path: str) -> Field | None:
    """The field, and so the unit, of a changed value in a material or in an analysis's input."""
    inputs = (listing.field_at(kind, path.removeprefix("input.")) for kind in KINDS if path.startswith("input."))
    return FIELDS.get(re.sub(r"\.\d+", ".0", path.removeprefix("data.material."))) or next(filter(None, inputs), None)


def _this_page(**changes: Any) -> str:
    """The address of this list with other parameters, from its first page unless a cursor is one of them."""
    values = {name: text for name, text in request.args.items() if text and name not in ("cursor", "done")} | changes
    if "endpoint" in changes:
        path = url_for(values.pop("endpoint"))
    else:
        path = url_for(request.endpoint or "", **request.view_args or {})
    return f"{path}?{urlencode({name: value for name, value in values.items() if value is not None})}"


def register(environment: Environment) -> None:
    environment.filters.update(
        formula=_formula,
        in_words=wording.in_words,
        other_warnings=wording.other_warnings,
        field_of_change=_field_of_change,
        picture=_picture,
        headline=standing.headline,
        is_worse=standing.is_worse,
        number=notation.number,
        quantity=notation.quantity,
        factor=notation.factor,
        moment=listing.moment,
        label=listing.label,
        shown=listing.shown,
        at=get_path,
        material_name=display_name,
        list_text=lambda items, path: lists.to_text(path, items, " | "),
        sentence=sentences.sentence,
        indented=lambda value: orjson.dumps(value, option=orjson.OPT_INDENT_2).decode(),
        choice=lambda name: _CHOICE_TITLES.get(name) or name.replace("_", " ").capitalize(),
        who=lambda name: sentences.SYSTEM_ACTORS.get(name, name),
    )
    environment.tests.update(
        choice_field=lambda field: isinstance(field, Choice),
        flag_field=lambda field: isinstance(field, Flag),
        time_field=lambda field: isinstance(field, Time),
    )
    environment.globals.update(
        answer_of=answer.answer,
        word_for=answer.word_for,
        listing=listing,
        standing=standing,
        change_groups=_change_groups,
        this_page=_this_page,
        KINDS=KINDS,
        MODES=MODES,
        TERMS=TERMS,
        MATERIAL_FIELDS=FIELDS,
        VERSION=__version__,
    )
