from math import inf, log10

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.calculations.formulas import redo
from tests.calculations.strategies import MODES, figures, parts, scaled, stresses
from tests.support import case, codes


def life(api, mean, amplitude, mode="bending", **fields):
    result = api.calculate(case(stresses={mode: {"mean": mean, "amplitude": amplitude}}, **fields), "life")
    redo(result["steps"])
    return result


def cycles(result):
    return {"low_cycle": 0, "finite": result["life"]}.get(result["regime"], inf)


def test_a_mean_stress_shortens_life_by_goodmans_line(api):
    # 200 / (1 − 200/600) = 300 MPa reversed, on the line from 540 to 200 MPa.
    assert life(api, 200, 200)["life"] == approx(10 ** (6 - 3 * log10(300 / 200) / log10(540 / 200)))


@pytest.mark.parametrize(("mode", "top"), [("axial", 450), ("bending", 540), ("torsion", 432)])
def test_each_mode_has_its_own_strength_at_a_thousand_cycles(api, mode, top):
    assert life(api, 0, top - 1e-9, mode)["life"] == approx(1000)


@pytest.mark.parametrize(("mean", "amplitude"), [(0, 541), (600, 1), (700, 0)])
def test_no_number_is_given_below_a_thousand_cycles(api, mean, amplitude):
    result = life(api, mean, amplitude)
    assert (result["life"], result["regime"], result["unbounded"], result["passes"]) == (None, "low_cycle", None, False)
    assert {"low_cycle", "yields"} <= codes(result)


def test_strength_and_life_are_inverses(api):
    strength = api.calculate(case(stresses=None, cycles=50_000), "life")["fatigue_strength"]
    assert life(api, 0, strength)["life"] == approx(50_000)
    assert [life(api, 0, strength, cycles=needed)["passes"] for needed in (49_000, 51_000)] == [True, False]
    assert api.calculate(case(stresses=None, cycles=1e9), "life")["fatigue_strength"] == 200


def test_aluminium_never_has_infinite_life(api):
    assert life(api, 0, 95, material="6061-T6")["life"] == approx(5e8)
    for amplitude in (40, 1e-90):
        result = life(api, 0, amplitude, material="6061-T6")
        assert result["life"] > 5e8
        assert {"extrapolated", "no_endurance_limit"} <= codes(result)


def test_a_non_ferrous_metal_needs_its_count_of_cycles(api):
    material = {"ultimate_strength": 300, "family": "copper", "bending": {"endurance_limit": 100}}
    assert "material.endurance_cycles" in api.refusal(case(material=material), "life")


@given(parts, figures(0.3, 3))
def test_life_is_infinite_exactly_when_goodmans_factor_reaches_one(api, part, scale):
    part = scaled(part, scale)
    assert (api.calculate(part, "life")["regime"] == "infinite") == (api.calculate(part)["fatigue_safety_factor"] >= 1)


@given(st.sampled_from(["AISI 1040", "7075-T6"]), stresses, st.sampled_from(MODES), figures(0.01, 60), figures(1, 1.5))
def test_more_load_never_lengthens_life(api, material, before, mode, more, scale):
    cycle = before.get(mode, {"mean": 0, "amplitude": 0})
    after = scaled(
        {"material": material, "stresses": before | {mode: cycle | {"amplitude": cycle["amplitude"] + more}}}, scale
    )
    assert cycles(api.calculate(after, "life")) <= cycles(
        api.calculate({"material": material, "stresses": before}, "life")
    )


def test_a_required_factor_multiplies_the_stresses_for_the_verdict(api):
    assert [life(api, 0, 150, required_safety_factor=factor)["passes"] for factor in (1.3, 1.4)] == [True, False]
    # Twice 150 MPa lasts 59,600 cycles.
    assert [life(api, 0, 150, required_safety_factor=2, cycles=needed)["passes"] for needed in (59e3, 60e3)] == [
        True,
        False,
    ]


def test_the_reply_has_the_life_that_was_judged(api):
    result = life(api, 0, 150, required_safety_factor=2, cycles=1e5)
    assert (result["regime"], result["judged_regime"], result["passes"]) == ("infinite", "finite", False)
    assert result["judged_life"] == approx(10 ** (6 - 3 * log10(300 / 200) / log10(540 / 200)))
    assert life(api, 0, 300, required_safety_factor=2)["judged_regime"] == "low_cycle"


def test_mixed_modes_blend_their_lines(api):
    # Limits 200 and 115.5, and 540 and 432 at 1000 cycles. The amplitudes use 1.732 of the first, 0.602 of the second.
    mixed = {"bending": {"mean": 0, "amplitude": 300}, "torsion": {"mean": 0, "amplitude": 100}}
    result = api.calculate(case(stresses=mixed), "life")
    redo(result["steps"])
    assert (result["mode"], result["life"]) == (
        "bending",
        approx(10 ** (6 - 3 * log10(1.732) / log10(1.732 / 0.60185)), rel=1e-3),
    )
