"""A stress history from a file."""

import datetime

import pytest
from pytest import approx

from tests.support import codes
from tests.tables.readers import KSI, history, refusal, taken_for
from tests.tables.ways import as_xlsx

POINTS = "0,50\n1,-50\n2,50\n"


def largest_range(reply):
    assert "cycles" in reply, reply
    return max(cycle["range"] for cycle in reply["cycles"])


@pytest.mark.parametrize(
    "content",
    [
        "Time,Stress\n" + POINTS,
        "Time,Stress,\n0,50,\n1,-50,\n2,50,\n",
        "Stress,\n50.0,\n-50.0,\n",
        "50,\n-50,\n",
        "Time,Stress\r\r\n0,50\r\r\n1,-50\r\r\n2,50\r\r\n",
        "# time stress\n0.000e+00 5.000e+01\n1.000e+00 -5.000e+01\n",
        "# Time [s],Stress [MPa]\n" + POINTS,
        "Time [s] Normal Stress [MPa]\n0 50\n1 -50\n",
        "  Time    Stress\n  (s)     (MPa)\n  ----    ------\n  0,0     50,0\n  0,5    -50,0\n",
        "Rig 2, run 14\n\nStep     Time      S11\n                 [MPa]\n"
        "   1      0.0     50.0\n   2      0.1    -50.0",
        "| Time | Stress |\n|---|---|\n| 0 | 50 |\n| 1 | -50 |\n",
        "Time\tStress\n0\t5.0D+01\n1\t-5×10^1\n",
        "Stress\n５０．０\n50-\n",
        "Time;Stress [Pa]\n0;5,000E+07\n1;-5,000E+07\n",
        "Time\tStress [kPa]\n0.5\t50000.000\n1\t-50000.000\n",
        "% rig 2\n% channel 1\n50\n# paused\n-50\n# end\n",
        "[MPa]\n50\n-50\n",
        "Stress history\n\nDate,2027-01-31\nTime,12:00\nRate,1000\n\nStress\n50\n-50\n",
        "Time,Stress [MPa],Stress [ksi]\n0,50,7.25\n1,-50,-7.25\n",
        "Index,Time,Stress,Cycles,Temp [°C],Strain [µm/m]\n"
        "1,0,50,7001,23,240\n2,1,-50,7001,23,-240\n3,2,50,7002,23,240",
        "Time,Stress\n0,50\n1,-50\nTime,Stress\n2,50\n",
        "Time,Stress\nMax,500\n0,50\n1,-50\n\nMin,-500\nStd dev,900\nTotal,0\n",
        "Time,Stress\n23:59:59.5,50\n00:00:00.0,-50\n",
        "Time,Stress\n31.01.2027 23:00,50\n01.02.2027 01:00,-50\n",
        "Time,Stress\n1/31/2027 11:59:00 AM,50\n1/31/2027 1:00:00 PM,-50\n",
        "Time,Stress\n59:59.0,50\n00:00.0,-50\n",
        "X_Dimension\tTime\nX0\t0\nDelta_X\t0.5\nX_Value\tStress [MPa]\n0\t50\n0.5\t-50\n",
        "Time\tStress\nSec\tMPa\n0\t50\n\nData Acquisition\t\tTime:\t2.5\tSec\nTime\tStress\nSec\tMPa\n1\t-50\n",
        "Time;Stress\ns;MPa\nT0 = 0;T0 = 0\ndt = 20 ms;dt = 20 ms\n0;50\n1;-50\n",
        "Units: N mm-2\nTime,Stress\n" + POINTS,
        "Units: MN/m2\nTime,Stress,Sample rate\n0,50,100\n1,-50,100\n",
        "Gauge factor 2.1, tempered at 540 °C, max stress 50 MPa\nTime,Stress\n" + POINTS,
        "Factory test 3, Reliability run 12, Repeat 2 of 3, Crest factor: 3.2\nTime,Stress\n" + POINTS,
        "Checked: KF 2024-03-12; RE: 4711; Q 3; Offset: 0.0 MPa; Wheel diameter 920 mm\nTime,Stress\n" + POINTS,
        "Time,Stress,Cycle\n0,50,1\n1,-50,1\n",
        "Point,Stress\nMax,50\nMin,-50\nMax,20\n",
        "Pump at 3000 psi, E in GPa\nTime,Stress\n" + POINTS,
    ],
)
def test_is_read_as_people_have_it(api, content):
    assert largest_range(history(api, content)) == approx(100)


