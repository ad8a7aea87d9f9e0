"""A shaft's sections, limits, assumptions and refusals, with figures by hand."""

import math

import pytest
from pytest import approx

from service.calculations.kinds.shaft.schemas import MOST_ROWS
from tests.shafts.made import FORCE, MATERIAL, shaft
from tests.support import codes

GEAR = {"type": "gear", "position": 100, "pitch_diameter": 100, "mate_angle": 0}
DRIVEN = [{"type": "coupling", "position": 400, "torque": 200}, GEAR]
HELIX = {"helix_angle": 20, "hand": "right"}
SLIGHT_STEP = [{"length": 190, "diameter": 35}, {"length": 210, "diameter": 35.5}]
TWO_BEARINGS = [{"position": 0}, {"position": 400}]


@pytest.fixture
def run(api):
    return lambda **fields: api.calculate(shaft(**fields), "shaft")


def assumed(result):
    return {one["code"]: one for one in result["assumptions"]}


def loads(result, section=0):
    return {mode: (one["mean"], one["amplitude"]) for mode, one in result["sections"][section]["case"]["loads"].items()}


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"elements": [DRIVEN[0], GEAR | {"torque": 200}]}, "elements.1.torque"),
        ({"elements": [DRIVEN[0], GEAR | {"torque": -197}]}, "elements.1.torque"),
        ({"elements": [*DRIVEN, GEAR]}, "elements.2.torque"),
        ({"elements": [GEAR]}, "elements.0.torque"),
        ({"elements": [DRIVEN[0] | {"power": 3}, GEAR], "speed": 100}, "elements.0.torque"),
        ({"elements": [GEAR | {"power": 3}, GEAR]}, "speed"),
        ({"elements": [DRIVEN[0], GEAR | HELIX], "bearings": TWO_BEARINGS}, "elements.1"),
        ({"gravity": "-x", "bearings": TWO_BEARINGS}, "bearings.0.locating"),
        ({"gravity": "-x", "bearings": [one | {"locating": True} for one in TWO_BEARINGS]}, "bearings.1.locating"),
        ({"elements": [DRIVEN[0], GEAR | {"helix_angle": 20}]}, "elements.1.hand"),
        ({"elements": [DRIVEN[0], GEAR | {"hand": "left"}]}, "elements.1.helix_angle"),
        ({"elements": [DRIVEN[0], GEAR | {"type": "pulley"}]}, "elements.1.pull_factor"),
        ({"elements": [DRIVEN[0], GEAR | {"force_y": 3}]}, "elements.1.force_y"),
        (
            {
                "elements": [
                    GEAR | {"type": "worm", "lead_angle": 3, "friction": 0.1, "hand": "left", "torque": 9},
                    DRIVEN[0] | {"torque": -9},
                ]
            },
            "elements.0.lead_angle",
        ),
        ({"elements": [FORCE | {"position": 400.01}]}, "elements.0.position"),
        ({"elements": [FORCE | {"length": 401}]}, "elements.0.length"),
        ({"elements": [{"type": "force", "position": 1}]}, "elements.0.force_y"),
        ({"stations": [{"position": -1}]}, "stations.0.position"),
        ({"bearings": [{"position": 0}]}, "bearings"),
        ({"bearings": [{"position": 9}, {"position": 9}]}, "bearings.1.position"),
        ({"notches": [{"shape": "shoulder", "position": 9}]}, "notches.0.position"),
        (
            {"notches": [{"shape": "groove", "position": 9, "radius": 1, "root_diameter": 40}]},
            "notches.0.root_diameter",
        ),
        ({"notches": [{"shape": "groove", "position": 9, "root_diameter": 30}]}, "notches.0.radius"),
        ({"segments": [{"length": 400, "diameter": 40, "inner_diameter": 40}]}, "segments.0.inner_diameter"),
        (
            {"segments": [{"length": 200, "diameter": 20}, {"length": 200, "diameter": 40, "inner_diameter": 25}]},
            "segments.1.inner_diameter",
        ),
        ({"segments": [{"length": 9, "diameter": 40}] * (MOST_ROWS["segments"] + 1)}, "segments"),
        ({"elements": [FORCE] * (MOST_ROWS["elements"] + 1)}, "elements"),
        ({"material": MATERIAL | {"family": "aluminium"}}, "material.elastic_modulus"),
        ({"material": None}, "material"),
        (
            {
                "segments": [{"length": n, "diameter": d} for n, d in ((199, 40), (2, 30), (199, 40))],
                "fillet_radius": 1.1,
            },
            "segments.1.fillet_radius",
        ),
        ({"application_factor": 2, "peak_factor": 1.5}, "peak_factor"),
        ({"method": "din743", "material": "34CrMo4", "heat_treatment_diameter": 40}, "roughness"),
        ({"loads": {"bending": {"mean": 0, "amplitude": 9}}}, "loads"),
    ],
)
def test_bad_input_is_refused_at_its_row(api, fields, field):
    assert field in api.refusal(shaft(**fields), "shaft")


