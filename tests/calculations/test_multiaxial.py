"""Kolenda's components and random amplitudes, and Silovsky's principal stresses."""

from math import exp, pi, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.calculations.formulas import redo
from tests.calculations.strategies import cycles, figures, materials
from tests.support import STEEL, codes

ISOTROPIC = dict.fromkeys(["x", "y", "z"], 200) | dict.fromkeys(["xy", "yz", "zx"], 200 / sqrt(3))
PLATE = {"x": 200, "y": 150, "xy": 100}
states = st.dictionaries(st.sampled_from(list(ISOTROPIC)), figures(1, 90) | figures(-90, -1), min_size=1)


def multiaxial(api, kind="multiaxial", **request):
    result = api.calculate(request, kind)
    redo(result["steps"])
    return result


def principal(api, *stresses, **fields):
    return multiaxial(api, method="silovsky", principal=list(stresses), **{"material": "11500.1"} | fields)


def test_one_component_gives_all_of_kolendas_margins(api):
    result = multiaxial(api, amplitudes={"y": 50}, limits={"y": 200})
    names = (
        "safety_factor",
        "margin",
        "stress_margin",
        "relative_margin",
        "quadratic_margin",
        "relative_quadratic_margin",
    )
    assert [result[name] for name in names] == approx([4, 3, 150, 0.75, 15, 15 / 16])


@given(states, figures(-180, 180), st.booleans())
def test_an_isotropic_material_does_not_notice_the_angle(api, amplitudes, angle, in_phase):
    state = {"amplitudes": amplitudes | {"xy": 7}, "limits": ISOTROPIC, "in_phase": in_phase, "material": STEEL}
    assert multiaxial(api, **state, angle=angle)["safety_factor"] == approx(multiaxial(api, **state)["safety_factor"])


def test_a_rotated_limit_is_the_limit_of_that_component_alone(api):
    rotated = multiaxial(api, amplitudes={"x": 1}, limits=PLATE, angle=30)["rotated_limits"]
    assert rotated["x"] == approx(
        (0.5625 / 200**2 - 0.1875 / 30000 + 0.0625 / 150**2 + 0.1875 / 100**2) ** -0.5
    )  # eq. 29
    for name, limit in rotated.items():
        assert multiaxial(api, amplitudes={name: limit}, limits=PLATE, angle=30)["safety_factor"] == approx(1)


def test_an_unknown_phase_takes_the_worst_signs(api):
    state = {"amplitudes": {"x": 100, "y": 75}, "limits": PLATE}
    assert multiaxial(api, **state)["safety_factor"] == approx(2)
    assert multiaxial(api, **state, in_phase=False)["safety_factor"] == approx(2 / sqrt(3))


def test_a_material_gives_the_limits_and_the_yield_check(api):
    result = multiaxial(api, amplitudes={"x": 54, "xy": 56}, material="11500.1", factors={"reduction": 2})
    assert (result["fatigue_safety_factor"], result["yield_safety_factor"]) == approx(
        (1, 310 / sqrt(54**2 + 3 * 56**2))
    )
    assert "outside_criterion" in codes(
        multiaxial(api, amplitudes={"x": 10, "y": -4}, material="EN-GJL-250", factors={"notch": 2})
    )


def test_a_hydrostatic_stress_is_not_passed(api):
    for result in (
        multiaxial(api, amplitudes=dict.fromkeys("xyz", 900), limits=ISOTROPIC),
        principal(api, *[{"mean": 0, "amplitude": 900}] * 3),
    ):
        assert (result["safety_factor"], result["passes"]) == (None, None)
        assert "hydrostatic" in codes(result)


@pytest.mark.parametrize(
    ("field", "request_"),
    [
        ("limits.xy", {"amplitudes": {"xy": 1}, "limits": {"x": 100}}),
        ("limits.x", {"amplitudes": {"x": 1}, "material": "C45", "angle": 30}),
        ("principal", {"principal": [{"mean": 0, "amplitude": 1}], "material": "C45"}),
        ("principal.0", {"method": "silovsky", "principal": [{"mean": 0}], "material": "C45"}),
        ("stresses", {"amplitudes": {"x": 1}, "material": "C45", "stresses": {"axial": {"mean": 300, "amplitude": 0}}}),
    ],
)
def test_refuses(api, field, request_):
    assert field in api.refusal(request_, "multiaxial")


@given(materials, cycles(), st.booleans(), st.sampled_from([{"notch": 1.7, "surface": 0.8}, {"reduction": 2.2}]))
def test_one_principal_stress_equals_the_uniaxial_result(api, material, cycle, gradient, factors):
    part = {
        "material": material,
        "factors": factors,
        "section": {"shape": "round", "diameter": 40},
        "survival_percent": 95,
    }
    result = principal(api, cycle, gradient=gradient, **part)
    alone = api.calculate(part | {"method": "silovsky", "stresses": {"bending" if gradient else "axial": cycle}})
    for name in ("fatigue_safety_factor", "yield_safety_factor"):
        assert result[name] == approx(alone[name])


def test_equal_ratios_follow_equations_18_to_21(api):
    result = principal(api, {"mean": 80, "amplitude": 40, "notch_factor": 2}, {"mean": 40, "amplitude": 20})
    assert result["fatigue_safety_factor"] == approx(
        1 / (sqrt(80**2 + 20**2 - 1600) / 180 + sqrt(80**2 + 40**2 - 3200) / 550)
    )


