"""Passwords, the one-time links that set them, and browser sessions."""

import threading
from contextlib import suppress
from functools import cache
from typing import Any

import sqlalchemy as sa
from marshmallow import ValidationError
from werkzeug.security import check_password_hash, generate_password_hash

from service.accounts import credentials, guessing, users
from service.accounts.guessing import Origin
from service.accounts.writes import Writes
from service.audit import chain
from service.audit.guard import use_case
from service.context import ANONYMOUS, SETUP, Actor, Context, Permission
from service.errors import Conflict, Invalid, NotFound, Unauthenticated
from service.storage.database import Database
from service.storage.models import Token, User
from service.values import names
from service.values.documents import printable
from service.values.fields import Field, Schema, load

SHORTEST_PASSWORD = 10
LINK_HOURS = 24

_hashing = threading.Semaphore(2)
"""Checking a password takes 32 MB."""


class Password(Field):
    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        if not isinstance(value, str) or not SHORTEST_PASSWORD <= len(value) <= 500:
            raise ValidationError(f"Use {SHORTEST_PASSWORD} to 500 characters. A few unrelated words are good.")
        return value


class PasswordSchema(Schema):
    password = Password("New password", required=True)


@cache
def _decoy_hash() -> str:
    """Checked where there is no password, so that the time taken does not tell whether a user exists."""
    return generate_password_hash(credentials.new_secret())


def _check_password(database: Database, name: str, password: str, origin: Origin) -> Actor:
    folded = names.folded(printable(name, 100).strip())
    counted = guessing.count(database, folded, origin)
    with database.read() as connection:
        user = connection.execute(sa.select(User).where(User.folded_name == folded)).first()
    with _hashing:
        is_right = check_password_hash((user and user.password_hash) or _decoy_hash(), password[:500])
    if is_right and user and user.active:
        with database.write() as connection:
            guessing.forget(connection, counted.attempt)
        return Actor(user.name, user.role)
    if user and (counted.is_first or counted.is_last):  # so that guessing cannot flood the trail
        details = {"address": printable(origin.address, 100), "locked": counted.is_last}
        chain.record(Context(database, ANONYMOUS), "session.fail", f"user/{user.name}", details)
    raise Unauthenticated("The name or the password is wrong.")


def _hashed(password: str) -> str:
    checked = load(PasswordSchema(), {"password": password})["password"]
    with _hashing:
        return generate_password_hash(checked)


def _open_session(connection: sa.Connection, actor: Actor, address: str, hours: int) -> str:
    writes = Writes(connection, actor.name)
    number, secret = credentials.issue(writes, credentials.SESSION, "Browser", credentials.from_now(hours=hours))
    writes.record(Actor(actor.name, actor.role, number), "session.start", {"address": printable(address, 100)})
    return secret


def sign_in(database: Database, name: str, password: str, origin: Origin, hours: int) -> str:
    """The secret of a new session."""
    actor = _check_password(database, name, password, origin)
    with database.write() as connection:
        return _open_session(connection, actor, origin.address, hours)


@use_case(Permission.OWN_ACCOUNT, "session.end", "users")
def sign_out(context: Context) -> None:
    with context.database.write() as connection:
        writes = Writes(connection, context.actor.name)
        credentials.revoke(writes, Token.id == context.actor.token_id)
        writes.record(context.actor, "session.end", {})


def _store_password(writes: Writes, actor: Actor, password_hash: str) -> None:
    """Ends every other session, and every link."""
    writes.change_user(password_hash=password_hash)
    spared = actor.token_id if actor.in_browser else 0
    credentials.revoke(writes, Token.kind != credentials.API, Token.id != spared)
    writes.record(actor, "user.password", {})


@use_case(Permission.OWN_ACCOUNT, "user.password", "users")
def change_password(context: Context, current: str, new: str, origin: Origin) -> None:
    password_hash = _hashed(new)
    try:
        _check_password(context.database, context.actor.name, current, origin)
    except Unauthenticated:
        raise Invalid.at("current", "This is not your password.") from None
    with context.database.write() as connection:
        _store_password(Writes(connection, context.actor.name), context.actor, password_hash)


@use_case(Permission.ADMINISTER, "user.link", "user/{0}")
def issue_link(context: Context, name: str) -> str:
    """The path of a link with which a user sets their password, once."""
    with context.database.write() as connection:
        writes = Writes(connection, users.find_active(connection, name)["name"])
        expires_at = credentials.from_now(hours=LINK_HOURS)
        number, secret = credentials.issue(writes, credentials.LINK, "Password link", expires_at)
        writes.record(context.actor, "user.link", {"token_id": number, "expires_at": expires_at})
    return f"/welcome?token={secret}"


def first_link(database: Database) -> str | None:
    """A link for the first administrator, for as long as nobody has a password."""
    with database.read() as connection:
        if connection.scalar(sa.select(User.name).where(User.password_hash.is_not(None)).limit(1)):
            return None
    with suppress(NotFound, Conflict):
        return issue_link(Context(database, SETUP), users.FIRST_ADMIN)
    return None


def link_holder(database: Database, secret: str) -> Actor:
    try:
        return credentials.authenticate(database, secret, credentials.LINK)
    except Unauthenticated:
        raise NotFound("This link has been used, or has expired. Ask an administrator for a new one.") from None


def use_link(database: Database, secret: str, password: str, address: str, hours: int) -> str:
    """Set the password, and return the secret of a new session."""
    actor = link_holder(database, secret)
    password_hash = _hashed(password)
    with database.write() as connection:
        writes = Writes(connection, actor.name)
        if not credentials.revoke(writes, Token.id == actor.token_id):
            raise NotFound("This link has just been used.")
        _store_password(writes, actor, password_hash)
        return _open_session(connection, actor, address, hours)
