"""The method invariant, against published values, hand calculations and its own properties."""

from itertools import product
from math import hypot, sqrt

import numpy as np
import pytest
from pytest import approx

from service.mechanics import tensors
from tests.calculations.formulas import redo
from tests.meshes.made import AMPLITUDES, LIMITS, MEANS, by_brute_force, components, matrix, six
from tests.support import codes

STEEL = {"family": "steel", "ultimate_strength": 600, "yield_strength": 450}
STEEL |= {"axial": {"endurance_limit": 300}, "torsion": {"endurance_limit": 180}}
GENERAL = {"means": six(MEANS), "amplitudes": six(AMPLITUDES)}
AXIAL = {"means": {"x": 100}, "amplitudes": {"x": 150}}


@pytest.fixture
def run(api):
    def calculate(*parts, **fields):
        request = {"method": "invariant"} | {key: value for part in parts for key, value in part.items()} | fields
        redo((result := api.calculate(request, "multiaxial"))["steps"])
        return result

    return calculate


@pytest.fixture
def factor(run):
    return lambda *parts, **fields: run(*parts, **fields)["fatigue_safety_factor"]


def assumed(result):
    return {one["code"]: one for one in result["assumptions"]}


@pytest.mark.parametrize(
    ("normal", "shear", "phase", "error"),
    [(99.4, 149.4, 0, -3.2), (194.4, 103, 0, 0.0), (99.4, 155.8, 90, 0.3), (194, 140.6, 90, 14.6)],
)
def test_papuga_and_fojtik_table_11(factor, normal, shear, phase, error):
    found = factor(limits={"x": 244.7, "xy": 169.9}, amplitudes={"x": normal, "xy": shear}, phases={"xy": phase})
    assert 100 * (1 / found - 1) == approx(error, abs=0.1)


def test_the_example_of_multifat(run):
    stresses = {"means": {"x": 80}, "amplitudes": {"x": 200, "xy": 120}, "phases": {"xy": 90}}
    result = run(stresses, limits={"x": 313.9, "xy": 196.2}, pulsating_limit=500)
    assert result["equivalent_amplitude"] / 313.9 == approx(0.8832, abs=1e-4)
    assert result["mean_sensitivity"] * result["equivalent_mean"] / 313.9 == approx(0.0652, abs=1e-4)
    assert 1 / result["fatigue_safety_factor"] == approx(0.9483, abs=1e-4)


@pytest.mark.parametrize(
    ("stresses", "expected"),
    [
        (AXIAL, 1.7143),
        ({"means": {"x": -100}, "amplitudes": {"x": 150}}, 2),
        ({"means": {"xy": 100}, "amplitudes": {"xy": 100}}, 1.5652),
        (GENERAL, 1.4557),
        (GENERAL | {"phases": six([0, 30, 0, 90, 45, 180])}, 1.4717),
        ({"means": {"y": 200}}, 300 / (0.25 * 200)),
        ({"amplitudes": {"x": 120, "xy": 72}, "phases": {"xy": 37}}, 1 / hypot(0.4, 0.4)),
        ({"amplitudes": {"x": 100, "y": 100, "z": 100}, "limits": {"x": 300, "xy": 150}}, 3),
        ({"amplitudes": {"x": 100, "y": 100}, "limits": {"x": 300, "xy": 150}}, 3),
        ({"amplitudes": {"x": 100, "y": 100}, "limits": {"x": 300, "xy": 300}}, sqrt(3)),
        ({"amplitudes": {"x": 0}}, None),
    ],
)
def test_check_values_and_corners(factor, stresses, expected):
    assert factor(LIMITS, stresses) == approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_brute_force_at_any_phases(run, seed):
    random = np.random.default_rng(seed)
    means, amplitudes, phases = *random.normal(0, 60, (2, 6)), random.uniform(-180, 180, 6) * (seed % 3 > 0)
    result = run(LIMITS, material=STEEL, means=six(means), amplitudes=six(amplitudes), phases=six(phases))
    fatigue, peak = by_brute_force(means, amplitudes, phases)
    assert (result["fatigue_safety_factor"], result["yield_safety_factor"]) == approx((fatigue, 450 / peak), rel=1e-6)


def rotation(random):
    return np.linalg.qr(random.normal(size=(3, 3)))[0]


def cycle_of(mean, sine, cosine):
    sine, cosine = components(sine), components(cosine)
    phases = np.degrees(np.arctan2(-cosine, sine))
    return {"means": six(components(mean)), "amplitudes": six(np.hypot(sine, cosine)), "phases": six(phases)}


