"""Working cases with a few fields pushed to their extremes: each is calculated, drawn and worded, or refused."""

import random

import pytest

from service.calculations.kinds import EXAMPLES, KINDS
from service.errors import Invalid
from service.reports import labels, steps
from service.reports.answer import answer
from service.runs import single
from service.values.documents import leaves, with_path, without
from service.values.fields import Choice, Flag, Integer, Quantity
from tests.calculations.formulas import redo
from tests.calculations.test_din743 import KEYSEAT, RING_GROOVE

STARTS = [(one.kind, one.request) for one in EXAMPLES.values()] + [
    *(
        (kind, request)
        for kind in ("safety-factor", "capacity", "size", "compare")
        for request in (KEYSEAT, RING_GROOVE)
    ),
    ("life", KINDS["safety-factor"].example),
    ("damage", without(KINDS["safety-factor"].example, "loads") | {"blocks": KINDS["damage"].example["blocks"]}),
    ("multiaxial", without(KINDS["safety-factor"].example, "loads") | {"amplitudes": {"x": 20, "xy": 9}}),
    ("damage", {"material": "7075-T6", "history": [0, 300, -100, 50, -200]}),
    (
        "multiaxial",
        {"method": "silovsky", "material": "C45", "principal": [{"max": 90, "min": 0}, {"mean": 9, "range": 9}]},
    ),
    (
        "probability",
        {"material": "C45", "amplitudes": {"x": {"distribution": "lognormal", "mean": 90, "deviation": 9}}},
    ),
]


def pushed(kind, request, chance):
    fields = {path: field for path, field in labels.fields_of(kind).items() if ".0" not in path and path != "samples"}
    present = [path for path, _ in leaves(request) if path in fields]
    for _ in range(chance.randint(1, 3)):
        path = chance.choice(present if present and chance.random() < 0.5 else list(fields))
        field, value = fields[path], chance.choice(["C45", "EN-GJL-250", "6061-T6"])
        if isinstance(field, Quantity):
            value = chance.choice([field.low, field.high, 0, 1, 2, 1e-30, 0.5, 100, 600])
            value = int(value) if isinstance(field, Integer) else value
        elif isinstance(field, Choice | Flag):
            value = chance.choice(getattr(field, "choices", (True, False)))
        if path.startswith("material.") and isinstance(request.get("material"), str):
            request = request | {"material": {"id": request["material"]}}
        request = with_path(request, path, value)
    return request


def try_out(database, kind, request):
    try:
        run = single.run(database, KINDS[kind], request)
    except Invalid:
        return None
    redo(run.result["steps"])
    assert all(
        answer(run.result, us).summary.value and steps.groups(run.result["steps"], us)
        for us in (False, True)
        if run.result["steps"]
    )
    return list(run.diagrams())


@pytest.mark.parametrize("start", range(len(STARTS)))
def test_is_calculated_or_refused(api, start):
    (kind, request), chance = STARTS[start], random.Random(start)
    database = api.app.extensions["fatigue"].database
    assert any([try_out(database, kind, pushed(kind, request, chance)) is not None for _ in range(40)])  # noqa: C419
