"""Issuing and checking secrets. Only a secret's digest is stored, and every request looks it up afresh."""

import secrets
from datetime import UTC, datetime, timedelta
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError

from service.accounts.writes import Writes
from service.context import Actor
from service.errors import Unauthenticated
from service.storage.database import Database, Row, next_id
from service.storage.models import Token, User
from service.storage.quick import QuickQuery
from service.values.documents import digest, timestamp

API, SESSION, LINK = "api", "session", "link"

_HOLDER = QuickQuery(
    sa.select(
        Token.id, Token.kind, Token.expires_at, Token.revoked_at, Token.refused_at, User.name, User.role, User.active
    )
    .join(User)
    .where(Token.digest == sa.bindparam("digest"))
)


def from_now(**duration: float) -> str:
    return timestamp(datetime.now(UTC) + timedelta(**duration))


def new_secret() -> str:
    return "fs_" + secrets.token_urlsafe(32)


def issue(writes: Writes, kind: str, label: str, expires_at: str | None, secret: str | None = None) -> tuple[int, str]:
    """The new credential's id and secret."""
    number, secret = next_id(writes.connection, Token.id), secret or new_secret()
    writes.add_token(
        id=number,
        kind=kind,
        label=label,
        digest=digest(secret),
        salt=secrets.token_hex(16),
        created_at=timestamp(),
        expires_at=expires_at,
    )
    return number, secret


def issue_token(
    writes: Writes, actor: Actor, label: str, expires_at: str | None = None, secret: str | None = None
) -> tuple[int, str]:
    """An API token, with its entry."""
    number, secret = issue(writes, API, label, expires_at, secret)
    writes.record(actor, "token.issue", {"token_id": number, "label": label, "expires_at": expires_at})
    return number, secret


def revoke(writes: Writes, *conditions: sa.ColumnElement[bool]) -> int:
    return writes.change_tokens(Token.revoked_at.is_(None), *conditions, revoked_at=timestamp())


def lapse(token: Row) -> str | None:
    """Why a token no longer works, if it does not."""
    if token.revoked_at:
        return "revoked"
    return "expired" if token.expires_at and token.expires_at <= timestamp() else None


def _holder(database: Database, secret: str) -> Any:
    with database.read() as connection:
        return _HOLDER.first(connection, digest=digest(secret.encode(errors="replace")))


def authenticate(database: Database, secret: str, kind: str) -> Actor:
    try:
        row = _holder(database, secret)
    except DBAPIError as error:
        # A request's first query is the one to find that the server has restarted since the last.
        if not error.connection_invalidated:
            raise
        row = _holder(database, secret)
    if row is None or row.kind != kind:
        raise Unauthenticated("The token is not known.")
    actor = Actor(row.name, row.role, row.id, in_browser=kind == SESSION)
    if state := lapse(row) or (None if row.active else "of a deactivated user"):
        if kind == API and (row.refused_at or "") < from_now(hours=-1):
            _record_refusal(database, actor, state)
        raise Unauthenticated(f"The token is {state}.")
    return actor


def _record_refusal(database: Database, actor: Actor, state: str) -> None:
    """At most once an hour for a token, so that whoever holds a dead one cannot flood the trail."""
    quiet = sa.func.coalesce(Token.refused_at, "") < from_now(hours=-1)
    with database.write() as connection:
        writes = Writes(connection, actor.name)
        if writes.change_tokens(Token.id == actor.token_id, quiet, refused_at=timestamp()):
            writes.record(actor, "refused", {"attempt": "token.use", "status": 401, "reason": f"The token is {state}."})
