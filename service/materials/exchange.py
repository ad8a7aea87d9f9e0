"""The catalog as a file."""

from typing import Any

import pyarrow as pa

from service.audit import chain
from service.audit.guard import use_case
from service.calculations.kinds.selection.filters import MaterialFiltersSchema
from service.context import Context, Permission
from service.materials import lists, lookup
from service.materials.headings import FIELDS, PATHS
from service.tables import writing
from service.values.documents import encode, get_path
from service.values.fields import Choice, Flag, Quantity, load
from service.values.shapes import MaterialRecord

FORMATS = {"csv": writing.CSV, "xlsx": writing.XLSX, "json": "application/json"}


class ExportQuerySchema(MaterialFiltersSchema):  # type: ignore[misc,valid-type]
    withdrawn = Flag("Withdrawn", "Export the withdrawn materials instead.")
    format = Choice(FORMATS, "Format", "Else by the header Accept; else csv.")


def _column(path: str, materials: list[MaterialRecord]) -> tuple[str, pa.Array]:
    values = [get_path(material, path) for material in materials]
    if path in lists.NOTATIONS:
        return path, pa.array([lists.to_text(path, items) for items in values], pa.string())
    if isinstance(field := FIELDS[path], Quantity):
        unit = field.dimension.default
        return f"{path} [{unit}]" if unit else path, pa.array(values, pa.float64())
    texts = [str(value).lower() if isinstance(value, bool) else value for value in values]
    return path, pa.array([text or "" for text in texts], pa.string())


@use_case(Permission.READ_MATERIALS, "material.export", "materials")
def export(context: Context, request: Any, preferred: str = "csv") -> tuple[str, bytes]:
    """The format, and the file."""
    query = load(ExportQuerySchema(), request)
    format_ = query.setdefault("format", preferred)
    with context.database.read() as connection:
        materials = lookup.all_matching(connection, query)
    if format_ == "json":
        content = encode({"items": materials})
    else:
        content = writing.write([_column(path, materials) for path in PATHS], FORMATS[format_])
    if context.actor.role:
        chain.record(context, "material.export", "materials", {"query": query, "materials": len(materials)})
    return format_, content
