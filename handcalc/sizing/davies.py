"""Davies's approximate design: start from the elastic moments, and add residual moments."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from handcalc.analysis.shakedown import read_shape_factor
from handcalc.derivation.steps import Step
from handcalc.elasticity.envelopes import Envelope, Stations
from handcalc.elasticity.redundants import introduce_hinges, unit_residuals
from handcalc.elasticity.stiffness import Array, Rigidities, Stiffness
from handcalc.errors import InputError
from handcalc.frame.model import Frame
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Place
from handcalc.sizing.against_shakedown import AgainstShakedown, in_rounds
from handcalc.sizing.davies_steps import Reduction, Tableau
from handcalc.sizing.request import Request
from handcalc.sizing.residuals import Demand, Sizes
from handcalc.sizing.residuals_working import proof
from handcalc.sizing.result import Design

TRIES = 3  # at placing the critical sections under distributed load
BUDGET = 1000  # members × tries, or × rounds, beyond which a frame gets fewer
MOST_REDUNDANCIES = 3000  # over all the combinations: the table of distributions is full


@dataclass(frozen=True)
class Walk(Sizes):
    """The sizes that the steps end at, and how they got there from the `start`."""

    hinges: Sequence[Place]
    tableau: Tableau
    start: Array
    steps: tuple[Reduction, ...]

    @property
    def weights(self) -> list[float]:
        """At the start and after each step, for the critical sections alone."""
        lengths = self.tableau.lengths
        return [float(lengths @ self.start[: len(lengths)]), *(step.weight for step in self.steps)]


@dataclass(frozen=True, repr=False)
class Davies(Design):
    _walk: Walk

    method = "davies"
    _subject = "Design by Davies's weight-reducing steps"
    _source = AgainstShakedown._source

    @property
    def weights(self) -> tuple[float, ...]:
        """The weight at the start, and after each step."""
        return tuple(self._walk.weights)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"weights": self.weights}

    def _working(self) -> Iterable[Step]:
        from handcalc.sizing.davies_working import starting_point, working

        return [starting_point(self._walk), working(self._walk), proof(self._walk)]


@dataclass(frozen=True, repr=False)
class DaviesAgainstShakedown(Davies, AgainstShakedown):
    """The steps are those of the last round that took any."""

    _subject = "Design against shakedown by Davies's weight-reducing steps"

    def _working(self) -> Iterable[Step]:
        from handcalc.sizing.against_shakedown_working import stiffnesses
        from handcalc.sizing.davies_working import working

        return [stiffnesses(self), working(self._walk), proof(self._rounds[-1].sizes)]


def davies(frame: Frame, request: Request, *, hinges: Sequence[Place] = ()) -> Davies:
    """`hinges` are the places to try first for the unit rotations."""
    kinematics = Kinematics(frame)
    hinges = introduce_hinges(kinematics, hinges)
    if (count := len(hinges) * len(frame.combinations)) > MOST_REDUNDANCIES:
        raise InputError(
            f"method: davies takes at most {MOST_REDUNDANCIES} redundancies over all combinations, "
            f"and this frame has {count}; use optimum"
        )
    if not request.shakedown:
        walk = reduce_weight(
            hinges, Demand.at_collapse(Stiffness(kinematics, Rigidities.assumed(frame)))
        )
        return Davies(frame, walk.Mp, walk)
    shape = read_shape_factor(request.shape_factor)
    rounds = tuple(in_rounds(frame, shape, partial(reduce_weight, hinges), BUDGET))
    walk = [one.sizes for one in rounds if isinstance(one.sizes, Walk)][-1]
    return DaviesAgainstShakedown(frame, rounds[-1].sizes.Mp, shape, rounds, walk)


def reduce_weight(hinges: Sequence[Place], demand: Demand) -> Walk:
    """Take the steps. If they leave a peak between the sections, move the section and try again."""
    units = unit_residuals(demand.stiffness, hinges)
    residuals = dict.fromkeys(demand.envelopes, np.zeros(units.shape[1:]))
    walks: list[Walk] = []
    for _ in range(min(TRIES, max(1, BUDGET // units.shape[1]))):
        stations = {name: _sections(e, residuals[name]) for name, e in demand.envelopes.items()}
        tableau = Tableau(demand, stations, units)
        start, steps = tableau.state, tuple(tableau.steps())
        residuals = tableau.residuals(tableau.state)
        sizes = demand.met_with(residuals)
        walks.append(Walk(demand, sizes.Mp, sizes.residuals, hinges, tableau, start, steps))
        if sizes.weight <= 1.001 * tableau.weight:
            break
    return min(walks, key=lambda walk: walk.weight)


def _sections(envelope: Envelope, residual: Array) -> Stations:
    """The ends, the load points and the peaks; or the middle of an arc that might come to peak."""
    peaks, middles = envelope.peaks(1, residual), envelope.between(2)
    peaked = np.isin(middles.member * 2 + (middles.sign > 0), peaks.member * 2 + (peaks.sign > 0))
    c2, c3 = envelope.cubic[2:, envelope.curved]
    return envelope.sections + peaks + middles[(c2 + 3 * c3 * middles.t < 0) & ~peaked]
