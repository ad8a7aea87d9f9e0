"""Saving: every way in which a new version comes to be, and archiving. A version never changes."""

from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from service import __version__
from service.analyses import search, stored
from service.analyses.schemas import CommentSchema, LabelsSchema, NewAnalysisSchema, NewVersionSchema, NoteSchema
from service.audit import chain
from service.audit.guard import use_case
from service.context import Context, Permission, require_match
from service.errors import Conflict, Invalid, NotFound
from service.materials import lookup, snapshots
from service.runs import single
from service.storage.database import insert_all, next_id
from service.storage.models import Analysis, DataUse, IdempotencyKey, SearchWord, Version
from service.values.documents import (
    Document,
    changes,
    fingerprint,
    get_path,
    only,
    printable,
    timestamp,
    to_text,
    without,
)
from service.values.fields import load
from service.values.shapes import Calculated, SealedVersion, ShownVersion

_CARRIED = ("kind", "title", "project", "part_number", "input")


@dataclass(frozen=True)
class _Attempt:
    """A request to save, which a client may send again if it never saw the answer."""

    context: Context
    key: str | None
    request: Any

    def earlier(self, connection: sa.Connection) -> ShownVersion | None:
        """What the same request saved before."""
        if self.key is None:
            return None
        if not self.key or self.key != printable(self.key, 200):
            raise Invalid.at("Idempotency-Key", "Must be 1 to 200 printable characters.")
        row = connection.execute(
            sa.select(IdempotencyKey).filter_by(user_name=self.context.actor.name, key=self.key)
        ).first()
        if row and row.request_digest != fingerprint(self.request):
            raise Invalid.at("Idempotency-Key", "This key was used for a different request. Use a new key for each.")
        return stored.whole(connection, row.analysis_id, row.version) if row else None

    def remember(self, connection: sa.Connection, analysis_id: int, version: int) -> None:
        if self.key:
            row = {"user_name": self.context.actor.name, "key": self.key, "request_digest": fingerprint(self.request)}
            connection.execute(sa.insert(IdempotencyKey).values(**row, analysis_id=analysis_id, version=version))


def _editable(connection: sa.Connection, analysis_id: int, if_match: str | None) -> SealedVersion:
    newest = stored.find(connection, analysis_id)
    require_match(if_match, newest.version, "analysis")
    stored.require_open(newest)
    return stored.content_of(newest)


def _save(
    attempt: _Attempt, fields: Document, analysis_id: int | None = None, if_match: str | None = None
) -> ShownVersion:
    """Calculate, then store the next version of an analysis, or the first of a new one."""
    database, kind = attempt.context.database, single.kind_named(fields["kind"])
    with database.read() as connection:  # a retry gets its answer even if its material has been withdrawn since
        if earlier := attempt.earlier(connection):
            return earlier
    try:
        run = single.run(database, kind, fields["input"])
    except Invalid as error:
        raise error.under("input") from None
    record = record_of(attempt.context, fields, run)
    with database.write() as connection:
        if earlier := attempt.earlier(connection):
            return earlier
        before = _editable(connection, analysis_id, if_match) if analysis_id else None
        key = {
            "analysis_id": analysis_id or next_id(connection, Analysis.id),
            "version": before["version"] + 1 if before else 1,
        }
        content = SealedVersion(
            analysis_id=key["analysis_id"], version=key["version"], created_at=timestamp(), **record
        )
        insert(connection, attempt.context, content, before)
        attempt.remember(connection, **key)
    with database.read() as connection:
        return stored.whole(connection, **key)


def record_of(context: Context, fields: Document, run: single.Run) -> Calculated:
    return {
        "kind": fields["kind"],
        "title": fields["title"],
        "project": fields.get("project"),
        "part_number": fields.get("part_number"),
        "note": fields.get("note"),
        "origin": fields.get("origin"),
        "author": context.actor.name,
        "material_id": get_path(run.data, "material.id"),
        "headline": run.kind.headline.of(run.result),
        "passes": run.result.get("passes"),
        "verdict": run.result["verdict"],
        "software_version": __version__,
        "input": run.request,
        "data": run.data,
        "result": run.result,
        "diagram": next(run.diagrams(), None),
    }


def insert(connection: sa.Connection, context: Context, content: SealedVersion, before: SealedVersion | None) -> None:
    analysis_id, text = content["analysis_id"], to_text(content)
    key = {"analysis_id": analysis_id, "version": content["version"]}
    details = only(content, "version", "kind", "title", "note", "origin", "headline", "passes", "verdict")
    if before:
        old, new = (
            only(one, *_CARRIED, "headline", "passes") | {"verdict": one.get("verdict")} for one in (before, content)
        )
        details["changes"] = changes(old, new)[:200]
        connection.execute(sa.update(Analysis).filter_by(id=analysis_id).values(version=content["version"]))
        connection.execute(sa.delete(SearchWord).filter_by(analysis_id=analysis_id))
    else:
        connection.execute(sa.insert(Analysis), {"id": analysis_id, "version": 1, "archived": False})
    event = chain.Event("analysis.revise" if before else "analysis.create", stored.subject(analysis_id), details)
    row = key | only(content, *stored.SUMMARY_FIELDS) | {"status": "draft", "content": text}
    connection.execute(
        sa.insert(Version), row | {"audit_sequence": chain.append(connection, context.actor, event.sealing(text))}
    )
    used = snapshots.revisions_in(content["data"])
    insert_all(connection, DataUse, [key | {"subject": name, "revision": number} for name, number in used.items()])
    insert_all(
        connection, SearchWord, [{"analysis_id": analysis_id, "word": word} for word in search.index_words(content)]
    )


