"""One elastic analysis, for any loads and for any rotations imposed at hinges.

The members' slope-deflection equations and the nodes' equations of equilibrium are solved side by
side. Putting the first into the second would give the usual stiffness matrix, but lose digits, and
leave no place for a member that cannot stretch at all.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import sqrt
from statistics import geometric_mean
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import splu

from handcalc.algebra.scalars import ONE, ZERO, Tracked
from handcalc.elasticity.bending import ElasticField, end_rotations
from handcalc.errors import InputError, SolverError
from handcalc.frame.model import Frame, Member
from handcalc.frame.supports import TURN, X, Y
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Place
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import free_movements, require_stable
from handcalc.solvers.linear import Echelon, Factors, Form, add
from handcalc.tolerances import AGREEMENT, LAST_DIGITS, STRAIGHT

Array = NDArray[Any]  # of floats, or of fractions in an exact analysis
LOST = LAST_DIGITS / 100  # of the largest force or movement: what rounding leaves of a zero
DOUBT = AGREEMENT / 10  # of the largest force: the most that rounding may do to a moment


@dataclass(frozen=True)
class Rigidities:
    """EI and EA by group. A group with no EA is axially rigid.

    If `relative`, only the ratios of the EI mean anything, and so displacements have no scale.
    """

    EI: Mapping[str, Fraction]
    EA: Mapping[str, Fraction]
    relative: bool = False

    @staticmethod
    def equal(frame: Frame) -> Rigidities:
        return Rigidities(dict.fromkeys(frame.groups, ONE), {}, relative=True)

    @staticmethod
    def given(frame: Frame) -> Rigidities:
        """What the frame says, which may leave out some groups."""
        EI, EA = {}, {}
        for name, group in frame.groups.items():
            if bending := group.EI or (group.section and group.section.EI):
                EI[name] = bending
            if axial := group.EA or (group.section and group.section.EA):
                EA[name] = axial
        return Rigidities(EI, EA)

    @staticmethod
    def of(frame: Frame) -> Rigidities:
        """The frame's own if every group has an EI, and all equal if none has."""
        given = Rigidities.given(frame)
        if not given.EI and not given.EA:
            return Rigidities.equal(frame)
        if missing := [name for name in frame.groups if name not in given.EI]:
            other = f"the {'EI' if given.EI else 'EA'} of {next(iter(given.EI or given.EA))}"
            raise InputError(
                f"groups.{missing[0]}: EI is missing, so its stiffness cannot be compared with "
                f"{other}; give every group an EI, or leave out EI and EA to make all equally stiff"
            )
        return given

    @staticmethod
    def assumed(frame: Frame) -> Rigidities:
        """For a method in which any stiffness will do: the frame's own, if it has them all."""
        given = Rigidities.given(frame)
        return given if len(given.EI) == len(frame.groups) else Rigidities.equal(frame)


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
        first = 3 * len(self.members)
        self.freedoms = {key: i for i, key in enumerate(self._freedoms(), first)}
        self._redundant = self._redundant_bars()
        self._pins = np.flatnonzero([member.pinned for member in self.members])
        self._rows = self._equations()
        self._solve = _Exactly(self._rows) if exact else _InFloats(self.matrix, self.scales)

    def under(
        self, loads: Loads, hinges: Mapping[Place, Fraction] | None = None, name: str = "default"
    ) -> ElasticField:
        """The response to the loads of combination `name`, and to rotations imposed at hinges."""
        if any(movement.external_work(loads) for movement in self.loose):
            require_stable(self.kinematics, loads, name)
        right = self._right(loads, hinges or {})
        found = self._solve(right)
        self._require_digits(loads, right, found)
        return self._field(loads, hinges or {}, self._share_axial_forces(found))

    def held_under(self, loads: Loads, hinges: Mapping[Place, Fraction]) -> ElasticField:
        """The same, with any free movement held even if these loads would drive it."""
        found = self._solve(self._right(loads, hinges))
        return self._field(loads, hinges, self._share_axial_forces(found))

    def unloaded(self, hinges: Mapping[Place, Fraction]) -> ElasticField:
        """The residual moments and the movements that these hinge rotations leave."""
        return self.held_under(Loads(self.frame, self.frame.loading({})), hinges)

    def residual_moments(self, rotations: Array) -> Array:
        """End moments, a row for each member, from rotations imposed at the ends in like rows."""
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
        entries = [(float(a), i, j) for i, row in enumerate(self._rows) for j, a in row.items()]
        values, rows, columns = map(np.array, zip(*entries, strict=True))
        return csc_array((values, (rows, columns)), shape=(len(self._rows),) * 2)

    @cached_property
    def scales(self) -> Array:
        """Sizes for the unknowns and equations that make the matrix the same in any units."""
        length, moment = self._length, 1 / sqrt(geometric_mean(self.flexibilities))
        moves = [(1 if axis == TURN else length) / moment for _, axis in self.freedoms]
        count = len(self.members)
        return np.array([moment] * 2 * count + [moment / length**2] * count + moves)

    @cached_property
    def _length(self) -> float:
        return geometric_mean(float(member.length) for member in self.members)

    def _flexibility(self, i: int) -> Fraction:
        return self.members[i].length / self.rigidities.EI[self.members[i].group]

    def _freedoms(self) -> list[tuple[str, int]]:
        """What can move. A movement that nothing resists, and no load drives, is held at zero."""
        frame = self.frame
        held = Echelon(dict(movement.motion) for movement in self.loose).solved
        return [
            (node, axis)
            for node in frame.nodes
            for axis in (X, Y, TURN)
            if not frame.restraint(node).holds(axis) and (node, axis) not in held
            if axis != TURN or not all(member.pinned[end] for member, end in frame.ends[node])
        ]

    def _moves(self, member: Member, x: Fraction, y: Fraction) -> Form:
        """(x, y) · the movement of the member's end, relative to its start."""
        return {
            self.freedoms[node, axis]: sign * size
            for node, sign in zip(member.nodes, (-1, 1), strict=True)
            for axis, size, other in ((X, x, y), (Y, y, x))
            if (node, axis) in self.freedoms and size
            if isinstance(size, Tracked) or abs(float(size)) >= STRAIGHT * abs(float(other))
        }

    def _redundant_bars(self) -> list[int]:
        """The axially rigid members whose length the others fix already."""
        lengths = Echelon(rank=lambda i: -i, tolerance=STRAIGHT)
        return [
            i
            for i, m in enumerate(self.members)
            if m.group not in self.rigidities.EA and not lengths.include(self._moves(m, m.dx, m.dy))
        ]

    def _equations(self) -> list[Form]:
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
                turn = self.freedoms.get((member.nodes[end], TURN))
                bend = add({} if turn is None else {turn: -sign * ONE}, swing, sign)
                couple(here, bend, {here: 2 * sixth, there: sixth})
            axial, EA = 2 * count + i, self.rigidities.EA.get(member.group)
            stretch = {axial: square * member.length / EA} if EA else {}
            couple(axial, self._moves(member, member.dx, member.dy), stretch)
            if i in redundant:
                rows[axial] = {axial: square * square * sixth}
        return rows

    def _right(self, loads: Loads, hinges: Mapping[Place, Fraction]) -> Array:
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
        for (node, axis), i in self.freedoms.items():
            if node in loads.forces:
                right[i] = -loads.forces[node][axis]
        return right

    def _require_digits(self, loads: Loads, right: Array, found: Array) -> None:
        """A very stiff part that rides on a flexible one can bend by less than the last digit."""
        if not isinstance(self._solve, _InFloats):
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
        """Where rigid members hold each other, they share as if all had one very great EA."""
        if not self._redundant:
            return solution
        axial = slice(2 * len(self.members), 3 * len(self.members))
        states, weighted, solve = self._self_stresses
        solution[axial] -= solve(weighted @ solution[axial]) @ states
        return solution

    @cached_property
    def _self_stresses(self) -> tuple[Array, Array, Callable[[Array], Array]]:
        count, found = len(self.members), []
        for i in self._redundant:
            right = self._zeros()
            right[2 * count + i] = self._rows[2 * count + i][2 * count + i]
            found.append(self._solve(right)[2 * count : 3 * count])
        states = np.array(found)
        weighted = states * self._numbers([member.length**3 for member in self.members])
        energy = weighted @ states.T
        if self.exact:
            return states, weighted, _Exactly([add({}, dict(enumerate(row))) for row in energy])
        return states, weighted, _InFloats(csc_array(energy), energy.diagonal() ** -0.5)

    def _field(self, loads: Loads, hinges: Mapping[Place, Fraction], found: Array) -> ElasticField:
        values = list(found) if self.exact else list(map(Fraction, self._without_noise(found)))
        ends = {(m, end): values[2 * self.index[m] + end] for m, end in self.kinematics.rigid_ends}
        return ElasticField(
            loads,
            add({}, ends),
            densities={m: values[2 * len(self.members) + i] for m, i in self.index.items()},
            motion={key: values[i] for key, i in self.freedoms.items()},
            hinges=hinges,
            EI=self.rigidities.EI,
        )

    def _without_noise(self, found: Array) -> Array:
        sizes, forces = np.abs(found / self.scales), 3 * len(self.members)
        floor = np.where(np.arange(len(found)) < forces, sizes[:forces].max(), sizes.max())
        return np.where(sizes > LOST * floor, found, 0)

    def _numbers(self, values: Sequence[Fraction]) -> Array:
        return np.array(values, dtype=object if self.exact else float)

    def _zeros(self) -> Array:
        return np.full(len(self._rows), ZERO) if self.exact else np.zeros(len(self._rows))


