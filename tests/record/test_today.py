"""Today's result of a saved version, and the approved ones that would no longer pass."""

import pytest
from pytest import approx

from service.analyses import at_risk, saving, today
from service.calculations.kinds import KINDS
from tests.record.tampering import tamper
from tests.support import case
from tests.web.browser import Browser
from tests.web.test_report import report

STATED = {"surface_finish": "polished", "survival_percent": 50, "factors": {"size": 1}}
"""With these, a part of C45 has the stored bending limit of 350 MPa, and nothing is assumed about it."""


def shaft(amplitude, material="C45", **fields):
    return case(
        **{"material": material, "stresses": {"bending": {"mean": 0, "amplitude": amplitude}}} | STATED | fields
    )


def weaken(site, limit=150, etag=1):
    site.engineer.patch("/materials/C45", {"bending": {"endurance_limit": limit}, "reason": "New tests"}, etag=etag)


def brief(now):
    return now and (now["effect"], now["headline"], now["passes"], now["verdict"])


def at_risk_of(site, **query):
    found = site.reader.get("/analyses/at-risk", **query)
    return [one["id"] for one in found["items"]], {name: count for name, count in found["counts"].items() if count}


def test_an_outdated_version_has_todays_result_everywhere_and_keeps_its_own(site):
    assert site.approved(shaft(175), part_number="SH-1")["today"] is None
    weaken(site)
    shown = site.reader.get("/analyses/1")
    assert (shown["headline"], shown["verdict"]) == (2, "passes")
    assert brief(shown["today"]) == ("worse", approx(150 / 175), False, "fails")
    assert {"path": "data.material.bending.endurance_limit", "from": 350, "to": 150} in shown["today"]["changes"]
    for path in ("/analyses", "/analyses/1/versions", "/analyses/at-risk"):
        assert site.reader.get(path)["items"][0]["today"] == shown["today"]
    weaken(site, 280, etag=2)
    assert brief(site.reader.get("/analyses/1")["today"]) == ("changed", approx(1.6), True, "passes")


def test_today_is_what_a_recalculation_gives_for_every_kind(site):
    for kind in KINDS.values():
        site.engineer.save(kind.example | ({"material": "C45"} if "material" in kind.example else {}), kind.name)
    weaken(site, 300)
    outdated = site.reader.get("/analyses", outdated="true")["items"]
    assert len(outdated) > 6
    for old in outdated:
        fresh = site.engineer.post(f"/analyses/{old['id']}/recalculate", status=201, etag=1)
        assert (old["today"]["headline"], fresh["today"]) == (fresh["headline"], None), old["kind"]


def test_a_named_revision_does_not_hide_todays_data(site):
    weaken(site)
    saved = site.engineer.save(shaft(175, {"id": "C45", "revision": 1}))
    assert (saved["headline"], saved["today"]["headline"]) == (2, approx(150 / 175))


def test_a_revised_factor_counts_too(site):
    site.approved(shaft(250, survival_percent=99))
    for percent in site.reader.get("/reliability-factors")["items"][::-1]:
        if percent["survival_percent"] >= 99:
            site.admin.patch(
                f"/reliability-factors/{percent['survival_percent']:g}", {"factor": 0.5, "reason": "x"}, etag=1
            )
    assert brief(site.reader.get("/analyses/1")["today"]) == ("worse", approx(350 * 0.5 / 250), False, "fails")


def test_what_can_no_longer_be_calculated_does_not_pass(site):
    site.approved(shaft(100))
    site.engineer.patch("/materials/C45", {"withdrawn": True, "reason": "Banned"}, etag=1)
    now = site.reader.get("/analyses/1")["today"]
    assert (brief(now), "withdrawn" in now["errors"][0]["message"]) == (("worse", None, False, "fails"), True)
    assert at_risk_of(site) == ([1], {"fails": 1})


