"""The beam against PyNiteFEA's finite elements, on seeded random shafts. Those have no shear deformation."""

import math
from itertools import accumulate, pairwise

import pytest
from Pynite import FEModel3D
from pytest import approx

from tests.shafts.made import MATERIAL, random_shaft, shaft

E, G, DENSITY, GRAVITY = 210_000, 210_000 / 2.6, 7850, 9.80665


def modelled(request, density=0):
    """The shaft on its bearings, with a node every 10 mm that is named by its position."""
    model = FEModel3D()
    model.add_material("steel", E, G, 0.3, density)
    ends = list(accumulate((one["length"] for one in request["segments"]), initial=0))
    for x in range(0, ends[-1] + 1, 10):
        model.add_node(str(x), x, 0, 0)
    areas = {}
    for (start, end), one in zip(pairwise(ends), request["segments"], strict=True):
        outer, inner = one["diameter"], one["inner_diameter"]
        area, inertia = math.pi * (outer**2 - inner**2) / 4, math.pi * (outer**4 - inner**4) / 64
        model.add_section(f"s{start}", area, inertia, inertia, 2 * inertia)
        for x in range(start, end, 10):
            model.add_member(f"m{x}", str(x), str(x + 10), "steel", f"s{start}")
            areas[x] = area
    for one in request["bearings"]:
        node, first, rigid, clamped = (
            str(one["position"]),
            one is request["bearings"][0],
            "stiffness" not in one,
            "clamped" in one,
        )
        model.def_support(node, first, rigid, rigid, first, clamped, clamped)
        for axis in () if rigid else ("DY", "DZ"):
            model.def_support_spring(node, axis, one["stiffness"])
    return model, areas


def load(model, areas, request, result):
    """With the forces that the result gives its elements, which the published cases vouch for."""
    sense = 1 if request["rotation"] == "clockwise" else -1
    for given, one in zip(request["elements"], result["elements"], strict=True):
        at = given["position"]
        if "length" in given:
            for x in range(at - 30, at + 30, 10):
                model.add_member_dist_load(f"m{x}", "FZ", one["force_z"] / 60, one["force_z"] / 60)
            continue
        angle = math.radians(given.get("mate_angle", 0))
        lever = one["force_x"] * given.get("pitch_diameter", 0) / 2
        loads = {f"F{axis.upper()}": one[f"force_{axis}"] for axis in "xyz"} | {
            "MX": 1000 * sense * one["torque"],
            "MY": 1000 * given.get("moment_y", 0) + lever * math.sin(angle),
            "MZ": 1000 * given.get("moment_z", 0) - lever * math.cos(angle),
        }
        for direction, value in loads.items():
            model.add_node_load(str(at), direction, value)
    for x, area in areas.items() if request["gravity"] != "none" else ():
        weight = -1e-9 * DENSITY * area * GRAVITY
        model.add_member_dist_load(f"m{x}", "FY" if request["gravity"] == "-y" else "FX", weight, weight)


@pytest.mark.parametrize("seed", range(12))
def test_reactions_loads_and_motions_are_those_of_finite_elements(api, seed):
    request = random_shaft(seed) | {"options": {"shear_deformation": False}}
    model, areas = modelled(request)
    result = api.calculate(request | {"stations": [{"position": x} for x in areas]}, "shaft")
    load(model, areas, request, result)
    model.analyze_linear(check_stability=False)

    def agree(ours, theirs):
        assert ours == approx(theirs, abs=1e-5 * max(map(abs, theirs)) + 1e-9)

    def of_nodes(name, rows, scale=1):
        return [scale * getattr(model.nodes[f"{one['position']:g}"], name)["Combo 1"] for one in rows]

    bearings, stations, degrees = result["bearings"], result["stations"], math.degrees(1)
    for axis in "xyz":
        agree([one[f"force_{axis}"] for one in bearings], of_nodes(f"RxnF{axis.upper()}", bearings))
    for ours, theirs, scale in (
        ("deflection_y", "DY", 1), ("deflection_z", "DZ", 1), ("slope_y", "RZ", degrees), ("slope_z", "RY", -degrees)
    ):  # fmt: skip
        agree([one[ours] for one in stations], of_nodes(theirs, stations, scale))
    twists = of_nodes("RX", stations, degrees)
    agree([one["twist"] for one in stations], [twist - twists[0] for twist in twists])
    members = [model.members[f"m{x}"] for x in areas]
    right = [one["right"] for one in stations]
    agree(
        [1000 * one["bending_moment"] for one in right],
        [math.hypot(m.moment("My", 0), m.moment("Mz", 0)) for m in members],
    )
    agree([one["shear_force"] for one in right], [math.hypot(m.shear("Fy", 0), m.shear("Fz", 0)) for m in members])
    agree([one["axial_force"] for one in right], [-m.axial(0) for m in members])


