"""Which versions may come out differently today, as conditions on the table of versions."""

import sqlalchemy as sa
from sqlalchemy.orm import aliased

from service import __version__
from service.analyses import stored
from service.materials import records, snapshots
from service.storage.models import Material, MaterialName, Revision, Version

STALE = stored.OUTDATED | Version.software_version.is_distinct_from(__version__)
"""Data that its figures rest on, or the software, is not today's."""

_OWN, _SHARED = aliased(MaterialName), aliased(MaterialName)
_GRADE_REVISED = (
    sa.select(sa.func.max(Revision.audit_sequence))
    .select_from(_OWN)
    .join(_SHARED, _SHARED.key == _OWN.key)
    .join(Revision, Revision.subject == records.SUBJECT + _SHARED.material_id)
    .where(_OWN.material_id == Version.material_id)
    .scalar_subquery()
)
_READINGS_REVISED = (
    sa.select(sa.func.max(Revision.audit_sequence))
    .where(Revision.subject.in_(snapshots.OTHER_READINGS))
    .scalar_subquery()
)
_WITHDRAWN = sa.select(Material.withdrawn).where(Material.id == Version.material_id).scalar_subquery()

DOUBTFUL = sa.or_(Version.audit_sequence < _READINGS_REVISED, Version.audit_sequence < _GRADE_REVISED, _WITHDRAWN)
"""Its verdict may have changed all the same: the other readings of its assumptions use revised data, such as another
condition of its grade, or it names a material that is withdrawn."""
