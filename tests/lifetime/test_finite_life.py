"""A finite life in every check, the rules for a mean stress, and a material's own slope."""

import random
from math import log10, sqrt

import pytest
from pytest import approx

from service.calculations.methods import METHODS
from service.values.documents import without
from tests.calculations.formulas import redo
from tests.shafts.made import shaft
from tests.support import STEEL, case, codes
from tests.tables.readers import batch

DOWLING = {
    "material": {"family": "steel", "ultimate_strength": 1172, "yield_strength": 1103},
    "factors": {"reduction": 1},
    "rotating": False,
}
EQUIVALENT = ("goodman", "gerber", "soderberg", "asme_elliptic")
RULES = ("method", "smith_dolan", "morrow", "smith_watson_topper", "walker")
AT_100_000 = 200 * (540 / 200) ** (1 / 3)
"""Of STEEL in bending: a third of the way up its line."""


def random_case(seed):
    """Loads that a 30 mm part bears for a finite life, in one mode or in several."""
    chance = random.Random(seed)
    sizes = {"axial": 4e4, "bending": 200, "torsion": 200}
    modes = chance.sample(list(sizes), chance.randint(1, 3))
    return {
        "method": chance.choice(EQUIVALENT),
        "material": chance.choice(
            ["42CrMo4+QT", "7075-T6", {"id": "42CrMo4+QT", "sn_slope": 7, "endurance_cycles": 2e6}]
        ),
        "section": {"shape": "round", "diameter": 30},
        "notch": {"shape": "groove", "outer_diameter": 36, "radius": 0.5},
        "surface_finish": "hot_rolled",
        "rotating": chance.random() < 0.4,
        "options": {
            "mean_stress": chance.choice(RULES[:2] + RULES[3:]),
            "life_line": chance.choice(["nominal", "local"]),
        },
        "loads": {
            mode: {"mean": sizes[mode] * chance.uniform(-0.2, 0.5), "amplitude": sizes[mode] * chance.uniform(0.5, 1)}
            for mode in modes
        },
    }


@pytest.mark.parametrize("seed", range(30))
def test_the_capacity_at_a_life_checks_back_to_that_life_and_one_block_equals_it(api, seed):
    request, cycles = random_case(seed), 10 ** random.Random(seed).uniform(5.3, 5.9)
    capacity = api.calculate(request | {"cycles": cycles}, "capacity")
    assert capacity["check"]["governing"] == "fatigue"
    at_capacity = request | {"loads": capacity["loads"]}
    life = api.calculate(at_capacity | {"cycles": cycles}, "life")
    assert (life["life"], life["passes"]) == (approx(cycles), True)
    block = {"loads": capacity["loads"], "cycles": 1000}
    damage = api.calculate(without(request, "loads") | {"blocks": [block]}, "damage")
    assert (damage["damage"], damage["yield_safety_factor"]) == approx((1000 / cycles, life["yield_safety_factor"]))
    for result in (capacity, life, damage):
        redo(result["steps"])


@pytest.mark.parametrize(
    ("fields", "equivalent"),
    [
        ({}, 542.6),
        ({"method": "gerber"}, 463.5),
        ({"method": "soderberg"}, 549.7),
        ({"method": "asme_elliptic"}, 457.6),
        ({"options": {"mean_stress": "morrow"}}, 518.3),
        ({"options": {"mean_stress": "smith_watson_topper"}}, 540.8),
        ({"options": {"mean_stress": "walker"}}, 512.3),
    ],
)
def test_each_rule_gives_its_reversed_amplitude_for_dowlings_steel(api, fields, equivalent):
    cycle = {"mean": 200, "amplitude": 450}
    life = api.calculate(DOWLING | fields | {"stresses": {"bending": cycle}}, "life")
    damage = api.calculate(DOWLING | fields | {"blocks": [cycle | {"cycles": 1}]}, "damage")
    assert (life["equivalent_amplitude"], damage["cycles"][0]["equivalent_amplitude"]) == approx(
        [equivalent] * 2, abs=0.05
    )
    assert "unused_input" not in codes(life) | codes(damage)
    redo(life["steps"])
    redo(damage["steps"])


def test_shigleys_example_6_15_lasts_619_000_cycles_by_gerber(api):
    material = {"ultimate_strength": "151 ksi", "yield_strength": "140 ksi", "bending": {"endurance_limit": "67.5 ksi"}}
    request = {"method": "gerber", "material": material, "options": {"low_cycle_fraction": 0.795}}
    result = api.calculate(request | {"stresses": {"bending": {"mean": "10 ksi", "amplitude": "70 ksi"}}}, "life")
    assert result["life"] == approx(619_000, rel=0.015)


