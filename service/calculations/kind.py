"""What a kind of calculation is, and how one is run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import marshmallow
import numpy as np

from service.calculations.case import Case
from service.calculations.sheet import ORIGINS, Sheet, plain
from service.values import replies as r
from service.values.documents import Document, get_path
from service.values.fields import Schema, load

Step = r.reply(
    "Step",
    group=r.text("The heading that it stands under."),
    name=r.text(),
    symbol=r.text("`_` starts a subscript and `^` a superscript."),
    value=r.number("Null if unbounded.", null=True),
    unit=r.text(),
    origin=r.one_of(ORIGINS),
    formula=r.text(optional=True),
    source=r.text(optional=True),
)
MaterialUsed = r.reply(
    "MaterialUsed", id=r.text(), revision=r.integer(), designation=r.text(), condition=r.text(null=True)
)
Result = r.reply(
    "Result",
    kind=r.text(),
    material=r.nested(MaterialUsed, "The stored material, if one was used.", null=True),
    warnings=r.many(r.Warning_),
    steps=r.many(Step, "The calculation as an engineer would write it out."),
)


class Headline(NamedTuple):
    """The one figure that stands for a result in a list."""

    paths: tuple[str, ...]
    label: str
    unit: str = ""

    def of(self, result: Document) -> float | None:
        return next((value for path in self.paths if (value := get_path(result, path)) is not None), None)


def _passes(before: Document, after: Document) -> bool | None:
    return after.get("passes")


@dataclass(frozen=True)
class Kind:
    name: str
    title: str
    summary: str
    schema: Schema
    reply: type[marshmallow.Schema]
    work: Callable[[Sheet, Case, Document], Document]
    headline: Headline
    example: Document
    still_holds: Callable[[Document, Document], bool | None] = _passes
    """Whether a design that was made from one result is still sound by another."""

    diagrams: tuple[str, ...] = ()
    """The first is stored with a saved version."""
    drawn_case: Callable[[Document, Document], Document] = lambda values, result: values
    """The loaded case that the diagrams show, given the result."""

    def load(self, request: Any) -> Document:
        return load(self.schema, request)

    def calculate(self, values: Document, data: Document) -> Document:
        """The result for a loaded case and the snapshot of its data."""
        sheet, case = Sheet(), Case(values)
        with np.errstate(all="ignore"):
            result = self.work(sheet, case, data)
        warn_of_unread(sheet, case)
        material = data.get("material")
        used = {key: material[key] for key in MaterialUsed._declared_fields} if material else None
        return {"kind": self.name, **plain(result), "material": used, "warnings": sheet.warnings, "steps": sheet.steps}


def warn_of_unread(sheet: Sheet, case: Case) -> None:
    if unread := case.unread():
        sheet.warn("unused_input", f"This calculation made no use of: {', '.join(unread)}.")
