"""The one list of kinds. Routes, saved analyses, forms, examples, diagrams and the OpenAPI document follow."""

from service.calculations.diagrams.diagram import Diagram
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

EXAMPLES = {one.slug: one._replace(kind=kind.name) for kind in KINDS.values() for one in kind.examples}

DIAGRAMS: dict[str, Diagram] = {}
for _kind in KINDS.values():
    for _diagram in _kind.diagrams:
        DIAGRAMS.setdefault(_diagram.name, _diagram._replace(example=_kind.example))
