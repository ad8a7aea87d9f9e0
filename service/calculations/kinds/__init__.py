"""The one list of kinds, by their question. Routes, saving, forms, diagrams and the OpenAPI document follow."""

from service.calculations.diagrams.diagram import Diagram
from service.calculations.kind import Kind
from service.calculations.kinds import capacity, compare, load_cases, safety_factor, size
from service.calculations.kinds.by_mode import endurance_limit, notch
from service.calculations.kinds.fitting import sn_fit
from service.calculations.kinds.lifetime import damage, life
from service.calculations.kinds.multiaxial import multiaxial, probability
from service.calculations.kinds.selection import material_selection
from service.calculations.kinds.shaft import shaft

QUESTIONS: dict[str, tuple[Kind, ...]] = {
    "Does it hold?": (safety_factor.KIND, shaft.KIND, compare.KIND, load_cases.KIND, multiaxial.KIND, probability.KIND),
    "What would do?": (size.KIND, capacity.KIND, material_selection.KIND),
    "How long does it last?": (life.KIND, damage.KIND, sn_fit.KIND),
    "What are its factors?": (endurance_limit.KIND, notch.KIND),
}
KINDS: dict[str, Kind] = {kind.name: kind for kinds in QUESTIONS.values() for kind in kinds}

EXAMPLES = {one.slug: one._replace(kind=kind.name) for kind in KINDS.values() for one in kind.examples}

DIAGRAMS: dict[str, Diagram] = {}
for _kind in KINDS.values():
    for _diagram in _kind.diagrams:
        DIAGRAMS.setdefault(_diagram.name, _diagram._replace(example=_kind.example))
