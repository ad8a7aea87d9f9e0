"""What an approval records, who may give it, and what is never approved or printed."""

import re

import pytest
from pytest import approx

from service.accounts import sessions
from service.calculations.kinds import KINDS
from service.context import Actor, Context
from service.values.documents import digest
from tests.record.tampering import tamper
from tests.record.test_audit import command
from tests.record.test_today import shaft, weaken
from tests.support import Caller, case
from tests.web.browser import PASSWORD, Browser
from tests.web.test_report import report

FIRST = "/analyses/1/versions/1"


def submitted(site, request=None, author=None):
    author = author or site.engineer
    author.save(request or shaft(175))
    author.post(f"{FIRST}/submit")


def approval(site):
    return next(one for one in site.reader.get(FIRST)["reviews"] if one["status"] == "approved")


def test_an_approval_by_the_api_records_what_the_approver_was_told(site):
    submitted(site)
    weaken(site)
    told = site.qa.post(f"{FIRST}/approve")["reviews"][-1]["told"]
    assert (told["headline"], told["verdict"], told["today"]["headline"]) == (2, "passes", approx(150 / 175))
    assert [concern["code"] for concern in told["concerns"]] == ["outdated", "fails_today"]
    assert site.entries(action="analysis.approve")[0]["details"]["told"] == told
    weaken(site, 350, etag=2)
    assert approval(site)["told"] == told
    assert re.search(r"The approver was told: .* It would fail today. Safety factor: 0.8\d", report(site))


@pytest.mark.parametrize(
    ("request_", "limit", "concern"),
    [
        (shaft(400), None, "It fails."),
        (case(material="C45", stresses={"bending": {"mean": 0, "amplitude": 300}}), None, "passes only as assumed"),
        (shaft(100), 340, "has been revised since"),
    ],
)
def test_the_page_asks_for_a_reason_to_approve_what_fails_depends_or_is_outdated(site, request_, limit, concern):
    submitted(site, request_)
    if limit:
        weaken(site, limit)
    browser = Browser(site, "qa")
    assert concern in browser.open(FIRST)
    assert "Give your reason" in browser.press("Approve", comment=" ", status=422)
    assert "Approved." in browser.press("Approve", comment="Proved on the rig")
    assert concern in approval(site)["told"]["concerns"][0]["message"]


def test_the_page_does_not_approve_what_changed_while_it_was_read(site):
    submitted(site)
    browser = Browser(site, "qa")
    browser.open(FIRST)
    weaken(site)
    assert "It would fail today" in browser.press("Approve", comment="Looks good", status=409)
    assert site.reader.get(FIRST)["status"] == "submitted"


def test_an_approval_is_withdrawn_with_a_reason_and_nothing_older_comes_back(site):
    site.approved(shaft(175), part_number="SH-1")
    site.engineer.post("/analyses/1/versions", {"input": shaft(170)}, 201, etag=1)
    site.engineer.post("/analyses/1/versions/2/submit")
    site.qa.post("/analyses/1/versions/2/withdraw", {"comment": "Not approved yet"}, 409)
    site.qa.post("/analyses/1/versions/2/approve")
    site.engineer.post("/analyses/1/archive", etag=2)
    site.qa.post("/analyses/1/versions/2/withdraw", {}, 422)
    after = site.qa.post("/analyses/1/versions/2/withdraw", {"comment": "The load was wrong"})
    assert (after["status"], after["withdrawn"], after["version_in_force"]) == ("rejected", True, None)
    for status, versions in (("approved", []), ("rejected", [2]), ("withdrawn", [2])):
        found = site.reader.get("/analyses", status=status, archived="true", versions="all")["items"]
        assert [one["version"] for one in found] == versions
    text = report(site, version=2)
    assert ("WITHDRAWN" in text, "APPROVED" in text, "Approved by –" in text) == (True, False, True)
    assert re.search("approval was withdrawn by qa, .*: The load was wrong", text)
    assert site.qa.post("/audit/verify")["intact"]


BUTTONS = {
    "recalculate": ["/analyses/1/recalculate"],
    "restore": [f"{FIRST}/restore"],
    "copy": ["/analyses/1/copy"],
    "one after another": ["/analyses/1/recalculate", "/analyses/1/copy", "/analyses/2/copy", "/analyses/3/recalculate"],
}


