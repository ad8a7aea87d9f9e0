"""What a typed part number, project or material's name stands for in the record."""

from typing import Literal

import sqlalchemy as sa

from service.analyses.search import WORD_LENGTH
from service.errors import Conflict, Invalid, NotFound
from service.materials import lookup, records, revisions
from service.storage.models import Revision, SearchWord, Version
from service.values import names

Label = Literal["part_number", "project"]

_MOST_ANALYSES = 300
_MOST_WORDS = 10


def is_stored(connection: sa.Connection, label: Label, text: str) -> bool:
    return connection.scalar(sa.select(Version.version).where(getattr(Version, label) == text).limit(1)) is not None


def _with_rarest_word(connection: sa.Connection, words: list[str]) -> list[int]:
    """Analyses, among which are those that have every word."""
    selects = (sa.select(SearchWord.analysis_id).where(SearchWord.word == word[:WORD_LENGTH]) for word in words)
    return min((list(connection.scalars(select.limit(_MOST_ANALYSES))) for select in selects), key=len, default=[])


def spellings(connection: sa.Connection, label: Label, text: str) -> list[str]:
    """The stored ones that differ from the text only in case, accents, spaces or hyphens. They may be other parts."""
    key = names.key(text)
    words = [key] if label == "part_number" else names.words(text)[:_MOST_WORDS]
    analyses = _with_rarest_word(connection, words)
    stored = connection.scalars(sa.select(getattr(Version, label)).where(Version.analysis_id.in_(analyses)).distinct())
    return sorted(one for one in stored if one and one != text and names.key(one) == key)


def meant(connection: sa.Connection, label: Label, text: str) -> list[str]:
    """The text itself if it is stored, and otherwise its other spellings."""
    return [text] if is_stored(connection, label, text) else spellings(connection, label, text)


def _by_every_name(connection: sa.Connection) -> dict[str, set[str]]:
    """The ids of the materials that have been revised, by each name that they have had."""
    revised = sa.select(Revision.subject).where(Revision.revision == 2, Revision.subject.startswith(records.SUBJECT))
    found: dict[str, set[str]] = {}
    for row in connection.execute(sa.select(Revision.content).where(Revision.subject.in_(revised))):
        record = records.of_row(row)
        for key in records.name_keys(record):
            found.setdefault(key, set()).add(record["id"])
    return found


def material_ids(connection: sa.Connection, name: str) -> list[str]:
    """Every material that the name means, or once meant. An unknown name is refused, with any near it."""
    former = revisions.remembered(connection, "former names", lambda: _by_every_name(connection))
    ids = former.get(names.key(name), set())
    try:
        current = {lookup.resolve(connection, name)["id"]}
    except Conflict as several:
        current = {candidate["id"] for candidate in several.extra["candidates"]}
    except NotFound as unknown:
        if not ids:
            raise Invalid.at("material", unknown.detail, **unknown.extra) from None
        current = set()
    still_named = {record["id"] for record in lookup.by_keys(connection, [names.key(name)])[names.key(name)]}
    return sorted(current | (ids - still_named))
