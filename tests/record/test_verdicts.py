"""The verdict in the record: saved versions, lists, diffs and the trail; and a family that was assumed."""

import io

import pytest
from sqlalchemy.exc import IntegrityError

from tests.support import case, codes

UNSAID = case(material="S355J0", section={"shape": "round", "diameter": 8}, required_safety_factor=2)
"""2.35 if polished, and 1.64 if hot-rolled."""
NAMELESS = {"designation": "Works grade 7", "ultimate_strength": 310, "yield_strength": 275}


def test_a_version_keeps_its_verdict_in_lists_diffs_and_the_trail(site):
    saved = site.engineer.save(UNSAID)
    site.engineer.post("/analyses/1/versions", {"input": UNSAID | {"surface_finish": "ground"}}, 201, etag=1)
    assert (saved["passes"], saved["verdict"], saved["result"]["verdict"]) == (True, "depends", "depends")
    assert [one["verdict"] for one in site.reader.get("/analyses/1/versions")["items"]] == ["depends", "passes"]
    assert site.entries(action="analysis.create")[0]["details"]["verdict"] == "depends"
    changes = {one["path"]: (one["from"], one["to"]) for one in site.reader.get("/analyses/1/diff")["changes"]}
    assert changes["result.verdict"] == ("depends", "passes")
    assert changes["result.assumptions.surface.decides"] == (True, None)


def test_a_replay_uses_the_other_readings_data_as_it_was(site):
    site.engineer.save(UNSAID)
    site.admin.patch("/surface-finishes/hot_rolled", {"coefficient": 90, "reason": "Tested"}, etag=1)
    assert site.reader.calculate(UNSAID)["verdict"] == "passes"
    assert site.reader.post("/analyses/1/versions/1/replay")["matches"]


def test_the_listed_verdict_is_sealed(site):
    site.engineer.save(UNSAID)
    with pytest.raises(IntegrityError, match="append-only"):
        site.sql("UPDATE analysis_versions SET verdict = 'passes'")
    site.drop_triggers()
    site.sql("UPDATE analysis_versions SET verdict = 'passes'")
    assert not site.qa.post("/audit/verify")["intact"]


def test_impact_tells_where_a_pass_would_come_to_depend(site):
    assert site.engineer.save(UNSAID | {"required_safety_factor": 1.6})["verdict"] == "passes"
    [item] = site.qa.post("/materials/S355J0/impact", {"bending": {"endurance_limit": 200}})["items"]
    assert (item["passes"], item["verdict"]) == (True, "depends")


def assumes_steel(site):
    result = site.reader.calculate(case(material="Works grade 7"))
    return "family" in [one["code"] for one in result["assumptions"]]


def test_a_material_stored_without_a_family_remembers_it_until_one_is_given(site):
    added = site.engineer.post("/materials", NAMELESS, 201)
    assert (added["family"], added["family_assumed"], codes(added)) == ("steel", True, {"family_assumed"})
    site.engineer.patch("/materials/works-grade-7", {"notes": "Bright", "reason": "x"}, etag=1)
    assert assumes_steel(site)
    ranked = site.reader.calculate(case(material=None, filters={"q": "works"}), "material-selection")
    assert "family" in ranked["items"][0]["depends_on"]
    stated = site.engineer.patch("/materials/works-grade-7", {"family": "steel", "reason": "Certificate"}, etag=2)
    assert (stated["revision"], "family_assumed" in stated, assumes_steel(site)) == (3, False, False)


@pytest.mark.parametrize("format_", ["csv", "xlsx", "json"])
def test_so_does_an_imported_one_and_an_export_does_not_settle_it(site, format_):
    def imported(content):
        return site.engineer.post("/materials/import", data={"file": (io.BytesIO(content), "file")})

    imported(b"Designation,Rm [MPa]\nWorks grade 7,310\n")
    again = imported(site.reader.request("GET", f"/materials/export?format={format_}").data)
    assert (again["updated"], assumes_steel(site)) == (0, True)
