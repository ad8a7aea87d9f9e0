"""The check, option by option. Expected values are worked by hand beside each test."""

from math import pi, sqrt

import pytest
from pytest import approx

from tests.calculations.formulas import redo
from tests.support import STEEL, case, codes

ROUND = {"shape": "round", "diameter": 30}
IRON = {"ultimate_strength": 250, "family": "cast_iron", "bending": {"endurance_limit": 120}}


def cycle(mean, amplitude):
    return {"mean": mean, "amplitude": amplitude}


def fatigue(api, **fields):
    result = api.calculate(case(**fields))
    redo(result["steps"])
    return result["fatigue_safety_factor"]


TERMS = {"mean": 150, "amplitude": 50, "max": 200, "min": 100, "range": 100, "ratio": 0.5, "slope": 4 / 3}


@pytest.mark.parametrize("pair", [(a, b) for a in TERMS for b in TERMS if a < b], ids="-".join)
def test_any_two_independent_terms_give_the_same_cycle(api, pair):
    stresses = {"bending": {term: TERMS[term] for term in pair}}
    if pair in (("amplitude", "range"), ("ratio", "slope")):
        assert "stresses.bending" in api.refusal(case(stresses=stresses))
    else:
        assert fatigue(api, stresses=stresses) == approx(1 / (50 / 200 + 150 / 600))


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"surface_finish": "forged"}, 2 * 272 * 600**-0.995),
        ({"surface_finish": "forged", "factors": {"surface": 0.9}}, 1.8),
        ({"survival_percent": 99}, 2 * 0.82),
        ({"survival_percent": 97.5}, 2 * (0.87 - 0.05 * (1.959964 - 1.644854) / (2.326348 - 1.644854))),
        ({"temperature": 425}, 0.900 + 0.843),
        ({"temperature": "752 °F"}, 1.8),
        ({"temperature": 150}, 2),
        ({"section": ROUND}, 2 * 1.189 * 30**-0.112),
        ({"section": ROUND, "options": {"size_model": "norton"}}, 2 * 1.189 * 30**-0.097),
        ({"section": ROUND, "options": {"size_model": "hamrock_inch"}}, 2 * 0.869 * (30 / 25.4) ** -0.112),
        ({"section": ROUND | {"diameter": 100}, "options": {"size_model": "shigley"}}, 2 * 1.51 * 100**-0.157),
        ({"section": ROUND | {"diameter": 8}}, 2),
        ({"section": {"shape": "rectangle", "width": 20, "height": 45}}, 2 * 1.189 * (0.808 * 30) ** -0.112),
        ({"factors": {"stress_concentration": 2}}, 1),
        ({"factors": {"stress_concentration": 2, "notch_sensitivity": 0.6}}, 1.25),
        ({"factors": {"reduction": 4, "surface": 0.5}}, 0.5),
        ({"stresses": {"axial": cycle(0, 90)}, "section": ROUND, "factors": {"size": 0.5}}, 2),
        ({"stresses": {"axial": cycle(0, 90)}, "factors": {"size": {"axial": 0.5}}}, 1),
        ({"stresses": {"torsion": cycle(-60, 50)}, "options": {"combination": "maximum_shear"}}, 1 / (0.5 + 0.2)),
        ({"stresses": {"torsion": cycle(0, 58)}, "method": "hyca"}, 2),
        (
            {"stresses": {"bending": cycle(60, 50)}, "factors": {"notch": 2}, "options": {"notch_on_mean": True}},
            1 / 0.7,
        ),
        ({"stresses": {"axial": cycle(-90, 18), "bending": cycle(150, 20)}}, 1 / 0.3),
        ({"stresses": {"bending": cycle(90, 60)}, "method": "konovodov"}, 1 / (0.3 + 0.2)),
        ({"stresses": {"bending": cycle(120, 60)}, "method": "konovodov", "options": {"psi": "ultimate"}}, 2),
        ({"stresses": {"bending": cycle(100, 86)}, "method": "konovodov", "options": {"psi": "gost"}}, 2),
        ({"stresses": {"bending": cycle(100, 50)}, "method": "konovodov", "options": {"psi": 0}}, 4),
        ({"material": "11500.1", "options": {"estimate_limits": True}}, 2.75),
        (
            {"material": {"id": "11500.1", "bending": {"endurance_limit": 150}}, "options": {"estimate_limits": True}},
            1.5,
        ),
        ({"material": "6061-T6", "stresses": {"torsion": cycle(0, 10)}}, 9.5 * 0.55),
        (
            {"material": "6061-T6", "stresses": {"torsion": cycle(0, 10)}, "options": {"combination": "maximum_shear"}},
            9.5 / 2,
        ),
        ({"material": IRON, "stresses": {"axial": cycle(0, 30)}}, 2),
    ],
)
def test_the_fatigue_factor_is_as_worked_by_hand(api, fields, expected):
    assert fatigue(api, **fields) == approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("section", "mode", "stress"),
    [
        (ROUND, "axial", 4 / (pi * 30**2)),
        (ROUND, "torsion", 16000 / (pi * 30**3)),
        ({"shape": "tube", "diameter": 30, "inner_diameter": 20}, "bending", 32000 * 30 / (pi * (30**4 - 20**4))),
        ({"shape": "rectangle", "width": 10, "height": 30}, "bending", 6000 / (10 * 30**2)),
    ],
)
def test_a_load_gives_its_nominal_stress(api, section, mode, stress):
    result = api.calculate(case(stresses=None, section=section, loads={mode: cycle(0, 100)}))
    assert result["modes"][mode]["amplitude"] == approx(100 * stress)


