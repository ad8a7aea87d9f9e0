"""What a release stored opens, whole, in every later one, and a material's name keeps its record."""

import io
import re
import sqlite3
from contextlib import closing
from html import unescape
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest
import sqlalchemy as sa
from pypdf import PdfReader

from service.calculations.assumptions.declared import DECLARED
from service.materials import seeding
from service.storage import migrate
from service.upkeep import installation
from service.values.documents import leaves, without
from tests.releases.kept import RELEASES, json_of, text_of
from tests.support import POSTGRESQL, Site, new_database
from tests.web.browser import Browser

DUMPS = [dump for release in RELEASES for dump in sorted(release.glob("postgresql*" if POSTGRESQL else "sqlite*"))]
CAPTURED = [dump for dump in DUMPS if "candidate" not in dump.name]
"""A candidate's database was written just before its release, in the same format, and has no replies beside it."""
FIRST = [dump for dump in CAPTURED if dump.parent.name == "1.0.0"]
"""It had no verdicts, no sealed accounts and a smaller catalog."""

CORRECTED = {
    "1.0.0": {"A cross hole": "A `cross_hole`", "A life in mixed modes": "`life` with amplitudes in several modes"}
}
"""By release: the title of each kept version whose result a later one corrected, and its row in the upgrade steps."""


def each(dumps):
    return pytest.mark.parametrize("dump", dumps, ids=lambda dump: f"{dump.parent.name}-{dump.name}")


@pytest.fixture
def released(dump, tmp_path):
    """A service on the database as the release left it."""
    with new_database(tmp_path) as url:
        if POSTGRESQL:
            with psycopg.connect(url.replace("+psycopg", "")) as connection:
                connection.execute(text_of(dump))
        else:
            with closing(sqlite3.connect(sa.make_url(url).database)) as connection:
                connection.executescript(text_of(dump))
        yield (site := Site(url))
        site.database.close()


@pytest.fixture
def upgraded(released):
    installation.prepare(released.database)
    return released


def versions(site):
    rows = site.sql("SELECT analysis_id, version, title FROM analysis_versions")
    assert len(rows) > 10
    return {f"/analyses/{analysis}/versions/{version}": title for analysis, version, title in rows}


def every_row(site, columns):
    return {table: set(site.sql(f"SELECT {', '.join(names)} FROM {table}")) for table, names in columns.items()}


@each(DUMPS)
def test_an_upgrade_keeps_every_row_and_the_record_verifies(released):
    inspector = sa.inspect(released.database.engine)
    tables = set(inspector.get_table_names()) - {"alembic_version", "materials"}  # verifying checks that index
    columns = {table: [column["name"] for column in inspector.get_columns(table)] for table in tables}
    before = every_row(released, columns)
    [(sequence, digest)] = released.sql("SELECT sequence, hash FROM audit_entries ORDER BY sequence DESC LIMIT 1")
    installation.prepare(released.database)
    after = every_row(released, columns)
    assert [table for table in tables if not before[table] <= after[table]] == []
    assert released.qa.post("/audit/verify", {"checkpoint": {"sequence": sequence, "hash": digest}})["intact"]


@each(CAPTURED)
def test_the_api_gives_all_that_the_release_gave(upgraded, dump):
    for path, reply in json_of(dump.with_name("replies.json.xz")).items():
        today = dict(leaves(upgraded.admin.get(path)))
        # The upgrade revises the catalog, and so outdates what used it.
        kept = {name: value for name, value in leaves(reply) if "outdated" not in name}
        assert {name: value for name, value in kept.items() if today.get(name, "gone") != value} == {}, path


def letters(text):
    """Without spaces, as a page and a PDF break their lines where they please."""
    return "".join(text.split())


def verdict_of(version):
    """As a page words it."""
    if version["verdict"] == "passes" and version["kind"] in ("size", "capacity"):
        return "Holds"
    return (version["verdict"] or {True: "passes", False: "fails", None: ""}[version["passes"]]).capitalize()


