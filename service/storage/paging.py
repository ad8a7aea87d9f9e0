"""Pages of a list, and the cursors between them."""

import base64
from collections.abc import Callable, Sequence
from typing import Any

import sqlalchemy as sa

from service.errors import Invalid
from service.storage.database import Row, Select
from service.values.documents import Document, encode, from_text, printable
from service.values.fields import Integer, Schema, Text


class PageQuerySchema(Schema):
    limit = Integer(1, 500, "Items a page", load_default=50)
    cursor = Text(500, about="The `next_cursor` of the page before.")


def _cursor(parts: Sequence[Any]) -> str:
    return base64.urlsafe_b64encode(encode(list(parts))).decode().rstrip("=")


def position(cursor: str, types: Sequence[type]) -> list[Any]:
    try:
        parts = from_text(base64.urlsafe_b64decode(cursor + "=="))
    except ValueError:
        parts = None
    if (
        not isinstance(parts, list)
        or [type(part) for part in parts] != list(types)
        or not all(0 <= part < 2**53 if isinstance(part, int) else part == printable(part, 500) for part in parts)
    ):
        raise Invalid.at("cursor", "This is not a cursor of this list. Pass `next_cursor` unchanged, or leave it out.")
    return parts


def by_key(
    connection: sa.Connection,
    select: Select,
    keys: Sequence[Any],
    query: Document,
    item: Callable[[Row], Document],
    descending: bool = False,
) -> Document:
    """A page in the order of columns that are unique together. Its cost does not grow with the table."""
    if "cursor" in query:
        last = position(query["cursor"], [key.type.python_type for key in keys])
        mark = sa.tuple_(*(sa.literal(part, sa.BigInteger if isinstance(part, int) else sa.Text) for part in last))
        select = select.where(sa.tuple_(*keys) < mark if descending else sa.tuple_(*keys) > mark)
    limit = query["limit"]
    rows = connection.execute(
        select.order_by(*(key.desc() if descending else key for key in keys)).limit(limit + 1)
    ).all()
    following = _cursor([getattr(rows[limit - 1], key.key) for key in keys]) if rows[limit:] else None
    return {"items": [item(row) for row in rows[:limit]], "next_cursor": following}


def from_offset(
    connection: sa.Connection,
    select: Select,
    start: int,
    limit: int,
    item: Callable[[Row], Document],
    carried: Sequence[int] = (),
) -> Document:
    """``carried`` goes into the cursor, after the offset."""
    rows = connection.execute(select.offset(sa.literal(start, sa.BigInteger)).limit(limit + 1)).all()
    following = _cursor([start + limit, *carried]) if rows[limit:] else None
    return {"items": [item(row) for row in rows[:limit]], "next_cursor": following}


def of_list(items: Sequence[Any], query: Document) -> Document:
    """A page of a list that is at hand."""
    start = position(query["cursor"], [int])[0] if "cursor" in query else 0
    end = start + query["limit"]
    return {"items": list(items[start:end]), "next_cursor": _cursor([end]) if end < len(items) else None}


def every_item(page: Callable[[Document], Document]) -> list[Document]:
    """All the items of a list, given a function from a query to a page."""
    found = page({"limit": 500})
    items: list[Document] = found["items"]
    while cursor := found["next_cursor"]:
        found = page({"limit": 500, "cursor": cursor})
        items += found["items"]
    return items
