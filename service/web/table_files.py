"""A saved table of load cases as a file, which is how the form takes one."""

import pyarrow as pa

from service.calculations import batch
from service.reports import labels
from service.runs.batch_vocabulary import VOCABULARY
from service.tables import writing
from service.values.documents import Document


def _name(path: str) -> str:
    """Its title, if the reader takes that for the same field."""
    title = labels.label(path).replace(",", "")
    meaning = VOCABULARY.meaning(title)
    return title if meaning and meaning.path == path else path


def as_file(request: Document) -> bytes:
    columns = [("Case", pa.array([label or "" for label in request["labels"]]))] if "labels" in request else []
    for path, cells in request["columns"].items():
        field = batch.NUMERIC[path]
        is_bare = request.get("unit_assumed") in (True, "true") and path.startswith(("stresses.", "peak_stresses."))
        heading = f"{_name(path)} [{unit}]" if (unit := field.dimension.default) and not is_bare else _name(path)
        columns.append((heading, writing.numbers(field.read_many(cells)[0])))
    return writing.write(columns, writing.CSV)
