"""A form has one decimal mark, and a number that could be read two ways is asked about."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from service.errors import FieldError, refuse
from service.values import units
from service.values.fields import Quantity
from service.web.forms import Form, Offer, as_text

_NAMES = {".": "point", ",": "comma"}


class _Typed(NamedTuple):
    number: str
    unit: str
    readings: dict[str, float]
    """By each decimal mark with which it is a number."""

    @property
    def mark(self) -> str | None:
        """The one that it must have."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None

    @property
    def is_doubtful(self) -> bool:
        return len(set(self.readings.values())) > 1

    def spelt(self, read_by: str, mark: str = ".") -> str:
        number = as_text(self.readings[read_by]).replace(".", mark)
        return f"{number} {self.unit}".strip()


def _typed(text: str) -> _Typed | None:
    with suppress(ValueError):
        number, unit = units.split(text)
        readings = {mark: value for mark in _NAMES if (value := units.reading(number, mark)) is not None}
        return _Typed(number, unit, readings) if readings else None
    return None


class Reading(NamedTuple):
    texts: dict[str, str]
    """By control, with a decimal point."""
    questions: dict[str, str]
    offers: dict[str, list[Offer]]


def _is_settled(one: _Typed, marks: set[str], us: bool) -> bool:
    """By the other numbers, if its own sign is their decimal mark. In US units a point is one unless they say no."""
    return len(marks) == 1 and next(iter(marks)) in one.number if marks else us and "." in one.number


def read(controls: Mapping[str, str], us: bool = False) -> Reading:
    """``controls`` has the text of each that takes a number."""
    numbers = {name: one for name, text in controls.items() if (one := _typed(text))}
    marked = {name: one for name, one in numbers.items() if one.mark}
    marks = [str(one.mark) for one in marked.values()]
    usual = max(_NAMES, key=marks.count)
    found = Reading(dict(controls), {}, {})
    for name, one in numbers.items():
        if one.is_doubtful and not _is_settled(one, set(marks), us):
            small, large = sorted(one.readings, key=lambda mark: abs(one.readings[mark]))
            found.questions[name] = f"Is {one.number} meant as {one.readings[small]:g} or as {one.readings[large]:g}?"
            found.offers[name] = [Offer(f"{one.readings[by]:g}", {name: one.spelt(by, usual)}) for by in (small, large)]
        elif one.mark and one.mark != usual:
            respelt = {other: each.spelt(one.mark, usual) for other, each in marked.items() if each.mark == one.mark}
            found.questions[name] = f"The form has a decimal {_NAMES[usual]} elsewhere, and a {_NAMES[one.mark]} here."
            found.offers[name] = [Offer(f"Use a {_NAMES[usual]} throughout", respelt)]
        if "," in one.number or one.mark == ",":
            found.texts[name] = one.spelt(one.mark or ",")
    return found


def points_in_doubt(cells: list[str], others: Mapping[str, str], us: bool) -> tuple[list[str], str | None]:
    """The same for a list of figures in one control: their texts, and the first question."""
    found = read({str(at): cell for at, cell in enumerate(cells)} | dict(others), us)
    questions = (f"Point {int(at) + 1}: {text}" for at, text in found.questions.items() if at.isdecimal())
    return [found.texts[str(at)] for at in range(len(cells))], next(questions, None)


def settled(form: Form) -> Form:
    """For a form whose controls are named by their fields: the same with decimal points, or a refusal."""
    found = read(
        {path: text for path, text in form.filled().items() if isinstance(form.field(path), Quantity)}, form.us
    )
    form.offers |= found.offers
    refuse([FieldError(field=path, message=question) for path, question in found.questions.items()])
    return Form(form.fields, form.values | found.texts, form.us)
