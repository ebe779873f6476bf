"""Collapse by virtual work, where axial force shares the yield condition with moment."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from handcalc.errors import SolverError
from handcalc.frame.scalars import ONE, ZERO
from handcalc.mechanics.axial import (
    SIGNS,
    AxialField,
    AxialLoads,
    AxialMechanism,
    Cut,
    Flow,
    Strength,
)
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import TURN, X, Y
from handcalc.mechanics.programs import (
    LOAD_FACTOR,
    OVERSHOOT,
    EndMoment,
    WorkProgram,
    Yield,
)
from handcalc.mechanics.spans import cubic_at, turning_points
from handcalc.solvers.linear import CONSTANT, Form, add, value_of
from handcalc.solvers.simplex import Row, Solution


class Density(NamedTuple):
    """A member's mean tension ÷ its length."""

    member: str


class Movement(NamedTuple):
    node: str
    axis: int


class Interaction(NamedTuple):
    """±M ± arm × N ≤ arm × Ny, at a section."""

    cut: Cut
    bending: int
    pulling: int


class AxialProgram(WorkProgram):
    """The greatest load factor. Members can stretch, so each node moves on its own."""

    def __init__(
        self, kinematics: Kinematics, loads: AxialLoads, by_group: Mapping[str, Strength]
    ) -> None:
        self.frame, self.along = kinematics.frame, loads
        members = self.frame.members
        self.strength = {name: by_group[member.group] for name, member in members.items()}
        self.arm = {name: self.strength[name].arm(member) for name, member in members.items()}
        Mp = {name: add({}, {CONSTANT: s.Mp}) for name, s in self.strength.items()}
        super().__init__(kinematics, {"": loads}, {LOAD_FACTOR: -ONE}, Mp, {LOAD_FACTOR: ONE})
        movements = [Movement(node, TURN) for node in kinematics.joints] + [
            Movement(node, axis)
            for node in self.frame.nodes
            for axis in (X, Y)
            if not self.frame.restraint(node)[axis]
        ]
        self.rows[:] = [row for row in self.rows if not row.equality]
        self.rows += map(self._virtual_work, movements)
        self.rows += [self.yield_row(Interaction(c, *s)) for c in self._cuts() for s in SIGNS]

    def _virtual_work(self, movement: Movement) -> Row:
        """Σ Mθ + Σ N × extension = the work of the loads."""
        mechanism = self.kinematics.mechanism("", {movement: ONE}, {})
        form: Form = {EndMoment("", m, int(t)): r for (m, t), r in mechanism.hinges.items()}
        for member, end in self.frame.ends[movement.node]:
            along = (member.dx, member.dy, ZERO)[movement.axis]
            add(form, {Density(member.name): along}, 1 if end else -1)
        return Row(add(form, self.factor, -mechanism.external_work(self.along)), True, movement)

    def _cuts(self) -> Iterator[Cut]:
        for name in self.frame.members:
            for stretch in self.along.stretches(name):
                parts = 3 if stretch.curved else 1
                step = (stretch.end - stretch.start) / parts
                yield from (stretch.cut(name, stretch.start + i * step) for i in range(parts + 1))

    def yield_row(self, at: Yield | Interaction) -> Row:
        if isinstance(at, Yield):
            return super().yield_row(at)
        name, arm = at.cut.member, self.arm[at.cut.member]
        tension = {Density(name): self.frame.members[name].length}
        form = add({CONSTANT: arm * self.strength[name].Ny}, tension, -at.pulling * arm)
        add(form, self.factor, -at.pulling * arm * self.along.pull(at.cut))
        return Row(add(form, self.moment("", name, at.cut.t), -at.bending), tag=at)

    def _overshoots(self, values: Mapping[Any, Any]) -> Iterator[Any]:
        yield from super()._overshoots(values)
        field = self._field({key: Fraction(float(value)) for key, value in values.items()})
        for name in dict.fromkeys(name for name, _ in self.along.curved_pieces()):
            limit = float(self.arm[name] * self.strength[name].Ny) * (1 + 1e-13)
            for sign in (1, -1):
                for stretch, exact in field.sums(name, sign * self.arm[name]):
                    cubic = [float(term) for term in exact]
                    for t in turning_points(cubic, float(stretch.start), float(stretch.end)):
                        if abs(peak := cubic_at(cubic, t)) > limit:
                            cut = stretch.cut(name, Fraction(t).limit_denominator(10**8))
                            yield Interaction(cut, *((1, sign) if peak > 0 else (-1, -sign)))

    def _within_capacity(self, solution: Solution) -> bool:
        field = self._field(solution.values)
        return all(field.use(name, s) <= 1 + OVERSHOOT for name, s in self.strength.items())

    def _field(self, values: Form) -> AxialField:
        ends = {(k.member, k.end): M for k, M in values.items() if isinstance(k, EndMoment)}
        densities = {k.member: q for k, q in values.items() if isinstance(k, Density)}
        return AxialField(self.along, ends, values.get(LOAD_FACTOR, ZERO), densities)

    def limit_state(self) -> tuple[AxialField, AxialMechanism]:
        """The forces at collapse, and the mechanism, which is the dual solution."""
        solution = self.solve()
        if any(row.equality and value_of(row.form, solution.values) for row in self.rows):
            raise SolverError("the forces at collapse are not in equilibrium")
        motion: Form = {}
        flows = []
        for i, dual in solution.duals.items():
            match self.rows[i].tag if i >= 0 else None:
                case Movement(node, axis):
                    motion[node, axis] = dual
                case Yield(_, member, t, sign):
                    flows.append(Flow(Cut(member, t, t != 1), sign * dual, ZERO))
                case Interaction(cut, bending, pulling):
                    flows.append(Flow(cut, bending * dual, pulling * self.arm[cut.member] * dual))
        mechanism = AxialMechanism.of(self.kinematics, self.along, motion, flows)
        self._require_compatible(mechanism)
        return self._field(solution.values), mechanism

    def _require_compatible(self, mechanism: AxialMechanism) -> None:
        """Each member's hinges must make up its change of length."""
        gaps: Form = {}
        for cut, extension in mechanism.extensions.items():
            add(gaps, {cut.member: extension * self.frame.members[cut.member].length})
        for (node, axis), distance in mechanism.motion.items():
            for member, end in self.frame.ends[node]:
                along = (member.dx, member.dy, ZERO)[axis]
                add(gaps, {member.name: along * distance}, -1 if end else 1)
        if gaps:
            raise SolverError(f"the mechanism found does not fit together at {next(iter(gaps))}")
