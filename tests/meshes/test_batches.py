"""A batch of nodes: each row is its single calculation, and what is left out is on the record."""

import csv
import io
import json

import numpy as np
import openpyxl
import pytest
from pytest import approx

from service.calculations.batch import with_columns
from service.calculations.kinds.multiaxial.multiaxial import NODES
from service.tables.writing import XLSX
from service.values.documents import digest
from tests.meshes.made import COMPONENTS, FACTOR, HIGH, LIMITS, LOW, checked, components, matrix, plain, refused, send
from tests.support import codes

FIGURES = ("safety_factor", "fatigue_safety_factor", "yield_safety_factor")
WORDS = ("governing", "verdict")
CASES = (
    LIMITS,
    {"material": "C45", "in_phase": True},
    {"material": "42CrMo4", "in_phase": False, "surface_finish": "machined"},
    {"material": {"ultimate_strength": 700, "yield_strength": 500}, "factors": {"notch": {"axial": 1.3}}},
    {"material": "EN-GJS-600-3", "section": {"shape": "round", "diameter": 50}, "peak_stresses": {"axial": 10}},
    {"in_phase": True},
)


@pytest.mark.parametrize("seed", range(12))
def test_each_row_equals_its_single_calculation(api, monkeypatch, seed):
    monkeypatch.setattr(NODES, "chunk", 5)
    random, case, rows = np.random.default_rng(seed), CASES[seed % 6], 8
    terms = ("means", "amplitudes", *(["phases"] if seed > 5 and case.get("in_phase") is not False else []))
    columns = {
        f"{term}.{name}": (random.normal(0, 45, rows) * (random.random(rows) > 0.35)).tolist()
        for term in terms
        for name in COMPONENTS
    }
    if "limits" not in case and "material" not in case:
        columns["material"] = random.choice(["C45", "EN-GJL-350", "A356.0-T6", "42CrMo4"], rows).tolist()
    found = api.post("/batches/multiaxial", {"case": case, "columns": columns})["columns"]
    for row in range(rows):
        request = with_columns(case, {path: cells[row] for path, cells in columns.items()})
        single = api.calculate(request | {"method": "invariant"}, "multiaxial")
        expected = [single[name] or np.inf for name in FIGURES]
        assert [found[name][row] or np.inf for name in FIGURES] == approx(expected, rel=1e-10)
        assert [found[name][row] for name in WORDS] == [single[name] for name in WORDS]


@pytest.mark.parametrize("seed", range(5))
def test_turning_a_whole_mesh_changes_no_factor(api, seed):
    random = np.random.default_rng(seed)
    ends, turn = random.normal(0, 70, (2, 30, 6)), np.linalg.qr(random.normal(size=(3, 3)))[0]
    turned = [[components(turn @ matrix(row) @ turn.T) for row in end] for end in ends]
    one, other = (
        checked(api, *(plain(dict(enumerate(end))) for end in both), case={"material": "C45"})["columns"]
        for both in (ends, turned)
    )
    for name in FIGURES:
        assert other[name] == approx(one[name], rel=1e-10)
    assert [other[name] for name in WORDS] == [one[name] for name in WORDS]


def test_tensors_are_subtracted_whole(api):
    """Both ends have the same signed von Mises stress. The amplitude is a shear of 100."""
    result = checked(api, plain({1: [200, 0, 0, 0, 0, 0]}), plain({1: [0, 200, 0, 0, 0, 0]}))
    assert result["worst"]["safety_factor"] == approx(300 / (100 * 300 / 180 + 0.25 * 100))


@pytest.mark.parametrize(("ratio", "expected"), [("-1", 300 / 200), ("0", 300 / 125), ("0.5", 300 / (50 + 0.25 * 150))])
def test_one_file_and_a_ratio(api, ratio, expected):
    table = plain({1: [200, 0, 0, 0, 0, 0]})
    assert checked(api, table, ratio=ratio)["worst"]["safety_factor"] == approx(expected)
    in_case = checked(api, table, case=LIMITS | {"ratio": float(ratio), "unit": "MPa"}, unit=None)
    assert in_case["worst"]["safety_factor"] == approx(expected)


