"""The pages, without JavaScript."""

import io
import json
import re
import shlex
from html import unescape

import pytest

from service.calculations.kinds import EXAMPLES, KINDS
from service.values.documents import only
from service.web.sentences import SENTENCES
from tests.calculations.test_published_cases import CASES
from tests.support import case
from tests.tables.ways import SAMPLES, from_csv
from tests.web.browser import Browser

HOSTILE = '<script>alert("x")</script>{{7*7}}'


@pytest.fixture
def engineer(site):
    return Browser(site, "engineer")


def answer(html):
    return unescape(re.search(r'class="answer"><strong>(.*?)</strong>', html)[1])


def curl_body(html):
    return json.loads(shlex.split(unescape(re.search(r"<pre[^>]*>(curl.*?)</pre>", html, re.S)[1]))[-1])


def test_every_kind_has_a_form_and_an_example_that_calculates(engineer):
    assert {example.kind for example in EXAMPLES.values()} == set(KINDS)
    for slug, example in EXAMPLES.items():
        html = engineer.open(f"/calculator/{example.kind}?example={slug}")
        assert (only(curl_body(html), *example.request), "Also given" in html) == (example.request, False)
    assert answer(engineer.open("/calculator/safety-factor?example=chapter-3-3")) == "1.60"


def test_a_new_version_from_an_untouched_form_has_the_same_result(site, engineer):
    inputs = [(one["kind"], one["request"]) for one in CASES if "expect" in one][::3]
    inputs += [
        (
            "multiaxial",
            {
                "method": "silovsky",
                "material": "C45",
                "principal": [{"max": 90, "ratio": 0}, {"mean": 0, "amplitude": 9, "opposite_phase": True}],
            },
        ),
        ("notch", KINDS["notch"].example | {"factors": {"stress_concentration": 3}}),
        (
            "safety-factor",
            case(material={"id": "11500.1", "bending": {"endurance_limit": None}, "yield_strength": None}),
        ),
    ]
    for number, (kind, request) in enumerate(inputs, 1):
        site.engineer.save(request, kind)
        engineer.open(f"/calculator/{kind}?analysis={number}&version=1")
        engineer.press("Calculate")
        engineer.press("Save")
        changes = site.reader.get(f"/analyses/{number}/diff", **{"from": 1, "to": 2})["changes"]
        assert [change for change in changes if change["path"].startswith("result")] == [], request


def test_bare_numbers_are_in_the_chosen_units(engineer):
    engineer.open("/")
    typed = {
        "material.ultimate_strength": "100",
        "stated_as": "stresses",
        "cycle.bending:value1": "0",
        "cycle.bending:value2": "172.369 MPa",
    }
    html = engineer.press("Calculate", typed, units="us")
    assert (answer(html), curl_body(html)["material"]) == ("2.00", {"ultimate_strength": "100 ksi"})
    assert "50\u00a0ksi" in html


def test_an_error_stands_beside_its_field_and_loses_nothing(engineer):
    engineer.open("/calculator/safety-factor?example=shaft")
    before = engineer.form("Calculate")["values"]
    html = engineer.press("Calculate", {"notch.radius": "2 kN", "cycle.torsion:value1": "x"}, 422)
    assert 'id="notch.radius-error">&#39;kN&#39; is a unit of force' in html
    assert 'id="cycle.torsion-error"' in html
    after = engineer.form("Calculate")["values"]
    assert {name for name in after if after[name] != before[name]} == {"notch.radius", "cycle.torsion:value1", "shown"}


def test_changing_the_kind_and_back_keeps_what_was_typed(engineer):
    engineer.open("/calculator/safety-factor?example=shaft")
    engineer.press("What are its factors?")
    engineer.press("Notch")
    assert "loads" not in curl_body(engineer.press("Calculate"))
    engineer.press("Does it hold?")
    assert curl_body(engineer.press("Calculate")) == EXAMPLES["shaft"].request | {"method": "goodman"}


def test_each_kind_offers_its_own_methods_and_keeps_its_choice(engineer):
    engineer.open("/")
    engineer.press("Multiaxial", method="soderberg")
    assert engineer.form("Calculate")["values"]["method"] == "kolenda"
    engineer.press("Check")
    assert engineer.form("Calculate")["values"]["method"] == "soderberg"


def test_an_error_stays_in_the_row_where_it_was_typed(engineer):
    engineer.open("/calculator/damage?example=blocks")
    blank = {"blocks.1:value1": "", "blocks.1:value2": "", "blocks.1.cycles": ""}
    assert 'id="blocks.2-error"' in engineer.press("Calculate", blank | {"blocks.2:value2": "abc"}, 422)


