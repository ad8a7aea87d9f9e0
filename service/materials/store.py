"""Writing material revisions, one or many at a time."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import count

import sqlalchemy as sa

from service.calculations.part.material import display_name
from service.context import Actor
from service.errors import FieldError
from service.materials import lookup, records, revisions
from service.materials.records import MaterialChange
from service.storage.database import in_chunks, insert_all
from service.storage.models import Material, MaterialName
from service.values.shapes import MaterialRecord

_ROUTE_NAMES = {"import", "export", "new", "compare"}


def with_free_ids(connection: sa.Connection, changes: Sequence[MaterialChange]) -> list[MaterialChange]:
    """The changes, with a number added to the id of a new material where that id is taken."""
    taken, result = _ROUTE_NAMES | set(connection.scalars(sa.select(Material.id))), []
    for change in changes:
        if change.before is None:
            wanted = change.after["id"]
            free = (
                wanted if wanted not in taken else next(one for n in count(2) if (one := f"{wanted}-{n}") not in taken)
            )
            taken.add(free)
            change = records.change_to(None, change.after | {"id": free})
        result.append(change)
    return result


def clashes(connection: sa.Connection, changes: Sequence[MaterialChange]) -> dict[int, FieldError]:
    """By index, the changes that would make a name ambiguous. Only conditions of one grade share names."""
    keys = [records.lookup_keys(change.after) for change in changes]
    changing = {change.after["id"] for change in changes}
    holders: dict[str, dict[tuple[str, str], MaterialRecord]] = defaultdict(dict)
    for key, found in lookup.by_keys(connection, set().union(*keys)).items():
        holders[key] = {records.identity(record): record for record in found if record["id"] not in changing}
    errors: dict[int, FieldError] = {}
    for index, change in enumerate(changes):
        identity = records.identity(change.after)
        kept = records.lookup_keys(change.before) if change.before else set()
        for key in sorted(keys[index]):
            # A key's first holder speaks for the rest. A record that is renamed may keep the names that it shared.
            first = next(iter(holders[key]), identity)
            is_of_another_grade = first[0] != identity[0] and key not in kept
            if other := holders[key].get(identity) or (holders[key][first] if is_of_another_grade else None):
                by_designation = identity in holders[key] or key in (identity[0], "".join(identity))
                message = f"This name already belongs to '{display_name(other)}'."
                errors[index] = {"field": "designation" if by_designation else "aliases", "message": message}
            else:
                holders[key][identity] = change.after
    return errors


def prepared(changes: Sequence[MaterialChange], actor: Actor, reason: str | None) -> Callable[[sa.Connection], None]:
    """What writes the changes, with all that can be worked out before the write lock is taken."""
    sealing, index = revisions.Sealing(changes, actor, reason), [records.index_row(one.after) for one in changes]
    keys = [{"key": key, "material_id": one.after["id"]} for one in changes for key in records.lookup_keys(one.after)]

    def write(connection: sa.Connection) -> None:
        sealing.write(connection)
        for some in in_chunks([change.after["id"] for change in changes if change.before]):
            connection.execute(sa.delete(MaterialName).where(MaterialName.material_id.in_(some)))
            connection.execute(sa.delete(Material).where(Material.id.in_(some)))
        insert_all(connection, Material, index)
        insert_all(connection, MaterialName, keys)

    return write
