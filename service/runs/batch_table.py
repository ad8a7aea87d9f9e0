"""The inputs of a batch from a table, and the same table with the results added."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.calculations import batch
from service.calculations.batch import Outcome, Rejection
from service.calculations.part.material import STRENGTHS
from service.mechanics.arrays import Flags
from service.runs import batch_headings, batch_results
from service.runs.batch_columns import Inputs
from service.runs.batch_vocabulary import VOCABULARY
from service.tables import account, cells, data_sheets, headings, numbers, reading, writing
from service.tables.table import REPLACED, Column, Table
from service.values.documents import Document


class LoadTable(NamedTuple):
    table: Table
    used: dict[str, Column]
    """By field. One column may fill several."""
    numbers: dict[Column, numbers.Numbers]
    inputs: Inputs

    def cell(self, path: str, row: int) -> str | None:
        return self.table.cell(self.used[path].at, row) if path in self.used else None

    def heading(self, path: str) -> str:
        return self.used[path].heading if path in self.used else path

    def label(self, row: int) -> str | None:
        """What the row is called in the first column that is no input."""
        table = self.table
        unused = (at for at, heading in enumerate(table.headings) if heading and table.is_label(at))
        return next((table.columns[at][row].as_py() for at in unused), None)


def _rejection(field: str, where: Flags, message: str) -> Rejection:
    return Rejection(field, np.flatnonzero(where), lambda row: message)


def _inputs(table: Table, columns: list[Column], case: Document, options: Document) -> LoadTable:
    numeric = {column: batch.NUMERIC[column.path].dimension for column in columns if column.path != "material"}
    data_sheets.take_lower_ends(table, [one for one in numeric if one.path.removeprefix("material.") in STRENGTHS])
    found = numbers.read(table, numeric, options)
    used = {path: column for column in found for path in batch_headings.fields_of(column, columns, case)}
    inputs = Inputs(len(table), case, rejections=[_rejection("", table.misaligned, table.misaligned_message)])
    for path, column in used.items():
        one = found[column]
        inputs.columns[path] = one.values
        if one.has_unit:
            inputs.with_unit.add(path)
        inputs.rejections.append(Rejection(path, np.flatnonzero(np.isnan(one.values)), one.fault))
    if named := next((column for column in columns if column.path == "material"), None):
        used["material"], inputs.materials = named, reading.texts(table, named.at)
        inputs.rejections += [_rejection("material", *fault) for fault in reading.spoilt_names(table, named.at)]
    return LoadTable(table, used, found, inputs)


def read(case: Document, content: bytes, options: Document, media_type: str) -> LoadTable:
    table = reading.read(content, options, VOCABULARY, batch.MAX_ROWS)
    writing.check_fits(len(table), media_type)
    with account.given_with_refusal(table):
        loads = _inputs(table, batch_headings.place(table, case, options), case, options)
    account.close(table)
    if reading.ends_in_total(table):
        table.warn("total_row", "The last row looks like totals, but was checked as a load case.")
    return loads


def _passed_through(texts: pa.Array, delimited: bool) -> pa.Array:
    """A column that was no input. Signed numbers must not be guarded as if they were formulas."""
    if pc.any(pc.starts_with(texts, "-")).as_py() and cells.matches(texts, r"^-?\d{1,15}(\.\d+)?$").all():
        return texts.cast(pa.float64())
    if delimited and pc.any(pc.starts_with(texts, "'")).as_py():
        return pc.replace_substring_regex(texts, r"^'('*[=+\-@])", r"\1")
    return texts


def _as_read(loads: LoadTable) -> writing.Columns:
    """Less any results of an earlier run. Titles are left behind, so a unit that one gave moves into the heading."""
    table, read = loads.table, {column.at: one for column, one in loads.numbers.items()}
    kept = []
    for at, use in account.uses(table).items():
        if at in read:
            heading = headings.with_unit(table.headings[at], read[at].given.unit)
            kept.append((heading, writing.numbers(read[at].as_headed)))
        elif use.taken_for != REPLACED:
            kept.append((table.headings[at], _passed_through(table.columns[at], bool(table.delimiter))))
    return kept


def write(loads: LoadTable, outcome: Outcome, media_type: str) -> bytes:
    """The table as it was read, and then the results. A warning about the file holds for each of its rows."""
    results = batch_results.as_columns(outcome, loads.table.warnings, loads.heading)
    return writing.write([*_as_read(loads), *results], media_type, account.in_words(loads.table))
