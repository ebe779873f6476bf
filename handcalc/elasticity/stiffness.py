"""One elastic analysis, for any loads and for any rotations imposed at hinges.

The members' slope-deflection equations and the nodes' equations of equilibrium are solved side by
side. Putting the first into the second would give the usual stiffness matrix, but lose digits, and
leave no place for a member that cannot stretch at all.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import hypot, sqrt
from statistics import geometric_mean

import numpy as np
from scipy.sparse import csc_array

from handcalc.algebra.scalars import ONE, ZERO, Tracked
from handcalc.elasticity.bending import ElasticField, end_rotations
from handcalc.elasticity.factorised import Array, ExactSolver, FloatSolver
from handcalc.elasticity.rigidities import Rigidities
from handcalc.errors import SolverError
from handcalc.frame.members import Member
from handcalc.frame.supports import TURN, X, Y
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Place
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import free_movements, require_stable
from handcalc.solvers.linear import Echelon, Form, add, times
from handcalc.tolerances import AGREEMENT, LAST_DIGITS, STRAIGHT

LOST = LAST_DIGITS / 100  # of the largest force or movement: what rounding leaves of a zero
DOUBT = AGREEMENT / 10  # of the largest force: the most that rounding may do to a moment


class Stiffness:
    """A frame's equations, factorised once: in floats, or if `exact` in the frame's own numbers.

    The unknowns are two end moments for each member, then each member's axial force ÷ length, then
    the displacements in `freedoms`. Each has one equation, in the same order.
    """

    def __init__(
        self, kinematics: Kinematics, rigidities: Rigidities | None = None, *, exact: bool = False
    ) -> None:
        frame = self.frame = kinematics.frame
        self.kinematics, self.exact = kinematics, exact
        self.rigidities = rigidities or Rigidities.of(frame)
        self.members = list(frame.members.values())
        self.index = {name: i for i, name in enumerate(frame.members)}
        self.loose = free_movements(kinematics)
        self.freedoms = self._freedoms()
        # For each (node, axis) that can move: its unknown, and its movement per unit of that.
        self.unknown_for = {
            (node, axis): (i, share)
            for i, (node, parts) in enumerate(self.freedoms, 3 * len(self.members))
            for axis, share in parts.items()
        }
        self._redundant = self._redundant_bars()
        self._pins = np.flatnonzero([member.pinned for member in self.members])
        self._rows = self._equations()
        self._solve = ExactSolver(self._rows) if exact else FloatSolver(self.matrix, self.scales)

    def under(
        self, loads: Loads, hinges: Mapping[Place, Fraction] | None = None, name: str = "default"
    ) -> ElasticField:
        """The response to the loads of combination `name`, and to rotations imposed at hinges."""
        if any(movement.external_work(loads) for movement in self.loose):
            require_stable(self.kinematics, loads, name)
        right = self._right_hand_side(loads, hinges or {})
        found = self._solve(right)
        self._require_accuracy(loads, right, found)
        return self._field(loads, hinges or {}, self._share_axial_forces(found))

    def held_under(self, loads: Loads, hinges: Mapping[Place, Fraction]) -> ElasticField:
        """The response to loads and hinge rotations, with any unresisted movement held at zero."""
        found = self._solve(self._right_hand_side(loads, hinges))
        return self._field(loads, hinges, self._share_axial_forces(found))

    def unloaded(self, hinges: Mapping[Place, Fraction]) -> ElasticField:
        """The residual moments and the movements that these hinge rotations leave."""
        return self.held_under(Loads(self.frame, self.frame.loading({})), hinges)

    def residual_moments(self, rotations: Array) -> Array:
        """The residual end moments from rotations imposed at the members' ends.

        Both arrays have a row for each member and a column for each end.
        """
        right = self._zeros()
        right[: rotations.size] = -(rotations * self.carries).ravel()
        return self._solve(right)[: rotations.size].reshape(-1, 2) * self.carries

    @cached_property
    def carries(self) -> Array:
        """Whether each end of each member can carry moment."""
        rigid = self.kinematics.rigid_ends
        return np.array([[(m.name, end) in rigid for end in (0, 1)] for m in self.members])

    @cached_property
    def flexibilities(self) -> Array:
        """L/EI by member."""
        return np.array([float(self._flexibility(i)) for i in range(len(self.members))])

    @cached_property
    def matrix(self) -> csc_array[np.float64]:
        """The equations, in floats."""
        entries = [(float(a), i, j) for i, row in enumerate(self._rows) for j, a in row.items()]
        values, rows, columns = map(np.array, zip(*entries, strict=True))
        return csc_array((values, (rows, columns)), shape=(len(self._rows),) * 2)

    @cached_property
    def scales(self) -> Array:
        """Sizes for the unknowns and equations that make the matrix the same in any units."""
        length, moment = self._length, 1 / sqrt(geometric_mean(self.flexibilities))
        moves = [(1 if TURN in parts else length) / moment for _, parts in self.freedoms]
        count = len(self.members)
        return np.array([moment] * 2 * count + [moment / length**2] * count + moves)

    @cached_property
    def _length(self) -> float:
        return geometric_mean(float(member.length) for member in self.members)

    def _flexibility(self, i: int) -> Fraction:
        return self.members[i].length / self.rigidities.EI[self.members[i].group]

    def _freedoms(self) -> list[tuple[str, dict[int, Fraction]]]:
        """The degrees of freedom: a node, and by axis a direction that its support leaves free.

        A movement that nothing resists, and no load drives, is held at zero.
        """
        frame, found = self.frame, []
        held = Echelon(dict(movement.motion) for movement in self.loose).solved
        for node in frame.nodes:
            pin = all(member.pinned[end] for member, end in frame.ends[node])
            for direction in frame.restraint(node).free:
                parts = direction.parts
                if len(parts) > 1:  # so that the unknown is of the size of the movement
                    parts = add({}, parts, 1 / max(parts.values(), key=lambda x: abs(float(x))))
                else:
                    parts = dict.fromkeys(parts, ONE)
                if not (pin and TURN in parts) and all((node, axis) not in held for axis in parts):
                    found.append((node, parts))
        return found

    def _moves(self, member: Member, x: Fraction, y: Fraction) -> Form:
        """(x, y) · the movement of the member's end relative to its start, in the unknowns."""
        found: Form = {}
        for node, sign in zip(member.nodes, (-1, 1), strict=True):
            for axis, size in ((X, x), (Y, y)):
                if size and (unknown := self.unknown_for.get((node, axis))):
                    add(found, {unknown[0]: times(unknown[1], size)}, sign)
        least = STRAIGHT * hypot(x, y)  # less is the rounding of a right angle
        return {i: a for i, a in found.items() if isinstance(a, Tracked) or abs(float(a)) >= least}

    def _redundant_bars(self) -> list[int]:
        """The axially rigid members whose lengths are already fixed by the others."""
        lengths = Echelon(rank=lambda i: -i, tolerance=STRAIGHT)
        return [
            i
            for i, m in enumerate(self.members)
            if m.group not in self.rigidities.EA and not lengths.include(self._moves(m, m.dx, m.dy))
        ]

    def _equations(self) -> list[Form]:
        """The rows: compatibility at each member end and along each member, then equilibrium."""
        count, redundant = len(self.members), set(self._redundant)
        rows: list[Form] = [{} for _ in range(3 * count + len(self.freedoms))]

        def couple(force: int, deformation: Form, compliance: Form) -> None:
            """The nodes deform a member as its forces do; by virtual work, those balance loads."""
            add(add(rows[force], compliance), deformation, -1)
            for freedom, size in deformation.items():
                rows[freedom][force] = -size

        for i, member in enumerate(self.members):
            square, sixth = member.dx**2 + member.dy**2, self._flexibility(i) / 6
            swing = self._moves(member, -member.dy / square, member.dx / square)
            for end, sign in ((0, 1), (1, -1)):
                here, there = 2 * i + end, 2 * i + 1 - end
                if member.pinned[end]:
                    rows[here] = {here: sixth}
                    continue
                turn = self.unknown_for.get((member.nodes[end], TURN))
                bend = add({turn[0]: -sign * ONE} if turn else {}, swing, sign)
                couple(here, bend, {here: 2 * sixth, there: sixth})
            axial, EA = 2 * count + i, self.rigidities.EA.get(member.group)
            stretch = {axial: square * member.length / EA} if EA else {}
            couple(axial, self._moves(member, member.dx, member.dy), stretch)
            if i in redundant:
                rows[axial] = {axial: square * square * sixth}
        return rows

    def _right_hand_side(self, loads: Loads, hinges: Mapping[Place, Fraction]) -> Array:
        """The right-hand side of each equation."""
        right = self._zeros()
        for loaded in loads.loading.on_members:
            i = self.index[loaded]
            bends = end_rotations(loads.span(loaded))
            right[2 * i : 2 * i + 2] -= self._numbers([self._flexibility(i) * b for b in bends])
        for (hinged, t), rotation in hinges.items():
            i = self.index[hinged]
            right[2 * i : 2 * i + 2] -= self._numbers([(1 - t) * rotation, t * rotation])
        right[self._pins] *= 0
        for (node, axis), (i, share) in self.unknown_for.items():
            if node in loads.forces:
                right[i] -= times(share, loads.forces[node][axis])
        return right

    def _require_accuracy(self, loads: Loads, right: Array, found: Array) -> None:
        """Refuse a solution in floats whose moments rounding could have spoilt.

        A very stiff part that rides on a flexible one can bend by less than the last digit.
        """
        if not isinstance(self._solve, FloatSolver):
            return
        count = 2 * len(self.members)
        doubt = self._solve.doubt(right, found)[:count]
        moments = np.abs(found / self.scales)[: 3 * len(self.members)].max() * self.scales[0]
        if doubt.max() <= DOUBT * moments:
            return
        forces = [abs(complex(fx, fy)) for fx, fy, _ in loads.forces.values()]
        if doubt.max() > DOUBT * max(forces, default=0) * self._length:
            raise SolverError(
                f"member {self.members[doubt.argmax() // 2].name} is so much stiffer than the rest "
                "that rounding would spoil its moments; bring the groups' EI closer together"
            )

    def _share_axial_forces(self, solution: Array) -> Array:
        """Share out redundant forces among axially rigid members, as if all had one great EA."""
        if not self._redundant:
            return solution
        axial = slice(2 * len(self.members), 3 * len(self.members))
        states, weighted, solve = self._self_stresses
        solution[axial] -= solve(weighted @ solution[axial]) @ states
        return solution

    @cached_property
    def _self_stresses(self) -> tuple[Array, Array, Callable[[Array], Array]]:
        """The axial self-stress states, the same weighted by flexibility, and a solver for them."""
        count, found = len(self.members), []
        for i in self._redundant:
            right = self._zeros()
            right[2 * count + i] = self._rows[2 * count + i][2 * count + i]
            found.append(self._solve(right)[2 * count : 3 * count])
        states = np.array(found)
        weighted = states * self._numbers([member.length**3 for member in self.members])
        energy = weighted @ states.T
        if self.exact:
            return states, weighted, ExactSolver([add({}, dict(enumerate(row))) for row in energy])
        return states, weighted, FloatSolver(csc_array(energy), energy.diagonal() ** -0.5)

    def _field(self, loads: Loads, hinges: Mapping[Place, Fraction], found: Array) -> ElasticField:
        """The solution vector as moments, axial forces and displacements."""
        values = list(found) if self.exact else list(map(Fraction, self._without_noise(found)))
        ends = {(m, end): values[2 * self.index[m] + end] for m, end in self.kinematics.rigid_ends}
        return ElasticField(
            loads,
            add({}, ends),
            densities={m: values[2 * len(self.members) + i] for m, i in self.index.items()},
            motion={key: times(share, values[i]) for key, (i, share) in self.unknown_for.items()},
            hinges=hinges,
            EI=self.rigidities.EI,
        )

    def _without_noise(self, found: Array) -> Array:
        """The solution, with zero for each value that is only rounding."""
        sizes, forces = np.abs(found / self.scales), 3 * len(self.members)
        floor = np.where(np.arange(len(found)) < forces, sizes[:forces].max(), sizes.max())
        return np.where(sizes > LOST * floor, found, 0)

    def _numbers(self, values: Sequence[Fraction]) -> Array:
        return np.array(values, dtype=object if self.exact else float)

    def _zeros(self) -> Array:
        return np.full(len(self._rows), ZERO) if self.exact else np.zeros(len(self._rows))
