"""The calculator's form, without JavaScript: what is typed is read as it was meant, and is never lost."""

import io
import math
import re
import zlib
from html import unescape

import pytest

from service.accounts import drafts
from service.calculations.kinds import KINDS
from service.web.pages import COOKIE
from tests.calculations.test_assumptions import CASES, request_of
from tests.tables.ways import SAMPLES
from tests.web.browser import PASSWORD, Browser
from tests.web.test_pages import answer, curl_body

SHAFT = {
    "material": "C45",
    "shaft.moment": "300",
    "shaft.torque": "200",
    "section.diameter": "40",
    "notch.shape": "shoulder",
    "notch.outer_diameter": "48",
    "notch.radius": "2",
}


@pytest.fixture
def engineer(site):
    browser = Browser(site, "engineer")
    browser.open("/")
    return browser


def asked(html):
    return re.findall(r'data-field="[^"]*">([^<]*)</a>:', html)


def file(text):
    return io.BytesIO(text.encode()), "loads.csv"


@pytest.mark.parametrize(
    ("radius", "torque", "units", "meant"),
    [
        ("1,5", "1.200", "si", None),
        ("2", "1.200", "si", None),
        ("2", "1,200", "si", None),
        ("1.5", "1,200", "si", None),
        ("2", "1.200 kN*m", "si", None),
        ("2", "1,200", "us", None),
        ("1.5", "1.200", "si", 1.2),
        ("1,5", "1,200", "si", 1.2),
        ("1,5", "1.200,5", "si", 1200.5),
        ("1,5", "1 200", "si", 1200),
        ("2", "1.200", "us", 1.2),
    ],
)
def test_a_number_that_reads_two_ways_is_asked_about(engineer, radius, torque, units, meant):
    typed = SHAFT | {"notch.radius": radius, "shaft.torque": torque, "units": units, "factors.size": "1"}
    html = engineer.press("Calculate", typed, 200 if meant else 422)
    if not meant:
        assert asked(html) == ["Torque"]
        html = engineer.press("1200")
    read = KINDS["safety-factor"].load(curl_body(html))["loads"]["torsion"]["mean"]
    scale = 1000 if "kN" in torque else 4.4482216152605 * 0.0254 if units == "us" else 1
    assert read == pytest.approx((meant or 1200) * scale)


def test_two_decimal_marks_become_one_with_a_click(engineer):
    engineer.press("Calculate", SHAFT | {"notch.radius": "1,5", "shaft.torque": "20.5", "shaft.moment": "30.25"}, 422)
    assert curl_body(engineer.press("Use a point throughout"))["notch"]["radius"] == 1.5


def test_a_pasted_history_and_a_material_are_asked_about_too(engineer):
    engineer.open("/calculator/damage")
    history = {"material": "C45", "cycles_from": "history", "history": "1.200\n-1.100\n900"}
    assert "Point 1: Is 1.200 meant as 1.2 or as 1200?" in engineer.press("Calculate", history, 422)
    engineer.open("/materials/new")
    engineer.press("Add the material", designation="New", ultimate_strength="1.080", status=422)
    assert "1080\u00a0MPa" in engineer.press("1080")


def test_a_saved_figure_with_three_decimals_comes_back_unasked(site, engineer):
    site.engineer.save({"material": "C45", "stresses": {"bending": {"mean": 1.125, "amplitude": "2.125 ksi"}}})
    engineer.open("/calculator/safety-factor?analysis=1&version=1")
    stresses = KINDS["safety-factor"].load(curl_body(engineer.press("Calculate")))["stresses"]["bending"]
    assert stresses == {"mean": 1.125, "amplitude": pytest.approx(2.125 * 6.894757)}


@pytest.mark.parametrize(
    ("duty", "mean", "amplitude"), [("steady", 1, 0), ("on_and_off", 0.5, 0.5), ("reversing", 0, 1)]
)
def test_a_turning_shaft_has_reversed_bending_and_the_torque_that_was_chosen(site, engineer, duty, mean, amplitude):
    modes = site.reader.calculate(curl_body(engineer.press("Calculate", SHAFT | {"shaft.duty": duty})))["modes"]
    bending, torsion = 32 * 300e3 / (math.pi * 40**3), 16 * 200e3 / (math.pi * 40**3)
    assert (modes["bending"]["mean"], modes["bending"]["amplitude"]) == (0, pytest.approx(bending))
    assert (modes["torsion"]["mean"], modes["torsion"]["amplitude"]) == pytest.approx(
        (mean * torsion, amplitude * torsion)
    )


