"""One diagram."""

from contextlib import suppress
from typing import Any

from service.audit import chain
from service.audit.guard import use_case
from service.calculations.kinds import DIAGRAMS
from service.calculations.kinds.shaft.preview import Preview, preview
from service.context import Context, Permission
from service.errors import Invalid
from service.materials import snapshots
from service.values.documents import Document, abridged
from service.values.fields import load, load_what_fits


@use_case(Permission.CALCULATE, "diagram.draw", "diagram/{0}")
def calculate(context: Context, name: str, request: Any) -> Document:
    values = load(DIAGRAMS[name].schema, request)
    with context.database.read() as connection:
        data = snapshots.take(connection, values)
    plot = DIAGRAMS[name].calculate(values, data)
    chain.record(
        context, "diagram.draw", f"diagram/{name}", {"input": abridged(request), "data": snapshots.revisions_in(data)}
    )
    return plot


@use_case(Permission.CALCULATE, "diagram.draw", "diagram/shaft", reads=True)
def preview_shaft(context: Context, request: Document) -> Preview:
    """It judges nothing, and so leaves no entry."""
    values, faults = load_what_fits(DIAGRAMS["shaft"].schema, request)
    data = None
    with suppress(Invalid), context.database.read() as connection:
        data = snapshots.take(connection, {"material": values.get("material")})
    return preview(values, faults, data)
