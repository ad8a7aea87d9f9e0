"""What differs between two versions."""

from typing import Any

from service.analyses import soundness, stored
from service.analyses.schemas import DiffQuerySchema
from service.audit.guard import use_case
from service.context import Context, Permission
from service.values.documents import Document, changes, only
from service.values.fields import load

_KEYED = {
    "items": "id",
    "left_out": "id",
    "catalog": "id",
    "surface_finishes": "name",
    "reliability_factors": "survival_percent",
}
_WORDING = ("message", "unbounded", "otherwise", "reason", "equivalents", "sources")
"""Prose; and in a snapshot, names and what only the other readings used."""


def comparable(value: Any, name: str = "") -> Any:
    """A result or snapshot with its lists keyed, so that one more step is one difference, and with no prose."""
    if isinstance(value, dict):
        return {key: comparable(item, key) for key, item in value.items() if key not in _WORDING}
    if not isinstance(value, list) or not value or not isinstance(value[0], dict):
        return value
    if name == "steps":
        return {step["symbol"]: step["value"] for step in value}
    if name == "warnings":
        return sorted({warning["code"] for warning in value})
    if name == "assumptions":
        return {one["code"]: only(one, "value", "decides") for one in value}
    if name in _KEYED:
        return {str(item[_KEYED[name]]): comparable(item) for item in value}
    return [comparable(item) for item in value]


@use_case(Permission.READ_ANALYSES, "analysis.read", "analysis/{0}", reads=True)
def diff(context: Context, analysis_id: int, request: Any) -> Document:
    query = load(DiffQuerySchema(), request)
    with context.database.read() as connection:
        new = stored.content_of(soundness.find(connection, analysis_id, query.get("end")))
        old = stored.content_of(soundness.find(connection, analysis_id, query.get("start", max(1, new["version"] - 1))))
    before, after = (
        only(one, "title", "project", "part_number", "kind", "input", "software_version")
        | comparable(only(one, "data", "result"))
        for one in (old, new)
    )
    return {"id": analysis_id, "from": old["version"], "to": new["version"], "changes": changes(before, after)}
