"""DIN 743: the worked examples of Beiblatt 1:2024-07, at second hand, and the other branches by hand."""

from math import log10, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from service.values.documents import without
from tests.calculations.formulas import redo
from tests.calculations.strategies import figures, loads, scaled
from tests.support import codes


def cycle(mean, amplitude):
    return {"mean": mean, "amplitude": amplitude}


def shaft(material, diameter, treated, case, **fields):
    section = {"shape": "round", "diameter": diameter}
    return {
        "method": "din743",
        "material": material,
        "section": section,
        "heat_treatment_diameter": treated,
        "options": {"overload_case": case},
    } | fields


SHOULDER = shaft(
    "34CrMo4",
    42,
    50,
    1,
    roughness=5,
    notch={"shape": "shoulder", "outer_diameter": 50, "radius": 5},
    stresses={"bending": cycle(500, 50), "torsion": cycle(100, 30)},
)
KEYSEAT = shaft(
    "42CrMo4",
    50,
    50,
    1,
    notch={"shape": "keyseat"},
    loads={"bending": cycle(0, 1200), "torsion": cycle(3000, 0)},
    peak_loads={"bending": 1800, "torsion": 4500},
)
RING_GROOVE = shaft(
    "E335",
    76.5,
    80,
    2,
    roughness=25,
    loads={"bending": cycle(8000, 2500)},
    notch={"shape": "ring_groove", "outer_diameter": 80, "radius": 0.25, "width": 2.65},
)
PUBLISHED = {
    "5.2": (SHOULDER, {
        "K_1,u": 0.871, "K_1,y": 0.832, "K_t,b": 1.557, "K_t,tor": 1.283, "G′_b": 0.542, "n_G,b": 1.04, "β_b": 1.497,
        "β_tor": 1.25, "K_2,b": 0.885, "K_F,b": 0.902, "K_F,tor": 0.944, "K_b": 1.8, "K_tor": 1.472, "σ_mv": 529.1,
        "S_e,b": 241.9, "S_e,tor": 177.5, "ψ_b": 0.1613, "ψ_tor": 0.1135, "S_ADK,b": 156.6, "S_ADK,tor": 142.8,
        "n_f": 2.62, "S_FK,b": 838.7, "S_FK,tor": 461.1, "n_y": 1.4,
    }),
    "5.3": (KEYSEAT, {
        "β_0,b": 2.95, "β_b": 2.972, "K_2,b": 0.873, "K_b": 3.404, "σ_a,b": 97.8, "σ_mv": 211.7, "S_e,b": 140.7,
        "ψ_b": 0.0792, "S_ADK,b": 123.9, "n_f": 1.27, "S_FK,b": 898.6, "S_FK,tor": 518.8, "n_y": 2.57,
    }),
    "5.4": (RING_GROOVE, {
        "K_1,y": 0.897, "ρ_s": 0.107, "r_f,b": 0.56, "β_0,b": 2.744, "β_b": 2.823, "K_2,b": 0.845, "K_F,b": 0.989,
        "K_b": 3.352, "σ_m,b": 182, "σ_a,b": 56.9, "S_e,b": 85, "ψ_b": 0.0806, "S_ADK,b": 67.6, "n_f": 1.19,
        "S_FK,b": 396.7, "n_y": 1.66,
    }),
}  # fmt: skip


def values(api, request):
    return redo(api.calculate(request)["steps"])


@pytest.mark.parametrize(("request_", "published"), PUBLISHED.values(), ids=PUBLISHED)
def test_the_worked_examples_hold_with_their_intermediate_values(api, request_, published):
    found = values(api, request_)
    assert {symbol: found[symbol] for symbol in published} == approx(published, rel=0.005)
    assert {"second_hand", "unchecked_branch", "unused_input"} & codes(api.calculate(request_)) == {"second_hand"}


def test_the_least_safety_factor_is_1_2(api):
    assert [api.calculate(request)["passes"] for request in (KEYSEAT, RING_GROOVE)] == [True, False]
    assert "below_minimum" in codes(api.calculate(RING_GROOVE | {"required_safety_factor": 1}))


# Every factor is 1 here: WK = 400, ψ = 1/4 and FK = 800 in axial load.
PLAIN = shaft("34CrMo4", 7, 7, 1, roughness=1)


@pytest.mark.parametrize(
    ("case", "mean", "amplitude", "endurable"),
    [
        (1, 400, 100, 300), (1, 600, 100, 200), (1, -200, 100, 450), (1, -500, 100, 300), (1, 900, 100, 0),
        (2, 100, 100, 320), (2, 300, 100, 200), (2, -50, 100, 400 / 0.875), (2, -500, 100, 800 / 6),
    ],
)  # fmt: skip
def test_each_branch_of_the_endurable_amplitude(api, case, mean, amplitude, endurable):
    request = PLAIN | {"stresses": {"axial": cycle(mean, amplitude)}, "options": {"overload_case": case}}
    assert values(api, request)["n_f"] == approx(endurable / amplitude)
    assert "unchecked_branch" in codes(api.calculate(request))


