"""What is particular to PostgreSQL: connections that notice a silent server and suit a pooler, and its write lock."""

from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.pq import TransactionStatus

from service import gate

T = TypeVar("T")

LIGHT_SECONDS, HEAVY_SECONDS = 15, 120
"""How long a request waits for one statement. A command waits for as long as it takes."""

# A server that is away must be noticed in seconds, even if it never closes the connection.
DEFAULTS = {
    "connect_timeout": 3,
    "tcp_user_timeout": 5000,
    "keepalives_idle": 2,
    "keepalives_interval": 1,
    "keepalives_count": 3,
    "client_encoding": "utf8",
}


def begin(lock_seconds: int) -> str:
    """Nothing of it outlasts the transaction, so a pooler may hand the connection on."""
    return (
        f"BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '{lock_seconds}s'; "
        "SET LOCAL idle_in_transaction_session_timeout = '60s'; SELECT pg_advisory_xact_lock(743743)"
    )


def _patience() -> int | None:
    if not gate.is_in_request():
        return None
    return HEAVY_SECONDS if gate.is_inside() else LIGHT_SECONDS


class _Connection(psycopg.Connection[Any]):
    """A frozen server's kernel still answers every packet, so only a deadline on this side can tell."""

    def wait(self, gen: PQGen[T], interval: float = 0.1, timeout: float | None = None) -> T:
        try:
            return super().wait(gen, interval, _patience() if timeout is None else timeout)
        except psycopg.Error as error:
            is_unanswered = self.pgconn.transaction_status == TransactionStatus.ACTIVE and not error.sqlstate
            if is_unanswered:
                self.close()
                raise psycopg.OperationalError("the server did not answer in time") from error
            if isinstance(error, psycopg.errors.ReadOnlySqlTransaction):
                self.close()  # after a failover, a new connection may find the primary
            raise


def _is_pooled(connection: _Connection) -> bool:
    """A pooler makes up the process id that it greets with."""
    return connection.execute("SELECT pg_backend_pid()", prepare=False).fetchone() != (connection.info.backend_pid,)


def connect(dialect: Any, record: Any, arguments: list[Any], options: dict[str, Any]) -> _Connection:
    connection = _Connection.connect(*arguments, autocommit=True, **options)
    if _is_pooled(connection):
        connection.prepare_threshold = None  # the next statement may go to a server that has not seen this one
    return connection
