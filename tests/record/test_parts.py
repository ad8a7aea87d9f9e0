"""A part's dossier, and searching the trail by part, project and material."""

import io
import json
import zipfile
from urllib.parse import quote

import pytest

from service.oversight import bundle, subjects
from service.values.documents import digest
from tests.record.test_today import shaft, weaken
from tests.web.browser import Browser


@pytest.fixture
def record(site):
    """Part SH-1042: analysis 1, with version 1 approved, 2 submitted and 3 rejected; and analysis 3, a draft."""
    site.approved(shaft(175), title="Pump shaft", project="Čerpadlo 7", part_number="SH-1042")
    for version in (2, 3):
        site.engineer.post("/analyses/1/versions", {"input": shaft(100 * version)}, 201, etag=version - 1)
        site.engineer.post(f"/analyses/1/versions/{version}/submit")
    site.qa.post("/analyses/1/versions/3/reject", {"comment": "Too close"})
    site.approved(shaft(175, "42CrMo4"), title="Gear shaft", project="Gearbox", part_number="SH-10420")
    site.engineer.save(shaft(50, "42CrMo4"), title="Keyseat", part_number="SH-1042")
    weaken(site)
    return site


def test_a_dossier_gives_what_is_in_force_what_awaits_review_and_today(record):
    first, third = record.reader.get("/parts/SH-1042")["analyses"]
    awaiting = [one["version"] for one in first["awaiting_review"]]
    assert (first["in_force"]["version"], awaiting, first["newest"]["status"]) == (1, [2], "rejected")
    assert (first["in_force"]["headline"], first["today"]["headline"]) == (2, pytest.approx(150 / 175))
    assert (third["id"], third["in_force"], third["awaiting_review"], third["today"]) == (3, None, [], None)
    cursor = record.reader.get("/parts/SH-1042", limit=1)["next_cursor"]
    assert record.reader.get("/parts/SH-1042", cursor=cursor)["analyses"] == [third]


def test_an_approval_counts_only_for_the_part_number_that_it_bears(site):
    site.approved(shaft(175), part_number="A")
    site.engineer.post("/analyses/1/versions", {"input": shaft(175), "part_number": "B"}, 201, etag=1)
    in_force = {part: site.reader.get(f"/parts/{part}")["analyses"][0]["in_force"] for part in "AB"}
    assert (in_force["A"]["version"], in_force["B"]) == (1, None)


def test_another_spelling_finds_a_part_but_never_merges_two(site):
    site.engineer.save(part_number="AB-1-23")
    assert site.reader.get("/parts/ab 123")["part_number"] == "AB-1-23"
    site.engineer.save(part_number="AB-12-3")
    found = site.reader.get("/parts/AB-1-23")
    assert ([one["id"] for one in found["analyses"]], found["similar"]) == ([1], ["AB-12-3"])
    assert "There are: AB-1-23; AB-12-3." in site.reader.get("/parts/ab123", 404)["detail"]


@pytest.mark.parametrize("number", ["12/345 A", "/7//8/", "Вал №5?#%41", '"><b>;', "---"])
def test_any_part_number_has_a_dossier(site, number):
    site.engineer.save(part_number=number)
    path = f"/parts/{quote(number, safe='')}"
    assert site.reader.get(path)["part_number"] == number
    name = site.qa.request("GET", f"{path}/dossier.zip").headers["Content-Disposition"].partition("=")[2]
    assert name.strip('"').replace("-", "").removesuffix(".zip").isalnum()
    browser = Browser(site, "qa")
    assert f'href="{path}"' in browser.open("/analyses")
    assert "<b>" not in browser.open(f"/parts?part_number={quote(number)}")
    assert "Download the dossier" in browser.page.text


def downloaded(site):
    archive = zipfile.ZipFile(io.BytesIO(site.qa.request("GET", "/parts/SH-1042/dossier.zip").data))
    return {name: archive.read(name) for name in archive.namelist()}


