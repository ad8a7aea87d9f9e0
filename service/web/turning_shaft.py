"""The plain way in: a shaft that turns under a bending moment and carries a torque."""

from collections.abc import Mapping

from service.calculations.schemas import LARGEST_LOAD
from service.errors import FieldError
from service.values import units
from service.values.fields import Choice, Field, Load

NAME = "shaft"
"""Its value of ``stated_as``."""

DUTIES = {"steady": "Steady", "on_and_off": "On and off, from zero", "reversing": "Reversing"}
FIELDS: dict[str, Field] = {
    "shaft.moment": Load(units.MOMENT, -LARGEST_LOAD, LARGEST_LOAD, "Bending moment"),
    "shaft.torque": Load(units.MOMENT, -LARGEST_LOAD, LARGEST_LOAD, "Torque"),
    "shaft.duty": Choice(DUTIES, "The torque is"),
    "shaft.thrust": Load(units.FORCE, -LARGEST_LOAD, LARGEST_LOAD, "Axial force", "Steady. Tension is positive."),
}

_MODES = {"shaft.moment": "bending", "shaft.torque": "torsion", "shaft.thrust": "axial"}
_TERMS = {"steady": ("mean", "amplitude"), "on_and_off": ("max", "min"), "reversing": ("amplitude", "mean")}
"""The term that has the figure, and the one that is zero."""


def _paths(control: str, duty: str) -> tuple[str, str]:
    term, zero = _TERMS[duty if control == "shaft.torque" else "steady"]
    return f"loads.{_MODES[control]}.{term}", f"loads.{_MODES[control]}.{zero}"


def as_loads(texts: Mapping[str, str], stated_as: str | None, doubts: list[FieldError]) -> dict[str, str]:
    """Texts by path, with the shaft's own put as a request has them."""
    rest = {path: text for path, text in texts.items() if path not in FIELDS}
    typed = {control: texts[control] for control in _MODES if control in texts}
    if not typed:
        return rest
    duty = texts.get("shaft.duty", "steady")
    has_others = any(path.startswith(("loads.", "stresses.")) for path in rest) or rest.get("rotating") == "false"
    if has_others or stated_as != NAME or duty not in DUTIES:
        doubts.append({"field": "loads", "message": "Give the loads of a turning shaft, or other loads, but not both."})
        return rest
    for control, text in typed.items():
        path, zero = _paths(control, duty)
        rest |= {path: text, zero: "0"}
    return rest | {"rotating": "true"}


def where_it_fits(texts: Mapping[str, str]) -> dict[str, str]:
    """The other way, if the loads are just those of a turning shaft."""
    loads = {path: text for path, text in texts.items() if path.startswith("loads.")}
    for duty in DUTIES if loads and texts.get("rotating") == "true" else ():
        pairs = {control: _paths(control, duty) for control in _MODES}
        fitting = {
            one: pair
            for one, pair in pairs.items()
            if pair[0] in loads and loads.get(pair[1], "").partition(" ")[0] == "0"
        }
        if 2 * len(fitting) == len(loads):
            rest = {path: text for path, text in texts.items() if path not in (*loads, "rotating")}
            return (
                rest | {one: loads[pair[0]] for one, pair in fitting.items()} | {"shaft.duty": duty, "stated_as": NAME}
            )
    return dict(texts)


def control_of(path: str) -> str:
    """Where an error about a load belongs."""
    return next((control for control, mode in _MODES.items() if path.startswith(f"loads.{mode}")), path)