def submit(caller, version):
    path = f"/analyses/{version['id']}/versions/{version['version']}"
    caller.post(f"{path}/submit")
    return path


@pytest.mark.parametrize("buttons", BUTTONS.values(), ids=BUTTONS)
def test_whoever_wrote_the_input_cannot_approve_it_after_a_colleagues_button(site, buttons):
    site.admin.save(shaft(175))
    for button in buttons:
        last = site.engineer.post(button, status=201, headers={"If-Match": "*"})
    path = submit(site.engineer, last)
    site.admin.post(f"{path}/approve", status=403)
    assert "someone else must approve it" in Browser(site, "admin").open(path)
    site.qa.post(f"{path}/approve")


def test_saving_the_same_input_again_does_not_make_it_anothers_but_changing_it_does(site):
    site.admin.save(shaft(175))
    for version, (amplitude, status) in enumerate([(170, 200), ("175 MPa", 403)], 1):
        saved = site.engineer.post("/analyses/1/versions", {"input": shaft(amplitude)}, 201, etag=version)
        site.admin.post(f"{submit(site.engineer, saved)}/approve", status=status)


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_nor_does_saving_its_form_as_it_is(site, kind):
    site.admin.save(kind.example, kind.name)
    browser = Browser(site, "engineer")
    browser.open(f"/calculator/{kind.name}?analysis=1&version=1")
    browser.press("Calculate")
    browser.press("Save")
    site.admin.post(f"{submit(site.engineer, {'id': 1, 'version': 2})}/approve", status=403)


@pytest.mark.parametrize(
    ("typed", "again"),
    [
        ({"section": {"shape": "round", "diameter": "1.5 in"}}, {"section": {"shape": "round", "diameter": 38.1}}),
        ({}, {"stresses": {"bending": {"max": 175, "min": -175}}}),
        ({"stresses": {"bending": {"mean": 0, "amplitude": 175}, "torsion": {"mean": 0, "amplitude": 0}}}, {}),
    ],
)
def test_nor_does_spelling_its_figures_otherwise(site, typed, again):
    site.admin.save(shaft(175, **typed))
    saved = site.engineer.post("/analyses/1/versions", {"input": shaft(175, **again)}, 201, etag=1)
    site.admin.post(f"{submit(site.engineer, saved)}/approve", status=403)


def test_a_ranking_of_other_materials_is_another_input(site):
    first, second = (shaft(175, material=None, filters={"q": grade}) for grade in ("C45", "42CrMo4"))
    site.admin.save(first, "material-selection")
    saved = site.engineer.post("/analyses/1/versions", {"input": second}, 201, etag=1)
    assert site.admin.post(f"{submit(site.engineer, saved)}/approve")["status"] == "approved"


def test_only_pressing_a_button_on_the_way_is_no_writing(site):
    site.engineer.save(shaft(175))
    site.admin.post("/analyses/1/recalculate", status=201, etag=1)
    last = site.engineer.post("/analyses/1/recalculate", status=201, etag=2)
    site.admin.post(f"{submit(site.engineer, last)}/approve")


def token_for(site, issuer, user):
    return Caller(site.app, issuer.post(f"/users/{user}/tokens", {"label": "x"}, 201)["token"])


def by_link(site):
    """A browser that has followed a link which the administrator made."""
    browser = Browser(site)
    browser.open(sessions.issue_link(Context(site.database, Actor("admin", "admin")), "qa"))
    browser.press("Set the password", password=PASSWORD, again=PASSWORD)
    return browser


def by_password(site):
    browser = Browser(site)
    browser.open("/sign-in")
    browser.press("Sign in", name="qa", password=PASSWORD)
    return browser


def own_token(site, browser):
    browser.open("/account")
    return Caller(site.app, re.search(r"fs_[\w-]{40,}", browser.press("Issue", label="Mine"))[0])


def approve(approver):
    if isinstance(approver, Caller):
        approver.post(f"{FIRST}/approve")
    else:
        approver.open(FIRST)
        approver.press("Approve")


def through_a_second_administrator(site):
    site.admin.post("/users", {"name": "deputy", "role": "admin"}, 201)
    return token_for(site, token_for(site, site.admin, "deputy"), "deputy")


