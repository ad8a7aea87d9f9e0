"""What the software in this checkout offers to programs, beside its OpenAPI document."""

import ast
import io
import re
from pathlib import Path

import click

import service
from service.cli import main
from tests.meshes.made import HIGH, plain


def commands(command=main, name="fatigue-service"):
    """Each command's parameters: an option by each of its flags, an argument by its position."""
    arguments = [one for one in command.params if isinstance(one, click.Argument)]
    parameters = {}
    for one in command.params:
        described = {
            "required": one.required,
            "type": one.type.name,
            "choices": list(getattr(one.type, "choices", ())),
            "range": [getattr(one.type, end, None) for end in ("min", "max")],
            "default": one.default if isinstance(one.default, int | str) else None,
        }
        spellings = [f"argument {arguments.index(one) + 1}"] if one in arguments else one.opts + one.secondary_opts
        parameters |= dict.fromkeys(spellings, described)
    found = {name: parameters}
    for word, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{name} {word}")
    return found


def routes(app):
    """Every address, the pages' too, with the names of its variable parts left out."""
    return sorted(
        {
            f"{method} {re.sub('<[^>]*>', '*', rule.rule)}"
            for rule in app.url_map.iter_rules()
            for method in rule.methods - {"HEAD", "OPTIONS"}
        }
    )


def _in_source(pattern):
    """In the code itself, without its comments."""
    files = Path(service.__file__).parent.rglob("*.py")
    return sorted(set(re.findall(pattern, "".join(ast.unparse(ast.parse(file.read_text())) for file in files))))


def _headings(response):
    assert response.status_code == 200, response.text
    return response.text.splitlines()[0].split(",")


def described(site):
    table = {"case": '{"material": "C45"}', "file": (io.BytesIO(b"Axial max [MPa],Axial ratio\n90,0\n"), "loads.csv")}
    mesh = {"case": '{"material": "C45"}', "file": (io.BytesIO(plain(HIGH).encode()), "nodes.csv")}
    columns = {
        "nodes": _headings(site.reader.request("POST", "/batches/multiaxial?unit=MPa&ratio=0", data=mesh)),
        "export": _headings(site.reader.request("GET", "/materials/export")),
        "batch": _headings(site.reader.request("POST", "/batches/safety-factor", data=table)),
        "audit export": _headings(site.qa.request("GET", "/audit/export?format=csv")),
    }
    metrics = site.app.test_client().get("/metrics", headers={"Authorization": f"Bearer {site.reader.token}"}).text
    return {
        "commands": commands(),
        "routes": routes(site.app),
        "settings": _in_source(r"\('(FATIGUE_\w+)'"),
        "warning codes": _in_source(r"(?:\bwarn\(|'code': )'(\w+)'"),
        "metrics": sorted(set(re.findall(r"^# TYPE (fatigue\w+)", metrics, re.MULTILINE))),
        "columns": columns,
    }


def _fields(value, path=""):
    """The paths in a reply, with ``*`` for any item. An audit entry's details are its action's own."""
    if isinstance(value, dict) and not path.endswith("details"):
        for key, item in value.items():
            yield from _fields(item, f"{path}.{key}")
    elif isinstance(value, list) and value:
        for item in value:
            yield from _fields(item, f"{path}.*")
    else:
        yield path


def _examples(openapi):
    """Each route's example request, in an order in which most of them succeed."""
    found = []
    for path, operations in openapi["paths"].items():
        for method, operation in operations.items():
            parts = {one["name"]: one["example"] for one in operation["parameters"] if one["in"] == "path"}
            body = operation.get("requestBody", {}).get("content", {}).get("application/json", {}).get("example")
            found.append((method.upper(), path.format(**parts).removeprefix("/api/v1"), body))
    late = ("approve", "reject", "archive", "revoke", "expire")
    return sorted(
        found,
        key=lambda one: (one[0] == "DELETE" or one[1].endswith(late), one[1].startswith("/users"), one[1], one[0]),
    )


def exchanges(site, openapi):
    """What each role gets for the examples of an OpenAPI document: the status, headers and fields of each success."""
    site.engineer2.save()
    answered = {}
    for method, path, body in _examples(openapi):
        for role in ("reader", "qa", "engineer", "admin"):
            response = getattr(site, role).request(method, path, body, {"If-Match": "*"})
            if response.status_code < 300:
                told = [f"status {response.status_code}", *(f"header {name}" for name, _ in response.headers)]
                if response.is_json:
                    told += [f"field {field}" for field in _fields(response.json)]
                answered[f"{method} {path} as {role}"] = sorted(set(told))
    return answered