def test_a_slight_imbalance_scales_the_outputs(run):
    result = run(elements=[DRIVEN[0], GEAR | {"torque": -198.5}])
    assert (result["elements"][1]["tangential_force"], "torques_scaled" in codes(result)) == (approx(4000), True)


def test_a_clamp_takes_the_torque_and_the_thrust(run):
    result = run(bearings=[{"position": 0, "clamped": True}], elements=[DRIVEN[0], FORCE | {"force_x": 500}])
    assert (result["bearings"][0]["torque"], result["bearings"][0]["force_x"]) == approx((-200, -500))
    assert loads(result) == {"axial": approx((500, 0)), "bending": approx((0, 800)), "torsion": approx((200, 0))}


def test_thrusts_that_cancel_need_no_locating_bearing(run):
    halves = [GEAR | HELIX | {"torque": -100}, GEAR | HELIX | {"hand": "left", "position": 130}]
    result = run(elements=[DRIVEN[0], *halves], bearings=TWO_BEARINGS)
    assert loads(result, 1)["axial"] == approx((-2000 * math.tan(math.radians(20)), 0))


def test_an_idler_bends_the_shaft_and_does_not_twist_it(run):
    result = run(elements=[GEAR | {"torque": 100}, GEAR | {"mate_angle": 180}])
    assert (loads(result), result["twist"]) == ({"bending": approx((0, 4000 * 0.75 * 0.1))}, 0)


@pytest.mark.parametrize(("sort", "cycle"), [("pulley", (600, 0)), ("sprocket", (300, 300))])
def test_a_belt_pulls_at_rest_and_a_chain_does_not(run, sort, cycle):
    result = run(elements=[DRIVEN[0], GEAR | {"type": sort, "pull_factor": 2}], duty="pulsating", rotating=False)
    assert loads(result)["bending"] == approx(cycle)


def test_a_wheel_that_drives_its_worm_has_friction_the_other_way(run):
    """Its thrust is F_t tan(γ − ρ), with tan ρ = μ / cos α."""
    wheel = GEAR | {"type": "worm_wheel", "lead_angle": 20, "friction": 0.05, "hand": "right"}
    lost = math.atan(0.05 / math.cos(math.radians(20)))
    assert run(elements=[DRIVEN[0], wheel])["elements"][1]["force_x"] == approx(
        4000 * math.tan(math.radians(20) - lost)
    )


def test_a_keyseat_takes_each_load_at_its_worst_and_an_idle_section_does_not_govern(run):
    keyseat = {"shape": "keyseat", "position": 80, "length": 40}
    result = run(elements=DRIVEN, notches=[keyseat], segments=[{"length": 450, "diameter": 40}])
    moment = 0.075 * 4000 / math.cos(math.radians(20))
    assert loads(result) == {"bending": approx((0, moment)), "torsion": approx((200, 0))}
    assert (result["governing_section"], result["sections"][-1]["safety_factor"]) == (0, None)


