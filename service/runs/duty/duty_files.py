"""The file of a damage sum: a history, or else a spectrum or a matrix.

A file is a history unless that reader refuses it, as it does for each of the ``spectrum_signs``. The refusal stands
unless ``spectra.is_one`` or ``matrices.is_one``. Each reader cuts the file anew, as its vocabulary decides which
delimiter, sheet and heading are found.
"""

from collections.abc import Callable
from typing import Any

from service.audit.guard import use_case
from service.calculations.kinds.lifetime.schemas import MAX_POINTS, UNKNOWN_UNIT
from service.context import Context, Permission
from service.errors import Invalid, Problem
from service.runs.duty import histories, history_columns, matrices, spectra
from service.runs.files import FileInput
from service.tables import account, reading
from service.tables.headings import Vocabulary
from service.tables.table import ReadingSchema, Table
from service.values.documents import Document
from service.values.fields import load

_LARGEST_SPECTRUM = 10 * 1024**2

Reader = Callable[[Table, Document, Document, str], Document]


def _read(reader: Reader, table: Table, case: Document, options: Document) -> FileInput:
    unit = case.get("history_unit")
    stated = unit if isinstance(unit, str) and unit != UNKNOWN_UNIT else ""
    with account.given_with_refusal(table):
        fields = reader(table, case, options, stated)
        account.close(table)
        return FileInput(fields, account.read_as(table), table.warnings)


def _table(content: bytes, options: Document, vocabulary: Vocabulary) -> Table | None:
    try:
        return reading.read(content, options, vocabulary, MAX_POINTS) if len(content) <= _LARGEST_SPECTRUM else None
    except Problem:
        return None


def _of_blocks(content: bytes, case: Document, options: Document) -> FileInput | None:
    if (table := _table(content, options, spectra.VOCABULARY)) is not None and spectra.is_one(table, options):
        return _read(spectra.fields, table, case, options)
    if (table := _table(content, options, matrices.VOCABULARY)) is not None and matrices.is_one(table):
        return _read(matrices.fields, table, case, options)
    return None


@use_case(Permission.CALCULATE, "calculation.run", "calculation/damage")
def read(context: Context, case: Any, content: bytes, request: Any) -> FileInput:
    """``case`` is the rest of the request. Its ``history_unit`` is that of a file which names none."""
    if not isinstance(case, dict) or "history" in case or "blocks" in case:
        raise Invalid.at("case", "Give the case as a JSON object, with no history or blocks of its own.")
    options = load(ReadingSchema(), request)
    try:
        table = reading.read(content, options, history_columns.VOCABULARY, MAX_POINTS, keep_gaps=True)
        return _read(histories.fields, table, case, options)
    except Invalid:
        if found := _of_blocks(content, case, options):
            return found
        raise
