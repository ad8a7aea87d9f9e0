"""A shaft in the form, in the record and in its picture."""

import re

import pytest
from pytest import approx

from service.calculations.kinds import EXAMPLES
from tests.shafts.made import random_shaft, shaft
from tests.web.browser import Browser
from tests.web.test_pages import answer, curl_body
from tests.web.test_report import report

TYPED = {
    "material": "C45",
    "segments.0.length": "100",
    "segments.0.diameter": "30",
    "segments.2.length": "300",
    "segments.2.diameter": "40",
    "bearings.0.position": "0",
    "bearings.1.position": "400",
    "elements.1.type": "force",
    "elements.1.position": "200",
    "elements.1.force_y": "-2 kN",
}


@pytest.fixture
def engineer(site):
    browser = Browser(site, "engineer")
    browser.open("/calculator/shaft")
    return browser


def press_row(browser, what, typed=None):
    return browser.press("Add a segment", typed, set=f"action=switch&row={what}")


def test_rows_are_added_inserted_and_removed_without_losing_input(engineer):
    press_row(engineer, "add segments 0", TYPED)
    press_row(engineer, "remove segments 2", {"segments.0.length": "7", "segments.0.diameter": "20"})
    engineer.press("Add a bearing")
    assert "bearings.2.position" in engineer.form("Calculate")["values"]
    engineer.press("Compare")
    engineer.press("Shaft")
    request = curl_body(engineer.press("Calculate"))
    assert [(one["length"], one["diameter"]) for one in request["segments"]] == [(7, 20), (100, 30), (300, 40)]
    assert request["elements"] == [{"type": "force", "position": 200, "force_y": "-2 kN"}]


def test_an_error_names_its_row_as_the_form_numbers_it(engineer):
    html = engineer.press("Calculate", TYPED | {"elements.1.position": "401"}, 422)
    assert "Element 1, position</a>" in html and 'aria-describedby="elements.0.position-error"' in html


def test_an_unchecked_shoulder_is_settled_in_its_row(engineer):
    html = engineer.press("Calculate", TYPED | {"segments.0.diameter": "39.5", "fillet_radius": "1"})
    assert "not checked" in html
    assert "not checked" not in engineer.press("Calculate", {"segments.0.factors.stress_concentration": "1.5"})


def test_the_picture_follows_what_is_typed_and_says_what_it_lacks(engineer, site):
    def drawn(**typed):
        values = engineer.form("Calculate")["values"] | typed
        return engineer.client.post("/calculator/shaft/picture", data=values).json

    entries = len(site.entries(limit=500))
    off, whole = drawn(**TYPED | {"bearings.1.position": "500"}), drawn(**TYPED)
    assert drawn()["image"] is None
    assert off["note"].startswith("Bearing 2, position: This is off the shaft")
    assert whole["image"]["height"] > off["image"]["height"] and "Deflection" in whole["image"]["alt"]
    assert "Deflection" not in drawn(**TYPED | {"material": "no such"})["image"]["alt"]
    assert len(site.entries(limit=500)) == entries


@pytest.mark.parametrize("seed", range(3))
def test_a_saved_shaft_replays_reopens_whole_and_its_sections_open_as_checks(site, engineer, seed):
    saved = site.engineer.save(random_shaft(seed), "shaft")
    assert site.reader.post("/analyses/1/versions/1/replay")["matches"]
    html = engineer.open("/analyses/1")
    assert answer(engineer.follow("Open as a check")) == answer(html)
    engineer.open("/calculator/shaft?analysis=1&version=1")
    again = site.reader.calculate(curl_body(engineer.press("Calculate")), "shaft")
    assert again["sections"] == saved["result"]["sections"]


def test_a_change_of_material_or_of_a_notchs_finish_reaches_a_saved_shaft(site):
    keyseat = {"shape": "keyseat", "position": 200, "surface_finish": "ground"}
    site.engineer.save(shaft(material="C45", notches=[keyseat]), "shaft")
    (item,) = site.engineer.post("/materials/C45/impact", {"bending": {"endurance_limit": 100}})["items"]
    assert (item["passed"], item["passes"]) == (True, False)
    site.admin.patch("/surface-finishes/ground", {"coefficient": 0.79, "reason": "Tests"}, etag=1)
    now = site.reader.get("/analyses/1")
    assert now["today"]["headline"] == approx(now["headline"] * 0.79 / 1.58)


def test_the_report_has_each_row_and_names_stay_text(site):
    request = EXAMPLES["helical-pinion"].request
    named = [one | {"name": "$x^{ #eval <b>"} for one in request["bearings"]]
    site.engineer.save(request | {"bearings": named}, "shaft")
    text = report(site, 1)
    assert all(words in text for words in ("The keyseat at 80 mm governs", "helix angle 15°", "$x^{ #eval <b>", "3136"))


def test_the_diagram_has_the_results_own_figures(api):
    plot = api.post("/diagrams/shaft", shaft(), headers={"Accept": "application/json"})
    assert (max(plot["curves"][0]["y"]), plot["shaft"]["bearings"][1]["force_y"]) == approx((400, 2000))
    assert plot["factors"][0]["value"] == api.calculate(shaft(), "shaft")["safety_factor"]
    svg = api.request("POST", "/diagrams/shaft", shaft(), {"Accept": "image/svg+xml"}).text
    assert re.findall(r"<!-- ([↑↓].*?) -->", svg) == ["↓ 4000\u00a0N", *["↑ 2000\u00a0N"] * 2]
