"""Each assumption: when it is made, its value by hand, and what settles it."""

from math import log10, sqrt
from typing import get_args

import pytest
from pytest import approx

from service.calculations.assumptions.declared import DECLARED
from service.calculations.sheet import Assumed
from service.mechanics.strengths import LOWEST_YIELD_RATIOS
from service.reports.labels import fields_of
from service.values.documents import merged, with_path, without
from tests.calculations.formulas import redo
from tests.support import codes

STEEL = {
    "family": "steel",
    "ultimate_strength": 600,
    "yield_strength": 450,
    **{mode: {"endurance_limit": limit} for mode, limit in (("axial", 160), ("bending", 200), ("torsion", 120))},
}
SAID = {"material": STEEL, "surface_finish": "polished", "survival_percent": 50, "factors": {"size": 1}}
"""Leaves nothing unsaid, and every factor at 1."""
TEMPERED = "42CrMo4, quenched and tempered"
CLASSLESS = "36CrNiMo4, quenched and tempered"
"""As strong as that in a thin bar, and stored with no size classes."""
GREY = {"family": "cast_iron", "ultimate_strength": 310, "axial": {"endurance_limit": 126}}
DIN = {
    "method": "din743",
    "section": {"shape": "round", "diameter": 16},
    "heat_treatment_diameter": 16,
    "roughness": 1,
    "rotating": False,
}


def said(mode="bending", mean=0, amplitude=100, **fields):
    case = merged(SAID | {"stresses": {mode: {"mean": mean, "amplitude": amplitude}}}, without(fields, "material"))
    case["material"] = fields.get("material", STEEL)
    return {key: value for key, value in case.items() if value is not None}


def bar(diameter):
    return {"shape": "round", "diameter": diameter}


def blocks(*cycles, **fields):
    listed = [{"mean": mean, "amplitude": amplitude, "cycles": count} for mean, amplitude, count in cycles]
    return said(**{"stresses": None, "blocks": listed, "mode": "bending"} | fields) | {"mode": "bending"}


def life_at(amplitude, top=540, limit=200):
    return 10 ** (6 - 3 * log10(amplitude / limit) / log10(top / limit))


def assumed(api, request, kind="safety-factor"):
    result = api.calculate(request, kind)
    redo(result["steps"])
    return {one["code"]: one for one in result["assumptions"]}


