"""The snapshot of stored data that a case uses. With it, a calculation needs no database."""

from typing import NamedTuple, cast

import numpy as np
import sqlalchemy as sa

from service.calculations.assumptions.readings import HIGH_SURVIVAL, ROUGH_FINISH
from service.calculations.part import conditions
from service.calculations.part.material import display_name
from service.errors import Invalid
from service.materials import lookup, records, revisions
from service.materials.factor_tables import RELIABILITY_FACTORS, SURFACE_FINISHES
from service.mechanics.arrays import Value
from service.storage.models import Revision
from service.values.documents import Document, get_path, without
from service.values.shapes import MaterialFigures, MaterialRecord, Otherwise, ReliabilityRow, Snapshot, SurfaceFinishRow

_RANKED_FIELDS = tuple(MaterialFigures.__annotations__)

OTHER_READINGS = (f"{SURFACE_FINISHES}/{ROUGH_FINISH}", f"{RELIABILITY_FACTORS}/{HIGH_SURVIVAL}")
"""The rows that ``otherwise`` takes."""


class _Named(NamedTuple):
    """A stored material, as a case refers to it."""

    name: str
    field: str
    """Where the case names it."""
    revision: int | None


class _Wanted(NamedTuple):
    """All that ``_read`` learns of a case, and so the key by which its snapshot is remembered."""

    material: _Named | None
    said: str | None
    """The words that may say the material's condition."""
    finish: str | None
    finishes_of_notches: tuple[str, ...]
    survivals: tuple[float, float] | None
    """The lowest and the highest, in percent."""
    has_other_readings: bool


def take(connection: sa.Connection, case: Document) -> Snapshot:
    """For a loaded case: its material, the table rows that it needs, and the catalog if it has ``filters``."""
    wanted = _wanted(case)
    data = revisions.remembered(connection, wanted, lambda: _read(connection, wanted))
    if "filters" not in case:
        return data
    found = lookup.all_matching(connection, case["filters"])
    return data | {"catalog": [_figures(record) for record in found]}


def _wanted(case: Document) -> _Wanted:
    reference, percent = case.get("material"), case.get("survival_percent")
    finishes = {notch["surface_finish"] for notch in case.get("notches", []) if "surface_finish" in notch}
    return _Wanted(
        material=_named(reference),
        said=conditions.said_by(reference),
        finish=case.get("surface_finish"),
        finishes_of_notches=tuple(sorted(finishes)),
        survivals=None if percent is None else _span(percent),
        has_other_readings="material" in case or "filters" in case,
    )


def _named(reference: str | Document | None) -> _Named | None:
    name = reference if isinstance(reference, str) else get_path(reference, "id")
    field = "material" if isinstance(reference, str) else "material.id"
    return _Named(name, field, get_path(reference, "revision")) if name else None


def _span(percent: Value) -> tuple[float, float]:
    if isinstance(percent, np.ndarray):
        return percent.min(), percent.max()
    return percent, percent


def _finish(connection: sa.Connection, name: str) -> SurfaceFinishRow:
    return cast(SurfaceFinishRow, SURFACE_FINISHES.find(SURFACE_FINISHES.rows(connection), name))


def _reliability_rows(connection: sa.Connection, lowest: float, highest: float) -> list[ReliabilityRow]:
    """The fewest that enclose those survivals."""
    rows = cast(list[ReliabilityRow], RELIABILITY_FACTORS.rows(connection))
    percents = [row["survival_percent"] for row in rows]
    first = np.searchsorted(percents, lowest, "right") - 1
    last = np.searchsorted(percents, highest)
    return rows[first : last + 1]


def _read(connection: sa.Connection, wanted: _Wanted) -> Snapshot:
    data: Snapshot = _material(connection, wanted.material) if wanted.material else {}
    if wanted.finish:
        data["surface_finish"] = _finish(connection, wanted.finish)
    if wanted.finishes_of_notches:
        data["surface_finishes"] = [_finish(connection, name) for name in wanted.finishes_of_notches]
    if wanted.survivals:
        data["reliability_factors"] = _reliability_rows(connection, *wanted.survivals)
    if wanted.has_other_readings:
        data["otherwise"] = otherwise(connection, wanted.said, data)
    return data


def _figures(record: MaterialRecord) -> MaterialFigures:
    return cast(MaterialFigures, {key: value for key, value in record.items() if key in _RANKED_FIELDS})


def otherwise(connection: sa.Connection, said: str | None, data: Snapshot) -> Otherwise:
    """What the other readings need, of what the case leaves unsaid. ``said`` is by ``conditions.said_by``."""
    found: Otherwise = {}
    if "surface_finish" not in data:
        found["surface_finish"] = _finish(connection, ROUGH_FINISH)
    if "reliability_factors" not in data:
        high = RELIABILITY_FACTORS.find(RELIABILITY_FACTORS.rows(connection), str(HIGH_SURVIVAL))
        found["reliability_factors"] = [cast(ReliabilityRow, high)]
    record = cast(MaterialRecord | None, data.get("material"))
    is_unnamed = record and conditions.is_unnamed(said, record)
    if record and is_unnamed and (weakest := lookup.weakest_condition(connection, record)):
        found["weakest_condition"] = _figures(weakest)
    return found


def _material(connection: sa.Connection, named: _Named) -> Snapshot:
    name, field, pinned = named
    current = lookup.resolve_field(connection, name, field)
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
