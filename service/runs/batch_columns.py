"""The inputs of a batch, from JSON columns."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from service.calculations import batch
from service.calculations.batch import Checker, Rejection
from service.errors import Invalid
from service.mechanics.arrays import Flags, Floats, Indices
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
    checker: Checker = batch.CHECK

    def material_of(self, row: int) -> Document:
        if not self.materials:
            return {}
        names, indices = self.materials
        return {"material": names[indices[row]]}

    def request_of(self, row: int) -> Document:
        """For the single calculation of one row."""
        figures = {path: float(column[row]) for path, column in self.columns.items()}
        return batch.with_columns(self.case | self.material_of(row), figures)

    def of_rows(self, kept: Flags) -> "Inputs":
        rows = np.flatnonzero(kept)
        return replace(
            self,
            rows=len(rows),
            columns={path: column[rows] for path, column in self.columns.items()},
            materials=self.materials and (self.materials[0], self.materials[1][rows]),
            rejections=[one.among(rows) for one in self.rejections],
        )


def cannot_vary(path: str) -> str:
    return f"{path} cannot vary by row; only numbers and the material can. Send a batch for each value."


def _check_shape(columns: Document, checker: Checker) -> int:
    for path, cells in columns.items():
        place = f"columns.{printable(path, 100)}"
        if path not in checker.numeric and path != "material":
            guess = nearest(path, [*checker.numeric, "material"], 0)
            raise Invalid.at(
                place, cannot_vary(path) if path in checker.fields else f"Unknown field. Did you mean '{guess}'?"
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
    return of_columns(loaded["case"], loaded["columns"], batch.CHECK)


def of_columns(case: Document, columns: Document, checker: Checker) -> Inputs:
    inputs = Inputs(_check_shape(columns, checker), case, checker=checker)
    for path, cells in columns.items():
        if path == "material":
            distinct: dict[str, int] = {}
            indices = [distinct.setdefault(cell if isinstance(cell, str) else "", len(distinct)) for cell in cells]
            inputs.materials = list(distinct), np.array(indices)
            continue
        inputs.columns[path], faults = checker.numeric[path].read_many(cells)
        if isinstance(cells[0], str) and units.unit_in(cells[0]):
            inputs.with_unit.add(path)
        if faults:
            inputs.rejections.append(Rejection(path, np.array(list(faults)), faults.__getitem__))
    return inputs
