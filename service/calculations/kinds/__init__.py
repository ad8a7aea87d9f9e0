"""The one list of kinds. Routes, saved analyses, the forms and the OpenAPI document follow from it."""

from service.calculations.kind import Kind
from service.calculations.kinds import capacity, compare, safety_factor, size
from service.calculations.kinds.by_mode import endurance_limit, notch
from service.calculations.kinds.lifetime import damage, life
from service.calculations.kinds.multiaxial import multiaxial, probability
from service.calculations.kinds.selection import material_selection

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
