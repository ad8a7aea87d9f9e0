"""Looking up and revising materials and factor tables."""

import pytest
from pytest import approx

from service.storage import paging
from tests.support import Site, case, codes

NEW = {"designation": "Ocel č. 7", "condition": "žíhaná", "ultimate_strength": "0.6 GPa", "yield_strength": 400}


def every(caller, path, **query):
    return paging.every_item(lambda page: caller.get(path, **page | {"limit": 37} | query))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("11500.1", "11500.1"), ("11 500.1", "11500.1"), ("čsn 11 500.1", "11500.1"), ("aisi1040", "aisi-1040"),
        ("1.7225", "42crmo4-quenched-and-tempered"), ("AISI 1040, cold drawn", "aisi-1040-cold-drawn"),
        ("сталь 45", "gost-45-normalized"), ("6061t6", "6061-t6"),
    ],
)  # fmt: skip
def test_a_name_is_found_however_it_is_typed(api, name, expected):
    assert api.get(f"/materials/{name}")["id"] == expected


def test_every_material_has_a_source_and_answers_to_its_id(api):
    materials = every(api, "/materials")
    assert len({material["id"] for material in materials}) == 304
    assert all(material["source"] and api.get(f"/materials/{material['id']}") == material for material in materials)


def test_an_ambiguous_or_unknown_name_gets_candidates(api):
    conditions = {one["condition"] for one in api.get("/materials/AISI 1020", 409)["candidates"]}
    assert conditions == {"annealed", "cold-drawn", "hot-rolled", "normalized"}
    assert "42CrMo4" in {one["designation"] for one in api.get("/materials/42CrMn4", 404)["candidates"]}
    assert len(api.post("/calculations/safety-factor", case(material="AISI 1020"), 422)["candidates"]) == 4


def test_search_filters_and_sorts(api):
    assert [one["id"] for one in every(api, "/materials", q="1040 cold")] == ["aisi-1040-cold-drawn"]
    assert len(every(api, "/materials", family="titanium")) == 9
    assert len(every(api, "/materials", standard="en 10025")) == 14
    strong = [
        one["ultimate_strength"]
        for one in every(api, "/materials", min_ultimate_strength="1.7 GPa", sort="-ultimate_strength")
    ]
    assert strong == [1806, 1793, 1772, 1760]
    assert every(api, "/materials", sort="yield_strength")[-1]["yield_strength"] is None
    assert every(api, "/materials", q="%") == every(api, "/materials")


def test_estimates_stand_beside_the_stored_values(api):
    estimates = api.get("/materials/11500.1/estimates")
    assert estimates["stored"]["bending"]["endurance_limit"] == 240
    assert estimates["silovsky"]["bending"] == {"endurance_limit": 265, "fictive_strength": 3.5 * 265 + 400}
    assert estimates["chapter"]["torsion"]["endurance_limit"] == approx(0.29 * 550)
    assert api.get("/materials/6061-T6/estimates")["silovsky"] is None


def test_a_revision_keeps_its_author_reason_and_old_values(site):
    assert site.engineer.post("/materials", NEW, 201)["id"] == "ocel-c-7-zihana"
    site.engineer2.patch("/materials/ocel c 7", {"yield_strength": None, "reason": "Not confirmed"}, etag=1)
    first, second = site.reader.get("/materials/ocel-c-7-zihana/revisions")["items"]
    assert (first["author"], first["ultimate_strength"], first["yield_strength"]) == ("engineer", 600, 400)
    change = [{"path": "yield_strength", "from": 400, "to": None}]
    assert (second["author"], second["reason"], second["changes"]) == ("engineer2", "Not confirmed", change)
    assert site.entries(action="material.revise")[0]["details"]["changes"] == change


def test_a_change_needs_a_reason_and_the_current_etag(site):
    change = {"yield_strength": 480, "reason": "Certificate"}
    assert site.reader.request("GET", "/materials/C45").headers["ETag"] == '"1"'
    site.engineer.patch("/materials/C45", change, 428)
    site.engineer.patch("/materials/C45", {"yield_strength": 480}, 422, etag=1)
    assert "limits_unchanged" in codes(site.engineer.patch("/materials/C45", change, etag=1))
    site.engineer.patch("/materials/C45", change, 412, etag=1)
    assert site.engineer.patch("/materials/C45", change, etag=2)["revision"] == 2


@pytest.mark.parametrize(
    ("change", "status", "field"),
    [
        ({"yield_strength": 701}, 422, "yield_strength"),
        ({"ultimate_strength": 340, "yield_strength": 300}, 422, "bending.endurance_limit"),
        ({"aliases": ["1.7225"]}, 409, "aliases"),
        ({"designation": "42 CrMo 4"}, 409, "designation"),
        ({"designation": "AISI 1040", "condition": "cold drawn"}, 409, "designation"),
    ],
)
def test_a_change_that_makes_no_sense_is_refused(site, change, status, field):
    assert (
        site.engineer.patch("/materials/C45", change | {"reason": "x"}, status, etag=1)["errors"][0]["field"] == field
    )
    assert site.reader.get("/materials/C45")["revision"] == 1


def test_a_second_condition_makes_the_bare_name_ambiguous(site):
    site.engineer.post("/materials", NEW | {"designation": "42CrMo4", "needs_condition": True}, 201)
    assert site.reader.get("/materials/42CrMo4")["condition"] == "quenched and tempered"
    site.engineer.patch("/materials/42CrMo4 žíhaná", {"needs_condition": False, "reason": "In stock"}, etag=1)
    assert len(site.reader.get("/materials/42CrMo4", 409)["candidates"]) == 2


def test_a_withdrawn_material_is_kept_but_not_used_unawares(site):
    site.engineer.patch("/materials/C45", {"withdrawn": True, "reason": "No supplier"}, etag=1)
    assert [one["designation"] for one in site.reader.get("/materials", withdrawn="true")["items"]] == ["C45"]
    assert "withdrawn" in site.reader.refusal(case(material="C45"))["material"]
    assert {"material_withdrawn", "old_revision"} <= codes(
        site.reader.calculate(case(material={"id": "C45", "revision": 1}))
    )


def test_calculations_read_the_factor_tables_from_the_database(site):
    assert site.reader.calculate(case(survival_percent=99))["safety_factor"] == approx(1.64)
    site.admin.patch("/surface-finishes/ground", {"coefficient": 0.5, "exponent": 0, "reason": "Trial"}, etag=1)
    site.admin.patch("/reliability-factors/99", {"factor": 0.8, "reason": "Trial"}, etag=1)
    assert site.reader.calculate(case(surface_finish="ground", survival_percent=99))["safety_factor"] == approx(0.8)
    assert site.reader.get("/reliability-factors/99/revisions")["items"][1]["changes"] == [
        {"path": "factor", "from": 0.82, "to": 0.8}
    ]


def test_a_revision_counts_at_once_in_every_instance(site):
    other = Site(site.url)

    def seen():
        return other.reader.get("/materials/C45")["revision"], other.reader.calculate(case(material="C45"))[
            "safety_factor"
        ]

    assert seen() == seen() == (1, 3.5)
    site.engineer.patch("/materials/C45", {"bending": {"endurance_limit": 300}, "reason": "Tests"}, etag=1)
    assert seen() == (2, 3)
    other.database.close()


def test_factor_rows_are_checked_for_sense(site):
    site.admin.patch("/reliability-factors/99", {"factor": 0.95, "reason": "x"}, 422, etag=1)
    site.admin.patch("/surface-finishes/forged", {"coefficient": 39.9, "reason": "The figure for ksi"}, 422, etag=1)