CHECK, K = "safety-factor", 3 / log10(540 / 200)
PRINCIPAL = without(said(), "stresses", "factors") | {"method": "silovsky"}
# code: the kind, a case that assumes it, its value by hand, and what settles it with the other reading.
CASES = {
    "surface": (CHECK, said(surface_finish=None), 2 * 57.7 * 600**-0.718, "hot_rolled"),
    "size": (CHECK, said(factors=None), 2 * 1.189 * 100**-0.112, bar(100)),
    "rotating": (CHECK, said(mean=150, amplitude=10), 200 / 160, True),
    "fibre": (CHECK, said(mean=-150, rotating=False), 1 / (100 / 200 + 150 / 600), True),
    "stock_size": (CHECK, said("axial", 500, 0, material=CLASSLESS, section=bar(160)), 900 * (1 - 0.34) / 500, True),
    "stale_strength": (CHECK, said(material={"id": TEMPERED, "ultimate_strength": 990}), 0.9 * 550 / 100, True),
    "hot_strength": (CHECK, said("axial", 300, 0, temperature=70), 450 * 0.9 / 300, 0.9),
    "unit": (
        "damage",
        blocks() | {"blocks": None, "history": [-50, 50], "history_unit": "unknown"},
        0.5 / life_at(344.738),
        "ksi",
    ),
    "yield_strength": (CHECK, said("axial", 200, 0, material=without(STEEL, "yield_strength")), 228 / 200, 228),
    "unnotched_mode": (CHECK, said("torsion", 0, 30, factors={"notch": {"bending": 2}}), 120 / 60, 2),
    "mode": ("damage", without(blocks((0, 180, 10)), "mode"), 10 / life_at(180, 450, 160), "axial"),
    "phase": ("multiaxial", {"amplitudes": {"x": 100, "y": 100}, "limits": {"x": 200, "y": 200}}, 2 / sqrt(3), False),
    "hard_layer": (
        CHECK,
        said(mean=500, amplitude=0, material="16mncr5-case-hardening-steel-core-strength", **DIN),
        695 / 500,
        True,
    ),
    "overload_case": (
        CHECK,
        said(
            mean=-100, material="E335", **DIN | {"factors": {"size": 1, "notch": 2}, "options": {"both_fibres": False}}
        ),
        (142.5 + 100 * 142.5 / (2 * 570 - 142.5)) / 100,
        1,
    ),
    "block_swing": ("damage", blocks((290, 10, 5), (-290, 10, 5)), 1 / life_at(300), True),
    "block_mean": ("damage", blocks() | {"blocks": [{"amplitude": 180, "cycles": 10}]}, 10 / life_at(180 / 0.7), 0),
    "survival": (CHECK, said(survival_percent=None), 2 * 0.82, 99),
    "typical_strength": (CHECK, said("axial", 200, 0, material="6061-T6"), 0.85 * 275 / 200, True),
    "notch_on_mean": (CHECK, said("axial", 120, 40, factors={"notch": 2}), 1 / (80 / 160 + 240 / 600), True),
    "notch_past_yield": (CHECK, said("axial", 180, 50, factors={"notch": 2}), 1 / (100 / 160 + 360 / 600), True),
    "life_line": ("life", said(amplitude=150, factors={"notch": 2}), life_at(300), "local"),
    "other_axes": (
        "multiaxial",
        PRINCIPAL | {"in_phase": True, "principal": [{"mean": 200, "amplitude": 100}, {"mean": 100, "amplitude": 50}]},
        1 / (sqrt(100**2 + 50**2 - 100 * 50) / 160 + 200 / (3.5 * 160 + 400)),
        False,
    ),
    "brittle_mean": (CHECK, said("axial", 23, 23, material=GREY), 3.32, "smith_dolan"),  # Shigley 9e, Example 6-13b
    "hot_fatigue": (CHECK, said(temperature=200, factors={"hot_strength": 1}), 2 * 0.86, 0.86),
    "rule": ("damage", blocks((0, 300, 1), (0, 150, 1e6)), 1 / life_at(300) + (150 / 200) ** (2 * K - 1), "haibach"),
}


OF_SHAFTS = (
    "duty", "rotation", "mate_angle", "transverse_shear", "bar_size", "notch_length", "shared_notch_factor",
    "stability", "unchecked_section",
)  # fmt: skip
"""These are in tests/shafts."""
OF_MESHES = ("wrought", "unchecked_yield")
"""And these in tests/meshes."""


def request_of(code):
    return {key: value for key, value in CASES[code][1].items() if value is not None}


def test_every_assumption_is_declared_and_has_a_test():
    assert (
        set(get_args(Assumed))
        == set(DECLARED)
        == {*CASES, "family", "condition", "unused_demand", "net_factor", *OF_SHAFTS, *OF_MESHES}
    )


def test_a_fully_described_part_assumes_nothing(api):
    result = api.calculate(said())
    assert (result["verdict"], result["assumptions"], result["together"]) == ("passes", [], None)


@pytest.mark.parametrize("code", CASES)
def test_its_value_is_the_other_readings(api, code):
    kind, _, value, _ = CASES[code]
    assert assumed(api, request_of(code), kind)[code]["value"] == approx(value, rel=2e-3)


