"""Sizing, capacity, notches, comparing methods and choosing a material."""

from math import pi

import pytest
from pytest import approx

from service.values.documents import without
from tests.calculations.formulas import redo
from tests.calculations.strategies import SEVEN_METHODS
from tests.support import STEEL, case, codes

SHAFT = {"material": STEEL, "section": {"shape": "round"}, "loads": {"bending": {"mean": 0, "amplitude": 100}}}


def notch(api, shape, section=None, material=None, **dimensions):
    request = {
        "material": material or {"ultimate_strength": 700},
        "section": section or {"shape": "round", "diameter": 100},
    }
    result = api.calculate(request | {"notch": {"shape": shape, **dimensions}}, "notch")
    redo(result["steps"])
    return result


@pytest.mark.parametrize(
    ("shape", "dimensions", "expected"),
    [
        ("shoulder", {"outer_diameter": 110, "radius": 2}, (2.582, 2.400, 1.655)),
        ("shoulder", {"outer_diameter_ratio": 1.5, "radius_ratio": 0.1}, (1.892, 1.720, 1.380)),
        ("groove", {"outer_diameter": 120, "radius": 5}, (2.904, 2.520, 1.791)),
        ("cross_hole", {"hole_diameter": 10}, (3.16, 2.74, 1.84)),
        ("keyseat", {}, (2.14, 2.14, 3.0)),
    ],
)
def test_stress_concentrations_are_the_published_ones(api, shape, dimensions, expected):
    result = notch(api, shape, **dimensions)
    assert [result[mode]["stress_concentration"] for mode in ("axial", "bending", "torsion")] == approx(
        expected, rel=2e-3
    )


def test_a_holed_plate_has_a_fit_for_axial_load_only(api):
    result = notch(api, "plate_hole", {"shape": "rectangle", "width": 40, "height": 4}, hole_diameter=20)
    assert result["axial"]["stress_concentration"] == approx(3 - 1.565 + 0.915 - 0.19125)
    assert result["bending"] is None


@pytest.mark.parametrize(
    ("material", "expected"),
    [(None, (0.781, 0.822)), ("EN-GJL-250", (0.2, 0.2)), ("EN-GJS-500-7", (1, 1)), ("6061-T6", (1, 1))],
)
def test_notch_sensitivity_follows_the_family(api, material, expected):
    result = notch(api, "shoulder", {"shape": "round", "diameter": 12}, material, outer_diameter=18, radius=1.2)
    assert (result["bending"]["notch_sensitivity"], result["torsion"]["notch_sensitivity"]) == approx(
        expected, abs=5e-4
    )
    assert ("notch_sensitivity_assumed" in codes(result)) == (expected[0] == 1)


@pytest.mark.parametrize(
    ("field", "geometry"),
    [
        ("notch.radius", {"shape": "shoulder", "outer_diameter": 60, "radius": 0.2}),
        ("notch.radius", {"shape": "groove", "outer_diameter": 34, "radius": 0.07}),
        ("notch.outer_diameter", {"shape": "shoulder", "outer_diameter": 30.2, "radius": 1}),
        ("notch.hole_diameter", {"shape": "cross_hole", "hole_diameter": 10}),
        ("notch.shape", {"shape": "press_fit"}),
    ],
)
def test_a_notch_outside_its_fit_needs_a_given_concentration(api, field, geometry):
    request = case(section={"shape": "round", "diameter": 30}, notch=geometry)
    assert "factors.stress_concentration" in api.refusal(request)[field]
    given = api.calculate(request | {"factors": {"stress_concentration": 4, "notch_sensitivity": 1, "size": 1}})
    assert given["safety_factor"] == 2 / 4


def test_sizing_gives_the_section_modulus_and_the_preferred_diameter(api):
    result = api.calculate(SHAFT | {"factors": {"size": 1}, "required_safety_factor": 2}, "size")
    assert (result["section_modulus"], result["diameter"]) == approx((1000, (32000 / pi) ** (1 / 3)))
    assert (result["preferred_diameter"], result["largest_diameter"], result["check"]["passes"]) == (22, None, True)


def test_sizing_a_rod_gives_the_area(api):
    assert api.calculate(SHAFT | {"loads": {"axial": {"mean": 0, "amplitude": 18000}}}, "size")["area"] == approx(100)


def test_sizing_gives_the_range_when_a_larger_diameter_fails_again(api):
    # A given Kt keeps the fit's range out of it; the size factor's step at 8 mm then fails the last diameters.
    part = SHAFT | {"loads": {"bending": {"mean": 0, "amplitude": 9.8}}, "factors": {"stress_concentration": 1}}
    result = api.calculate(part | {"notch": {"shape": "shoulder", "outer_diameter": 8.05, "radius": 1}}, "size")
    assert (result["diameter"], result["largest_diameter"]) == approx(((32 * 9800 / (200 * pi)) ** (1 / 3), 8))
    assert "larger_fails" in codes(result)


