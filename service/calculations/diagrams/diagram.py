"""What a diagram is, and how one is calculated."""

from collections.abc import Callable
from typing import NamedTuple

import marshmallow
import numpy as np

from service.calculations.case import Case, warn_of_unread
from service.calculations.diagrams.plot import Plot
from service.calculations.sheet import Sheet, plain
from service.values.documents import Document
from service.values.fields import Schema
from service.values.shapes import Snapshot


class Diagram(NamedTuple):
    name: str
    summary: str
    schema: Schema
    work: Callable[[Sheet, Case, Snapshot], Document]
    example: Document | None = None
    """Filled in by the list of kinds."""
    reply: type[marshmallow.Schema] = Plot

    def calculate(self, values: Document, data: Snapshot) -> Document:
        sheet, case = Sheet(), Case(values)
        with np.errstate(all="ignore"):
            plot = self.work(sheet, case, data)
        warn_of_unread(sheet, case)
        return {"name": self.name, **plain(plot), "warnings": sheet.warnings}
