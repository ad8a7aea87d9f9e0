"""One diagram."""

from typing import Any

from service.audit import chain
from service.audit.guard import use_case
from service.calculations.kinds import DIAGRAMS
from service.context import Context, Permission
from service.materials import snapshots
from service.values.documents import Document, abridged
from service.values.fields import load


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