def test_where_compression_ends_at_a_notch_its_other_side_counts_too(run):
    """By DIN 743 a compressive mean helps, and right of the force there is none."""
    part = {"method": "din743", "material": "34CrMo4", "roughness": 6, "heat_treatment_diameter": 40}
    part |= {"notches": [{"shape": "keyseat", "position": 200}]}
    pushed = run(elements=[FORCE | {"force_x": "-100 kN"}], **part)
    assert pushed["sections"][0]["safety_factor"] == approx(run(**part)["safety_factor"])


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"segments": SLIGHT_STEP, "fillet_radius": 1}, "segments.0.factors.stress_concentration"),
        ({"segments": [{"length": 190, "diameter": 50}, {"length": 210, "diameter": 40}]}, "segments.1.fillet_radius"),
        (
            {
                "notches": [{"shape": "keyseat", "position": 9}],
                "segments": [{"length": 400, "diameter": 60, "inner_diameter": 50}],
            },
            "notches.0.factors.notch",
        ),
        ({"notches": [{"shape": "press_fit", "position": 200}]}, "notches.0.factors.stress_concentration"),
    ],
)
def test_a_section_that_cannot_be_checked_is_named_and_keeps_the_shaft_from_a_plain_pass(run, fields, field):
    result = run(**fields)
    section, assumption = result["sections"][0], assumed(result)["unchecked_section"]
    assert (section["safety_factor"], section["passes"], bool(section["reason"])) == (None, None, True)
    assert (result["verdict"], assumption["field"], assumption["decides"]) == ("depends", field, True)
    assert "section_not_checked" in codes(result)


def test_a_segments_notch_factor_is_for_its_slight_step_alone(run):
    neck = [{"length": 100, "diameter": 50}, SLIGHT_STEP[0] | {"length": 90, "factors": {"notch": 1.2}}, SLIGHT_STEP[1]]
    result = run(segments=neck, fillet_radius=1, elements=[FORCE | {"force_y": "-2 kN"}])
    assert [one["case"].get("factors") for one in result["sections"]] == [None, {"notch": 1.2}, *[None] * 4]
    assert result["verdict"] == "passes"


def test_a_notchs_own_fields_replace_the_shafts_and_leave_the_others(run, api):
    notch = {"shape": "keyseat", "position": 200, "surface_finish": "forged", "factors": {"stress_concentration": 3}}
    result = run(notches=[notch], factors={"miscellaneous": 0.8, "surface": 0.9, "notch": 1.1})
    case = result["sections"][0]["case"]
    assert (case["surface_finish"], case["factors"]) == ("forged", {"miscellaneous": 0.8, "stress_concentration": 3})
    assert result["safety_factor"] == api.calculate(case)["safety_factor"]


def test_input_is_unused_only_if_no_section_used_it(run):
    notch = {"shape": "keyseat", "position": 200}
    assert "unused_input" not in codes(run(notches=[notch], factors={"notch_sensitivity": 0.9}))
    result = run(notches=[notch | {"roughness": 6}], options={"hard_surface_layer": True})
    said = " ".join(one["message"] for one in result["warnings"] if one["code"] == "unused_input")
    assert "notches.0.roughness" in said and "options" in said


def test_a_limit_counts_in_the_verdict(run):
    """P L² / 16 EI is 1.516 mrad."""
    results = [
        run(bearings=[{"position": 0, "slope_limit": limit}, {"position": 400}]) for limit in ("1.52 mrad", "1.51 mrad")
    ]
    assert [(one["passes"], one["verdict"]) for one in results] == [(True, "passes"), (False, "fails")]


def test_a_limit_must_hold_backwards_too(run):
    """A constant 1 kN takes from the 4 kN forward, and adds backwards: 0.1516 and 0.2526 mm."""
    elements = [FORCE | {"deflection_limit": 0.2}, FORCE | {"force_y": 1000, "constant": True}]
    verdicts = [run(elements=elements, duty=duty)["verdict"] for duty in ("steady", None, "reversing")]
    assert verdicts == ["passes", "depends", "fails"]


def test_an_unstated_duty_decides_where_reversing_would_fail(run):
    couplings = [DRIVEN[0] | {"torque": 2000}, {"type": "coupling", "position": 0}]
    result = run(elements=couplings, duty=None, rotation=None)
    assert (result["verdict"], list(assumed(result)), "duty_assumed" in codes(result)) == ("depends", ["duty"], True)


