"""The shaft as a beam: its reactions, and the loads along it in each state.

Arrays run over states, then shares, then nodes or samples. There is one share, but for the other reading of
``mate_angle``: there each element whose mate is not placed has its own, and their sizes add up, as they do with each
mate at its worst.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from service.calculations.kinds.shaft.elasticity import Elasticity
from service.calculations.kinds.shaft.forces import Action
from service.calculations.kinds.shaft.layout import Layout, Row
from service.calculations.kinds.shaft.running import Running
from service.calculations.kinds.shaft.torques import clamp_of
from service.errors import Invalid
from service.mechanics import beam, buckling, sections
from service.mechanics.arrays import Floats
from service.mechanics.beam import Beam, Bent, Vectors

NOMINAL, WORKING, PEAK = slice(0, 2), slice(2, 4), slice(4, 6)
"""Each is a pair of states: forward, and the duty's other one."""
FORWARD = 0
_NOISE = 1e-11
"""What is left of a load that cancels, as a share of all the loads."""


def size(vectors: Vectors) -> Floats:
    """Of a vector, over all its shares."""
    sizes: Floats = np.abs(vectors).sum(axis=1)
    return sizes


def cleaned(values: Vectors, scale: float) -> Vectors:
    """Without the rounding that is left where loads of that scale cancel."""
    parts = np.array(values, order="C").view(float)
    parts[np.abs(parts) <= _NOISE * scale] = 0
    return parts.view(values.dtype)


def _mixture(running: Running) -> Floats:
    """Each state, from the constant loads, the forward ones and those of the other state."""
    factors = 1, running.application_factor, running.peak_factor or running.application_factor
    return np.array([state for factor in factors for state in ((1, factor, 0), (1, 0, factor))], dtype=float)


class Along(NamedTuple):
    """Samples from left to right. A node has two: the end of one piece, and the start of the next. In N and N·m."""

    x: Floats
    shear: Vectors
    moment: Vectors
    torque: Floats
    axial: Floats
    per_piece: int


class _Applied:
    """The constant loads, the forward ones and those of the other state."""

    def __init__(self, layout: Layout, shares: int) -> None:
        self._layout, nodes = layout, len(layout.nodes)
        self.forces, self.couples = np.zeros((2, 3, shares, nodes), complex)
        self.lines = np.zeros((3, shares, nodes - 1), complex)
        self.thrusts, self.torques = np.zeros((2, 3, nodes))

    def add(self, state: int, share: int, row: Row, action: Action) -> None:
        node = self._layout.node(row.position)
        if row.end > row.start:
            pieces = slice(self._layout.node(row.start), self._layout.node(row.end))
            self.lines[state, share, pieces] += action.transverse / (row.end - row.start)
        else:
            self.forces[state, share, node] += action.transverse
        self.couples[state, share, node] += action.couple
        self.thrusts[state, node] += action.thrust
        self.torques[state, node] += action.torque


def _locating(layout: Layout, running: Running) -> Row:
    locating = [one for one in layout.bearings if one.fields.get("locating", one.fields.get("clamped"))]
    if len(locating) == 1:
        return locating[0]
    if locating:
        message = (
            f"So is {locating[0].title}, and how the two share the thrust is not known. Mark the one that takes it."
        )
        raise Invalid.of([locating[1].fault("locating", message)])
    pushing = [one.row for one in running.elements if one.forward.thrust or one.constant.thrust]
    cause = pushing[0].title if pushing else "the shaft's weight"
    errors = [layout.bearings[0].fault("locating", f"No bearing takes the thrust of {cause}. Mark one as locating.")]
    raise Invalid.of(errors + [one.fault("", "It makes thrust, and no bearing is locating.") for one in pushing[:1]])