class _Exactly:
    """A matrix factorised in exact numbers. Call it to solve."""

    def __init__(self, rows: Sequence[Form]) -> None:
        self._factors = Factors(rows)

    def __call__(self, right: Array) -> Array:
        values = self._factors.solve(list(right))
        return np.array([values.get(i, ZERO) for i in range(len(right))])


class _InFloats:
    """A matrix scaled, and factorised in floats. Call it to solve."""

    def __init__(self, matrix: csc_array[np.float64], scales: Array) -> None:
        self._matrix, self._scales = matrix, scales
        self._scaled = csc_array(diags_array(scales) @ matrix @ diags_array(scales))
        try:
            self._factors = splu(self._scaled)
        except RuntimeError:
            raise SolverError("the stiffness equations are singular in floating point") from None

    def __reduce__(self) -> tuple[Any, ...]:
        return _InFloats, (self._matrix, self._scales)  # SuperLU's factors cannot be pickled

    def __call__(self, right: Array) -> Array:
        found = self._factors.solve(right := self._scales * right)
        found += self._factors.solve(right - self._scaled @ found)  # wins back digits lost
        return np.asarray(self._scales * found)

    def doubt(self, right: Array, found: Array) -> Array:
        """How far rounding may have moved each unknown: the effect of a last digit in each row."""
        slips = np.finfo(float).eps * (abs(self._matrix) @ np.abs(found))
        slips += np.abs(right - self._matrix @ found)
        mixed = np.cos(np.arange(len(right)) ** 2)  # so that no symmetry cancels them
        return np.abs(self(slips * mixed))