@pytest.mark.parametrize(
    ("content", "source"),
    [
        ("time,stress_ksi\n" + POINTS, "heading"),
        ("Time,Stress (ksi) \n" + POINTS, "heading"),
        ("Time,StressKsi\n" + POINTS, "heading"),
        ("Units:,ksi\nTime,Stress\n" + POINTS, "row 1"),
        ("Bracket 2 [ksi]\n\nTime,Stress\n" + POINTS, "row 1"),
        ("# time in s, stress in ksi\n50\n-50\n", "row 1"),
        ("s,ksi\nTime,Stress\n" + POINTS, "row 1"),
        ("Time,Stress\nmin,ksi\n" + POINTS, "row 2"),
        ("Stress\nksi\n50\n-50\n", "row 2"),
        ("Time,Stress\n" + POINTS + "\nAll values in ksi.\n", "row 6"),
        ("Time,Stress,Unit\n0,50,ksi\n1,-50,\n", "column C"),
        ("Time,Time unit,Stress,Stress unit\n0,s,50,ksi\n1,s,-50,ksi\n", "column D"),
        ("Time,Stress,In\n0,50,ksi\n1,-50,ksi\n", "column C"),
        ("Time,Stress,,Units: ksi\n" + POINTS, "column D"),
        ("单位：ksi\nTime,Stress\n" + POINTS, "row 1"),
        ("run_14_ksi.csv\nTime,Stress\n" + POINTS, "row 1"),
        ("run_ksi.TSV\nTime,Stress\n" + POINTS, "row 1"),
        ("Time,Stress\n0,50 ksi\n1,-50 ksi\n", "cells"),
    ],
)
def test_a_unit_is_found_wherever_it_stands(api, content, source):
    reply = history(api, content)
    (column,) = [one for one in reply["read_as"]["columns"] if one["taken_for"] == "stress"]
    assert (largest_range(reply), column["unit"].lower(), column["unit_from"]) == (approx(100 * KSI), "ksi", source)


