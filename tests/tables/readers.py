"""Sending a file to each of the three readers."""

from tests.support import Caller, token_of
from tests.tables.ways import upload

STEEL = {"family": "steel", "ultimate_strength": 600, "yield_strength": 500}
KSI = 6.894757293168361


def _bytes(content):
    return content.encode() if isinstance(content, str) else content


def history(api, content, case=None, **options):
    request = {"material": STEEL, "surface_finish": "polished"} | (case or {})
    return upload(api, "/calculations/damage", request, _bytes(content), **options).json


def batch(api, content, case=None, **options):
    request = {"material": STEEL, "surface_finish": "machined"} | (case or {})
    return upload(api, "/batches/safety-factor", request, _bytes(content), **options).json


def materials(api, content, **options):
    engineer, query = Caller(api.app, token_of("engineer")), {"dry_run": "true"} | options
    return engineer.request("POST", "/materials/import", data=_bytes(content), query_string=query).json


def refusal(reply):
    """Its fields and messages, as one text."""
    assert reply.get("status") == 422, reply
    return " ".join(f"{error['field']}: {error['message']}" for error in reply["errors"])


def taken_for(reply):
    return {one["heading"]: one["taken_for"] for one in reply["read_as"]["columns"]}