def test_a_holed_plate_is_stressed_on_its_net_section(api):
    plate = {
        "section": {"shape": "rectangle", "width": 50, "height": 5},
        "notch": {"shape": "plate_hole", "hole_diameter": 10},
    }
    assert (
        api.calculate(case(stresses=None, loads={"axial": cycle(0, 2000)}, **plate))["modes"]["axial"]["amplitude"]
        == 10
    )


def test_a_steady_moment_on_a_rotating_shaft_is_fully_reversed(api):
    shaft = {"stresses": None, "section": ROUND, "factors": {"size": 1}, "loads": {"bending": cycle(-200, 50)}}
    assert fatigue(api, **shaft, rotating=True) == approx(200 / (250 * 32000 / (pi * 30**3)))
    assert "rotating_not_stated" in codes(api.calculate(case(**shaft)))
    assert "rotating_not_stated" not in codes(api.calculate(case(**shaft, rotating=False)))


def test_the_compressed_fibre_can_govern_yield(api):
    loads = {"axial": cycle(-30000, 0), "bending": cycle(150, 0)}
    result = api.calculate(case(stresses=None, loads=loads, section={"shape": "rectangle", "width": 10, "height": 30}))
    assert (result["yield_safety_factor"], result["fatigue_safety_factor"]) == (approx(450 / 200), None)
    assert result["unbounded"]


def test_a_rare_peak_counts_against_yield_in_every_method(api):
    methods = api.calculate(case(peak_stresses={"bending": 900}, roughness=5), "compare")
    assert {one["safety_factor"] for one in methods["methods"].values() if one["applies"]} == {0.5}
    assert "roughness" in methods["warnings"][-1]["message"]
    redo(methods["steps"])


def test_a_brittle_material_is_checked_against_its_ultimate_strength_with_the_notch(api):
    result = api.calculate(case(material=IRON, stresses={"bending": cycle(80, 20)}, factors={"notch": 1.25}))
    assert result["yield_safety_factor"] == approx(2)


def test_each_paper_shows_its_own_quantities(api):
    part = case(
        material="11500.1",
        stresses={"axial": {"max": 140, "slope": 1.4}},
        factors={"reduction": 2},
        required_safety_factor=2,
    )
    hyca, silovsky = (api.calculate(part | {"method": name})["modes"]["axial"] for name in ("hyca", "silovsky"))
    konovodov = api.calculate(part | {"method": "konovodov", "options": {"psi": 0.1}})["modes"]["axial"]
    assert (hyca["slope"], hyca["limit_slope"]) == approx((1.4, (1 - 90 / 550) / (1 - 90 / 310)))  # eq. 33
    assert (silovsky["limiting_amplitude"], silovsky["limiting_mean"]) == approx(
        (550 / (2.5 + 550 / 90), 90 / (0.4 + 90 / 550))
    )  # eq. 10
    assert konovodov["admissible_stress"] == approx(180 * 1.4 / (2 * (2 * 0.4 + 0.1)))  # eq. 11, with ρ = 0.4


def test_konovodov_shows_the_partial_factors(api):
    result = api.calculate(case(method="konovodov", stresses={"bending": cycle(0, 100), "torsion": cycle(0, 29)}))
    assert [result[f"{name}_safety_factor"] for name in ("normal", "shear", "fatigue")] == approx([2, 4, 8 / sqrt(20)])


def test_each_property_says_where_it_came_from(api):
    result = api.calculate(case(material={"id": "AISI 1040", "yield_strength": 300}))
    origins = {step["symbol"]: step["origin"] for step in result["steps"]}
    assert [origins[symbol] for symbol in ("S_u", "S_y", "S′_b", "k_a", "n")] == [
        "stored",
        "given",
        "estimated",
        "assumed",
        "derived",
    ]


