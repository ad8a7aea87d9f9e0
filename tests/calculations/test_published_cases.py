"""The requests in tests/cases, with their answers from the papers, from textbooks and by hand."""

import json
from pathlib import Path

import pytest

from tests.calculations.formulas import redo
from tests.support import at, codes

CASES = [
    case
    for file in sorted((Path(__file__).parents[1] / "cases").glob("*.json"))
    for case in json.loads(file.read_bytes())
]


def each(key):
    return pytest.mark.parametrize("case", [case for case in CASES if key in case], ids=lambda case: case["id"])


@each("expect")
def test_gives_the_published_answer(api, case):
    found = api.calculate(case["request"], case["kind"])
    for path, expected in case["expect"].items():
        is_number = isinstance(expected, int | float)
        assert at(found, path) == (pytest.approx(expected, rel=case["tolerance"]) if is_number else expected), path


@each("expect")
def test_can_be_redone_from_its_steps(api, case):
    assert len(redo(api.calculate(case["request"], case["kind"])["steps"])) > 5


@each("depends_on")
def test_does_not_plainly_pass_and_says_why(api, case):
    result = api.calculate(case["request"], case["kind"])
    assert result["verdict"] == "depends"
    assert case["depends_on"] in [one["code"] for one in result["assumptions"] if one["decides"]]


@each("warns")
def test_draws_the_warning(api, case):
    assert case["warns"] in codes(api.calculate(case["request"], case["kind"]))


@each("refused")
def test_is_refused_at_the_field(api, case):
    assert any(case["refused"] in field.split(".") for field in api.refusal(case["request"], case["kind"]))
