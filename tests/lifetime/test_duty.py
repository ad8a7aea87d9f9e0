"""Duty cycles: blocks of loads, histories of loads, and spectra and matrices from files."""

import io
import json
from math import log10, pi

import numpy as np
import pytest
from pytest import approx

from tests.calculations.formulas import redo
from tests.support import STEEL, codes

PART = {"material": STEEL | {"family": "steel"}, "surface_finish": "polished", "factors": {"size": 1}}
BAR = PART | {"section": {"shape": "round", "diameter": 20}}
MODULUS, AREA = pi * 20**3 / 32e3, pi * 100
K = 3 / log10(540 / 200)
LONG_TIMES = ("h", "H", "hr", "hrs", "hours", "min", "Min", "minutes", "d", "days")


def life_at(amplitude):
    return 1e6 * (200 / amplitude) ** K


def sent(api, text, case=PART, status=200, accept="application/json", **options):
    data = {"case": json.dumps(case), "file": (io.BytesIO(text.encode()), "duty.csv"), **options}
    return api.post("/calculations/damage", status=status, data=data, headers={"Accept": accept})


def turning(moment, torque, **count):
    return {
        "loads": {"bending": {"mean": moment, "amplitude": 0}, "torsion": {"mean": torque, "amplitude": 0}},
        **count,
    }


def turning_damage(moment, torque, cycles):
    return cycles / life_at(moment / MODULUS / (1 - 3**0.5 * torque / (2 * MODULUS) / 600))


def test_a_turning_shaft_at_several_levels_by_hours_and_speed(api):
    blocks = [
        turning(200, 100, hours=2, speed=100),
        turning(180, 150, hours="30 min", speed="2 Hz"),
        turning(50, 0, cycles=1e9),
    ]
    result = api.calculate(BAR | {"rotating": True, "blocks": blocks}, "damage")
    assert result["damage"] == approx(turning_damage(200, 100, 12_000) + turning_damage(180, 150, 3600))
    assert {one["code"] for one in result["assumptions"]} >= {"block_swing", "rule"}
    assert redo(result["steps"])["N_c"] == 1e9 + 15_600


def test_a_block_may_say_that_it_turns_and_one_that_does_not_say_decides(api):
    block = turning(200, 100, cycles=1e6)
    assert api.calculate(BAR | {"blocks": [block | {"rotating": True}]}, "damage")["damage"] == approx(
        turning_damage(200, 100, 1e6)
    )
    unsaid = api.calculate(BAR | {"blocks": [block]}, "damage")
    assert (unsaid["damage"], unsaid["verdict"]) == (0, "depends")


def test_of_blocks_of_moments_the_worse_fibre_counts(api):
    blocks = [{"loads": {"bending": {"mean": -150 * MODULUS, "amplitude": 210 * MODULUS}}, "cycles": 100}]
    assert api.calculate(BAR | {"rotating": False, "blocks": blocks}, "damage")["damage"] == approx(100 / life_at(280))


def test_the_block_that_is_nearest_to_yield_and_a_rare_peak_count(api):
    request = BAR | {"rotating": True, "blocks": [turning(100, 0, cycles=1), turning(10, 500, cycles=1)]}
    stress = (10**2 + 0.75 * 500**2) ** 0.5 / MODULUS
    assert api.calculate(request, "damage")["yield_safety_factor"] == approx(450 / stress)
    assert api.calculate(request | {"peak_loads": {"torsion": 900}}, "damage")["yield_safety_factor"] < 0.46


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"blocks": [turning(1, 1)]}, "blocks.0.cycles"),
        ({"blocks": [turning(1, 1, hours=3, speed=0)]}, "blocks.0.speed"),
        ({"blocks": [turning(1, 1, hours=3)]}, "blocks.0.speed"),
        ({"blocks": [turning(1, 1, hours=3, speed=1, cycles=5)]}, "blocks.0.cycles"),
        ({"blocks": [turning(1, 1, cycles=5, amplitude=3)]}, "blocks.0.loads"),
        ({"blocks": [{"loads": {"torsion": {"max": 3}}, "cycles": 1}]}, "blocks.0.loads.torsion"),
        ({"blocks": [turning(1, 1, cycles=5)], "history_unit": "kN"}, "history_unit"),
        ({"history": [0, 9], "history_unit": "kN", "mode": "bending"}, "mode"),
        ({"history": [0, 9], "history_unit": "N*m", "mode": "axial"}, "mode"),
        ({"history": [0, "9 MPa"], "history_unit": "kN"}, "history.1"),
    ],
)
def test_a_duty_that_is_unclear_is_refused(api, fields, field):
    assert field in api.refusal(BAR | fields, "damage")