def test_one_download_holds_the_reports_the_entries_and_a_checkpoint(record):
    files = downloaded(record)
    reports = [name for name in files if name.endswith(".pdf")]
    assert reports == [
        "in-force/analysis-1-v1.pdf",
        "awaiting-review/analysis-1-v2.pdf",
        "other-versions/analysis-1-v3.pdf",
        "other-versions/analysis-3-v1.pdf",
    ]
    entries = [json.loads(line) for line in files["entries.jsonl"].splitlines()]
    assert {digest(files[name]) for name in reports} <= {entry["details"].get("file_digest") for entry in entries}
    told = {(entry["action"], entry["subject"]) for entry in entries}
    assert {("analysis.reject", "analysis/1"), ("material.revise", "material/c45-quenched-and-tempered")} <= told
    assert "analysis/2" not in {subject for _, subject in told}
    checkpoint = json.loads(files["checkpoint.json"])
    assert (checkpoint["hash"], entries[-1]["action"]) == (entries[-1]["hash"], "part.export")
    assert record.qa.post("/audit/verify", {"checkpoint": checkpoint})["intact"]


def test_a_dossier_names_the_reports_that_it_has_no_room_for(record, monkeypatch):
    monkeypatch.setattr(bundle, "MOST_REPORTS", 1)
    files = downloaded(record)
    assert [name for name in files if name.endswith(".pdf")] == ["in-force/analysis-1-v1.pdf"]
    assert b"analysis 1, version 2, submitted" in files["README.txt"]


C45 = {"analysis/1", "material/c45-quenched-and-tempered"}
FOUND = {
    "part_number=SH-1042": {"analysis/1", "analysis/3"},
    "part_number=sh 1042": {"analysis/1", "analysis/3"},
    "part_number=SH-104": set(),
    "project=cerpadlo 7": {"analysis/1"},
    "material=C45": C45,
    "material=1.0503": C45,
    "material=1.7225&part_number=SH-1042": {"analysis/3"},
    "material=C45&action=material.revise": C45 - {"analysis/1"},
}


@pytest.mark.parametrize("few", [1, 300])
def test_the_trail_and_its_export_are_filtered_by_part_project_and_material(record, monkeypatch, few):
    monkeypatch.setattr(subjects, "_FEW", few)
    for query, expected in FOUND.items():
        listed = record.qa.request("GET", f"/audit?{query}").json["items"]
        exported = list(map(json.loads, record.qa.request("GET", f"/audit/export?{query}").data.splitlines()))
        assert ({entry["subject"] for entry in listed}, exported) == (expected, listed[::-1]), query


def test_a_material_is_found_by_a_former_name_and_a_grade_by_all_its_conditions(site):
    site.engineer.post("/materials", {"designation": "Works steel 1", "ultimate_strength": 500}, 201)
    site.engineer.patch("/materials/works-steel-1", {"designation": "WS-A", "reason": "Renamed"}, etag=1)
    for name in ("Works steel 1", "WS-A"):
        assert [entry["action"] for entry in site.entries(material=name)] == ["material.revise", "material.create"]
    assert len({entry["subject"] for entry in site.entries(material="AISI 4140")}) > 3
    assert site.qa.get("/audit", 422, material="Unobtainium")["errors"][0]["field"] == "material"


@pytest.mark.parametrize(
    ("typed", "meaning", "entry"),
    [
        ("sh1042", "part SH-1042", "rejected version 3"),
        ("gearbox", "project Gearbox", "approved version 1 of analysis 2"),
        ("1.0503", "material C45", "made revision 2"),
        ("QA", "what qa did", "rejected version 3"),
        ("Analysis 3", "analysis 3", "saved analysis 3"),
        ("keys", "analysis 3, “Keyseat”", "saved analysis 3"),
    ],
)
def test_the_pages_one_box_says_what_it_took_the_words_for(record, typed, meaning, entry):
    browser = Browser(record, "qa")
    page = browser.open(f"/audit?q={typed}")
    assert (f"Showing <strong>{meaning}" in page, entry in page) == (True, True)
    assert 1 < len(browser.open(f"/audit/export?q={typed}").splitlines()) + 1 < 30


def test_a_search_that_means_nothing_shows_and_exports_nothing(record):
    browser = Browser(record, "qa")
    for typed in ("zzz", "%25"):
        assert "<table" not in browser.open(f"/audit?q={typed}")
        browser.open(f"/audit/export?q={typed}", 404)


def test_on_the_pages_approved_finds_the_version_in_force(record):
    browser = Browser(record, "reader")
    assert "/analyses/1/versions/1" in browser.open("/analyses?status=approved")
    assert "Version 1 is in force" in browser.open("/analyses")
    assert "/analyses/1/versions/2" in browser.open("/materials/C45")
