"""Who is asking, what they may do, and the database that answers."""

import re
from dataclasses import dataclass
from enum import Enum

from service.errors import Forbidden, PreconditionRequired, Stale, Unauthenticated
from service.storage.database import Database

ROLES = ("reader", "engineer", "qa", "admin")
_COMPRESSED = re.compile(r"-(?:gzip|br|deflate|zstd)$")
SEND_A_TOKEN = "Send a token in the header 'Authorization: Bearer TOKEN'."


class Permission(Enum):
    """What it allows, and the roles that have it."""

    READ_MATERIALS = "read materials", ROLES
    CALCULATE = "calculate", ROLES
    READ_ANALYSES = "read analyses", ROLES
    OWN_ACCOUNT = "see their own account", ROLES
    WRITE_ANALYSES = "save and submit analyses", ("engineer", "admin")
    WRITE_MATERIALS = "add and revise materials", ("engineer", "admin")
    REVIEW = "approve or reject", ("qa", "admin")
    AUDIT = "read the audit trail", ("qa", "admin")
    REVISE_FACTORS = "revise factor tables", ("admin",)
    ADMINISTER = "manage accounts", ("admin",)


@dataclass(frozen=True)
class Actor:
    name: str
    role: str | None
    token_id: int | None = None
    in_browser: bool = False

    def may(self, permission: Permission) -> bool:
        return self.role in permission.value[1] or (self is PUBLIC and permission is Permission.READ_MATERIALS)

    def require(self, permission: Permission) -> None:
        if self.may(permission):
            return
        if self.role is None:
            raise Unauthenticated(SEND_A_TOKEN)
        what, roles = permission.value
        raise Forbidden(f"The role {self.role} may not {what}. That takes the role {' or '.join(roles)}.")


# These names have a colon, which no user's has.
ANONYMOUS = Actor("system:anonymous", None)
PUBLIC = Actor("system:public", None)
"""An anonymous caller, where materials are open to all."""
SETUP = Actor("system:setup", "admin")
COMMAND_LINE = Actor("system:command-line", "admin")


@dataclass(frozen=True)
class Context:
    database: Database
    actor: Actor


def etag(revision: int) -> str:
    return f'"{revision}"'


def tags_in(header: str) -> set[str]:
    """A proxy that compresses a reply makes its tag weak, as nginx does, or adds to it, as Apache does."""
    tags = (tag.strip().removeprefix("W/").strip('"') for tag in header.split(","))
    return {_COMPRESSED.sub("", tag) for tag in tags}


def require_match(if_match: str | None, current: int, what: str) -> None:
    """Refuse a change that was not made from the current revision."""
    if not if_match:
        raise PreconditionRequired(f"Send the {what}'s ETag in If-Match, so that nobody's change is overwritten.")
    if not tags_in(if_match) & {str(current), "*"}:
        message = f"Someone has changed the {what} since you read it. Nothing was saved: read it again, and resend."
        raise Stale(message, current=current)