@pytest.mark.parametrize(
    ("unit", "mode", "per_mpa"),
    [("kN", "axial", AREA / 1000), ("N", None, AREA), ("Nm", "torsion", 2 * MODULUS), ("N*m", "bending", MODULUS)],
)
def test_a_history_of_a_load_is_that_of_its_stress(api, unit, mode, per_mpa):
    stresses, told = [0, 250, -180, 220, -240, 0], {"mode": mode} if mode else {}
    loaded = api.calculate(
        BAR | told | {"history": [per_mpa * one for one in stresses], "history_unit": unit}, "damage"
    )
    expected = api.calculate(
        BAR | {"history": stresses, "mode": mode or "axial", "options": {"both_fibres": True}}, "damage"
    )
    assert loaded["damage"] == approx(expected["damage"]) and loaded["damage"] > 0
    redo(loaded["steps"])
    assert "section" in api.refusal(PART | told | {"history": [0, 1], "history_unit": unit}, "damage")


@pytest.mark.parametrize(
    ("heading", "mode"),
    [
        ("Force [kN]", "axial"),
        ("Torque [kN*m]", "torsion"),
        ("Bending moment (kNm)", "bending"),
        ("Load [kN]", "axial"),
    ],
)
def test_a_file_of_loads_says_its_mode_and_unit(api, heading, mode):
    result = sent(api, f"Time [s],{heading}\n0,0\n1,0.25\n2,-0.25\n", BAR)
    expected = api.calculate(
        BAR | {"history": [0, 250, -250], "history_unit": "N" if mode == "axial" else "N·m", "mode": mode}, "damage"
    )
    assert (result["mode"], result["cycles"]) == (mode, expected["cycles"])
    sent(api, f"Time [s],{heading.rpartition(' ')[0]}\n0,0\n1,0.25\n", BAR, 422)


SPECTRUM = 1000 / life_at(300 / 0.9) + 20_000 / life_at(220)


@pytest.mark.parametrize(
    "text",
    [
        "Amplitude [MPa],Mean [MPa],Cycles\n300,60,1000\n220,0,20000\n",
        "Block;Stress range (MPa);Mean stress (MPa);Count\n1;600,0;60,0;1000\n2;440,0;0;20000\nTotal;;;21000\n",
        "Max [MPa]\tMin [MPa]\tn\n360\t-240\t1000\n220\t-220\t20000\n",
        "Stresses in MPa\nFrom,To,Range,Mean,Cycles\n-240,360,600,60,1000\n220,-220,440,0,20000\n",
        "Bending stress amplitude [GPa],Bending stress mean [GPa],Duration [min],Speed [rpm]\n"
        "0.3,0.06,10,100\n0.22,0,20,1000\n",
        "Range [MPa] \\ Mean,0,60\n440,20000,\n600,0,1000\n",
        "Range [MPa] \\ Mean, 0, 60\n440, 20000, 0\n600, 0, 1000\n",
        "Range [MPa] \\ Mean;0;60,0\n440;20.000;0\n600.0;0;1.000\n",
        "Rig 2\nMean / Amplitude [MPa];220;300\n0;20000;0\n60;;1000\n",
        "From [MPa] \\ To,-240,-220,220\n-220,0,0,5000\n220,0,15000,0\n360,1000,0,0\n",
    ],
)
def test_a_spectrum_or_a_matrix_is_read_as_blocks(api, text):
    result = sent(api, text, PART | {"rotating": False, "mode": "bending"})
    assert (result["damage"], result["total_cycles"]) == approx((SPECTRUM, 21_000))
    assert "unit" not in {one["code"] for one in result["assumptions"]}


def test_a_spectrum_that_does_not_say_amplitude_or_range_is_asked_about(api):
    text = "Stress [MPa],Cycles\n600,1000\n"
    assert "amplitudes or ranges?" in sent(api, text, status=422)["detail"]
    assert sent(api, text, column="Stress=range")["damage"] == approx(1000 / life_at(300))


def test_a_spectrum_with_no_mean_or_no_unit_depends_on_them(api):
    result = sent(api, "Amplitude,Cycles\n190,1000000\n", PART | {"mode": "bending"})
    assert {one["code"] for one in result["assumptions"] if one["decides"]} >= {"block_mean", "unit"}
    in_ksi = sent(api, "Amplitude,Cycles\n40,1000\n", PART | {"history_unit": "ksi"})
    assert in_ksi["damage"] == approx(1000 / life_at(40 * 6.894757))


def test_a_turning_shafts_duty_comes_from_a_file(api):
    text = "Level,Bending moment [N*m],Torque [N*m],Hours,Speed [rpm]\nFull,200,100,2,100\n"
    assert sent(api, text, BAR | {"rotating": True})["damage"] == approx(turning_damage(200, 100, 12_000))
    sent(api, text, BAR, 422)


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("Amplitude [MPa],Cycles\n300,1000\n-5,10\n", "A3"),
        ("Amplitude [MPa],Cycles\n300,\n", "B2"),
        ("Amplitude [MPa],Cumulative cycles,Cycles\n300,10,10\n", "column B"),
        ("Amplitude [MPa],Range [MPa],Mean [MPa],Cycles\n300,300,0,10\n", "B2"),
        ("Amplitude [MPa],Kt,Cycles\n300,2,10\n", "column B"),
        ("Kt = 2.5\nAmplitude [MPa],Cycles\n300,10\n", "row 1"),
        ("Mean stress = 200 MPa\nAmplitude [MPa],Cycles\n300,10\n", "row 1"),
        ("Mode,Amplitude [MPa],Cycles\ntorsion,160,10\nbending,100,10\n", "column A"),
        ("Range [MPa] \\ Mean (x1000),0,50\n400,1,2\n", "file"),
        ("Amplitude [MPa],Frequency\n300,10\n", "column B"),
        ("Amplitude [MPa],Cycles\n300,30 %\n", "column B"),
        ("Mean [MPa],Cycles\n300,10\n", "file"),
        ("Amplitude [N*m],Cycles\n300,10\n", "mode"),
        (",0,50,100\n400,1,2,3\n500,1,2,3\n", "file"),
        ("Range [MPa] \\ Mean,0,50,Total\n400,1,2,3\n", "D1"),
        ("Range [MPa] \\ Mean,0,50\n400,1,x\n", "C2"),
        ("Range [MPa] \\ Mean,400,500\n-50,1,2\n", "file"),
    ],
)
def test_what_could_be_misread_is_refused_at_its_place(api, text, field):
    assert [one["field"] for one in sent(api, text, BAR, 422)["errors"]] == [field]


