"""A first check in Chromium, which succeeds and is never lost; a phone; and accessibility."""

import pytest

from service.calculations.kinds import EXAMPLES
from tests.tables.ways import SAMPLES
from tests.web.browser import PASSWORD

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}
PART = {"material": "AISI 1040", "notch.shape": "shoulder", "surface_finish": "machined"}
SIZES = ("shaft.moment", "shaft.torque", "section.diameter", "notch.outer_diameter", "notch.radius")
SHAFTS = {"SI": ("339", "226", "38,1", "47,625", "1,905"), "US": ("250 ft-lb", "2000", "1.5", "1.875", "0.075")}


def sign_in_again(user):
    user.page.context.clear_cookies(name="fatigue_session")
    user.press("Calculate")
    user.fill({"name": "admin", "password": PASSWORD})
    user.press("Sign in")


def test_a_shaft_goes_from_an_empty_form_to_its_report_in_either_units_and_is_never_lost(visit):
    user, figures = visit(), []
    page = user.page
    page.set_viewport_size(LAPTOP)
    for units, sizes in SHAFTS.items():
        typed = PART | dict(zip(SIZES, sizes, strict=True))
        user.follow("Calculator")
        user.choose(units)
        assert page.locator("#shaft\\.torque").bounding_box()["y"] < 500
        user.fill(typed)
        user.follow("Materials")
        user.follow("Calculator")
        sign_in_again(user)
        assert {name: user.value(name) for name in typed} == typed
        page.locator("#sheet").evaluate("sheet => sheet.scrollTop = 300")
        user.press("Calculate")
        figures.append(user.text(".answer strong"))
        assert page.locator("#sheet").evaluate("sheet => sheet.scrollTop") == 300
        assert page.locator(".verdict").bounding_box()["y"] < 200

        page.go_back()
        assert {name: user.value(name) for name in typed} == typed
        page.go_forward()
        page.reload()
        user.press("Sign out")
        user.fill({"name": "admin", "password": PASSWORD})
        user.press("Sign in")
        assert user.text(".answer strong") == figures[-1]

        page.get_by_text("Save as an analysis").click()
        user.fill({"shaft.torque": "9"})
        page.reload()
        assert page.locator("button[value=save]").is_disabled()
        user.fill({"shaft.torque": typed["shaft.torque"]})
        user.press("Calculate")
        user.save("Shaft")
    assert figures[0] == figures[1]
    report = user.report()
    assert all(words in report for words in (figures[0], "D = 1.875 in", "3000 lbf·in (250 ft-lb)", "75.4 ksi"))


def test_a_chosen_file_survives_and_a_table_goes_to_its_report(visit):
    user = visit()
    user.press("Load cases")
    user.page.set_input_files("#file", SAMPLES / "load-cases.csv")
    user.fill({"material": "AISI 1040"})
    user.follow("Materials")
    user.follow("Calculator")
    user.page.wait_for_function("() => document.querySelector('#file').files.length")
    user.press("Check the table")
    user.fill({"surface_finish": "ground"})
    user.press("Check the table")
    user.page.get_by_role("button", name="Factor", exact=True).click()
    assert "Emergency stop" in user.text("[data-sortable] tbody tr")
    user.save("Duty")
    assert "Emergency stop" in user.report()


def test_the_shafts_loads_are_carried_over_and_a_suggestion_shows_its_figures(visit):
    user = visit()
    user.page.locator("#material").press_sequentially("AISI 104")
    user.page.get_by_role("option", name="AISI 1040").first.click()
    user.page.wait_for_function("() => document.getElementById('material.ultimate_strength').placeholder === '520'")
    user.fill({"shaft.moment": "300", "shaft.torque": "200", "shaft.duty": "on_and_off", "section.diameter": "30"})
    user.press("Calculate")
    before = user.text(".answer strong")
    user.choose("Other loads")
    user.press("Calculate")
    assert (user.text(".answer strong"), user.value("cycle.torsion:term1")) == (before, "max")