def test_a_load_or_a_material_that_was_chosen_fails_once_it_no_longer_holds(site):
    site.approved(shaft(100), kind="capacity")
    ranking = shaft(175, None, filters={"q": "quenched and tempered", "max_ultimate_strength": 700}, limit=1)
    chosen = site.approved(ranking, kind="material-selection")["result"]["items"][0]["id"]
    for material in {chosen, "c45-quenched-and-tempered"}:
        site.engineer.patch(f"/materials/{material}", {"bending": {"endurance_limit": 150}, "reason": "x"}, etag=1)
    assert at_risk_of(site) == ([2, 1], {"fails": 2})
    assert site.reader.get("/analyses/2")["today"]["headline"] == approx(150 / 175)


@pytest.mark.parametrize(
    ("kind", "request_"),
    [
        ("life", shaft(400)),
        ("life", shaft(0, stresses=None, cycles=500_000)),
        ("endurance-limit", shaft(0, stresses=None)),
    ],
)
def test_a_figure_with_no_pass_mark_is_listed_once_it_falls(site, kind, request_):
    site.approved(request_, kind=kind)
    weaken(site, 300)
    assert at_risk_of(site, group="weaker") == ([1], {"weaker": 1})
    assert "It is weaker today" in report(site)
    weaken(site, 360, etag=2)
    assert at_risk_of(site) == ([], {"holds": 1})


def test_a_limit_that_falls_in_another_mode_than_the_first_is_weaker_too(site):
    before = site.approved(shaft(0, stresses=None), kind="endurance-limit")["result"]["torsion"]["part_limit"]
    change = {"torsion": {"endurance_limit": 100}, "reason": "Tests"}
    assert site.engineer.post("/materials/C45/impact", change)["items"][0]["effect"] == "worse"
    site.engineer.patch("/materials/C45", change, etag=1)
    assert at_risk_of(site, group="weaker")[0] == [1]
    words = site.reader.get("/analyses/1")["today"]["in_words"]
    assert list(words.values()) == ["Endurance limit, torsion", f"{before:g}\xa0MPa", "100\xa0MPa"]


def test_a_condition_stays_assumed_when_its_grade_gains_a_weaker_one(site):
    """At 110 MPa, the annealed steel would not bear 120."""
    assert site.admin.save(shaft(120))["verdict"] == "passes"
    annealed = {"condition": "annealed", "ultimate_strength": 400, "bending": {"endurance_limit": 110}}
    site.engineer.post("/materials", {"designation": "C45", **annealed}, 201)
    assert brief(site.reader.get("/analyses/1")["today"]) == ("worse", approx(350 / 120), True, "depends")
    browser = Browser(site, "engineer")
    browser.open("/calculator/safety-factor?analysis=1&version=1")
    browser.press("Calculate")
    browser.press("Save")
    site.engineer.post("/analyses/1/versions/2/submit")
    site.admin.post("/analyses/1/versions/2/approve", status=403)
    for again in (site.reader.get("/analyses/1"), site.engineer.post("/analyses/1/recalculate", status=201, etag=2)):
        deciding = [(one["code"], one["value"]) for one in again["result"]["assumptions"] if one["decides"]]
        assert deciding == [("condition", approx(110 / 120))]


def test_what_failed_when_it_was_approved_is_not_said_to_hold(site):
    site.approved(shaft(400))
    site.engineer.patch("/materials/C45", {"notes": "Seen", "reason": "x"}, etag=1)
    assert at_risk_of(site) == ([], {"failed": 1})


@pytest.mark.parametrize(
    ("finish", "path", "change"),
    [
        (None, "/surface-finishes/hot_rolled", {"coefficient": 20}),
        ("polished", "/materials/c45-normalized", {"bending": {"endurance_limit": 90}}),
    ],
)
def test_revised_data_of_an_assumption_counts_if_it_changes_the_verdict(site, finish, path, change):
    assert site.approved(shaft(100, surface_finish=finish))["verdict"] == "passes"
    site.approved(shaft(10, surface_finish=finish))
    site.admin.patch(path, change | {"reason": "Tests"}, etag=1)
    unaffected, affected = site.reader.get("/analyses")["items"]
    assert (unaffected["today"], affected["outdated"], affected["today"]["verdict"]) == (None, False, "depends")
    assert at_risk_of(site)[0] == [1]
    assert all(change["path"].startswith("data.other_readings.") for change in affected["today"]["changes"])
    assert "Data that its verdict rests on has changed" in Browser(site, "qa").open("/analyses/1/versions/1")


