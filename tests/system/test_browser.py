"""The pages in headless Chromium."""

import re
import zipfile

import pytest
import requests

from tests.record.test_today import shaft
from tests.tables.ways import SAMPLES, from_xlsx
from tests.web.browser import PASSWORD


def test_one_part_goes_the_whole_way(visit):
    author = visit()
    author.follow("Users")
    author.fill({"name": "checker", "role": "qa"})
    author.press("Add")
    author.press("Make a password link")
    checker = visit(author.text("pre"))
    author.press("Sign out")
    author.fill({"name": "admin", "password": PASSWORD})
    author.press("Sign in")

    author.page.locator("#material").press_sequentially("11 500")
    author.page.get_by_role("option", name="11500.1").wait_for()
    author.page.keyboard.press("ArrowDown")
    author.page.keyboard.press("Enter")
    author.page.get_by_text("Give factors outright").click()
    author.choose("Other loads")
    author.fill({"section.diameter": "30", "method": "hyca", "factors.reduction": "2.3"})
    author.fill(
        {
            "cycle.axial:term1": "max",
            "cycle.axial:value1": "100 kN",
            "cycle.axial:term2": "slope",
            "cycle.axial:value2": "1.4",
        }
    )
    author.press("Calculate")
    assert author.text(".answer strong") == "1.43"  # Hýča and Lauschmann, case 5.1
    author.save("Táhlo")
    author.press("Submit for review")
    checker.follow("Review")
    checker.follow("Táhlo")
    checker.press("Approve")

    author.follow("New version from this")
    author.fill({"section.diameter": "60"})
    author.press("Calculate")
    author.press("Save")
    author.press("Submit for review")
    checker.follow("Review")
    checker.follow("Táhlo")
    assert re.search(r"Diameter d\s+30\smm\s+60\smm", checker.text(".diff"))
    checker.press("Approve")
    assert all(words in checker.report() for words in ("Táhlo", "APPROVED", "5.71", "checker"))

    checker.follow("Audit")
    assert "checker approved version 2 of analysis 1." in checker.text(".trail")
    checker.follow("Verify and checkpoints")
    checker.page.set_input_files("#file", checker.download("Download a checkpoint"))
    checker.press("Verify")
    assert re.search(r"Intact.*Checkpoint\s+checked", checker.text(".verdict"), re.S)


def test_switching_units_never_changes_what_was_typed(visit):
    user = visit()
    user.follow("A shouldered shaft")
    before = user.text(".answer strong")
    user.page.get_by_role("radio", name="US").check()
    assert user.page.get_by_text("The input has changed").is_visible()
    user.press("Calculate")
    assert (user.text(".answer strong"), "ksi" in user.text(".steps")) == (before, True)
    user.page.get_by_text("The same over HTTP").click()
    user.page.get_by_role("button", name="Copy as curl").click()
    user.page.get_by_text("Copied").wait_for()
    assert '"diameter":"30 mm"' in user.page.evaluate("navigator.clipboard.readText()")
    user.fill({"cycle.bending:value2": "900"})
    user.page.get_by_role("radio", name="Stresses").check()
    assert user.page.input_value('[name="cycle.bending:value2"]') == "900 lbf·in"
    user.press("How long does it last?")
    user.press("Damage")
    assert user.page.input_value("#history_unit") == "ksi"


def test_tables_are_uploaded_previewed_and_downloaded(visit):
    user = visit()
    user.press("Load cases")
    user.page.set_input_files("#file", SAMPLES / "load-cases.csv")
    user.fill({"material": "AISI 1040"})
    user.press("Check the table")
    assert len(from_xlsx(user.download("Download the result as XLSX").read_bytes())) == 5
    user.follow("Materials")
    user.follow("Import")
    user.page.set_input_files("#file", SAMPLES / "materials.csv")
    for button, outcome in (("Preview", "A preview"), ("Import", "Imported.")):
        user.press(button)
        assert outcome in user.text("main")


def test_no_page_is_wider_than_a_tablet_and_the_api_docs_load(visit):
    user = visit()
    user.page.set_viewport_size({"width": 768, "height": 1024})
    base = user.page.url.partition("/calculator")[0]
    for path in (
        "/calculator/compare?example=compare",
        "/load-cases",
        "/nodes",
        "/calculator/multiaxial?example=invariant",
        "/materials",
        "/materials/C45",
        "/materials/C45/edit",
        "/factors",
        "/audit",
        "/parts",
        "/analyses/at-risk",
        "/account",
    ):
        user.page.goto(base + path)
        assert user.page.evaluate("document.documentElement.scrollWidth") <= 768, path
    user.page.goto(base + "/api/docs")
    user.page.get_by_text("/api/v1/calculations/size").first.wait_for()


def test_a_shaft_goes_through_din743_to_a_report(visit):
    user = visit()
    user.choose("Other loads")
    user.page.get_by_text("Rare peaks").click()
    user.fill({"material": "42CrMo4", "section.diameter": "50", "notch.shape": "keyseat", "method": "din743"})
    user.fill(
        {
            "heat_treatment_diameter": "50",
            "options.overload_case": "1",
            "peak_loads.bending": "1800",
            "peak_loads.torsion": "4500",
        }
    )
    user.fill(
        {
            "cycle.bending:value1": "0",
            "cycle.bending:value2": "1200",
            "cycle.torsion:value1": "3000",
            "cycle.torsion:value2": "0",
        }
    )
    user.press("Calculate")
    user.save("Keyed shaft")
    assert all(words in user.report() for words in ("1.27", "2.57", "at second hand"))  # Beiblatt 1, example 5.3