@each(DUMPS)
def test_every_version_shows_and_prints_whole(upgraded):
    browser = Browser(upgraded, "engineer")
    listed = browser.open("/analyses?versions=all") + browser.open("/analyses?versions=all&archived=true")
    for path in versions(upgraded):
        assert path in listed
        version, html = upgraded.reader.get(path), browser.open(path)
        pdf = PdfReader(io.BytesIO(upgraded.reader.request("GET", f"{path}/report.pdf").data))
        result, diagram = version["result"], version["diagram"]
        expected = [version["title"], version["audit"]["hash"], *(step["name"] for step in result["steps"])]
        assumptions = result.get("assumptions", [])
        restated = {DECLARED[one["code"]].warning for one in assumptions}
        told = [warning["message"] for warning in result["warnings"] if warning["code"] not in restated]
        told += [one["assumed"].removesuffix(".") for one in assumptions]
        for text in told:  # in which a field's code name is shown as its title
            expected += re.split(r"\w+(?:[._]\w+)+", text)
        expected += [diagram["title"]] if diagram else []
        for shown in (unescape(html), "".join(page.extract_text() for page in pdf.pages)):
            assert [text for text in expected if letters(text) not in letters(shown)] == [], path
            assert [word for word in ("Passes", "Fails") if word in shown and word != verdict_of(version)] == [], path
            assert verdict_of(version) in shown, path
            assert "safety_factor" not in result or f"{result['safety_factor']:.2f}" in shown, path


@each(DUMPS)
def test_every_version_replays_but_for_the_corrections_that_the_docs_list(upgraded, dump):
    corrected = CORRECTED.get(dump.parent.name, {})
    upgrading = (Path(__file__).parents[2] / "docs" / "operations.md").read_text()
    for path, title in versions(upgraded).items():
        replay = upgraded.qa.post(f"{path}/replay")
        assert (replay["matches"], replay["errors"]) == (title not in corrected, []), title
        assert replay["matches"] or f"| {corrected[title]}" in upgrading


@each(FIRST)
def test_a_version_from_before_there_were_verdicts_says_so(upgraded):
    assert {one["verdict"] for one in upgraded.reader.get("/analyses")["items"]} == {None}
    assert "Saved before assumptions were judged" in Browser(upgraded, "qa").open("/analyses/1")


@each(CAPTURED)
def test_work_goes_on_from_every_old_version(upgraded):
    browser = Browser(upgraded, "qa")
    for old in upgraded.reader.get("/analyses")["items"]:
        upgraded.engineer.post(f"/analyses/{old['id']}/recalculate", status=201, etag=old["version"])
        assert "What changed" in browser.open(f"/analyses/{old['id']}/diff")
    assert upgraded.qa.post("/materials/C45/impact", {"yield_strength": 400})["items"]
    assert upgraded.qa.post("/audit/verify")["intact"]


@each(FIRST)
def test_what_the_upgrade_left_unchanged_buries_nothing_that_fails(upgraded):
    waiting = [one for one in upgraded.reader.get("/analyses")["items"] if one["status"] in ("draft", "submitted")]
    for one in waiting:
        path = f"/analyses/{one['id']}/versions/{one['version']}"
        if one["status"] == "draft":
            upgraded.engineer.post(f"{path}/submit")
        upgraded.qa.post(f"{path}/approve")
    todays = {one["title"]: one["today"] for one in upgraded.reader.get("/analyses")["items"]}
    assert [todays[title]["effect"] for title in CORRECTED["1.0.0"]] == ["changed", "changed"]
    found = upgraded.qa.get("/analyses/at-risk")
    assert (found["items"], found["counts"]["holds"] > 10, found["counts"]["unjudged"] > 3) == ([], True, True)
    own = upgraded.reader.get("/analyses", q="A user's material")["items"][0]
    weaker = {"bending": {"endurance_limit": 20}, "reason": "Tested"}
    upgraded.engineer.patch(f"/materials/{own['material_id']}", weaker, headers={"If-Match": "*"})
    assert [one["id"] for one in upgraded.qa.get("/analyses/at-risk")["items"]] == [own["id"]]


