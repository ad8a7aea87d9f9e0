import hashlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from service.calculations import batch
from service.calculations.assumptions.wording import deciding
from service.tables import writing
from service.values.documents import with_path
from tests.calculations.strategies import SEVEN_METHODS, figures
from tests.support import STEEL, case, codes
from tests.tables.ways import SAMPLES, WAYS, as_csv, from_csv, from_xlsx, sample, upload

PATH = "/batches/safety-factor"
FACTORS = ("safety_factor", "fatigue_safety_factor", "yield_safety_factor", "governing")
LOADS, SHAFT = sample("load-cases.csv"), json.loads((SAMPLES / "load-cases.case.json").read_text())
AMPLITUDE = "stresses.bending.amplitude"

PART = {
    "material": {"id": "42CrMo4"},
    "section": {"shape": "round", "diameter": 30},
    "notch": {"shape": "shoulder", "outer_diameter_ratio": 1.2, "radius": 2},
    "surface_finish": "machined",
    "loads": {
        "axial": {"max": 9000, "ratio": 0.1},
        "bending": {"mean": 20, "amplitude": 100},
        "torsion": {"mean": 50, "amplitude": 5},
    },
}
CELLS = {
    "material": st.sampled_from(
        ["C45", "AISI 1040", "11500.1", "6061-T6", "EN-GJL-250", "Ti-6Al-4V ELI", "AISI 1020", "AISI 303"]
    ),
    "material.ultimate_strength": figures(300, 1500),
    "section.diameter": figures(-5, 300),
    "notch.radius": figures(0, 6),
    "survival_percent": figures(45, 100),
    "temperature": figures(-50, 650),
    "factors.notch.torsion": figures(0.9, 3),
    "factors.miscellaneous": figures(0.5, 1.2),
    "required_safety_factor": figures(1, 3),
    "loads.axial.ratio": figures(-2, 1.2),
    "loads.bending.mean": figures(-300, 300),
    "loads.bending.amplitude": figures(-10, 300) | st.sampled_from(["0.2 kN*m", "3 kN", None, True]),
}


@st.composite
def columns(draw, cells=CELLS):
    paths, rows = draw(st.sets(st.sampled_from(sorted(cells)), min_size=1, max_size=4)), draw(st.integers(1, 9))
    return {path: draw(st.lists(cells[path], min_size=rows, max_size=rows)) for path in sorted(paths)}


def assert_equals_single_checks(api, part, varied):
    result, warned, assumed = api.post(PATH, {"case": part, "columns": varied}), [], []
    errors = {error["row"] for error in result["errors"]}
    for row in range(result["rows"]):
        request = part
        for path, cells in varied.items():
            request = with_path(request, "material.id" if path == "material" else path, cells[row])
        alone = api.request("POST", "/calculations/safety-factor", request)
        expected = [alone.json[name] for name in FACTORS] if alone.status_code == 200 else [None, None, None, "invalid"]
        assert [result["columns"][name][row] for name in FACTORS] == expected
        assert (row in errors) == (alone.status_code == 422)
        assert result["columns"]["verdict"][row] == alone.json.get("verdict")
        assert result["columns"]["depends_on"][row] == deciding(alone.json)
        warned += [warning["code"] for warning in alone.json.get("warnings", []) if is_of_a_row(warning)]
        assumed += [one["code"] for one in alone.json.get("assumptions", [])]
    assert sorted(one["code"] for one in filter(is_of_a_row, result["warnings"]) for _ in range(one["rows"])) == sorted(
        warned
    )
    assert sorted(one["code"] for one in result["assumptions"] for _ in range(one["rows"])) == sorted(assumed)


def is_of_a_row(warning):
    """A slight load is judged by the table's worst row alone, and only a table has rows that add up."""
    is_slight = warning["message"].startswith("loads: These give a safety factor")
    return not is_slight and warning["code"] != "rows_judged_alone"


@pytest.mark.parametrize("method", SEVEN_METHODS)
@given(columns())
def test_each_row_equals_the_single_check_exactly(api, method, varied):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batch.CHECK, "chunk", 4)
        assert_equals_single_checks(api, PART | {"method": method}, varied)