@pytest.mark.parametrize("code", CASES)
def test_its_field_settles_it_and_gives_the_same_value(api, code):
    kind, _, _, other = CASES[code]
    one = assumed(api, request_of(code), kind)[code]
    assert any(path == one["field"] or path.startswith(f"{one['field']}.") for path in fields_of(kind))
    stated = api.calculate(with_path(request_of(code), one["field"], other), kind)
    redo(stated["steps"])
    headline = "fatigue_safety_factor" if code.startswith("notch_") else {"life": "life", "damage": "damage"}.get(kind)
    assert stated[headline or "safety_factor"] == approx(one["value"])
    assert code not in [left["code"] for left in stated["assumptions"]]
    assert not any(
        one["field"] in warning["message"] for warning in stated["warnings"] if warning["code"] == "unused_input"
    )


@pytest.mark.parametrize(
    ("code", "as_assumed"),
    [
        ("rotating", False), ("fibre", False), ("stock_size", False), ("stale_strength", False), ("hot_strength", 1),
        ("unit", "MPa"), ("yield_strength", None), ("mode", "bending"), ("phase", True), ("hard_layer", False),
        ("typical_strength", False), ("notch_on_mean", False), ("life_line", "nominal"), ("other_axes", True),
        ("brittle_mean", "method"), ("rule", "original"), ("block_swing", False), ("overload_case", 2),
    ],
)  # fmt: skip
def test_stating_what_was_assumed_settles_it_and_changes_no_step(api, code, as_assumed):
    kind, request = CASES[code][0], request_of(code)
    before, after = (
        api.calculate(one, kind) for one in (request, with_path(request, DECLARED[code].field, as_assumed))
    )
    assert code not in [one["code"] for one in after["assumptions"]]
    assert redo(before["steps"]).items() <= redo(after["steps"]).items()


def test_a_fact_is_judged_against_the_required_factor_and_scatter_against_one(api):
    # 2 as assumed; 1.42 with the size factor of 100 mm; 1.64 at 99 %.
    def verdict(required, **unsaid):
        return api.calculate(said(required_safety_factor=required, **unsaid))["verdict"]

    assert [verdict(required, factors=None) for required in (1.4, 1.5, 2.1)] == ["passes", "depends", "fails"]
    assert verdict(2, survival_percent=None) == "passes"
    assert verdict(1, survival_percent=None, amplitude=170) == "depends"


def test_facts_that_decide_only_together_make_it_depend(api):
    result = api.calculate(said(factors=None, surface_finish=None))
    assert [one["decides"] for one in result["assumptions"]] == [False, False]
    assert result["together"]["value"] == approx(2 * 57.7 * 600**-0.718 * 1.189 * 100**-0.112)
    assert (result["verdict"], result["together"]["decides"], result["passes"]) == ("depends", True, True)


def test_a_reading_that_would_help_is_left_out_of_the_facts_together(api):
    # Axial load has no size factor, and would be the kinder here: 160 × 0.584 against 200 × 0.584 × 0.5.
    case = without(blocks((0, 80, 1000), surface_finish=None, factors={"size": 0.5}), "mode")
    rough = api.calculate(case | {"surface_finish": "hot_rolled"}, "damage")["damage"]
    assert api.calculate(case, "damage")["together"]["value"] == rough > 0


def test_checking_both_fibres_never_hides_the_one_that_was_given(api):
    for mean in (150, -150):
        both = {"rotating": False, "options": {"both_fibres": True}}
        assert api.calculate(said(mean=mean, **both))["safety_factor"] == approx(1 / (100 / 200 + 150 / 600))
        assert api.calculate(blocks((mean, 225, 1), **both), "damage")["damage"] == approx(1 / life_at(300))


def test_the_opposite_fibre_of_a_compressed_bar_yields_sooner(api):
    case = said(mean=150, amplitude=10, rotating=False, stresses={"axial": {"mean": -300, "amplitude": 0}})
    assert assumed(api, case)["fibre"] == assumed(api, case)["fibre"] | {"value": approx(450 / 460), "decides": True}


