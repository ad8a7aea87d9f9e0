"""Warning where a name comes to mean another record, as tools that send it will not notice."""

from collections.abc import Sequence
from functools import cache

import sqlalchemy as sa

from service.calculations.part.material import display_name
from service.materials import lookup, records, seed_files
from service.materials.name_index import NameIndex
from service.materials.records import MaterialChange
from service.values.shapes import Caution, MaterialRecord


@cache
def _starting_names() -> NameIndex:
    """An index of the whole catalog would have to be built again for each material that is added."""
    return NameIndex(seed_files.materials().values())


def _has_a_new_name(change: MaterialChange) -> bool:
    return change.before is None or records.identity(change.before) != records.identity(change.after)


def _meant_at_the_start(record: MaterialRecord) -> list[str]:
    index = _starting_names()
    meant = index.answer(record["designation"])
    if meant and record["condition"]:
        meant = index.answer(f"{record['designation']} {record['condition']}")
    return meant.ids if meant else []


def _losers(connection: sa.Connection, named: list[MaterialRecord]) -> dict[str, MaterialRecord]:
    """By a record's id: a condition of its grade, if it has none; or a starting material that its name has meant."""
    grades = {one["id"]: records.identity(one)[0] for one in named if not one["condition"]}
    holders = lookup.by_keys(connection, set(grades.values()))
    meant = {one["id"]: _meant_at_the_start(one) for one in named}
    stored, seeds = lookup.by_ids(connection, set().union(*meant.values())), seed_files.materials()
    unrenamed = {id_: one for id_, one in stored.items() if records.identity(one) == records.identity(seeds[id_])}
    found = {}
    for id_, ids in meant.items():
        others = holders[grades[id_]] if id_ in grades else []
        others = others + [unrenamed[other] for other in ids if other in unrenamed]
        if loser := next((other for other in others if other["id"] != id_), None):
            found[id_] = loser
    return found


def _caution(record: MaterialRecord, loser: MaterialRecord) -> Caution:
    message = f"The name '{display_name(record)}' now means this record, and not '{display_name(loser)}'."
    if loser["sizes"] and not record["sizes"]:
        message += " That has size classes, and this has none."
    return {"code": "name_taken_over", "message": message}


def warnings(connection: sa.Connection, changes: Sequence[MaterialChange]) -> list[list[Caution]]:
    """Those of each change."""
    losers = _losers(connection, [change.after for change in changes if _has_a_new_name(change)])
    return [[_caution(one.after, losers[one.after["id"]])] if one.after["id"] in losers else [] for one in changes]
