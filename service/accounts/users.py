"""Creating users, and changing their role or deactivating them."""

import re
from typing import Any

import sqlalchemy as sa
from marshmallow import ValidationError

from service.accounts import credentials
from service.accounts.lookalikes import look_alike
from service.accounts.writes import Writes
from service.audit.guard import use_case
from service.context import ROLES, SETUP, Actor, Context, Permission, require_match
from service.errors import Conflict, FieldError, NotFound, SetupError
from service.storage import paging
from service.storage.database import Database, Row
from service.storage.models import User
from service.values import names
from service.values.documents import Document, changes, printable, timestamp
from service.values.fields import Choice, Flag, Schema, Text, load

FIRST_ADMIN = "admin"

_USERS = sa.select(
    User.name,
    User.role,
    User.active,
    User.revision,
    User.created_at,
    User.password_hash.is_not(None).label("has_password"),
)


def _check_name(name: str) -> None:
    if not re.fullmatch(r"[^\W_][\w.@ '-]*", name):
        raise ValidationError("Start with a letter or digit, and use only those, spaces and . _ @ ' -")


class NewUserSchema(Schema):
    name = Text(64, "Name", required=True, validate=_check_name)
    role = Choice(ROLES, "Role", required=True)


class UserChangeSchema(Schema):
    role = Choice(ROLES, "Role")
    active = Flag("Active", "A deactivated user's tokens and sessions stop at once.")
    reason = Text(2000, "Reason")


def _user(row: Row) -> Document:
    return row._asdict() | {"has_password": bool(row.has_password)}


def find(connection: sa.Connection, name: str) -> Document:
    name = printable(name, 100)
    if row := connection.execute(_USERS.where(User.folded_name == names.folded(name))).first():
        return _user(row)
    raise NotFound(f"There is no user named '{name}'.")


def find_active(connection: sa.Connection, name: str) -> Document:
    user = find(connection, name)
    if not user["active"]:
        raise Conflict(f"The user '{user['name']}' is deactivated.")
    return user


def _require_free(connection: sa.Connection, name: str) -> None:
    for taken in connection.scalars(sa.select(User.name)).all():
        if names.folded(taken) == names.folded(name):
            errors: list[FieldError] = [{"field": "name", "message": "This name is taken."}]
            raise Conflict(f"There is a user named '{taken}' already.", errors)
        if look_alike(taken, name):
            message = f"This name looks like that of the user '{taken}'. Choose one that cannot be mistaken for it."
            raise Conflict(message, [{"field": "name", "message": message}])


def _add(connection: sa.Connection, actor: Actor, name: str, role: str) -> Document:
    _require_free(connection, name)
    writes = Writes(connection, name)
    writes.add_user(folded_name=names.folded(name), role=role, active=True, revision=1, created_at=timestamp())
    writes.record(actor, "user.create", {"role": role})
    return find(connection, name)


def add_first_admin(database: Database, token: str | None) -> str | None:
    """Make the first user of an empty service, and return their token. Later, do nothing."""
    with database.write() as connection:
        if connection.scalar(sa.select(User.name).limit(1)):
            return None
        if token and not re.fullmatch(r"[!-~]{8,500}", token):
            raise SetupError(
                "FATIGUE_ADMIN_TOKEN must be 8 or more ASCII characters with no spaces. Use 32 random ones."
            )
        _add(connection, SETUP, FIRST_ADMIN, "admin")
        return credentials.issue_token(Writes(connection, FIRST_ADMIN), SETUP, "First token", secret=token)[1]


@use_case(Permission.ADMINISTER, "user.create", "users")
def create(context: Context, request: Any) -> Document:
    values = load(NewUserSchema(), request)
    with context.database.write() as connection:
        return _add(connection, context.actor, values["name"], values["role"])


@use_case(Permission.ADMINISTER, "user.list", "users", reads=True)
def search(context: Context, request: Any) -> Document:
    with context.database.read() as connection:
        return paging.by_key(connection, _USERS, [User.name], load(paging.PageQuerySchema(), request), _user)


@use_case(Permission.ADMINISTER, "user.read", "user/{0}", reads=True)
def get(context: Context, name: str) -> Document:
    with context.database.read() as connection:
        return find(connection, name)


@use_case(Permission.OWN_ACCOUNT, "user.read", "users", reads=True)
def me(context: Context) -> Document:
    with context.database.read() as connection:
        return find(connection, context.actor.name)


@use_case(Permission.ADMINISTER, "user.change", "user/{0}")
def change(context: Context, name: str, request: Any, if_match: str | None) -> Document:
    values = load(UserChangeSchema(), request)
    reason = values.pop("reason", None)
    with context.database.write() as connection:
        before = find(connection, name)
        require_match(if_match, before["revision"], "user")
        if not (changed := changes(before, before | values)):
            return before
        writes = Writes(connection, before["name"])
        writes.change_user(**values, revision=before["revision"] + 1)
        if not connection.scalar(sa.select(User.name).where(User.role == "admin", User.active).limit(1)):
            raise Conflict("This is the last administrator. Make another one first.")
        if values.get("active") is False:
            credentials.revoke(writes)
        writes.record(context.actor, "user.change", {"changes": changed, "reason": reason})
        return find(connection, writes.user)
