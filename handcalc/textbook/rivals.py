"""The mechanisms that a person would try, by Neal and Symonds's method of combining them.

Each elementary mechanism is tried alone. Others are then added to the lowest, in the proportions
that close a hinge. Joints are always turned so that their hinges take the least work.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from handcalc.algebra.scalars import ONE, ZERO
from handcalc.frame.yield_surface import Surfaces
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism, Place, combine
from handcalc.mechanics.spans import Loads

KEPT = 3  # of each round's combinations, to be added to in the next
MOST_ROUNDS = 3


class Combiner:
    """Finds mechanisms under one loading, with any span hinge at a trial section."""

    def __init__(self, kinematics: Kinematics, loads: Loads, surfaces: Surfaces) -> None:
        self.kinematics, self.loads, self.surfaces = kinematics, loads, surfaces
        self._joint_at = {at: joint for joint in kinematics.joint_mechanisms for at in joint.hinges}

    def alone(self) -> list[Mechanism]:
        """The elementary mechanisms in which the loads do work, the lowest first."""
        return self._ranked(self._elementary())

    def combined(self, alone: Sequence[Mechanism]) -> list[Mechanism]:
        """Combinations in which some hinge of the parts is closed, the lowest first."""
        elementary, found, latest = self._elementary(), [], list(alone[: 2 * KEPT])
        seen = {frozenset(mechanism.hinges) for mechanism in alone}
        for _ in range(MOST_ROUNDS):
            sums = (
                total for one in latest for other in elementary for total in self._sums(one, other)
            )
            latest = [one for one in self._ranked(list(sums)) if frozenset(one.hinges) not in seen]
            latest = latest[:KEPT]
            seen.update(frozenset(mechanism.hinges) for mechanism in latest)
            found += latest
        return sorted(found, key=self.load_factor)

    def load_factor(self, mechanism: Mechanism) -> Fraction:
        absorbed = mechanism.internal_work(self.surfaces) - mechanism.steady_work(self.loads)
        return absorbed / mechanism.external_work(self.loads)

    def _elementary(self) -> list[Mechanism]:
        sections = self.kinematics.critical_sections(self.loads)
        return self.kinematics.elementary(sections)

    def _ranked(self, mechanisms: Sequence[Mechanism]) -> list[Mechanism]:
        found = {}
        for mechanism in mechanisms:
            if work := mechanism.external_work(self.loads):
                forwards = mechanism.times(ONE if work > 0 else -ONE)
                turned = forwards if forwards.only_turns_joints else self._turned(forwards)
                if turned.hinges:
                    found[frozenset(turned.hinges)] = turned
        return sorted(found.values(), key=self.load_factor)

    def _sums(self, one: Mechanism, other: Mechanism) -> Iterator[Mechanism]:
        """One plus each multiple of the other that makes two member ends at a joint turn alike."""
        if other.only_turns_joints or any(
            0 < t < 1 and self._hinged(one, m) for m, t in other.hinges
        ):
            return
        multiples = set()
        for place in other.hinges:
            joint = self._joint_at.get(place)
            for pair in combinations(joint.hinges, 2) if joint else [(place,)]:
                mine, theirs = (self._slip(mechanism, pair) for mechanism in (one, other))
                if mine and theirs:
                    multiples.add(-mine / theirs)
        for multiple in sorted(multiples):
            if multiple * other.external_work(self.loads) >= 0:
                yield combine([(one, ONE), (other, multiple)])

    @staticmethod
    def _hinged(mechanism: Mechanism, member: str) -> bool:
        return any(name == member and 0 < t < 1 for name, t in mechanism.hinges)

    def _slip(self, mechanism: Mechanism, ends: Sequence[Place]) -> Fraction:
        """How far one member end turns against another, or against its support."""
        turns = [mechanism.hinges.get(at, ZERO) * (1 if at[1] else -1) for at in ends]
        return turns[0] - turns[1] if len(turns) == 2 else turns[0]

    def _turned(self, mechanism: Mechanism) -> Mechanism:
        """With each joint turning with whichever of its members leaves the least plastic work."""
        parts = [(mechanism, ONE)]
        for joint in {
            id(j): j for at in mechanism.hinges if (j := self._joint_at.get(at))
        }.values():
            here = {at: mechanism.hinges.get(at, ZERO) for at in joint.hinges}

            def work(
                turn: Fraction, here: dict[Place, Fraction] = here, joint: Mechanism = joint
            ) -> Fraction:
                left = ((at, rotation + turn * joint.hinges[at]) for at, rotation in here.items())
                return sum((self.surfaces[at[0]].work(r) for at, r in left if r), ZERO)

            turns = [-rotation / joint.hinges[at] for at, rotation in here.items()]
            parts.append((joint, min(reversed(turns), key=work)))
        return combine(parts, mechanism.name).without_noise(self.kinematics.frame)
