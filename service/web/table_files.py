"""A saved table as a file, which is how the form takes one: of load cases, of specimens, or of many blocks."""

import numpy as np
import pyarrow as pa

from service.calculations import batch
from service.reports import labels
from service.runs import specimen_files
from service.runs.batch_vocabulary import VOCABULARY
from service.runs.duty import spectra
from service.tables import writing
from service.values import units
from service.values.documents import Document, leaves
from service.values.fields import Quantity

_MOST_TYPED_BLOCKS = 20


def _name(path: str) -> str:
    """Its title, if the reader takes that for the same field."""
    title = labels.label(path).replace(",", "")
    meaning = VOCABULARY.meaning(title)
    return title if meaning and meaning.path == path else path


def _of_load_cases(request: Document) -> bytes:
    columns = [("Case", pa.array([label or "" for label in request["labels"]]))] if "labels" in request else []
    for path, cells in request["columns"].items():
        field = batch.NUMERIC[path]
        is_bare = request.get("unit_assumed") in (True, "true") and path.startswith(("stresses.", "peak_stresses."))
        heading = f"{_name(path)} [{unit}]" if (unit := field.dimension.default) and not is_bare else _name(path)
        columns.append((heading, writing.numbers(field.read_many(cells)[0])))
    return writing.write(columns, writing.CSV)


def _figures(field: Quantity, cells: list[object]) -> pa.Array:
    return writing.numbers(np.array([np.nan if cell is None else field.read(cell) for cell in cells]))


def _of_specimens(tests: list[Document]) -> bytes:
    columns = [
        (heading, _figures(specimen_files.FIELDS[name], [one.get(name) for one in tests]))
        for name, heading in (("amplitude", "Amplitude [MPa]"), ("cycles", "Cycles"))
        if any(name in one for one in tests)
    ]
    outcomes = ["run-out" if one.get("runout") in (True, "true") else "failed" for one in tests]
    return writing.write([*columns, ("Outcome", pa.array(outcomes))], writing.CSV)


def _of_blocks(request: Document) -> bytes:
    """Nothing for blocks that are few, or unlike each other."""
    rows = [dict(leaves(block)) for block in request["blocks"]]
    is_a_table = rows[0].keys() <= spectra.FIELDS.keys() and all(row.keys() == rows[0].keys() for row in rows)
    if len(rows) <= _MOST_TYPED_BLOCKS or not is_a_table:
        return b""
    columns = []
    for path in rows[0]:
        field = spectra.FIELDS[path]
        is_the_cases = field.dimension is units.STRESS and request.get("history_unit", "MPa") != "MPa"
        unit = "" if is_the_cases else field.dimension.default
        columns.append((f"{path} [{unit}]" if unit else path, _figures(field, [row[path] for row in rows])))
    return writing.write(columns, writing.CSV)


def of(kind: str, request: Document) -> tuple[str, bytes]:
    """What the file is called, which is also the field that it stands for; and its content, if there is one."""
    if kind == "load-cases":
        return kind, _of_load_cases(request)
    if "tests" in request:
        return "tests", _of_specimens(request["tests"])
    return "blocks", _of_blocks(request) if "blocks" in request else b""
