"""A saved table of load cases as a file, which is how the form takes one."""

import pyarrow as pa

from service.calculations import batch
from service.tables import writing
from service.values.documents import Document


def as_file(request: Document) -> bytes:
    columns = [("Case", pa.array([label or "" for label in request["labels"]]))] if "labels" in request else []
    for path, cells in request["columns"].items():
        field = batch.NUMERIC[path]
        is_bare = request.get("unit_assumed") in (True, "true") and path.startswith(("stresses.", "peak_stresses."))
        heading = f"{path} [{field.dimension.default}]" if field.dimension.default and not is_bare else path
        columns.append((heading, writing.numbers(field.read_many(cells)[0])))
    return writing.write(columns, writing.CSV)
