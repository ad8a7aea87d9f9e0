"""The verdict of each row of a batch or a ranking, and of a file that names no unit."""

import csv
import io
import json

import pytest

from service.calculations.assumptions.wording import deciding
from tests.support import STEEL, case, codes

SAID = {
    "material": STEEL | {"family": "steel"},
    "surface_finish": "polished",
    "survival_percent": 50,
    "factors": {"size": 1},
}
REVERSED = SAID | {"stresses": {"bending": {"mean": 0}}}


def sent(api, path, request, table, accept="application/json"):
    data = {"case": json.dumps(request), "file": (io.BytesIO(table.encode()), "file.csv")}
    response = api.request("POST", path, headers={"Accept": accept}, data=data)
    assert response.status_code == 200, response.text
    return response


def test_a_table_comes_back_with_each_rows_verdict(api):
    table = "Bending mean [MPa],Bending amplitude [MPa]\n0,100\n200,50\n0,300\n0,\n"
    response = sent(api, "/batches/safety-factor", SAID, table, "text/csv")
    rows = [(row["verdict"], row["depends_on"]) for row in csv.DictReader(io.StringIO(response.text))]
    assert rows == [("passes", ""), ("depends", "rotating"), ("fails", ""), ("", "")]
    summary = json.loads(response.headers["Batch-Summary"])
    assert (summary["verdict"], summary["depending_rows"], summary["assumptions"][0]["field"]) == (
        "fails",
        1,
        "rotating",
    )
    assert sent(api, "/batches/safety-factor", SAID, response.text, "text/csv").text == response.text


@pytest.mark.parametrize(
    ("table", "depends_on"),
    [
        ("Bending stress amplitude\n20\n40\n", [[], ["unit"]]),  # 20 ksi is 138 MPa, and 40 ksi is 276
        ("Bending stress amplitude [MPa]\n20\n40\n", [[], []]),
        ("Bending stress amplitude\n20 MPa\n40 MPa\n", [[], []]),
    ],
)
def test_stresses_in_a_table_with_no_unit_may_be_ksi(api, table, depends_on):
    assert sent(api, "/batches/safety-factor", REVERSED, table).json["columns"]["depends_on"] == depends_on


@pytest.mark.parametrize(
    ("table", "stated", "verdict"),
    [
        ("Stress\n50\n-50\n", {}, "depends"),
        ("Stress [MPa]\n50\n-50\n", {}, "passes"),
        ("50\n-50\n", {"history_unit": "MPa"}, "passes"),
    ],
)
def test_so_may_a_history(api, table, stated, verdict):
    request = SAID | {"mode": "bending", "options": {"both_fibres": False}, "repeats": 1e6} | stated
    assert sent(api, "/calculations/damage", request, table).json["verdict"] == verdict


@pytest.mark.parametrize(("amplitudes", "doubted"), [([0.1, 0.2], True), ([0.1, 100], False), (["0.1 MPa"], False)])
def test_only_the_worst_row_can_make_a_load_implausible(api, amplitudes, doubted):
    result = api.post(
        "/batches/safety-factor", {"case": REVERSED, "columns": {"stresses.bending.amplitude": amplitudes}}
    )
    assert ("implausible" in codes(result)) == doubted


def test_each_ranked_material_has_the_verdict_of_its_own_check(api):
    part = case(material=None, stresses={"bending": {"mean": 60, "amplitude": 40}}, required_safety_factor=1.3)
    items = api.calculate(part | {"temperature": 45}, "material-selection")["items"]
    assert {one["verdict"] for one in items} == {"passes", "depends", "fails"}
    for one in items[::3]:
        alone = api.calculate(part | {"material": one["id"]})
        assert (one["verdict"], one["depends_on"]) == (alone["verdict"], deciding(alone)), one["id"]


def test_a_rankings_value_is_the_best_factor_under_the_other_reading(api):
    part = case(material=None, filters={"family": "steel"})
    values = {one["code"]: one["value"] for one in api.calculate(part, "material-selection")["assumptions"]}
    assert (
        values["surface"]
        == api.calculate(part | {"surface_finish": "hot_rolled"}, "material-selection")["safety_factor"]
    )
