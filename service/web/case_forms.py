"""Between the calculator's form and a request.

A field is named by its dotted path. A cycle is two pairs of inputs, ``PATH:term1`` with ``PATH:value1`` and so
on; the cycles of the three modes are under ``cycle``, and ``stated_as`` says whether they are loads or stresses, or
whether the controls of a turning shaft stand in for them.
"""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from service.calculations.kinds.lifetime.schemas import POINTS, History
from service.errors import FieldError
from service.mechanics.cycles import TERMS
from service.reports import labels
from service.values import units
from service.values.documents import Document, leaves, with_path
from service.values.fields import Field, Flag, Quantity
from service.values.notation import converted
from service.web import block_forms, decimals, turning_shaft
from service.web.forms import Form, as_text, texts_of, unmistakable

KEPT = "kept:"
"""Marks what was typed for another kind, and is only carried along."""

NONE = "none"
"""Typed for a property, sets the stored value aside."""

_BARE = re.compile(r"[+−-]?[\d.,' ]+(?:[eE][+-]?\d+)?")
_CYCLE_TERM = re.compile(rf"((?:stresses|loads)\.\w+|\w+\.\d+)\.({'|'.join(TERMS)})")
_CYCLE_VALUE = re.compile(r"([\w.]+):value([12])")
_FRACTION = re.compile(r"(?:([0-9]{1,3})[ -]+)?([0-9]{1,2})/(2|4|8|16|32|64)(\s*in)?")
_DEFAULT_TERMS = {"1": "mean", "2": "amplitude"}


class Read(NamedTuple):
    request: Document
    doubts: list[FieldError]
    """While there are any, the request is only a guess."""


def _cells(text: str) -> list[str]:
    """Of a history as typed or pasted. In a pasted column, an empty line is a gap."""
    if "|" in text:  # as the form itself writes a history, whose values may have units
        return text.split("|")
    is_column = "\n" in text and not re.search(r"\d[ \t|;]+[-−+]?\d|, ", text)
    return text.splitlines() if is_column else re.split(r"(?:[\s;]|,\s)+", text)


def _in_decimal_inches(text: str, us: bool) -> str:
    """As a drawing has them: 1.5", 1 1/2 or 1-7/8 in."""
    text = re.sub(r'\s*["″”]$', " in", text)
    found = _FRACTION.fullmatch(text)
    if not found or not (us or found[4]) or int(found[2]) >= int(found[3]):
        return text
    return f"{int(found[1] or 0) + int(found[2]) / int(found[3])!r} in"


def _typed(field: Field, text: str, us: bool) -> Any:
    """A bare number is in the form's units, and says so in the request unless those are the default."""
    if field.allow_none and text.lower() == NONE:
        return None
    if isinstance(field, History):
        return [_typed(POINTS[units.STRESS], cell.strip(), False) if cell.strip() else None for cell in _cells(text)]
    if isinstance(field, Flag):
        return {"true": True, "false": False}.get(text, text)
    if isinstance(field, Quantity) and field.dimension is units.LENGTH:
        text = _in_decimal_inches(text, us)
    if not isinstance(field, Quantity) or not _BARE.fullmatch(text):
        return text
    if us and field.dimension.us != field.dimension.default:
        return f"{text} {field.dimension.us}"
    if not re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?", text):
        return text
    return float(text) if "." in text else int(text)


def _owner(form: Form, control: str) -> str:
    stated_as = "stresses" if form.values.get("stated_as") == "stresses" else "loads"
    return control.replace("cycle.", f"{stated_as}.")


def _term(form: Form, control: str, slot: str) -> str:
    return form.values.get(f"{control}:term{slot}", _DEFAULT_TERMS[slot])


def _path_of(form: Form, name: str) -> str:
    cycle = _CYCLE_VALUE.fullmatch(name)
    return f"{_owner(form, cycle[1])}.{_term(form, cycle[1], cycle[2])}" if cycle else name


def blank_is_zero(control: str, terms: Collection[str], term: str) -> bool:
    """Of a mean and an amplitude, one may be left blank, and its field shows a 0. But a block is nothing without its
    amplitude."""
    return set(terms) == {"mean", "amplitude"} and (term == "mean" or not control.startswith("blocks."))


def _zeros(form: Form, typed: Collection[str]) -> dict[str, str]:
    zeros = {}
    for control in {cycle[1] for name in typed if (cycle := _CYCLE_VALUE.fullmatch(name))}:
        terms = {slot: _term(form, control, slot) for slot in _DEFAULT_TERMS}
        for slot, term in terms.items():
            if f"{control}:value{slot}" not in typed and blank_is_zero(control, terms.values(), term):
                zeros[f"{control}:value{slot}"] = "0"
    return zeros


def _with_points(form: Form, typed: dict[str, str], doubts: list[FieldError]) -> dict[str, str]:
    """The same texts, each number with a decimal point."""
    numeric = {name: text for name, text in typed.items() if isinstance(form.field(_path_of(form, name)), Quantity)}
    found = decimals.read(numeric, form.us)
    doubts += [{"field": _path_of(form, name), "message": question} for name, question in found.questions.items()]
    form.offers |= {_path_of(form, name): offers for name, offers in found.offers.items()}
    history = typed.get("history", "")
    if "|" not in history and re.search(r"\d[.,]\d{3}\b", history):
        cells, question = decimals.points_in_doubt([cell.strip() for cell in _cells(history)], numeric, form.us)
        doubts += (
            [{"field": "history", "message": f"{question} Add a zero, or leave the mark out."}] if question else []
        )
        found.texts["history"] = "|".join(cells)
    return typed | found.texts