@pytest.mark.parametrize("seed", range(20))
def test_turning_the_axes_changes_no_factor(run, seed):
    """Half of the states have two principal stresses alike, where a cubic's roots are hardest to find."""
    random = np.random.default_rng(seed)
    parts = matrix(random.normal(0, 50, (3, 6)))
    if seed % 2:
        parts = np.array([np.diag(value * random.integers(0, 2, 3)) for value in random.normal(0, 80, 3)])
    material, turn = ("C45", "EN-GJL-250", "6061-T6")[seed % 3], rotation(random)
    part = {"material": material, "surface_finish": "machined", "section": {"shape": "round", "diameter": 40}}
    results = [run(part, cycle_of(*some)) for some in (parts, turn @ parts @ turn.T)]
    for name in ("fatigue_safety_factor", "yield_safety_factor"):
        assert results[1][name] == approx(results[0][name], rel=1e-9)


def test_principal_stresses_keep_their_digits_where_two_meet():
    random = np.random.default_rng(1)
    values = np.array([[100, 100 + gap, third] for gap in (0, 1e-9, 1e-5, 0.1, 50) for third in (-300, 0, 100, 400)])
    turned = np.array([components((turn := rotation(random)) @ np.diag(one) @ turn.T) for one in values]).T
    assert tensors.largest_principal(turned) == approx(values.max(axis=1), rel=1e-12)
    assert tensors.largest_in_size(-turned) == approx(np.abs(values).max(axis=1), rel=1e-12)


def test_the_largest_principal_stress_in_size_is_found_at_any_phases():
    random = np.random.default_rng(0)
    cycle = tensors.Harmonic.of(*(random.normal(0, spread, (6, 4000)) for spread in (15, 60, 200)))
    instants = np.linspace(0, 2 * np.pi, 400)
    sampled = [
        tensors.largest_in_size(cycle.mean + cycle.sine * np.sin(t) + cycle.cosine * np.cos(t)) for t in instants
    ]
    assert (tensors.highest_in_size(cycle) >= np.max(sampled, axis=0) * (1 - 1e-9)).all()


def test_the_factor_is_inversely_proportional_to_the_load(factor):
    assert factor(LIMITS, means=six(2 * MEANS), amplitudes=six(2 * AMPLITUDES)) == approx(1.4557 / 2, abs=1e-4)


def test_unknown_signs_are_the_worst_and_unstated_ones_are_judged(run):
    worst = min(by_brute_force(MEANS, AMPLITUDES * (1, *signs), 0)[0] for signs in product((1, -1), repeat=5))
    assert run(LIMITS, GENERAL, in_phase=False)["fatigue_safety_factor"] == approx(worst)
    unstated = run(LIMITS, GENERAL, material=STEEL, required_safety_factor=1.44)
    assert (unstated["verdict"], assumed(unstated)["phase"]["value"]) == ("depends", approx(worst))
    assert run(LIMITS, GENERAL, material=STEEL, required_safety_factor=1.44, in_phase=True)["verdict"] == "passes"


def test_a_phase_of_nothing_that_alternates_settles_no_sign(run):
    biaxial = {"amplitudes": {"x": 150, "y": 150}}
    opposed = 300 / (150 * 300 / 180)
    assert assumed(run(LIMITS, biaxial, phases={"xy": 180}))["phase"]["value"] == approx(opposed)
    assert "phase" in assumed(run(LIMITS, amplitudes=biaxial["amplitudes"] | {"xy": 1e-15}, phases={"xy": 90}))
    assert "phase" not in assumed(run(LIMITS, biaxial, phases={"y": 0}))


def test_xz_is_taken_for_a_slip_of_zx(api):
    errors = api.refusal({"method": "invariant", "amplitudes": {"xz": 1}} | LIMITS, "multiaxial")
    assert "'zx'" in errors["amplitudes.xz"]


def test_it_needs_1_2_and_says_whose_it_is(run):
    result = run(LIMITS, amplitudes={"x": 260})
    assert (result["required_safety_factor"], result["verdict"]) == (1.2, "fails")
    assert "the joining is ours" in next(one for one in result["warnings"] if one["code"] == "own_criterion")["message"]


@pytest.mark.parametrize(
    ("material", "more", "expected"),
    [
        (STEEL, {}, 300 / 1200),
        (STEEL | {"ultimate_strength": 1400}, {}, 0.35 * 1.4 - 0.1),
        (STEEL, {"casting": True}, 0.35 * 0.6 + 0.05),
        (STEEL | {"axial": {"endurance_limit": 300, "fictive_strength": 750}}, {}, 0.4),
        (STEEL | {"family": "titanium"}, {}, 0.25),
        (STEEL | {"family": "cast_iron"}, {}, 0.35 * 0.6 + 0.08),
        (STEEL | {"family": "cast_iron", "yield_strength": None}, {}, 0.5),
        (STEEL | {"family": "aluminium"}, {}, 0.6 - 0.04),
        ({"id": "A356.0-T6", "ultimate_strength": 240}, {}, 0.24 + 0.2),
        (STEEL, {"surface_finish": "forged"}, 0.25),
    ],
)
def test_the_mean_sensitivity_is_the_specimens(run, material, more, expected):
    assert run(AXIAL, more, material=material)["mean_sensitivity"] == approx(expected)


