"""Materials as a table: the columns, what people call them, and export."""

from typing import Any

import pyarrow as pa

from service.audit import chain
from service.audit.guard import use_case
from service.calculations.kinds.selection.filters import MaterialFiltersSchema
from service.context import Context, Permission
from service.materials import lookup, records
from service.materials.schemas import ImportedMaterialSchema
from service.mechanics.cycles import MODES
from service.tables import writing
from service.tables.headings import Vocabulary
from service.values.documents import encode, get_path, leaves
from service.values.fields import Choice, Flag, Quantity, load, plain_fields
from service.values.shapes import MaterialRecord

FORMATS = {"csv": writing.CSV, "xlsx": writing.XLSX, "json": "application/json"}
FIELDS = {path.removesuffix(".0"): field for path, field in plain_fields(ImportedMaterialSchema()).items()}
PATHS = [*(path for path, _ in leaves(records.BLANK)), "family_assumed"]

_LIMIT = ("endurance limit", "fatigue limit", "fatigue strength")
_OTHER_NAMES = {
    "designation": ("name", "material", "material name", "grade", "označení", "značka", "Werkstoff", "марка"),
    "condition": ("heat treatment", "temper", "state", "stav", "Zustand"),
    "aliases": ("alias", "material number", "Werkstoffnummer"),
    "notes": ("note", "comment", "comments", "remarks"),
    "ultimate_strength": (
        "Rm", "Su", "Sut", "UTS", "σb", "σв", "ultimate", "tensile strength", "ultimate tensile strength",
        "mez pevnosti", "Zugfestigkeit", "предел прочности",
    ),
    "yield_strength": (
        "Re", "ReH", "Rp", "Rp0.2", "Sy", "YS", "σт", "σ0.2", "yield", "yield stress", "yield point", "proof stress",
        "mez kluzu", "Streckgrenze", "предел текучести",
    ),
    **{f"{mode}.endurance_limit": tuple(f"{mode} {name}" for name in _LIMIT) for mode in MODES},
}  # fmt: skip
SPELLINGS = {path: (path.replace(".", " ").replace("_", " "), *_OTHER_NAMES.get(path, ())) for path in PATHS}
# A limit with no mode is taken for bending: the highest of the three, and so the safe reading.
SPELLINGS["bending.endurance_limit"] += (*_LIMIT, "Se", "σ-1", "σbW")
VOCABULARY = Vocabulary(SPELLINGS, harmless=("rate", "date", "type"))


class ExportQuerySchema(MaterialFiltersSchema):  # type: ignore[misc,valid-type]
    withdrawn = Flag("Withdrawn", "Export the withdrawn materials instead.")
    format = Choice(FORMATS, "Format", "Else by the header Accept; else csv.")


def _column(path: str, materials: list[MaterialRecord]) -> tuple[str, pa.Array]:
    field, values = FIELDS[path], [get_path(material, path) for material in materials]
    if isinstance(field, Quantity):
        unit = field.dimension.default
        return f"{path} [{unit}]" if unit else path, pa.array(values, pa.float64())
    texts = [
        "|".join(value) if path == "aliases" else str(value).lower() if isinstance(value, bool) else value
        for value in values
    ]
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
