"""Whose work a version is, and who else may have been behind its approval."""

import sqlalchemy as sa

from service.accounts.provenance import Issuer, issuer_of
from service.analyses import replaying, soundness, stored
from service.calculations.kinds import KINDS
from service.context import COMMAND_LINE, Actor
from service.errors import Invalid
from service.storage.models import AuditEntry
from service.values.documents import Document, from_text
from service.values.shapes import SealedVersion, Snapshot

_MEANS = {
    "token": "a token that {} issued",
    "link": "a password link that {} issued",
    "reset": "a password that was reset by a link that {} issued",
    "password": "a password that goes back to a link that {} issued",
}


def _result(content: SealedVersion, data: Snapshot) -> Document | None:
    """What an input comes to on some data, or None if it does not go with that."""
    try:
        return replaying.recalculated(content, data)
    except (Invalid, KeyError):
        return None


def _rank_the_same(one: SealedVersion, earlier: SealedVersion) -> bool:
    """A ranking's filters act on its data, and so do not show in a result on the other's data."""
    if "catalog" not in one["data"]:
        return True
    first, second = (KINDS[each["kind"]].load(each["input"])["filters"] for each in (one, earlier))
    return bool(first == second)


def _is_same_input(one: SealedVersion, earlier: SealedVersion) -> bool:
    """Told by the figures, as a form spells out defaults, and a quantity or a name can be typed in many ways."""
    if (one["kind"], one["material_id"]) != (earlier["kind"], earlier["material_id"]):
        return False
    if one["input"] == earlier["input"]:
        return True
    old, new = _result(earlier, one["data"]), _result(one, one["data"])
    if old is None or new is None or not _rank_the_same(one, earlier):
        return False
    return not (replaying.differences(old, new) and replaying.differences(new, old))  # either may tell more


def writers(connection: sa.Connection, analysis_id: int, version: int) -> set[str]:
    """The version's author, and whoever typed its input: before it was recalculated, restored, copied or saved again
    as it was. Those who only pressed such a button on the way wrote nothing."""
    found = {stored.find(connection, analysis_id, version).author}
    waiting, seen = [(analysis_id, version)], set()
    while waiting:
        if (key := waiting.pop()) in seen:
            continue
        seen.add(key)
        content = stored.content_of(soundness.find(connection, *key))
        if origin := content["origin"]:
            waiting.append((origin["analysis_id"], origin["version"]))
        else:
            found.add(content["author"])
            waiting += _earlier_with_same_input(connection, content, found)
    return found


def _earlier_with_same_input(
    connection: sa.Connection, content: SealedVersion, known: set[str]
) -> list[tuple[int, int]]:
    """Those of the analysis that could add a writer to the ones that are known."""
    keys = [(content["analysis_id"], version) for version in range(1, content["version"])]
    earlier = ((key, stored.content_of(soundness.find(connection, *key))) for key in keys)
    return [
        key for key, one in earlier if (one["origin"] or one["author"] not in known) and _is_same_input(content, one)
    ]


def _in_words(issuer: Issuer) -> str:
    if issuer.name is None:
        return "a credential that the audit trail has no record of"
    return _MEANS[issuer.means].format("the command line" if issuer.name == COMMAND_LINE.name else issuer.name)


def _authors_issuer(connection: sa.Connection, audit_sequence: int) -> Issuer | None:
    select = sa.select(AuditEntry.actor, AuditEntry.details).where(AuditEntry.sequence == audit_sequence)
    author, details = connection.execute(select).one()
    credential = from_text(details).get("credential")
    return issuer_of(connection, author, credential) if credential else None


def remarks(connection: sa.Connection, approver: Actor, audit_sequence: int, written_by: set[str]) -> Document:
    """What an approval says of the credentials behind it. Every first password comes from somebody's link, so that is
    worth saying only where the somebody is on the other side of the review."""
    said = []
    issuer = issuer_of(connection, approver.name, approver.token_id) if approver.token_id else None
    if issuer and issuer.means == "password" and issuer.name not in written_by:
        issuer = None
    if issuer:
        involved = f" {issuer.name} also wrote the version or its input." if issuer.name in written_by else ""
        said.append(f"Approved with {_in_words(issuer)}.{involved}")
    authors = _authors_issuer(connection, audit_sequence)
    if authors and authors.name == approver.name:
        said.append(f"The version was saved with {_in_words(authors)}, who also approved it.")
    return {"issued_by": issuer.name if issuer else None, "remarks": said}
