"""Finding a material by the name on a drawing."""

import json
from pathlib import Path
from urllib.parse import quote

import pytest

from service.materials import seed_files
from service.values import names
from tests.support import case
from tests.web.browser import Browser

SAMPLE = json.loads(Path(__file__).with_name("names.json").read_bytes())


def look_up(api, name):
    return api.request("GET", f"/materials/{quote(name, safe='')}").json


@pytest.mark.parametrize("name", SAMPLE)
def test_the_right_grade_answers_or_is_offered_first_or_nothing_is(api, name):
    reply = look_up(api, name)
    first = [reply] if "id" in reply else reply.get("candidates", [])[:1]
    listed = api.get("/materials", q=name)["items"][:1]
    for found in (first, listed):
        assert [one["designation"] in SAMPLE[name] for one in found] == ([True] if SAMPLE[name] else [])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("1045CD", "aisi-1045-cold-drawn"),
        ("hot rolled C1018", "aisi-1018-hot-rolled"),
        ("4340 norm", "aisi-4340-normalized"),
        ("4140 Q&T 540", "aisi-4140-quenched-and-tempered-at-540-c-1000-f"),
        ("4140 QT 400F", "aisi-4140-quenched-and-tempered-at-205-c-400-f"),
        ("SS316L", "aisi-316l-annealed"),
        ("17-4 H1025", "17-4ph-h1025"),
        ("Al 7075-T651", "7075-t6"),
        ("EN AW-6061 T651", "en-aw-6061-t6"),
        ("AlMg4,5Mn", "5083-h111-h111-plate"),
        ("1.0503+N", "c45-normalized"),
        ("Ck 45 normalgeglüht", "c45e-normalized"),
        ("С45", "c45-quenched-and-tempered"),
        ("C35+C", "c35-cold-drawn"),
        ("42CrMo4+QT (1.7225) EN 10083-3", "42crmo4-quenched-and-tempered"),
        ("1.4021 +QT800", "x20cr13-quenched-and-tempered-qt800"),
        ("St52.3", "s355j0-as-delivered"),
        ("GG 25", "en-gjl-250-grey-iron"),
        ("ductile iron 65-45-12", "astm-a536-65-45-12-ductile-iron"),
        ("Сталь 45 ГОСТ 1050-2013", "gost-45-normalized"),
        ("12X18H10T", "gost-12kh18n10t-solution-annealed-at-1020-to-1100-c"),
        ("20#", "gb-20-normalized"),
        ("709M40 T", "bs-709m40-quenched-and-tempered-condition-t"),
        ("EN8Q", "bs-080m40-quenched-and-tempered-condition-q"),
        ("42CrMo4V", "42crmo4-quenched-and-tempered"),
        ("45# 调质", "gb-45-quenched-and-tempered"),
        ("A5052-H32", "5052-h32"),
        ("S355JO", "s355j0-as-delivered"),
        ("ČSN 41 1523", "csn-11-523-not-heat-treated"),
        ("class 30 gray iron", "astm-a48-class-30-grey-iron"),
        ("3.4365 T6", "en-aw-7075-t6"),
        ("BS 970 817M40T", "bs-817m40-quenched-and-tempered-condition-t"),
        ("ASTM A108 1018 CD", "aisi-1018-cold-drawn"),
        ("Class 40B", "astm-a48-class-40-grey-iron"),
        ("A7075P-T6", "7075-t6"),
        ("CDA 932", "c93200-cast"),
        ("ст.09Г2С", "gost-09g2s-rolled-bar-strength-class-265"),
        ("W.-Nr. 1.0503 N", "c45-normalized"),
        ("C45N", "c45-normalized"),
        ("Ti Gr. 2", "titanium-grade-2-unalloyed"),
    ],
)
def test_a_name_is_understood(api, name, expected):
    assert look_up(api, name).get("id") == expected


