"""Users, tokens and idempotency keys, against what the trail says was written."""

from collections.abc import Iterator

import sqlalchemy as sa

from service.accounts import credentials, writes
from service.analyses import retries, soundness
from service.audit import chain
from service.audit.links import NO_ENTRY, Fault
from service.storage.database import Database, in_order
from service.storage.models import AuditEntry, IdempotencyKey, Token, User
from service.upkeep import adoption
from service.values.documents import Document, from_text

_ENTRIES = sa.select(AuditEntry.sequence, AuditEntry.details)


def faults(database: Database) -> Iterator[Fault]:
    with database.read() as connection:
        made = set(adoption.users_made(connection))
        stored = set(connection.scalars(sa.select(User.name)))
        unsealed = set(adoption.unsealed_users(connection))
    for user in sorted((made | stored) - unsealed):
        with database.read() as connection:
            fault = _account_fault(connection, user)
        if fault:
            with database.write() as connection:  # the account may have changed between the two readings
                fault = _account_fault(connection, user)
        if fault:
            yield fault
    yield from _keys(database, unsealed)


def _replayed(connection: sa.Connection, user: str) -> tuple[dict[str, Document], dict[str, int]]:
    """Each row of an account as its entries leave it, and the last entry that wrote it."""
    rows: dict[str, Document] = {}
    last: dict[str, int] = {}
    entries = _ENTRIES.where(AuditEntry.subject == writes.subject(user)).order_by(AuditEntry.sequence)
    for sequence, details in connection.execute(entries):
        for name, columns in from_text(details).get("wrote", {}).items():
            rows.setdefault(name, {}).update(columns)
            last[name] = sequence
    return rows, last


def _account_fault(connection: sa.Connection, user: str) -> Fault | None:
    expected, last = _replayed(connection, user)
    stored = writes.rows_of(connection, user)
    for name in expected | stored:
        title = f"The user '{user}'" if name == writes.USER else f"Token {name.partition('/')[2]} of '{user}'"
        if name not in expected:
            return Fault(NO_ENTRY, "forged", f"{title} has no audit entry.")
        if name not in stored:
            return Fault(last[name], "record_missing", f"{title} is gone.")
        if differing := [key for key, value in stored[name].items() if expected[name].get(key) != value]:
            columns = ", ".join("secret" if key == "seal" else key for key in differing)
            return Fault(last[name], "record_altered", f"{title} is not as the audit trail has it, in: {columns}.")
    return None


def _sealed_keys(database: Database) -> dict[str, int]:
    """Each key's seal, and its entry."""
    seals = {}
    with_key = _ENTRIES.where(
        AuditEntry.action.in_(soundness.VERSIONS.actions), AuditEntry.details.contains(retries.SEAL)
    )
    for sequence, details in in_order(database, with_key, AuditEntry.sequence):
        if seal := from_text(details).get(retries.SEAL):
            seals[seal] = sequence
    for sequence, details in in_order(database, _ENTRIES.filter_by(action=adoption.ACTION), AuditEntry.sequence):
        seals |= dict.fromkeys(from_text(details)["idempotency_seals"], sequence)
    return seals


def _keys(database: Database, unsealed: set[str]) -> Iterator[Fault]:
    """The rows are read before their entries, so a key that is added meanwhile is no fault."""
    with database.read() as connection:
        head = chain.head(connection)[0]
        rows = connection.execute(sa.select(IdempotencyKey))
        users = {retries.seal_of(row._asdict()): row.user_name for row in rows}
    seals = _sealed_keys(database)
    for seal, user in users.items():
        if seal not in seals and user not in unsealed:
            yield Fault(NO_ENTRY, "record_altered", f"An idempotency key of '{user}' is not as any entry has it.")
    for seal, sequence in seals.items():
        if seal not in users and sequence <= head:
            yield Fault(sequence, "record_missing", f"An idempotency key that entry {sequence} stored is gone.")


def doubts(database: Database) -> list[str]:
    """What 1.0.0 left, and the trail cannot vouch for."""
    with database.read() as connection:
        told = ["Accounts from before the upgrade are not sealed until the service starts."]
        told = told if adoption.unsealed_users(connection) else []
        adoptions = connection.scalars(sa.select(AuditEntry.details).filter_by(action=adoption.ACTION)).all()
        numbers = [number for details in adoptions for number in from_text(details)["unexplained_tokens"]]
        tokens = connection.execute(sa.select(Token).where(Token.id.in_(numbers)).order_by(Token.id))
        working = [f"{token.id} of '{token.user_name}'" for token in tokens if not credentials.lapse(token)]
    if working:
        told.append(
            "These tokens are from before the upgrade, and the trail has them as never issued, or as revoked: "
            f"{', '.join(working)}. Revoke them."
        )
    return told