class Statics:
    def __init__(
        self, layout: Layout, running: Running, elasticity: Elasticity, with_shear: bool, worst_mates: bool = False
    ) -> None:
        self.layout, self.running = layout, running
        diameters, bores = layout.of_pieces()
        areas = np.asarray(sections.round_area(diameters, bores))
        inertias = np.asarray(sections.round_modulus(diameters, bores)) * diameters / 2
        self.line_mass: Floats = 1e-9 * elasticity.density * areas
        self.torsional: Floats = 2 * elasticity.shear_modulus * inertias
        in_shear = beam.shear_coefficient(bores / diameters, elasticity.poisson) * elasticity.shear_modulus * areas
        self.beam = Beam(
            nodes=layout.nodes,
            bending=elasticity.modulus * inertias,
            shear=in_shear if with_shear else np.full_like(areas, np.inf),
            supports=np.array([layout.node(one.position) for one in layout.bearings]),
            compliance=np.array([1 / one.fields.get("stiffness", np.inf) for one in layout.bearings]),
            clamped=np.array([bool(one.fields.get("clamped")) for one in layout.bearings]),
        )
        applied, self._mixture = self._applied(worst_mates), _mixture(running)
        self._bend(applied)
        self._push(applied)
        self._twist(applied)

    def _applied(self, worst_mates: bool) -> _Applied:
        elements = self.running.elements
        apart = [one.row.number for one in elements if worst_mates and one.has_unplaced_mate]
        applied = _Applied(self.layout, 1 + len(apart))
        applied.lines[0, 0] = self.running.weight.transverse * self.line_mass
        for one in elements:
            share = 1 + apart.index(one.row.number) if one.row.number in apart else 0
            applied.add(0, 0, one.row, one.constant)
            applied.add(1, share, one.row, one.forward)
            applied.add(2, share, one.row, one.other)
        return applied

    def _bend(self, applied: _Applied) -> None:
        length, shares = self.layout.length, applied.forces.shape[1]
        loads = beam.Loads(*(one.reshape(3 * shares, -1) for one in (applied.forces, applied.couples, applied.lines)))
        solved = beam.solve(self.beam, loads)
        self._force = float(
            np.abs(solved.shear).max() + np.abs(solved.forces).max() + np.abs(loads.couples).max() / length
        )
        moment = self._force * length
        slope = moment * length / self.beam.bending.max() + self._force * self.beam.compliance.max() / length
        scales = self._force, moment, slope, slope * length, 0, self._force, moment
        states = ((self._mixture @ one.reshape(3, -1)).reshape(len(self._mixture), shares, -1) for one in solved)
        self.bent = Bent(*map(cleaned, states, scales))

    def _push(self, applied: _Applied) -> None:
        thrusts = self._mixture @ applied.thrusts
        self._line_thrust = self.running.weight.thrust * self.line_mass
        gains = self._line_thrust * self.beam.lengths
        scale = float(np.abs(thrusts).sum() + np.abs(gains).sum())
        net = cleaned(thrusts.sum(axis=1) + gains.sum(), 100 * scale)
        self.thrust_reactions = np.zeros((len(net), len(self.layout.bearings)))
        if net.any():
            bearing = _locating(self.layout, self.running)
            self.thrust_reactions[:, bearing.number - 1] = -net
            thrusts[:, self.layout.node(bearing.position)] -= net
        self._thrust = 100 * scale
        self._axial = -beam.summed(thrusts, gains)[:, :-1]

    def _twist(self, applied: _Applied) -> None:
        torques = self._mixture @ applied.torques / 1000
        scale = 1000 * float(np.abs(torques).max())
        self.clamp_torque = 0.0
        if clamp := clamp_of(self.layout):
            net = cleaned(torques.sum(axis=1), scale)
            torques[:, self.layout.node(clamp.position)] -= net
            self.clamp_torque = -self.running.sense * float(net[FORWARD])
        self.torques: Floats = cleaned(-torques.cumsum(axis=1)[:, :-1], scale)
        """In each piece."""

    @cached_property
    def along(self) -> Along:
        bent = self.bent
        offsets = beam.offsets_with_peaks(self.beam, lambda offsets: size(beam.moment_at(bent, offsets))[::2])
        states, shares, per_piece = len(self._mixture), bent.moment.shape[1], offsets.shape[1]
        moment = cleaned(beam.moment_at(bent, offsets), self._force * self.layout.length) / 1000
        axial = self._axial[..., None] - self._line_thrust[:, None] * offsets
        return Along(
            x=(self.beam.nodes[:-1, None] + offsets).ravel(),
            shear=cleaned(beam.shear_at(bent, offsets), self._force).reshape(states, shares, -1),
            moment=moment.reshape(states, shares, -1),
            torque=np.repeat(self.torques, per_piece, axis=1),
            axial=cleaned(axial, self._thrust).reshape(states, -1),
            per_piece=per_piece,
        )

    def samples(self, start: float, end: float, with_jumps: bool) -> slice:
        """Those of a stretch. ``with_jumps`` adds what lies just beyond each end."""
        first, last = (
            self.layout.node(min(max(x, 0), self.layout.length)) * self.along.per_piece for x in (start, end)
        )
        return slice(max(first - with_jumps, 0), last + with_jumps)

    @cached_property
    def deflection(self) -> tuple[Floats, Vectors]:
        """Positions, and the deflection there in forward running."""
        forward = Bent(*(one[:1, 0] for one in self.bent))
        offsets = beam.offsets_with_peaks(self.beam, lambda at: np.abs(beam.deflection_at(self.beam, forward, at)))
        return (self.beam.nodes[:-1, None] + offsets).ravel(), beam.deflection_at(self.beam, forward, offsets).ravel()

    @cached_property
    def twist(self) -> Floats:
        """At each node, from the left end, in degrees."""
        gains = 1000 * self.torques[FORWARD] * self.beam.lengths / self.torsional
        return np.concatenate([[0], np.degrees(gains).cumsum()])

    @cached_property
    def share_of_buckling_load(self) -> float:
        """With each piece at its largest compression, and no help from tension."""
        at_samples = -self.along.axial.min(axis=0)
        compression = at_samples.reshape(-1, self.along.per_piece).max(axis=1).clip(0)
        return buckling.load_share(self.beam, compression) if compression.any() else 0

    @property
    def mass(self) -> float:
        return float(self.line_mass @ self.beam.lengths)
