"""A program written against a release keeps working in every later one."""

import pytest

import service
import service.app
from tests.releases import breaks, interface
from tests.releases.kept import RELEASES, json_of

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@each_release
def test_no_route_field_or_choice_goes_or_becomes_required(api, release):
    today = api.app.test_client().get("/api/openapi.json").json
    assert breaks.in_openapi(json_of(release / "openapi.json.xz"), today) == []


@each_release
def test_no_command_flag_page_setting_or_warning_code_goes(site, release):
    assert breaks.in_interface(json_of(release / "interface.json"), interface.described(site)) == []


@each_release
def test_each_role_still_gets_every_header_and_field_for_the_releases_examples(site, release):
    today = interface.exchanges(site, json_of(release / "openapi.json.xz"))
    assert breaks.in_exchanges(json_of(release / "exchanges.json.xz"), today) == []


def test_the_public_python_names_stay():
    assert (service.__all__, service.app.__all__) == (["__version__"], ["create_app"])


def member(document, schema, name):
    return document["components"]["schemas"][schema]["properties"][name]


def schema(document, name):
    return document["components"]["schemas"][name]


def query(document):
    return document["paths"]["/api/v1/materials"]["get"]["parameters"]


BREAKS_OF_THE_API = {
    "GET /api/v1/me is gone": lambda api: api["paths"].pop("/api/v1/me"),
    "request.section.width is gone": lambda api: schema(api, "Section")["properties"].pop("width"),
    "request.material.family is gone": lambda api: schema(api, "CaseMaterial")["properties"].pop("family"),
    "section.width is now required": lambda api: schema(api, "Section")["required"].append("width"),
    "lost the choice tube": lambda api: member(api, "Section", "shape")["enum"].remove("tube"),
    "width has a tighter maximum": lambda api: member(api, "Section", "width").update(maximum=10),
    "width no longer takes string": lambda api: member(api, "Section", "width").update(type="number"),
    "reply.steps.*.symbol is gone": lambda api: schema(api, "Step")["properties"].pop("symbol"),
    "symbol may now be missing": lambda api: schema(api, "Step")["required"].remove("symbol"),
    "symbol can now be null": lambda api: member(api, "Step", "symbol").update(type=["string", "null"]),
    "is gone": lambda api: query(api).pop(),
    "limit has another default": lambda api: next(one for one in query(api) if one["name"] == "limit")["schema"].update(
        default=5
    ),
    "is now required": lambda api: query(api)[0].update(required=True),
}
BREAKS_OF_THE_REST = {
    "fatigue-service replay is gone": lambda all_: all_["commands"].pop("fatigue-service replay"),
    "serve --port is gone": lambda all_: all_["commands"]["fatigue-service serve"].pop("--port"),
    "is now required": lambda all_: all_["commands"]["fatigue-service serve"]["--port"].update(required=True),
    "takes other values": lambda all_: all_["commands"]["fatigue-service user add"]["--role"]["choices"].pop(),
    "another default": lambda all_: all_["commands"]["fatigue-service serve"]["--port"].update(default=80),
    "workers takes other values": lambda all_: all_["commands"]["fatigue-service serve"]["--workers"].update(
        range=[1, 2]
    ),
    "FATIGUE_PROXIES is gone": lambda all_: all_["settings"].remove("FATIGUE_PROXIES"),
    "has moved": lambda all_: all_["columns"]["export"].insert(3, "hardness"),
}
BREAKS_OF_REPLIES = {
    "as reader is refused": lambda all_: all_.pop("POST /calculations/size as reader"),
    "lost its header ETag": lambda all_: all_["GET /materials/C45 as qa"].remove("header ETag"),
    "lost its field .basis": lambda all_: all_["GET /materials/C45 as qa"].remove("field .basis"),
}


@pytest.mark.parametrize(
    ("file", "compare", "message", "change"),
    [("openapi.json.xz", breaks.in_openapi, *one) for one in BREAKS_OF_THE_API.items()]
    + [("interface.json", breaks.in_interface, *one) for one in BREAKS_OF_THE_REST.items()]
    + [("exchanges.json.xz", breaks.in_exchanges, *one) for one in BREAKS_OF_REPLIES.items()],
    ids=[*BREAKS_OF_THE_API, *BREAKS_OF_THE_REST, *BREAKS_OF_REPLIES],
)
def test_the_fence_sees_a_break(file, compare, message, change):
    released, changed = json_of(RELEASES[0] / file), json_of(RELEASES[0] / file)
    change(changed)
    assert any(found.endswith(message) for found in compare(released, changed))
