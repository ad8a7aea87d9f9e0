"""Between the calculator's form and a request.

A field is named by its dotted path. A cycle is two pairs of inputs, ``PATH:term1`` with ``PATH:value1`` and so
on; the cycles of the three modes are under ``cycle``, and ``stated_as`` says whether they are loads or stresses.
"""

import re
from collections.abc import Collection
from typing import Any

from service.calculations.kinds.lifetime.damage import History
from service.errors import Invalid
from service.mechanics.cycles import TERMS
from service.values.documents import Document, leaves, with_path
from service.values.fields import Field, Flag, Quantity
from service.web.forms import Form, texts_of

KEPT = "kept:"
"""Marks what was typed for another kind, and is only carried along."""

NONE = "none"
"""Typed for a property, sets the stored value aside."""

_BARE = re.compile(r"[+−-]?[\d.,' ]+(?:[eE][+-]?\d+)?")
_CYCLE_TERM = re.compile(rf"((?:stresses|loads)\.\w+|\w+\.\d+)\.({'|'.join(TERMS)})")
_DEFAULT_TERMS = {"1": "mean", "2": "amplitude"}


def _points(text: str) -> list[Any]:
    """A history as typed or pasted. In a pasted column, an empty line is a gap."""
    cells = (
        text.splitlines()
        if "\n" in text and not re.search(r"\d[ \t|;]+[-−+]?\d|, ", text)
        else re.split(r"(?:[\s|;]|,\s)+", text)
    )
    if "|" in text:  # as the form itself writes a history, whose values may have units
        cells = text.split("|")
    return [_typed(History.point, cell.strip(), False) if cell.strip() else None for cell in cells]


def _typed(field: Field, text: str, us: bool) -> Any:
    """A bare number is in the form's units, and says so in the request unless those are the default."""
    if field.allow_none and text.lower() == NONE:
        return None
    if isinstance(field, History):
        return _points(text)
    if isinstance(field, Flag):
        return {"true": True, "false": False}.get(text, text)
    if not isinstance(field, Quantity) or not _BARE.fullmatch(text):
        return text
    if us and field.dimension.us != field.dimension.default:
        return f"{text} {field.dimension.us}"
    if not re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?", text):
        return text
    return float(text) if "." in text else int(text)


def _by_path(form: Form) -> dict[str, str]:
    texts = {path: text.strip() for path, text in form.filled().items()}
    for name, text in form.values.items():
        if (cycle := re.fullmatch(r"([\w.]+):value([12])", name)) and text.strip():
            owner = cycle[1].replace("cycle.", form.values.get("stated_as", "loads") + ".")
            path = f"{owner}.{form.values.get(f'{cycle[1]}:term{cycle[2]}', _DEFAULT_TERMS[cycle[2]])}"
            if path in texts:
                raise Invalid.at(owner, "Choose two different terms, such as mean and amplitude.")
            texts[path] = text.strip()
    return texts


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if value and all(key.isdecimal() for key in value):
        return [_with_lists(value[key]) for key in sorted(value, key=int)]
    return {key: _with_lists(item) for key, item in value.items()}


def request_of(form: Form) -> Document:
    texts, request = _by_path(form), Document()
    if "material" in texts and any(path.startswith("material.") for path in texts):
        texts["material.id"] = texts.pop("material")
    for path, text in texts.items():
        parent = path.rpartition(".")[0]
        if parent in texts:
            raise Invalid.at(parent, "Give one value, or the separate ones, but not both.")
        if field := form.field(path):
            request = with_path(request, path, _typed(field, text, form.us))
    return dict(_with_lists(request))


def values_of(request: Document) -> dict[str, str]:
    """The form that gives this request."""
    values = {"stated_as": "stresses" if "stresses" in request else "loads"}
    nulls = {path: NONE for path, value in leaves(request) if value is None and path.startswith("material.")}
    for path, text in (texts_of(request) | nulls).items():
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

    placed = {re.sub(r"^(\w+)\.(\d+)", row, path): message for path, message in form.errors.items()}
    form.errors = {"material" if path == "material.id" else path: message for path, message in placed.items()}


def switched(values: dict[str, str], methods: Collection[str]) -> dict[str, str]:
    """On a change of kind, what was only carried along comes back, and a method of another kind is put by."""
    kept = {name.removeprefix(KEPT): text for name, text in values.items() if name.startswith(KEPT)}
    values = kept | {name: text for name, text in values.items() if not name.startswith(KEPT)}
    if values.get("method", "") not in ("", *methods):
        other = values.get("other_method", "")
        values |= {"method": other if other in methods else "", "other_method": values["method"]}
    return values
