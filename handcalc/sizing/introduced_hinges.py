"""Orakdöğen's least weight: a linear program in the rotations φ of introduced hinges.

His moments are m = m_φ φ + m_0, where m_φ is full. The program holds the stiffness equations that
give m_φ φ instead, which are sparse, and which have the displacements ready for his limits.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array

from handcalc.analysis.history import state_at
from handcalc.confirmation import agreement, confirm
from handcalc.derivation.steps import Step
from handcalc.elasticity.events import Event, events
from handcalc.elasticity.redundants import introduce_hinges
from handcalc.elasticity.stiffness import Array, Rigidities, Stiffness
from handcalc.errors import InputError
from handcalc.frame.model import Frame, Frozen
from handcalc.lp.melan import Ends, Lightest
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Place
from handcalc.mechanics.spans import Loads
from handcalc.sizing.common import no_design
from handcalc.sizing.request import Request
from handcalc.sizing.residuals import Demand, Sizes
from handcalc.sizing.result import Design

PATTERNS = 4  # sets of hinges to try, for a frame with limits
OVERSTEP = 1e4  # the cost of passing a limit on displacement, beside 1 for the Mp of a member


@dataclass(frozen=True)
class LimitCheck:
    """A limit on "rotation", or on a node's "x" or "y", and the greatest sizes found against it.

    `formulation` is what the program held; `loading` is what the design does, hinge by hinge.
    """

    on: str
    node: str | None
    limit: float
    formulation: float
    loading: float

    @property
    def kept(self) -> bool:
        return self.loading <= self.limit * (1 + 1e-6)


@dataclass(frozen=True, repr=False)
class IntroducedHinges(Design):
    _sizes: Sizes
    _hinges: Sequence[Place]
    _rotations: Mapping[str, Array]  # of the hinges, by combination

    method = "introduced-hinges"
    _subject = "Design by introduced hinges"
    _source = (
        "E. Orakdöğen, A matrix displacement formulation for minimum weight design of frames, 2002."
    )

    @property
    def introduced_hinges(self) -> list[dict[str, Any]]:
        """Each with its rotation by combination: for EI = 1, unless every group has an EI."""
        return [
            {
                "member": member,
                "at": float(t * self.frame.members[member].length),
                "rotation": {name: float(turns[j]) for name, turns in self._rotations.items()},
            }
            for j, (member, t) in enumerate(self._hinges)
        ]

    @cached_property
    def limits(self) -> tuple[LimitCheck, ...]:
        """The frame's limits, each checked by loading the design from zero."""
        if not (limits := self.frame.limits):
            return ()
        stiffness, ends = self._sizes.demand.stiffness, self._loaded
        checks = []
        if limits.rotation is not None:
            held = max(np.abs(turns).max(initial=0) for turns in self._rotations.values())
            turned = max((abs(r) for e in ends.values() for r in e.by_site().values()), default=0)
            checks.append(
                LimitCheck("rotation", None, *map(float, (limits.rotation, held, turned)))
            )
        loaded = [state_at(stiffness, name, event) for name, event in ends.items()]
        imposed = [
            stiffness.under(
                Loads(self.frame, self.frame.loadings[name]),
                dict(zip(self._hinges, map(Fraction, turns), strict=True)),
            )
            for name, turns in self._rotations.items()
        ]
        for (node, axis), most in limits.displacements.items():
            key = node, "xy".index(axis)
            moves = (
                max(abs(float(f.motion.get(key, 0))) for f in fields)
                for fields in (imposed, loaded)
            )
            checks.append(LimitCheck(axis, node, float(most), *moves))
        return tuple(checks)

    @cached_property
    def _loaded(self) -> Mapping[str, Event]:
        return _load(self._sizes)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        from handcalc.sizing.introduced_hinges_working import exceeded

        return (*super().warnings, *(exceeded(check) for check in self.limits if not check.kept))

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "introduced_hinges": self.introduced_hinges,
            "limits": [asdict(check) | {"kept": check.kept} for check in self.limits],
        }

    def _answer(self) -> Iterator[Step]:
        from handcalc.sizing.introduced_hinges_working import answer

        yield from super()._answer()
        yield from answer(self)

    def _working(self) -> Iterable[Step]:
        from handcalc.sizing.introduced_hinges_working import working

        return working(self)


def introduced_hinges(
    frame: Frame, request: Request | None = None, *, hinges: Sequence[Place] = ()
) -> IntroducedHinges:
    """`hinges` are the places to try first, if the frame has no limits."""
    rigidities = Rigidities.of(frame) if frame.limits else Rigidities.assumed(frame)
    if frame.limits and rigidities.relative:
        raise InputError("limits: rotations and displacements need an EI for every group")
    demand = Demand.at_collapse(Stiffness(Kinematics(frame), rigidities))
    if frame.limits:
        return _within_limits(demand)
    if not (design := _design(demand, hinges)):
        raise no_design(frame)
    confirm(
        [agreement("a weight", ("the method", design.weight), ("the LP", design.optimum.weight))]
    )
    return design