def _carried(context: Context, analysis_id: int, version: int | None, how: str) -> Document:
    """An old version's labels and input, to be calculated again from today's data."""
    with context.database.read() as connection:
        old = stored.content_of(stored.find(connection, analysis_id, version))
        fields = only(old, *_CARRIED)
        fields["input"] = _same_material(connection, old)
    if how == "recalculate" and isinstance(reference := fields["input"].get("material"), dict):
        fields["input"] |= {"material": without(reference, "revision")}
    return fields | {"origin": {"action": how, "analysis_id": analysis_id, "version": old["version"]}}


def _same_material(connection: sa.Connection, version: Calculated) -> Document:
    """A version's input, naming its material by id if the name that was typed has come to mean another."""
    request = version["input"]
    if not version["material_id"]:
        return request
    reference = request["material"]
    try:
        if (
            lookup.resolve(connection, reference if isinstance(reference, str) else reference["id"])["id"]
            == version["material_id"]
        ):
            return request
    except (NotFound, Conflict):
        pass
    return request | {
        "material": version["material_id"] if isinstance(reference, str) else reference | {"id": version["material_id"]}
    }


@use_case(Permission.READ_ANALYSES, "analysis.read", "analysis/{0}", reads=True)
def to_edit(context: Context, analysis_id: int, version: int) -> ShownVersion:
    """A version as the starting point of the next."""
    with context.database.read() as connection:
        old = stored.whole(connection, analysis_id, version)
        return old | {"input": _same_material(connection, old)}


@use_case(Permission.WRITE_ANALYSES, "analysis.create", "analyses")
def create(context: Context, request: Any, key: str | None = None) -> ShownVersion:
    return _save(_Attempt(context, key, request), load(NewAnalysisSchema(), request))


@use_case(Permission.WRITE_ANALYSES, "analysis.revise", "analysis/{0}")
def revise(
    context: Context, analysis_id: int, request: Any, if_match: str | None, key: str | None = None
) -> ShownVersion:
    with context.database.read() as connection:
        newest = stored.find(connection, analysis_id)
    fields = {name: getattr(newest, name) for name in _CARRIED[:-1]} | load(NewVersionSchema(), request)
    return _save(_Attempt(context, key, ["revise", analysis_id, request]), fields, analysis_id, if_match)


@use_case(Permission.WRITE_ANALYSES, "analysis.restore", "analysis/{0}")
def restore(
    context: Context, analysis_id: int, version: int, request: Any, if_match: str | None, key: str | None = None
) -> ShownVersion:
    fields = _carried(context, analysis_id, version, "restore") | load(NoteSchema(), request)
    return _save(_Attempt(context, key, ["restore", analysis_id, version, request]), fields, analysis_id, if_match)


@use_case(Permission.WRITE_ANALYSES, "analysis.recalculate", "analysis/{0}")
def recalculate(
    context: Context, analysis_id: int, request: Any, if_match: str | None, key: str | None = None
) -> ShownVersion:
    fields = _carried(context, analysis_id, None, "recalculate") | load(NoteSchema(), request)
    return _save(_Attempt(context, key, ["recalculate", analysis_id, request]), fields, analysis_id, if_match)


@use_case(Permission.WRITE_ANALYSES, "analysis.copy", "analysis/{0}")
def copy(context: Context, analysis_id: int, request: Any, key: str | None = None) -> ShownVersion:
    fields = _carried(context, analysis_id, None, "copy")
    fields |= {"title": f"Copy of {fields['title']}"[:200]} | load(LabelsSchema(), request)
    return _save(_Attempt(context, key, ["copy", analysis_id, request]), fields)


@use_case(Permission.WRITE_ANALYSES, "analysis.archive", "analysis/{0}")
def set_archived(
    context: Context, analysis_id: int, archived: bool, request: Any, if_match: str | None
) -> ShownVersion:
    comment = load(CommentSchema(), request).get("comment")
    with context.database.write() as connection:
        newest = stored.find(connection, analysis_id)
        require_match(if_match, newest.version, "analysis")
        if archived and connection.scalar(
            sa.select(Version.version).filter_by(analysis_id=analysis_id, status="submitted")
        ):
            raise Conflict("A version awaits review. It must be approved or rejected first.")
        if newest.archived != archived:
            connection.execute(sa.update(Analysis).filter_by(id=analysis_id).values(archived=archived))
            action = "analysis.archive" if archived else "analysis.unarchive"
            chain.append(
                connection, context.actor, chain.Event(action, stored.subject(analysis_id), {"comment": comment})
            )
        return stored.whole(connection, analysis_id)
