"""The verdict and its assumptions, on the pages and in the report."""

import io
import re
from html import unescape

import pytest

from tests.calculations.test_assumptions import CASES, request_of
from tests.support import case
from tests.web.browser import Browser
from tests.web.test_report import report

TURNING = case(
    material="S355J0", section={"shape": "round", "diameter": 8}, stresses={"bending": {"mean": 280, "amplitude": 0}}
)
"""355 / 280 = 1.27 if it stands still, and 235 / 280 = 0.84 if it turns."""


def words(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html)).split())


def beside_the_verdict(html):
    return words(re.search(r'<section class="verdict.*?</section>', html, re.S)[0])


def test_what_decides_stands_beside_the_verdict_and_is_no_warning(site):
    warnings = site.engineer.save(TURNING)["result"]["warnings"]
    html = Browser(site, "qa").open("/analyses/1")
    assert re.search("1.27 Depends .* The part stands still. .* It turns. 0.84", beside_the_verdict(html))
    assert "polished" not in beside_the_verdict(html)
    assert "Assumed, without deciding: surface, survival" in words(html)
    printed = report(site)
    assert all(text in printed for text in ("1.27 Depends", "It turns. 0.84", "The surface is polished (1.27)"))
    assert len(warnings) == 2
    assert not any(one["message"] in text for one in warnings for text in (words(html), printed))


def test_lists_show_the_verdict(site):
    site.engineer.save(TURNING)
    site.engineer.post("/analyses/1/versions/1/submit")
    browser = Browser(site, "qa")
    assert all('badge depends">depends' in browser.open(path) for path in ("/analyses", "/reviews"))


@pytest.mark.parametrize(
    ("kind", "fields", "shown"),
    [
        ("life", {"cycles": 1e5}, "Life at 2 times the stresses 59 613 cycles Fails Needed 100 000 cycles"),
        (
            "damage",
            {"stresses": None, "blocks": [{"mean": 0, "amplitude": 150, "cycles": 10}], "repeats": 6000},
            "Fails Repeats to failure 5961 Needed 6000",
        ),
    ],
)
def test_life_and_damage_show_the_figure_that_was_judged(site, kind, fields, shown):
    # Twice 150 MPa lasts 10^(6 − 3 lg 1.5 / lg 2.7) = 59,613 cycles.
    stresses = {"bending": {"mean": 0, "amplitude": 150}}
    site.engineer.save(case(**{"stresses": stresses, "required_safety_factor": 2} | fields), kind)
    assert shown in beside_the_verdict(Browser(site, "qa").open("/analyses/1"))


def test_the_form_has_the_field_of_every_assumption(site):
    browser = Browser(site, "engineer")
    for number, (code, (kind, *_)) in enumerate(CASES.items(), 1):
        [field] = [
            one["field"]
            for one in site.engineer.save(request_of(code), kind)["result"]["assumptions"]
            if one["code"] == code
        ]
        browser.open(f"/calculator/{kind}?analysis={number}&version=1")
        html = browser.press("Calculate")
        assert f'data-field="{field}"' in html and f'id="{field}"' in html, code


def test_a_file_with_no_unit_stays_so_when_it_is_saved(site):
    browser = Browser(site, "engineer")
    browser.open("/calculator/damage")
    browser.press("Calculate", {"material": "S355J0", "section.shape": ""}, file=(io.BytesIO(b"50\n-50\n"), "rig.txt"))
    browser.press("Save", title="Rig")
    assert "unit" in [one["code"] for one in site.reader.get("/analyses/1")["result"]["assumptions"]]


def test_a_family_left_blank_is_assumed_until_it_is_chosen(site):
    browser = Browser(site, "engineer")
    browser.open("/materials/new")
    assert "Steel assumed" in words(browser.press("Add the material", designation="Bar", ultimate_strength="310"))
    browser.open("/materials/bar/edit")
    browser.press("Show the impact", family="steel")
    assert (
        "Steel assumed" not in words(browser.press("Save as revision 2", reason="Certificate")).partition("History")[0]
    )