@pytest.mark.parametrize(
    "text", ["Torsion spectrum\nAmplitude [MPa],Cycles\n150,10\n", "Load type,Amplitude [MPa],Cycles\ntorsion,150,10\n"]
)
def test_a_spectrums_title_or_label_may_give_its_mode(api, text):
    assert sent(api, text)["mode"] == "torsion"


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"Time [{unit}],Stress [MPa],Speed [rpm]\n100,300,1000\n2000,260,1000\n5000,200,1500\n"
            for unit in LONG_TIMES
        ),
        *(f"Stress [MPa],Time [{unit}]\n300,10\n250,200\n220,500\n" for unit in LONG_TIMES),
        "Step,Stress [MPa],Events\n1,300,1000\n2,250,20000\n3,220,500000\n",
        "Stress [MPa],Events\n300,1000\n-250,20000\n220,500000\n",
        *(f"Stress [MPa],{name}\n260,200000\n300,100000\n200,5000000\n" for name in ("Events", "Frequency", "#")),
    ],
)
def test_stress_levels_with_any_count_are_no_history(api, text):
    assert "spectrum" in sent(api, text, status=422)["detail"]


@pytest.mark.parametrize(
    "title",
    [
        "Sm = 300 MPa", "Static stress: 150 MPa", "Pulsating load", "Counts in percent", "Cycles per hour", "Cycles/h",
        "Cumulative", "Cycles x 1000", "Cycles in 1000s",
    ],
)  # fmt: skip
def test_a_title_that_changes_what_a_spectrum_means_is_not_dropped(api, title):
    text = f"{title}\nAmplitude [MPa],Cycles\n300,10\n260,90\n"
    assert [one["field"] for one in sent(api, text, status=422)["errors"]] == ["row 1"]


def test_cycles_an_hour_may_be_repeated(api):
    result = sent(api, "Cycles per hour\nAmplitude [MPa],Cycles\n300,10\n", PART | {"repeats": 50})
    assert result["damage"] == approx(10 / life_at(300))


@pytest.mark.parametrize(
    "counts", ["Hours,Speed [rpm]", "Duration [h],n [1/min]", "Time [h],Speed [rpm]", "Time [hr],Speed [rpm]"]
)
def test_levels_in_any_order_are_no_history(api, counts):
    text = f"Bending moment [Nm],{counts}\n200,1,100\n50,2,100\n200,3,100\n"
    assert sent(api, text, BAR | {"rotating": True})["damage"] == approx(turning_damage(200, 0, 24_000))
    assert "rotating" in sent(api, text, BAR | {"rotating": False}, 422)["detail"]


@pytest.mark.parametrize("mode", ["axial", "torsion"])
def test_the_counted_matrix_can_be_had_back_and_read_again_on_the_safe_side(api, mode):
    history = np.random.default_rng(3).normal(10, 60 if mode == "axial" else 40, 20_000).tolist()
    request = PART | {"history": history, "mode": mode, "rule": "elementary"}
    counted = api.calculate(request | {"matrix_classes": 64}, "damage")
    assert (np.shape(counted["matrix"]["counts"]), np.sum(counted["matrix"]["counts"])) == (
        (64, 64),
        counted["total_cycles"],
    )
    text = api.request("POST", "/calculations/damage", request, {"Accept": "text/csv"}).text
    again = sent(api, text, PART | {"rule": "elementary"})
    assert (again["mode"], again["total_cycles"], "read_as_matrix" in codes(again)) == (
        mode,
        counted["total_cycles"],
        True,
    )
    assert 1 <= again["damage"] / counted["damage"] < 1.2


def test_a_full_matrix_of_64_by_64_is_read(api):
    rows = ["Amplitude [MPa] \\ Mean," + ",".join(str(-mean) for mean in range(64, 0, -1))]
    rows += [f"{201 + at}," + ",".join(["2"] * 64) for at in range(64)]
    result = sent(api, "\n".join(rows), PART | {"mode": "bending"})
    assert result["damage"] == approx(sum(128 / life_at(201 + at) for at in range(64)))