@pytest.mark.parametrize(
    ("rule", "factor"), [("morrow", 1 / (450 / 586 + 200 / 1517)), ("smith_watson_topper", 586 / sqrt(650 * 450))]
)
def test_a_check_takes_the_rule_too(api, rule, factor):
    result = api.calculate(
        DOWLING | {"stresses": {"bending": {"mean": 200, "amplitude": 450}}, "options": {"mean_stress": rule}}
    )
    assert redo(result["steps"])["n_f"] == approx(factor)


def test_by_smith_watson_and_topper_compression_spares_a_normal_stress_but_no_shear(api):
    request = DOWLING | {"options": {"mean_stress": "smith_watson_topper"}}
    pressed = {"axial": {"mean": -700, "amplitude": 0}}
    assert (
        api.calculate(request | {"stresses": {"axial": {"max": 0, "min": -1300}}}, "life")["equivalent_amplitude"] == 0
    )
    twisted = api.calculate(request | {"stresses": pressed | {"torsion": {"mean": 0, "amplitude": 400}}}, "life")
    assert twisted["equivalent_amplitude"] == approx(400)


def test_a_rule_is_refused_where_it_does_not_hold(api):
    morrow = {"options": {"mean_stress": "morrow"}}
    assert "options.mean_stress" in api.refusal(case(material="7075-T6", **morrow), "life")
    principal = {"method": "silovsky", "material": "C45", "principal": [{"max": 90, "min": 0}]}
    assert "options.mean_stress" in api.refusal(principal | morrow, "multiaxial")


@pytest.mark.parametrize("method", [name for name in METHODS if name != "din743"])
def test_every_method_takes_the_strength_at_the_life(api, method):
    result = api.calculate(case(method=method, cycles=1e5))
    assert (result["fatigue_safety_factor"], result["modes"]["bending"]["part_limit"]) == approx(
        (AT_100_000 / 100, AT_100_000)
    )
    redo(result["steps"])


def test_steel_gains_nothing_past_its_knee_and_aluminium_goes_on_falling(api):
    assert api.calculate(case(cycles=1e9))["safety_factor"] == approx(2)
    result = api.calculate(case(material=STEEL | {"family": "aluminium", "endurance_cycles": 1e6}, cycles=1e9))
    assert (result["safety_factor"], "extrapolated" in codes(result)) == (approx(2 * 200 / 540), True)


def test_din743_says_that_it_cannot(api):
    part = case(material="34CrMo4", section={"shape": "round", "diameter": 30}, roughness=6, heat_treatment_diameter=30)
    assert list(api.refusal(part | {"method": "din743", "cycles": 1e5})) == ["cycles"]
    assert not api.calculate(part | {"cycles": 1e5}, "compare")["methods"]["din743"]["applies"]


def test_a_size_a_shaft_and_a_batch_take_a_life(api):
    fields = {"material": STEEL, "factors": {"size": 1}, "cycles": 1e5}
    sized = api.calculate(
        fields | {"section": {"shape": "round"}, "loads": {"bending": {"mean": 0, "amplitude": 400}}}, "size"
    )
    assert sized["section_modulus"] == approx(400_000 / AT_100_000)
    assert api.calculate(shaft(surface_finish="polished", **fields), "shaft")["safety_factor"] == approx(
        AT_100_000 / 63.66198
    )
    rows = api.post("/batches/safety-factor", {"case": case(), "columns": {"cycles": [1e3, 1e5, 1e7]}})
    assert rows["columns"]["fatigue_safety_factor"] == approx([5.4, AT_100_000 / 100, 2])
    assert "rows_judged_alone" in codes(rows)


def test_a_ranking_takes_each_materials_own_line(api):
    request = without(case(cycles=2e5), "material")
    for item in api.calculate(request | {"filters": {}, "limit": 300}, "material-selection")["items"][::25]:
        assert item["safety_factor"] == approx(api.calculate(request | {"material": item["id"]})["safety_factor"])


def test_a_notch_at_a_finite_life_is_an_assumption_unless_the_slope_is_known(api):
    """With Kf on the whole line, the strength is half of the plain one."""
    notched = case(cycles=1e5, factors={"notch": 2})
    found = {one["code"]: one["value"] for one in api.calculate(notched)["assumptions"]}
    own = api.calculate(notched | {"material": STEEL | {"sn_slope": 3 / log10(540 / 200)}})
    assert (found["life_line"], own["safety_factor"]) == approx([AT_100_000 / 200] * 2)
    assert "life_line" not in {one["code"] for one in own["assumptions"]}


def test_a_batchs_file_may_give_each_row_its_life(api):
    text = "Bending amplitude [MPa],Bending mean [MPa],Life needed\n100,0,100000\n100,0,10000000\n"
    factors = batch(api, text, {"surface_finish": "polished"})["columns"]["fatigue_safety_factor"]
    assert factors == approx([540 * (300 / 540) ** (2 / 3) / 100, 3])