def test_nothing_decides_in_a_part_that_fails_or_where_nothing_is_judged(api):
    failing, limit = (
        api.calculate(said(amplitude=300, factors=None)),
        api.calculate(without(SAID, "factors"), "endurance-limit"),
    )
    assert (failing["verdict"], [one["decides"] for one in failing["assumptions"]]) == ("fails", [False])
    assert (limit["verdict"], [(one["value"], one["decides"]) for one in limit["assumptions"]]) == (
        None,
        [(approx(200 * 1.189 * 100**-0.112), False)],
    )


@pytest.mark.parametrize("kind", ["size", "capacity"])
def test_a_size_or_a_load_depends_where_it_would_fail(api, kind):
    case = without(SAID, "survival_percent") | {"section": bar(20), "loads": {"bending": {"mean": 0, "amplitude": 100}}}
    verdicts = [api.calculate(case | {"required_safety_factor": factor}, kind)["verdict"] for factor in (1.2, 1.25)]
    assert verdicts == ["depends", "passes"]  # 0.82 of it reaches 1 from 1.22 on
    assert api.calculate(without(case, "surface_finish") | {"required_safety_factor": 9}, kind)["verdict"] == "depends"


def test_each_method_of_a_comparison_has_its_own_verdict(api):
    result = api.calculate(
        said(material=TEMPERED, **DIN | {"method": None, "surface_finish": None, "factors": None}, amplitude=300),
        "compare",
    )
    assert (result["methods"]["din743"]["verdict"], result["methods"]["din743"]["assumptions"]) == ("passes", [])
    assert (result["verdict"], result["methods"]["goodman"]["verdict"]) == ("depends", "depends")


def test_din743_assumes_nothing_about_what_it_does_not_read(api):
    case = said(
        material=TEMPERED, **DIN | {"surface_finish": None, "survival_percent": None, "factors": {"notch": 2}}, mean=50
    )
    assert assumed(api, case | {"section": bar(80), "heat_treatment_diameter": 80, "temperature": 40}) == {}


@pytest.mark.parametrize(
    ("name", "is_assumed"),
    [
        ("C45", True), ("1.0503", True), ("16MnCr5", True), ("31CrMoV9", True), ("AISI 1141", True), ("40Х", True),
        ("C45 quenched and tempered", False), ("c45-quenched-and-tempered", False), ("6061-T6", False),
        ("AA 6061-T6", False), ("AISI 1045 cold-drawn", False), ("S235JR", False), ("AISI 304", False),
    ],
)  # fmt: skip
def test_a_name_that_says_no_condition(api, name, is_assumed):
    assert ("condition" in assumed(api, said(material=name))) == is_assumed
    assert ("condition" in assumed(api, said(material={"id": name}))) == is_assumed


def test_the_weakest_stored_condition_is_the_other_reading(site):
    case = said("axial", 380, 0, material="1.0503", section=bar(16))
    assert assumed(site.reader, case | {"material": "C40E"})["condition"]["value"] == approx(230 / 380)
    record = {"ultimate_strength": 650, "yield_strength": 480, "family": "steel"}
    site.engineer.post("/materials", {"designation": "C45", "condition": "cold-drawn"} | record, 201)
    one = assumed(site.reader, case)["condition"]
    assert (one["value"], one["otherwise"]) == (approx(340 / 380), "It is C45, normalized.")


@pytest.mark.parametrize("strength", ["ultimate_strength", "yield_strength"])
def test_a_strength_that_the_case_gives_is_the_users_word(api, strength):
    stored = {"ultimate_strength": 1100, "yield_strength": 900}[strength]
    assert assumed(api, said(material={"id": CLASSLESS, strength: stored}, section=bar(150))) == {}
    lowered = assumed(api, said(material={"id": CLASSLESS, strength: 0.9 * stored}, section=bar(150)))
    assert {code: one["value"] for code, one in lowered.items()} == {"stale_strength": approx(0.9 * 550 / 100)}


