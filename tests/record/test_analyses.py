"""Versions, review, replay, and what a revision of data does to them."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

from service.analyses import search
from service.calculations.kinds import KINDS
from service.values.documents import get_path
from tests.support import Caller, Site, case, token_of

C45 = case(material="C45", stresses={"bending": {"mean": 0, "amplitude": "0.1 GPa"}})
HARDER = case(material="C45", stresses={"bending": {"mean": 0, "amplitude": 175}})
WEAKER = {"bending": {"endurance_limit": 150}, "reason": "New tests"}


def ids(site, **query):
    return [item["id"] for item in site.reader.get("/analyses", **query)["items"]]


def test_a_version_keeps_its_input_data_and_result(site):
    request = C45 | {"surface_finish": "polished", "survival_percent": 92}
    saved = site.engineer.save(request, note="First look")
    assert (saved["id"], saved["version"], saved["status"], saved["author"]) == (1, 1, "draft", "engineer")
    assert (saved["input"], saved["result"]) == (request, site.reader.calculate(request))
    assert saved["data"]["material"] == site.reader.get("/materials/C45")
    assert [row["survival_percent"] for row in saved["data"]["reliability_factors"]] == [90, 95]
    assert saved["audit"]["hash"] == site.entries(subject="analysis/1")[0]["hash"]
    site.engineer.post("/analyses/1/versions", {"input": HARDER}, 201, etag=1)
    assert site.reader.get("/analyses/1/versions/1") == saved | {"latest_version": 2}


def test_every_kind_can_be_saved_and_replayed(site):
    for number, kind in enumerate(KINDS.values(), 1):
        site.engineer.save(kind.example, kind.name)
        assert site.reader.post(f"/analyses/{number}/versions/1/replay")["matches"], kind.name
    assert site.qa.post("/audit/verify")["intact"]


def test_a_sampled_probability_replays_exactly(site):
    random = {"distribution": "weibull", "scale": 80, "shape": 2}
    saved = site.engineer.save({"amplitudes": {"x": random, "xy": random}, "material": "C45"}, "probability")
    assert saved["result"] == site.reader.calculate(saved["input"], "probability")
    assert site.reader.post("/analyses/1/versions/1/replay")["matches"]


def test_a_bad_input_names_its_field_and_saves_nothing(site):
    problem = site.engineer.post("/analyses", {"title": "x", "kind": "life", "input": case(cycles=5)}, 422)
    assert problem["errors"][0]["field"] == "input.cycles"
    assert ids(site) == []


def test_the_diff_covers_inputs_data_and_results(site):
    site.engineer.save(C45)
    site.engineer.patch("/materials/C45", WEAKER, etag=1)
    site.engineer.post("/analyses/1/versions", {"input": HARDER}, 201, etag=1)
    changes = {
        one["path"]: (one["from"], one["to"])
        for one in site.reader.get("/analyses/1/diff", **{"from": 1, "to": 2})["changes"]
    }
    assert changes["input.stresses.bending.amplitude"] == ("0.1 GPa", 175)
    assert changes["data.material.bending.endurance_limit"] == (350, 150)
    assert changes["result.safety_factor"] == approx((3.5, 150 / 175))


def test_restore_copy_and_archive_delete_nothing(site):
    site.engineer.save(C45, project="Pump")
    site.engineer.post("/analyses/1/versions", {"input": HARDER, "title": "Harder"}, 201, etag=1)
    restored = site.engineer2.post("/analyses/1/versions/1/restore", status=201, etag=2)
    assert (restored["version"], restored["input"], restored["author"], restored["origin"]["version"]) == (
        3,
        C45,
        "engineer2",
        1,
    )
    copy = site.engineer.post("/analyses/1/copy", status=201)
    assert (copy["id"], copy["title"], copy["project"], copy["input"]) == (2, "Copy of Shaft", "Pump", C45)
    site.engineer.post("/analyses/1/archive", etag=3)
    assert (ids(site), ids(site, archived="true")) == ([2], [1])
    site.engineer.post("/analyses/1/versions", {"input": C45}, 409, etag=3)
    site.engineer.post("/analyses/1/unarchive", etag=3)
    assert [one["version"] for one in site.reader.get("/analyses/1/versions")["items"]] == [1, 2, 3]


def test_an_old_input_keeps_its_material_when_the_name_comes_to_mean_another(site):
    site.engineer.save(C45)
    site.engineer.post("/materials", {"designation": "C45", "ultimate_strength": 2000}, 409)
    added = site.engineer.post("/materials", {"designation": "C45", "condition": None, "ultimate_strength": 2000}, 201)
    assert added["warnings"][0]["code"] == "name_taken_over"
    assert site.engineer.post("/analyses/1/recalculate", status=201, etag=1)["result"]["safety_factor"] == 3.5


@pytest.mark.parametrize("few", [1, 300])
def test_analyses_are_found_by_text_and_by_field(site, monkeypatch, few):
    monkeypatch.setattr(search, "_FEW", few)
    site.approved(title="Hřídel čerpadla", project="Pump", part_number="SH-1042")
    site.engineer2.save(case(material="42CrMo4"), title="Gear shaft", project="Gearbox")
    expected = {
        ("q", "HRIDEL cerp"): [1], ("q", "sh1042"): [1], ("q", "sh"): [2, 1], ("q", "42crmo"): [2], ("q", "axle"): [],
        ("project", "Pump"): [1], ("part_number", "SH-1042"): [1], ("author", "engineer2"): [2],
        ("status", "approved"): [1], ("material", "1.7225"): [2], ("outdated", "true"): [], ("limit", 1): [2],
    }  # fmt: skip
    assert {key: ids(site, **dict([key])) for key in expected} == expected
    assert ids(site, cursor=site.reader.get("/analyses", limit=1)["next_cursor"]) == [1]


def test_a_retried_save_makes_no_duplicate(site):
    request, key = {"title": "Shaft", "kind": "safety-factor", "input": C45}, {"Idempotency-Key": "k1"}
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(lambda _: site.engineer.post("/analyses", request, 201, headers=key)["id"], range(8))) == {
            1
        }
    site.engineer.post("/analyses", request | {"title": "Other"}, 422, headers=key)
    assert site.engineer2.post("/analyses", request, 201, headers=key)["id"] == 2
    for _ in range(2):
        assert (
            site.engineer.post(
                "/analyses/1/versions", {"input": HARDER}, 201, etag=1, headers={"Idempotency-Key": "k2"}
            )["version"]
            == 2
        )


def test_of_eight_racing_writers_one_wins_and_the_chain_has_no_gap(site):
    site.engineer.save(C45)
    site.engineer.post("/analyses/1/versions", {"input": HARDER}, 428)
    instances = [Site(site.url) for _ in range(8)]

    def write(instance):
        return (
            Caller(instance.app, token_of("engineer"))
            .request("POST", "/analyses/1/versions", {"input": HARDER}, {"If-Match": '"1"'})
            .status_code
        )

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(write, instances)) == [201] + [412] * 7
    for instance in instances:
        instance.database.close()
    count, last = site.sql("SELECT count(*), max(sequence) FROM audit_entries")[0]
    assert count == last
    assert site.qa.post("/audit/verify")["intact"]


def test_review_goes_from_draft_to_approved_and_supersedes(site):
    site.approved(C45)
    site.engineer.post("/analyses/1/versions", {"input": HARDER}, 201, etag=1)
    site.qa.post("/analyses/1/versions/2/approve", status=409)
    site.engineer.post("/analyses/1/versions/2/submit")
    site.qa.post("/analyses/1/versions/2/reject", {}, 422)
    assert (
        site.qa.post("/analyses/1/versions/2/reject", {"comment": "Too close"})["reviews"][-1]["comment"] == "Too close"
    )
    site.engineer.post("/analyses/1/versions/2/submit", status=409)
    for version in (3, 4):
        site.engineer.post("/analyses/1/versions", {"input": C45}, 201, etag=version - 1)
    site.engineer.post("/analyses/1/versions/4/submit")
    site.qa.post("/analyses/1/versions/4/approve")
    site.engineer.post("/analyses/1/versions/3/submit", status=409)
    assert [one["status"] for one in site.reader.get("/analyses/1/versions")["items"]] == [
        "superseded",
        "rejected",
        "draft",
        "approved",
    ]
    assert site.qa.post("/audit/verify")["intact"]


def test_archiving_cannot_take_a_version_out_of_review(site):
    site.engineer.save(C45)
    site.engineer.post("/analyses/1/versions/1/submit")
    site.engineer2.post("/analyses/1/archive", status=409, etag=1)


def test_not_even_an_admin_approves_their_own_version(site):
    site.admin.save(C45)
    site.admin.post("/analyses/1/versions/1/submit")
    site.admin.post("/analyses/1/versions/1/approve", status=403)
    assert site.entries(action="refused")[0]["details"]["attempt"] == "analysis.approve"


def test_a_revision_outdates_an_analysis_but_never_alters_it(site):
    saved = site.approved(C45)
    site.engineer.save(case(surface_finish="ground"))
    site.engineer.save(case(survival_percent=90))
    site.engineer.patch("/materials/C45", WEAKER, etag=1)
    site.admin.patch("/surface-finishes/ground", {"coefficient": 1.5, "reason": "x"}, etag=1)
    site.admin.patch("/reliability-factors/99", {"factor": 0.8, "reason": "x"}, etag=1)
    assert (ids(site, outdated="true"), ids(site, outdated="false")) == ([2, 1], [3])
    assert site.reader.get("/analyses/1") | {"today": None} == saved | {
        "outdated": True,
        "outdated_data": ["material/c45-quenched-and-tempered"],
    }
    assert site.reader.post("/analyses/1/versions/1/replay")["matches"]
    fresh = site.engineer.post("/analyses/1/recalculate", status=201, etag=1)
    assert (fresh["status"], fresh["outdated"], get_path(fresh, "result.safety_factor")) == ("draft", False, 1.5)


def test_impact_tells_which_approved_parts_would_fail(site):
    site.approved(HARDER)
    site.engineer.post("/analyses/1/versions", {"input": C45}, 201, etag=1)
    site.engineer.save(case(material="42CrMo4"))
    site.engineer.save(C45, "capacity")
    items = site.qa.post("/materials/C45/impact", WEAKER)["items"]
    told = [
        tuple(item[key] for key in ("analysis_id", "version", "status", "before", "after", "passes")) for item in items
    ]
    assert told == [
        (1, 1, "approved", 2, approx(150 / 175), False),
        (3, 1, "draft", 3.5, 1.5, False),
        (1, 2, "draft", 3.5, 1.5, True),
    ]
    assert (
        site.qa.post("/materials/C45/impact", {"ultimate_strength": 600})["warnings"][0]["code"] == "limits_unchanged"
    )
    assert site.reader.get("/materials/C45")["revision"] == 1
