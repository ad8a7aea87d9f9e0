"""From the duty's two states to each section's cycle. Along a section, each load is taken at its worst."""

from typing import NamedTuple

import numpy as np

from service.calculations.kinds.shaft.places import PLAIN, Place
from service.calculations.kinds.shaft.statics import PEAK, WORKING, Statics, cleaned, size
from service.mechanics import beam, sections
from service.mechanics.arrays import ZERO, Floats
from service.mechanics.beam import Vectors


class Swing(NamedTuple):
    """A load's cycle, and its rare peak."""

    mean: float = ZERO
    amplitude: float = ZERO
    peak: float = ZERO

    def times(self, factor: float) -> "Swing":
        return Swing(*(factor * term for term in self))

    def plus(self, other: "Swing") -> "Swing":
        return Swing(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


Loads = dict[str, Swing]


class Loaded(NamedTuple):
    position: float
    moments: tuple[float, float]
    """The largest in each of the duty's states."""
    loads: Loads
    most_tensile: Swing
    """The axial load, where that varies along the section and is compressive at its largest."""
    shear: Swing
    """The transverse shear stress."""


def _across(vectors: Vectors, is_rotating: bool) -> Floats:
    """The mean, amplitude and peak of a vector at each sample, as a fibre feels it."""
    first, second = vectors[WORKING]
    peak = size(vectors[PEAK]).max(axis=0)
    if is_rotating:
        amplitude = size(vectors[WORKING]).max(axis=0)
        return np.stack([0 * amplitude, amplitude, peak])
    return cleaned(np.vstack([size(np.stack([first + second, first - second])) / 2, peak]), peak.max())


def _about(values: Floats) -> Floats:
    """The same for a torque or an axial force. The mean keeps its sign."""
    first, second = values[WORKING]
    peak = np.abs(values[PEAK]).max(axis=0)
    return cleaned(np.stack([(first + second) / 2, np.abs(first - second) / 2, peak]), peak.max())


class Cycles:
    def __init__(self, statics: Statics) -> None:
        self._statics = statics
        along, is_rotating = statics.along, statics.running.is_rotating
        axial = _about(along.axial)
        self._moments = size(along.moment[WORKING])
        self._table = np.vstack(
            [
                _across(along.moment, is_rotating),
                _across(along.shear, is_rotating),
                np.abs(_about(along.torque)),
                axial,
                -axial[0],
                self._moments,
            ]
        )
        self._has = {"axial": along.axial.any(), "bending": True, "torsion": along.torque.any()}

    def _position(self, place: Place, samples: slice) -> float:
        if place.shape != PLAIN:
            return place.row.position if place.is_given else place.start
        moments = self._moments[:, samples].max(axis=0)
        if moments.max() - moments.min() <= 1e-9 * moments.max():
            return (place.start + place.end) / 2
        return round(float(self._statics.along.x[samples][moments.argmax()]), 9)

    def at(self, place: Place) -> Loaded:
        """A mode that loads no part of the shaft is left out."""
        samples = self._statics.samples(place.start, place.end, with_jumps=place.shape != PLAIN)
        worst = list(self._table[:, samples].max(axis=1) + 0.0)
        bending, shear, torsion, most_tensile = (Swing(*worst[at : at + 3]) for at in (0, 3, 6, 9))
        compression, first, second = worst[12:]
        axial = most_tensile._replace(mean=-compression) if compression > most_tensile.mean else most_tensile
        loads = {"axial": axial, "bending": bending, "torsion": torsion}
        diameter, bore = place.section["diameter"], place.section.get("inner_diameter", ZERO)
        to_stress = beam.transverse_shear_factor(bore / diameter) / float(sections.round_area(diameter, bore))
        return Loaded(
            position=self._position(place, samples),
            moments=(first, second),
            loads={mode: swing for mode, swing in loads.items() if self._has[mode]},
            most_tensile=most_tensile,
            shear=shear.times(to_stress),
        )


def _modulus(place: Place) -> float:
    return float(sections.round_modulus(place.section["diameter"], place.section.get("inner_diameter", ZERO)))


def shear_stress(loaded: Loaded) -> float:
    return loaded.shear.mean + loaded.shear.amplitude


def bending_stress(place: Place, loaded: Loaded) -> float:
    bending = loaded.loads["bending"]
    return 1000 * (bending.mean + bending.amplitude) / _modulus(place)


def shear_governs(place: Place, loaded: Loaded) -> bool:
    """By von Mises. For a solid section, that is where M / V is under 0.29 d."""
    return bool(np.sqrt(3) * shear_stress(loaded) > bending_stress(place, loaded))


def alternatives(place: Place, loaded: Loaded, with_shear: bool) -> dict[str, Loads]:
    """The loads, and any others that may be worse, by what they are."""
    found = {"": loaded.loads}
    if loaded.loads.get("axial", loaded.most_tensile) != loaded.most_tensile:
        found["Where the axial force is most tensile"] = loaded.loads | {"axial": loaded.most_tensile}
    if with_shear and shear_governs(place, loaded):
        as_torque = loaded.shear.times(2 * _modulus(place) / 1000)
        torsion = as_torque.plus(loaded.loads.get("torsion", Swing()))
        source = "At the neutral axis, with the transverse shear as the torque that gives the same stress"
        found[source] = loaded.loads | {"bending": Swing(), "torsion": torsion}
    return found
