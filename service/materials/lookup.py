"""Finding materials by name and by filter."""

import threading
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

import sqlalchemy as sa

from service import gate
from service.calculations.kinds.selection.filters import FILTERED_STRENGTHS
from service.calculations.part.material import display_name
from service.errors import Conflict, Invalid, NotFound, Problem
from service.materials import records, revisions
from service.materials.name_index import Found, Match, NameIndex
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

_MOST_CANDIDATES = 50
_MOST_PARSED = 2000
"""Of a batch's names that are not typed as they are stored."""
_OFFERS = {
    "same": "Its grade is stored as:",
    "near": "These are other grades that are near it, and their strengths are not its own:",
    "similar": "These have a similar name, and may be other grades:",
}


def by_keys(connection: sa.Connection, keys: Collection[str]) -> dict[str, list[MaterialRecord]]:
    """The materials that answer to each key."""
    found = defaultdict(list)
    for some in in_chunks(list(keys)):
        for row in connection.execute(_NAMED.where(MaterialName.key.in_(some))):
            found[row.key].append(records.of_row(row))
    return found


def by_ids(connection: sa.Connection, ids: Collection[str]) -> dict[str, MaterialRecord]:
    rows = (row for some in in_chunks(list(ids)) for row in connection.execute(CURRENT.where(Material.id.in_(some))))
    return {record["id"]: record for record in map(records.of_row, rows)}


_indexes: dict[str | None, NameIndex] = {}
"""The one for the catalog as it was last seen. It is too large to keep for each state."""
_indexing = threading.Lock()


def name_index(connection: sa.Connection) -> NameIndex:
    """One thread builds it, and the others wait for that one."""
    state = revisions.state_of(connection)
    with _indexing:
        if not (index := _indexes.get(state)):
            _indexes.clear()
            rows = connection.execute(CURRENT.order_by(Material.sort_name, Material.id))
            index = _indexes[state] = NameIndex(map(records.of_row, rows))
    return index


def _with_candidates(kind: type[Problem], opening: str, found: list[MaterialRecord], match: Match) -> Problem:
    listed = "; ".join(display_name(record) for record in found[:10]) + ("; …" if found[10:] else "")
    keys = ("id", "designation", "condition", "ultimate_strength", "yield_strength")
    candidates = [only(record, *keys) | {"match": match} for record in found[:_MOST_CANDIDATES]]
    return kind(f"{opening} {listed}.", candidates=candidates)


def _ambiguous(name: str, found: list[MaterialRecord]) -> Problem:
    grades = {records.identity(record)[0] for record in found}
    fault = "has several conditions" if len(grades) == 1 else "may be several grades"
    return _with_candidates(Conflict, f"'{printable(name, 100)}' {fault}. Name one:", found, "same")


def choose(name: str, found: list[MaterialRecord]) -> MaterialRecord:
    """The one material that a name means, out of those that have it. Never a guess."""
    if len(found) == 1:
        return found[0]
    named = [record for record in found if names.key(name) in records.name_keys(record)]
    by_id = [record for record in found if record["id"] == name]
    unconditioned = [record for record in named if not record["condition"]]
    unreserved = [record for record in named if not record.get("needs_condition")]
    for narrowed in (by_id, named, unconditioned, unreserved):
        if len(narrowed) == 1:
            return narrowed[0]
    raise _ambiguous(name, sorted(found, key=lambda record: record["id"]))


def understood(name: str, found: Found, known: Mapping[str, MaterialRecord]) -> MaterialRecord:
    """For a name that no material has: the one that it means by the grammar. ``known`` has those that were found."""
    meant = [known[id_] for id_ in found.ids[:_MOST_CANDIDATES]]
    if found.is_certain and len(meant) == 1:
        return meant[0]
    if found.is_certain:
        raise _ambiguous(name, meant)
    unknown = f"No material is named '{printable(name, 100)}'."
    if offered := [record for record in meant if not record["withdrawn"]]:
        raise _with_candidates(NotFound, f"{unknown} {_OFFERS[found.match]}", offered, found.match)
    raise NotFound(unknown)


def resolve(connection: sa.Connection, name: str) -> MaterialRecord:
    if holders := [records.of_row(row) for row in connection.execute(_BY_KEY, {"key": names.key(name[:400])})]:
        return choose(name, holders)
    found = name_index(connection).find(name)
    return understood(name, found, by_ids(connection, found.ids[:_MOST_CANDIDATES]))


def resolve_each(connection: sa.Connection, typed: Sequence[str]) -> Iterator[MaterialRecord | Problem]:
    """The same for many names, in few queries."""
    keys = [names.key(name[:400]) for name in typed]
    holders = by_keys(connection, set(keys))
    unknown = [name for name, key in zip(typed, keys, strict=True) if not holders[key]]
    index = name_index(connection) if unknown else NameIndex([])
    found = {name: index.find(name) for name in unknown[:_MOST_PARSED]}
    known = by_ids(connection, {id_ for one in found.values() for id_ in one.ids[:_MOST_CANDIDATES]})
    for name, key in zip(typed, keys, strict=True):
        try:
            yield choose(name, holders[key]) if holders[key] else understood(name, found.get(name, Found([])), known)
        except (NotFound, Conflict) as problem:
            yield problem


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


def _searched(connection: sa.Connection, select: Select, text: str, offers: bool) -> tuple[Select, Found]:
    """What has every word in its names, and what the text means as a name. The words of a name that is stored, such as
    St 52-3, are not looked for one by one."""
    found, as_one_word = name_index(connection).find(text), Material.search_text.contains(names.key(text))
    is_stored = bool(found.ids and connection.execute(select.where(as_one_word).limit(1)).first())
    word_by_word = sa.and_(sa.true(), *(Material.search_text.contains(word) for word in names.words(text)))
    is_wanted = found.is_certain or (offers and (found.match == "near" or not is_stored))
    found = found._replace(ids=found.ids[:_MOST_CANDIDATES] if is_wanted else [])
    return select.where((as_one_word if is_stored else word_by_word) | Material.id.in_(found.ids)), found


def matching(connection: sa.Connection, filters: Document, offers: bool = False) -> tuple[Select, Found]:
    """The query, and what it takes ``q`` to mean as a name. Only with ``offers`` may that be another grade."""
    select, found = CURRENT, Found([])
    if "withdrawn" in filters or "changed_since" not in filters:
        select = select.where(Material.withdrawn == filters.get("withdrawn", False))
    if text := filters.get("q"):
        select, found = _searched(connection, select, text, offers)
    if "family" in filters:
        select = select.where(Material.family == filters["family"])
    if "standard" in filters:
        select = select.where(Material.standard.startswith(" ".join(names.words(filters["standard"])) + " "))
    for name in FILTERED_STRENGTHS:
        if (least := filters.get(f"min_{name}")) is not None:
            select = select.where(getattr(Material, name) >= float(least))
        if (most := filters.get(f"max_{name}")) is not None:
            select = select.where(getattr(Material, name) <= float(most))
    return select, found


def all_matching(connection: sa.Connection, filters: Document) -> list[MaterialRecord]:
    select = matching(connection, filters)[0].order_by(Material.sort_name, Material.id)
    if connection.scalar(select.with_only_columns(Material.id).offset(gate.HEAVY_MATERIALS).limit(1)):
        gate.enter()
    return list(map(records.of_row, connection.execute(select)))
