"""Sealing, once, the accounts that 1.0.0 made. Its entries did not say all that they wrote."""

import sqlalchemy as sa

from service.accounts import credentials, writes
from service.analyses import retries
from service.audit import chain
from service.context import SETUP
from service.storage.database import Database
from service.storage.models import AuditEntry, IdempotencyKey
from service.values.documents import Document, from_text

ACTION = "user.seal"


def _details(text: str) -> Document:
    """A damaged entry does not stop the service from starting. Verifying will name it."""
    try:
        details = from_text(text)
    except ValueError:
        return {}
    return details if isinstance(details, dict) else {}


def _by_user(connection: sa.Connection, action: str) -> dict[str, Document]:
    entries = connection.execute(sa.select(AuditEntry.subject, AuditEntry.details).filter_by(action=action))
    return {subject.partition("/")[2]: _details(details) for subject, details in entries}


def users_made(connection: sa.Connection) -> dict[str, Document]:
    return _by_user(connection, "user.create")


def unsealed_users(connection: sa.Connection) -> list[str]:
    """By the trail alone, so that no change to a table can have it sealed again."""
    adopted = _by_user(connection, ACTION)
    return [user for user, made in users_made(connection).items() if "wrote" not in made and user not in adopted]


def _rights(entries: list[tuple[str, Document]]) -> Document:
    """These are sealed as the trail has them, so a role that was raised before the upgrade is a fault after it."""
    rights: Document = {"active": True}
    for action, details in entries:
        if action == "user.create":
            rights["role"] = details.get("role")
        elif action == "user.change":
            rights |= {change["path"]: change["to"] for change in details.get("changes", [])}
    return rights


def _explained(entries: list[tuple[str, Document]]) -> set[int | None]:
    """The tokens that the trail has as issued, and not as revoked."""
    working: set[int | None] = set()
    for action, details in entries:
        if action == "token.issue":
            working.add(details.get("token_id"))
        elif action == "token.revoke":
            working.discard(details.get("token_id"))
        elif action == "user.change" and _rights([(action, details)])["active"] is False:
            working.clear()
    return working


def _adopt(connection: sa.Connection, user: str) -> None:
    select = sa.select(AuditEntry.action, AuditEntry.details).filter_by(subject=writes.subject(user))
    entries = [(action, _details(text)) for action, text in connection.execute(select.order_by(AuditEntry.sequence))]
    rows = writes.rows_of(connection, user)
    rows[writes.USER] = rows.get(writes.USER, {}) | _rights(entries)
    tokens = {row["id"] for row in rows.values() if row.get("kind") == credentials.API and not row["revoked_at"]}
    keys = connection.execute(sa.select(IdempotencyKey).filter_by(user_name=user))
    details = {
        "wrote": rows,
        "idempotency_seals": [retries.seal_of(row._asdict()) for row in keys],
        "unexplained_tokens": sorted(tokens - _explained(entries)),
    }
    chain.append(connection, SETUP, chain.Event(ACTION, writes.subject(user), details))


def seal_old_accounts(database: Database) -> None:
    with database.write() as connection:
        for user in unsealed_users(connection):
            _adopt(connection, user)