def test_unplaced_mates_are_tried_where_their_forces_add_up(run):
    """Two pulls of 4 kN at one place, or a pull against a constant 4 kN, which is how it was taken."""
    sprocket = {"type": "sprocket", "position": 200, "pitch_diameter": 100}
    unplaced = run(elements=[DRIVEN[0], sprocket, FORCE])
    below = run(elements=[DRIVEN[0], sprocket | {"mate_angle": 180}, FORCE])
    assert loads(below)["bending"] == approx((0, 800))
    assert assumed(unplaced)["mate_angle"]["value"] == approx(below["safety_factor"])
    assert assumed(unplaced)["mate_angle"]["field"] == "elements.1.mate_angle"


def test_a_short_pin_does_not_plainly_pass_on_its_bending(run):
    """4V/3A is 212 MPa, and bending only 64."""
    pin = {"segments": [{"length": 4, "diameter": 40}], "bearings": [{"position": 0}, {"position": 4}]}
    pin["elements"] = [FORCE | {"position": 2, "force_y": "400 kN"}]
    result, checked = run(**pin), run(**pin, options={"transverse_shear": True})
    assert result["sections"][0]["transverse_shear_stress"] == approx(212.2066)
    assert (result["verdict"], checked["verdict"]) == ("depends", "fails")
    assert loads(checked)["torsion"] == approx((0, 212.2066 * math.pi * 40**3 / 16e3))


def test_a_thin_section_may_have_the_strengths_of_the_thickest(run):
    collared = {"segments": [{"length": 390, "diameter": 35}, {"length": 10, "diameter": 120}], "fillet_radius": 3}
    result = run(material="42CrMo4+QT", **collared)
    thick = run(material="42CrMo4+QT", heat_treatment_diameter=120, **collared)
    assert assumed(result)["bar_size"]["value"] == approx(thick["safety_factor"])
    assert thick["safety_factor"] < result["safety_factor"]


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"elements": DRIVEN}, "hub_without_notch"),
        ({"elements": DRIVEN, "rotation": None}, "rotation_assumed"),
        ({"bearings": [*TWO_BEARINGS, {"position": 100}]}, "alignment_assumed"),
        ({"bearings": [{"position": 0, "clamped": True}]}, "hub_without_notch"),
        (
            {"segments": [{"length": 100, "diameter": 30}, {"length": 300, "diameter": 40}], "fillet_radius": 50},
            "implausible",
        ),
        (
            {"segments": SLIGHT_STEP, "notches": [{"shape": "cross_hole", "position": 192, "hole_diameter": 5}]},
            "notches_overlap",
        ),
        ({"speed": 20_000}, "near_critical_speed"),
        (
            {
                "notches": [
                    {"shape": "keyseat", "position": 90, "length": 40},
                    {"shape": "cross_hole", "position": 99, "hole_diameter": 4},
                ]
            },
            "notches_overlap",
        ),
        (
            {"segments": [{"length": 200, "diameter": 40, "inner_diameter": bore} for bore in (10, 20)]},
            "bore_step_not_checked",
        ),
        ({"elements": [FORCE | {"force_y": -4}]}, "implausible"),
        ({"bearings": [one | {"slope_limit": 1} for one in TWO_BEARINGS]}, "implausible"),
        ({"material": MATERIAL | {"density": 7.85}}, "implausible"),
    ],
)
def test_draws_the_warning(run, fields, code):
    assert code in codes(run(**fields)) - codes(run())


def test_a_keyseat_with_no_length_is_tried_with_one(run):
    """Under an overhung hub's middle there is no moment, and 30 mm before it there are 240 N·m."""
    overhung = {
        "bearings": [{"position": 0}, {"position": 300}],
        "elements": [FORCE | {"position": 360, "force_y": 8000}],
    }
    keyseat = {"shape": "keyseat", "position": 360}
    bare, long = run(notches=[keyseat], **overhung), run(notches=[keyseat | {"length": 60}], **overhung)
    assert (loads(bare)["bending"], loads(long)["bending"]) == ((0, 0), approx((0, 240)))
    assert assumed(bare)["notch_length"]["value"] == approx(long["safety_factor"])