@pytest.mark.parametrize(
    ("title", "stated", "scale"),
    [
        ("test_at_3000_psi.csv", "unknown", 1),
        ("File: burst_20_kPa.txt", "MPa", 1),
        ("stress_rated_400_MPa.csv", "ksi", KSI),
        ("Pressure: 3000 [psi]", "MPa", 1),
        ("Oil pressure logged in psi", "MPa", 1),
        ("Stresses: psi", "unknown", KSI / 1000),
    ],
)
def test_a_unit_that_is_only_mentioned_makes_no_stress_smaller(api, title, stated, scale):
    reply = history(api, f"{title}\nTime,Stress\n{POINTS}", {"history_unit": stated})
    assert largest_range(reply) == approx(100 * scale)
    assert ("unit_not_used" in codes(reply)) == (title != "Stresses: psi")


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("Units: ksi\nTime,Stress [MPa]\n" + POINTS, "row 1: 'Units: ksi': ksi disagrees"),
        ("run_psi.csv\nTime,Stress\n" + POINTS, "not clear whether psi is the unit"),
        ("Unit 4, test_at_3000_psi.csv\nTime,Stress\n" + POINTS, "row 1"),
        ("Time,Stress [MPa]\ns,ksi\n" + POINTS, "column B"),
        ("Time,Stress [MPa],Unit\n0,50,ksi\n1,-50,ksi\n", "B2: Its column C says ksi"),
        ("Time,Stress\n0,50\n# Units: ksi\n1,-50\n", "row 3"),
        ("Units: US customary\nTime,Stress\n" + POINTS, "no known unit"),
        ("# Force in kN\n50\n-50\n", "Loads need a section"),
        ("# microstrain\n500\n-500\n", "microstrain cannot be the unit"),
        ("Time,Value,Unit\n0,50,kg/cm2\n1,-50,kg/cm2\n", "kg/cm2"),
        ("Scale factor: 10\nTime,Stress\n" + POINTS, "scale"),
        ("Kt = 2.5\nTime,Stress\n" + POINTS, "'Kt 2.5' is given here"),
        ("Repeats,5000\nTime,Stress\n" + POINTS, "'Repeats 5000' is given here"),
        ("0,900\nTime,Stress\n" + POINTS, "above the heading"),
        ("Stress,n\n300,20000\n100,50000\n", "spectrum"),
        ("Stress,Häufung\n300,20000\n200,50000\n100,90000\n", "spectrum"),
        ("Time,Stress,Torque\n0,50,9\n1,-50,9\n", "Torque"),
        ("Time,Stress,Ch2 [MPa]\n0,50,9\n1,-50,9\n", "Ch2"),
        ("Time,Stress,T [°F]\n0,50,700\n1,-50,700\n", "hot"),
        ("Time,Channel,Value\n0,a,50\n0,b,9\n1,a,-50\n1,b,9\n", "several signals"),
        ("Time,Mises [MPa]\n" + POINTS, "Mises"),
        ("Time,Strain\n0,0.002\n1,-0.002\n", "'Strain'"),
        ("Stress\n1 100\n2 400\n3 100\n", "two columns"),
        ("0.0 50\n0.1 -50\n", "column=B"),
        ("Time,Stress\n2,50\n1,-50\n0,50\n", "A3: The time must rise"),
        ("Time,Stress\n5,50\n5,-50\n5,50\n", "must rise"),
        ("Time,Stress\n2027-02-01T10:00,50\n2027-01-31T11:00,-50\n2027-02-02T11:00,50\n", "must rise"),
        ("Time,Stress\n0,50\n1,-50\n,900\n", "A4: The row has no time"),
        ("Event,Stress\nstart,0\nidle,10\nmax,350\n", "Is 'max' a point"),
        ("Time   Stress   Note\n0.0    50.0     a\n0.1             b\n0.2   -50.0     c\n", "B3: The cell is empty"),
        ("Time Stress Temp\n0 50 20\n0.125 20\n1 -50 20\n", "line up"),
        ("Stress\n50\n********\n-50\n", "A3"),
        ("Stress\n50\n-50\n********\n", "A4"),
        ("Bending stress [MPa]\n0\n100\nShear stress [MPa]\n250\n", "row 4: 'Shear stress [MPa]' heads a second table"),
        ("Stress [MPa]\n0\n100\nForce [kN]\n250\n", "second table"),
        ("Time,Stress\ns,MPa\n0,50\nTime,Stress\ns,ksi\n1,-50\n", "second table"),
        ("# force history\n50\n-50\n", "no stress"),
        ("Rainflow ranges\nStress\n50\n500\n80\n", "spectrum"),
        ("Notch factor 2.5\nTime,Stress\n" + POINTS, "is given here"),
        ("Test at 400 °C\nTime,Stress\n" + POINTS, "is given here"),
        ("This block is repeated 100000 times\nTime,Stress\n" + POINTS, "is given here"),
        ("Preload stress = 200 MPa\nTime,Stress\n" + POINTS, "is given here"),
        ("Stress in % of yield\nTime,Stress\n" + POINTS, "scale"),
        ("Running time (s),Stress\n2,50\n1,-50\n", "must rise"),
        ("Stress\n50\n# Mode: torsion\n-50\n", "another kind of stress"),
        ("50\n#N/A\n-50\n", "#N/A"),
    ],
)
def test_what_could_change_the_answer_is_refused(api, content, told):
    assert told in refusal(history(api, content))


@pytest.mark.parametrize(
    ("heading", "stated", "mode"),
    [
        ("tau", None, "torsion"),
        ("S.S12", None, "torsion"),
        ("Axial stress", None, "axial"),
        ("S11", "axial", "axial"),
        ("Stress", "torsion", "torsion"),
    ],
)
def test_the_heading_sets_the_mode(api, heading, stated, mode):
    reply = history(api, f"Time,{heading}\n{POINTS}", {"mode": stated} if stated else {})
    assert (reply["mode"], [one for one in reply["assumptions"] if one["code"] == "mode"]) == (mode, [])


@pytest.mark.parametrize(("heading", "stated"), [("Shear stress", "bending"), ("Normal stress", "torsion")])
def test_a_mode_that_clashes_with_the_heading_is_refused(api, heading, stated):
    assert refusal(history(api, f"Time,{heading}\n{POINTS}", {"mode": stated})).startswith("mode")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Mode: torsion\nStress\n50\n-50\n", {}),
        ("# Shear stress history, MPa\n50\n-50\n", {}),
        ("Time,Component,Value\n0,S12,50\n1,S12,-50\n", {}),
        ("Time,SG2 shear [MPa]\n" + POINTS, {"column": "B"}),
    ],
)
def test_so_does_a_title_a_label_or_a_picked_heading(api, content, options):
    assert history(api, content, **options)["mode"] == "torsion"
    assert refusal(history(api, content, {"mode": "bending"}, **options)).startswith("mode")


