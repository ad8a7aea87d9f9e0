"""Every stored material can be calculated with, and has its elastic constants."""

import pytest
from pytest import approx

from tests.support import case, codes


def test_a_ranking_leaves_no_material_out(api):
    stresses = {mode: {"mean": 5, "amplitude": 10} for mode in ("axial", "bending", "torsion")}
    result = api.calculate({"stresses": stresses}, "material-selection")
    assert (result["ranked"], result["left_out"]) == (304, [])


@pytest.mark.parametrize(
    ("material", "limit"),
    [
        ("EN-GJS-600-3", 0.34 * 600),
        ("6082-T6", 0.22 * 295),
        ("Ti-6Al-4V ELI", 0.35 * 860),
        ("C93200", 69),
        ("C86300", 100),
    ],
)
def test_a_missing_limit_is_the_familys_estimate_and_says_so(api, material, limit):
    result = api.calculate(case(material=material))
    (step,) = [step for step in result["steps"] if step["symbol"] == "S′_b"]
    assert (step["value"], step["origin"], "limit_estimated" in codes(result)) == (approx(limit), "estimated", True)
    assert api.get(f"/materials/{material}/estimates")["family"]["bending"]["endurance_limit"] == approx(limit)


def test_an_estimated_limit_holds_at_the_life_of_its_rule(api):
    stresses = {"bending": {"mean": 0, "amplitude": 0.22 * 295}}
    assert api.calculate(case(material="6082-T6", stresses=stresses), "life")["life"] == approx(5e8)


@pytest.mark.parametrize(
    "material", [{"family": "aluminium", "ultimate_strength": 300}, {"id": "AISI 1040", "family": "aluminium"}]
)
def test_typed_properties_still_need_their_limit(api, material):
    assert "material.bending.endurance_limit" in api.refusal(case(material=material))


@pytest.mark.parametrize(
    ("name", "constants"),
    [
        ("C45", (210_000, 0.3, 7850)),
        ("7075-T6", (71_700, 0.33, 2810)),
        ("EN-GJS-600-3", (174_000, 0.275, 7200)),
        ("EN-GJL-200", (100_000, 0.211, None)),
    ],
)
def test_a_designations_constants_go_before_a_conditions_and_a_familys(api, name, constants):
    record, fields = api.get(f"/materials/{name}"), ("elastic_modulus", "poisson_ratio", "density")
    assert tuple(record[field] for field in fields) == constants
    assert [bool(record["sources"][field]) for field in fields] == [bool(value) for value in constants]
