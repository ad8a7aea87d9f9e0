"""What a change of a material would do to the analyses that use it, before it is made."""

from typing import Any

import sqlalchemy as sa

from service import gate
from service.analyses import recalculating, soundness, stored
from service.audit import chain
from service.audit.guard import use_case
from service.calculations.kinds import KINDS
from service.calculations.part import conditions
from service.context import Context, Permission
from service.materials import lookup, records, snapshots
from service.materials.schemas import ProposedChangeSchema
from service.storage.database import Database, Row, in_order
from service.storage.models import DataUse, Version
from service.values.documents import Document, only, without
from service.values.fields import load
from service.values.shapes import MaterialRecord, Outcome


def _outcome(connection: sa.Connection, row: Row, material: MaterialRecord) -> Outcome:
    if fault := soundness.fault_of(connection, row.analysis_id, row.version):
        return recalculating.unknown(fault)
    content = stored.content_of(stored.find(connection, row.analysis_id, row.version))
    data = content["data"]
    data.pop("latest_revision", None)
    if "catalog" in data:
        data["catalog"] = [material if record["id"] == material["id"] else record for record in data["catalog"]]
    if row.material_id == material["id"]:
        data["material"] = material
    if "otherwise" not in data:  # saved before there were other readings
        said = conditions.said_by(content["input"].get("material"))
        data["otherwise"] = snapshots.otherwise(connection, said, data)
    return recalculating.outcome(content, content["input"], data)


def _effect(database: Database, row: Row, material: MaterialRecord) -> Document:
    with database.read() as connection:
        after = _outcome(connection, row, material)
    saved, kind = stored.summary(row), KINDS.get(row.kind)
    return {
        "analysis_id": row.analysis_id,
        "quantity": kind.headline.label if kind else "",
        "unit": kind.headline.unit if kind else "",
        **only(saved, "version", "kind", "title", "part_number", "status", "withdrawn", "archived"),
        "before": saved["headline"],
        "passed": saved["passes"],
        "after": after["headline"],
        **only(after, "effect", "in_words", "passes", "verdict", "errors"),
    }


def proposed_change(before: MaterialRecord, request: Any) -> records.MaterialChange:
    fields = without(load(ProposedChangeSchema(), request), "reason")
    return records.change_to(before, records.proposed(before, fields))


@use_case(Permission.READ_ANALYSES, "material.impact", "material/{0}")
def of_material_change(context: Context, name: str, request: Any) -> Document:
    """Covers each analysis's newest version, and any older one that is approved or awaits review."""
    with context.database.read() as connection:
        before = lookup.resolve(connection, name)
    change = proposed_change(before, request)
    warnings = records.checked_warnings(before, change.after)
    users = sa.select(DataUse.analysis_id, DataUse.version).where(DataUse.subject == change.subject)
    select = stored.SUMMARIES.add_columns(Version.audit_sequence).where(
        sa.tuple_(Version.analysis_id, Version.version).in_(users), stored.IS_CURRENT
    )
    versions = list(in_order(context.database, select, Version.audit_sequence))
    if len(versions) > gate.HEAVY_VERSIONS:
        gate.enter()
    items = [_effect(context.database, row, change.after) for row in versions]
    items.sort(
        key=lambda item: (item["passes"] is not False, item["verdict"] != "depends", item["status"] != "approved")
    )
    failing = sum(item["passes"] is False for item in items)
    details = {"changes": change.differences, "versions": len(items), "failing": failing}
    chain.record(context, "material.impact", change.subject, details)
    return {"material_id": before["id"], "changes": change.differences, "warnings": warnings, "items": items}
