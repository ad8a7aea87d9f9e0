"""The snapshot of stored data that a case uses. With it, a calculation needs no database."""

from typing import cast

import numpy as np
import sqlalchemy as sa

from service.calculations.assumptions.readings import HIGH_SURVIVAL, ROUGH_FINISH
from service.calculations.part import conditions
from service.calculations.part.material import display_name
from service.errors import Invalid
from service.materials import lookup, records, revisions
from service.materials.factor_tables import RELIABILITY_FACTORS, SURFACE_FINISHES
from service.storage.models import Revision
from service.values.documents import Document, get_path, without
from service.values.shapes import MaterialFigures, MaterialRecord, Otherwise, ReliabilityRow, Snapshot, SurfaceFinishRow

_RANKED_FIELDS = tuple(MaterialFigures.__annotations__)

OTHER_READINGS = (f"{SURFACE_FINISHES}/{ROUGH_FINISH}", f"{RELIABILITY_FACTORS}/{HIGH_SURVIVAL}")
"""The rows that ``otherwise`` takes."""


def take(connection: sa.Connection, case: Document) -> Snapshot:
    """For a loaded case: its material, the table rows that it needs, and the catalog if it has ``filters``."""
    reference, percent = case.get("material"), case.get("survival_percent")
    if "filters" in case or isinstance(percent, np.ndarray):
        return _read(connection, case)
    material = "material" in case, _name_in(reference), conditions.said_by(reference), get_path(reference, "revision")
    key = material, case.get("surface_finish"), percent, *_finishes_of_notches(case)
    return revisions.remembered(connection, key, lambda: _read(connection, case))


def _finishes_of_notches(case: Document) -> list[str]:
    return sorted({notch["surface_finish"] for notch in case.get("notches", []) if "surface_finish" in notch})


def _finish(connection: sa.Connection, name: str) -> SurfaceFinishRow:
    return cast(SurfaceFinishRow, SURFACE_FINISHES.find(SURFACE_FINISHES.rows(connection), name))


def _read(connection: sa.Connection, case: Document) -> Snapshot:
    data = _material(connection, case.get("material"))
    if finish := case.get("surface_finish"):
        data["surface_finish"] = _finish(connection, finish)
    if finishes := _finishes_of_notches(case):
        data["surface_finishes"] = [_finish(connection, name) for name in finishes]
    if (percent := case.get("survival_percent")) is not None:
        rows = cast(list[ReliabilityRow], RELIABILITY_FACTORS.rows(connection))
        percents = [row["survival_percent"] for row in rows]
        first, last = (
            np.searchsorted(percents, np.min(percent), "right") - 1,
            np.searchsorted(percents, np.max(percent)),
        )
        data["reliability_factors"] = rows[first : last + 1]
    if "filters" in case:
        found = lookup.all_matching(connection, case["filters"])
        data["catalog"] = [_figures(record) for record in found]
    if "material" in case or "filters" in case:
        data["otherwise"] = otherwise(connection, case, data)
    return data


def _figures(record: MaterialRecord) -> MaterialFigures:
    return cast(MaterialFigures, {key: value for key, value in record.items() if key in _RANKED_FIELDS})


def otherwise(connection: sa.Connection, case: Document, data: Snapshot) -> Otherwise:
    """What the other readings need, of what the case leaves unsaid."""
    found: Otherwise = {}
    if "surface_finish" not in data:
        found["surface_finish"] = _finish(connection, ROUGH_FINISH)
    if "reliability_factors" not in data:
        high = RELIABILITY_FACTORS.find(RELIABILITY_FACTORS.rows(connection), str(HIGH_SURVIVAL))
        found["reliability_factors"] = [cast(ReliabilityRow, high)]
    record = cast(MaterialRecord | None, data.get("material"))
    is_unnamed = record and conditions.is_unnamed(conditions.said_by(case.get("material")), record)
    if record and is_unnamed and (weakest := lookup.weakest_condition(connection, record)):
        found["weakest_condition"] = _figures(weakest)
    return found


def _name_in(reference: str | Document | None) -> str | None:
    return reference if isinstance(reference, str) else get_path(reference, "id")


def _material(connection: sa.Connection, reference: str | Document | None) -> Snapshot:
    name, field = _name_in(reference), "material" if isinstance(reference, str) else "material.id"
    if not name:
        return {}
    current = lookup.resolve_field(connection, name, field)
    pinned = get_path(reference, "revision")
    if pinned is None:
        if current["withdrawn"]:
            raise Invalid.at(field, withdrawn_message(current))
        return {"material": current}
    if pinned > current["revision"]:
        raise Invalid.at("material.revision", f"The latest revision is {current['revision']}.")
    record = records.completed(revisions.values_at(connection, records.SUBJECT + current["id"], pinned))
    data: Snapshot = {"material": record}
    if pinned < current["revision"]:
        data["latest_revision"] = current["revision"]
    if current["withdrawn"]:
        data["withdrawn"] = True
    return data


def withdrawn_message(record: MaterialRecord) -> str:
    return f"'{display_name(record)}' has been withdrawn. Choose another, or name its id and revision to use it anyway."


def revisions_in(data: Snapshot) -> dict[str, int]:
    """Each subject that the figures rest on, and its revision. What only other readings used is left out."""
    materials = [*data.get("catalog", []), *([data["material"]] if "material" in data else [])]
    used = {records.SUBJECT + record["id"]: record["revision"] for record in materials}
    finishes = [*data.get("surface_finishes", []), *([data["surface_finish"]] if "surface_finish" in data else [])]
    used |= {SURFACE_FINISHES.subject(row): row["revision"] for row in finishes}
    return used | {RELIABILITY_FACTORS.subject(row): row["revision"] for row in data.get("reliability_factors", [])}


def _of_other_readings(data: Snapshot) -> Snapshot:
    other = data.get("otherwise", {})
    materials = [other["weakest_condition"]] if "weakest_condition" in other else []
    return cast(Snapshot, without(other, "weakest_condition") | {"catalog": materials})


def broken_seal(connection: sa.Connection, data: Snapshot) -> str | None:
    """Whether a snapshot was taken from a revision that is altered, as by SQL."""
    used = revisions_in(data) | revisions_in(_of_other_readings(data))
    for row in connection.execute(revisions.SEALED.with_entries.where(Revision.subject.in_(used))):
        if row.revision == used[row.subject] and (fault := revisions.SEALED.fault_in(row)):
            return fault.message
    return None


def fault_in(connection: sa.Connection, data: Snapshot) -> str | None:
    """The same for a snapshot of today's data, which must also be of the newest revisions."""
    used = revisions_in(data)
    newest = sa.select(Revision.subject, Revision.revision).where(Revision.subject.in_(used), revisions.IS_NEWEST)
    for subject, revision in connection.execute(newest):
        if revision != used[subject]:
            return f"The data in use is not the newest revision of {subject}."
    return broken_seal(connection, data)