def test_sizing_says_when_the_fit_and_not_the_load_sets_the_diameter(api):
    result = api.calculate(SHAFT | {"notch": {"shape": "cross_hole", "hole_diameter": 15}}, "size")
    assert result["diameter"] == approx(50)
    assert "size_at_range_end" in codes(result)


@pytest.mark.parametrize(
    ("field", "words", "fields"),
    [
        ("factors.size", "No diameter will do", {"loads": {"bending": {"mean": 0, "amplitude": 1e6}}}),
        (
            "notch.outer_diameter",
            "No diameter will do",
            {"notch": {"shape": "shoulder", "outer_diameter": 15, "radius": 1}},
        ),
        ("notch.radius", "r/t", {"notch": {"shape": "shoulder", "outer_diameter_ratio": 2, "radius_ratio": 0.001}}),
        ("loads", "no load", {"loads": {"bending": {"mean": 0, "amplitude": 0}}}),
        ("section.shape", "round", {"section": {"shape": "rectangle"}}),
    ],
)
def test_sizing_says_why_no_diameter_will_do(api, field, words, fields):
    assert words in api.refusal(SHAFT | fields, "size")[field]


def test_the_capacity_for_no_load_is_unbounded(api):
    result = api.calculate(case(stresses={"bending": {"max": 0, "min": 0}}), "capacity")
    assert (result["load_multiplier"], result["stresses"], bool(result["unbounded"])) == (None, None, True)


def test_compare_equals_each_method_alone(api):
    request = case(stresses={"bending": {"mean": 150, "amplitude": 100}}, required_safety_factor=1.5)
    result = api.calculate(request, "compare")
    alone = {name: api.calculate(request | {"method": name})["safety_factor"] for name in SEVEN_METHODS}
    assert {name: result["methods"][name]["safety_factor"] for name in SEVEN_METHODS} == alone
    assert result["safety_factor"] == approx(1 / (100 / 200 + 150 / 450))
    assert result["most_conservative"] in ("soderberg", "konovodov")
    assert (result["spread"], result["passes"]) == (approx(max(alone.values()) / 1.2), False)
    assert "methods_disagree" in codes(result)
    redo(result["steps"])


def test_compare_says_why_a_method_does_not_apply(api):
    methods = api.calculate(case(material="EN-GJL-250"), "compare")["methods"]
    assert (methods["goodman"]["applies"], methods["soderberg"]["applies"]) == (True, False)
    assert "yield strength" in methods["soderberg"]["reason"]


@pytest.mark.parametrize("method", ["goodman", "silovsky", "konovodov"])
def test_the_ranking_equals_a_check_of_each_material(api, method):
    stresses = {"axial": {"mean": 20, "amplitude": 10}, "torsion": {"mean": 30, "amplitude": 20}}
    part = {
        "method": method,
        "stresses": stresses,
        "section": {"shape": "round", "diameter": 30},
        "notch": {"shape": "keyseat"},
        "surface_finish": "machined",
    }
    result = api.calculate(part, "material-selection")
    factors = [item["safety_factor"] for item in result["items"]]
    assert factors == sorted(factors, reverse=True)
    assert len(factors) + len(result["left_out"]) == 304
    for item in result["items"][::3]:
        alone = api.calculate(part | {"material": item["id"]})
        assert (item["safety_factor"], set(item["warning_codes"])) == (alone["safety_factor"], codes(alone))
    for item in result["left_out"][::3]:
        assert api.refusal(part | {"material": item["id"]}) == {item["field"]: item["message"]}


def test_the_ranking_is_filtered_and_marks_estimates(api):
    result = api.calculate(
        without(case(), "material") | {"filters": {"standard": "CSN", "max_ultimate_strength": 340}},
        "material-selection",
    )
    ranking = [(item["designation"], item["safety_factor"], item["estimated_limits"]) for item in result["items"]]
    estimates = [("CSN 11 373", 0.5 * 340), ("CSN 42 2425", 0.34 * 250), ("CSN 42 2420", 0.34 * 200)]
    assert ranking == [(name, approx(limit / 100), ["bending"]) for name, limit in estimates]
    request = without(case(), "material") | {"filters": {"q": "11500"}, "options": {"estimate_limits": True}}
    (item,) = api.calculate(request, "material-selection")["items"]
    assert (item["safety_factor"], item["estimated_limits"]) == (2.75, ["bending"])