def _by_path(form: Form, doubts: list[FieldError], is_whole: bool) -> dict[str, str]:
    typed = {
        name: text.strip() for name, text in form.values.items() if text.strip() and form.field(_path_of(form, name))
    }
    typed = _with_points(form, typed, doubts) | (_zeros(form, typed) if is_whole else {})
    texts: dict[str, str] = {}
    for name, text in typed.items():
        if (path := _path_of(form, name)) in texts:
            message = "Choose two different terms, such as mean and amplitude."
            doubts.append({"field": path.rpartition(".")[0], "message": message})
        texts[path] = text
    texts = block_forms.completed(texts, form.values.get("cycles_from")) if form.field("history") else texts
    return turning_shaft.as_loads(texts, form.values.get("stated_as"), doubts)


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if value and all(key.isdecimal() for key in value):
        return [_with_lists(value[key]) for key in sorted(value, key=int)]
    return {key: _with_lists(item) for key, item in value.items()}


def _needs_section(request: Document) -> bool:
    has_loads = any("loads" in block for block in request.get("blocks", {}).values())
    return has_loads or bool(request.keys() & {"loads", "notch"})


def read(form: Form, is_whole: bool = True) -> Read:
    """A form is not whole if a table gives the rest. Nothing blank is then taken for zero."""
    doubts: list[FieldError] = []
    texts, request = _by_path(form, doubts, is_whole), Document()
    if "material" in texts and any(path.startswith("material.") for path in texts):
        texts["material.id"] = texts.pop("material")
    if not is_whole and form.values.get("stated_as") == turning_shaft.NAME:  # whose loads may all be in the table
        texts.setdefault("rotating", "true")
    if form.us and form.field("series"):
        texts.setdefault("series", "inch")
    for path, text in texts.items():
        if (parent := path.rpartition(".")[0]) in texts:
            doubts.append({"field": parent, "message": "Give one value, or the separate ones, but not both."})
        elif field := form.field(path):
            request = with_path(request, path, _typed(field, text, form.us))
    if is_whole and request.get("section") == {"shape": "round"} and not _needs_section(request):
        del request["section"]  # the form's starting value, left untouched
    return Read(dict(_with_lists(request)), doubts)


def _for_form(value: Any, field: Quantity, us: bool) -> str:
    """A quantity with no digit lost, and bare only if it is in the form's units."""
    dimension, text = field.dimension, as_text(value)
    if isinstance(value, str):
        text = unmistakable(text)
        if units.unit_in(text):
            return text.removesuffix(f" {dimension.us}") if us else text
    if not us or dimension.us == dimension.default:
        return text
    figure = field.read(value)
    in_us = converted(figure, dimension.default)[0]
    is_exact = math.isclose(dimension.unit(dimension.us).to_default(in_us), figure, rel_tol=1e-11)
    return as_text(in_us) if is_exact else f"{text} {dimension.default}"


def has_us_units(request: Document) -> bool:
    endings = tuple(f" {one.us}" for one in units.WITH_US_UNITS)
    return any(isinstance(value, str) and value.endswith(endings) for _, value in leaves(request))


def is_in_us_units(request: Document, kind: str) -> bool:
    """Whether most of it was typed in them. A revision opens in those, so that a figure can be overtyped."""
    fields = ((labels.field_at(kind, path), value) for path, value in leaves(request))
    typed = [(one.dimension, value) for one, value in fields if isinstance(one, Quantity)]
    votes = [str(value).endswith(f" {of.us}") for of, value in typed if of.us != of.default]
    return 2 * sum(votes) > len(votes)


def values_of(request: Document, kind: str, us: bool = False) -> dict[str, str]:
    """The form that gives this request."""
    texts = texts_of(request)
    for path, value in leaves(request):
        field = labels.field_at(kind, path)
        if value is None and path.startswith("material."):
            texts[path] = NONE
        elif isinstance(field, Quantity) and value is not None:
            texts[path] = _for_form(value, field, us)
    values = {"stated_as": "stresses" if "stresses" in request else "loads", "units": "us" if us else "si"}
    if labels.field_at(kind, "series"):
        values["series"] = "metric"
    for path, text in block_forms.where_it_fits(turning_shaft.where_it_fits(texts)).items():
        if cycle := _CYCLE_TERM.fullmatch(path):
            owner = re.sub(r"^(stresses|loads)\.", "cycle.", cycle[1])
            slot = 2 if f"{owner}:term1" in values else 1
            values |= {f"{owner}:term{slot}": cycle[2], f"{owner}:value{slot}": text}
        else:
            values["material" if path == "material.id" else path] = text
    return values


def place_errors(form: Form) -> None:
    """A request's lists have no blank rows, and name a material by ``id``. Put each error where it was typed."""

    def row(match: re.Match[str]) -> str:
        return f"{match[1]}.{used[int(match[2])]}" if int(match[2]) < len(used := form.rows(match[1])) else match[0]

    def place(path: str) -> str:
        if path in form.offers:  # asked by the form itself
            return path
        if form.values.get("stated_as") == turning_shaft.NAME:
            path = turning_shaft.control_of(path)
        return "material" if path == "material.id" else re.sub(r"^(\w+)\.(\d+)", row, path)

    placed: dict[str, str] = {}
    for path, message in form.errors.items():
        placed.setdefault(place(path), message)
    form.errors = placed


def switched(values: Mapping[str, str], methods: Collection[str]) -> dict[str, str]:
    """On a change of kind, what was only carried along comes back, and a method of another kind is put by."""
    kept = {name.removeprefix(KEPT): text for name, text in values.items() if name.startswith(KEPT)}
    values = kept | {name: text for name, text in values.items() if not name.startswith(KEPT)} | {"action": "switch"}
    if values.get("method", "") not in ("", *methods):
        other = values.get("other_method", "")
        values |= {"method": other if other in methods else "", "other_method": values["method"]}
    return values
