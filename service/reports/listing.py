"""Inputs and other values, written out for a reader. For pages and the PDF."""

from contextlib import suppress
from typing import Any

from service.calculations.kinds.shaft.schemas import ROW_NAMES
from service.reports import labels
from service.values import units
from service.values.documents import Document, abridged, leaves, without
from service.values.fields import Choice, Field, Quantity
from service.values.notation import converted, number, quantity

_ROW_BY_ROW = ("blocks", *ROW_NAMES)
_SHOWN_APART = (*_ROW_BY_ROW, "history", "history_unit", "columns", "labels", "tests")


def shown(value: Any, field: Field | None = None, digits: int = 10, us: bool = False) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return quantity(value, field.dimension.default if isinstance(field, Quantity) else "", us, digits)
    if isinstance(value, list):
        return ", ".join(shown(item, None, digits) for item in value) or "–"
    if value is None:
        return "–"
    return labels.choice(value) if isinstance(field, Choice) else str(value)


def typed(value: Any, field: Field | None, us: bool = False) -> str:
    """An input with its unit. One in other units than the reader's is given both ways."""
    if not isinstance(field, Quantity) or isinstance(value, list) or value is None:
        return shown(value, field)
    with suppress(ValueError):  # it may be the name of a rule
        figure, own = field.read(value), units.unit_in(value) if isinstance(value, str) else ""
        as_typed = f"{units.split(value)[0]}\u00a0{own}" if own else shown(figure, field)
        dimension = field.dimension
        is_readers = dimension.find(own) == dimension.find(dimension.us if us else dimension.default)
        return as_typed if is_readers else f"{shown(figure, field, 4, us)} ({as_typed})"
    return str(value)


def _history(request: Document) -> str:
    unit = request.get("history_unit")
    told = f"in {unit}" if unit and units.dimension_of(unit) else "in MPa unless they say otherwise"
    return f"{shown(abridged(request['history']))}; {told}"


def _label(path: str, kind: str, request: Document) -> str:
    """Lest a turning shaft's mean moment be read as a static stress."""
    is_turned = request.get("rotating") in (True, "true") and path in ("loads.bending.mean", "stresses.bending.mean")
    return labels.label(path, kind) + (", fixed in space as the shaft turns" if is_turned else "")


def _term(kind: str, path: str, value: Any, us: bool) -> str:
    field = labels.field_at(kind, path)
    text = typed(value, field, us)
    text = text.lower() if isinstance(field, Choice) else text
    return text if path.endswith((".type", ".shape")) else f"{labels.within_row(path, kind)} {text}"


def _row(kind: str, owner: str, row: Document, us: bool) -> str:
    """What it is comes first."""
    fields = sorted(leaves(row, f"{owner}.0"), key=lambda leaf: not leaf[0].endswith((".type", ".shape")))
    return ", ".join(_term(kind, path, value, us) for path, value in fields)


def inputs(kind: str, request: Document, us: bool = False) -> list[tuple[str, str]]:
    """A table's columns are not here: its result shows them, row by row."""
    rows = [
        (_label(path, kind, request), typed(value, labels.field_at(kind, path), us))
        for path, value in leaves(without(request, *_SHOWN_APART))
    ]
    if isinstance(blocks := abridged(request.get("blocks")), str):
        request, rows = without(request, "blocks"), [*rows, ("Blocks", blocks)]
    if request.get("history_unit", "MPa") != "MPa" and "history" not in request:
        rows.append(("Unit of the blocks' stresses", request["history_unit"]))
    for owner in _ROW_BY_ROW:
        rows += [
            (labels.row_title(owner, at), _row(kind, owner, one, us)) for at, one in enumerate(request.get(owner, []))
        ]
    if "history" in request:
        rows.append(("History", _history(request)))
    return rows


def figure(value: float | None, unit: str, us: bool) -> str:
    """For a table whose heading has the unit."""
    if value is None:
        return "–"
    return number(converted(value, unit)[0], 6) if us else number(value, 5)


def moment(time: str) -> str:
    return f"{time[:10]} {time[11:16]} UTC"
