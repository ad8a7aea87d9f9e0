from math import pi

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from service.calculations.kinds import DIAGRAMS, KINDS
from tests.calculations.strategies import SEVEN_METHODS, parts
from tests.support import case

JSON = {"Accept": "application/json"}


def diagram(api, name, request):
    return api.post(f"/diagrams/{name}", request, headers=JSON)


def distance(curve, x, y):
    """From a point to the drawn line, as a share of the point's distance from the origin."""
    line = np.array([curve["x"], curve["y"]], dtype=float).T
    start, along = line[:-1], np.diff(line, axis=0)
    share = np.clip((([x, y] - start) * along).sum(1) / np.maximum((along * along).sum(1), 1e-300), 0, 1)
    return np.nanmin(np.hypot(*(start + share[:, None] * along - [x, y]).T)) / np.hypot(x, y)


def assert_on_the_limits(api, name, request):
    plot, result = diagram(api, name, request), api.calculate(request)
    point = plot["points"][0]
    for curve, factor in zip(
        plot["curves"], (result["fatigue_safety_factor"], result["yield_safety_factor"]), strict=False
    ):
        assert distance(curve, point["x"] * factor, point["y"] * factor) < 1e-8


@pytest.mark.parametrize("method", SEVEN_METHODS)
@settings(max_examples=20)
@given(parts)
def test_the_working_point_times_n_lies_on_the_drawn_limit(api, method, part):
    modes = part.get("loads") or part["stresses"]
    for name in ["haigh", "smith"] + ["ellipse"] * ("torsion" in modes and len(modes) > 1):
        assert_on_the_limits(api, name, part | {"method": method})


@given(parts.filter(lambda part: part["material"] == "42CrMo4" and "section" in part))
@settings(max_examples=15)
def test_the_working_point_lies_on_the_drawn_limit_in_din743(api, part):
    part |= {"method": "din743", "roughness": 6.3, "heat_treatment_diameter_ratio": 1.3}
    assert_on_the_limits(api, "haigh", part)
    constant_mean = part | {"options": {"overload_case": 1}}
    plot, factor = diagram(api, "haigh", constant_mean), api.calculate(constant_mean)["fatigue_safety_factor"]
    assert distance(plot["curves"][0], plot["points"][0]["x"], plot["points"][0]["y"] * factor) < 1e-8


def test_the_haigh_lines_end_at_the_materials_strengths(api):
    plot = diagram(api, "haigh", case(methods=["goodman", "soderberg"]))
    ends = {one["name"]: [*one["x"], *one["y"]] for one in plot["curves"]}
    assert (ends["Goodman"], ends["Soderberg"], ends["Yield"]) == (
        approx([600, 0, 0, 200]),
        approx([450, 0, 0, 200]),
        approx([450, 0, 0, 450]),
    )


def test_the_ellipses_are_silovskys_equations_30_and_31(api):
    stresses = {"bending": {"mean": 0, "amplitude": 40}, "torsion": {"mean": 120, "amplitude": 0}}
    plot = diagram(
        api,
        "ellipse",
        {"method": "silovsky", "material": "AISI 1040", "stresses": stresses, "options": {"combination": "ellipse"}},
    )
    for curve, (shear, normal) in zip(plot["curves"], ((963, 267.5), (350 / 3**0.5, 350)), strict=False):
        assert np.hypot(np.array(curve["x"]) / shear, np.array(curve["y"]) / normal) == approx(1)


def test_the_nomogram_is_hycas_equation_64(api):
    plot = diagram(api, "nomogram", KINDS["capacity"].example)
    limit = 1.4 / (1.4 + 240 / 2.3 / 880 - 1) * 240 / 2.3
    for curve, factor in zip(plot["curves"], (1, 2, 4, 6, 9, 12), strict=True):
        assert curve["y"] == approx(np.linspace(0, 50, 501))
        assert curve["x"] == approx(pi * np.array(curve["y"]) ** 3 / 32 * limit / factor / 1000)
    assert (plot["points"][0]["x"], plot["points"][0]["y"]) == (100, 25)
    api.post("/diagrams/nomogram", KINDS["capacity"].example | {"segments": 5001}, 422)


def test_the_life_lies_on_the_drawn_sn_line(api):
    plot = diagram(api, "sn", case(stresses={"bending": {"mean": 100, "amplitude": 250}}))
    line, point = plot["curves"][0], plot["points"][0]
    assert np.exp(np.interp(np.log(point["x"]), np.log(line["x"]), np.log(line["y"]))) == approx(point["y"]) == 300


@pytest.mark.parametrize("name", DIAGRAMS)
def test_the_format_follows_accept(api, name):
    def start(media_type):
        return api.request("POST", f"/diagrams/{name}", DIAGRAMS[name].example, {"Accept": media_type}).data[:400]

    assert (b"<svg" in start("*/*"), start("image/png")[1:4], b'"status":406' in start("text/html")) == (
        True,
        b"PNG",
        True,
    )


@pytest.mark.parametrize(
    "cycle", [{"mean": 0, "amplitude": 0}, {"mean": -100, "amplitude": 0}, {"mean": 1e5, "amplitude": 1e-300}]
)
@pytest.mark.parametrize("name", ["haigh", "smith", "sn"])
def test_an_odd_cycle_is_still_drawn(api, name, cycle):
    assert api.request("POST", f"/diagrams/{name}", case(stresses={"bending": cycle})).status_code == 200