def test_the_worst_nodes_come_by_number_and_can_be_saved(site):
    result = checked(site.engineer, plain(HIGH), plain(LOW))
    assert [(one["node"], one["line"]) for one in result["worst_rows"]] == [(7, 2), (9, 3)]
    saved = site.engineer.save(result["worst"]["request"], "multiaxial")
    assert saved["result"]["safety_factor"] == result["worst"]["safety_factor"] == approx(FACTOR, abs=1e-4)
    assert {"own_criterion", "singularities"} <= codes(result)


def test_nodes_that_are_left_out_are_on_the_record(site):
    files = plain(HIGH | {12: [900, 0, 0, 0, 0, 0]}), plain(LOW)
    result = checked(site.engineer, *files, exclude="5-7, 12", exclude_reason="Supports")
    assert (result["columns"]["node"], result["worst"]["safety_factor"]) == ([9], 2)
    told = {"nodes": "5-7, 12", "reason": "Supports", "rows": 1, "lowest_safety_factor": approx(FACTOR, abs=1e-4)}
    assert result["excluded"] == told and "nodes_excluded" in codes(result)
    [entry] = site.entries(action="batch.run")
    assert (entry["subject"], entry["details"]["excluded"]) == ("batch/multiaxial", told)
    assert [entry["details"][name] for name in ("input_digest", "second_digest")] == list(map(digest, files))


def test_a_column_does_not_replace_a_stress_of_the_case(api):
    body = {"case": LIMITS | {"amplitudes": {"x": 400}}, "columns": {"amplitudes.x": [100]}}
    assert api.request("POST", "/batches/multiaxial", json=body).json["errors"][0]["field"] == "case.amplitudes.x"


def test_a_bad_row_keeps_its_node_when_others_are_left_out(api):
    columns = {"node": [4, 5, 6], "amplitudes.x": [900, None, 100]}
    result = api.post("/batches/multiaxial", {"case": {"limits": {"x": 300}}, "columns": columns, "exclude": "4"})
    assert [(one["node"], one["field"]) for one in result["errors"]] == [(5, "amplitudes.x")]
    assert (result["verdict"], result["columns"]["safety_factor"]) == (None, [None, 3])


@pytest.mark.parametrize(
    ("files", "options", "field"),
    [
        (1, {}, "ratio"),
        (2, {"ratio": "0"}, "ratio"),
        (3, {}, "file"),
        (2, {"unit": None}, "unit"),
        (2, {"unit": "kN"}, "unit"),
        (2, {"exclude": "8"}, "exclude"),
        (2, {"exclude": "7 9"}, "exclude"),
        (2, {"zero": "yz"}, "zero"),
        (2, {"case": LIMITS | {"unit": "Pa"}}, "unit"),
        (2, {"case": LIMITS | {"means": {"x": 50}}}, "case.means"),
        (2, {"case": LIMITS | {"method": "kolenda"}}, "case.method"),
    ],
)
def test_what_is_unsaid_or_said_twice_is_refused(api, files, options, field):
    assert refused(api, *[plain(HIGH)] * files, **options)[0] == field


@pytest.mark.parametrize(
    ("files", "options", "code"),
    [
        ((HIGH, HIGH), {}, "no_cycle"),
        ((HIGH, LOW), {"unit": "Pa"}, "implausible"),
        ((HIGH, LOW), {"case": {"material": "C45", "factors": {"notch": 2}}}, "notch_on_mesh"),
    ],
)
def test_likely_slips_are_warned_of(api, files, options, code):
    assert code in codes(checked(api, *map(plain, files), **options)) - codes(checked(api, plain(HIGH), plain(LOW)))


def test_the_reply_as_a_table(api):
    files = [plain({"=1+1": end[7]}) for end in (HIGH, LOW)]
    response = send(api, *files, accept="text/csv")
    [row] = csv.DictReader(io.StringIO(response.text))
    assert (row["node"], row["means.zx [MPa]"], row["amplitudes.y [MPa]"]) == ("'=1+1", "-15", "-40")
    assert json.loads(response.headers["Batch-Summary"])["worst"]["safety_factor"] == float(row["safety_factor"])
    sheet = openpyxl.load_workbook(io.BytesIO(send(api, plain(HIGH), plain(LOW), accept=XLSX).data)).active
    assert [cell.value for cell in sheet["A"]] == ["node", 7, 9]
