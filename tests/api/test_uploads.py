"""The parts of an upload, and large JSON."""

import json

import pytest

from tests.support import case
from tests.tables.ways import as_xlsx

PATH = "/batches/safety-factor"
ROWS = [["Case", "Bending amplitude [MPa]"], ["Rückwärts", 50]]


def multipart(end=b"--b--\r\n", **parts):
    """No part has a file name."""
    head = b'--b\r\nContent-Disposition: form-data; name="%s"\r\n\r\n'
    body = b"".join(head % name.encode() + content + b"\r\n" for name, content in parts.items())
    return {"data": body + end, "content_type": "multipart/form-data; boundary=b"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("file", [as_xlsx(ROWS), "Case,Bending amplitude [MPa]\nRückwärts,50".encode("utf-16")])
def test_a_part_reads_the_same_in_utf16_and_without_a_file_name(api, encoding, file):
    request = multipart(case=json.dumps(case()).encode(encoding), file=file)
    result = api.post(PATH, headers={"Accept": "application/json"}, **request)
    assert (result["worst"]["safety_factor"], result["worst"]["label"]) == (4, "Rückwärts")


def test_a_body_with_no_closing_boundary_is_refused(api):
    request = multipart(b"", case=json.dumps(case()).encode(), file=b"Bending amplitude\n50\n25")
    assert "boundary" in api.post(PATH, status=400, **request)["detail"]


@pytest.mark.parametrize("rows", [1, 50_000])
@pytest.mark.parametrize("twice", ["stresses.bending.amplitude", "stresses.bending.amplitud\\u0065"])
def test_a_key_given_twice_is_refused_at_any_size(api, rows, twice):
    columns = f'{{"stresses.bending.amplitude": {[900] * rows}, "{twice}": {[100] * rows}}}'
    body = f'{{"case": {json.dumps(case())}, "columns": {columns}}}'
    assert "twice" in api.post(PATH, status=422, data=body, content_type="application/json")["detail"]


def test_so_is_one_inside_a_long_list(api):
    block = '{"mean": 0, "amplitude": 900, "amplitude": 1, "cycles": 1}'
    body = f'{{"material": "C45", "blocks": [{block}]}}'.ljust(200_000)
    assert "twice" in api.post("/calculations/damage", status=422, data=body, content_type="application/json")["detail"]
