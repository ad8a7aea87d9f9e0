"""What a kind of calculation is, and how one is run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import marshmallow
import numpy as np

from service.calculations.assumptions.declared import Assumption
from service.calculations.assumptions.judging import Judge, Trial, changed
from service.calculations.assumptions.readings import Reading
from service.calculations.assumptions.replies import Judgement
from service.calculations.case import Case, warn_of_unread
from service.calculations.diagrams.diagram import Diagram
from service.calculations.part.slips import unused_demands
from service.calculations.sheet import ORIGINS, Sheet, plain, scratch
from service.calculations.summary import Headline, Summary
from service.errors import Invalid
from service.values import replies as r
from service.values.documents import Document, only
from service.values.fields import Schema, load
from service.values.shapes import Snapshot

StepReply = r.reply(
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
    Judgement,
    kind=r.text(),
    material=r.nested(MaterialUsed, "The stored material, if one was used.", null=True),
    warnings=r.many(r.Warning_),
    steps=r.many(StepReply, "The calculation as an engineer would write it out."),
)


class Example(NamedTuple):
    """A request that is one click away in the calculator."""

    slug: str
    title: str
    request: Document
    source: str = ""
    kind: str = ""
    """Filled in by the list of kinds."""


def _passes(result: Document) -> bool | None:
    return result.get("passes")


@dataclass(frozen=True)
class Kind:
    name: str
    title: str
    summary: str
    schema: Schema
    reply: type[marshmallow.Schema]
    work: Callable[[Sheet, Case, Snapshot], Document]
    headline: Headline
    sum_up: Callable[[Document, bool], Summary]
    """From a result, of this release or an older one, and whether to show US units."""
    examples: tuple[Example, ...]
    still_holds: Callable[[Document, Document], bool | None] = lambda before, after: _passes(after)
    """Whether a design that was made from one result is still sound by another."""
    as_chosen: Callable[[Document, Snapshot], Snapshot] = lambda result, data: data
    """The data, narrowed to what a result chose from it."""
    passes: Callable[[Document], bool | None] = _passes
    """Whether a result passes as assumed. None where it judges nothing."""
    retry: Callable[[Reading, Document], Trial] | None = None
    """For a result under another reading, where ``work``, ``headline`` and ``still_holds`` will not do."""
    reading: Callable[[Case, Snapshot], Reading] = Reading
    """The reading from which the others start."""
    change: Callable[[Reading, Sequence[Assumption]], Reading] = changed
    """What makes the other reading of some assumptions."""
    points: Callable[[Document], int] = lambda values: 0
    """How many points or samples a loaded case works on, where that can be very many."""

    diagrams: tuple[Diagram, ...] = ()
    """The first is stored with a saved version."""
    drawn_case: Callable[[Document, Document], Document] = lambda values, result: values
    """The loaded case that the diagrams show, given the result."""

    @property
    def example(self) -> Document:
        return self.examples[0].request

    def load(self, request: Any) -> Document:
        return load(self.schema, request)

    def calculate(self, values: Document, data: Snapshot) -> Document:
        """The result for a loaded case and the snapshot of its data."""
        sheet, case = Sheet(), Case(values)
        with np.errstate(all="ignore"):
            result = self.work(sheet, case, data)
            warn_of_unread(sheet, case)
            sheet.assume("unused_demand", self.passes(result) is not None and bool(unused_demands(case)))
            result |= self._judge(case, data, result).judgement(sheet)
        material = data.get("material")
        used = only(material, *MaterialUsed._declared_fields) if material else None
        return {"kind": self.name, **plain(result), "material": used, "warnings": sheet.warnings, "steps": sheet.steps}

    def _judge(self, case: Case, data: Snapshot, result: Document) -> Judge:
        def retry(reading: Reading) -> Trial:
            if self.retry:
                return self.retry(reading, result)
            after = self.work(scratch(), reading.case, reading.data)
            return Trial(self.headline.of(after), bool(self.still_holds(result, after)))

        return Judge(self.reading(case, data), self.passes(result), retry, self.headline.lower_is_worse, self.change)

    def draw(self, values: Document, data: Snapshot, result: Document) -> Iterator[Document]:
        """Those of its diagrams that suit the case, the main one first."""
        for diagram in self.diagrams:
            with suppress(Invalid):
                yield diagram.calculate(self.drawn_case(values, result), data) | {"warnings": []}
