"""One part under a table of load cases, as something that can be saved and reviewed.

The rows are calculated as a batch. The verdict, steps and assumptions are the ordinary check of the row that governs.
"""

from typing import Any, NamedTuple

import numpy as np
from marshmallow import ValidationError, pre_load

from service.calculations import batch
from service.calculations.assumptions.judging import retry_check
from service.calculations.assumptions.readings import Reading
from service.calculations.assumptions.replies import VERDICTS
from service.calculations.assumptions.wording import in_words
from service.calculations.case import Case
from service.calculations.check import GOVERNING, Figures, check
from service.calculations.diagrams.limits import HAIGH
from service.calculations.kind import Example, Kind, Result
from service.calculations.part.loading import LOAD_NAMES
from service.calculations.schemas import CheckSchema
from service.calculations.sheet import Sheet
from service.calculations.summary import Grid, Headline, Summary
from service.errors import refuse
from service.mechanics.arrays import Floats
from service.values import replies as r
from service.values.documents import Document, printable, with_path, without
from service.values.fields import MAX_ERRORS, Flag, Items, Object, Text, nearest
from service.values.notation import converted, factor, number
from service.values.shapes import Snapshot

MOST_ROWS, MOST_COLUMNS = 500, 20
OWN_FIELDS = ("columns", "labels", "unit_assumed")
_COLUMNS_SIDE_BY_SIDE = 5


def _column(path: str, cells: Any, rows: int) -> Floats:
    if path not in batch.NUMERIC:
        guess = nearest(path, batch.NUMERIC, 0)
        raise ValidationError(f"Only a number of the case can be a column. Did you mean '{guess}'?")
    if not isinstance(cells, list) or not 1 <= len(cells) <= MOST_ROWS or len(cells) != rows:
        raise ValidationError(f"Give a list of 1 to {MOST_ROWS} values, as long as the other columns.")
    field = batch.NUMERIC[path]
    values, faults = field.read_many(cells)
    faults = dict.fromkeys(np.flatnonzero(~field.within(values)).tolist(), field.range_message) | faults
    if faults:
        raise ValidationError({row: [message] for row, message in faults.items()})
    return np.asarray(values)


class Columns(Object):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> dict[str, Floats]:
        if not isinstance(value, dict) or not 1 <= len(value) <= MOST_COLUMNS:
            raise ValidationError(f"Give 1 to {MOST_COLUMNS} columns, as lists by the dotted path of their field.")
        first = next(iter(value.values()))
        columns, faults = {}, {}
        for path, cells in value.items():
            try:
                columns[path] = _column(path, cells, len(first) if isinstance(first, list) else 0)
            except ValidationError as error:
                faults[printable(path, 100)] = error.messages
        if faults:
            raise ValidationError(faults)
        return columns


class LoadCasesSchema(CheckSchema):
    columns = Columns("Columns", f"Up to {MOST_ROWS} rows, by the dotted path of a numeric field.", required=True)
    labels = Items(Text(100, "Load case", allow_none=True), 1, MOST_ROWS)
    unit_assumed = Flag("The stresses named no unit", "They are taken as MPa, and judged in ksi too.")

    @pre_load
    def _place_columns(self, data: Any, **kwargs: Any) -> Any:
        if not isinstance(data, dict) or "columns" not in data:
            return data
        try:
            columns: Any = self.fields["columns"].deserialize(data["columns"])
        except ValidationError as error:
            raise ValidationError({"columns": error.messages}) from None
        return batch.with_columns(data, columns)


def request_of_row(request: Document, row: int) -> Document:
    """The request for the ordinary check of one row."""
    figures = {path: cells[row] for path, cells in request["columns"].items()}
    return batch.with_columns(without(request, *OWN_FIELDS), figures)


class _Table(NamedTuple):
    outcome: batch.Outcome
    governing: int
    unitless: list[str]


def _checked(case: Case, data: Snapshot) -> _Table:
    columns = case.peek("columns")
    rows = len(next(iter(columns.values())))
    whole = batch.Batch(rows, without(case.values, *OWN_FIELDS), data, columns, [])
    whole = whole._replace(is_file=bool(case.peek("unit_assumed")))
    outcome = batch.calculate(whole)
    errors = outcome.errors(MAX_ERRORS)
    refuse([error | {"message": f"Row {row + 1}: {error['message']}"} for row, error in errors])
    severity = (outcome.verdict != VERDICTS.index("passes")).astype(int) + ~outcome.passes
    return _Table(outcome, int(np.lexsort([outcome.safety_factor, -severity])[0]), batch.unitless_stresses(whole))


def _table(case: Case, data: Snapshot) -> _Table:
    return case.remember("table", lambda: _checked(case, data))


def _values_of_row(values: Document, row: int) -> Document:
    for path, column in values["columns"].items():
        values = with_path(values, path, column[row])
    return without(values, *OWN_FIELDS)


def _governing_row(case: Case, data: Snapshot) -> Reading:
    table = _table(case, data)
    return Reading(Case(_values_of_row(case.values, table.governing), table.unitless), data)


