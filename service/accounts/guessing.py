"""Slowing whoever guesses passwords, without shutting out the users.

A browser that has signed in keeps a mark, and its attempts are counted apart from everybody else's. So nothing that a
stranger does keeps it out.
"""

import hmac
import ipaddress
import re
from typing import NamedTuple

import sqlalchemy as sa

from service.accounts import credentials
from service.errors import Throttled
from service.storage.database import Database, next_id
from service.storage.models import SignInAttempt, Token, User
from service.values.documents import digest, printable, timestamp

WINDOW_MINUTES = 15
ATTEMPTS = 5
"""For one name from one address, or from one known browser."""
ATTEMPTS_A_NAME = 50
"""From all unknown browsers together."""
ATTEMPTS_AN_ADDRESS = 50
"""Past these, an address has one attempt for each name. It may be a proxy, with every user behind it."""

_MARK = re.compile(r"([0-9]{1,9})-[0-9a-f]{32}")
_MOST_MARKS = 5
"""Several people may share a browser."""
_SESSIONS = sa.select(Token.id, Token.digest, User.password_hash).join(User).where(Token.kind == credentials.SESSION)


class Origin(NamedTuple):
    """Where an attempt comes from."""

    address: str
    marks: str = ""
    """What the browser has kept of earlier sign-ins."""


class Attempt(NamedTuple):
    name_digest: str
    address: str


def _mark(number: int, session_digest: str, password_hash: str | None) -> str:
    """It opens nothing, and lapses with the password."""
    return f"{number}-{hmac.new(session_digest.encode(), (password_hash or '').encode(), 'sha256').hexdigest()[:32]}"


def _numbered(marks: str) -> dict[int, str]:
    return {int(found[1]): found[0] for found in _MARK.finditer(marks[:1000])}


def marks_after(database: Database, session_secret: str, marks: str) -> str:
    """What a browser is to keep, now that it has this session."""
    with database.read() as connection:
        of_session = _SESSIONS.add_columns(User.name).where(Token.digest == digest(session_secret))
        if not (session := connection.execute(of_session).first()):
            return marks
        kept = _numbered(marks)
        replaced = set(
            connection.scalars(sa.select(Token.id).where(Token.id.in_(kept), Token.user_name == session.name))
        )
    others = [mark for number, mark in kept.items() if number not in replaced]
    return ".".join([_mark(*session[:3]), *others][:_MOST_MARKS])


def _known_as(connection: sa.Connection, folded_name: str, marks: str) -> int | None:
    """The session in which this browser signed in under the name, with the password that is still in force."""
    kept = _numbered(marks)
    sessions = connection.execute(_SESSIONS.where(Token.id.in_(kept), User.folded_name == folded_name))
    return next((one.id for one in sessions if hmac.compare_digest(_mark(*one), kept[one.id])), None)


def _network(address: str) -> str:
    """Whoever has one IPv6 address has all of its network."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return printable(address, 100)
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))


def _attempt(connection: sa.Connection, folded_name: str, origin: Origin) -> Attempt:
    if session := _known_as(connection, folded_name, origin.marks):
        return Attempt(digest(f"{session}\0{folded_name}"), f"browser {session}")
    return Attempt(digest(folded_name), _network(origin.address))


def _count(connection: sa.Connection, **key: str) -> int:
    return connection.execute(sa.select(sa.func.count()).select_from(SignInAttempt).filter_by(**key)).scalar_one()


class Counted(NamedTuple):
    attempt: Attempt
    is_first: bool
    """For its name, within the window."""
    is_last: bool
    """The one that uses up its name's first or last allowance."""


def count(database: Database, folded_name: str, origin: Origin) -> Counted:
    """Before the password is checked, so that parallel guesses cannot slip through."""
    with database.write() as connection:
        lapsed = SignInAttempt.time < credentials.from_now(minutes=-WINDOW_MINUTES)
        connection.execute(sa.delete(SignInAttempt).where(lapsed))
        attempt = _attempt(connection, folded_name, origin)
        allowed = ATTEMPTS if _count(connection, address=attempt.address) < ATTEMPTS_AN_ADDRESS else 1
        of_name = _count(connection, name_digest=attempt.name_digest)
        own = _count(connection, **attempt._asdict())
        if own >= allowed or of_name >= ATTEMPTS_A_NAME:
            raise Throttled(
                f"Too many wrong passwords were tried for this name. Try again in {WINDOW_MINUTES} minutes, use "
                "another browser in which you have signed in before, or ask an administrator for a password link."
            )
        row = attempt._asdict() | {"id": next_id(connection, SignInAttempt.id), "time": timestamp()}
        connection.execute(sa.insert(SignInAttempt).values(row))
    return Counted(attempt, not of_name, of_name + 1 == ATTEMPTS_A_NAME or own == of_name == ATTEMPTS - 1)


def forget(connection: sa.Connection, attempt: Attempt) -> None:
    """Those from the place that got it right. A stranger's still count."""
    connection.execute(sa.delete(SignInAttempt).filter_by(**attempt._asdict()))
