"""What a stored material has for each property that a case can override."""

from service.calculations.part.material import PROPERTIES
from service.context import Context
from service.errors import Conflict, NotFound
from service.materials import catalog
from service.materials.headings import FIELDS
from service.reports import labels, listing
from service.values.documents import get_path
from service.values.fields import Quantity


def of(context: Context, name: str, us: bool) -> dict[str, str]:
    """By the form's path, in the form's units. Nothing for a name that means no one material."""
    try:
        record = catalog.get(context, name.strip()[:300]) if name.strip() else None
    except (NotFound, Conflict):
        return {}
    figures = {}
    for path in (*PROPERTIES, "revision", "elastic_modulus", "density"):
        field, value = FIELDS.get(path), get_path(record, path)
        if isinstance(value, str):
            figures[f"material.{path}"] = labels.choice(value)
        elif value is not None:
            unit = field.dimension.default if isinstance(field, Quantity) else ""
            figures[f"material.{path}"] = listing.figure(value, unit, us)
    return figures
