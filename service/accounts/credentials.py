"""Issuing and checking secrets. Only a secret's digest is stored, and every request looks it up afresh."""

import secrets
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError

from service.audit import chain
from service.context import Actor
from service.errors import Unauthenticated
from service.storage.database import Database, Row, next_id
from service.storage.models import Token, User
from service.values.documents import digest, timestamp

API, SESSION, LINK = "api", "session", "link"

_HOLDER = (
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


def issue(
    connection: sa.Connection, user: str, kind: str, label: str, expires_at: str | None, secret: str | None = None
) -> tuple[int, str]:
    """The new credential's id and secret."""
    number, secret = next_id(connection, Token.id), secret or new_secret()
    row = {"id": number, "user_name": user, "kind": kind, "label": label, "digest": digest(secret)}
    connection.execute(sa.insert(Token).values(**row, created_at=timestamp(), expires_at=expires_at))
    return number, secret


def revoke(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> int:
    statement = sa.update(Token).where(Token.revoked_at.is_(None), *conditions).values(revoked_at=timestamp())
    return connection.execute(statement).rowcount


def lapse(token: Row) -> str | None:
    """Why a token no longer works, if it does not."""
    if token.revoked_at:
        return "revoked"
    return "expired" if token.expires_at and token.expires_at <= timestamp() else None


def _holder(database: Database, secret: str) -> Row | None:
    with database.read() as connection:
        return connection.execute(_HOLDER, {"digest": digest(secret.encode(errors="replace"))}).first()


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
        if connection.execute(
            sa.update(Token).where(Token.id == actor.token_id, quiet).values(refused_at=timestamp())
        ).rowcount:
            details = {"attempt": "token.use", "status": 401, "reason": f"The token is {state}."}
            chain.append(connection, actor, chain.Event("refused", f"user/{actor.name}", details))
