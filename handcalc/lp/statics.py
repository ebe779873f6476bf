"""Equilibrium of every node, and yield of every member, as rows of a linear program.

The unknowns are each member's two end moments and its axial force. They are measured in `Scale`,
so that the solver meets the same numbers whatever the units.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import inf

from handcalc.errors import SolverError
from handcalc.frame.model import Frame, Loading
from handcalc.lp.members import SimpleBeam
from handcalc.solvers.highs import Model

SIZE = 1e3  # of a typical moment in the program
MAX_ROUNDS = 500
Signs = tuple[int, ...]
# Ways to start again when an ill-conditioned basis has spoilt a solution. They add up.
_RESTARTS = (
    ("dual_feasibility_tolerance", 1e-10),  # hundreds of traces, each within 1e-9, can make a gap
    ("presolve", "off"),
    ("simplex_scale_strategy", 0),
    ("factor_pivot_threshold", 0.5),
    ("random_seed", 1),
)


@dataclass(frozen=True)
class Scale:
    length: float
    moment: float


@dataclass(frozen=True)
class State:
    """One combination at the optimum, in the frame's units.

    The mechanism is the dual solution: `motion` by (node, 0 for x, 1 for y, 2 for rotation) and
    `kinks` by (member, t).
    """

    factor: float
    ends: Mapping[tuple[str, int], float]
    tensions: Mapping[str, float]
    motion: Mapping[tuple[str, int], float]
    kinks: Mapping[tuple[str, float], float]


class Loaded:
    """A loading, resolved into simply supported members and forces on the nodes."""

    def __init__(self, frame: Frame, loading: Loading) -> None:
        self.beams = {
            name: SimpleBeam(frame.members[name], loads)
            for name, loads in loading.on_members.items()
        }
        self.forces: dict[tuple[str, int], float] = defaultdict(float)
        for load in loading.on_nodes:
            for axis, size in enumerate((load.fx, load.fy, load.m)):
                self.forces[load.node, axis] += float(size)
        for name, beam in self.beams.items():
            for node, share in zip(frame.members[name].nodes, beam.shares, strict=True):
                for axis in (0, 1):
                    self.forces[node, axis] += share[axis]

    def typical_moment(self, length: float) -> float:
        sizes = [abs(f) * (1 if axis == 2 else length) for (_, axis), f in self.forces.items()]
        sizes += [abs(b.moment(t)) for b in self.beams.values() for t in b.sections()]
        return max(sizes, default=0.0)


class Statics:
    """The rows for one combination.

    The loads are multiplied by `load_unit` × the column `factor`. A group's `capacity` is a column
    if it is an int, and otherwise a plastic moment.
    """

    def __init__(
        self,
        model: Model,
        frame: Frame,
        loaded: Loaded,
        scale: Scale,
        capacity: Mapping[str, int | float],
        factor: int,
        load_unit: float = 1.0,
    ) -> None:
        self.model, self.frame, self.loaded, self.scale = model, frame, loaded, scale
        self.capacity, self.factor, self.load_unit = capacity, factor, load_unit
        self.ends: dict[tuple[str, int], int] = {}
        self.axial: dict[str, int] = {}
        self.sections: dict[tuple[str, float], list[int]] = {}
        balance: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)
        for name, member in frame.members.items():
            length = float(member.length)
            cos, sin = float(member.dx) / length, float(member.dy) / length
            tension = self.axial[name] = model.column()
            for node, way in zip(member.nodes, (-1, 1), strict=True):
                balance[node, 0][tension], balance[node, 1][tension] = way * cos, way * sin
            for end, sign in ((0, -1), (1, 1)):
                if member.pinned[end]:
                    continue
                moment = self.ends[name, end] = self._moment_column(member.group)
                shear = sign * scale.length / length
                balance[member.nodes[end], 2][moment] = sign
                for node, way in zip(member.nodes, (1, -1), strict=True):
                    balance[node, 0][moment] = -way * shear * sin
                    balance[node, 1][moment] = way * shear * cos
        for (node, axis), force in loaded.forces.items():
            lever = 1 if axis == 2 else scale.length
            balance[node, axis][factor] = -force * lever * load_unit / scale.moment
        self.balance = {
            (node, axis): model.row({j: a for j, a in terms.items() if a}, 0, 0)
            for (node, axis), terms in balance.items()
            if not frame.restraint(node)[axis]
        }
        for name, beam in loaded.beams.items():
            for t in beam.sections():
                self.watch(name, t)

    def _moment_column(self, group: str) -> int:
        capacity = self.capacity[group]
        if isinstance(capacity, float):
            limit = capacity / self.scale.moment
            return self.model.column(0, -limit, limit)
        column = self.model.column()
        self._limit({column: 1.0}, group)
        return column

    def _limit(self, moment: dict[int, float], group: str, signs: Signs = (1, -1)) -> list[int]:
        capacity = self.capacity[group]
        if isinstance(capacity, float):
            limit = capacity / self.scale.moment
            return [self.model.row(moment, -limit, limit)]
        bounds = {1: (-inf, 0), -1: (0, inf)}
        return [self.model.row({**moment, capacity: -sign}, *bounds[sign]) for sign in signs]

    def moment(self, member: str, t: float) -> dict[int, float]:
        """The bending moment at a section, as terms of a row."""
        terms = {
            self.ends[member, end]: share
            for end, share in enumerate((1 - t, t))
            if share and (member, end) in self.ends
        }
        if member in self.loaded.beams and 0 < t < 1:
            free = self.loaded.beams[member].moment(t)
            terms[self.factor] = free * self.load_unit / self.scale.moment
        return terms

    def watch(self, member: str, t: float, signs: Signs = (1, -1)) -> None:
        """Keep moments of these signs within capacity at a section."""
        group = self.frame.members[member].group
        self.sections[member, t] = self._limit(self.moment(member, t), group, signs)

    def watch_peaks(self, values: Sequence[float]) -> bool:
        """Watch each peak that passes its capacity, and say whether there was any."""
        before = len(self.sections)
        factor = values[self.factor] * self.load_unit / self.scale.moment
        for name, beam in self.loaded.beams.items():
            if not beam.distributed:
                continue
            first, last = (
                values[self.ends[name, e]] if (name, e) in self.ends else 0 for e in (0, 1)
            )
            limit = self.allowed(name, values)
            for peak in beam.zero_shear(factor, last - first):
                t = round(peak, 8)
                moment = (1 - t) * first + t * last + factor * beam.moment(t)
                if abs(moment) > limit * (1 + 2e-11) and (name, t) not in self.sections:
                    self.watch(name, t, (1 if moment > 0 else -1,))
        return len(self.sections) > before

    def allowed(self, member: str, values: Sequence[float]) -> float:
        """How high the member's moment may peak between the sections that are watched."""
        capacity = self.capacity[self.frame.members[member].group]
        return capacity / self.scale.moment if isinstance(capacity, float) else values[capacity]

    def state(self) -> State:
        values, duals, scale = self.model.values, self.model.row_duals, self.scale
        return State(
            values[self.factor] * self.load_unit,
            {key: values[j] * scale.moment for key, j in self.ends.items()},
            {name: values[j] * scale.moment / scale.length for name, j in self.axial.items()},
            {
                (node, axis): duals[i] * (1 if axis == 2 else scale.length)
                for (node, axis), i in self.balance.items()
                if duals[i]
            },
            {
                place: -rotation
                for place, rows in self.sections.items()
                if (rotation := sum(duals[i] for i in rows))
            },
        )


