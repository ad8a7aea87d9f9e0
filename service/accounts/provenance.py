"""Who else has held a user's credential, as the trail tells it."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import sqlalchemy as sa

from service.accounts import writes
from service.context import SETUP
from service.storage.models import AuditEntry
from service.values.documents import Document, from_text

_ACTIONS = ("token.issue", "user.link", "session.start", "user.password")

Means = Literal["token", "link", "reset", "password"]
"""A token; the session that a link opened; a password that a link set in place of an older one; or any other
password that goes back to a link."""


class Issuer(NamedTuple):
    name: str | None
    """None if the trail has no record of the credential."""
    means: Means


class _Entry(NamedTuple):
    sequence: int
    actor: str
    action: str
    details: Document

    def made(self, credential: int) -> bool:
        return self.details.get("credential" if self.action == "session.start" else "token_id") == credential


def _newest_first(connection: sa.Connection, user: str) -> Iterator[_Entry]:
    select = sa.select(AuditEntry.sequence, AuditEntry.actor, AuditEntry.action, AuditEntry.details).where(
        AuditEntry.subject == writes.subject(user),
        (AuditEntry.action + "").in_(_ACTIONS),  # so that the subject's index is used
    )
    for sequence, actor, action, details in connection.execute(select.order_by(AuditEntry.sequence.desc())).all():
        yield _Entry(sequence, actor, action, from_text(details))


def issuer_of(connection: sa.Connection, user: str, credential: int) -> Issuer | None:
    """The other person that a token or session goes back to. What users issue to themselves is followed back to the
    credential that they did it with. None for what the set-up gave the first administrator."""
    entries = _newest_first(connection, user)
    used, passwords, is_links_session = credential, 0, False
    while entry := next((one for one in entries if one.made(credential)), None):
        if entry.actor == SETUP.name:
            return None
        if entry.actor != user and entry.action == "token.issue":
            return Issuer(entry.actor, "token")
        if entry.actor != user and is_links_session:
            return Issuer(entry.actor, "link")
        if entry.actor != user:
            is_reset = passwords == 1 and any(one.action == "user.password" for one in entries)
            return Issuer(entry.actor, "reset" if is_reset else "password")
        if entry.action == "session.start":
            password = next((one for one in entries if one.action == "user.password"), None)
            if password is None:
                break
            is_links_session = entry.made(used) and password.sequence + 1 == entry.sequence
            passwords, entry = passwords + 1, password
        credential = entry.details.get("credential", 0)
    return Issuer(None, "token")