def test_a_label_that_is_about_something_else_sets_no_mode(api):
    reply = history(api, "Torsion bar\nTime,Stress,Bearing\n0,50,axial\n1,-50,axial\n")
    assert (reply["mode"], "mode" in [one["code"] for one in reply["assumptions"]]) == ("bending", True)


def test_a_title_that_speaks_of_shear_sets_the_mode_unless_the_case_does(api):
    content = "Torsional stress at the shoulder\nTime,Stress\n" + POINTS
    assert [history(api, content, case)["mode"] for case in ({}, {"mode": "bending"})] == ["torsion", "bending"]


CHANNELS = "Time,sigma [MPa],tau_xy [MPa],SG 3\n0,200,50,10\n1,-200,-50,-10\n"


@pytest.mark.parametrize(
    ("column", "mode", "size"),
    [
        ("tau_xy", "torsion", 100),
        ("sigma [MPa]", "bending", 400),
        ("D", "bending", 20),
        ("SG 3=axial stress [ksi]", "axial", 20 * KSI),
        ("shear_stress=SG 3", "torsion", 20),
    ],
)
def test_a_column_can_be_picked_or_mapped(api, column, mode, size):
    reply = history(api, CHANNELS, column=column)
    assert (reply["mode"], largest_range(reply), "unused_columns" in codes(reply)) == (mode, approx(size), True)


def test_a_column_that_is_not_there_is_named_with_those_that_are(api):
    assert "The columns are: Time, sigma [MPa], tau_xy" in refusal(history(api, CHANNELS, column="SG 4"))


def test_a_file_with_no_heading_is_picked_from_by_letter(api):
    assert largest_range(history(api, "1 100\n2 400\n3 100\n", column="B")) == 300
    assert "must rise" in refusal(history(api, "2;100\n1;400\n", column=["A=time", "B"]))


def test_picking_a_column_does_not_make_a_history_of_a_spectrum(api):
    assert "spectrum" in refusal(history(api, "Level,Cycles\n300,20000\n100,50000\n", column="Level"))


def test_the_reply_tells_how_the_file_was_read(api):
    reply = history(api, "Rig 2\nTime,Stress,Operator\n0,50,A\n1,-50,A\nMax,50,\n", {"history_unit": "psi"})
    assert taken_for(reply) == {"Time": "time", "Stress": "stress", "Operator": "label"}
    assert reply["read_as"]["columns"][1] | {"unit": "psi", "unit_from": "case"} == reply["read_as"]["columns"][1]
    assert reply["read_as"]["skipped_rows"] == [
        {"line": 1, "reason": "title", "text": "Rig 2"},
        {"line": 5, "reason": "summary", "text": "Max 50"},
    ]
    assert {"unused_columns", "rows_skipped"} <= codes(reply)


@pytest.mark.parametrize(
    ("content", "case", "options", "code"),
    [
        ("Time,Stress [ksi]\n" + POINTS, {"history_unit": "MPa"}, {}, "unit_from_file"),
        ("Time,Stress\n0,50\n0,-50\n1,50\n", {}, {}, "time_repeats"),
        ("Time,Stress\nnoon,50\ndusk,-50\n", {}, {}, "time_not_read"),
        ("Time,Mises\n0,50\n1,0\n", {}, {"column": "Mises"}, "unsigned_stress"),
        ("Time,Stress\n" + POINTS + "3,900\n", {}, {"ignore": "row 5"}, "rows_skipped"),
    ],
)
def test_what_was_let_through_is_warned_of(api, content, case, options, code):
    assert code in codes(history(api, content, case, **options))


def test_times_in_a_workbook_must_rise_too(api):
    def send(*hours):
        rows = [[datetime.datetime(2027, 1, 31, hour), 50 * (-1) ** hour] for hour in hours]
        return history(api, as_xlsx([["Time", "Stress"], *rows]))

    assert largest_range(send(9, 10, 11)) == 100
    assert "must rise" in refusal(send(9, 11, 10))
