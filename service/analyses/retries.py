"""Idempotency keys: a request to save may be sent again by a client that never saw the answer."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from service.context import Context
from service.errors import Invalid
from service.storage.models import IdempotencyKey
from service.values.documents import Document, fingerprint, printable

SEAL = "idempotency_seal"
"""Where the entry of a version has the seal of its key."""


def seal_of(row: Mapping[str, Any]) -> str:
    return fingerprint(dict(row))


@dataclass(frozen=True)
class Attempt:
    context: Context
    key: str | None
    request: Any

    def earlier(self, connection: sa.Connection) -> tuple[int, int] | None:
        """The analysis and version that the same request saved before."""
        if self.key is None:
            return None
        if not self.key or self.key != printable(self.key, 200):
            raise Invalid.at("Idempotency-Key", "Must be 1 to 200 printable characters.")
        select = sa.select(IdempotencyKey).filter_by(user_name=self.context.actor.name, key=self.key)
        row = connection.execute(select).first()
        if row and row.request_digest != fingerprint(self.request):
            raise Invalid.at("Idempotency-Key", "This key was used for a different request. Use a new key for each.")
        return (row.analysis_id, row.version) if row else None

    def row(self) -> Document | None:
        """What is kept of it, beside the version that it saves."""
        if not self.key:
            return None
        return {"user_name": self.context.actor.name, "key": self.key, "request_digest": fingerprint(self.request)}