def _design(demand: Demand, preferred: Sequence[Place]) -> IntroducedHinges | None:
    program = _Program(demand, introduce_hinges(demand.stiffness.kinematics, preferred))
    if not (sizes := demand.lightest(program)):
        return None
    return IntroducedHinges(demand.frame, sizes.Mp, sizes, program.hinges, program.rotations())


def _within_limits(demand: Demand) -> IntroducedHinges:
    """A limit means most at real hinges, so introduce them where the last design formed its own."""
    if not (sizes := demand.lightest()):
        raise no_design(demand.frame)
    loaded, designs = _load(sizes), list[IntroducedHinges]()
    for _ in range(PATTERNS):
        if not (design := _design(demand, _pattern(demand.stiffness, loaded.values()))):
            break
        repeated = any(set(design._hinges) == set(other._hinges) for other in designs)
        designs.append(design)
        if repeated or all(check.kept for check in design.limits):
            break
        loaded = design._loaded
    if not designs:
        raise InputError(
            "limits: the method finds no design that keeps to these with the EI given; stiffen the "
            "frame, or ease the limits or the groups' max"
        )
    return min(designs, key=lambda d: max(check.loading / check.limit for check in d.limits))


def _load(sizes: Sizes) -> Mapping[str, Event]:
    """The state under each combination, reached hinge by hinge from no load."""
    stiffness, envelopes = sizes.demand.stiffness, sizes.demand.envelopes
    return {
        name: list(events(stiffness, e, sizes.Mp, until=1))[-1] for name, e in envelopes.items()
    }


def _pattern(stiffness: Stiffness, states: Iterable[Event]) -> list[Place]:
    """The hinges that have turned, the furthest first."""
    turns = [
        (-abs(turn), site) for state in states for site, turn in state.by_site().items() if turn
    ]
    return [(stiffness.members[site.member].name, Fraction(site.t)) for _, site in sorted(turns)]


class _Program(Lightest):
    """Least weight, with the residual moments as those that the rotations cause."""

    def __init__(self, demand: Demand, hinges: Sequence[Place]) -> None:
        self.stiffness, self.hinges = demand.stiffness, hinges
        self._turns: dict[str, list[int]] = {}
        self._oversteps: list[int] = []
        super().__init__(demand.frame, demand.envelopes, demand.floors)

    @cached_property
    def _units(self) -> Array:
        """What 1 stands for in the column of each unknown of the stiffness equations."""
        return np.asarray(self.stiffness.scales * self.scale.moment / self.stiffness.scales[0])

    @property
    def _turn_unit(self) -> float:
        return float(self.scale.moment / self.stiffness.scales[0] ** 2)

    def residual_columns(self, combination: str) -> Ends:
        stiffness, model, limit = self.stiffness, self.model, self.frame.limits.rotation
        most = inf if limit is None else float(limit) / self._turn_unit
        turns = self._turns[combination] = [model.column(0, -most, most) for _ in self.hinges]
        unknowns = [model.column() for _ in stiffness.scales]
        scales = diags_array(stiffness.scales)
        matrix = csr_array(scales @ stiffness.matrix @ scales)
        rows = [
            dict(zip((unknowns[0] + matrix.indices[a:b]).tolist(), matrix.data[a:b], strict=True))
            for a, b in zip(matrix.indptr, matrix.indptr[1:], strict=False)
        ]
        for (member, t), turn in zip(self.hinges, turns, strict=True):
            for end, share in enumerate((1 - t, t)):
                if share and stiffness.carries[stiffness.index[member], end]:
                    rows[2 * stiffness.index[member] + end][turn] = float(share)
        for row in rows:
            model.row(row, 0, 0)
        self._limit_displacements(combination, unknowns)
        ends = stiffness.kinematics.rigid_ends
        return {(name, end): unknowns[2 * stiffness.index[name] + end] for name, end in ends}

    def _limit_displacements(self, combination: str, unknowns: list[int]) -> None:
        if not (limits := self.frame.limits.displacements):
            return
        elastic = self.stiffness.under(Loads(self.frame, self.frame.loadings[combination])).motion
        for (node, axis), most in limits.items():
            if (key := (node, "xy".index(axis))) in elastic:
                i = self.stiffness.freedoms[key]
                low, high = (float(d - elastic[key]) / self._units[i] for d in (-most, most))
                cost = OVERSTEP * len(self.frame.members)
                over, under = (self.model.column(cost, 0) for _ in range(2))
                self._oversteps += over, under
                self.model.row({unknowns[i]: 1.0, over: -1.0, under: 1.0}, low, high)

    def solve(self) -> bool:
        """The solver can stall on limits that cannot be met, so they are broken at a price."""
        return super().solve() and all(self.model.values[j] < 1e-9 for j in self._oversteps)

    def rotations(self) -> Mapping[str, Array]:
        values = np.array(self.model.values) * self._turn_unit
        return Frozen({name: values[columns] for name, columns in self._turns.items()})
