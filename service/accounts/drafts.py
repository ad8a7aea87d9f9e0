"""A user's drafts: what their forms held, kept so that it has an address. They are no part of the record."""

import secrets
import zlib

import sqlalchemy as sa

from service import gate
from service.accounts.credentials import from_now
from service.context import Context, Permission
from service.storage.database import in_chunks
from service.storage.models import Draft
from service.values.documents import timestamp

DAYS = 90
MOST_A_USER, MOST_BYTES_A_USER = 2000, 200 * 1024**2
"""Past either, the oldest go. The bytes are as stored."""


def _prune(connection: sa.Connection, user: str) -> None:
    connection.execute(sa.delete(Draft).where(Draft.created_at < from_now(days=-DAYS)))
    newest_first = sa.select(Draft.id, sa.func.length(Draft.content)).filter_by(user_name=user)
    rows, total, surplus = connection.execute(newest_first.order_by(Draft.created_at.desc())).all(), 0, []
    for count, (key, length) in enumerate(rows):
        total += length
        if count >= MOST_A_USER or total > MOST_BYTES_A_USER:
            surplus.append(key)
    for some in in_chunks(surplus):
        connection.execute(sa.delete(Draft).where(Draft.id.in_(some)))


def keep(context: Context, page: str, content: bytes) -> str:
    """Returns its key, which cannot be guessed."""
    context.actor.require(Permission.OWN_ACCOUNT)
    key, user = secrets.token_urlsafe(12), context.actor.name
    row = {"id": key, "user_name": user, "page": page, "size": len(content), "content": zlib.compress(content, 1)}
    with context.database.write() as connection:
        _prune(connection, user)
        connection.execute(sa.insert(Draft), row | {"created_at": timestamp()})
    return key


def find(context: Context, page: str, key: str) -> bytes | None:
    """Any user who has the key may read it."""
    context.actor.require(Permission.OWN_ACCOUNT)
    if not key.isascii() or not key.isprintable():
        return None
    this = (Draft.id == key, Draft.page == page, Draft.created_at >= from_now(days=-DAYS))
    with context.database.read() as connection:
        if (connection.scalar(sa.select(Draft.size).where(*this)) or 0) > gate.HEAVY_STORED_BYTES:
            gate.enter()
        content = connection.scalar(sa.select(Draft.content).where(*this))
    return None if content is None else zlib.decompress(content)


def latest(context: Context, page: str) -> str | None:
    """The key of the user's own last draft on a page."""
    own = sa.select(Draft.id).filter_by(user_name=context.actor.name, page=page)
    own = own.where(Draft.created_at >= from_now(days=1 - DAYS))
    with context.database.read() as connection:
        return connection.scalar(own.order_by(Draft.created_at.desc()).limit(1))