@pytest.mark.parametrize("case", [1, 2])
def test_no_amplitude_adds_nothing(api, case):
    result = api.calculate(
        PLAIN | {"stresses": {"axial": cycle(400, 0), "torsion": cycle(0, 0)}, "options": {"overload_case": case}}
    )
    assert (result["fatigue_safety_factor"], result["safety_factor"]) == (None, 2)


def test_the_compressed_fibre_can_govern_fatigue(api):
    area, modulus = 38.48451, 0.03367395
    request = PLAIN | {"loads": {"axial": cycle(-300 * area, 100 * area), "bending": cycle(300 * modulus, 0)}}
    assert values(api, request)["n_f"] == approx((800 - 600) / 100, rel=1e-5)


@pytest.mark.parametrize(
    ("fields", "symbol", "expected"),
    [
        ({"notch": {"shape": "press_fit"}}, "β_0,tor", 0.65 * 2.7 * (1.1 * 0.87134) ** 0.43),
        ({"notch": {"shape": "keyseat", "keys": 2}}, "β_0,b", 1.15 * 2.952),
        (
            {
                "notch": {"shape": "groove", "outer_diameter": 58, "radius": 1},
                "heat_treatment_diameter": 60,
                "roughness": 4,
            },
            "G′_b",
            2.2,
        ),
        ({"section": {"shape": "tube", "diameter": 50, "inner_diameter": 20}}, "S_FK,b", 1.1 * 900 * 0.8318),
        ({"options": {"hard_surface_layer": True}}, "S_FK,tor", 900 * 0.8318 / sqrt(3)),
        ({"factors": {"surface_hardening": 1.25}}, "K_b", 3.405 / 1.25),
        ({"survival_percent": 99}, "K_b", 3.405 / 0.82),
        ({"material": "16MnCr5"}, "K_1,u", 1 - 0.41 * log10(50 / 16)),
        ({"material": "16MnCr5", "heat_treatment_diameter": 200}, "K_1,y", 0.6),
        ({"material": {"ultimate_strength": 900, "yield_strength": 700, "steel_group": "nitriding"}}, "S′_tor", 270),
    ],
)
def test_other_branches_are_as_worked_by_hand(api, fields, symbol, expected):
    assert values(api, KEYSEAT | fields)[symbol] == approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("field", "request_"),
    [
        ("roughness", without(SHOULDER, "roughness")),
        ("heat_treatment_diameter", without(SHOULDER, "heat_treatment_diameter")),
        ("heat_treatment_diameter", SHOULDER | {"heat_treatment_diameter": 45}),
        ("material.steel_group", SHOULDER | {"material": "AISI 1040"}),
        ("material.family", SHOULDER | {"material": "6061-T6"}),
        ("section", without(SHOULDER, "section", "notch")),
        ("notch.hole_diameter", SHOULDER | {"notch": {"shape": "cross_hole", "hole_diameter": 20}}),
        ("peak_loads.bending", KEYSEAT | {"peak_loads": {"bending": 1000}}),
        ("peak_stresses", KEYSEAT | {"peak_stresses": {"bending": 1000}}),
    ],
)
def test_what_is_missing_is_asked_for(api, field, request_):
    assert field in api.refusal(request_)


def test_with_a_constant_mean_capacity_is_solved_for(api):
    # (400 − λ · 100 / 4) / (λ · 100) = 2 at λ = 16/9. In proportion it would be 3.75 / 2.
    request = PLAIN | {"stresses": {"axial": cycle(100, 100)}, "required_safety_factor": 2}
    assert api.calculate(request, "capacity")["load_multiplier"] == approx(16 / 9)


@given(
    loads,
    st.sampled_from([1, 2]),
    st.sampled_from([KEYSEAT["notch"], {"shape": "shoulder", "outer_diameter_ratio": 1.2, "radius": 2}]),
    figures(1.2, 3),
)
def test_capacity_and_size_check_back(api, given_loads, case, notch, required):
    request = without(shaft("42CrMo4", 30, 0, case, notch=notch, loads=given_loads), "heat_treatment_diameter")
    request |= {"roughness": 6.3, "heat_treatment_diameter_ratio": 1.3, "required_safety_factor": required}
    allowed = scaled(request, api.calculate(request, "capacity")["load_multiplier"])
    assert values(api, allowed)["n"] == approx(required, rel=1e-9)
    diameter = api.calculate(request | {"section": {"shape": "round"}}, "size")["diameter"]
    factors = [
        values(api, request | {"section": {"shape": "round", "diameter": diameter * ratio}})["n"]
        for ratio in (0.9999, 1, 1.02)
    ]
    assert factors[0] < required <= min(factors[1:])


def test_it_stands_beside_the_other_methods(api):
    methods = api.calculate(SHOULDER, "compare")["methods"]
    assert (methods["din743"]["safety_factor"], methods["goodman"]["applies"]) == (approx(1.4, rel=0.005), True)
    limit = api.calculate(SHOULDER, "endurance-limit")
    assert (limit["bending"]["part_limit"], redo(limit["steps"])["S_e,tor"]) == approx((241.9, 177.5), rel=0.005)
