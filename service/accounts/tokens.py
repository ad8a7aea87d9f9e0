"""API tokens: issue, list and revoke."""

from typing import Any

import sqlalchemy as sa

from service.accounts import credentials, users
from service.accounts.writes import Writes
from service.audit.guard import use_case
from service.context import Context, Permission
from service.errors import Invalid, NotFound
from service.storage import paging
from service.storage.database import Row
from service.storage.models import Token
from service.values.documents import Document, timestamp
from service.values.fields import Schema, Text, Time, load

_TOKENS = sa.select(Token.id, Token.label, Token.created_at, Token.expires_at, Token.revoked_at).where(
    Token.kind == credentials.API
)


class NewTokenSchema(Schema):
    label = Text(100, "Label", "What the token is for.", required=True)
    expires_at = Time("Expires", "Never, unless stated.", allow_none=True)


class TokenChangeSchema(Schema):
    expires_at = Time("Expires", "A time in the past expires the token now.", required=True)


def _token(row: Row) -> Document:
    return row._asdict() | {"state": credentials.lapse(row) or "active"}


def _require_say_over(context: Context, name: str) -> None:
    """Users manage their own tokens only in the browser, or a token could outlive itself by issuing another."""
    if not (context.actor.in_browser and context.actor.name == name):
        context.actor.require(Permission.ADMINISTER)


def _find(connection: sa.Connection, user: str, number: int) -> Document:
    if row := connection.execute(_TOKENS.where(Token.user_name == user, Token.id == number)).first():
        return _token(row)
    raise NotFound(f"The user '{user}' has no token {number}.")


@use_case(Permission.OWN_ACCOUNT, "token.issue", "user/{0}")
def issue(context: Context, name: str, request: Any) -> Document:
    _require_say_over(context, name)
    values = load(NewTokenSchema(), request)
    label, expires_at = values["label"], values.get("expires_at")
    if expires_at and expires_at <= timestamp():
        raise Invalid.at("expires_at", "Must be in the future.")
    with context.database.write() as connection:
        name = users.find_active(connection, name)["name"]
        number, secret = credentials.issue_token(Writes(connection, name), context.actor, label, expires_at)
        return _find(connection, name, number) | {"token": secret}


@use_case(Permission.OWN_ACCOUNT, "token.list", "user/{0}", reads=True)
def search(context: Context, name: str, request: Any) -> Document:
    _require_say_over(context, name)
    query = load(paging.PageQuerySchema(), request)
    with context.database.read() as connection:
        select = _TOKENS.where(Token.user_name == users.find(connection, name)["name"])
        return paging.by_key(connection, select, [Token.id], query, _token, descending=True)


@use_case(Permission.ADMINISTER, "token.expire", "user/{0}")
def expire(context: Context, name: str, number: int, request: Any) -> Document:
    """Bring a token's expiry forward. It can never be put off."""
    expires_at = load(TokenChangeSchema(), request)["expires_at"]
    with context.database.write() as connection:
        name = users.find(connection, name)["name"]
        before = _find(connection, name, number)["expires_at"]
        if before and expires_at > before:
            raise Invalid.at("expires_at", f"The token expires at {before}. For a longer life, issue a new one.")
        writes = Writes(connection, name)
        writes.change_tokens(Token.id == number, expires_at=expires_at)
        details = {"token_id": number, "changes": [{"path": "expires_at", "from": before, "to": expires_at}]}
        writes.record(context.actor, "token.expire", details)
        return _find(connection, name, number)


@use_case(Permission.OWN_ACCOUNT, "token.revoke", "user/{0}")
def revoke(context: Context, name: str, number: int) -> None:
    _require_say_over(context, name)
    with context.database.write() as connection:
        name = users.find(connection, name)["name"]
        details = {"token_id": number, "label": _find(connection, name, number)["label"]}
        writes = Writes(connection, name)
        if credentials.revoke(writes, Token.id == number):
            writes.record(context.actor, "token.revoke", details)
