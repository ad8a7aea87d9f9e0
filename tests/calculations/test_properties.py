"""What must hold for every method, whatever the part."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from service.values.documents import without
from tests.calculations import strategies
from tests.calculations.formulas import redo
from tests.calculations.strategies import SEVEN_METHODS, figures, loaded_parts, parts, scaled

pytestmark = pytest.mark.parametrize("method", SEVEN_METHODS)
FACTORS = ("safety_factor", "fatigue_safety_factor", "yield_safety_factor")


def factors(api, method, case):
    result = api.calculate(case | {"method": method})
    return [result[name] for name in FACTORS]


@given(parts)
def test_doubling_the_load_halves_every_factor(api, method, case):
    assert factors(api, method, scaled(case, 2)) == approx(
        [factor / 2 for factor in factors(api, method, case)], rel=1e-12
    )


@given(strategies.stressed_parts, st.sampled_from(strategies.MODES), figures(0.01, 100))
def test_a_larger_amplitude_never_raises_a_factor(api, method, case, mode, more):
    cycle = case["stresses"].get(mode, {"mean": 0, "amplitude": 0})
    harder = case | {"stresses": case["stresses"] | {mode: cycle | {"amplitude": cycle["amplitude"] + more}}}
    for after, before in zip(factors(api, method, harder), factors(api, method, case), strict=True):
        assert after <= before * (1 + 1e-12)


@given(loaded_parts)
def test_the_unit_typed_never_changes_a_factor(api, method, case):
    pound, inch = 4.4482216152605, 25.4
    units = {"axial": (pound, "lbf"), "bending": (pound * inch / 1000, "lbf*in"), "torsion": (1000, "kN·m")}
    typed = case | {
        "section": case["section"] | {"diameter": f"{case['section']['diameter'] / inch!r} in"},
        "loads": {
            mode: {term: f"{value / units[mode][0]!r} {units[mode][1]}" for term, value in cycle.items()}
            for mode, cycle in case["loads"].items()
        },
    }
    assert factors(api, method, typed) == approx(factors(api, method, case), rel=1e-9)


@given(loaded_parts)
def test_the_sign_of_a_mean_moment_never_matters(api, method, case):
    flipped = {mode: cycle | {"mean": -cycle["mean"]} for mode, cycle in case["loads"].items() if mode != "axial"}
    assert factors(api, method, case | {"loads": case["loads"] | flipped}) == factors(api, method, case)


@given(parts)
def test_a_checker_can_redo_the_result_from_its_steps(api, method, case):
    result = api.calculate(case | {"method": method})
    assert redo(result["steps"])["n"] == result["safety_factor"]


@given(parts, figures(1, 5))
def test_the_capacity_checks_back_to_the_required_factor(api, method, case, required):
    case = case | {"method": method, "required_safety_factor": required}
    key = "loads" if "loads" in case else "stresses"
    check = api.calculate(case | {key: api.calculate(case, "capacity")[key]})
    assert (check["safety_factor"], check["passes"]) == (approx(required, rel=1e-12), True)


@given(loaded_parts, figures(1, 3))
def test_the_sized_diameter_checks_back_and_larger_ones_pass(api, method, case, required):
    case = case | {
        "method": method,
        "required_safety_factor": required,
        "section": without(case["section"], "diameter"),
    }
    sized = api.calculate(case, "size")

    def check(diameter):
        return api.calculate(case | {"section": case["section"] | {"diameter": diameter}})

    assert check(sized["diameter"])["safety_factor"] == approx(required, rel=1e-9)
    assert check(sized["preferred_diameter"])["safety_factor"] == sized["check"]["safety_factor"]
    assert all(check(sized["diameter"] * ratio)["passes"] for ratio in (1, 1.01, 1.04, 1.5))
