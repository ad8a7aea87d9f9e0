"""Strength by size. The expected strengths are those of EN 10083-3, EN 10025-2 and EN 1561."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.calculations.formulas import redo
from tests.support import codes
from tests.tables.readers import batch, materials, refusal
from tests.web.browser import Browser

PULLED = {"stresses": {"axial": {"mean": 90, "amplitude": 10}}}
SIZES = [
    {"up_to": 20, "ultimate_strength": 800, "yield_strength": 600},
    {"up_to": 60, "ultimate_strength": 700, "yield_strength": None},
]


def bar(diameter):
    return {"section": {"shape": "round", "diameter": diameter}}


def flat(width, height):
    return {"section": {"shape": "rectangle", "width": width, "height": height}}


def tube(diameter, inner):
    return {"section": {"shape": "tube", "diameter": diameter, "inner_diameter": inner}}


def steps(api, material, part):
    result = api.calculate({"material": material} | PULLED | part)
    redo(result["steps"])
    return {step["symbol"]: step["value"] for step in result["steps"]}


@pytest.mark.parametrize(
    ("material", "part", "up_to", "ultimate", "yielding"),
    [
        ("42CrMo4", bar(16), 16, 1100, 900),
        ("42CrMo4", bar(16.01), 40, 1000, 750),
        ("42CrMo4", bar(30) | {"heat_treatment_diameter": 120}, 160, 800, 550),
        ("42CrMo4", {"heat_treatment_diameter": 50}, 100, 900, 650),
        ("42CrMo4", bar(38) | {"notch": {"shape": "shoulder", "outer_diameter": 45, "radius": 2}}, 100, 900, 650),
        ("42CrMo4", bar(400), 250, 750, 500),
        ("42CrMo4", flat(20, 10), 40, 1000, 750),
        ("42CrMo4", tube(100, 50), 100, 900, 650),
        ("S355J2", tube(100, 50), 40, 470, 345),
        ("S355J2", flat(300, 16), 16, 470, 355),
        ("EN-GJL-250", bar(30), 30, 250, None),
        ("EN-GJL-250", flat(100, 30), 40, 195, None),
        ("30CrNiMo8", bar(30), 40, 1030, 850),
        ({"id": "42CrMo4", "yield_strength": 850}, bar(150), 160, 850, 850),
        ({"id": "42CrMo4", "ultimate_strength": 700}, bar(150), 160, 700, 550),
    ],
)
def test_a_part_has_the_strengths_of_its_class(api, material, part, up_to, ultimate, yielding):
    found = steps(api, material, part)
    assert (found["d_cl"], found["S_u"], found.get("S_y")) == (up_to, ultimate, yielding)


def test_the_limits_fall_with_the_ultimate_strength_unless_the_case_vouches_for_that(api):
    assert steps(api, "42CrMo4", bar(150))["S′_ax"] == approx(440 * 800 / 1100)
    assert steps(api, {"id": "42CrMo4", "ultimate_strength": 1100}, bar(150))["S′_ax"] == 440
    assert steps(api, {"id": "42CrMo4", "yield_strength": 900}, bar(150))["S′_ax"] == approx(440 * 800 / 1100)


@pytest.mark.parametrize(("part", "is_assumed"), [(bar(250), False), (bar(251), True), ({}, True)])
def test_only_past_the_last_class_is_the_size_assumed(api, part, is_assumed):
    result = api.calculate({"material": "42CrMo4+QT"} | PULLED | part)
    assert ("stock_size" in [one["code"] for one in result["assumptions"]]) == is_assumed


def test_with_no_size_the_other_reading_is_the_class_of_100_mm(api):
    assert steps(api, "42CrMo4", {"options": {"lower_for_size": True}})["S_y"] == 650


def test_din743_takes_k1_and_no_class(api):
    found = steps(api, "42CrMo4", bar(150) | {"method": "din743", "heat_treatment_diameter": 150, "roughness": 6.3})
    assert ("d_cl" in found, found["S_y"], found["S_y,d"]) == (False, 900, approx(900 * found["K_1,y"]))


@given(st.floats(0.9, 1.25), st.sampled_from([(16, 900), (40, 750), (100, 650)]))
def test_every_diameter_above_the_one_found_passes(api, share, edge):
    diameter, strength = edge
    force = share * strength * 0.82 * 3.1416 * diameter**2 / 4
    part = {"material": "42CrMo4", "section": {"shape": "round"}, "loads": {"axial": {"mean": force, "amplitude": 0}}}
    found = api.calculate(part, "size")["diameter"]
    larger = [one for one in (found, diameter * (1 + 1e-9), found * 1.05) if one >= found]
    result = api.post("/batches/safety-factor", {"case": part, "columns": {"section.diameter": larger}})
    assert result["failing_rows"] == 0


def test_sizing_sees_a_gap_that_is_narrower_than_its_grid(api):
    force = 650 * 3.14159265 * 40.001**2 / 4  # 40 mm passes by 15 %, and just above it nothing does
    part = {"material": "42CrMo4", "section": {"shape": "round"}, "loads": {"axial": {"mean": force, "amplitude": 0}}}
    assert 40.001 <= api.calculate(part, "size")["diameter"] < 40.1


def test_a_ranking_gives_the_strengths_at_size_and_can_put_the_least_strong_first(api):
    part = bar(150) | {"stresses": {"axial": {"mean": 400, "amplitude": 10}}, "filters": {"standard": "EN 10083"}}
    result = api.calculate(part | {"order": "least_strong"}, "material-selection")
    items, passing = result["items"], result["passing"]
    (one,) = [item for item in items if item["designation"] == "42CrMoS4"]
    assert (one["ultimate_strength"], one["yield_strength"], one["yield_safety_factor"]) == (
        800,
        550,
        approx(550 / 410),
    )
    assert [item["passes"] for item in items] == [True] * passing + [False] * (len(items) - passing)
    strengths = [item["ultimate_strength"] for item in items[:passing]]
    assert (strengths, result["safety_factor"]) == (sorted(strengths), items[0]["safety_factor"])
    assert 0 < passing < len(items)


def test_sizes_are_revised_in_order_and_lose_their_old_source(site):
    record = site.engineer.patch("/materials/42CrMo4", {"sizes": SIZES[::-1], "reason": "Certificates"}, etag=1)
    assert (record["sizes"], record["sources"]["sizes"]) == (SIZES, None)
    found = steps(site.reader, "42CrMo4", bar(50))
    assert (found["S_u"], found["S_y"]) == (700, approx(900 * 700 / 1100))
    assert "sizes_unchanged" in codes(
        site.engineer.patch("/materials/42CrMo4", {"yield_strength": 880, "reason": "x"}, etag=2)
    )


@pytest.mark.parametrize(
    ("sizes", "field"),
    [
        ([SIZES[0], SIZES[0]], "sizes"),
        ([SIZES[0] | {"yield_strength": 900}], "sizes.0.yield_strength"),
        ([{"up_to": 20}], "sizes.0.ultimate_strength"),
    ],
)
def test_sizes_that_make_no_sense_are_refused(site, sizes, field):
    problem = site.engineer.patch("/materials/C45", {"sizes": sizes, "reason": "x"}, 422, etag=1)
    assert problem["errors"][0]["field"] == field


@pytest.mark.parametrize(
    "table",
    [
        "Name,Rm,Re,Sizes\nA,800,600,20: 800/600 | 6 cm: 700",
        "Name,Size up to [mm],Rm,Re,Source\nA,20–60,700,,\nA,≤ 20,800,600,Tests",
    ],
)
def test_sizes_are_imported_in_a_cell_or_as_rows(api, table):
    (row,) = materials(api, table)["rows"]
    assert (row["sizes"], row["ultimate_strength"], row["yield_strength"]) == (SIZES, 800, 600)


@pytest.mark.parametrize(
    ("table", "told"),
    [
        ("Name,Rm,Sizes\nA,800,20: 800 | 60 700", "C2"),
        ("Name,Rm [ksi],Sizes\nA,160,1: 160", "column C"),
        ("Name,Up to,Rm,Endurance limit\nA,20,800,400\nA,60,700,300", "D3"),
        ("Name,Up to,Rm,Re\nA,20,800,600\nA,60,700,750", "D3"),
    ],
)
def test_a_bad_size_is_refused_at_its_cell(api, table, told):
    assert refusal(materials(api, table)).startswith(told)


def test_a_row_for_one_class_leaves_the_others_and_the_materials_own_figures(api):
    (row,) = materials(api, "Name,Condition,Up to,Rm,Re\n42CrMo4,+QT,160,780,540")["rows"]
    assert [size["yield_strength"] for size in row["sizes"]] == [900, 750, 650, 540, 500]
    assert (row["ultimate_strength"], row["yield_strength"]) == (1100, 900)


@pytest.mark.parametrize(("cell", "expected"), [("", 550), ("none", None)])
def test_a_class_keeps_its_yield_strength_unless_that_is_taken_away(api, cell, expected):
    (row,) = materials(api, f"Name,Condition,Up to,Rm,Re\n42CrMo4,+QT,160,780,{cell}")["rows"]
    assert [size["yield_strength"] for size in row["sizes"]] == [900, 750, 650, expected, 500]


@pytest.mark.parametrize("name", ["AISI 4340,normalized", "42CrMo4,+QT"])
def test_a_class_can_be_added_past_those_that_are_stored(api, name):
    (row,) = materials(api, f"Name,Condition,Up to,Rm,Re\n{name},500,700,450")["rows"]
    assert row["sizes"][-1] == {"up_to": 500, "ultimate_strength": 700, "yield_strength": 450}


@pytest.mark.parametrize("name", ["42CrMo4,QT,", "42CrMo4+QT,,", "S355J2,+N,", "Ours,,42CrMo4+QT", "St 52-3,our melt,"])
def test_a_new_record_that_takes_a_name_from_one_with_classes_says_so(api, name):
    (row,) = materials(api, f"Name,Condition,Aliases,Family,Rm,Re\n{name},steel,500,355")["rows"]
    assert [(one["code"], "size classes" in one["message"]) for one in row["warnings"]] == [("name_taken_over", True)]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"reference_diameter": 100}, "reference_covers_class"),
        ({"sizes": SIZES}, "size_class_without_yield"),
        ({"sizes": [SIZES[0] | {"ultimate_strength": 1500}]}, "size_class_stronger"),
        ({"sizes": [SIZES[0], SIZES[1] | {"ultimate_strength": 900}]}, "size_classes_rise"),
        ({"ultimate_strength": 950}, "limits_rise_at_size"),
    ],
)
def test_classes_that_may_not_do_what_was_meant_draw_a_warning(api, change, code):
    assert code in codes(api.post("/materials/42CrMo4/impact", change))


def test_din743_tells_where_k1_is_far_above_the_class(api):
    din = PULLED | bar(60) | {"method": "din743", "heat_treatment_diameter": 60, "roughness": 6.3}
    found = ["k1_above_size_class" in codes(api.calculate(din | {"material": name})) for name in ("16MnCr5", "42CrMo4")]
    assert found == [True, False]


def test_a_batch_takes_the_size_of_the_stock_from_a_column(api):
    part = {"material": "42CrMo4"} | bar(15) | {"stresses": {"axial": {"mean": 90}}}
    reply = batch(api, "Axial amplitude [MPa],Stock size [mm]\n10,15\n10,150", part)
    assert reply["columns"]["yield_safety_factor"] == approx([9, 5.5])


def test_other_properties_are_imported_where_they_are_plain_figures(api):
    table = "Name,Rm,E [GPa],Density [g/cm³],Hardness,Elongation [%],Equivalents\nA,800,205,7.85,28 HRC,14,like 4140"
    (row,) = materials(api, table)["rows"]
    found = [row[name] for name in ("elastic_modulus", "density", "hardness", "elongation", "equivalents")]
    assert found == [205_000, 7850, None, 14, []]


def test_the_form_edits_sizes_and_nothing_else(site):
    browser = Browser(site, "engineer")
    browser.open("/materials/42CrMo4/edit")
    browser.press("Show the impact", sizes="20: 800/600\r\n60: 700")
    assert "Over 20, up to 60" in browser.press("Save as revision 2", reason="Certificates")
    changed = {one["path"].partition(".")[0] for one in site.reader.get("/materials/42CrMo4/revisions/2")["changes"]}
    assert (changed, site.reader.get("/materials/42CrMo4")["sizes"]) == ({"sizes", "sources"}, SIZES)