def from_the_command_line(site):
    return Caller(site.app, command(site, "token", "issue", "qa").output.strip())


BORROWED = {
    "a token": (lambda site: token_for(site, site.admin, "qa"), "a token that admin issued"),
    "a token from that token": (through_a_second_administrator, "a token that admin issued"),
    "the command line": (from_the_command_line, "a token that the command line issued"),
    "a link": (by_link, "a password link that admin issued"),
    "a reset": (
        lambda site: by_link(site) and by_link(site) and by_password(site),
        "reset by a link that admin issued",
    ),
}
OWN = {
    "a password": lambda site: by_link(site) and by_password(site),
    "a token from a session": lambda site: own_token(site, by_link(site)),
}


@pytest.mark.parametrize(("approver", "words"), BORROWED.values(), ids=BORROWED)
def test_an_approval_with_what_someone_else_issued_says_so(site, approver, words):
    submitted(site)
    approve(approver(site))
    assert approval(site)["issued_by"] in ("admin", "system:command-line")
    for text in (approval(site)["remarks"][0], report(site), Browser(site, "reader").open(FIRST)):
        assert words in text


@pytest.mark.parametrize("approver", OWN.values(), ids=OWN)
@pytest.mark.parametrize(("author", "issued_by"), [("engineer", None), ("admin", "admin")])
def test_a_first_password_is_remarked_on_only_if_its_link_came_from_the_author(site, approver, author, issued_by):
    submitted(site, author=getattr(site, author))
    approve(approver(site))
    assert (approval(site)["issued_by"], bool(approval(site)["remarks"])) == (issued_by, bool(issued_by))


def test_an_approver_who_issued_the_authors_token_is_remarked_on(site):
    submitted(site, author=token_for(site, site.admin, "engineer"))
    approve(site.admin)
    assert approval(site)["remarks"] == ["The version was saved with a token that admin issued, who also approved it."]


def test_an_approval_with_a_planted_token_says_so(site):
    submitted(site)
    columns = "id, user_name, kind, label, digest, created_at"
    tamper(site, f"INSERT INTO tokens ({columns}) VALUES (99, 'qa', 'api', '', '{digest('planted')}', '')")
    approve(Caller(site.app, "planted"))
    assert "no record of" in approval(site)["remarks"][0]


ALTERATIONS = {
    "the result": ["UPDATE analysis_versions SET content = replace(content, 'factor\":2.0', 'factor\":9.9')"],
    "the headline": ["UPDATE analysis_versions SET headline = 9.9"],
    "the author": ["UPDATE analysis_versions SET author = 'reader'"],
    "the data used": ["UPDATE data_uses SET subject = ' ' || subject"],
    "a review": ["UPDATE reviews SET content = replace(content, 'engineer', 'reader')"],
    "a lost review": ["DELETE FROM reviews", "UPDATE analysis_versions SET status = 'draft'"],
    "the status": ["UPDATE analysis_versions SET status = 'approved'"],
    "its entry": ["UPDATE audit_entries SET actor = 'reader' WHERE action = 'analysis.create'"],
}


@pytest.mark.parametrize("statements", ALTERATIONS.values(), ids=ALTERATIONS)
def test_an_altered_version_is_not_approved_printed_or_carried_on(site, statements):
    site.engineer.save(shaft(175), part_number="SH-1")
    site.engineer.post(f"{FIRST}/submit")
    tamper(site, *statements)
    for caller, action in ((site.qa, "approve"), (site.engineer, "submit"), (site.engineer, "restore")):
        assert "was altered" in caller.post(f"{FIRST}/{action}", status=409, etag=1)["detail"]
    site.qa.get(f"{FIRST}/report.pdf", 409)
    site.qa.get("/parts/SH-1/dossier.zip", 409)
    assert site.qa.get(FIRST)["fault"] == site.qa.get("/parts/SH-1")["analyses"][0]["fault"] is not None
    page = Browser(site, "qa").open(FIRST)
    assert ("The record was altered" in page, ">Approve<" in page) == (True, False)


