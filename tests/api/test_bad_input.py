"""Hostile or careless requests each get a 4xx in the one error shape."""

import json

import pytest

from tests.support import case

CHECK = "/calculations/safety-factor"
JSON = {"Content-Type": "application/json"}


def raw(**fields):
    return json.dumps(case(**fields))


@pytest.mark.parametrize(
    ("status", "method", "path", "data", "headers"),
    [
        (422, "POST", CHECK, raw(material="C45\0"), JSON),
        (422, "POST", CHECK, raw(material="\ud800"), JSON),
        (422, "POST", CHECK, raw(temperature="\ud800"), JSON),
        (422, "POST", CHECK, '{"\\ud800\\u0000": 1}', JSON),
        (422, "POST", CHECK, raw(temperature=10**400), JSON),
        (422, "POST", CHECK, raw(temperature=float("inf")), JSON),
        (422, "POST", CHECK, raw(method=["goodman"]), JSON),
        (422, "POST", CHECK, raw(section=[]), JSON),
        (422, "POST", CHECK, raw()[:-1] + ', "material": "C45"}', JSON),
        (422, "POST", CHECK, "[]", JSON),
        (422, "POST", CHECK, "null", JSON),
        (422, "POST", CHECK + "?method=gerber", raw(), JSON),
        (400, "POST", CHECK, "[" * 200_000, JSON),
        (400, "POST", CHECK, '{"temperature": ' + "9" * 5000 + "}", JSON),
        (400, "POST", CHECK, b"\xff\xfe{", JSON),
        (415, "POST", CHECK, raw(), {"Content-Type": "text/plain"}),
        (413, "POST", CHECK, " " * 1_100_000, JSON),
        (405, "GET", CHECK, None, {}),
        (404, "POST", "/calculations/guess", "{}", JSON),
        (404, "GET", "/materials/%00", None, {}),
        (404, "GET", "/materials/" + "x" * 3000, None, {}),
        (404, "GET", "/users/%00", None, {}),
        (404, "GET", "/analyses/" + "9" * 30, None, {}),
        (404, "GET", "/analyses/2147483648", None, {}),
        (404, "GET", "/analyses/2147483647/versions/1", None, {}),
        (422, "GET", "/materials?q=%00", None, {}),
        (422, "GET", "/materials?limit=501", None, {}),
        (422, "GET", "/materials?limit=1&limit=2", None, {}),
        (422, "GET", "/materials?famly=steel", None, {}),
        (422, "GET", "/materials?cursor=nonsense", None, {}),
        (422, "GET", "/materials?cursor=Wy0xXQ", None, {}),
        (422, "GET", "/users?cursor=WyJcdTAwMDAiXQ", None, {}),
        (422, "GET", "/audit?cursor=%C4%8D", None, {}),
        (422, "GET", "/audit?since=0001-01-01T00:00%2B05:00", None, {}),
        (422, "POST", "/analyses", json.dumps({"title": "x" * 201, "kind": "life", "input": {}}), JSON),
        (
            422,
            "POST",
            "/analyses",
            json.dumps({"title": "x", "kind": "life", "input": {"cycles": 10**30}}),
            JSON | {"Idempotency-Key": "k"},
        ),
        (422, "POST", "/calculations/probability", json.dumps({"amplitudes": {"x": 1}, "samples": 10**9}), JSON),
        (401, "GET", "/materials", None, {"Authorization": "Basic YTpi"}),
        (401, "GET", "/materials", None, {"Authorization": "Bearer \xe9"}),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_is_refused_in_the_one_shape(api, status, method, path, data, headers):
    response = api.request(method, path, headers={"Authorization": "Bearer test-token-of-admin"} | headers, data=data)
    assert (response.status_code, response.mimetype) == (status, "application/problem+json")
    assert response.json.keys() >= {"type", "title", "status", "detail", "errors", "request_id"}
    assert bool(response.json["errors"]) == (status == 422)