def test_a_history_file_goes_through_a_damage_sum_to_a_report(visit, tmp_path):
    (file := tmp_path / "history.csv").write_text(
        "Time;Stress [MPa]\n" + "".join(f"{n};{(-1) ** n * 400},0\n" for n in range(5001))
    )
    user = visit()
    user.press("How long does it last?")
    user.press("Damage")
    user.page.get_by_role("radio", name="A history").check()
    user.page.set_input_files("#file", file)
    user.fill({"material": "C45", "section.diameter": "8"})
    user.press("Calculate")
    user.save("Test rig")
    # 2500 cycles of 400 MPa, on the line from 630 to 350 MPa, where life is 208,200 cycles.
    assert all(words in user.report() for words in ("0.012 Depends", "5001 values", "Load spectrum"))


def test_one_click_settles_a_deciding_assumption(visit):
    user = visit()
    user.fill({"material": "36CrNiMo4 quenched and tempered", "section.diameter": "150", "surface_finish": "machined"})
    user.choose("Other loads")
    user.fill({"cycle.axial:value1": "11500 kN", "cycle.axial:value2": "350 kN"})
    user.press("Calculate")
    assert user.text(".verdict .word") == "Depends"
    with user.page.expect_navigation():
        user.page.get_by_role("cell", name="They fall with its size").get_by_role("button").click()
    # DIN 743's K1 leaves 0.6695 of 900 MPa, against a peak of 670.6 MPa.
    assert (user.text(".verdict strong"), user.text(".verdict .word")) == ("0.90", "Fails")


@pytest.fixture
def qa(visit):
    """QA, at the review queue. Part SH-1042 has version 1 approved at 350 / 137 = 2.55, and version 3 rejected. A cam
    with the same stress awaits review. Since then the material's limit has fallen to 185 MPa, which leaves 1.35."""
    server, admin = visit.server, visit()
    tokens = {"admin": re.search(r"(?<!=)fs_\S+", server.output)[0]}

    def call(user, path, body=None, method="POST"):
        headers = {"Authorization": f"Bearer {tokens[user]}", "If-Match": "*"}
        reply = requests.request(method, f"{server.address}/api/v1{path}", json=body, headers=headers, timeout=30)
        assert reply.ok, reply.text
        return reply.json()

    for name, role in (("author", "engineer"), ("checker", "qa")):
        call("admin", "/users", {"name": name, "role": role})
        tokens[name] = call("admin", f"/users/{name}/tokens", {"label": "tests"})["token"]
    saved = {"kind": "safety-factor", "input": shaft(137, required_safety_factor=1.5)}
    call("author", "/analyses", saved | {"title": "Pump shaft", "part_number": "SH-1042"})
    call("author", "/analyses", saved | {"title": "Cam", "part_number": "CM-7"})
    for _ in range(2):
        call("author", "/analyses/1/versions", saved)
    for analysis, version in ((1, 1), (1, 3), (2, 1)):
        call("author", f"/analyses/{analysis}/versions/{version}/submit")
    call("checker", "/analyses/1/versions/1/approve")
    call("checker", "/analyses/1/versions/3/reject", {"comment": "No keyseat"})
    call("author", "/materials/C45", {"bending": {"endurance_limit": 185}, "reason": "Supplier's tests"}, "PATCH")
    admin.page.goto(f"{server.address}/users/checker")
    admin.press("Make a password link")
    return visit(admin.text("pre"))


def test_qa_sees_what_is_in_force_for_a_part(qa):
    qa.follow("Analyses")
    qa.fill({"status": "approved"})
    qa.press("Search")
    assert re.search(r"Pump shaft\s+No. 1, version 1", qa.text("table"))
    qa.follow("SH-1042")
    assert re.search(r"Version 1\s+In force\s+approved.*Version 3\s+Newest\s+rejected", qa.text("table"), re.S)
    with zipfile.ZipFile(qa.download("Download the dossier", "link")) as dossier:
        assert {"in-force/analysis-1-v1.pdf", "entries.csv", "checkpoint.json"} <= set(dossier.namelist())


def test_qa_sees_whether_it_still_holds(qa):
    assert qa.text("h1") == "Awaiting review 1"
    assert re.search(r"2.55 passes.*1.35 fails", qa.text("table"), re.S)
    qa.follow("Cam")
    assert (qa.text(".verdict strong"), qa.text(".verdict .word")) == ("1.35", "Fails")
    qa.press("Approve")
    assert "Give your reason" in qa.text("main")
    qa.follow("Review")
    qa.follow("1 approved analysis would no longer pass")
    qa.follow("Pump shaft")
    qa.fill({"comment": "The steel is weaker than we knew"})
    qa.press("Withdraw")
    assert all(words in qa.report() for words in ("WITHDRAWN", "The steel is weaker", "It would fail today"))


def test_qa_sees_all_that_happened_to_it(qa):
    qa.follow("Audit")
    qa.fill({"q": "sh-1042"})
    qa.press("Search")
    trail = qa.text(".trail")
    assert ("checker rejected version 3 of analysis 1" in trail, "Cam" in trail) == (True, False)
    qa.fill({"q": "1.0503"})
    qa.press("Search")
    assert re.search(r"made revision 2 .*350 MPa → 185 MPa", qa.text(".trail").replace("\xa0", " "), re.S)