def test_the_loser_of_an_edit_keeps_their_work(site, engineer):
    site.engineer.save()
    engineer.open("/calculator/safety-factor?analysis=1&version=1")
    engineer.press("Calculate", {"cycle.bending:value2": "70"})
    site.engineer2.post("/analyses/1/versions", {"input": case()}, 201, etag=1)
    assert "Someone saved version 2" in engineer.press("Save", status=412)
    assert answer(engineer.press("Save")) == "5.00"


def test_a_factor_that_fails_is_never_shown_as_one_that_passes(site, engineer):
    site.engineer.save(case(stresses={"bending": {"mean": 0, "amplitude": 200.06}}))
    assert answer(engineer.open("/analyses/1")) == "0.9997"
    assert ">0.9997<" in engineer.open("/analyses")


def test_a_material_is_revised_only_after_its_impact_was_shown(site, engineer):
    site.approved()
    engineer.open("/materials/C45/edit")
    assert "badge fails" in engineer.press("Show the impact", {"bending.endurance_limit": "90"})
    engineer.press("Save as revision 2", {"bending.endurance_limit": "80"}, reason="Changed after the preview")
    assert "Name the source" in engineer.press("Save as revision 2", status=422)
    site.engineer2.patch("/materials/C45", {"notes": "By someone else", "reason": "x"}, etag=1)
    engineer.press("Save as revision 2", new_source="Test report 7", status=412)
    engineer.press("Save as revision 3")
    revision = site.reader.get("/materials/C45/revisions/3")
    assert {"path": "bending.endurance_limit", "from": 350, "to": 80} in revision["changes"]
    assert revision["source"].startswith("Bending, endurance limit: Test report 7. Other figures: EN 10083")
    assert (revision["notes"], revision["second_source"]) == ("By someone else", False)
    assert "Outdated." in engineer.open("/analyses/1")
    assert answer(engineer.press("Recalculate as a new draft")) == "0.80"


def test_an_import_needs_a_preview_of_the_same_file(site, engineer):
    def file(strength):
        return io.BytesIO(f"Name,Rm\nNew,{strength}".encode()), "new.csv"

    engineer.open("/materials/import")
    engineer.press("Preview", file=file(500))
    assert "A preview" in engineer.press("Import", file=file(600))
    assert "Imported." in engineer.press("Import", file=file(600))
    assert site.reader.get("/materials/New")["ultimate_strength"] == 600


def test_a_table_of_load_cases_is_checked_and_downloaded(engineer):
    def file():
        return io.BytesIO((SAMPLES / "load-cases.csv").read_bytes()), "loads.csv"

    engineer.open("/load-cases")
    assert "Emergency stop" in engineer.press("Check the table", material="AISI 1040", file=file())
    engineer.press("As CSV", file=file())
    assert [row["passes"] for row in from_csv(engineer.page.data)] == ["true", "true", "true", "false"]


def test_users_text_stays_text_on_every_page(site):
    material = site.engineer.post(
        "/materials", {"designation": HOSTILE, "ultimate_strength": 500, "source": HOSTILE, "reason": HOSTILE}, 201
    )
    site.approved(case(material=material["id"]), title=HOSTILE, project=HOSTILE, note=HOSTILE)
    site.engineer.post("/analyses/1/versions", {"input": case(), "title": "Plain"}, 201, etag=1)
    site.engineer.post("/analyses/1/versions/2/submit", {"comment": HOSTILE})
    admin, one = Browser(site, "admin"), f"/materials/{material['id']}"
    for path in (
        "/analyses",
        "/analyses/1",
        "/analyses/1/versions/1",
        "/analyses/1/diff",
        "/reviews",
        "/audit",
        "/materials?q=script",
        one,
        f"{one}/edit",
    ):
        html = admin.open(path)
        assert ("&lt;script&gt;" in html, "<script>alert" in html) == (True, False), path


def test_the_trail_has_a_sentence_for_every_action_and_shows_a_damaged_entry(site):
    site.approved()
    site.reader.get("/audit", 403)
    html = Browser(site, "qa").open("/audit")
    assert "approved version 1 of analysis 1." in html
    assert {action for (action,) in site.sql("SELECT DISTINCT action FROM audit_entries")} <= set(SENTENCES)
    site.drop_triggers()
    site.sql("UPDATE audit_entries SET details = 'junk'")
    assert "junk" in Browser(site, "qa").open("/audit")
