"""What must hold of the verdict, for every method."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from service.calculations.kinds import KINDS
from service.runs import single
from service.values.documents import with_path, without
from tests.calculations.described import ALL_METHODS, OTHER_READINGS, TEMPERED, by_method, shafts, stresses
from tests.calculations.strategies import MODES, figures, scaled

each_method = pytest.mark.parametrize("method", ALL_METHODS)


@pytest.fixture(scope="module")
def run(api):
    """Without HTTP and the audit trail, for many cases."""
    database = api.app.extensions["fatigue"].database
    return lambda request, kind="safety-factor": single.run(database, KINDS[kind], request).result


bare_parts = st.fixed_dictionaries(
    {"material": st.just("C45"), "stresses": stresses},
    optional={
        "temperature": figures(20, 280),
        "factors": st.fixed_dictionaries({"notch": figures(1, 3)}),
        "section": st.fixed_dictionaries({"shape": st.just("round"), "diameter": figures(8, 150)}),
        "required_safety_factor": figures(1, 2),
    },
)


def assert_stating_gives_each_value(run, case, kind):
    result = run(case, kind)
    assert result["assumptions"]
    for one in result["assumptions"]:
        fatigue_alone = one["code"].startswith("notch_")
        if one["reason"] or (fatigue_alone and kind not in ("safety-factor", "life")):
            continue
        stated = run(OTHER_READINGS[one["code"]](case), kind)
        expected = stated.get("fatigue_safety_factor") if fatigue_alone else None
        expected = expected or KINDS[kind].headline.of(stated)
        assert one["value"] == (expected and approx(expected, rel=1e-9)), one["code"]
        assert one["code"] not in [other["code"] for other in stated["assumptions"]]


@each_method
@given(bare_parts)
def test_stating_the_other_reading_gives_its_value(run, method, case):
    if method == "din743":
        case = case | {"section": {"shape": "round", "diameter": 40}}
    assert_stating_gives_each_value(run, by_method(case, method), "safety-factor")


@pytest.mark.parametrize("kind", ["capacity", "compare", "life"])
@settings(max_examples=15)
@given(bare_parts)
def test_so_it_does_in_other_kinds(run, kind, case):
    assert_stating_gives_each_value(run, without(case, "temperature"), kind)


@each_method
def test_so_it_does_in_sizing(run, method):
    case = {"material": "C45", "section": {"shape": "round"}, "loads": {"bending": {"mean": 900, "amplitude": 300}}}
    assert_stating_gives_each_value(run, by_method(case | {"temperature": 140}, method), "size")


LEAVING_OUT = {
    "surface": lambda case: without(case, "surface_finish"),
    "rotating": lambda case: without(case, "rotating"),
    "fibre": lambda case: case | {"options": without(case["options"], "both_fibres")},
    "stock_size": lambda case: case | {"options": without(case["options"], "lower_for_size")},
    "hot_strength": lambda case: case | {"factors": without(case["factors"], "hot_strength")},
}


def just_failing(run, case):
    return scaled(case, 1.003 * run(case, "capacity")["load_multiplier"])


@each_method
@given(shafts, st.sets(st.sampled_from(sorted(LEAVING_OUT)), min_size=1), figures(1.2, 2.5))
def test_leaving_facts_out_never_turns_fails_into_passes(run, method, case, left_out, required):
    case = case | {"temperature": 120, "factors": {"hot_strength": 0.8}, "required_safety_factor": required}
    case = just_failing(run, by_method(case, method))
    assert run(case)["verdict"] == "fails"
    for code in left_out:
        case = LEAVING_OUT[code](case)
    assert run(case)["verdict"] != "passes"


@pytest.mark.parametrize("method", ALL_METHODS[:-1])
@given(shafts, figures(1.2, 2.5))
def test_nor_does_leaving_out_the_section(run, method, case, required):
    case = just_failing(run, without(case, "notch") | {"method": method, "required_safety_factor": required})
    assert run(without(case, "section", "options", "surface_finish"))["verdict"] != "passes"


@each_method
@settings(max_examples=20)
@given(shafts)
def test_nor_does_leaving_out_the_condition(run, method, case):
    case = OTHER_READINGS["condition"](case)
    assert run(just_failing(run, by_method(case, method)) | {"material": "C45"})["verdict"] != "passes"


@pytest.mark.parametrize("method", ALL_METHODS[:-1])
@settings(max_examples=20)
@given(shafts)
def test_nor_does_leaving_out_scatter_at_a_factor_of_one(run, method, case):
    case = just_failing(run, case | {"method": method})
    assert run(without(case, "survival_percent"))["verdict"] != "passes"


@each_method
@given(shafts, st.sampled_from(MODES), st.sampled_from(["mean", "amplitude"]), st.sets(st.sampled_from(MODES)))
def test_a_vanishing_load_changes_nothing(run, method, case, mode, term, others):
    kept = {name: cycle for name, cycle in case["stresses"].items() if name in others and name != mode}
    base = {"torsion" if mode != "torsion" else "bending": {"mean": 90, "amplitude": 40}} | kept
    case = by_method(without(case, "rotating", "options") | {"stresses": base}, method)
    more = with_path(case, f"stresses.{mode}", {"mean": 0, "amplitude": 0, term: 0.001})
    before, after = run(case), run(more)
    assert after["safety_factor"] == approx(before["safety_factor"], rel=1e-3)
    assert [one["code"] for one in after["assumptions"]] == [one["code"] for one in before["assumptions"]]
    assert after["verdict"] == before["verdict"]


@pytest.mark.parametrize("material", ["C45", "7075-T6"])
@pytest.mark.parametrize(("mode", "other"), [(one, other) for one in MODES for other in MODES if one != other])
def test_nor_does_it_change_a_life(run, material, mode, other):
    alone = {"material": material, "stresses": {mode: {"mean": 0, "amplitude": 260 if mode == "torsion" else 380}}}
    mixed = with_path(alone, f"stresses.{other}", {"mean": 0, "amplitude": 0.001})
    assert run(mixed, "life")["life"] == approx(run(alone, "life")["life"], rel=1e-4)


def test_nor_a_factor_from_principal_stresses(run):
    case = {"method": "silovsky", "material": "C45", "principal": [{"mean": -200, "amplitude": 150}]}
    more = case | {"principal": [*case["principal"], {"mean": 0.001, "amplitude": 0.001}]}
    assert run(more, "multiaxial")["safety_factor"] == approx(run(case, "multiaxial")["safety_factor"], rel=1e-4)


def ordinary_shaft(chance):
    return {
        "material": chance.choice([*TEMPERED, "S355J0", "E335", "AISI 1045 cold-drawn", "AISI 4140 normalized"]),
        "section": {"shape": "round", "diameter": chance.uniform(15, 100)},
        "notch": chance.choice(
            [{"shape": "keyseat"}, {"shape": "shoulder", "outer_diameter_ratio": 1.2, "radius_ratio": 0.05}]
        ),
        "surface_finish": chance.choice(["ground", "machined"]),
        "survival_percent": chance.choice([90, 99]),
        "rotating": True,
        "loads": {
            "bending": {"mean": 100, "amplitude": 0},
            "torsion": {"mean": chance.uniform(0, 300), "amplitude": chance.uniform(0, 30)},
        },
        "required_safety_factor": 1.5,
    }


@each_method
def test_a_fully_described_shaft_that_meets_its_factor_plainly_passes(run, method):
    chance, verdicts = random.Random(method), []
    while len(verdicts) < 100:
        case = by_method(ordinary_shaft(chance), method)
        if case["material"] == "AISI 4140 normalized":  # which has no size classes
            case["options"] = {"lower_for_size": True}
        if method != "din743" or not case["material"].startswith("AISI"):
            # From just meeting the factor to twice that.
            case = scaled(case, run(case, "capacity")["load_multiplier"] / chance.uniform(1, 2))
            verdicts.append(run(case)["verdict"])
    assert set(verdicts) <= {"passes", "depends"}
    assert verdicts.count("passes") >= 95
