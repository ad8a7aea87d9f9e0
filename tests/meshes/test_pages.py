"""The tab for a mesh's nodes, and the form of the method invariant."""

import io

import pytest

from tests.meshes.made import HIGH, LOW, abaqus, ansys, plain
from tests.web.browser import Browser
from tests.web.test_pages import answer
from tests.web.test_words import CODE, visible

LIMITS = {"limits.x": "300", "limits.xy": "180", "mean_sensitivity": "0.25"}


def file(text, name):
    return io.BytesIO(text.encode()), name


@pytest.fixture
def engineer(site):
    browser = Browser(site, "engineer")
    browser.open("/calculator/multiaxial")
    browser.press("FE nodes")
    return browser


@pytest.mark.parametrize("units", ["si", "us"])
def test_a_node_opens_as_a_calculation_and_is_saved_with_its_origin(site, engineer, units):
    files = {"file": file(ansys(HIGH), "high.txt"), "second_file": file(ansys(LOW), "low.txt")}
    limits = {name: text if name == "mean_sensitivity" else f"{text} MPa" for name, text in LIMITS.items()}
    assert "Solvers write no unit" in engineer.press("Check the nodes", limits | files, 422, units=units)
    html = engineer.press("Check the nodes", unit="MPa", exclude="9", exclude_reason="A support")
    assert answer(html) == "1.46" and not CODE.search(visible(html))
    assert engineer.press("As CSV").splitlines()[1].startswith("7,120,")
    engineer.open("/calculator")
    assert answer(engineer.follow("Node 7")) == "1.46"
    engineer.press("Save")
    saved = site.reader.get("/analyses/1")
    assert (saved["title"], saved["result"]["method"]) == ("Node 7", "invariant")
    assert saved["note"] == "From high.txt and low.txt, line 11; unit: MPa. Nodes left out: 9. A support"
    assert "leaving out the nodes 9" in Browser(site, "qa").open("/audit")


def test_the_second_file_gives_way_to_a_ratio(engineer):
    files = {"file": file(abaqus({9: HIGH[9]}), "high.rpt"), "second_file": file(plain(LOW), "low.csv")}
    assert "not both" in engineer.press("Check the nodes", LIMITS | files, 422, unit="MPa", ratio="0")
    engineer.press("Remove")
    assert answer(engineer.press("Check the nodes")) == "3.20"  # 300 / (75 + 0.25 · 75)


def test_each_file_has_its_own_columns(engineer):
    files = {
        "file": file(plain(HIGH), "a"),
        "second_file": file(plain(LOW, "Node,SX,SY,SZ,SXY,b,a", (0, 1, 2, 3, 5, 4)), "b"),
    }
    html = engineer.press("Check the nodes", LIMITS | files, 422, unit="MPa")
    assert "How the second file was read" in html and not CODE.search(visible(html))
    said = {"file:other-end:meaning:F": "zx", "file:other-end:meaning:G": "yz"}
    assert answer(engineer.press("Read it this way", said)) == "1.46"


def test_the_template_is_read_as_it_is(engineer):
    template = engineer.client.get("/templates/stresses.csv").text
    assert "Node 1" in engineer.press("Check the nodes", LIMITS, file=file(template, "t.csv"), ratio="-1")


def test_a_mean_is_not_dropped_by_a_change_of_method(engineer):
    engineer.open("/calculator/multiaxial?example=invariant")
    assert "This is for the method invariant" in engineer.press("Calculate", status=422, method="kolenda")