DIN_CELLS = {path: CELLS[path] for path in CELLS if path != "material"} | {
    "material": st.sampled_from(["C45", "E335", "16MnCr5", "31CrMo12", "AISI 1040", "6061-T6"]),
    "roughness": figures(0, 50),
    "peak_loads.bending": figures(50, 900),
    "loads.axial.max": figures(-400_000, 400_000),
}


@pytest.mark.parametrize("overload_case", [1, 2])
@given(columns(DIN_CELLS))
def test_each_row_equals_the_single_din743_check_exactly(api, overload_case, varied):
    din = {
        "method": "din743",
        "roughness": 6.3,
        "heat_treatment_diameter_ratio": 1.3,
        "options": {"overload_case": overload_case},
    }
    assert_equals_single_checks(api, PART | din, varied)


@pytest.mark.parametrize("method", ["goodman", "silovsky", "konovodov", "din743"])
def test_every_numeric_field_can_vary(api, method):
    part = PART | {
        "method": method,
        "roughness": 6.3,
        "heat_treatment_diameter": 40,
        "options": {"estimate_limits": True},
    }
    for path, field in batch.NUMERIC.items():
        middle = next((value for value in (0.8, 2, 35, 300, 1e6) if field.within(value)), 90)
        varied = {path: [field.low, middle, field.high]}
        if api.request("POST", PATH, {"case": part, "columns": varied}).status_code == 422:
            api.refusal(with_path(part, path, middle))  # a field that this part does not have
        else:
            assert_equals_single_checks(api, part, varied)


def test_a_bad_row_spoils_no_other_and_the_worst_is_named(api):
    result = api.post(PATH, {"case": case(), "columns": {AMPLITUDE: [100, -1, 250, "x", 0, 1]}})
    assert result["columns"]["safety_factor"] == [2, None, 0.8, None, None, 200]
    assert result["columns"]["governing"] == ["fatigue", "invalid", "fatigue", "invalid", "none", "fatigue"]
    assert [(error["row"], error["field"]) for error in result["errors"]] == [(1, AMPLITUDE), (3, AMPLITUDE)]
    assert (result["worst"]["row"], result["invalid_rows"], result["failing_rows"]) == (2, 2, 1)


def test_a_column_for_one_mode_keeps_the_cases_factor_in_the_others(api):
    stresses = {mode: {"mean": 0, "amplitude": 0 if mode == "torsion" else 100} for mode in ("bending", "torsion")}
    request = {"case": case(stresses=stresses, factors={"notch": 2}), "columns": {"factors.notch.torsion": [3]}}
    assert api.post(PATH, request)["columns"]["safety_factor"] == [1]


@pytest.mark.parametrize(
    ("field", "varied"),
    [
        ("columns", {}),
        ("case.material", {"material": ["C45"]}),
        ("columns.stresses.bending.amplitud", {"stresses.bending.amplitud": [1]}),
        ("columns.surface_finish", {"surface_finish": ["ground"]}),
        ("columns.temperature", {AMPLITUDE: [1, 2], "temperature": [1]}),
        ("case.stresses.bending", {"stresses.bending.max": [1]}),
        ("case.factors.notch", {"factors.notch": [1], "factors.notch.bending": [2]}),
    ],
)
def test_a_fault_of_the_whole_batch_is_refused(api, field, varied):
    assert api.post(PATH, {"case": case(), "columns": varied}, 422)["errors"][0]["field"].startswith(field)


def test_a_batch_makes_one_audit_entry_with_digests(site):
    request = {"case": case(material=None), "columns": {"material": ["C45", "C35"]}}
    response = site.reader.request("POST", PATH, request)
    (entry,) = site.entries(actor="reader")
    digests = [hashlib.sha256(content).hexdigest() for content in (json.dumps(request).encode(), response.data)]
    assert [entry["details"]["input_digest"], entry["details"]["result_digest"]] == digests
    assert (entry["details"]["rows"], len(entry["details"]["data"])) == (2, 2)


