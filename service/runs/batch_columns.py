"""The inputs of a batch, from JSON columns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from service.calculations import batch
from service.calculations.batch import Rejection
from service.errors import Invalid
from service.mechanics.arrays import Floats, Indices
from service.tables.table import too_many_rows
from service.values import units
from service.values.documents import Document, printable
from service.values.fields import Object, Schema, load, nearest


class BatchSchema(Schema):
    case = Object(
        about="What the rows share: a request for `safety-factor`, less what the columns give.", required=True
    )
    columns = Object(
        about="Lists of equal length, by the dotted path of a numeric field, or `material`.", required=True
    )


@dataclass
class Inputs:
    rows: int
    case: Document
    columns: dict[str, Floats] = field(default_factory=dict)
    materials: tuple[list[Any], Indices] | None = None
    """The distinct names, and each row's index into them."""
    rejections: list[Rejection] = field(default_factory=list)
    with_unit: set[str] = field(default_factory=set)
    """The columns whose unit is named."""


def cannot_vary(path: str) -> str:
    return f"{path} cannot vary by row; only numbers and the material can. Send a batch for each value."


def _check_shape(columns: Document) -> int:
    for path, cells in columns.items():
        place = f"columns.{printable(path, 100)}"
        if path not in batch.NUMERIC and path != "material":
            guess = nearest(path, [*batch.NUMERIC, "material"], 0)
            raise Invalid.at(
                place, cannot_vary(path) if path in batch.FIELDS else f"Unknown field. Did you mean '{guess}'?"
            )
        if not isinstance(cells, list) or not cells:
            raise Invalid.at(place, "Give a list with a value for each row.")
        if len(cells) > batch.MAX_ROWS:
            raise too_many_rows(batch.MAX_ROWS)
        if len(cells) != (rows := len(next(iter(columns.values())))):
            raise Invalid.at(place, f"This column has {len(cells)} rows, and the first has {rows}.")
    if not columns:
        raise Invalid.at("columns", "Give at least one column.")
    return rows


def from_json(request: Any) -> Inputs:
    loaded = load(BatchSchema(), request)
    inputs = Inputs(_check_shape(loaded["columns"]), loaded["case"])
    for path, cells in loaded["columns"].items():
        if path == "material":
            distinct: dict[str, int] = {}
            indices = [distinct.setdefault(cell if isinstance(cell, str) else "", len(distinct)) for cell in cells]
            inputs.materials = list(distinct), np.array(indices)
            continue
        inputs.columns[path], faults = batch.NUMERIC[path].read_many(cells)
        if isinstance(cells[0], str) and units.unit_in(cells[0]):
            inputs.with_unit.add(path)
        if faults:
            inputs.rejections.append(Rejection(path, np.array(list(faults)), faults.__getitem__))
    return inputs