@pytest.mark.parametrize(
    ("name", "match"),
    [
        ("42CrMo4+N", "same"),
        ("4140 QT 400", "same"),  # the record of 400 °F is far stronger than one of 400 °C would be
        ("7075-T7351", "same"),
        ("45", "same"),
        ("EN24W", "same"),
        ("SUS 316L", "near"),
        ("C45 W3", "similar"),
        ("4140 QT 600", "same"),
        ("Ст3", "same"),
        ("Ck35", "similar"),
        ("11523.1", "similar"),
        ("304H", "similar"),
        ("S355K2", "similar"),
        ("SCM435", "near"),
        ("20X13", "near"),
    ],
)
def test_what_may_be_another_material_is_only_offered(api, name, match):
    assert look_up(api, name)["candidates"][0]["match"] == match


@pytest.mark.parametrize(
    "name",
    [
        "Nitronic 60",
        "Alloy 20",
        "Grade 2",
        "Class 3",
        "Grade 5 annealed",
        "35 NiCr 6",
        "15-5PH",
        "40Х13",
        "4145",
        "1.4306",
        "100Cr6",
        "aluminium 1045",
        "steel",
        "+",
    ],
)
def test_nothing_is_offered_where_nothing_is_close(api, name):
    assert (look_up(api, name)["status"], look_up(api, name).get("candidates")) == (404, None)


def test_every_other_name_leads_to_its_grade_and_a_near_one_never_answers_with_it(api):
    seeds = seed_files.materials().values()
    pairs = {(one["name"], one["match"], seed["designation"]) for seed in seeds for one in seed["equivalents"]}
    own = {(names.key(name), seed["designation"]) for seed in seeds for name in seed["aliases"]}
    for name, match, designation in sorted(pairs):
        reply = look_up(api, name)
        if match == "same":
            found = [reply] if "id" in reply else reply["candidates"]
            assert any(one["designation"].endswith(designation) for one in found), name
        elif (names.key(name), designation) not in own:
            assert reply.get("designation") != designation, name


@pytest.mark.parametrize(
    ("name", "is_assumed"),
    [
        ("C45", True),
        ("AlMgSi1", True),
        ("40X", True),
        ("40X QT", True),
        ("40X QT 500", False),
        ("1030 QT", True),
        ("1030 QT 205", False),
        ("C45+QT", False),
        ("6061-T651", False),
        ("EN24T", False),
    ],
)
def test_a_name_that_says_no_condition_still_has_it_assumed(api, name, is_assumed):
    assert ("condition" in [one["code"] for one in api.calculate(case(material=name))["assumptions"]]) == is_assumed


def test_a_batch_reads_names_in_the_same_way(api):
    result = api.post(
        "/batches/safety-factor", {"case": case(material=None), "columns": {"material": ["1045 CD", "40HM"]}}
    )
    assert result["columns"]["safety_factor"] == [pytest.approx(3.15), None]  # 0.5 · 630 / 100
    assert "other grades" in result["errors"][0]["message"]


def test_search_and_suggestions_mark_another_grade(site):
    assert [one.get("match") for one in site.reader.get("/materials", q="40HM")["items"]] == ["near"]
    browser = Browser(site, "engineer")
    assert "another grade" in json.loads(browser.open("/material-suggestions?q=40HM"))[0]["about"]
    assert "another grade" in browser.open("/materials?q=40HM")


@pytest.mark.parametrize(("text", "grades"), [("St 52-3", {"S355J0"}), ("EN 8", {"BS 080M40"}), ("St 37", {"S235JR"})])
def test_a_name_with_spaces_is_searched_as_one(api, text, grades):
    assert {one["designation"] for one in api.get("/materials", q=text)["items"]} == grades


def test_a_ranking_takes_no_other_grade(api):
    assert "filters" in api.refusal(case(material=None, filters={"q": "40HM"}), "material-selection")
    assert (
        api.calculate(case(material=None, filters={"q": "Ст45"}), "material-selection")["best"] == "GOST 45, normalized"
    )


def test_a_users_own_name_goes_before_the_grammar(site):
    assert look_up(site.reader, "GGG-40")["designation"] == "EN-GJS-400-15"
    site.engineer.post("/materials", {"designation": "GGG-40", "family": "cast_iron", "ultimate_strength": 380}, 201)
    assert look_up(site.reader, "GGG 40")["ultimate_strength"] == 380
    assert site.reader.request("GET", "/materials/GGG-40", headers={"If-None-Match": '"1"'}).status_code == 200