def k1(diameter, slope=0.34, start=16):
    return 1 - slope * log10(diameter / start)


@pytest.mark.parametrize(
    ("material", "size", "left"),
    [
        (CLASSLESS, {"section": bar(16)}, None),
        (CLASSLESS, {}, k1(100)),
        (CLASSLESS, {"section": bar(12), "heat_treatment_diameter": 60}, k1(60)),
        (CLASSLESS, {"section": {"shape": "rectangle", "width": 100, "height": 16}}, k1(27.586)),
        (CLASSLESS, {"section": {"shape": "tube", "diameter": 100, "inner_diameter": 60}}, k1(40)),
        ("S275N", {"section": {"shape": "tube", "diameter": 200, "inner_diameter": 100}}, k1(50, 0.26, 32)),
        ("AISI 1045 hot-rolled", {"section": bar(25)}, None),
        ("AISI 1045 hot-rolled", {"section": bar(50)}, k1(50) / k1(32)),
        ("AISI 1020 annealed", {"section": bar(50)}, k1(50) / k1(25)),
        (TEMPERED, {"section": bar(280)}, k1(280) / k1(250)),
        ("X20Cr13 quenched and tempered (+QT700)", {"section": bar(150)}, None),
        ("EN-GJL-350", {"section": bar(60)}, 202 / 250),
        ("EN-GJS-500-7", {"section": bar(200)}, 0.933),
        ("6061-T6", {"section": bar(200)}, None),
        (STEEL, {"section": bar(200)}, None),
        (STEEL | {"reference_diameter": 16}, {"section": bar(160)}, k1(160)),
    ],
)
def test_thick_stock_is_weaker(api, material, size, left):
    case = said("axial", -100, 0, material=material, **size)
    one = assumed(api, case).get("stock_size")
    assert (one and one["value"] / api.calculate(case)["safety_factor"]) == (left and approx(left, rel=2e-3))
    lowered = api.calculate(with_path(case, "options.lower_for_size", True))
    assert redo(lowered["steps"])["n"] == (one["value"] if one else api.calculate(case)["safety_factor"])


@pytest.mark.parametrize(
    ("material", "celsius", "left"),
    [
        ("S235JR", 300, 0.44), ("S235JR", 301, None), ("X5CrNi18-10", 200, 0.67), ("6061-T6", 175, 0.58),
        ("EN-GJS-500-7", 100, 1), ("EN-GJS-500-7", 101, None),
    ],
)  # fmt: skip
def test_heat_lowers_the_static_strengths_by_family(api, material, celsius, left):
    case = said("axial", 20, 0, material=material, temperature=celsius, factors={"temperature": 1})
    one = assumed(api, case)["hot_strength"]
    assert one["value"] == (left and approx(left * api.calculate(case)["safety_factor"]))
    assert (one["decides"], bool(one["reason"])) == (left is None, left is None)


def test_a_temperature_factor_alone_shows_that_the_part_is_hot(api):
    assert assumed(api, said("axial", 300, 0, factors={"temperature": 0.6}))["hot_strength"]["value"] == approx(0.9)


def test_the_hot_strength_factor_leaves_the_endurance_limit_alone(api):
    result = api.calculate(said("axial", 150, 40, factors={"hot_strength": 0.5}))
    assert (result["fatigue_safety_factor"], result["yield_safety_factor"]) == approx((1 / (0.25 + 0.5), 225 / 190))


@pytest.mark.parametrize("material", ["6061-T6", "EN-GJL-250", STEEL | {"family": "copper"}])
def test_no_metal_is_refused_up_to_50_degrees(api, material):
    cool = api.calculate(said(material=material, temperature=50))
    assert cool["safety_factor"] == api.calculate(said(material=material))["safety_factor"]
    assert "hot_strength" not in [one["code"] for one in cool["assumptions"]]
    assert "temperature" in api.refusal(said(material=material, temperature=51))