def test_a_withdrawn_material_that_is_named_by_revision_is_a_concern(site):
    site.engineer.patch("/materials/C45", {"withdrawn": True, "reason": "Banned"}, etag=1)
    told = site.approved(shaft(100, {"id": "C45", "revision": 2}))["reviews"][-1]["told"]
    assert [concern["code"] for concern in told["concerns"]] == ["fails_today"]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE materials SET revision = 1",
        "UPDATE revisions SET content = replace(content, ':150.0', ':350.0') WHERE revision = 2",
        "UPDATE reviews SET status = 'submitted'",
        "UPDATE analysis_versions SET status = 'draft'",
        "DELETE FROM data_uses",
    ],
)
def test_no_change_by_sql_takes_a_failing_part_off_the_list(site, statement):
    site.approved(shaft(175))
    weaken(site)
    tamper(site, statement)
    assert at_risk_of(site)[0] == [1]
    assert site.reader.get("/analyses/at-risk")["items"][0]["today"]["errors"]


def test_a_newer_draft_does_not_hide_that_the_version_in_force_fails(site):
    site.approved(shaft(175))
    weaken(site)
    site.engineer.post("/analyses/1/versions", {"input": shaft(50)}, 201, etag=1)
    [newest] = site.reader.get("/analyses")["items"]
    assert (newest["today"], newest["today_in_force"]["verdict"]) == (None, "fails")
    assert site.reader.get("/analyses/1")["today_in_force"] == newest["today_in_force"]
    for path in ("/analyses", "/analyses/1/versions/2"):
        assert "and fails today" in Browser(site, "reader").open(path)


def test_only_approved_versions_that_got_worse_are_at_risk_and_failing_ones_come_first(site):
    site.approved(shaft(175))
    site.engineer.post("/analyses/1/versions", {"input": shaft(50)}, 201, etag=1)
    site.engineer.post("/analyses/1/archive", etag=2)
    site.approved(shaft(50))
    site.engineer.save(shaft(175))
    site.approved(shaft(175, "42CrMo4"))
    site.approved(case(material="C45", stresses={"bending": {"mean": 0, "amplitude": 100}}))
    assert at_risk_of(site) == ([], {})
    weaken(site)
    assert at_risk_of(site) == ([1, 5], {"fails": 1, "depends": 1, "holds": 1})
    cursor = site.reader.get("/analyses/at-risk", limit=1)["next_cursor"]
    assert (at_risk_of(site, cursor=cursor)[0], at_risk_of(site, group="holds")[0]) == ([5], [2])
    site.qa.post("/analyses/1/versions/1/withdraw", {"comment": "Too weak"})
    site.engineer.post("/analyses/3/versions/1/submit")
    site.qa.post("/analyses/3/versions/1/approve")
    assert at_risk_of(site)[0] == [3, 5]
    weaken(site, 350, etag=2)
    assert at_risk_of(site) == ([], {"holds": 3})


def test_older_software_gives_a_today_though_no_data_changed(site, monkeypatch):
    with monkeypatch.context() as older:
        older.setattr(saving, "__version__", "0.9")
        site.approved(shaft(175))
    shown = site.reader.get("/analyses/1")
    assert (shown["outdated"], brief(shown["today"])) == (False, ("none", 2, True, "passes"))
    assert [change["path"] for change in shown["today"]["changes"]] == ["software_version"]


@pytest.mark.parametrize("path", ["/analyses", "/analyses/at-risk"])
def test_what_there_was_no_time_for_is_said_to_be_pending(site, monkeypatch, path):
    site.approved(shaft(175))
    weaken(site)
    with monkeypatch.context() as hurried:
        hurried.setattr(today, "LIST_SECONDS", -1)
        hurried.setattr(at_risk, "SECONDS", -1)
        found = site.reader.get(path)
    assert found["counts"]["pending"] if "counts" in found else found["items"][0]["today"]["effect"] == "pending"
    assert site.reader.get(path)["items"][0]["today"]["verdict"] == "fails"