def expected_factors(api):
    def alone(diameter, *moments):
        loads = {
            "bending": dict(zip(("amplitude", "mean"), moments[:2], strict=True)),
            "torsion": dict(zip(("amplitude", "mean"), moments[2:], strict=True)),
        }
        return api.calculate(SHAFT | {"section": {"shape": "round", "diameter": diameter}, "loads": loads})[
            "safety_factor"
        ]

    return [alone(*map(float, row[1:])) for row in LOADS[1:]]


@pytest.mark.parametrize("way", WAYS)
def test_the_sample_gives_the_same_however_it_was_saved(api, way):
    result = upload(api, PATH, SHAFT, WAYS[way](LOADS)).json
    assert result["columns"]["safety_factor"] == expected_factors(api)
    assert (result["worst"]["label"], "unused_columns" in codes(result)) == ("Emergency stop", True)


def test_the_reply_is_the_table_with_the_results_added(api):
    content = as_csv([*LOADS, ["=cmd", "30", "", "0", "0", "0"]])
    response = upload(api, PATH, SHAFT, content, "*/*")
    rows, summary = from_csv(response.data), json.loads(response.headers["Batch-Summary"])
    assert [list(row.values())[:6] for row in rows[:4]] == LOADS[1:]
    assert [float(row["safety_factor"]) for row in rows[:4]] == expected_factors(api)
    assert (rows[3]["warnings"], rows[3]["passes"]) == ("rotating_not_stated unused_columns", "false")
    assert (rows[4]["Case"], rows[4]["governing"], rows[4]["error"]) == (
        "'=cmd",
        "invalid",
        "Bending amplitude [N*m]: The cell is empty.",
    )
    assert (summary["worst"]["line"], summary["invalid_rows"]) == (5, 1)
    assert upload(api, PATH, SHAFT, response.data, "text/csv").data == response.data
    cells = from_xlsx(upload(api, PATH, SHAFT, content, writing.XLSX).data)
    assert [row[6].value for row in cells[1:5]] == approx(expected_factors(api))
    assert (cells[5][0].value, cells[5][0].data_type) == ("=cmd", "s")


def test_a_heading_must_show_whether_it_is_a_stress_or_a_load(api):
    content = b"Bending mean,Bending amplitude\n0,100\n"
    assert "stress or a load" in upload(api, PATH, {"material": STEEL}, content).json["detail"]
    assert upload(api, PATH, case(), content).json["columns"]["safety_factor"] == [2]
    named = b"Material;Bending stress amplitude\n1.0050;47\n"
    assert upload(api, PATH, case(material=None), named).json["columns"]["safety_factor"] == [5]


def test_a_column_that_would_be_ignored_unsafely_is_refused(api):
    for heading in ("Surface finish", "Torsion amplitdue [MPa]", "Torque", "Mt [N*m]"):
        assert (
            upload(api, PATH, case(), f"Bending amplitude,{heading}\n1,2".encode()).json["errors"][0]["field"]
            == "column B"
        )


def test_a_row_split_by_a_decimal_comma_is_not_misread(api):
    result = upload(api, PATH, case(), b"Bending mean,Bending amplitude\n0,100\n0,5,100\n").json
    assert (result["columns"]["governing"], result["errors"][0]["line"]) == (["fatigue", "invalid"], 3)


def test_limits_are_refused_before_any_work(api, monkeypatch):
    monkeypatch.setattr(batch, "calculate", None)
    assert (
        "Ask for CSV"
        in upload(api, PATH, case(), b"Bending amplitude\n" + b"1\n" * 1_048_576, writing.XLSX).json["detail"]
    )
    assert "2,000,000" in upload(api, PATH, case(), b"Bending amplitude\n" + b"1\n" * 2_000_001).json["detail"]
    api.post(PATH, {"case": case(), "columns": {AMPLITUDE: [1] * 2_000_001}}, 413)
    api.post(
        PATH,
        status=413,
        data="{}",
        content_type="application/json",
        environ_overrides={"CONTENT_LENGTH": str(201 << 20)},
    )
