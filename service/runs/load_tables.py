"""A small file of load cases as a request that can be saved."""

import re
from typing import Any

from service.calculations import batch
from service.calculations.kinds.load_cases import MOST_COLUMNS, MOST_ROWS
from service.context import Context
from service.runs import batch_table
from service.runs.batch_table import LoadTable
from service.runs.batches import runs_a_batch
from service.runs.files import FileInput
from service.tables import account, writing
from service.tables.table import ReadingSchema, Table
from service.values.documents import Document, printable
from service.values.fields import load

_NAMES_ROWS = re.compile("(?:load )?case|name|label|description", re.IGNORECASE)
LIMITS = (
    f"one material, no row that cannot be checked, and at most {MOST_ROWS} rows and {MOST_COLUMNS} columns of figures"
)


@runs_a_batch
def read(context: Context, case: Document, content: bytes, options: Any) -> LoadTable:
    return batch_table.read(case, content, load(ReadingSchema(), options), writing.CSV)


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
    fields = inputs.material_of(0) | {"columns": {path: column.tolist() for path, column in inputs.columns.items()}}
    labels = [printable(loads.label(row) or "", 100).strip() or None for row in range(inputs.rows)]
    if any(labels):
        fields["labels"] = labels
    if unitless:
        fields["unit_assumed"] = True
    return FileInput(fields, account.read_as(loads.table), _warnings(loads.table))
