"""Files that were once misread or refused. Each right value is a hand calculation by docs/methods.md."""

import json
from pathlib import Path

import pytest
from pytest import approx

from tests.support import at, codes
from tests.tables import readers

CASES = Path(__file__).parents[1] / "cases" / "files"


@pytest.mark.parametrize("case", json.loads((CASES / "files.json").read_text()), ids=lambda case: case["file"])
def test_is_read_rightly_or_refused(api, case):
    content = (CASES / case["file"]).read_bytes()
    if case["route"] == "batch":
        has_diameters = case["file"] != "formulas-cached-as-zero.xlsx"
        reply = readers.batch(api, content, {"section": {"shape": "round"}} if has_diameters else {})
    else:
        reply = {"history": readers.history, "import": readers.materials}[case["route"]](api, content)
    assert reply["read_as"]["columns"]
    if "refused" in case or ("or_refused" in case and "status" in reply):
        assert case.get("refused", case.get("or_refused")) in readers.refusal(reply)
        return
    assert "status" not in reply, reply
    for path, expected in case["expect"].items():
        if path == "warning":
            assert expected in codes(reply)
        else:
            assert at(reply, path) == (expected if isinstance(expected, str) else approx(expected, rel=0.002))
