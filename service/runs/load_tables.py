"""A file of load cases as requests of their own: the whole of a small one, or single rows of any."""

import re
from typing import Any

from service.audit.guard import use_case
from service.calculations import batch
from service.calculations.kinds.load_cases import MOST_COLUMNS, MOST_ROWS
from service.context import Context, Permission
from service.runs import batch_table
from service.runs.batch_table import LoadTable
from service.runs.files import FileInput
from service.tables import account, writing
from service.tables.table import ReadingSchema, Table
from service.values.documents import Document, printable
from service.values.fields import load

_NAMES_ROWS = re.compile("(?:load )?case|name|label|description", re.IGNORECASE)
LIMITS = (
    f"one material, no row that cannot be checked, and at most {MOST_ROWS} rows and {MOST_COLUMNS} columns of figures"
)


@use_case(Permission.CALCULATE, "batch.run", "batch/safety-factor")
def read(context: Context, case: Document, content: bytes, options: Any) -> LoadTable:
    return batch_table.read(case, content, load(ReadingSchema(), options), writing.CSV)


def _material(loads: LoadTable, row: int) -> Document:
    if not loads.inputs.materials:
        return {}
    names, indices = loads.inputs.materials
    return {"material": names[indices[row]]}


def request_of_row(loads: LoadTable, row: int) -> Document:
    figures = {path: float(column[row]) for path, column in loads.inputs.columns.items()}
    return batch.with_columns(loads.inputs.case | _material(loads, row), figures)


def _warnings(table: Table) -> list[Document]:
    """The column that names the rows is used here."""
    unused = [table.headings[at] for at in account.uses(table) if table.is_label(at)]
    names_the_rows = len(unused) == 1 and _NAMES_ROWS.fullmatch(unused[0])
    return [one for one in table.warnings if not (names_the_rows and one["code"] == "unused_columns")]


def as_fields(loads: LoadTable) -> FileInput | None:
    """What it adds to its case, to make a request for the kind ``load-cases``. None if it is past the ``LIMITS``."""
    inputs = loads.inputs
    has_one_material = not inputs.materials or (len(inputs.materials[0]) == 1 and "material" not in inputs.case)
    is_small = inputs.rows <= MOST_ROWS and 1 <= len(inputs.columns) <= MOST_COLUMNS
    if not (is_small and has_one_material) or any(len(one.rows) for one in inputs.rejections):
        return None
    whole = batch.Batch(inputs.rows, inputs.case, {}, inputs.columns, [], with_unit=inputs.with_unit, is_file=True)
    unitless = batch.unitless_stresses(whole)
    fields = _material(loads, 0) | {"columns": {path: column.tolist() for path, column in inputs.columns.items()}}
    labels = [printable(loads.label(row) or "", 100).strip() or None for row in range(inputs.rows)]
    if any(labels):
        fields["labels"] = labels
    if unitless:
        fields["unit_assumed"] = True
    return FileInput(fields, account.read_as(loads.table), _warnings(loads.table))