def test_reloading_issues_no_second_token(visit):
    user = visit()
    user.follow("admin")
    user.fill({"label": "CAD"})
    user.press("Issue")
    assert user.text("pre").startswith("fs_")
    user.page.reload()
    assert (user.text("main").count("CAD"), user.page.locator("pre").count()) == (1, 0)


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_every_page_fits_and_axe_finds_nothing_serious(visit, size):
    from axe_playwright_python.sync_playwright import Axe

    user, base, faults = visit(), visit.server.address, []
    page = user.page
    page.set_viewport_size(size)
    page.goto(f"{base}/calculator/safety-factor?example=chapter-3-3")
    assert page.locator('[name="cycle.bending:value2"]').bounding_box()["width"] > 90
    user.fill({"required_safety_factor": "1.1"})
    user.press("Calculate")
    user.save("Shaft")
    user.press("Submit for review")
    if size is PHONE:
        tops = [
            page.locator(one).first.bounding_box()["y"]
            for one in (".verdict", "[value=rejected]", "[data-folds-on-phone]")
        ]
        assert (tops, page.locator(".steps").is_visible()) == (sorted(tops), False)
    examples = [
        f"/calculator/{one.kind}?example={slug}"
        for slug, one in {one.kind: (slug, one) for slug, one in EXAMPLES.items()}.values()
    ]
    lists = (
        "/analyses",
        "/analyses/1",
        "/analyses/1/diff",
        "/analyses/at-risk",
        "/reviews",
        "/parts",
        "/audit",
        "/audit/verify",
    )
    materials = (
        "/materials",
        "/materials/C45",
        "/materials/C45/edit",
        "/materials/import",
        "/materials/compare?id=C45",
        "/factors",
    )
    for path in (*examples, *lists, *materials, "/load-cases", "/users", "/users/admin", "/account", "/sign-in"):
        page.goto(base + path)
        serious = [one for one in Axe().run(page).response["violations"] if one["impact"] in ("serious", "critical")]
        faults += [(path, one["id"], one["nodes"][0]["html"][:150]) for one in serious]
        if page.evaluate("document.documentElement.scrollWidth") > size["width"]:
            faults.append((path, "too wide"))
    assert faults == []


def test_no_switch_changes_or_hides_what_was_given(visit, tmp_path):
    user = visit()
    user.page.get_by_text("Rare peaks").click()
    loads = {"shaft.moment": "400", "shaft.torque": "600", "shaft.duty": "reversing", "peak_loads.torsion": "9000"}
    user.fill(loads | {"material": "C45", "section.diameter": "40"})
    for way in ("Other loads", "Stresses"):
        user.page.get_by_role("radio", name=way).evaluate("one => one.click()")  # with no pointer or key
        user.press("Calculate")
        assert user.page.locator('[name="peak_loads.torsion"]').is_visible()
        user.choose("A turning shaft")
        assert {name: user.value(name) for name in loads} == loads
    user.choose("Other loads")
    user.fill({"cycle.bending:value2": "50"})
    user.choose("A turning shaft")
    assert user.page.locator('[name="cycle.bending:value2"]').is_visible()

    (history := tmp_path / "history.csv").write_text("Time,Stress\n0,0\n1,45\n2,-40\n")
    user.press("Clear the form")
    user.choose("US")
    user.press("How long does it last?")
    user.press("Damage")
    user.choose("A history")
    user.page.set_input_files("#file", history)
    user.fill({"material": "C45"})
    user.press("Calculate")
    user.choose("SI")
    assert user.value("history_unit") == "ksi"


def test_each_tab_keeps_its_own_typing(visit):
    user = visit()
    user.fill({"shaft.moment": "400"})
    other = user.page.context.new_page()
    other.goto(visit.server.address)
    other.fill('[name="shaft.moment"]', "999")
    with other.expect_navigation():
        other.keyboard.press("Enter")
    for page, moment in ((user.page, "400"), (other, "999")):
        page.reload()
        assert page.input_value('[name="shaft.moment"]') == moment
