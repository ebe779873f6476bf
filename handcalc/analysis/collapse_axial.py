"""The collapse load where axial force lowers the plastic moments, with both bounds proved."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

from handcalc.analysis import crossing, records
from handcalc.analysis.collapse import NO_FORMULAS, Bounds, Collapse
from handcalc.closed_form.results import Search
from handcalc.derivation.steps import Step
from handcalc.errors import InputError
from handcalc.frame.model import Frozen
from handcalc.frame.scalars import ONE, ZERO
from handcalc.lp import axial as lp
from handcalc.mechanics import theorems
from handcalc.mechanics.axial import (
    AxialField,
    AxialLoads,
    AxialMechanism,
    Cut,
    Flow,
    Strength,
    strengths,
)
from handcalc.mechanics.axial_program import AxialProgram
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.stability import require_stable
from handcalc.mechanics.theorems import LimitState
from handcalc.solvers.simplex import Unbounded

if TYPE_CHECKING:
    from handcalc.analysis.collapse_working import Wording
    from handcalc.closed_form.region import Region


def collapse_with_axial(
    kinematics: Kinematics, search: Search, slenderness: Fraction | None
) -> AxialCollapse:
    frame = kinematics.frame
    for name, group in frame.groups.items():
        if group.Ny is None:
            raise InputError(
                f"groups.{name}: axial needs the squash load; give Ny, or a section with an area "
                "and fy"
            )
    found = {name: bounds(kinematics, name) for name in frame.combinations}
    if not any(found.values()):
        raise InputError("these loads can never cause collapse: they are zero, or act on supports")
    return AxialCollapse(frame, Frozen(found), kinematics, search, slenderness)


def bounds(kinematics: Kinematics, combination: str) -> Bounds | None:
    """None if this combination loads no member."""
    frame = kinematics.frame
    loads, by_group = AxialLoads(frame, frame.loadings[combination]), strengths(frame)
    by_lp = lp.greatest_load(frame, loads.loading)
    if crossing.is_exact(frame):
        try:
            field, mechanism = AxialProgram(kinematics, loads, by_group).limit_state()
        except Unbounded:
            crossing.require_same("a load factor", inf, by_lp.factor if by_lp else inf)
            return None
    elif by_lp:
        field, mechanism = field_of(loads, by_lp), mechanism_of(kinematics, loads, by_lp)
    else:
        return None
    field, mechanism = _within_yield(field), mechanism.times(1 / _unit(mechanism))
    lower, upper = (
        field.factor,
        mechanism.absorbed(frame, by_group) / mechanism.external_work(loads),
    )
    if not upper:
        require_stable(kinematics, loads, combination)
    factor = by_lp.factor if by_lp else inf
    theorems.require_agreement("the two bounds on the load factor", lower, upper)
    crossing.require_same("a load factor", float(upper), factor, noise=0 if upper else 1e-9)
    return Bounds(LimitState(field, mechanism), min(lower, upper), upper, factor)


def _unit(mechanism: AxialMechanism) -> Fraction:
    return mechanism.unit() if mechanism.hinges else ONE


def _within_yield(field: AxialField) -> AxialField:
    by_group = strengths(field.frame)
    use = max(field.use(name, by_group[m.group]) for name, m in field.frame.members.items())
    return field.times(1 / use) if use > 1 else field


def field_of(loads: AxialLoads, state: lp.AxialState) -> AxialField:
    frame, members = loads.frame, loads.frame.members
    ends = {k: Fraction(M) for k, M in state.ends.items() if frame.groups[members[k[0]].group].Mp}
    densities = {n: Fraction(N / float(members[n].length)) for n, N in state.tensions.items()}
    return AxialField(loads, ends, Fraction(state.factor), densities)


def mechanism_of(kinematics: Kinematics, loads: AxialLoads, state: lp.AxialState) -> AxialMechanism:
    """The LP's dual solution, without its rounding noise."""

    def cut(member: str, t: float, after: bool = True) -> Cut:
        exact = next((c for c in loads.span(member).corners if float(c) == t), Fraction(t))
        return Cut(member, exact, after)

    flows = [Flow(cut(*place), Fraction(turn), ZERO) for place, turn in state.kinks.items()] + [
        Flow(cut(at.member, at.t, at.after), Fraction(at.bending * size), Fraction(at.arm * size))
        for at, size in state.flows.items()
    ]
    motion = {key: Fraction(distance) for key, distance in state.motion.items()}
    found = AxialMechanism.of(kinematics, loads, motion, flows)
    members = loads.frame.members
    sizes = {
        at: abs(float(rotation)) + float(found.slips[at] / members[at[0]].length)
        for at, rotation in found.hinges.items()
    }
    noise = 1e-11 * max(sizes.values(), default=0)
    hinges = {at: r * (abs(r) > noise) for at, r in found.hinges.items() if sizes[at] > noise}
    extensions = {at: e for at, e in found.extensions.items() if at[:2] in hinges}
    return replace(found, hinges=hinges, extensions=extensions)


@dataclass(frozen=True, repr=False)
class AxialCollapse(Collapse):
    @cached_property
    def axial(self) -> records.ByName:
        """By member: its greatest axial force at collapse, and the plastic moment that leaves."""
        field, by_group = self._field(self.governing), strengths(self.frame)
        found = {}
        for name, member in self.frame.members.items():
            strength, N = by_group[member.group], field.greatest_force(name)
            N *= abs(N) > strength.Ny / 10**9
            numbers = {"N": N, **strength._asdict(), "reduced_Mp": strength.reduced(N)}
            found[name] = {key: float(value) for key, value in numbers.items()}
        return records.by_name(found)

    def _field(self, combination: str) -> AxialField:
        field = super()._field(combination)
        assert isinstance(field, AxialField)
        return field

    def _least_stressed(self, field: MomentField) -> AxialField:
        assert isinstance(field, AxialField)
        factor = float(field.factor) * (1 - 1e-10)
        relaxed = lp.least_stressed(self.frame, field.loads.loading, factor)
        return field_of(field.loads, relaxed) if relaxed else field

    def _use(self, combination: str, member: str) -> Fraction:
        group = self.frame.groups[self.frame.members[member].group]
        return self._field(combination).use(member, Strength.of(group))

    def _axial_warnings(self) -> Iterator[str]:
        yield from ()

    def _numbers(self) -> dict[str, Any]:
        return super()._numbers() | {"axial": self.axial}

    # The closed forms are those of bending alone, so none is offered.
    @property
    def regions(self) -> tuple[Region, ...]:
        return ()

    @property
    def complete(self) -> bool:
        return False

    def evaluate(self, /, **values: Any) -> dict[str, Any]:
        raise InputError(f"evaluate: {NO_FORMULAS}")

    def _formulas_dict(self) -> dict[str, Any]:
        return {}

    def _formulas_answer(self) -> list[Step]:
        return []

    def _formulas_working(self) -> list[Step]:
        return []

    @cached_property
    def _wording(self) -> Wording:
        from handcalc.analysis.collapse_axial_working import wording

        return wording(self)
