"""Importing materials: all or nothing, with a dry run."""

import math
from collections import Counter
from typing import Any, NamedTuple

import sqlalchemy as sa

from service.audit import chain
from service.audit.guard import use_case
from service.calculations.part.material import display_name
from service.context import Context, Permission
from service.errors import Conflict, Invalid
from service.materials import import_rows, lists, lookup, records, schemas, size_rows, store, takeovers
from service.materials.headings import FIELDS
from service.materials.import_rows import ImportFile, ImportRow
from service.materials.lists import NONE
from service.materials.revisions import Change
from service.storage.models import Revision
from service.tables.table import ReadingSchema
from service.values import names, treatments
from service.values.documents import Document, digest, get_path, leaves, with_path, without
from service.values.fields import Flag, Text, load
from service.values.shapes import Caution, MaterialRecord

_MOST_ERRORS = 10_000
_ROW = schemas.ImportedMaterialSchema()


class ImportQuerySchema(ReadingSchema):
    dry_run = Flag("Dry run", "Show what would happen, and change nothing.", load_default=False)
    reason = schemas.reason(required=False)


class _Planned(NamedTuple):
    row: ImportRow
    change: records.MaterialChange
    warnings: list[Caution]

    @property
    def action(self) -> str:
        return "created" if self.change.before is None else "updated" if self.change.is_real else "unchanged"


def _treatment(condition: str) -> frozenset[str]:
    """The same for +QT and for "quenched and tempered"."""
    return frozenset(treatments.facets(names.words(treatments.spelt_out(condition))))


class _Catalog:
    def __init__(self, connection: sa.Connection) -> None:
        self.by_id = {record["id"]: record for record in map(records.of_row, connection.execute(lookup.CURRENT))}
        self.by_identity = {records.identity(record): record for record in self.by_id.values()}
        self.by_grade = {grade: record for (grade, _), record in self.by_identity.items()}
        self.by_treatment = {
            (grade, _treatment(record["condition"] or "")): record for (grade, _), record in self.by_identity.items()
        }

    def match(self, fields: Document) -> MaterialRecord | None:
        """The stored material that a row is about."""
        if fields.get("id") in self.by_id:
            return self.by_id[fields["id"]]
        if "designation" not in fields:
            raise Invalid.at("designation", "Give the designation, or the id of a stored material.")
        stated = fields.get("condition") or ""
        grade, condition = names.key(fields["designation"]), "" if stated.lower() == NONE else names.key(stated)
        if found := self.by_identity.get((grade, condition)):
            return found
        if stated.startswith("+") and (found := self.by_treatment.get((grade, _treatment(stated)))):
            return found
        if not fields.keys() & {"condition", "id"} and (other := self.by_grade.get(grade)):
            if display_name(other) == other["designation"]:  # as in 6061-T6, it names the condition too
                return other
            message = (
                f"'{display_name(other)}' is stored. Name its condition to change it, or another, or write {NONE}."
            )
            raise Invalid.at("condition", message)
        return None


def _meant(fields: Document, before: MaterialRecord | None, is_table: bool) -> Document:
    """The fields, less what differs from the stored record only by a spreadsheet's rounding or by spelling."""
    for path, value in list(leaves(without(fields, *lists.NOTATIONS))):
        stored = get_path(before, path)
        rounded = isinstance(value, float) and stored is not None and math.isclose(value, stored, rel_tol=1e-12)
        if rounded or (path in ("designation", "condition") and before and fields.get("id") != before["id"]):
            fields = with_path(fields, path, stored)
        elif is_table and isinstance(FIELDS.get(path), Text) and FIELDS[path].allow_none and value != stored:
            fields = with_path(fields, path, None if (value or "").lower() == NONE else value)
    return without(fields, "id", "revision")


def _plan_row(catalog: _Catalog, row: ImportRow) -> _Planned:
    fields = load(_ROW, row.request)
    before = catalog.match(fields)
    if before and row.is_by_size:
        completed = load(_ROW, size_rows.with_stored_yields(row.request, before))
        fields = size_rows.beside_stored(completed, before)
    change = records.change_to(before, records.proposed(before, _meant(fields, before, row.places is not None)))
    if before and not change.is_real:
        return _Planned(row, Change(change.subject, before, before), [])
    if before and fields.get("revision", before["revision"]) < before["revision"]:
        message = f"The material is at revision {before['revision']} now. Export it again, so that no change is undone."
        raise Invalid.at("revision", message)
    warnings = records.checked_warnings(before, change.after)
    return _Planned(row, change, warnings)


def _plan(connection: sa.Connection, file: ImportFile) -> list[_Planned]:
    catalog, plan = _Catalog(connection), []
    seen: dict[Any, ImportRow] = {}
    for row in file.rows:
        try:
            planned = _plan_row(catalog, row)
        except Invalid as refusal:
            for error in refusal.errors:
                row.refuse(error["field"], error["message"])
            continue
        before, after = planned.change.before, planned.change.after
        if (first := seen.setdefault(before["id"] if before else records.identity(after), row)) is not row:
            row.refuse("designation", f"This material is also in row {first.number}.")
        else:
            plan.append(planned)
    changes = store.with_free_ids(connection, [one.change for one in plan])
    for index, error in store.clashes(connection, changes).items():
        plan[index].row.refuse(error["field"], error["message"])
    if errors := [error for row in file.rows for error in row.errors]:
        detail = f"Nothing was imported. Faults in the file: {len(errors)}."
        raise Invalid(detail, errors[:_MOST_ERRORS], read_as=file.read_as)
    taken_over = takeovers.warnings(connection, changes)
    return [
        _Planned(one.row, change, cautions + one.warnings)
        for one, change, cautions in zip(plan, changes, taken_over, strict=True)
    ]


def _last_revision(connection: sa.Connection) -> Any:
    return connection.scalar(sa.select(sa.func.max(Revision.audit_sequence)))


@use_case(Permission.WRITE_MATERIALS, "material.import", "materials")
def import_materials(context: Context, content: bytes, request: Any) -> Document:
    options = load(ImportQuerySchema(), request)
    file = import_rows.read(content, options)
    file.rows = size_rows.joined(file.rows)
    with context.database.read() as connection:
        planned_at, plan = _last_revision(connection), _plan(connection, file)
    counts = dict.fromkeys(("created", "updated", "unchanged"), 0) | Counter(one.action for one in plan)
    if not options["dry_run"]:
        reason = options.get("reason", "Imported from a file.")
        write = store.prepared([one.change for one in plan if one.change.is_real], context.actor, reason)
        with context.database.write() as connection:
            if _last_revision(connection) != planned_at:
                raise Conflict(
                    "The catalog changed while the file was being read. Nothing was imported: send it again."
                )
            details = counts | {"reason": reason, "file_digest": digest(content)}
            chain.append(connection, context.actor, chain.Event("material.import", "materials", details))
            write(connection)
    rows = [
        {
            "row": one.row.number,
            "action": one.action,
            **one.change.after,
            "changes": one.change.differences,
            "warnings": one.warnings,
        }
        for one in plan
    ]
    of_the_file = {"columns": file.columns, "read_as": file.read_as, "warnings": file.warnings}
    return {"dry_run": options["dry_run"], **counts, **of_the_file, "rows": rows}
