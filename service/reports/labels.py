"""What a person calls a field."""

import re
from functools import cache

from service.calculations.kinds import KINDS
from service.calculations.kinds.shaft.schemas import ROW_NAMES
from service.calculations.methods import METHODS
from service.calculations.part.loading import LOAD_NAMES
from service.mechanics.cycles import MODES
from service.values.fields import Field, plain_fields

_GROUPS = {
    **{f"loads.{mode}": LOAD_NAMES[mode] for mode in MODES},
    **{f"stresses.{mode}": f"{mode.capitalize()} stress" for mode in MODES},
    **{f"peak_loads.{mode}": f"Peak {LOAD_NAMES[mode].lower()}" for mode in MODES},
    **{f"peak_stresses.{mode}": f"Peak {mode} stress" for mode in MODES},
    "peak_loads": "Rare peaks",
    "peak_stresses": "Rare peaks",
    "section.shape": "Section",
    "second_file": "Second file",
    "history_unit": "Unit of the history",
}
_ROWS = {"blocks": "Block", "tests": "Test", "principal": "Principal stress"} | ROW_NAMES
_CHOICES = {name: method.title for name, method in METHODS.items()} | {
    "qa": "QA",
    "smith_dolan": "Smith and Dolan",
    "smith_watson_topper": "Smith, Watson and Topper",
    "method": "The method's own",
    "case_hardening_cr_ni_mo": "Case hardening, Cr-Ni-Mo",
    "gost": "GOST",
    "-x": "−x",
    "-y": "−y",
}


@cache
def fields_of(kind: str) -> dict[str, Field]:
    return plain_fields(KINDS[kind].schema)


@cache
def every_field() -> dict[str, Field]:
    """The first kind's, where several have a path."""
    return {path: field for kind in reversed(KINDS) for path, field in fields_of(kind).items()}


def field_at(kind: str | None, path: str) -> Field | None:
    return (fields_of(kind) if kind else every_field()).get(re.sub(r"\.\d+", ".0", path))


def choice(name: str) -> str:
    return _CHOICES.get(name) or (
        name if name[1:2].isupper() or name in ("ksi", "psi") else _capital(name.replace("_", " "))
    )


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _percent(key: re.Match[str]) -> str:
    """A row of the reliability factors is known by its percentage, whose point is no step in the path."""
    return f"{key[1]} %" if key[2] == "0" else f"{key[1]}\N{ONE DOT LEADER}{key[2]} %"


def in_words(path: str) -> str:
    """Any dotted path: "Bending, endurance limit". Lists count from 1."""
    path = re.sub(r"(?<=reliability_factors\.)(\d+)\.(\d+)", _percent, path)
    path = re.sub(r"\.(\d+)(?=\.|$)", lambda index: f" {int(index[1]) + 1}", path)
    return _capital(path.replace("sn_slope", "S-N slope").replace("_", " ").replace(".", ", "))


def row_title(owner: str, index: int) -> str:
    return f"{_ROWS[owner]} {index + 1}"


def within_row(path: str, kind: str | None = None) -> str:
    """What a field of a list's row is called there."""
    field, rest = field_at(kind, path), path.split(".", 2)[2]
    name = (
        field.title
        if field and field.title and not rest.startswith(("loads.", "stresses."))
        else label(rest).replace(",", "")
    )
    return name[0].lower() + name[1:]


def label(path: str, kind: str | None = None) -> str:
    """A field of a case by its title, with as much of its place as tells it from the others."""
    for group, name in _GROUPS.items():
        if f"{path}.".startswith(f"{group}."):
            return in_words(name + path.removeprefix(group))
    if row := re.fullmatch(rf"({'|'.join(_ROWS)})\.(\d+)\.?(.*)", path):
        return ", ".join(filter(None, [row_title(row[1], int(row[2])), row[3] and within_row(path, kind)]))
    field, (owner, _, _) = field_at(kind, path), path.rpartition(".")
    if field is None or not field.title or owner.startswith("amplitudes."):
        return in_words(path)
    return f"{field.title}, {owner.removeprefix('material.')}" if owner.endswith(MODES) else field.title