def _rows(case: Case, outcome: batch.Outcome, labels: list[str | None]) -> list[Document]:
    depends_on = outcome.depends_on()
    return [
        {
            "label": label,
            "inputs": {path: column[row] for path, column in case.peek("columns").items()},
            "safety_factor": outcome.safety_factor[row],
            "governing": GOVERNING[outcome.governing[row]],
            "verdict": VERDICTS[outcome.verdict[row]],
            "depends_on": depends_on.sets[depends_on.rows[row]],
        }
        for row, label in enumerate(labels)
    ]


def load_cases(sheet: Sheet, case: Case, data: Snapshot) -> Document:
    outcome, governing, unitless = _table(case, data)
    labels = case.peek("labels") or [None] * len(outcome.passes)
    sheet.refuse("labels", "Give one label for each row.", len(labels) != len(outcome.passes))
    for name in case.values:  # the batch has warned of what it did not use
        case.get(name)
    checked = check(sheet, *_governing_row(case, data))
    figures = checked.figures()
    sheet.assume("unit", bool(unitless))
    said = {warning["code"] for warning in sheet.warnings} - {"implausible"}
    for one in outcome.cautions.values():
        place = "" if one.where.all() or one.where[governing] else f"Row {one.first_row + 1}: "
        sheet.warn(one.code, place + one.message, one.code not in said)
    return {
        "method": checked.method.name,
        **figures,
        "safety_factor": outcome.safety_factor.min(),
        "governing_row": governing,
        "rows": _rows(case, outcome, labels),
    }


def _heading(path: str, us: bool) -> str:
    owner, *rest = path.split(".")
    field = batch.NUMERIC[path]
    name = field.title
    if owner in ("loads", "stresses"):
        name = f"{LOAD_NAMES[rest[0]] if owner == 'loads' else f'{rest[0].capitalize()} stress'}, {rest[1]}"
    unit = field.dimension.us if us else field.dimension.default
    return f"{name} [{unit}]" if unit else name


def _figure(path: str, value: float, us: bool) -> str:
    return number(converted(value, batch.NUMERIC[path].dimension.default)[0] if us else value, 6)


def _grid(result: Document, us: bool) -> Grid:
    headings = [_heading(path, us) for path in result["rows"][0]["inputs"]]
    is_wide = len(headings) > _COLUMNS_SIDE_BY_SIDE
    rows = []
    for index, row in enumerate(result["rows"], 1):
        inputs = [_figure(path, value, us) for path, value in row["inputs"].items()]
        if is_wide:
            inputs = ["; ".join(f"{heading}: {text}" for heading, text in zip(headings, inputs, strict=True))]
        shown = factor(row["safety_factor"], result["required_safety_factor"])
        name = f"{index}. {row['label']}" if row["label"] else str(index)
        rows.append([name, *inputs, shown, row["verdict"], in_words(row["depends_on"])])
    headings = ["Load case", *(["Input"] if is_wide else headings), "Factor", "Verdict", "Depends on"]
    numeric = tuple(range(2 if is_wide else 1, len(headings) - 2))
    return Grid("Load cases", headings, rows, numeric, checks=tuple(range(len(rows))))


def _summary(result: Document, us: bool) -> Summary:
    rows, at, required = result["rows"], result["governing_row"], result["required_safety_factor"]
    label = f", “{rows[at]['label']}”," if rows[at]["label"] else ""
    verdicts = [row["verdict"] for row in rows]
    facts = [
        ("Required", factor(required)),
        ("Rows", str(len(rows))),
        ("Failing", str(verdicts.count("fails"))),
        ("Passing only as assumed", str(verdicts.count("depends"))),
    ]
    remark = f"Row {at + 1}{label} governs; the steps are its own."
    lowest = factor(result["safety_factor"], required)
    return Summary("Lowest safety factor", lowest, result["passes"], remark, facts, [_grid(result, us)], required)


_EXAMPLE = {
    "material": "C45",
    "section": {"shape": "round", "diameter": 30},
    "surface_finish": "machined",
    "rotating": True,
    "columns": {
        "loads.bending.mean": [120, 185, 310],
        "loads.bending.amplitude": [0, 0, 0],
        "loads.torsion.mean": [80, 200, 420],
        "loads.torsion.amplitude": [0, 20, 60],
    },
    "labels": ["Idling", "Full load", "Overload"],
}

KIND = Kind(
    name="load-cases",
    title="Load cases",
    summary="One part under a table of load cases.",
    schema=LoadCasesSchema(),
    reply=r.reply(
        "LoadCasesResult",
        Figures,
        Result,
        method=r.text(),
        safety_factor=r.number("The lowest of all rows. The other figures are the governing row's.", null=True),
        governing_row=r.integer("From 0: of the rows with the worst verdict, the one with the lowest factor."),
        rows=r.many(
            r.reply(
                "LoadCase",
                label=r.text(null=True),
                inputs=r.mapping(about="Its figure in each column, in the default units."),
                safety_factor=r.number(null=True),
                governing=r.one_of(GOVERNING),
                verdict=r.one_of(VERDICTS),
                depends_on=r.many(r.text()),
            )
        ),
    ),
    work=load_cases,
    headline=Headline(("safety_factor",), "Lowest safety factor"),
    sum_up=_summary,
    examples=(Example("load-cases", "A turning shaft at three loads", _EXAMPLE),),
    reading=_governing_row,
    retry=lambda reading, result: retry_check(reading),
    diagrams=(HAIGH,),
    drawn_case=lambda values, result: _values_of_row(values, result["governing_row"]),
)