@each(FIRST)
@pytest.mark.parametrize(
    "forgery",
    [
        "UPDATE idempotency_keys SET version = 1",
        "UPDATE tokens SET digest = 'x' WHERE id = 2",
        "UPDATE users SET password_hash = 'x'",
    ],
)
def test_old_accounts_are_sealed_once_by_the_upgrade(upgraded, forgery):
    assert "2 of 'reader'" in upgraded.qa.post("/audit/verify")["not_checked"][-1]  # the capture issued it by SQL
    upgraded.sql(forgery)
    installation.prepare(upgraded.database)
    assert not upgraded.qa.post("/audit/verify")["intact"]


@each(FIRST)
def test_a_role_that_was_raised_before_the_upgrade_is_a_fault_after_it(released):
    released.sql("UPDATE users SET role = 'admin' WHERE name = 'reader'")
    installation.prepare(released.database)
    assert "in: role" in released.qa.post("/audit/verify")["fault"]["message"]


def misled(api, release):
    """The names that answered in the release, and now lead elsewhere or nowhere."""
    names = json_of(release / "names.json")
    return [
        name for name, id_ in names.items() if api.request("GET", f"/materials/{quote(name)}").json.get("id") != id_
    ]


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_every_name_keeps_its_record_in_a_new_database(api, release):
    assert misled(api, release) == []


@each(CAPTURED)
def test_every_name_keeps_its_record_and_a_users_edit_stays(upgraded, dump):
    assert misled(upgraded.reader, dump.parent) == []
    assert upgraded.reader.get("/materials/C45")["yield_strength"] == 470


def catalog_of(api):
    return {one["id"]: without(one, "revision") for one in api.get("/materials", limit=500)["items"]}


@each(CAPTURED)
def test_the_catalog_becomes_that_of_a_new_database_but_for_its_users_edits(upgraded, api):
    old, new = catalog_of(upgraded.reader), catalog_of(api)
    by_users = {entry["subject"] for entry in upgraded.entries(actor="engineer", limit=500)}
    edited = {subject.removeprefix("material/") for subject in by_users if subject.startswith("material/")}
    assert {id_ for id_ in old | new if old.get(id_) != new.get(id_)} == edited
    entries = upgraded.sql("SELECT count(*) FROM audit_entries")
    installation.prepare(upgraded.database)
    assert upgraded.sql("SELECT count(*) FROM audit_entries") == entries


@each(FIRST)
def test_the_upgrade_revises_a_starting_material_unless_a_user_has(upgraded):
    assert "C45, quenched and tempered was not revised: a user has changed it." in seeding.left_alone(upgraded.database)
    first, second = upgraded.reader.get("/materials/42CrMo4/revisions")["items"]
    assert (first["sizes"], len(second["sizes"]), second["author"]) == ([], 5, "system:setup")


@each(FIRST)
@pytest.mark.parametrize(
    ("own", "name"),
    [
        ({"designation": "S355J2"}, "S355J2"),
        ({"designation": "S355J2", "condition": "as delivered"}, "S355J2"),
        ({"designation": "S355J2", "condition": "normalized"}, "S355J2"),
        ({"designation": "Our shaft steel", "aliases": ["1.0577"]}, "1.0577"),
    ],
)
def test_a_users_own_name_is_left_alone_and_listed(released, own, name):
    migrate.upgrade(released.database)
    mine = released.engineer.post("/materials", own | {"ultimate_strength": 480}, 201)
    installation.prepare(released.database)
    assert released.reader.get(f"/materials/{name}") == without(mine, "warnings")
    assert any(line.startswith("S355J2, as delivered was not added") for line in seeding.left_alone(released.database))
