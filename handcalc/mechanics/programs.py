"""Virtual work and yield, as a linear program in the end moments.

Each independent mechanism gives an equation of equilibrium, and each critical section two yield
conditions. The duals of the equations are the multiples in which the mechanisms combine, as Yim
and Hwang pose it, and the duals of the yield conditions are the hinge rotations.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from handcalc.errors import SolverError
from handcalc.frame.model import Frame
from handcalc.frame.scalars import ONE, ZERO
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism, Place
from handcalc.mechanics.spans import Loads, cubic_at, turning_points
from handcalc.solvers.linear import CONSTANT, Form, add, value_of
from handcalc.solvers.simplex import Row, Simplex, Solution, Stalled

LOAD_FACTOR = "load factor"
OVERSHOOT = Fraction(1, 10**10)  # by which a peak between sections may pass Mp, before scaling
MAX_ROUNDS = 500
PATIENCE = 300_000  # exact steps × unknowns²: a few seconds' work


class EndMoment(NamedTuple):
    combination: str
    member: str
    end: int


class Capacity(NamedTuple):
    """An unknown plastic moment."""

    group: str


class Balance(NamedTuple):
    combination: str
    mechanism: int  # in Kinematics.independent


class Yield(NamedTuple):
    combination: str
    member: str
    t: Fraction
    sign: int


class Limit(NamedTuple):
    group: str
    kind: str  # "min", "max" or "at_least"
    other: str = ""


class WorkProgram:
    """Minimise `cost` while `factor` × the loads are carried within each member's `capacity`."""

    def __init__(
        self,
        kinematics: Kinematics,
        loads: Mapping[str, Loads],
        cost: Form,
        capacity: Mapping[str, Form],
        factor: Form,
        limits: Iterable[Row] = (),
    ) -> None:
        self.kinematics, self.loads = kinematics, loads
        self.cost, self.capacity, self.factor = cost, capacity, factor
        self.rows = list(limits)
        for name, combination in loads.items():
            for i, mechanism in enumerate(kinematics.independent):
                form = {
                    EndMoment(name, member, 1 if t else 0): rotation
                    for (member, t), rotation in mechanism.hinges.items()
                }
                if work := mechanism.external_work(combination):
                    add(form, factor, -work)
                self.rows.append(Row(form, True, Balance(name, i)))
            for member, t in kinematics.critical_sections(combination):
                moment = self.moment(name, member, t)
                self.rows += [self._within(moment, Yield(name, member, t, s)) for s in (1, -1)]

    @staticmethod
    def for_collapse(
        kinematics: Kinematics, loads: Mapping[str, Loads], Mp: Mapping[str, Fraction]
    ) -> WorkProgram:
        members = kinematics.frame.members
        capacity = {name: add({}, {CONSTANT: Mp[m.group]}) for name, m in members.items()}
        return WorkProgram(kinematics, loads, {LOAD_FACTOR: -ONE}, capacity, {LOAD_FACTOR: ONE})

    @staticmethod
    def for_design(kinematics: Kinematics, loads: Mapping[str, Loads]) -> WorkProgram:
        frame = kinematics.frame
        cost: Form = {Capacity(group): length for group, length in frame.group_lengths.items()}
        capacity = {name: {Capacity(m.group): ONE} for name, m in frame.members.items()}
        return WorkProgram(kinematics, loads, cost, capacity, {CONSTANT: ONE}, limit_rows(frame))

    def moment(self, combination: str, member: str, t: Fraction) -> Form:
        """The moment at a section: the equation of the beam mechanism that hinges there."""
        inside = t != 0 and t != 1
        form: Form = {
            EndMoment(combination, member, end): share
            for end, share in (enumerate((1 - t, t)) if inside else [(1 if t else 0, ONE)])
            if (member, end) in self.kinematics.rigid_ends
        }
        if inside:
            add(form, self.factor, self.loads[combination].span(member).free_moment(t))
        return form

    def yield_row(self, at: Yield) -> Row:
        return self._within(self.moment(at.combination, at.member, at.t), at)

    def _within(self, moment: Form, at: Yield) -> Row:
        return Row(add(dict(self.capacity[at.member]), moment, -at.sign), tag=at)

    @cached_property
    def simplex(self) -> Simplex:
        simplex = Simplex(self.cost, self.rows)
        simplex.rows = self.rows  # one list, so that it sees the sections added later
        return simplex

    def solve(self) -> Solution:
        """The optimum, with a section added wherever a distributed load peaks above Mp."""
        if not any(next(loads.curved_pieces(), None) for loads in self.loads.values()):
            return self.simplex.solve()
        self._settle_in_floats()
        solution = self.simplex.solve(lenient=True)
        for _ in range(MAX_ROUNDS):
            if self._within_capacity(solution):
                return solution
            solution = self.simplex.solve(solution.basis, lenient=self._watch(solution.values))
        raise SolverError("the hinges under distributed load did not settle")

    def solve_closely(self) -> Solution:
        """The optimum or, if that is slow to reach, moments in exact equilibrium close to it.

        In a long row of pitched bays, each bay moves the optimum less than the last, far below
        what floats can see. The bounds are proved afterwards, so they need no exact optimum.
        """
        self.simplex.patience = PATIENCE / max(len(self.simplex.unknowns), 1) ** 2
        try:
            return self.solve()
        except Stalled:
            return self.solve_rounded()

    def solve_rounded(self) -> Solution:
        """Moments in exact equilibrium, as close to the optimum as floats come."""
        self._settle_in_floats()
        return self.simplex.rounded()

    def _settle_in_floats(self) -> None:
        for _ in range(MAX_ROUNDS):
            if not self._watch(self.simplex.estimate() or {}):
                return

    def _watch(self, values: Mapping[Any, Any]) -> bool:
        """Add a section at each peak that is over capacity, and say whether any was new."""
        watched = {row.tag for row in self.rows}
        new = [at for at in self._overshoots(values) if at not in watched]
        self.rows += map(self.yield_row, new)
        return bool(new)

    def field(self, solution: Solution, combination: str) -> MomentField:
        ends = {
            (key.member, key.end): M
            for key, M in solution.values.items()
            if isinstance(key, EndMoment) and key.combination == combination
        }
        return MomentField(self.loads[combination], ends, value_of(self.factor, solution.values))

    def multiples(
        self, duals: Mapping[int, Fraction], combination: str
    ) -> list[tuple[Mechanism, Fraction]]:
        """The elementary mechanisms that the duals combine, each with its multiple."""
        parts = []
        kinks: dict[Place, Fraction] = {}
        for i, dual in sorted(duals.items()):
            match self.rows[i].tag:
                case Balance(name, index) if name == combination:
                    parts.append((self.kinematics.independent[index], dual))
                case Yield(name, member, t, sign) if name == combination and 0 < t < 1:
                    add(kinks, {(member, t): dual}, sign)
        kinks = merge_kinks(self.loads[combination], kinks)
        beams = self.kinematics.elementary(kinks)
        return [
            (beam, kinks[at] * (1 - at[1])) for beam, at in zip(beams, kinks, strict=False)
        ] + parts

    def _overshoots(self, values: Mapping[Any, Any]) -> Iterator[Yield]:
        def size(form: Form) -> float:
            return sum(
                float(c) * float(1 if k == CONSTANT else values.get(k, 0)) for k, c in form.items()
            )

        factor = size(self.factor)
        for name, loads in self.loads.items():
            for member, piece in loads.curved_pieces():
                first, last = (float(values.get(EndMoment(name, member, e), 0)) for e in (0, 1))
                a, b, c, d = (factor * term for term in piece.floats)
                cubic = a + first, b + last - first, c, d
                for t in turning_points(cubic, float(piece.start), float(piece.end)):
                    M = cubic_at(cubic, t)
                    if abs(M) > size(self.capacity[member]) * (1 + 1e-13):
                        place = Fraction(t).limit_denominator(10**8)
                        yield Yield(name, member, place, 1 if M > 0 else -1)

    def _within_capacity(self, solution: Solution) -> bool:
        fields = [self.field(solution, name) for name in self.loads]
        return all(
            field.peak(member) <= value_of(capacity, solution.values) * (1 + OVERSHOOT)
            for member, capacity in self.capacity.items()
            for field in fields
        )