def test_a_rejected_version_that_is_set_to_approved_is_not_printed(site):
    submitted(site)
    site.qa.post(f"{FIRST}/reject", {"comment": "No"})
    site.sql("UPDATE analysis_versions SET status = 'approved'")
    assert "marked approved, but not by any review" in site.reader.get(f"{FIRST}/report.pdf", 409)["detail"]


def test_a_forger_who_mends_the_digest_is_found_by_the_chain(site):
    submitted(site)
    [(content,)] = site.sql("SELECT content FROM analysis_versions")
    forged = digest(content.replace('factor":2.0', 'factor":9.9'))
    mend = f"UPDATE audit_entries SET details = replace(details, '{digest(content)}', '{forged}')"
    tamper(site, *ALTERATIONS["the result"], mend)
    assert "audit trail was altered" in site.qa.post(f"{FIRST}/approve", status=409)["detail"]


@pytest.mark.parametrize("content", ["", "[]", "{}", '{"result": 1}'])
def test_a_version_that_cannot_be_read_is_refused_and_breaks_no_list(site, content):
    site.approved(shaft(175))
    weaken(site)
    tamper(site, f"UPDATE analysis_versions SET content = '{content}'")
    site.qa.get(FIRST, 409)
    Browser(site, "qa").open(FIRST, 409)
    assert "is not as its audit entry" in site.qa.get("/analyses/at-risk")["items"][0]["today"]["errors"][0]["message"]


@pytest.mark.parametrize(
    ("old", "new"),
    [('"kind":"safety-factor"', '"kind":"other"'), ('factor":2.0', 'factor":"9.9"'), ('"input":{', '"input":1,"x":{')],
)
def test_what_breaks_on_an_altered_version_says_why(site, old, new):
    site.approved(shaft(175))
    site.engineer.post("/analyses/1/versions", {"input": shaft(100)}, 201, etag=1)
    tamper(site, f"UPDATE analysis_versions SET content = replace(content, '{old}', '{new}') WHERE version = 1")
    assert "The record was altered" in Browser(site, "qa").open(FIRST, 409)
    assert "The record was altered" in site.qa.get("/analyses/1/diff", 409)["detail"]
    assert site.qa.request("POST", f"{FIRST}/replay").status_code in (200, 409)
    altered, sound = site.engineer.post("/materials/C45/impact", {"bending": {"endurance_limit": 300}})["items"]
    assert (altered["passes"], len(altered["errors"]), sound["after"]) == (False, 1, 3)


@pytest.mark.parametrize(
    "change", ["kind = 'other'", "headline = 9.9, passes = true, verdict = 'passes'", "status = 'approved'"]
)
def test_a_list_marks_an_altered_version_and_shows_the_others(site, change):
    site.engineer.save(shaft(400), part_number="SH-1")
    site.approved(shaft(175), part_number="SH-1")
    weaken(site)
    tamper(site, f"UPDATE analysis_versions SET {change} WHERE analysis_id = 1")
    sound, altered = site.qa.get("/analyses")["items"]
    assert (sound["fault"], sound["headline"]) == (None, 2)
    assert ("is not as its audit entries" in altered["fault"], altered["headline"]) == (True, None)
    for path in ("/analyses", "/parts/SH-1", "/materials/C45"):
        assert ">altered<" in Browser(site, "qa").open(path)
    assert 2 in [one["id"] for one in site.qa.get("/analyses/at-risk")["items"]]


def test_nothing_is_saved_on_an_altered_material(site):
    weaken(site)
    tamper(site, "UPDATE revisions SET content = replace(content, ':150.0', ':350.0') WHERE revision = 2")
    refusal = site.engineer.post("/analyses", {"title": "Shaft", "kind": "safety-factor", "input": shaft(175)}, 409)
    assert "Revision 2 of material/c45" in refusal["detail"]


@pytest.mark.parametrize("statement", ["UPDATE reliability_factors SET factor = 1", "DELETE FROM reliability_factors"])
def test_a_factor_table_that_is_altered_changes_no_result(site, statement):
    site.admin.patch("/reliability-factors/99", {"factor": 0.8, "reason": "Ours"}, etag=1)
    site.sql(statement)
    assert site.engineer.save(shaft(175, survival_percent=99))["headline"] == approx(350 * 0.8 / 175)
