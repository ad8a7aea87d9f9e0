"""Writing users and tokens. Their rows change, so each entry says what it wrote, and verifying replays that."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from service.audit import chain
from service.context import Actor
from service.storage.models import Token, User
from service.values.documents import Document, digest, fingerprint, without

USER = "user"
"""The name of a user's own row, among those of their tokens."""


def subject(user: str) -> str:
    return f"user/{user}"


def token_row(number: int) -> str:
    return f"token/{number}"


def stated(columns: Mapping[str, Any]) -> Document:
    """Columns as the trail may show them. A secret's seal is salted, so that no guess can be tried against it."""
    shown = without(columns, "password_hash", "digest", "salt")
    if "password_hash" in columns:
        shown["seal"] = columns["password_hash"] and digest(columns["password_hash"])
    if "digest" in columns:
        shown["seal"] = fingerprint([columns["salt"], columns["digest"]])
    return shown


def rows_of(connection: sa.Connection, user: str) -> dict[str, Document]:
    """A user's row and those of their tokens, as entries state them."""
    own = connection.execute(sa.select(User).where(User.name == user)).first()
    rows = {USER: stated(own._asdict())} if own else {}
    tokens = connection.execute(sa.select(Token).where(Token.user_name == user))
    return rows | {token_row(row.id): stated(row._asdict()) for row in tokens}


class Writes:
    """Changes of one user's rows, within ``Database.write``. End them with ``record``."""

    def __init__(self, connection: sa.Connection, user: str) -> None:
        self.connection, self.user = connection, user
        self._wrote: dict[str, Document] = {}

    def _note(self, row: str, columns: Document) -> None:
        self._wrote.setdefault(row, {}).update(stated(columns))

    def _insert(self, model: type[User | Token], row: str, columns: Document) -> None:
        whole = dict.fromkeys(model.__table__.columns.keys()) | columns
        self.connection.execute(sa.insert(model).values(whole))
        self._note(row, whole)

    def add_user(self, **columns: Any) -> None:
        self._insert(User, USER, columns | {"name": self.user})

    def add_token(self, **columns: Any) -> None:
        self._insert(Token, token_row(columns["id"]), columns | {"user_name": self.user})

    def change_user(self, **columns: Any) -> None:
        self.connection.execute(sa.update(User).where(User.name == self.user).values(columns))
        self._note(USER, columns)

    def change_tokens(self, *conditions: sa.ColumnElement[bool], **columns: Any) -> int:
        """Returns how many met the conditions."""
        conditions = (Token.user_name == self.user, *conditions)
        numbers = self.connection.scalars(sa.select(Token.id).where(*conditions)).all()
        self.connection.execute(sa.update(Token).where(*conditions).values(columns))
        for number in numbers:
            self._note(token_row(number), columns)
        return len(numbers)

    def record(self, actor: Actor, action: str, details: Document) -> None:
        chain.append(self.connection, actor, chain.Event(action, subject(self.user), details | {"wrote": self._wrote}))
        self._wrote = {}
