"""Least weight against shakedown, by Davies's program (11).

The envelope depends on the stiffnesses, which depend on the design, so the design goes in rounds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from statistics import geometric_mean
from typing import Any

from handcalc.analysis.shakedown import limit, read_shape_factor
from handcalc.derivation.sources import DAVIES
from handcalc.derivation.steps import Step, some
from handcalc.elasticity.envelopes import Envelope, load_cases
from handcalc.elasticity.stiffness import Rigidities, Stiffness
from handcalc.errors import InputError
from handcalc.frame.model import Frame, Frozen
from handcalc.mechanics.kinematics import Kinematics
from handcalc.sizing.common import Optimum, floats
from handcalc.sizing.request import Request
from handcalc.sizing.residuals import Demand, Sizes
from handcalc.sizing.residuals_working import proof
from handcalc.sizing.result import Design

POWER = Fraction(4, 3)  # EI ∝ Mp to this power, in sections of one shape
WEAKEST = 0.01  # of the largest Mp: a weaker group is given the stiffness of this
SETTLED = 1e-3  # the share by which the law may still change a stiffness
FREE_ROUNDS, CLOSING_ROUNDS = 25, 15
BUDGET = 6000  # members × free rounds, beyond the first few


@dataclass(frozen=True)
class Round:
    """`change` is the greatest share by which the law would now alter a stiffness.

    In a `closing` round no plastic moment may fall, which ends any swinging to and fro.
    """

    sizes: Sizes
    change: float
    closing: bool

    @property
    def rigidities(self) -> Rigidities:
        return self.sizes.demand.stiffness.rigidities


@dataclass(frozen=True, repr=False)
class AgainstShakedown(Design):
    """A design that shakes down, provided that the groups have the stiffnesses in `EI`."""

    shape_factor: float
    _rounds: tuple[Round, ...]

    method = "optimum"
    _subject = "Design for least weight against shakedown"
    _source = f"{DAVIES}."

    @property
    def EI(self) -> Mapping[str, float]:
        """The stiffnesses designed for. If no group has one of its own, they are only ratios."""
        return floats(self._rounds[-1].rigidities.EI)

    @property
    def settled(self) -> bool:
        """Whether the stiffnesses came to agree with the design of their own accord."""
        return self._rounds[-1].change <= SETTLED and not self._rounds[-1].closing

    @cached_property
    def designed_frame(self) -> Frame:
        """The frame with these plastic moments and stiffnesses, ready for `shakedown`."""
        frame, EI = self.frame.with_Mp(self._Mp), self._rounds[-1].rigidities.EI
        groups = {
            name: replace(group, EI=group.EI or EI[name]) for name, group in frame.groups.items()
        }
        return replace(frame, groups=Frozen(groups))

    @cached_property
    def optimum(self) -> Optimum:
        """The least weight that shakes down, with these stiffnesses."""
        least = self._rounds[-1].sizes
        if self._rounds[-1].closing or self.method != "optimum":
            least = lightest(with_floors(least.demand, self.shape_factor))
        return Optimum(least.weight, floats(least.Mp))

    @cached_property
    def load_factor(self) -> float:
        """The design's shakedown load factor, by Melan's theorem."""
        envelopes = self._rounds[-1].sizes.demand.envelopes.items()
        limits = [limit(self.designed_frame, name, e, self.shape_factor) for name, e in envelopes]
        return min((it.factor for it in limits if it), default=float("inf"))

    @property
    def _allows_for_patterns(self) -> bool:
        return True

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        from handcalc.sizing.against_shakedown_working import unsettled

        return (*super().warnings, *unsettled(self))

    def to_dict(self) -> dict[str, Any]:
        rounds = [
            {"weight": r.sizes.weight, "Mp": floats(r.sizes.Mp), "change": r.change}
            for r in self._rounds
        ]
        return super().to_dict() | {
            "shape_factor": self.shape_factor,
            "EI": self.EI,
            "rounds": rounds,
            "settled": self.settled,
        }

    def _answer(self) -> Iterator[Step]:
        from handcalc.sizing.against_shakedown_working import PROVISO

        yield from super()._answer()
        yield PROVISO

    def _working(self) -> Iterable[Step]:
        from handcalc.sizing.against_shakedown_working import program, stiffnesses

        return [stiffnesses(self), program(), proof(self._rounds[-1].sizes)]

    def _check(self) -> Iterator[Step]:
        from handcalc.sizing.against_shakedown_working import check

        yield check(self)


def against_shakedown(frame: Frame, request: Request) -> AgainstShakedown:
    shape = read_shape_factor(request.shape_factor)
    rounds = tuple(in_rounds(frame, shape, lightest))
    return AgainstShakedown(frame, rounds[-1].sizes.Mp, shape, rounds)


def in_rounds(
    frame: Frame, shape: float, method: Callable[[Demand], Sizes], budget: int = BUDGET
) -> Iterator[Round]:
    """Design by `method`, take the stiffnesses from that design, and go round again."""
    kinematics, rigidities = Kinematics(frame), by_law(frame, dict.fromkeys(frame.groups, 1.0))
    varies = any(low != high for low, high in frame.ranges.values())
    free = min(FREE_ROUNDS, max(3, budget // len(frame.members)))
    cases = {name: load_cases(frame, name) for name in frame.combinations}
    Mp: Mapping[str, float] = {}
    for count in range(free + min(CLOSING_ROUNDS, free + 5)):
        stiffness, closing = Stiffness(kinematics, rigidities), count >= free
        envelopes = {name: Envelope.of(stiffness, name, cases[name]) for name in cases}
        demand = with_floors(Demand(stiffness, envelopes, {}), shape, Mp if closing else {})
        sizes = lightest(demand) if closing else method(demand)
        Mp = floats(sizes.Mp)
        used, rigidities = rigidities.EI, by_law(frame, Mp)
        change = max(abs(float(rigidities.EI[g] / used[g]) - 1) for g in used) if varies else 0.0
        yield Round(sizes, change, closing)
        if change <= SETTLED:
            return


def by_law(frame: Frame, Mp: Mapping[str, float]) -> Rigidities:
    """EI = k Mp^POWER, for groups with none. k is the mean of that of the groups that have one."""
    given, largest = Rigidities.given(frame), max(Mp.values())
    if given.EA and not given.EI:
        return Rigidities.of(frame)  # refuses: nothing gives EI a scale beside the EA
    ratios = {g: max(value / largest, WEAKEST) ** float(POWER) for g, value in Mp.items()}
    k = geometric_mean([float(EI) / ratios[g] for g, EI in given.EI.items()] or [1])
    EI = {g: given.EI.get(g) or Fraction(f"{k * ratio:.6g}") for g, ratio in ratios.items()}
    return Rigidities(EI, given.EA, relative=not given.EI)


def with_floors(demand: Demand, shape: float, held: Mapping[str, float] = Frozen()) -> Demand:
    """Against alternating plasticity, the yield moment must cover half the range of moment."""
    swings = demand.by_group([e.half_range.greatest() for e in demand.envelopes.values()])
    return replace(demand, floors={g: max(shape * s, held.get(g, 0)) for g, s in swings.items()})


def lightest(demand: Demand) -> Sizes:
    if sizes := demand.lightest():
        return sizes
    capped = [name for name, group in demand.frame.groups.items() if group.max is not None]
    iterated = len(Rigidities.given(demand.frame).EI) < len(demand.frame.groups)
    raise InputError(
        f"groups: no design shakes down within the max of {some(capped)}"
        + ", with the stiffnesses tried; raise the max, or give each group an EI" * iterated
    )