def typical_length(frame: Frame) -> float:
    return float(sum(frame.group_lengths.values())) / len(frame.members)


def solve(model: Model, blocks: Sequence[Statics]) -> bool:
    """Solve until no peak passes its capacity. False if there is no optimum.

    Sections close together, or a long row of bays, make a basis ill-conditioned, which can spoil
    the moments or the mechanism. Each bound stands alone, so the best of each is kept from several
    attempts, until they meet. If they never do, the callers' own bounds say so.
    """
    if not _settle(model, blocks):
        return False
    cost, least, values, duals = inf, -inf, [], []
    for _ in _attempts(model, blocks):
        if model.cost < cost and _satisfies_rows(model):
            cost, values = model.cost, model.values
        if (bound := least_cost(model)) > least:
            least, duals = bound, model.row_duals
        if values and cost - least <= 5e-10 * (abs(cost) + SIZE):
            break
    if not values:
        raise SolverError("the LP's solution does not satisfy equilibrium and yield")
    model.values, model.row_duals = values, duals + [0.0] * (len(model.rows) - len(duals))
    return True


def _attempts(model: Model, blocks: Sequence[Statics]) -> Iterator[None]:
    """Pause at the optimum in hand, and at each that is found in another way."""
    yield
    remedies: list[Callable[[], None]] = [model.refine]
    for way in _RESTARTS:
        remedies += [partial(model.restart, *way), model.refine]
    for remedy in remedies:
        with suppress(SolverError):
            remedy()
            if _settle(model, blocks):
                yield


def _settle(model: Model, blocks: Sequence[Statics]) -> bool:
    for _ in range(MAX_ROUNDS):
        if not model.solve():
            return False
        if not sum(block.watch_peaks(model.values) for block in blocks):
            return True
    raise SolverError("the LP's hinges under distributed load did not settle")


def _satisfies_rows(model: Model) -> bool:
    """Put the solution back into every row."""
    values = model.values
    tolerance = 1e-9 * max(SIZE, *map(abs, values))
    return all(
        low - tolerance <= sum(a * values[j] for j, a in terms.items()) <= high + tolerance
        for terms, low, high in model.rows
    )


def least_cost(model: Model) -> float:
    """The cost that no solution is under, worked from the row duals.

    Rounding leaves a trace of a multiplier where no bound stands. It counts against the result,
    at the size of the values found.
    """
    reduced = [cost for cost, _, _ in model.columns]
    terms = []
    for (row, low, high), dual in zip(model.rows, model.row_duals, strict=True):
        if dual:
            terms.append((dual, low, high, max(abs(model.values[j]) for j in row)))
            for j, a in row.items():
                reduced[j] -= dual * a
    for z, (_, low, high), value in zip(reduced, model.columns, model.values, strict=True):
        terms.append((z, low, high, abs(value)))
    worst = (
        (y * (low if y > 0 else high), abs(y) * max(x, SIZE)) for y, low, high, x in terms if y
    )
    return sum(term if term > -inf else -doubt for term, doubt in worst)