def test_a_typed_metal_may_be_cast(run):
    result = run(AXIAL, material=STEEL | {"family": "aluminium"})
    assert assumed(result)["wrought"]["value"] == approx(300 / (150 + 0.8 * 100))
    assert "outside_criterion" in codes(result)


def test_the_parts_factors_lower_the_limits_and_a_notch_raises_mean_and_amplitude(run):
    result = run(AXIAL, material=STEEL, factors={"surface": 0.8, "reliability": 0.9, "notch": 1.5})
    assert result["fatigue_safety_factor"] == approx(300 * 0.72 / (1.5 * 150 + 0.25 * 1.5 * 100))
    assert result["yield_safety_factor"] == approx(450 / 250)
    spared = run(AXIAL, material=STEEL, factors={"notch": 1.5}, options={"notch_on_mean": False})
    assert spared["fatigue_safety_factor"] == approx(300 / (225 + 25))
    reduced = run(AXIAL, material=STEEL, factors={"reduction": 1.5})
    assert reduced["fatigue_safety_factor"] == approx(200 / 175)
    assert assumed(reduced)["notch_on_mean"]["value"] == approx(200 / 187.5)


def test_size_never_raises_the_factor(factor):
    biaxial = {"material": STEEL, "amplitudes": {"x": 100, "y": 100}}
    assert factor(biaxial, factors={"size": 0.7}) == approx(300 / (100 * sqrt(4 - (300 / 180) ** 2)))


@pytest.mark.parametrize(
    ("stresses", "peak"), [({"means": {"xy": 50}, "amplitudes": {"xy": 30}}, 80), ({"means": {"z": -400}}, 400)]
)
def test_a_brittle_metal_breaks_by_its_largest_principal_stress(run, stresses, peak):
    assert run(stresses, material=STEEL | {"yield_strength": None})["yield_safety_factor"] == approx(600 / peak)


def test_what_is_not_checked_does_not_pass(run):
    crushed = run(LIMITS, means={"x": -2000}, amplitudes={"x": 10})
    assert (crushed["verdict"], assumed(crushed)["unchecked_yield"]["decides"]) == ("depends", True)
    assert run(LIMITS, AXIAL)["verdict"] == "passes"
    for demand in ({"rotating": True}, {"peak_stresses": {"axial": 900}}):
        assert assumed(run(LIMITS, AXIAL, demand))["unused_demand"]["decides"]


@pytest.mark.parametrize(
    ("stresses", "code"),
    [
        ({"means": {"x": 101}, "amplitudes": {"x": 100}}, "high_mean"),
        ({"amplitudes": {"x": 50, "y": 50, "z": 45}}, "hydrostatic"),
        ({"amplitudes": {"xy": 50}, "limits": {"x": 300, "xy": 140}}, "outside_criterion"),
        ({"amplitudes": {"x": 50, "y": 50}, "phases": {"y": 3.14, "z": 90}}, "implausible"),
        (AXIAL | {"mean_sensitivity": 0}, "implausible"),
        (GENERAL | {"in_phase": False}, "worst_signs"),
        (GENERAL | {"material": STEEL, "limits": {"x": 250}}, "limits_given"),
        (AXIAL | {"material": STEEL, "limits": {"xy": 50}}, "limits_given"),
    ],
)
def test_it_warns_where_it_is_untested(run, stresses, code):
    assert code in codes(run(LIMITS, stresses)) - codes(run(LIMITS, GENERAL))


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"method": "kolenda"}, "means"),
        ({"mean_sensitivity": None}, "mean_sensitivity"),
        ({"pulsating_limit": 500}, "pulsating_limit"),
        ({"mean_sensitivity": None, "pulsating_limit": 250}, "pulsating_limit"),
        ({"limits": {"x": 300}}, "limits.xy"),
        ({"limits": {"x": 130}, "material": STEEL}, "limits.xy"),
        ({"limits": {"x": 300, "y": 200, "xy": 180}}, "limits.y"),
        ({"factors": {"notch": 2}}, "factors.notch"),
        ({"phases": {"y": 90}, "in_phase": False}, "in_phase"),
        ({"options": {"mean_stress": "morrow"}}, "options.mean_stress"),
        ({"principal": [{"mean": 1, "amplitude": 1}]}, "principal"),
        ({"means": None, "amplitudes": None}, "amplitudes"),
    ],
)
def test_what_it_cannot_use_is_refused(api, change, field):
    request = {
        name: value
        for name, value in ({"method": "invariant"} | LIMITS | GENERAL | change).items()
        if value is not None
    }
    assert field in api.refusal(request, "multiaxial")
