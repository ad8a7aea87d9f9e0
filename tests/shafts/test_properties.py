"""What holds for every shaft."""

import math

import numpy as np
import pytest
from pytest import approx

from service.calculations.methods import METHODS
from service.values.documents import without
from tests.calculations.formulas import redo
from tests.shafts.made import random_shaft

SEEDS = range(25)
OPPOSITE = {"left": "right", "clockwise": "counterclockwise", "-x": "+x"}
OPPOSITE |= {other: one for one, other in OPPOSITE.items()}


def reflected(request, words, negated):
    """The shaft from its other end."""
    length = sum(one["length"] for one in request["segments"])

    def changed(row):
        row = row | {name: OPPOSITE.get(row[name], row[name]) for name in words if name in row}
        return row | {name: -row[name] for name in negated if name in row}

    rows = {
        name: [changed(one) | {"position": length - one["position"]} for one in request[name]]
        for name in ("bearings", "elements", "notches")
    }
    return changed(request) | rows | {"segments": request["segments"][::-1]}


def factors(result):
    each = [
        (one["fatigue_safety_factor"] or math.inf, one["yield_safety_factor"] or math.inf) for one in result["sections"]
    ]
    return [*np.sort(each, axis=0).ravel(), result["safety_factor"], result["critical_speed"], result["twist"]]


@pytest.mark.parametrize("seed", SEEDS)
def test_mirroring_a_shaft_or_turning_it_end_for_end_changes_no_factor(api, seed):
    request = random_shaft(seed)
    mirrored = reflected(request, ("hand", "apex", "gravity"), ("force_x", "moment_y", "moment_z"))
    turned = reflected(request, ("rotation", "apex", "gravity"), ("force_x", "force_z", "moment_z", "mate_angle"))
    expected = factors(api.calculate(request, "shaft"))
    assert factors(api.calculate(mirrored, "shaft")) == approx(expected, rel=1e-6)
    assert factors(api.calculate(turned, "shaft")) == approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_forces_and_moments_balance(api, seed):
    request = random_shaft(seed) | {"gravity": "none"}
    result = api.calculate(request, "shaft")
    force, moment = np.zeros(3), np.zeros(3)
    for given, one in zip(
        request["elements"] + request["bearings"], result["elements"] + result["bearings"], strict=True
    ):
        vector = [one[f"force_{axis}"] for axis in "xyz"]
        is_gear = "gear" in given.get("type", "") or "worm" in given.get("type", "")
        radius, angle = is_gear * given.get("pitch_diameter", 0) / 2, math.radians(given.get("mate_angle", 0))
        torque = 0 if is_gear else one.get("torque", 0) * (1 if request["rotation"] == "clockwise" else -1)
        force += vector
        moment += np.cross([one["position"], radius * math.cos(angle), radius * math.sin(angle)], vector) / 1000
        moment += [torque, *((given | one).get(f"moment_{axis}", 0) for axis in "yz")]
    assert (*force, *moment) == approx([0] * 6, abs=1e-5)


@pytest.mark.parametrize("seed", range(len(METHODS)))
def test_each_section_is_the_ordinary_check_of_its_case_by_any_method(api, seed):
    part = {"material": "42CrMo4+QT", "roughness": 6.3, "heat_treatment_diameter": 70, "method": list(METHODS)[seed]}
    result = api.calculate(random_shaft(seed) | part, "shaft")
    redo(result["steps"])
    names = ("safety_factor", "fatigue_safety_factor", "yield_safety_factor", "governing", "passes")
    checks = [api.calculate(one["case"]) for one in result["sections"]]
    for section, check in zip(result["sections"], checks, strict=True):
        assert [section[name] for name in names] == [check[name] for name in names]
    assert result["safety_factor"] == min(one["safety_factor"] or math.inf for one in checks)


@pytest.mark.parametrize("seed", range(8))
def test_an_other_reading_is_the_same_shaft_with_that_stated(api, seed):
    request = without(random_shaft(seed), "duty", "rotation", "surface_finish", "survival_percent")
    others = {
        "duty": "reversing",
        "rotation": "counterclockwise",
        "surface_finish": "hot_rolled",
        "survival_percent": 99,
    }
    found = {one["field"]: one["value"] for one in api.calculate(request, "shaft")["assumptions"]}
    assert found.keys() >= others.keys() - {"rotation"}
    for field in found.keys() & others.keys():
        assert found[field] == approx(api.calculate(request | {field: others[field]}, "shaft")["safety_factor"])


@pytest.mark.parametrize("seed", range(8))
def test_no_place_of_the_mates_is_worse_than_the_other_reading(api, seed):
    request = random_shaft(seed)
    unplaced = request | {"elements": [without(one, "mate_angle") for one in request["elements"]]}
    (worst,) = (one["value"] for one in api.calculate(unplaced, "shaft")["assumptions"] if one["code"] == "mate_angle")
    assert api.calculate(request, "shaft")["safety_factor"] >= worst * (1 - 1e-9)
