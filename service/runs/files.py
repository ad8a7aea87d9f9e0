"""What the readers of a calculation's file share."""

from typing import NamedTuple

import numpy as np

from service.errors import FieldError, Invalid, refuse
from service.mechanics.arrays import Flags, Floats
from service.tables.numbers import Numbers
from service.tables.table import Column, Table
from service.values.documents import Document
from service.values.fields import MAX_ERRORS, Quantity


class FileInput(NamedTuple):
    fields: Document
    """What the file adds to its case, such as ``history`` and ``history_unit``."""
    read_as: Document
    warnings: list[Document]


def refuse_other_sheets(table: Table, what: str) -> None:
    if any(warning["code"] == "other_sheets" for warning in table.warnings):
        raise Invalid.at("file", f"Other sheets of the workbook have {what} too. Choose one with the parameter sheet.")


def checked(
    table: Table, column: Column, found: Numbers, field: Quantity, spared: Flags | bool = False, more: str = ""
) -> Floats:
    """The column's figures, if each but those ``spared`` is one that the field takes."""
    errors: list[FieldError] = []
    for row in np.flatnonzero(~(field.within(found.values) | spared) | table.misaligned)[:MAX_ERRORS].tolist():
        if table.misaligned[row]:
            why = table.misaligned_message
        else:
            why = found.fault(row) if np.isnan(found.values[row]) else field.range_message
        errors.append({"field": table.cell(column.at, row), "message": f"{why} {more}".strip()})
    refuse(errors)
    return found.values


def blanks(found: Numbers) -> Flags:
    is_blank = np.isnan(found.values)
    is_blank[is_blank] = [found.is_blank(row) for row in np.flatnonzero(is_blank).tolist()]
    return is_blank
