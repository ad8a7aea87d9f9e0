"""Finding materials by name and by filter."""

import difflib
from collections import defaultdict
from collections.abc import Collection

import sqlalchemy as sa

from service.calculations.kinds.selection.filters import FILTERED_STRENGTHS
from service.calculations.part.material import display_name
from service.errors import Conflict, Invalid, NotFound, Problem
from service.materials import records
from service.storage.database import Select, in_chunks
from service.storage.models import Material, MaterialName, Revision
from service.values import names
from service.values.documents import Document, only, printable
from service.values.shapes import MaterialRecord

CURRENT = sa.select(Revision.content).join_from(
    Material, Revision, (Revision.subject == records.SUBJECT + Material.id) & (Revision.revision == Material.revision)
)
_NAMED = CURRENT.add_columns(MaterialName.key).join(MaterialName, MaterialName.material_id == Material.id)
_BY_KEY = _NAMED.where(MaterialName.key == sa.bindparam("key"))


def by_keys(connection: sa.Connection, keys: Collection[str]) -> dict[str, list[MaterialRecord]]:
    """The materials that answer to each key."""
    found = defaultdict(list)
    for some in in_chunks(list(keys)):
        for row in connection.execute(_NAMED.where(MaterialName.key.in_(some))):
            found[row.key].append(records.of_row(row))
    return found


def choose(name: str, found: list[MaterialRecord]) -> MaterialRecord:
    """The one material that a name means, out of those that answer to it. Never a guess."""
    if len(found) == 1:
        return found[0]
    if not found:
        raise NotFound(f"No material is named '{printable(name, 100)}'.")
    named = [record for record in found if names.key(name) in records.name_keys(record)]
    by_id = [record for record in found if record["id"] == name]
    for narrowed in (by_id, named, [record for record in named if not record["condition"]]):
        if len(narrowed) == 1:
            return narrowed[0]
    raise _with_candidates(Conflict, f"'{printable(name, 100)}' has several conditions. Name one:", found, ".")


def _with_candidates(kind: type[Problem], opening: str, found: list[MaterialRecord], ending: str) -> Problem:
    found = sorted(found, key=lambda record: record["id"])[:50]
    listed = "; ".join(display_name(record) for record in found[:10]) + ("; …" if found[10:] else "")
    keys = ("id", "designation", "condition", "ultimate_strength", "yield_strength")
    return kind(f"{opening} {listed}{ending}", candidates=[only(record, *keys) for record in found])


def resolve(connection: sa.Connection, name: str) -> MaterialRecord:
    key = names.key(name[:400])
    found = [records.of_row(row) for row in connection.execute(_BY_KEY, {"key": key})]
    if not found and key and (similar := _similar(connection, key)):
        raise _with_candidates(NotFound, f"No material is named '{printable(name, 100)}'. Did you mean:", similar, "?")
    return choose(name, found)


def weakest_condition(connection: sa.Connection, record: MaterialRecord) -> MaterialRecord | None:
    """The weakest stored condition of the record's grade, if it is weaker than the record."""

    def strengths(one: MaterialRecord) -> tuple[float, float]:
        return one["ultimate_strength"], one["yield_strength"] or one["ultimate_strength"]

    grade = records.identity(record)[0]
    others = [one for one in by_keys(connection, [grade])[grade] if not one["withdrawn"]]
    return min((one for one in others if strengths(one) < strengths(record)), key=strengths, default=None)


def resolve_field(connection: sa.Connection, name: str, field: str) -> MaterialRecord:
    """For a name in a field of a request, where an unknown or ambiguous one is bad input."""
    try:
        return resolve(connection, name)
    except (NotFound, Conflict) as problem:
        raise Invalid.at(field, problem.detail, **problem.extra) from None


def _similar(connection: sa.Connection, key: str) -> list[MaterialRecord]:
    every = sa.select(MaterialName.key).distinct()
    shortest = every.add_columns(size := sa.func.length(MaterialName.key)).order_by(size, MaterialName.key)
    close = list(connection.scalars(shortest.where(MaterialName.key.contains(key)).limit(3)))
    if not close:
        alike = connection.scalars(every.where(MaterialName.key.startswith(key[0])).limit(5000))
        close = difflib.get_close_matches(key, list(alike), n=3, cutoff=0.7)
    return list({record["id"]: record for found in by_keys(connection, close).values() for record in found}.values())


def matching(filters: Document) -> Select:
    select = CURRENT.where(Material.withdrawn == filters.get("withdrawn", False))
    for word in names.words(filters.get("q") or ""):
        select = select.where(Material.search_text.contains(word))
    if "family" in filters:
        select = select.where(Material.family == filters["family"])
    if "standard" in filters:
        select = select.where(Material.standard.startswith(" ".join(names.words(filters["standard"])) + " "))
    for name in FILTERED_STRENGTHS:
        if (least := filters.get(f"min_{name}")) is not None:
            select = select.where(getattr(Material, name) >= float(least))
        if (most := filters.get(f"max_{name}")) is not None:
            select = select.where(getattr(Material, name) <= float(most))
    return select


def all_matching(connection: sa.Connection, filters: Document) -> list[MaterialRecord]:
    return [
        records.of_row(row) for row in connection.execute(matching(filters).order_by(Material.sort_name, Material.id))
    ]
