"""The one list of kinds. Routes, saved analyses, the forms and the OpenAPI document follow from it."""

from service.calculations.kind import Kind
from service.calculations.kinds import (
    capacity,
    compare,
    damage,
    endurance_limit,
    life,
    material_selection,
    multiaxial,
    notch,
    probability,
    safety_factor,
    size,
)

KINDS: dict[str, Kind] = {
    module.KIND.name: module.KIND
    for module in (
        safety_factor,
        capacity,
        size,
        compare,
        life,
        damage,
        endurance_limit,
        notch,
        multiaxial,
        probability,
        material_selection,
    )
}
