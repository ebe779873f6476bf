"""A small, axially rigid frame as it is solved by hand: joints turn, and storeys sway.

Here an end moment is positive anticlockwise on the member, so that those at a joint add up.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from handcalc.elasticity.bending import ElasticField, end_rotations
from handcalc.elasticity.factorised import Array
from handcalc.frame.supports import TURN
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism
from handcalc.mechanics.spans import Loads

CYCLES = 30  # each at least halves what is out of balance
TRIAL_MOMENT = 100  # the largest fixed-end moment of a trial sway


class Locked:
    """The frame with every joint and sway held. Arrays run over `ends`, joint by joint."""

    def __init__(self, kinematics: Kinematics, EI: Mapping[str, Fraction], loads: Loads) -> None:
        frame, self.loads = kinematics.frame, loads
        self.ends = [
            (member, end)
            for node in frame.nodes
            for member, end in frame.ends[node]
            if (member.name, end) in kinematics.rigid_ends
        ]
        self.signs = np.array([1 if end else -1 for _, end in self.ends])
        flexibility = np.zeros((len(self.ends),) * 2)
        for i, (member, _) in enumerate(self.ends):
            for j, (other, _) in enumerate(self.ends):
                if other is member:
                    flexibility[i, j] = member.length / EI[member.group] / (3 if i == j else -6)
        self.stiffness = np.linalg.inv(flexibility)
        free = [
            float(end_rotations(loads.span(m.name))[end] * m.length / EI[m.group])
            for m, end in self.ends
        ]
        self.fixed_end = -self.stiffness @ (self.signs * free)
        self.joints, self.sways = kinematics.joint_mechanisms, list[Mechanism]()
        for mechanism in kinematics.independent[: len(kinematics.independent) - len(self.joints)]:
            slide = {key: size for key, size in mechanism.motion.items() if key[1] != TURN}
            self._add_sway(kinematics.mechanism(mechanism.name, slide, {}))

    def _add_sway(self, sway: Mechanism) -> None:
        """Add a sway as an unknown, unless it is a cantilever's, whose moment statics gives."""
        (rotations,), (work,) = self.rotations([sway]), self.work([sway])
        root, *others = np.flatnonzero(rotations)
        if others or np.count_nonzero(self.stiffness[root]) != 1:
            self.sways.append(sway)
        else:
            self.stiffness[root, root], self.fixed_end[root] = 0, work / rotations[root]

    def rotations(self, movements: list[Mechanism]) -> Array:
        """A row for each movement: how far it turns each end from its member's chord."""
        rows = [[m.hinges.get((b.name, Fraction(e)), 0) for b, e in self.ends] for m in movements]
        turns = np.array(rows, dtype=float).reshape(len(movements), len(self.ends))
        return np.asarray(turns * self.signs)

    def end_moments(self, field: ElasticField) -> Array:
        """A field's end moments, in the order and signs used here."""
        return np.asarray(self.signs * [float(field.end_moments(m.name)[e]) for m, e in self.ends])

    def work(self, movements: list[Mechanism]) -> Array:
        """The work of the loads in each movement."""
        return np.array([float(movement.external_work(self.loads)) for movement in movements])

    @cached_property
    def equations(self) -> tuple[Array, Array]:
        """The stiffness matrix and the load vector, for the joints and then the sways."""
        movements = self.joints + self.sways
        rotations = self.rotations(movements)
        matrix = rotations @ self.stiffness @ rotations.T
        return matrix, self.work(movements) - rotations @ self.fixed_end

    def solve(self) -> tuple[Array, Array, Array]:
        """The joint rotations and sways, the end moments from a unit of each, and the totals."""
        movements = np.linalg.solve(*self.equations)
        effects = self.stiffness @ self.rotations(self.joints + self.sways).T
        return movements, effects, self.fixed_end + effects @ movements

    @cached_property
    def shares(self) -> Array:
        """Distribution factors."""
        at_joint, own = self.rotations(self.joints), self.stiffness.diagonal()
        return np.asarray(own * ((1 / (at_joint @ own)) @ at_joint))

    def distribute(self, name: str, start: Array, couples: Array) -> Distribution:
        """Hardy Cross: balance every joint, carry over, and again."""
        at_joint, own = self.rotations(self.joints), self.stiffness.diagonal()
        carry_over = (self.stiffness - np.diag(own)) / np.where(own, own, 1)
        rows = [start]
        for _ in range(CYCLES):
            balance = self.shares * ((couples - at_joint @ sum(rows)) @ at_joint)
            rows += [balance, carry_over @ balance]
        return Distribution(name, np.array(rows[:-1]))


@dataclass(frozen=True)
class Distribution:
    """`rows` are the fixed-end moments, then balance and carry-over by turns."""

    name: str
    rows: Array

    def after(self, cycles: int = CYCLES) -> Array:
        """The end moments after this many cycles."""
        return np.asarray(self.rows[: 2 * cycles].sum(axis=0))


class HardyCross:
    """One distribution with sway prevented, and one for each trial sway to correct it."""

    def __init__(self, locked: Locked) -> None:
        self.locked, couples = locked, locked.work(locked.joints)
        self.held = locked.distribute("", locked.fixed_end, couples)
        self.swayed = []
        for sway, rotations in zip(locked.sways, locked.rotations(locked.sways), strict=True):
            start = locked.stiffness @ rotations
            start *= TRIAL_MOMENT / np.abs(start).max()
            self.swayed.append(locked.distribute(sway.name, start, 0 * couples))

    def sway_equations(self, cycles: int = CYCLES) -> tuple[Array, Array]:
        """The equations of virtual work in each sway, whose unknowns are the trials' multiples."""
        rotations, work = (f(self.locked.sways) for f in (self.locked.rotations, self.locked.work))
        return rotations @ self._trials(cycles), work - rotations @ self.held.after(cycles)

    def multiples(self, cycles: int = CYCLES) -> Array:
        """How much of each trial sway must be added for equilibrium."""
        return np.linalg.lstsq(*self.sway_equations(cycles), rcond=None)[0]

    def moments(self, cycles: int = CYCLES) -> Array:
        """The final end moments, corrected for sway."""
        return np.asarray(self.held.after(cycles) + self._trials(cycles) @ self.multiples(cycles))

    def error(self, field: ElasticField, cycles: int) -> float:
        """The greatest difference from the stiffness method's end moments, after these cycles."""
        return float(np.abs(self.moments(cycles) - self.locked.end_moments(field)).max())

    def _trials(self, cycles: int) -> Array:
        columns = [trial.after(cycles) for trial in self.swayed]
        return np.reshape(columns, (len(columns), len(self.locked.ends))).T