def test_a_stresss_own_notch_factor_adds_to_the_surface(api):
    result = principal(api, {"mean": 0, "amplitude": 40, "notch_factor": 2}, factors={"surface": 0.5})
    assert result["fatigue_safety_factor"] == approx(180 / (3 * 40))


def test_a_nearly_hydrostatic_stress_never_passes_and_breaks_a_brittle_part(api):
    amplitudes = {"x": 300, "y": 290, "z": 280}
    assert multiaxial(api, amplitudes=amplitudes, material="C45")["passes"] is None
    iron = {"id": "EN-GJL-250", "axial": {"fictive_strength": 250}}
    for result in (
        multiaxial(api, amplitudes=amplitudes, material=iron),
        principal(api, *({"mean": 0, "amplitude": size} for size in amplitudes.values()), material=iron),
    ):
        assert (result["safety_factor"], result["passes"]) == (approx(250 / 300), False)


def test_given_limits_are_not_lowered_by_a_notch_and_a_warning_says_so(api):
    part = {"material": "C45", "section": {"shape": "round", "diameter": 10}, "notch": {"shape": "keyseat"}}
    assert "limits_given" in codes(multiaxial(api, amplitudes={"x": 150}, limits={"x": 200}, **part))


def test_the_limiting_state_meets_the_criterion_but_warns_of_the_risk(api):
    result = multiaxial(
        api, "probability", amplitudes={"x": {"distribution": "rayleigh", "scale": 100}}, limits={"x": 200}
    )
    assert (result["relative_quadratic_margin"]["criterion"], result["passes"]) == (0, True)
    assert "failure_possible" in codes(result)


def test_pure_shear_is_two_stresses_in_opposite_phase(api):
    result = principal(api, {"mean": 0, "amplitude": 50}, {"mean": 0, "amplitude": 50, "opposite_phase": True})
    assert (result["fatigue_safety_factor"], result["yield_safety_factor"]) == approx((3.6 / sqrt(3), 6.2 / sqrt(3)))


def test_unequal_ratios_take_the_lower_of_two_factors(api):
    assert principal(api, {"mean": 0, "amplitude": 90}, {"mean": 110, "amplitude": 0})[
        "fatigue_safety_factor"
    ] == approx(1 / 0.7)
    # Reduced to reversed cycles of 36 + 54 and −(54 + 36), these two are worse than their sums show.
    result = principal(api, {"mean": 165, "amplitude": 36}, {"mean": 110, "amplitude": 54, "opposite_phase": True})
    assert result["fatigue_safety_factor"] == approx(2 / sqrt(3))


def test_yield_is_checked_at_the_lower_end_too(api):
    assert principal(api, {"mean": -260, "amplitude": 50})["yield_safety_factor"] == approx(1)


def test_the_rayleigh_moments_are_those_of_kolendas_example(api):
    result = multiaxial(
        api, "probability", amplitudes={"x": {"distribution": "rayleigh", "scale": 40}}, limits={"x": 100}, j=2
    )
    linear, quadratic = result["relative_margin"], result["relative_quadratic_margin"]
    assert (linear["mean"], linear["deviation"]) == approx((1 - sqrt(pi / 2) * 0.4, 0.655 * 0.4), rel=1e-3)
    assert (quadratic["mean"], quadratic["deviation"], quadratic["criterion"]) == approx((0.68, 0.32, 0.04))
    assert (linear["mean_passes"], linear["passes"], quadratic["passes"], result["passes"]) == (
        True,
        False,
        True,
        False,
    )


@pytest.mark.parametrize(
    "distribution",
    [
        {"distribution": "rayleigh", "scale": 70},
        {"distribution": "weibull", "scale": 90, "shape": 1.6},
        {"distribution": "normal", "mean": 30, "deviation": 80},
        {"distribution": "lognormal", "mean": 90, "deviation": 30},
    ],
)
@pytest.mark.parametrize("turned", [{}, {"angle": 30}])
def test_sampling_agrees_with_the_closed_form(api, distribution, turned):
    state = {"amplitudes": {"xy": distribution}, "limits": PLATE} | turned
    closed, sampled = multiaxial(api, "probability", **state), multiaxial(api, "probability", **state, samples=100_000)
    assert closed["standard_error"] is None
    assert abs(sampled["probability"] - closed["probability"]) < 4 * sampled["standard_error"]
    for margin in ("relative_margin", "relative_quadratic_margin"):
        assert abs(sampled[margin]["mean"] - closed[margin]["mean"]) < 4 * closed[margin]["deviation"] / sqrt(100_000)
        assert sampled[margin]["deviation"] == approx(closed[margin]["deviation"], rel=0.03)


def test_random_components_take_the_plus_signs(api):
    # With y/F = 0.5: u² + 0.5 u + 0.25 ≤ 1 up to u = 0.651388.
    state = {"amplitudes": {"x": {"distribution": "rayleigh", "scale": 100}, "y": 75}, "limits": PLATE}
    result = multiaxial(api, "probability", **state)
    assert abs(result["probability"] - (1 - exp(-((2 * 0.651388) ** 2) / 2))) < 4 * result["standard_error"]
    assert multiaxial(api, "probability", **state) == result
    assert multiaxial(api, "probability", **state, seed=1)["probability"] != result["probability"]


def test_a_distribution_takes_exactly_its_parameters(api):
    request = {"amplitudes": {"x": {"distribution": "weibull", "scale": 9}}, "limits": PLATE}
    assert "amplitudes.x.shape" in api.refusal(request, "probability")