@pytest.mark.parametrize(
    ("kind", "fields", "is_assumed"),
    [
        (CHECK, {}, False),
        (CHECK, {"material": {"ultimate_strength": 600, "yield_strength": 450}}, True),
        (CHECK, {"surface_finish": "machined"}, True),
        (CHECK, {"section": bar(20), "notch": {"shape": "keyseat"}}, True),
        (CHECK, {"temperature": 80}, True),
        (CHECK, {"temperature": 200, "factors": {"temperature": 0.8}}, True),
        (CHECK, {"method": "silovsky"}, True),
        (CHECK, {"method": "konovodov", "options": {"psi": "gost"}}, True),
        ("life", {}, True),
    ],
)
def test_steel_is_assumed_only_where_a_rule_for_it_was_used(api, kind, fields, is_assumed):
    one = assumed(api, said(**{"material": without(STEEL, "family")} | fields), kind).get("family")
    assert (one and (one["value"], one["decides"], one["field"])) == (
        (None, True, "material.family") if is_assumed else None
    )


def test_the_lowest_yield_ratios_are_the_catalogs(api):
    lowest = {}
    for record in api.get("/materials", limit=500, min_yield_strength=1)["items"]:
        ratio = record["yield_strength"] / record["ultimate_strength"]
        lowest[record["family"]] = min(ratio, lowest.get(record["family"], 1))
    assert approx(lowest | {"other": min(lowest.values())}, abs=0.01) == LOWEST_YIELD_RATIOS


def test_a_notch_that_yields_well_before_it_fails_relieves_its_mean(api):
    soft = STEEL | {"yield_strength": 300}
    assert assumed(api, said("axial", 280, 5, material=soft, factors={"notch": 2})) == {}


def test_blocks_on_a_turning_shaft_are_fully_reversed(api):
    case = blocks((200, 100, 1000))
    assert assumed(api, case, "damage")["rotating"]["value"] == approx(1000 / life_at(300))
    assert api.calculate(case | {"rotating": True}, "damage")["damage"] == approx(1000 / life_at(300))


@pytest.mark.parametrize(
    ("history", "is_assumed"), [([0, 90, 0], True), ([0, 90, -90, 0], False), ([80, 70, 80, 70, 80, -80], True)]
)
def test_a_history_with_a_mean_cannot_be_calculated_as_turning(api, history, is_assumed):
    case = without(blocks(), "blocks") | {"history": history}
    one = assumed(api, case, "damage").get("rotating")
    assert (one and (one["value"], one["decides"])) == ((None, True) if is_assumed else None)
    assert "rotating" not in assumed(api, case | {"rotating": False}, "damage")
    assert "rotating" in api.refusal(case | {"rotating": True}, "damage")


def test_a_rectangle_does_not_turn(api):
    assert assumed(api, said(mean=100, section={"shape": "rectangle", "width": 10, "height": 10})) == {}


def test_the_local_line_takes_torsion_by_von_mises(api):
    # Shigley 8e, Problem 6-15, prints 45,800 cycles.
    steel = {"family": "steel", "ultimate_strength": 551, "yield_strength": 413, "bending": {"endurance_limit": 276}}
    assert assumed(api, said("torsion", 0, 207, material=steel), "life")["life_line"]["value"] == approx(
        45_800, rel=0.02
    )


