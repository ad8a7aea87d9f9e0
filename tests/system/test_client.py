"""A client that openapi-python-client makes from the OpenAPI document, and the example in docs/clients.md."""

import importlib
import io
import json
import os
import re
import subprocess
import sys
import typing
from pathlib import Path

import pytest

from service.api import ROUTES
from service.calculations.kinds import EXAMPLES
from tests.support import case, token_of


@pytest.fixture(scope="module")
def generated(server, tmp_path_factory):
    folder, tools = tmp_path_factory.mktemp("generated"), Path(sys.executable).parent
    command = ["generate", "--url", f"{server.address}/api/openapi.json", "--meta", "none", "--fail-on-warning"]
    run = subprocess.run(
        [tools / "openapi-python-client", *command, "--output-path", folder / "fatigue_client"],
        env=os.environ | {"PATH": f"{tools}:{os.environ['PATH']}"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield lambda name: importlib.import_module(f"fatigue_client.{name}")


def client_of(generated, server, user="admin"):
    return generated("client").AuthenticatedClient(server.address, token_of(user), raise_on_unexpected_status=True)


def body_types(call):
    hint = typing.get_type_hints(call)["body"]
    return typing.get_args(hint) or (hint,)


def arguments(generated, route, call):
    found = {name: route.path_examples.get(name, 1) for name in re.findall(r"<(?:\w+:)?(\w+)>", route.rule)}
    found |= {"if_match": "*"} if "If-Match" in route.headers else {}
    if route.body:
        return found | {"body": body_types(call)[0].from_dict(route.example or {})}
    file = generated("types").File(io.BytesIO(b"Designation,Rm\nWorks grade 8,500\n"))
    return found | ({"body": file} if route.upload else {})


def own_subject(server, route):
    """A new analysis or token for a route that would use one up."""
    if "token_id" in route.rule:
        return {"name": "admin", "token_id": server.api("POST", "/users/admin/tokens", {"label": "spare"}).json()["id"]}
    if not re.search("analysis_id|part_number", route.rule):
        return {}
    saved = {"title": "Shaft", "part_number": route.name, "kind": "safety-factor", "input": case()}
    if route.name in ("assess_adoption", "adopt_fit"):
        saved |= {"kind": "sn-fit", "input": EXAMPLES["specimens"].request}
    number = server.api("POST", "/analyses", saved, user="engineer").json()["id"]
    if route.name in ("approve_version", "reject_version", "withdraw_approval"):
        server.api("POST", f"/analyses/{number}/versions/1/submit", user="engineer")
    if route.name == "withdraw_approval":
        server.api("POST", f"/analyses/{number}/versions/1/approve", user="qa")
    return {"analysis_id": number} if "analysis_id" in route.rule else {"part_number": route.name}


def test_it_can_call_every_route(generated, server):
    client, outcomes = client_of(generated, server), {}
    for route in ROUTES:
        call = generated(f"api.{route.tag.lower()}.{route.name}").sync_detailed
        reply = call(client=client, **arguments(generated, route, call) | own_subject(server, route))
        outcomes[route.name] = reply.status_code, reply.parsed is not None
    assert outcomes == {route.name: (route.status, route.status != 204) for route in ROUTES}


def test_it_can_send_a_table_and_gets_json(generated, server):
    call = generated("api.calculations.check_batch").sync_detailed
    file = generated("types").File(io.BytesIO(b"Bending amplitude [MPa]\n50\n"), "loads.csv")
    body = body_types(call)[1](case=json.dumps(case()), file=file)
    assert call(client=client_of(generated, server), body=body).parsed.worst.safety_factor == 4


def test_the_python_example_in_the_docs_runs(server):
    (example,) = re.findall(r"```python\n(.*?)```", (Path(__file__).parents[2] / "docs/clients.md").read_text(), re.S)
    settings = {"FATIGUE_URL": server.address, "FATIGUE_TOKEN": token_of("reader")}
    run = subprocess.run([sys.executable, "-c", example], env=os.environ | settings, capture_output=True, text=True)
    assert run.stdout.splitlines()[0] == "aisi-1045-cold-drawn 630.0", run.stderr