def test_a_keyseat_over_a_step_has_each_segments_own_loads(run):
    segments = [{"length": 20, "diameter": 30}, {"length": 380, "diameter": 40}]
    result = run(segments=segments, fillet_radius=2, notches=[{"shape": "keyseat", "position": 110, "length": 200}])
    assert (result["sections"][0]["case"]["section"]["diameter"], loads(result)["bending"]) == (40, approx((0, 400)))


def test_a_factor_for_the_whole_shaft_does_not_hide_a_notchs_own(run):
    keyed = {"notches": [{"shape": "keyseat", "position": 200, "length": 40}], "required_safety_factor": 2.5}
    fitted, given = run(**keyed), run(factors={"stress_concentration": 1.2}, **keyed)
    assert (fitted["verdict"], given["verdict"]) == ("fails", "depends")
    assert assumed(given)["shared_notch_factor"]["value"] == approx(fitted["safety_factor"])


@pytest.mark.parametrize(
    "fields",
    [
        {"elements": [{"type": "force", "position": 1000, "force_x": "-6 kN"}]},  # Euler's load is 16.3 kN
        {"speed": 2400, "elements": []},  # π² √(EI / m L⁴) is 2437 rpm
    ],
)
def test_a_shaft_that_may_buckle_or_whirl_does_not_plainly_pass(run, fields):
    slender = {
        "segments": [{"length": 1000, "diameter": 20}],
        "bearings": [{"position": 0, "locating": True}, {"position": 1000}],
    }
    verdicts = [run(options={"stability_checked": said}, **slender, **fields)["verdict"] for said in (False, True)]
    assert verdicts == ["depends", "passes"]


@pytest.mark.parametrize(("margin", "verdict"), [(1.3, "depends"), (1.5, "passes")])
def test_a_shaft_that_would_fail_as_it_bows_does_not_plainly_pass(run, margin, verdict):
    """A quarter of Euler's 16,278 N makes a column's end moments grow by sec(π/4), which is 1.41."""
    column = {
        "segments": [{"length": 1000, "diameter": 20}],
        "bearings": [{"position": 0, "locating": True}, {"position": 1000}],
        "elements": [FORCE | {"position": 500, "force_y": 300}, {"type": "force", "position": 1000, "force_x": -4070}],
    }
    assert run(required_safety_factor=run(**column)["safety_factor"] / margin, **column)["verdict"] == verdict


def test_a_narrow_ring_between_two_segments_is_their_shoulder(run):
    segments = [{"length": 200, "diameter": 30}, {"length": 200, "diameter": 50, "inner_diameter": 29.9}]
    assert run(segments=segments, fillet_radius=2)["verdict"] == "fails"


def test_a_keyseat_at_the_very_end_is_tried_inwards(run):
    overhung = {"bearings": [{"position": 0}, {"position": 330}], "elements": [FORCE | {"position": 400}]}
    bare = run(notches=[{"shape": "keyseat", "position": 400}], **overhung)
    long = run(notches=[{"shape": "keyseat", "position": 370, "length": 60}], **overhung)
    assert assumed(bare)["notch_length"]["value"] == approx(long["safety_factor"])


def test_a_stiff_bar_tips_over_on_soft_bearings(run):
    """At k L = 4 kN."""
    bearings = [{"position": 0, "locating": True}, {"position": 400, "stiffness": 10}]
    result = run(bearings=bearings, elements=[{"type": "force", "position": 400, "force_x": "-2 kN"}])
    assert any(one["message"].startswith("The compression is 0.5 times") for one in result["warnings"])


def test_a_pull_that_may_reverse_may_buckle(run):
    slender = {
        "segments": [{"length": 400, "diameter": 10}],
        "elements": [{"type": "force", "position": 400, "force_x": "4 kN"}],
    }
    assert [run(duty=duty, **slender)["verdict"] for duty in ("steady", None)] == ["passes", "depends"]
