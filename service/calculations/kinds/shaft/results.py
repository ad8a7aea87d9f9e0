"""The rows of a shaft's result. Forces and motions are for the nominal load, running forward."""

import math

import numpy as np

from service.calculations.check import GOVERNING, governing
from service.calculations.kinds.shaft.analysis import Limit
from service.calculations.kinds.shaft.layout import Row
from service.calculations.kinds.shaft.running import Element
from service.calculations.kinds.shaft.sections import Section
from service.calculations.kinds.shaft.statics import FORWARD, Statics
from service.mechanics import drives, whirling
from service.mechanics.criteria import meets
from service.values.documents import Document


def _vector(whole: str, y: str, z: str, vector: complex) -> Document:
    vector = complex(vector)
    return {whole: abs(vector), y: vector.real + 0.0, z: vector.imag + 0.0}


def _named(name: str, vector: complex) -> Document:
    return _vector(name, f"{name}_y", f"{name}_z", vector)


def _point(statics: Statics, row: Row) -> Document:
    at = FORWARD, 0, statics.layout.node(row.position)
    return {
        "position": row.position,
        "name": row.fields.get("name"),
        **_named("deflection", statics.bent.deflection[at]),
        **_named("slope", statics.bent.slope[at] * math.degrees(1)),
    }


def of_bearing(statics: Statics, row: Row) -> Document:
    at = row.number - 1
    result = _point(statics, row) | {"force_x": float(statics.thrust_reactions[FORWARD, at]) + 0.0}
    result |= _vector("radial_force", "force_y", "force_z", statics.bent.forces[FORWARD, 0, at])
    if row.fields.get("clamped"):
        result |= _named("moment", -1j * statics.bent.couples[FORWARD, 0, at] / 1000)
        result["torque"] = statics.clamp_torque + 0.0
    return result


def of_element(statics: Statics, element: Element, speed: float | None) -> Document:
    row, flow, constant, forward, _ = element
    return {
        "type": row.fields["type"],
        **_point(statics, row),
        "torque": flow,
        "power": flow / drives.torque(1, speed) if speed else None,
        "tangential_force": float(forward.tangential),
        "separating_force": float(forward.separating),
        "force_x": constant.thrust + forward.thrust + 0.0,
        **_vector("transverse_force", "force_y", "force_z", constant.transverse + forward.transverse),
    }


def _internal(statics: Statics, sample: int) -> Document:
    """There is none beyond the shaft's ends."""
    along = statics.along
    moment, shear, torque, axial = (
        values[sample] if 0 <= sample < len(along.x) else 0.0
        for values in (along.moment[FORWARD, 0], along.shear[FORWARD, 0], along.torque[FORWARD], along.axial[FORWARD])
    )
    return {
        **_vector("bending_moment", "bending_moment_xy", "bending_moment_xz", moment),
        **_named("shear_force", shear),
        "torque": torque + 0.0,
        "axial_force": axial + 0.0,
    }


def of_station(statics: Statics, row: Row) -> Document:
    node = statics.layout.node(row.position)
    right = node * statics.along.per_piece
    sides = {"left": _internal(statics, right - 1), "right": _internal(statics, right)}
    return _point(statics, row) | {"twist": statics.twist[node] + 0.0} | sides


def of_section(section: Section, required: float) -> Document:
    place, loaded, _, refusal = section
    worst = section.worst
    return {
        "position": loaded.position,
        "start": place.start,
        "end": place.end,
        "name": place.row.fields.get("name"),
        "shape": place.shape,
        "row": place.row.path,
        "safety_factor": worst.factor,
        "fatigue_safety_factor": worst.fatigue,
        "yield_safety_factor": worst.static,
        "governing": None if refusal else GOVERNING[int(governing(worst.fatigue, worst.static))],
        "passes": None if refusal else bool(meets(worst.factor, required)),
        "reason": refusal and refusal["message"],
        "transverse_shear_stress": loaded.shear.mean + loaded.shear.amplitude,
        "case": worst.case.values,
    }


def of_limit(one: Limit) -> Document:
    return {"row": one.row.path, "quantity": one.quantity, "value": one.value, "limit": one.limit, "passes": one.holds}


def critical_speed(statics: Statics) -> float:
    discs = np.zeros(len(statics.beam.nodes))
    for row in statics.layout.elements:
        discs[statics.layout.node(row.position)] += row.fields.get("mass", 0)
    return whirling.first_frequency(statics.beam, statics.line_mass, discs) * 30 / math.pi


def of_the_whole(statics: Statics) -> Document:
    return {
        "length": statics.layout.length,
        "mass": statics.mass,
        "largest_bending_moment": np.abs(statics.along.moment[FORWARD, 0]).max(),
        "largest_deflection": np.abs(statics.deflection[1]).max(),
        "twist": np.ptp(statics.twist),
        "critical_speed": critical_speed(statics),
    }
