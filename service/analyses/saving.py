"""Saving: every way in which a new version comes to be, and archiving. A version never changes."""

from typing import Any

import sqlalchemy as sa

from service import __version__
from service.analyses import carrying, retries, search, showing, soundness, stored
from service.analyses.retries import Attempt
from service.analyses.schemas import CommentSchema, LabelsSchema, NewAnalysisSchema, NewVersionSchema, NoteSchema
from service.audit import chain
from service.audit.guard import use_case
from service.context import Context, Permission, require_match
from service.errors import Conflict, Invalid
from service.materials import snapshots
from service.runs import single
from service.storage.database import insert_all, next_id
from service.storage.models import Analysis, DataUse, IdempotencyKey, SearchWord, Version
from service.values.documents import Document, changes, get_path, only, timestamp, to_text
from service.values.fields import load
from service.values.shapes import Calculated, SealedVersion, ShownVersion

_CARRIED = ("kind", "title", "project", "part_number", "input")


def _editable(connection: sa.Connection, analysis_id: int, if_match: str | None) -> SealedVersion:
    newest = stored.find(connection, analysis_id)
    require_match(if_match, newest.version, "analysis")
    stored.require_open(newest)
    return stored.content_of(newest)


def _store(attempt: Attempt, record: Calculated, analysis_id: int | None, if_match: str | None) -> tuple[int, int]:
    with attempt.context.database.write() as connection:
        if earlier := attempt.earlier(connection):
            return earlier
        before = _editable(connection, analysis_id, if_match) if analysis_id else None
        content = SealedVersion(
            analysis_id=analysis_id or next_id(connection, Analysis.id),
            version=before["version"] + 1 if before else 1,
            created_at=timestamp(),
            **record,
        )
        insert(connection, attempt.context, content, before, attempt.row())
    return content["analysis_id"], content["version"]


def _save(
    attempt: Attempt, fields: Document, analysis_id: int | None = None, if_match: str | None = None
) -> ShownVersion:
    """Calculate, then store the next version of an analysis, or the first of a new one."""
    database, kind = attempt.context.database, single.kind_named(fields["kind"])
    with database.read() as connection:  # a retry gets its answer even if its material has been withdrawn since
        if earlier := attempt.earlier(connection):
            return showing.whole(connection, *earlier)
    try:
        run = single.run(database, kind, fields["input"])
    except Invalid as error:
        raise error.under("input") from None
    with database.read() as connection:
        soundness.refuse_if(snapshots.broken_seal(connection, run.data))
    return showing.read(database, *_store(attempt, record_of(attempt.context, fields, run), analysis_id, if_match))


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


def insert(
    connection: sa.Connection,
    context: Context,
    content: SealedVersion,
    before: SealedVersion | None,
    retry: Document | None = None,
) -> None:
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
    if retry:
        details[retries.SEAL] = retries.seal_of(key | retry)
    event = chain.Event("analysis.revise" if before else "analysis.create", stored.subject(analysis_id), details)
    row = key | only(content, *stored.SUMMARY_FIELDS) | {"status": "draft", "content": text}
    connection.execute(
        sa.insert(Version), row | {"audit_sequence": chain.append(connection, context.actor, event.sealing(text))}
    )
    insert_all(connection, IdempotencyKey, [key | retry] if retry else [])
    used = snapshots.revisions_in(content["data"])
    insert_all(connection, DataUse, [key | {"subject": name, "revision": number} for name, number in used.items()])
    insert_all(
        connection, SearchWord, [{"analysis_id": analysis_id, "word": word} for word in search.index_words(content)]
    )


def _carried(context: Context, analysis_id: int, version: int | None, how: str) -> Document:
    """An old version's labels and input, to be calculated again from today's data."""
    with context.database.read() as connection:
        old = stored.content_of(soundness.find(connection, analysis_id, version))
        carry = carrying.on_current_data if how == "recalculate" else carrying.with_same_material
        fields = only(old, *_CARRIED) | {"input": carry(connection, old)}
    return fields | {"origin": {"action": how, "analysis_id": analysis_id, "version": old["version"]}}


@use_case(Permission.READ_ANALYSES, "analysis.read", "analysis/{0}", reads=True)
def to_edit(context: Context, analysis_id: int, version: int) -> ShownVersion:
    """A version as the starting point of the next."""
    with context.database.read() as connection:
        old = showing.whole(connection, analysis_id, version)
        soundness.refuse_if(old["fault"])
        return old | {"input": carrying.with_same_material(connection, old)}


@use_case(Permission.WRITE_ANALYSES, "analysis.create", "analyses")
def create(context: Context, request: Any, key: str | None = None) -> ShownVersion:
    return _save(Attempt(context, key, request), load(NewAnalysisSchema(), request))


@use_case(Permission.WRITE_ANALYSES, "analysis.revise", "analysis/{0}")
def revise(
    context: Context, analysis_id: int, request: Any, if_match: str | None, key: str | None = None
) -> ShownVersion:
    with context.database.read() as connection:
        newest = stored.find(connection, analysis_id)
    fields = {name: getattr(newest, name) for name in _CARRIED[:-1]} | load(NewVersionSchema(), request)
    return _save(Attempt(context, key, ["revise", analysis_id, request]), fields, analysis_id, if_match)


@use_case(Permission.WRITE_ANALYSES, "analysis.restore", "analysis/{0}")
def restore(
    context: Context, analysis_id: int, version: int, request: Any, if_match: str | None, key: str | None = None
) -> ShownVersion:
    fields = _carried(context, analysis_id, version, "restore") | load(NoteSchema(), request)
    return _save(Attempt(context, key, ["restore", analysis_id, version, request]), fields, analysis_id, if_match)


@use_case(Permission.WRITE_ANALYSES, "analysis.recalculate", "analysis/{0}")
def recalculate(
    context: Context, analysis_id: int, request: Any, if_match: str | None, key: str | None = None
) -> ShownVersion:
    fields = _carried(context, analysis_id, None, "recalculate") | load(NoteSchema(), request)
    return _save(Attempt(context, key, ["recalculate", analysis_id, request]), fields, analysis_id, if_match)


@use_case(Permission.WRITE_ANALYSES, "analysis.copy", "analysis/{0}")
def copy(context: Context, analysis_id: int, request: Any, key: str | None = None) -> ShownVersion:
    fields = _carried(context, analysis_id, None, "copy")
    fields |= {"title": f"Copy of {fields['title']}"[:200]} | load(LabelsSchema(), request)
    return _save(Attempt(context, key, ["copy", analysis_id, request]), fields)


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
    return showing.read(context.database, analysis_id)