def test_no_load_is_dropped_for_being_typed_in_the_other_way(engineer):
    assert "but not both" in engineer.press("Calculate", SHAFT | {"cycle.axial:value1": "5000"}, 422)
    assert "but not both" in engineer.press("Calculate", {"cycle.axial:value1": "", "stated_as": "stresses"}, 422)


def test_a_blank_mean_or_amplitude_is_zero_but_no_other_term_is(engineer):
    typed = {"material": "C45", "stated_as": "stresses", "cycle.bending:value2": "100", "cycle.torsion:value1": "50"}
    assert curl_body(engineer.press("Calculate", typed))["stresses"] == {
        "bending": {"mean": 0, "amplitude": 100},
        "torsion": {"mean": 50, "amplitude": 0},
    }
    engineer.press("Calculate", {"cycle.torsion:term1": "max", "cycle.torsion:term2": "min"}, 422)


def test_all_that_is_wrong_is_told_at_once_and_a_candidate_can_be_clicked(engineer):
    typed = {"material": "42CrMo5", "notch.shape": "shoulder", "notch.radius": "2 kN", "method": "din743"}
    html = engineer.press("Calculate", typed, 422)
    assert asked(html) == [
        "Material", "Loads", "Diameter d", "Outer diameter D", "Roughness Rz", "Heat-treated diameter", "Radius r"
    ]  # fmt: skip
    rest = SHAFT | {"material": "42CrMo5", "roughness": "10", "heat_treatment_diameter": "50"}
    assert answer(engineer.press("42CrMo4, quenched and tempered", rest))


def test_an_override_shows_the_stored_figure(engineer):
    field = r'name="material.ultimate_strength" value="" autocomplete="off" placeholder="([^"]*)"'
    assert re.search(field, engineer.open("/calculator/safety-factor?material=AISI+1040"))[1] == "520"
    assert engineer.client.get("/material-figures?name=AISI+1040&in=us").json["material.ultimate_strength"] == "75.4"


@pytest.mark.parametrize("code", CASES)
def test_each_button_beside_an_assumption_settles_it(site, engineer, code):
    kind = CASES[code][0]
    (told,) = [
        one for one in site.engineer.save(request_of(code), kind)["result"]["assumptions"] if one["code"] == code
    ]
    engineer.open(f"/calculator/{kind}?analysis=1&version=1")
    html, form = unescape(engineer.press("Calculate")), engineer.form("Calculate")
    offers = re.findall(r'name="set" value="([^"]*)"', html.partition(told["assumed"])[2].partition("</tr>")[0])
    assert offers
    for offer in offers:
        after = engineer.client.post(form["action"], data=form["values"] | {"set": offer}, follow_redirects=True)
        assert after.status_code == 200, (offer, asked(after.text))
        assert told["assumed"] not in unescape(after.text), offer


def test_a_result_has_an_address_that_repeats_nothing_and_a_colleague_can_open(site, engineer):
    figure, address = answer(engineer.press("Calculate", SHAFT)), engineer.address
    colleague = Browser(site, "reader")
    entries = site.entries()[0]["sequence"]
    assert [answer(browser.open(address)) for browser in (engineer, colleague)] == [figure] * 2
    assert site.entries()[0]["sequence"] == entries
    assert "draft is gone" in colleague.open("/calculator/safety-factor?draft=unknown", 404)
    colleague.open("/")
    assert colleague.form("Calculate")["values"]["material"] == ""


def test_the_form_is_there_after_other_pages_and_after_signing_in_again(engineer):
    figure = answer(engineer.press("Calculate", SHAFT))
    engineer.open("/materials/C60")
    engineer.open("/calculator/safety-factor?material=C60")
    assert engineer.form("Calculate")["values"].items() >= (SHAFT | {"material": "C60"}).items()
    engineer.client.delete_cookie(COOKIE)
    engineer.open("/")
    assert answer(engineer.press("Sign in", name="engineer", password=PASSWORD)) == figure
    engineer.press("Clear the form")
    assert engineer.form("Calculate")["values"]["shaft.moment"] == ""


