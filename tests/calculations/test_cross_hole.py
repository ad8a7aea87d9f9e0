"""A cross hole: the net section bears the mean and the peak, and a gross-section factor stays on the gross stress."""

from math import pi

import numpy as np
import pytest
from pytest import approx

from tests.calculations.formulas import redo
from tests.calculations.strategies import SEVEN_METHODS
from tests.support import STEEL, case, codes

HOLED = {"section": {"shape": "round", "diameter": 30}, "notch": {"shape": "cross_hole", "hole_diameter": 9}}
NET = {"axial": 0.618, "bending": 0.491, "torsion": 0.745}
"""Net over gross at 0.3 d, by DIN 743-2."""
DIN = HOLED | {"method": "din743", "material": "E335", "heat_treatment_diameter": 30, "roughness": 1}


def calculated(api, mode, mean, amplitude, kind="safety-factor", **fields):
    result = api.calculate(case(stresses={mode: {"mean": mean, "amplitude": amplitude}}, **HOLED | fields), kind)
    redo(result["steps"])
    return result


@pytest.mark.parametrize("mode", NET)
@pytest.mark.parametrize("method", [*SEVEN_METHODS, "din743"])
def test_a_steady_load_is_borne_by_the_net_section(api, method, mode):
    part = DIN if method == "din743" else {"method": method}
    holed, plain = (calculated(api, mode, 100, 0, **part | notch) for notch in ({}, {"notch": None}))
    for name in ("yield_safety_factor", "fatigue_safety_factor"):
        assert holed[name] == (plain[name] and approx(NET[mode] * plain[name], rel=1e-3))


def test_the_amplitude_stays_on_the_gross_section(api):
    result = calculated(api, "axial", 100, 20, factors={"stress_concentration": 4, "notch_sensitivity": 1})
    assert result["fatigue_safety_factor"] == approx(1 / (4 * 20 / 180 + 100 / 0.618 / 600), rel=1e-3)


def test_a_notch_factor_on_the_mean_includes_the_loss_of_section(api):
    result = calculated(api, "axial", 100, 0, factors={"notch": 4}, options={"notch_on_mean": True})
    assert (result["fatigue_safety_factor"], result["yield_safety_factor"]) == approx((600 / 400, 450 / 400))


def test_a_metal_that_hardly_feels_notches_still_lacks_the_section(api):
    result = calculated(api, "bending", 0, 20, material="EN-GJL-250", factors={"size": 1})
    assert result["fatigue_safety_factor"] == approx(120 * 0.491 / 20, rel=1e-3)


@pytest.mark.parametrize("name", ["notch", "reduction"])
def test_a_given_factor_below_that_loss_is_implausible(api, name):
    assert ["implausible" in codes(calculated(api, "bending", 0, 50, factors={name: kf})) for kf in (1.9, 2.1)] == [
        True,
        False,
    ]


def test_a_tube_loses_a_strip_of_both_walls(api):
    tube = {"shape": "tube", "diameter": 30, "inner_diameter": 20}
    result = calculated(api, "axial", 100, 0, section=tube, factors={"notch": 4})
    assert result["yield_safety_factor"] == approx(4.5 * (1 - 9 * 10 / (pi / 4 * (30**2 - 20**2))))


@pytest.mark.parametrize(("mode", "power"), [("axial", 0), ("bending", 2)])
@pytest.mark.parametrize("bore", [0, 12, 24])
def test_a_hole_beyond_the_standards_range_leaves_two_segments(api, mode, power, bore):
    across, along = np.meshgrid(*[np.linspace(-15, 15, 1501)] * 2)
    metal = (np.hypot(across, along) <= 15) & (np.hypot(across, along) >= bore / 2)
    left = np.sum(along**power * (metal & (abs(across) > 9.99))) / np.sum(along**power * metal)
    section = {"shape": "tube", "diameter": 30, "inner_diameter": bore} if bore else HOLED["section"]
    notch = {"shape": "cross_hole", "hole_diameter": 19.98}
    result = calculated(api, mode, 100, 0, section=section, notch=notch, factors={"notch": 20})
    assert result["yield_safety_factor"] == approx(4.5 * left, rel=0.005)


@pytest.mark.parametrize("name", ["notch", "reduction"])
def test_a_given_factor_below_the_loss_of_section_may_be_for_the_net_stress(api, name):
    result = calculated(api, "bending", 0, 100, factors={name: 1.5, "size": 1})
    [one] = [one for one in result["assumptions"] if one["code"] == "net_factor"]
    assert (one["field"], one["value"], one["decides"]) == (f"factors.{name}", approx(2 * 0.491 / 1.5, rel=1e-3), True)


def test_every_kind_that_checks_yield_takes_the_net_section(api):
    part = HOLED | {"material": STEEL}
    results = [
        calculated(api, "axial", 90, 10, "life"),
        api.calculate(part | {"mode": "axial", "history": [80, 100]}, "damage"),
        api.calculate(part | {"amplitudes": {"x": 100}}, "multiaxial"),
        api.calculate(part | {"method": "silovsky", "principal": [{"max": 100, "min": 80}]}, "multiaxial"),
    ]
    assert [result["yield_safety_factor"] for result in results] == approx([4.5 * 0.618] * 4, rel=1e-3)
    assert all(redo(result["steps"]) for result in results)


def test_din743_follows_the_published_example_step_by_step(api):
    # hanslhansl/din743, test MEL1 2022W.
    request = DIN | {
        "section": {"shape": "round", "diameter": 50},
        "notch": {"shape": "cross_hole", "hole_diameter": 4},
        "heat_treatment_diameter": 80,
        "roughness": 25,
        "loads": {"bending": {"mean": 0, "amplitude": 1088.802}, "torsion": {"mean": 596.831, "amplitude": 0}},
    }
    known = redo(api.calculate(request)["steps"])
    expected = {
        "σ_a,b,n": 102.67,
        "τ_m,n": 26.09,
        "K_t,b": 2.320,
        "G′_b": 1.19,
        "n_G,b": 1.193,
        "K_b": 2.389,
        "S_ADK,b": 113.46,
    }
    assert {symbol: known[symbol] for symbol in expected} == approx(expected, rel=1e-3)


def test_din743_keeps_a_given_concentration_on_the_gross_stress(api):
    result = calculated(api, "axial", 0, 20, **DIN, factors={"stress_concentration": 4})
    assert result["fatigue_safety_factor"] == approx(225 / 4 / 20, rel=0.02)  # 0.4 × 570, as the catalog rounds it


@pytest.mark.parametrize(("celsius", "warns"), [(-41, True), (-40, False), (150, False), (151, True)])
def test_din743_warns_beyond_its_temperatures(api, celsius, warns):
    assert (
        "temperature_beyond_standard" in codes(calculated(api, "bending", 0, 20, **DIN, temperature=celsius))
    ) == warns