@pytest.mark.parametrize("seed", range(6))
def test_the_critical_speed_is_the_first_bending_frequency_of_finite_elements(api, seed):
    request = random_shaft(seed) | {"options": {"shear_deformation": False}}
    model, _ = modelled(request, density=DENSITY * 1e-12)
    for node in model.nodes.values():  # in one plane, and neither along nor about the axis
        node.support_DX = node.support_DZ = node.support_RX = node.support_RY = True
    model.add_member_self_weight("FY", 1)
    for one in request["elements"]:
        if "mass" in one:
            model.add_node_load(str(one["position"]), "FY", one["mass"] / 1000)
    model.analyze_modal(num_modes=2, check_stability=False)
    assert api.calculate(request, "shaft")["critical_speed"] == approx(60 * min(model.frequencies), rel=2e-4)


@pytest.mark.parametrize("seed", range(6))
def test_with_shear_a_couple_and_a_force_are_reciprocal(api, seed):
    """Betti: the tilt at a from a force at b is the deflection at b from a couple at a."""
    frame = random_shaft(seed) | {"gravity": "none", "stations": [{"position": 25}, {"position": 105}]}
    pushed = api.calculate(frame | {"elements": [{"type": "force", "position": 105, "force_y": 1000}]}, "shaft")
    turned = api.calculate(frame | {"elements": [{"type": "force", "position": 25, "moment_z": 1}]}, "shaft")
    assert math.radians(pushed["stations"][0]["slope_y"]) == approx(turned["stations"][1]["deflection_y"], abs=1e-13)


def test_shear_lowers_the_critical_speed_of_a_disc_as_it_softens_the_shaft(api):
    """ω² = 1 / (m δ), with δ = L³/48EI + L/4κGA for a tube of half bore, whose κ by Cowper is 0.62023."""
    area, inertia = math.pi * (40**2 - 20**2) / 4, math.pi * (40**4 - 20**4) / 64
    flexibility = 400**3 / (48 * E * inertia) + 400 / (4 * 0.62023 * G * area)
    request = shaft(
        material=MATERIAL | {"density": 0},
        segments=[{"length": 400, "diameter": 40, "inner_diameter": 20}],
        elements=[{"type": "mass", "position": 200, "mass": 50}],
    )
    assert api.calculate(request, "shaft")["critical_speed"] == approx(
        30 / math.pi / math.sqrt(0.05 * flexibility), 1e-5
    )


def test_the_largest_moment_and_deflection_are_found_between_the_loads(api):
    """A propped cantilever under w: 9wL²/128 in the span, and at most 0.0054161 wL⁴/EI."""
    request = shaft(
        bearings=[{"position": 0}, {"position": 400, "clamped": True}],
        elements=[
            {"type": "force", "position": 200, "length": 400, "force_y": -4000},
            {"type": "mass", "position": 250, "mass": 0},
        ],
        options={"shear_deformation": False},
    )
    result = api.calculate(request, "shaft")
    span = result["sections"][1]
    assert (result["sections"][0]["position"], result["bearings"][1]["moment"]) == approx((150, 200))
    assert result["sections"][0]["case"]["loads"]["bending"]["amplitude"] == approx(9 * 10 * 400**2 / 128e3)
    assert span["position"] == 200
    assert result["largest_deflection"] == approx(0.0054161 * 10 * 400**4 / (E * math.pi * 40**4 / 64), 2e-5)
