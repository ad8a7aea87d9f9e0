"""A table of load cases as a kind of its own."""

import random

import pytest

from service.calculations.kinds.load_cases import request_of_row
from tests.support import case

SEVERITY = ["passes", "depends", "fails"]


def table(amplitudes, **fields):
    columns = {"stresses.bending.amplitude": amplitudes, "stresses.bending.mean": [0] * len(amplitudes)}
    return case(stresses=None, columns=columns, **fields)


@pytest.mark.parametrize("seed", range(12))
def test_each_row_is_its_single_check_and_the_verdict_is_the_worst(api, seed):
    draw = random.Random(seed)
    bounds = {"loads.bending.mean": (0, 90), "loads.bending.amplitude": (0, 250), "section.diameter": (25, 60)}
    bounds |= {"survival_percent": (50, 99.9), "required_safety_factor": (1, 2), "temperature": (20, 300)}
    columns = {path: [draw.uniform(*bound) for _ in range(4)] for path, bound in bounds.items()}
    request = {"material": "C45", "section": {"shape": "round"}, "columns": columns}
    result = api.calculate(request, "load-cases")
    singles = [api.calculate(request_of_row(request, row)) for row in range(4)]
    factors = [one["safety_factor"] for one in singles]
    assert [row["safety_factor"] for row in result["rows"]] == pytest.approx(factors)
    assert [row["verdict"] for row in result["rows"]] == [one["verdict"] for one in singles]
    assert result["verdict"] == max((one["verdict"] for one in singles), key=SEVERITY.index)
    assert result["safety_factor"] == pytest.approx(min(factors))
    assert result["assumptions"] == singles[result["governing_row"]]["assumptions"]


def test_stresses_that_named_no_unit_stay_an_assumption(api):
    stated = table([30, 20], factors={"surface": 1, "size": 1, "reliability": 1}, rotating=False)
    assert api.calculate(stated, "load-cases")["verdict"] == "passes"
    assert api.calculate(stated | {"unit_assumed": True}, "load-cases")["verdict"] == "depends"  # 30 ksi is 207 MPa


@pytest.mark.parametrize(
    ("request_", "field"),
    [
        (table([1] * 501), "columns.stresses.bending.amplitude"),
        (table([1, "x"]), "columns.stresses.bending.amplitude.1"),
        (table([1, -5]), "columns.stresses.bending.amplitude.1"),
        (table([1, 2], labels=["One"]), "labels"),
        (case(columns={"material": ["C45"]}), "columns.material"),
        (case(columns={"temperature": [20, 700]}), "temperature"),
        (case(), "columns"),
    ],
)
def test_a_table_with_a_row_that_cannot_be_checked_is_refused_whole(api, request_, field):
    assert field in api.refusal(request_, "load-cases")


def test_a_saved_table_is_reviewed_replayed_and_watched(site):
    site.approved(table([100, 300], material="C45"), kind="load-cases")
    assert site.qa.post("/analyses/1/versions/1/replay")["matches"]
    site.engineer.patch("/materials/C45", {"bending": {"endurance_limit": 270}, "reason": "Tests"}, etag=1)
    (found,) = site.qa.get("/analyses/at-risk")["items"]
    assert (found["today"]["verdict"], found["today"]["headline"]) == ("fails", pytest.approx(270 / 300))
