"""The approved versions that would no longer pass.

Finding them takes a calculation for each approved version whose data or software is not today's. A worker does that
a few seconds at a time, and keeps what it found until the next revision.
"""

import threading
import time
from collections import deque
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import sqlalchemy as sa

from service.analyses import staleness, stored, today
from service.audit.guard import use_case
from service.context import Context, Permission
from service.materials import revisions
from service.storage import paging
from service.storage.database import Database
from service.storage.models import DataUse, Review, Revision, Version
from service.values.documents import Document
from service.values.fields import Choice, load
from service.values.shapes import Today

GROUPS = ("fails", "depends", "weaker", "unjudged", "failed", "holds")
SECONDS = 5.0

_LAST_REVIEW = sa.select(sa.func.max(Review.audit_sequence))
_LAST_REVISED = (
    sa.select(sa.func.coalesce(sa.func.max(Revision.audit_sequence), 0))
    .join_from(DataUse, Revision, Revision.subject == DataUse.subject)
    .where(DataUse.analysis_id == Version.analysis_id, DataUse.version == Version.version)
    .scalar_subquery()
)
_APPROVED = sa.union(
    sa.select(Review.analysis_id, Review.version).where(Review.status == "approved"),
    sa.select(Version.analysis_id, Version.version).where(Version.status == "approved").correlate(None),
)
_IS_APPROVED = sa.tuple_(Version.analysis_id, Version.version).in_(_APPROVED) & (
    (Version.status == "approved") | (stored.REVIEWED_STATUS == "approved")
)
"""By its status or by its reviews, so that no change to one of them hides it."""
_CANDIDATES = (
    sa.select(Version.analysis_id, Version.version, Version.verdict.is_not(None))
    .where(_IS_APPROVED, staleness.STALE | staleness.DOUBTFUL)
    .order_by(_LAST_REVISED.desc(), Version.analysis_id.desc())
)
"""Those of the latest revision come first, as that is what people have come to look at."""


class AtRiskQuerySchema(paging.PageQuerySchema):
    group = Choice(GROUPS, "Group", "`fails` and then `depends`, unless stated.")


class _Approved(NamedTuple):
    analysis_id: int
    version: int
    has_verdict: bool


def _group(approved: _Approved, now: Today) -> str:
    if now["verdict"] == "fails":
        return "failed" if now["effect"] == "none" else "fails"
    if now["effect"] == "worse":
        return "depends" if now["verdict"] else "weaker"
    return "unjudged" if now["verdict"] == "depends" and not approved.has_verdict else "holds"


class _Survey:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.groups: dict[str, list[_Approved]] = {group: [] for group in GROUPS}
        self.waiting: deque[_Approved] = deque()
        self._state: str | None = None
        self._last_review: int | None = None

    def catch_up(self, connection: sa.Connection) -> None:
        """A revision may change any result; a review only changes which versions are approved."""
        state, last_review = revisions.state_of(connection), connection.scalar(_LAST_REVIEW)
        if (state, last_review) == (self._state, self._last_review):
            return
        candidates = [_Approved(*row) for row in connection.execute(_CANDIDATES)]
        still_known = set(candidates) if state == self._state else set()
        self.groups = {name: [one for one in found if one in still_known] for name, found in self.groups.items()}
        known = set().union(*self.groups.values())
        self.waiting = deque(one for one in candidates if one not in known)
        self._state, self._last_review = state, last_review

    def go_on(self, connection: sa.Connection, deadline: float) -> None:
        while self.waiting:
            one = self.waiting[0]
            if not (now := today.of_version_by(deadline, connection, one.analysis_id, one.version)):
                return
            self.groups[_group(one, now)].append(self.waiting.popleft())


_surveys: WeakKeyDictionary[Database, _Survey] = WeakKeyDictionary()


def _summaries(connection: sa.Connection, wanted: list[_Approved]) -> list[Document]:
    select = stored.SUMMARIES.where(Version.analysis_id.in_([one.analysis_id for one in wanted]))
    rows = {(row.analysis_id, row.version): row for row in connection.execute(select)}
    summaries = [stored.summary(rows[one.analysis_id, one.version]) for one in wanted]
    today.add_to(connection, summaries)
    return summaries


def _counts(context: Context, seconds: float) -> tuple[_Survey, Document]:
    survey, deadline = _surveys.setdefault(context.database, _Survey()), time.monotonic() + seconds
    with survey.lock, context.database.read() as connection:
        survey.catch_up(connection)
        survey.go_on(connection, deadline)
        return survey, {name: len(found) for name, found in survey.groups.items()} | {"pending": len(survey.waiting)}


@use_case(Permission.READ_ANALYSES, "analysis.search", "analyses", reads=True)
def counts(context: Context, seconds: float) -> Document:
    return _counts(context, seconds)[1]


@use_case(Permission.READ_ANALYSES, "analysis.search", "analyses", reads=True)
def search(context: Context, request: Any) -> Document:
    query = load(AtRiskQuerySchema(), request)
    survey, counted = _counts(context, SECONDS)
    groups = survey.groups
    page = paging.of_list(groups[query["group"]] if "group" in query else groups["fails"] + groups["depends"], query)
    with context.database.read() as connection:
        return page | {"items": _summaries(connection, page["items"]), "counts": counted}
