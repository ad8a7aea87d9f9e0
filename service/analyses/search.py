"""Listing, searching and opening analyses."""

from typing import Any

import sqlalchemy as sa

from service.analyses import showing, stored, today
from service.analyses.schemas import AnalysisQuerySchema
from service.audit.guard import use_case
from service.context import Context, Permission
from service.materials import lookup
from service.storage import paging
from service.storage.database import Select
from service.storage.models import Analysis, DataUse, Revision, SearchWord, Version
from service.values import names
from service.values.documents import Document, get_path
from service.values.fields import load
from service.values.shapes import Calculated, ShownVersion

_FEW = 300
WORD_LENGTH = 50
_VERSIONS = {"newest": stored.IS_NEWEST, "current": stored.IS_CURRENT, "all": sa.true()}


def index_words(content: Calculated) -> set[str]:
    """The words by which a version is found. A part number is also found with its parts run together."""
    paths = ("title", "project", "part_number", "data.material.designation", "data.material.condition", "note")
    found = names.words(" ".join(get_path(content, path) or "" for path in paths))[:300]
    joined = [names.key(get_path(content, path) or "") for path in ("part_number", "data.material.designation")]
    return {word[:WORD_LENGTH] for word in found + joined if word}


def _narrowed(connection: sa.Connection, candidates: Select, holds: Any) -> Any:
    """A condition that is quick whether few analyses meet it or many.

    Few are named outright, which saves a scan. Where there are many, a scan soon fills a page.
    """
    few = connection.scalars(candidates.limit(_FEW)).all()
    return holds & Version.analysis_id.in_(set(few)) if len(few) < _FEW else holds


def _conditions(connection: sa.Connection, query: Document) -> list[Any]:
    # The cast keeps SQLite off this column's index, which would make it sort every analysis for each page.
    conditions = [sa.cast(Analysis.archived, sa.Integer) == int(query["archived"])]
    if query["archived"]:
        conditions.append(_narrowed(connection, sa.select(Analysis.id).filter_by(archived=True), sa.true()))
    conditions.append(_VERSIONS[query["versions"]])
    wanted: Document = {
        name: query[name] for name in ("project", "part_number", "author", "status", "kind") if name in query
    }
    if "material" in query:
        wanted["material_id"] = lookup.resolve_field(connection, query["material"], "material")["id"]
    for name, value in wanted.items():
        column = getattr(Version, name)
        equal = column.in_([value, "withdrawn"]) if (name, value) == ("status", "rejected") else column == value
        conditions.append(_narrowed(connection, sa.select(Version.analysis_id).where(equal), equal))
    if query.get("outdated"):
        used_before = (DataUse.subject == Revision.subject) & (DataUse.revision == Revision.revision - 1)
        users = sa.select(DataUse.analysis_id).join_from(Revision, DataUse, used_before).where(Revision.revision > 1)
        conditions.append(_narrowed(connection, users, stored.OUTDATED))
    elif "outdated" in query:
        conditions.append(~stored.OUTDATED)
    for word in names.words(query.get("q") or "")[:10]:
        starts = (SearchWord.word >= word[:WORD_LENGTH]) & (SearchWord.word < word[:WORD_LENGTH] + "\U0010ffff")
        has_word = sa.exists().where(SearchWord.analysis_id == Version.analysis_id, starts)
        conditions.append(_narrowed(connection, sa.select(SearchWord.analysis_id).where(starts), has_word))
    return conditions


@use_case(Permission.READ_ANALYSES, "analysis.search", "analyses", reads=True)
def search(context: Context, request: Any) -> Document:
    query = load(AnalysisQuerySchema(), request)
    with context.database.read() as connection:
        select = stored.SUMMARIES.where(*_conditions(connection, query))
        page = paging.by_key(connection, select, [Version.analysis_id, Version.version], query, stored.summary, True)
        today.add_with_in_force(connection, page["items"], today.LIST_SECONDS)
    return page


@use_case(Permission.READ_ANALYSES, "analysis.search", "analyses", reads=True)
def count_awaiting(context: Context) -> int:
    with context.database.read() as connection:
        return connection.execute(sa.select(sa.func.count()).where(Version.status == "submitted")).scalar_one()


@use_case(Permission.READ_ANALYSES, "analysis.read", "analysis/{0}", reads=True)
def get(context: Context, analysis_id: int, version: int | None = None) -> ShownVersion:
    return showing.read(context.database, analysis_id, version)


@use_case(Permission.READ_ANALYSES, "analysis.read", "analysis/{0}", reads=True)
def history(context: Context, analysis_id: int, request: Any) -> Document:
    query = load(paging.PageQuerySchema(), request)
    with context.database.read() as connection:
        stored.find(connection, analysis_id)
        select = stored.SUMMARIES.where(Version.analysis_id == analysis_id)
        page = paging.by_key(connection, select, [Version.version], query, stored.summary)
        today.add_to(connection, page["items"][::-1])
    return page