@pytest.mark.parametrize(
    ("kind", "request_", "field"),
    [
        (CHECK, said(amplitude=0.1), "stresses"),
        ("life", said(amplitude=0.1), "stresses"),
        ("compare", said(amplitude=0.1), "stresses"),
        ("capacity", said(stresses=None, section=bar(20), loads={"axial": {"max": 80, "ratio": -1}}), "loads"),
        ("damage", blocks((0, 0.3, 10)), "blocks"),
        ("multiaxial", {"amplitudes": {"x": 0.1}, "limits": {"x": 200}}, "amplitudes"),
        (
            "probability",
            {"amplitudes": {"x": {"distribution": "rayleigh", "scale": 0.1}}, "limits": {"x": 200}},
            "amplitudes",
        ),
        (
            "size",
            said(stresses=None, section={"shape": "round"}, loads={"axial": {"max": 80, "ratio": -1}}),
            "section.diameter",
        ),
        (CHECK, said(section=bar(0.03)), "section.diameter"),
        (CHECK, said(material=STEEL | {"bending": {"endurance_limit": 430}}), "material.bending.endurance_limit"),
        (CHECK, said(material=STEEL | {"torsion": {"endurance_limit": 210}}), "material.torsion.endurance_limit"),
        ("damage", without(blocks(), "blocks") | {"history": [0.001, -0.001]}, "history"),
        (CHECK, said(section={"shape": "tube", "diameter": 100, "inner_diameter": 96.1}), "section.inner_diameter"),
        (CHECK, said(material=TEMPERED, section=bar(200), heat_treatment_diameter=0.2), "heat_treatment_diameter"),
    ],
)
def test_a_likely_slip_is_named(api, kind, request_, field):
    warnings = [one["message"] for one in api.calculate(request_, kind)["warnings"] if one["code"] == "implausible"]
    assert [message.partition(":")[0] for message in warnings] == [field]


@pytest.mark.parametrize("amplitude", ["0.1 MPa", 0, 4.1])
def test_a_load_with_its_unit_or_none_at_all_is_no_slip(api, amplitude):
    assert "implausible" not in codes(api.calculate(said(amplitude=amplitude)))


def test_no_material_of_the_catalog_is_implausible(api):
    ranking = api.calculate(without(said(), "material"), "material-selection")
    assert [one["id"] for one in ranking["items"] if "implausible" in one["warning_codes"]] == []


def test_setting_a_strength_aside_is_no_word_on_the_others(api):
    case = said(material={"id": "EN-GJL-250", "yield_strength": None}, section=bar(120))
    assert "stock_size" in assumed(api, case)


def test_lowering_that_is_asked_for_takes_the_strengths_that_are_still_stored(api):
    case = said("axial", 500, 0, material={"id": CLASSLESS, "ultimate_strength": 1100}, section=bar(160))
    result = api.calculate(case | {"options": {"lower_for_size": True}})
    assert (result["fatigue_safety_factor"], result["yield_safety_factor"]) == approx((1100 / 500, 900 * 0.66 / 500))


@pytest.mark.parametrize(
    ("record", "code", "is_assumed"),
    [
        *(
            ({"condition": text, "family": "steel"}, "condition", True)
            for text in ("heat treated", "30 HRC", "+C", "zušlechtěno")
        ),
        ({"condition": "annealed", "family": "steel"}, "condition", False),
        ({"condition": "annealed at 650 C", "family": "steel"}, "condition", False),
        ({"condition": "ductile iron", "family": "cast_iron"}, "yield_strength", True),
        ({"condition": "grey iron", "family": "cast_iron"}, "yield_strength", False),
    ],
)
def test_a_users_own_record_is_read_like_the_catalogs(site, record, code, is_assumed):
    figures = {"designation": "Ours", "ultimate_strength": 400, "bending": {"endurance_limit": 190}}
    site.engineer.post("/materials", figures | record, 201)
    assert (code in assumed(site.reader, said(material="Ours"))) == is_assumed


def test_one_notched_principal_stress_raises_the_question_for_the_other(api):
    stresses = [{"mean": 0, "amplitude": 40, "notch_factor": 2}, {"mean": 0, "amplitude": 80}]
    one = assumed(api, PRINCIPAL | {"principal": stresses, "in_phase": True}, "multiaxial")["unnotched_mode"]
    assert one["value"] == approx(160 / (2 * sqrt(40**2 + 80**2 - 40 * 80)))


