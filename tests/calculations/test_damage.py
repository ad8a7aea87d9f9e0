from collections import Counter
from math import log10

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.calculations.formulas import redo
from tests.support import STEEL, case, codes
from tests.tables.ways import WAYS, upload

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
K = 3 / log10(540 / 200)
PATH = "/calculations/damage"


def damage(api, **fields):
    result = api.calculate({"material": STEEL} | fields, "damage")
    redo(result["steps"])
    return result


def block(mean, amplitude, cycles):
    return {"mean": mean, "amplitude": amplitude, "cycles": cycles}


def by_range(result):
    counts = Counter()
    for cycle in result["cycles"]:
        counts[cycle["range"]] += cycle["count"]
    return counts


def test_the_example_of_astm_e1049(api):
    assert by_range(damage(api, history=ASTM)) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert by_range(damage(api, history=ASTM, repeating=True)) == {3: 1, 4: 1, 7: 1, 9: 1}


@given(st.lists(st.integers(-6, 6), min_size=2, max_size=40))
def test_the_counts_are_the_librarys_own_and_a_repeating_history_closes(api, history):
    assert by_range(damage(api, history=history)) == {
        size: count for size, count in rainflow.count_cycles(history) if size
    }
    assert all(cycle["count"] % 1 == 0 for cycle in damage(api, history=history, repeating=True)["cycles"])


def test_a_flat_history_does_no_damage(api):
    result = damage(api, history=[300] * 5)
    assert (result["damage"], result["repeats_to_failure"], result["cycles"], result["passes"]) == (0, None, [], True)
    assert damage(api, history=[500, 500])["passes"] is False


@pytest.mark.parametrize("gap", [None, float("nan"), float("inf"), "", True])
def test_a_gap_is_refused_with_its_position(api, gap):
    assert list(api.refusal({"material": STEEL, "history": [1, 300, gap, -300]}, "damage")) == ["history.2"]


@pytest.mark.parametrize(
    ("rule", "below"), [("original", 0), ("elementary", 0.75**K), ("haibach", 0.75 ** (2 * K - 1))]
)
def test_each_rule_treats_small_cycles_in_its_own_way(api, rule, below):
    result = damage(api, blocks=[block(200, 200, 1000), block(-100, 150, 1e6)], rule=rule)
    assert (result["rule"], result["damage"]) == (rule, approx(1e-3 * 1.5**K + below))
    assert ("small_cycles_ignored" in codes(result)) == (rule == "original")


@pytest.mark.parametrize("mode", ["axial", "bending", "torsion"])
def test_one_block_fails_at_its_life(api, mode):
    part = {"material": "7075-T6", "factors": {"notch": 1.5}, "options": {"notch_on_mean": True}}
    life = api.calculate(part | {"stresses": {mode: {"mean": 30, "amplitude": 20}}}, "life")["life"]
    assert damage(api, **part, mode=mode, blocks=[block(30, 20, 1)])["repeats_to_failure"] == approx(life)


@pytest.mark.parametrize("low", [block(0, 541, 2), block(650, 1, 2)])
def test_a_cycle_in_the_low_cycle_range_is_never_harmless(api, low):
    result = damage(api, blocks=[low], material=STEEL | {"yield_strength": 600})
    assert (result["damage"], result["lower_bound"], result["passes"]) == (0.002, True, False)


def test_it_passes_for_as_many_repeats_as_it_lasts(api):
    assert [damage(api, blocks=[block(0, 300, 1e6 / 1.5**K / 10)], repeats=needed)["passes"] for needed in (9, 11)] == [
        True,
        False,
    ]


def test_a_required_factor_multiplies_the_stresses_for_the_verdict(api):
    blocks = [block(0, 150, 1e6 / 1.5**K)]
    assert [damage(api, blocks=blocks, required_safety_factor=factor)["passes"] for factor in (1.99, 2.01)] == [
        True,
        False,
    ]


def test_a_history_that_must_be_survived_many_times_repeats(api):
    assert damage(api, history=[0, 300, -300, 0], repeats=2)["repeats_to_failure"] == approx(1e6 / 1.5**K)


def test_steady_bending_of_a_shaft_draws_the_warning_about_rotation(api):
    assert "rotating_not_stated" in codes(
        damage(api, blocks=[block(250, 0, 1)], section={"shape": "round", "diameter": 30})
    )


def test_a_long_history_is_summarised(api):
    history = np.random.RandomState(1).normal(0, 90, 20_000).tolist()
    result = damage(api, history=history)
    lives = [
        (1e6 * (200 / (size / 2 / (1 - max(mean, 0) / 600))) ** K, count)
        for size, mean, count, *_ in rainflow.extract_cycles(history)
    ]
    assert result["damage"] == approx(sum(count / life for life, count in lives if life < 1e6))
    assert (len(result["cycles"]), result["cycles"][0]["damage"]) == (
        100,
        approx(max(count / life for life, count in lives)),
    )
    assert [sum(one[key] for one in result["classes"]) for key in ("damage", "count")] == approx(
        [result["damage"], result["total_cycles"]]
    )


HISTORY = [["Time", "Stress [MPa]"], *([str(at), f"{value * 60.5:g}"] for at, value in enumerate(ASTM))]


@pytest.mark.parametrize("way", WAYS)
def test_a_file_gives_the_same_however_it_was_saved(api, way):
    content = WAYS[way](HISTORY)
    if way == "title and empty rows":
        assert "no gap" in upload(api, PATH, {"material": STEEL}, content).json["detail"]
    else:
        assert (
            upload(api, PATH, {"material": STEEL}, content).json["damage"]
            == damage(api, history=[value * 60.5 for value in ASTM])["damage"]
        )


def test_a_bare_column_is_a_history_unless_it_is_unclear(api):
    def send(content, **case):
        return upload(api, PATH, {"material": STEEL} | case, content).json

    assert send(b"-1.125\n30.250\n\n")["cycles"][0]["range"] == 31.375
    assert send(b"0\n30\n", history_unit="ksi")["cycles"][0]["range"] == approx(30 * 6.894757)
    assert send(b"1\n300\n\n-300\n")["errors"][0]["field"] == "A3"
    assert send(b"Stress\n1\nNaN\n-300\n")["errors"][0]["field"] == "A3"
    assert send(b"0,5\n1,7\n")["errors"][0]["field"] == "file"


def test_the_reply_has_the_damage_that_was_judged(api):
    def judged(amplitude):
        request = case(stresses=None, blocks=[{"mean": 0, "amplitude": amplitude, "cycles": 10}], repeats=6000)
        result = api.calculate(request | {"required_safety_factor": 2}, "damage")
        return result["judged_damage"], result["judged_repeats_to_failure"], result["passes"]

    # Twice 150 MPa lasts 59,600 cycles.
    assert judged(150) == (approx(10 / 59_600, rel=1e-3), approx(5960, rel=1e-3), False)
    assert (judged(90), judged(280)) == ((0, None, True), (None, 0, False))
