"""The rows of a form's lists, which its buttons add and remove. A row's controls are named ``LIST.INDEX.FIELD``."""

import re
from collections.abc import Callable, Mapping

from service.calculations.kinds.shaft.schemas import MOST_ROWS
from service.web.forms import Form

_BUTTON = re.compile(rf"(add|remove) ({'|'.join(MOST_ROWS)}) ([0-9]{{1,3}})")
_AT_FIRST = {"segments": 3, "bearings": 2, "elements": 2, "notches": 1, "stations": 0}


def count(form: Form, name: str) -> int:
    """How many rows to show: every one that has something in it, and the blank ones that were asked for."""
    typed, asked = max(form.rows(name), default=-1) + 1, form.values.get(f"{name}:rows", "")
    if not re.fullmatch("[0-9]{1,3}", asked):
        return typed or (0 if form.rows("segments") else _AT_FIRST[name])
    return max(typed, min(int(asked), MOST_ROWS[name]))


def _moved(values: Mapping[str, str], name: str, new_index: Callable[[int], int | None]) -> dict[str, str]:
    moved = {}
    for path, text in values.items():
        if not (row := re.fullmatch(rf"{name}\.([0-9]{{1,4}})(\..*)", path)):
            moved[path] = text
        elif (index := new_index(int(row[1]))) is not None:
            moved[f"{name}.{index}{row[2]}"] = text
    return moved


def press(form: Form) -> None:
    """Do what the button says: "add segments 2" makes a blank third row, and "remove segments 2" takes it away."""
    if not (button := _BUTTON.fullmatch(form.values.pop("row", ""))):
        return
    action, name, at = button[1], button[2], int(button[3])
    rows = count(form, name)
    if action == "add":
        form.values = _moved(form.values, name, lambda index: index + (index >= at))
        form.values |= {f"{name}:rows": str(rows + 1), "row": f"{name}.{at}"}
    else:
        form.values = _moved(form.values, name, lambda index: None if index == at else index - (index > at))
        form.values[f"{name}:rows"] = str(max(rows - 1, 0))


def close_up(form: Form) -> None:
    """Drop the blank rows, so that each has the number that the result and its messages give it."""
    for name in MOST_ROWS:
        if used := form.rows(name):
            form.values = _moved(form.values, name, {old: new for new, old in enumerate(used)}.get)
            form.values[f"{name}:rows"] = str(len(used))
