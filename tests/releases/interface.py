"""What the software in this checkout offers to programs, beside its OpenAPI document."""

import re
from pathlib import Path

import click

import service
from service.cli import main


def commands(command=main, name="fatigue-service"):
    """Each command's parameters: an option by each of its flags, an argument by its position."""
    arguments = [one for one in command.params if isinstance(one, click.Argument)]
    parameters = {}
    for one in command.params:
        described = {"required": one.required, "type": one.type.name, "choices": list(getattr(one.type, "choices", ()))}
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
    source = "".join(file.read_text() for file in Path(service.__file__).parent.rglob("*.py"))
    return sorted(set(re.findall(pattern, source)))


def described(site):
    return {
        "commands": commands(),
        "routes": routes(site.app),
        "settings": _in_source(r'\(\s*"(FATIGUE_\w+)"'),
        "warning codes": _in_source(r'(?:\bwarn\(\s*|"code": )"(\w+)"'),
        "export columns": site.reader.request("GET", "/materials/export").text.splitlines()[0].split(","),
    }