def test_a_comparison_counts_the_methods_that_the_other_reading_lets_in(api):
    case = said("axial", 110, 90, material=without(STEEL, "yield_strength"))
    assert assumed(api, case, "compare")["yield_strength"]["value"] == approx(1 / (90 / 160 + 110 / 228))  # Soderberg


def test_a_damage_sum_takes_a_rare_peak_against_yield(api):
    result = api.calculate(blocks((0, 100, 10), peak_stresses={"bending": 900}), "damage")
    assert (redo(result["steps"])["n_y"], result["verdict"]) == (0.5, "fails")


RANDOM = {"amplitudes": {"x": {"distribution": "rayleigh", "scale": 60}}, "limits": {"x": 200}}


@pytest.mark.parametrize(
    ("kind", "request_", "field", "value"),
    [
        ("probability", RANDOM, "required_safety_factor", 2),
        ("multiaxial", {"amplitudes": {"x": 60}, "limits": {"x": 200}}, "peak_stresses", {"axial": 900}),
        ("multiaxial", PRINCIPAL | {"principal": [{"mean": 300, "amplitude": 0}]}, "rotating", True),
        ("damage", blocks((0, 100, 10)), "peak_loads", {"bending": 900}),
    ],
)
def test_a_demand_that_cannot_be_used_is_never_plainly_passed(api, kind, request_, field, value):
    assert api.calculate(request_, kind)["verdict"] == "passes"
    one = assumed(api, request_ | {field: value}, kind)["unused_demand"]
    assert (one["field"], one["value"], one["decides"]) == (field, None, True)


def test_a_capacity_is_judged_at_the_load_that_it_returns(api):
    small, large = (
        said(mean=40 * scale, amplitude=12 * scale, factors={"notch": 2.2}, rotating=False) for scale in (1, 20)
    )
    assert list(assumed(api, small, "capacity")) == list(assumed(api, large, "capacity"))


def test_scatter_does_not_decide_a_size_that_still_bears_it(api):
    # At 250 mm, where the size model ends, the factor is 2.07, and 0.82 of that at 99 %.
    case = without(SAID, "survival_percent", "factors") | {"section": {"shape": "round"}, "required_safety_factor": 2}
    result = api.calculate(case | {"loads": {"bending": {"mean": 0, "amplitude": 95_000}}}, "size")
    assert (result["verdict"], result["assumptions"][0]["value"]) == ("passes", None)


def test_a_lowered_strength_must_still_fit_the_given_ones(api):
    case = said(material={"id": CLASSLESS, "yield_strength": 900}, section=bar(150), options={"lower_for_size": True})
    assert "material.yield_strength" in api.refusal(case)


def test_given_strengths_that_were_not_lowered_still_draw_the_warning(api):
    def warns(material):
        return "thicker_than_reference" in codes(
            api.calculate(said(material=material, section=bar(150), options={"lower_for_size": True}))
        )

    assert (warns(CLASSLESS), warns({"id": CLASSLESS, "ultimate_strength": 1100, "yield_strength": 900})) == (
        False,
        True,
    )


def test_a_factor_for_torsion_alone_makes_torsion_the_other_mode(api):
    case = without(blocks((0, 80, 1000), factors={"notch": {"torsion": 2}}), "mode")
    assert assumed(api, case, "damage")["mode"]["value"] == approx(1000 / life_at(80, 432, 60))


def test_a_fact_in_a_life_or_damage_has_the_figure_that_was_judged(api):
    rough = {"factors": None, "required_safety_factor": 1.5}
    cycles = life_at(150, limit=200 * 1.189 * 100**-0.112)
    of_life, of_damage = (
        assumed(api, said(**rough), "life")["size"],
        assumed(api, blocks((0, 100, 1e7), **rough), "damage")["size"],
    )
    assert (of_life["value"], of_life["judged_value"], of_life["decides"]) == (None, approx(cycles), True)
    assert (of_damage["value"], of_damage["judged_value"], of_damage["decides"]) == (0, approx(1e7 / cycles), True)
