"""Every route of the route table: under every role, and against the OpenAPI document."""

import re

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate

from service.api import ROUTES
from service.api.routing import PREFIX
from service.calculations.kinds import EXAMPLES
from tests.support import Site

EVERYONE = {"reader", "engineer", "qa", "admin"}
WHO_MAY = {
    r"GET /(materials|surface-finishes|reliability-factors|analyses|me)\b.*|GET /parts/[^/]*": EVERYONE,
    r"POST /(calculations|batches|diagrams)/.*|POST .*/(impact|adoption-impact|replay)": EVERYONE,
    r"POST .*/(approve|reject|withdraw)|\w+ /audit.*|GET .*/dossier.zip": {"qa", "admin"},
    r"(POST|PATCH) /materials(/import|/<path:name>)?": {"engineer", "admin"},
    r"POST /analyses(.*/(versions|restore|recalculate|copy|archive|unarchive|submit|adopt))?": {"engineer", "admin"},
    r"PATCH /(surface-finishes|reliability-factors)/.*|\w+ /users.*": {"admin"},
}
each_route = pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.name)


def send_example(caller, route):
    path = re.sub(
        r"<(?:\w+:)?(\w+)>", lambda part: str(route.path_examples.get(part[1], 1)), route.rule.removeprefix(PREFIX)
    )
    if route.upload and not route.body:
        return caller.request(route.method, path, data="Designation,Rm\nWorks grade 8,500\n")
    return caller.request(route.method, path, route.example, {"If-Match": '"1"'})


def prepare(site, route):
    if route.name in ("assess_adoption", "adopt_fit"):
        site.engineer2.save(EXAMPLES["specimens"].request, "sn-fit")
    site.engineer2.save(part_number="SH-1042")
    site.admin.post("/users/admin/tokens", {"label": "spare"}, 201)
    if route.name in ("approve_version", "reject_version", "withdraw_approval"):
        site.engineer2.post("/analyses/1/versions/1/submit")
    if route.name == "withdraw_approval":
        site.admin.post("/analyses/1/versions/1/approve")


def test_no_api_route_is_outside_the_route_table(api):
    served = {rule.endpoint for rule in api.app.url_map.iter_rules() if rule.rule.startswith(PREFIX)}
    assert served == {route.name for route in ROUTES}


@each_route
def test_only_the_right_roles_get_in(site, route):
    prepare(site, route)
    (allowed,) = [
        roles
        for pattern, roles in WHO_MAY.items()
        if re.fullmatch(pattern, f"{route.method} {route.rule.removeprefix(PREFIX)}")
    ]
    assert send_example(site.anonymous, route).status_code == 401
    for role in sorted(EVERYONE - allowed):
        assert send_example(getattr(site, role), route).status_code == 403
        assert [entry["action"] for entry in site.entries(actor=role)] == ["refused"]
    for role in sorted(allowed):
        assert send_example(getattr(site, role), route).status_code not in (401, 403, 500)


def test_public_reading_opens_materials_and_factor_tables_only(site):
    public = Site(site.url, public_read=True)
    for route in ROUTES:
        is_open = route.method == "GET" and route.tag == "Materials"
        assert send_example(public.anonymous, route).status_code == (200 if is_open else 401), route.name
    public.database.close()


@pytest.fixture(scope="module")
def document(api):
    return api.app.test_client().get("/api/openapi.json").json


def closed(schema):
    """The schema with no room for fields that it does not declare."""
    if isinstance(schema, list):
        return [closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    return {key: closed(item) for key, item in schema.items()} | (
        {"additionalProperties": False} if "properties" in schema else {}
    )


def test_the_openapi_document_is_valid(document):
    validate(document)
    assert document["openapi"] == "3.1.0"


@each_route
def test_the_example_works_and_its_reply_is_as_documented(site, document, route):
    prepare(site, route)
    if "token_id" in route.rule:
        site.sql("UPDATE tokens SET user_name = 'admin' WHERE id = 2")
    response = send_example(site.admin, route)
    assert response.status_code == route.status, response.text
    operation = document["paths"][re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", route.rule)][route.method.lower()]
    parts = [(operation["requestBody"], route.example or {})] if route.body else []
    if response.is_json:
        parts.append((operation["responses"][str(route.status)], response.json))
    elif response.data:
        assert response.mimetype in operation["responses"][str(route.status)]["content"]
    for described, value in parts:
        schema = described["content"]["application/json"]["schema"] | {"components": closed(document["components"])}
        Draft202012Validator(schema).validate(value)


def test_the_docs_page_needs_nothing_from_outside(api):
    client = api.app.test_client()
    links = re.findall(r'(?:src|href)="(?!data:)([^"]+)"', client.get("/api/docs").text)
    assert (
        [client.get(link, buffered=True).status_code for link in links if link.startswith("/")]
        == [200] * 3
        == [200] * len(links)
    )