def test_every_answer_to_a_form_is_a_redirect(site):
    site.engineer.save()
    admin = Browser(site, "admin")
    for path, button, typed, status in (
        ("/account", "Issue", {"label": "Tool"}, 200),
        ("/account", "Change it", {"current": "not it at all", "password": "x" * 12, "again": "x" * 12}, 422),
        ("/users/qa", "Make a password link", {}, 200),
        ("/users", "Add", {"name": ""}, 422),
        ("/analyses/1", "Replay", {}, 200),
        ("/audit/verify", "Verify", {}, 200),
        ("/materials/C45/edit", "Show the impact", {"notes": "New"}, 200),
        ("/materials/import", "Preview", {"file": file("Name,Rm\nNew,500")}, 200),
    ):
        admin.open(path)
        html = admin.press(button, typed, status)
        assert admin.page.request.method == "GET"
        entries, secrets = site.entries()[0]["sequence"], re.findall(r"fs_[\w-]+", html)
        assert (len(secrets), "fs_" in admin.open(admin.address, status)) == (
            button in ("Issue", "Make a password link"),
            False,
        )
        assert site.entries()[0]["sequence"] == entries
    kept = b"".join(zlib.decompress(content) for (content,) in site.sql("SELECT content FROM drafts"))
    assert not re.search(rb"fs_[\w-]{40}|x{12}|not it at all", kept)


def test_a_stale_result_is_not_saved_and_a_result_is_saved_once(site, engineer):
    engineer.press("Calculate", SHAFT)
    assert "Nothing was saved" in engineer.press("Save", {"shaft.moment": "900"}, 409, title="Shaft")
    site.engineer.patch("/materials/C45", {"bending": {"endurance_limit": 300}, "reason": "Tests"}, etag=1)
    assert "has changed since this was calculated" in engineer.open(engineer.address, 409)
    figure, address = answer(engineer.press("Save", status=409)), engineer.address
    assert site.reader.get("/analyses")["items"] == []
    for _ in range(2):
        engineer.open(address, 409)
        assert answer(engineer.press("Save")) == figure
    assert len(site.reader.get("/analyses")["items"]) == 1


def test_old_and_surplus_drafts_go(site, engineer, monkeypatch):
    monkeypatch.setattr(drafts, "MOST_A_USER", 2)
    for _ in range(5):
        engineer.press("Calculate", SHAFT)
    assert site.sql("SELECT count(*) FROM drafts") == [(3,)]
    site.sql("UPDATE drafts SET created_at = '2020'")
    engineer.open(engineer.address, 404)
    engineer.open("/calculator/safety-factor?example=shaft")
    assert site.sql("SELECT count(*) FROM drafts") == [(1,)]


def test_a_column_is_mapped_on_the_page_and_the_file_need_not_be_chosen_again(engineer):
    engineer.open("/load-cases")
    typed = {"material": "C45", "stated_as": "stresses", "cycle.bending:value1": "0", "rotating": "false"}
    html = engineer.press("Check the table", typed, 422, file=file("Case,Sigma a,Load factor\nOne,10,1\nTwo,20,1\n"))
    assert "parameter" not in html
    said = {"meaning:B": "stresses.bending.amplitude", "unit:B": "ksi", "meaning:C": "ignored"}
    html = engineer.press("Read it this way", {f"file:load-cases:{name}": text for name, text in said.items()})
    assert answer(html) == f"{350 / (20 * 6.894757):.2f}"
    engineer.press("Check the table", status=422, file=file("Case,Sigma a,Load factor\nOne,11,3\n"))


@pytest.mark.parametrize("units", ["si", "us"])
def test_each_template_is_read_as_it_is(engineer, units):
    def template(name, more=""):
        return file(engineer.open(f"/templates/{name}.csv") + more)

    engineer.open(f"/materials?units={units}")

    table, history, materials = (
        template("load-cases"),
        template("history"),
        template("materials", "New,,steel,90,70,40,Us"),
    )
    engineer.open("/load-cases")
    engineer.press("Check the table", {"material": "C45", "section.diameter": "2 in"}, file=table)
    engineer.open("/calculator/damage")
    engineer.press("Calculate", {"material": "C45", "cycles_from": "history"}, file=history)
    engineer.open("/materials/import")
    assert "1 new" in engineer.press("Preview", file=materials)


def test_a_table_is_saved_and_its_rows_open_as_checks(site, engineer):
    engineer.open("/load-cases")
    lowest = answer(
        engineer.press("Check the table", material="AISI 1040", file=file((SAMPLES / "load-cases.csv").read_text()))
    )
    result = engineer.address
    engineer.press("Save", title="Duty")
    for page in (result, "/analyses/1"):
        engineer.open(page)
        assert answer(engineer.follow("Open as a check", 3)) == lowest
    engineer.open("/load-cases?analysis=1&version=1")
    engineer.press("Check the table")
    engineer.press("Save")
    assert site.reader.get("/analyses/1/diff")["changes"] == []


