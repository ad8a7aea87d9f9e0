"""What a search of the trail may mean. Each meaning is one of the trail's filters."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import sqlalchemy as sa

from service.accounts import users, writes
from service.analyses import search, stored
from service.audit.guard import use_case
from service.calculations.part.material import display_name
from service.context import Context, Permission
from service.errors import Invalid, NotFound
from service.materials import lookup
from service.oversight import labels
from service.storage.models import AuditEntry
from service.values.fields import Schema, Text, load

_MOST_ANALYSES = 8


class SearchSchema(Schema):
    q = Text(100, "Search", "A part number, project, material, user or analysis.", required=True)


class Meaning(NamedTuple):
    filter: str
    value: str
    title: str


def _labels(connection: sa.Connection, text: str) -> Iterator[Meaning]:
    nouns: dict[labels.Label, str] = {"part_number": "part", "project": "project"}
    for label, noun in nouns.items():
        exact = [text] if labels.is_stored(connection, label, text) else []
        for one in exact + labels.spellings(connection, label, text):
            yield Meaning(label, one, f"{noun} {one}")


def _columns(connection: sa.Connection, text: str) -> Iterator[Meaning]:
    """What the trail's own columns hold."""
    with suppress(NotFound):
        name = users.find(connection, text)["name"]
        yield Meaning("actor", name, f"what {name} did")
        yield Meaning("subject", writes.subject(name), f"the account of {name}")
    named = re.fullmatch(r"(?:analysis|no\.?|#) ?([0-9]{1,9})", text, re.IGNORECASE)
    subject = stored.subject(int(named[1])) if named else text
    for column, value in (("subject", subject), ("action", text)):
        if connection.scalar(sa.select(AuditEntry.sequence).filter_by(**{column: value}).limit(1)):
            yield Meaning(column, value, value.replace("/", " ", 1))


def _materials(connection: sa.Connection, text: str) -> Iterator[Meaning]:
    with suppress(Invalid):
        found = lookup.by_ids(connection, labels.material_ids(connection, text))
        yield Meaning("material", text, "material " + "; ".join(sorted(map(display_name, found.values()))))


@use_case(Permission.AUDIT, "audit.read", "audit", reads=True)
def of(context: Context, request: Any) -> list[Meaning]:
    """The likeliest first. Words that are nothing's name are looked for in the analyses' titles."""
    text = load(SearchSchema(), request)["q"]
    with context.database.read() as connection:
        found = [*_labels(connection, text), *_columns(connection, text), *_materials(connection, text)]
    if found or not re.search(r"[^\W_]", text):
        return found
    analyses = search.search(context, {"q": text, "limit": _MOST_ANALYSES})["items"]
    return [
        Meaning("subject", stored.subject(one["id"]), f"analysis {one['id']}, “{one['title']}”") for one in analyses
    ]
