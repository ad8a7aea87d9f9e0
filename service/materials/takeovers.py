"""Warning where a name comes to mean another record, as tools that send it will not notice."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import sqlalchemy as sa

from service.calculations.part.material import display_name
from service.materials import lookup, records, seed_files
from service.materials.name_index import Found, NameIndex
from service.materials.records import MaterialChange
from service.values import names
from service.values.shapes import Caution, MaterialRecord


@cache
def _starting_names() -> NameIndex:
    """An index of the whole catalog would have to be built again for each material that is added."""
    return NameIndex(seed_files.materials().values())


class _Takeover(NamedTuple):
    name: str
    loser: MaterialRecord


def _names(record: MaterialRecord | None) -> set[str]:
    """As they may be typed: alone, and with the condition."""
    bare = {record["designation"], *record["aliases"]} if record else set()
    condition = record and record["condition"]
    return bare | {f"{name} {condition}" for name in bare if condition}


def _meant_at_the_start(change: MaterialChange) -> Iterator[tuple[str, str]]:
    """Each new name that means a starting material without being stored as its name, and that material's id."""
    record = change.after
    new = sorted(_names(record) - _names(change.before))
    if not new:
        return
    index, seeds = _starting_names(), seed_files.materials()
    if not any(map(index.answer, [record["designation"], *record["aliases"]])):
        return
    for name in new:
        meant = index.answer(name) or Found([])
        if all(names.key(name) not in records.lookup_keys(seeds[id_]) for id_ in meant.ids):
            yield from ((name, id_) for id_ in meant.ids if id_ != record["id"])


def _of_starting_names(connection: sa.Connection, changes: Sequence[MaterialChange]) -> Iterator[_Takeover | None]:
    meant, seeds = [list(_meant_at_the_start(change)) for change in changes], seed_files.materials()
    stored = lookup.by_ids(connection, {id_ for pairs in meant for _, id_ in pairs})
    unrenamed = {id_: one for id_, one in stored.items() if records.identity(one) == records.identity(seeds[id_])}
    for pairs in meant:
        yield next((_Takeover(name, unrenamed[id_]) for name, id_ in pairs if id_ in unrenamed), None)


def _new_bare_grade(change: MaterialChange) -> str | None:
    grade, condition = records.identity(change.after)
    is_new = change.before is None or records.identity(change.before) != (grade, condition)
    return grade if is_new and not condition else None


def of_bare_names(connection: sa.Connection, changes: Sequence[MaterialChange]) -> Iterator[_Takeover | None]:
    """A record with no condition takes the bare name from those of its grade that have one."""
    grades = list(map(_new_bare_grade, changes))
    holders = lookup.by_keys(connection, set(filter(None, grades)))
    for change, grade in zip(changes, grades, strict=True):
        others = [one for one in holders.get(grade or "", []) if one["id"] != change.after["id"]]
        yield _Takeover(change.after["designation"], others[0]) if others else None


def _cautions(record: MaterialRecord, takeover: _Takeover | None) -> list[Caution]:
    if not takeover:
        return []
    message = f"The name '{takeover.name}' now means this record, and not '{display_name(takeover.loser)}'."
    if takeover.loser["sizes"] and not record["sizes"]:
        message += " That has size classes, and this has none."
    return [{"code": "name_taken_over", "message": message}]


def warnings(connection: sa.Connection, changes: Sequence[MaterialChange]) -> list[list[Caution]]:
    """Those of each change."""
    found = zip(changes, of_bare_names(connection, changes), _of_starting_names(connection, changes), strict=True)
    return [_cautions(change.after, bare or starting) for change, bare, starting in found]
