"""The lightest safe design, proved so by Foulkes's theorem."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from handcalc.analysis import crossing, records
from handcalc.closed_form.results import Search, WithFormulas
from handcalc.derivation.sources import KUZMANOVIC_AND_WILLEMS
from handcalc.derivation.steps import Step
from handcalc.errors import SolverError
from handcalc.frame.groups import raise_to_limits
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.scalars import ZERO
from handcalc.lp.problems import Minimum
from handcalc.mechanics import theorems
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.programs import OVERSHOOT, Capacity, WorkProgram
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.theorems import LimitState
from handcalc.sizing.result import Design, Optimum, lp_minimum, no_design
from handcalc.solvers.simplex import Infeasible


@dataclass(frozen=True, repr=False)
class LeastWeight(Design, WithFormulas):
    _minimum: Minimum
    _states: Mapping[str, LimitState]  # moments within the design, and Foulkes's mechanism
    _search: Search

    method = "optimum"
    _subject = "Design for least weight"
    _source = f"The test of a minimum is Foulkes's theorem, as used by {KUZMANOVIC_AND_WILLEMS}."

    @cached_property
    def optimum(self) -> Optimum:
        return Optimum._of(self._minimum)

    @property
    def proof(self) -> str:
        return "exact" if crossing.is_exact(self.frame) else "float"

    @cached_property
    def mechanisms(self) -> Mapping[str, tuple[records.Hinge, ...]]:
        """The hinges that govern the design, by combination."""
        states = self._states.items()
        return Frozen(
            {n: records.hinges(s.field, s.mechanism) for n, s in states if s.mechanism.hinges}
        )

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"proof": self.proof} | self._formulas_dict()

    def _answer(self) -> Iterator[Step]:
        yield from super()._answer()
        yield from self._formulas_answer()

    def _working(self) -> Iterable[Step]:
        from handcalc.sizing.optimum_working import working

        return [*working(self), *self._formulas_working()]


def least_weight(frame: Frame, search: Search | None = None) -> LeastWeight:
    search = search or Search("design")
    minimum = lp_minimum(frame)
    Mp, states = by_virtual_work(frame) if crossing.is_exact(frame) else _by_lp(frame, minimum)
    weight = frame.weight(Mp)
    theorems.require_agreement(
        "the two bounds on the weight", theorems.weight_bound(frame, list(states.values())), weight
    )
    crossing.require_same("a weight", float(weight), minimum.weight)
    return LeastWeight(frame, Frozen(Mp), Minimum(minimum.weight, minimum.Mp, {}), states, search)


def _by_lp(frame: Frame, minimum: Minimum) -> tuple[dict[str, Fraction], dict[str, LimitState]]:
    """The LP's design, once virtual work has found its moments in equilibrium and within Mp."""
    kinematics, Mp = Kinematics(frame), {g: Fraction(value) for g, value in minimum.Mp.items()}
    surfaces, states = frame.yield_surfaces(Mp), {}
    for name, loading in frame.loadings.items():
        loads = Loads(frame, loading)
        states[name] = crossing.limit_state(kinematics, loads, minimum.states[name], surfaces)
        for group, peak in states[name].field.group_peaks.items():
            if peak > Mp[group] * (1 + OVERSHOOT) + OVERSHOOT * max(Mp.values()) / 100:
                raise SolverError(f"the LP's moments pass its Mp of group {group}")
    return Mp, states


def by_virtual_work(frame: Frame) -> tuple[dict[str, Fraction], dict[str, LimitState]]:
    kinematics = Kinematics(frame)
    loads = {name: Loads(frame, loading) for name, loading in frame.loadings.items()}
    program = WorkProgram.for_design(kinematics, loads)
    try:
        solution = program.solve_closely()
    except Infeasible:
        raise no_design(frame) from None
    Mp = {group: solution.values.get(Capacity(group), ZERO) for group in frame.groups}
    states = {}
    for name in loads:
        field, parts = program.field(solution, name), program.multiples(solution.duals, name)
        theorems.require_equilibrium(program.mechanisms, field)
        parts = theorems.turn_joints(
            kinematics, loads[name], parts, lambda mechanism: mechanism.rotation_by_group(frame)
        )
        Mp = {group: max(Mp[group], peak) for group, peak in field.group_peaks.items()}
        states[name] = LimitState.of(field, parts, solution.rounded)
    return within_limits(frame, Mp), states


def within_limits(frame: Frame, Mp: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """Sizing for the true peaks can pass a limit by the last digits; the limit stands."""
    sized = raise_to_limits(frame.groups, Mp)
    for name, group in frame.groups.items():
        if group.max is not None and sized[name] > group.max:
            if sized[name] > group.max * (1 + theorems.GAP):
                raise SolverError(f"the design found passes the max of group {name}")
            sized[name] = group.max
    return sized