@pytest.mark.parametrize(
    ("code", "fields"),
    [
        ("estimate_out_of_range", {"method": "silovsky", "material": "AISI 4340 normalized"}),
        ("no_endurance_limit", {"material": "6061-T6"}),
        ("limit_by_ratio", {"material": "6061-T6", "stresses": {"axial": cycle(0, 10)}}),
        ("brittle", {"material": IRON}),
        ("high_axial_mean", {"method": "silovsky", "stresses": {"axial": cycle(100, 50)}}),
        ("thicker_than_reference", {"material": "C25E", "section": ROUND}),
        ("reduction_given", {"factors": {"reduction": 2}, "surface_finish": "forged"}),
        (
            "mode_without_notch",
            {"factors": {"notch": {"bending": 2}}, "stresses": {"bending": cycle(0, 9), "torsion": cycle(0, 9)}},
        ),
        ("combined_load", {"method": "hyca", "stresses": {"bending": cycle(0, 9), "torsion": cycle(9, 0)}}),
        ("hot", {"temperature": 300}),
        ("hot", {"temperature": 300, "factors": {"reduction": 2}}),
        ("cold", {"temperature": -196}),
        ("notch_factor_given", {"section": ROUND, "notch": {"shape": "keyseat"}, "factors": {"notch": 1.1}}),
        ("limits_unchanged", {"material": {"id": "11500.1", "bending": {"endurance_limit": 120}}}),
        ("limits_unchanged", {"material": {"id": "C45", "ultimate_strength": 500}}),
        ("limit_raised", {"factors": {"miscellaneous": 1.2}}),
        ("unused_input", {"options": {"psi": 0.1}}),
        ("unused_input", {"factors": {"notch_sensitivity": 0.8}}),
        ("rotating_stresses", {"rotating": True, "stresses": {"bending": cycle(50, 0)}}),
    ],
)
def test_warns(api, code, fields):
    assert code in codes(api.calculate(case(**fields)))
    assert code not in codes(api.calculate(case()))


def test_only_a_fully_described_part_draws_no_warning(api):
    assert codes(api.calculate(case())) == {"surface_assumed", "size_assumed"}
    assert codes(api.calculate(case(section=ROUND, surface_finish="ground"))) == set()


@pytest.mark.parametrize(
    ("field", "fields"),
    [
        ("material", {"material": None}),
        ("material", {"material": "AISI 1020"}),
        ("material", {"material": "unobtainium"}),
        ("material.revision", {"material": {"id": "C45", "revision": 2}}),
        ("material.bending.endurance_limit", {"material": STEEL | {"bending": {"endurance_limit": 600}}}),
        ("material.yield_strength", {"material": IRON, "method": "soderberg"}),
        ("material.yield_strength", {"material": IRON, "method": "asme_elliptic"}),
        ("material.yield_strength", {"material": IRON, "method": "konovodov"}),
        ("material.yield_strength", {"material": {"ultimate_strength": 600}, "method": "silovsky"}),
        ("material.bending.fictive_strength", {"material": "6061-T6", "method": "silovsky"}),
        (
            "material.axial.endurance_limit",
            {"material": STEEL | {"family": "other"}, "stresses": {"axial": cycle(0, 9)}},
        ),
        ("stresses", {"stresses": {}}),
        ("stresses.bending", {"stresses": {"bending": {"amplitude": 5}}}),
        ("stresses.bending", {"stresses": {"bending": {"amplitude": 5, "mean": 0, "max": 5}}}),
        ("stresses.bending.mean", {"stresses": {"bending": cycle(float("nan"), 1)}}),
        ("stresses.bending.mean", {"stresses": {"bending": cycle(True, 1)}}),
        ("stresses.bending.mean", {"stresses": {"bending": cycle("1,080", 1)}}),
        ("loads", {"loads": {"bending": cycle(0, 1)}}),
        ("section", {"stresses": None, "loads": {"bending": cycle(0, 1)}}),
        (
            "loads.torsion",
            {
                "stresses": None,
                "loads": {"torsion": cycle(0, 1)},
                "section": {"shape": "rectangle", "width": 9, "height": 9},
            },
        ),
        ("section.width", {"section": ROUND | {"width": 3}}),
        ("section.inner_diameter", {"section": {"shape": "tube", "diameter": 30, "inner_diameter": 30}}),
        ("factors.size", {"section": ROUND | {"diameter": 251}}),
        ("factors.reduction", {"factors": {"reduction": 0.5}}),
        ("temperature", {"temperature": 601}),
        ("temperature", {"temperature": 150, "material": "6061-T6"}),
        ("options.combination", {"options": {"combination": "ellipse"}}),
        ("method", {"method": "godman"}),
    ],
)
def test_refuses(api, field, fields):
    assert field in api.refusal(case(**fields))


def test_an_unknown_field_is_answered_with_the_nearest_name(api):
    assert "'surface_finish'" in api.refusal(case(surface_finnish="ground"))["surface_finnish"]


def test_the_endurance_limit_leaves_out_a_mode_that_it_cannot_answer(api):
    result = api.calculate({"material": STEEL | {"family": "other"}}, "endurance-limit")
    assert (result["bending"]["part_limit"], result["axial"]) == (200, None)
    assert "mode_left_out" in codes(result)