def test_a_table_that_cannot_be_saved_says_why_and_its_rows_still_open(engineer):
    engineer.open("/load-cases")
    table = "Material,Bending amplitude [MPa],Bending mean [MPa]\nC45,100,0\nAISI 1040,100,0\n"
    html = engineer.press("Check the table", stated_as="stresses", file=file(table))
    assert ("needs one material" in html, 'value="save"' in html) == (True, False)
    assert answer(engineer.follow("Open as a check", 1)) == "3.50"


def test_a_ranking_leads_to_a_check_with_the_same_factor(engineer):
    best = answer(engineer.open("/calculator/material-selection?example=material-selection"))
    assert answer(engineer.follow("Check with this one")) == best


@pytest.mark.parametrize("table", ["Case,Bending moment,Torque\nA,300,200\n", "LC;Mb;Mt\nA;300;200\n"])
def test_a_table_with_no_known_heading_is_mapped_and_equals_the_turning_shaft(engineer, table):
    single = answer(engineer.press("Calculate", SHAFT))
    engineer.press("Load cases", {"shaft.moment": "", "shaft.torque": ""})
    assert "What column C is" in engineer.press("Check the table", status=422, file=file(table))
    said = {"file:load-cases:meaning:B": "loads.bending.mean", "file:load-cases:meaning:C": "loads.torsion.mean"}
    html = engineer.press("Read it this way", said)
    assert (answer(html), "so they are zero: Bending moment, amplitude; Torque, amplitude." in html) == (single, True)


def test_a_table_says_which_of_the_forms_loads_it_keeps_and_which_it_replaces(engineer):
    engineer.press("Load cases", SHAFT)
    html = unescape(engineer.press("Check the table", file=file("Case,Bending moment mean [N*m]\nA,100\n")))
    assert "from the form: Torque, mean 200\u00a0N·m." in html
    assert "place of the form's: Bending moment, mean 300\u00a0N·m." in html
    assert "were not used" not in html


def test_in_us_units_a_column_with_no_unit_is_asked_about(engineer):
    engineer.open("/load-cases?units=us")
    table, part = (
        "Case,Axial force mean,Axial force amplitude\nFull,0,15000\n",
        {"material": "C45", "section.diameter": "1"},
    )
    assert asked(engineer.press("Check the table", part, 422, file=file(table))) == ["Column B", "Column C"]
    html = engineer.press("Read it this way", {f"file:load-cases:unit:{letter}": "lbf" for letter in "BC"})
    assert "15\u202f000" in html
    engineer.open("/materials/import")
    assert "has no unit" in engineer.press("Preview", status=422, file=file("Name,Rm\nNew,90"))


def test_a_peak_is_not_left_behind_by_a_change_of_calculation(engineer):
    engineer.press("How long does it last?", SHAFT | {"peak_loads.torsion": "9000"})
    engineer.press("Damage")
    block = {"blocks.0:value2": "60", "blocks.0.cycles": "1000", "mode": "bending"}
    assert curl_body(engineer.press("Calculate", block))["peak_loads"] == {"torsion": 9000}


@pytest.mark.parametrize(("typed", "inches"), [('1.5"', 1.5), ("1 1/2", 1.5), ("1-7/8 in", 1.875), ("15/16", 0.9375)])
def test_a_size_is_typed_as_on_a_drawing_and_revised_in_the_same_units(site, engineer, typed, inches):
    shaft = {"material": "C45", "shaft.moment": "900", "section.diameter": typed, "units": "us"}
    assert curl_body(engineer.press("Calculate", shaft))["section"]["diameter"] == f"{inches} in"
    engineer.press("Save", title="Shaft")
    colleague = Browser(site, "engineer2")
    colleague.open("/calculator/safety-factor?analysis=1&version=1")
    assert (
        colleague.form("Calculate")["values"].items()
        >= {"units": "us", "stated_as": "shaft", "shaft.moment": "900"}.items()
    )


def test_a_column_of_figures_is_no_label_and_inches_in_an_si_form_keep_the_unit_in_question(engineer):
    engineer.open("/load-cases")
    table, part = "Lastfall;Biegung;Axial force mean\nVoll;1600;5000\n", {"material": "C45", "section.diameter": "1 in"}
    assert asked(engineer.press("Check the table", part, 422, file=file(table))) == ["Column B"]
    assert asked(engineer.press("Read it this way", {"file:load-cases:meaning:B": "ignored"}, 422)) == ["Column C"]
