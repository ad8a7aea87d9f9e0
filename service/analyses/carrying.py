"""Carrying a version's input over to today's data."""

import sqlalchemy as sa

from service.calculations.part import conditions
from service.errors import Conflict, NotFound
from service.materials import lookup
from service.values.documents import Document, without
from service.values.shapes import Calculated


def _still_means(connection: sa.Connection, name: str, material_id: str) -> bool:
    try:
        return lookup.resolve(connection, name)["id"] == material_id
    except (NotFound, Conflict):
        return False


def with_same_material(connection: sa.Connection, version: Calculated) -> Document:
    """A version's input, naming its material by id if the name that was typed has come to mean another.

    An id says a condition. One that the name left open must stay an assumption.
    """
    request, material_id = version["input"], version["material_id"]
    if not material_id:
        return request
    typed = request["material"]
    reference = {"id": typed} if isinstance(typed, str) else typed
    if _still_means(connection, reference["id"], material_id):
        return request
    if conditions.is_unnamed(conditions.said_by(reference), version["data"]["material"]):
        return request | {"material": reference | {"id": material_id, "condition_assumed": True}}
    return request | {"material": material_id if isinstance(typed, str) else reference | {"id": material_id}}


def on_current_data(connection: sa.Connection, version: Calculated) -> Document:
    """The same, and no longer held to a revision that it named."""
    request = with_same_material(connection, version)
    if isinstance(reference := request.get("material"), dict):
        return request | {"material": without(reference, "revision")}
    return request