def limit_rows(frame: Frame) -> list[Row]:
    """The limits that the groups put on a design."""
    rows = []
    for name, group in frame.groups.items():
        Mp = Capacity(name)
        rows.append(Row(add({Mp: ONE}, {CONSTANT: -group.min}), tag=Limit(name, "min")))
        if group.max is not None:
            rows.append(Row(add({Mp: -ONE}, {CONSTANT: group.max}), tag=Limit(name, "max")))
        for other in group.at_least:
            form = add({Mp: ONE}, {Capacity(other): -ONE})
            rows.append(Row(form, tag=Limit(name, "at_least", other)))
    return rows


def merge_kinks(loads: Loads, kinks: Mapping[Place, Fraction]) -> dict[Place, Fraction]:
    """Hinges that straddle one peak become one hinge at their centroid, turning the ends alike."""
    clusters: dict[tuple[Any, ...], list[tuple[Fraction, Fraction]]] = {}
    for (member, t), rotation in kinks.items():
        if rotation:
            piece = loads.span(member).piece_at(t)
            key = member, piece.start, t == piece.end, rotation > 0
            clusters.setdefault(key, []).append((t, rotation))
    merged = {}
    for (member, *_), cluster in clusters.items():
        if len(cluster) == 1:
            merged[member, cluster[0][0]] = cluster[0][1]
            continue
        total = sum((rotation for _, rotation in cluster), ZERO)
        merged[member, sum((t * rotation for t, rotation in cluster), ZERO) / total] = total
    return merged
