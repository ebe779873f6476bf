"""The least weight: by virtual work and by the LP, with a proof that nothing is lighter."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from handcalc.algebra.scalars import ZERO
from handcalc.confirmation import Evidence, agreement
from handcalc.crossing import limit_states
from handcalc.frame.frozen import Frozen
from handcalc.frame.model import Frame
from handcalc.lp.problems import Minimum
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads
from handcalc.sizing.common import Optimum, lp_minimum, no_design, within_limits
from handcalc.solvers.simplex import Infeasible
from handcalc.tolerances import OVERSHOOT
from handcalc.virtual_work import theorems
from handcalc.virtual_work.programs import WorkProgram
from handcalc.virtual_work.theorems import LimitState
from handcalc.virtual_work.unknowns import Capacity

Sized = tuple[dict[str, Fraction], dict[str, LimitState]]


@dataclass(frozen=True)
class ProvedMinimum:
    """A design, and by combination its moments and its share of Foulkes's mechanism."""

    frame: Frame
    Mp: Mapping[str, Fraction]
    states: Mapping[str, LimitState]
    by_lp: Optimum

    def evidence(self) -> Iterator[Evidence]:
        """The moments are within the design, and Foulkes's bound and the LP give its weight."""
        frame, weight = self.frame, self.frame.weight(self.Mp)
        trace = max(self.Mp.values()) / 100  # so that a group with no Mp may have a float's noise
        for state in self.states.values():
            for group, peak in state.field.group_peaks.items():
                within = peak - self.Mp[group] <= OVERSHOOT * (self.Mp[group] + trace)
                yield Evidence(within, f"the moments found pass the Mp of group {group}")
        bound = theorems.weight_bound(frame, list(self.states.values()))
        yield theorems.bounds_meet("the weight", bound, weight)
        yield agreement("a weight", ("virtual work", weight), ("the LP", self.by_lp.weight))


def minimise(frame: Frame) -> ProvedMinimum:
    minimum = lp_minimum(frame)
    Mp, states = by_virtual_work(frame) if limit_states.is_exact(frame) else _by_lp(frame, minimum)
    return ProvedMinimum(frame, Frozen(Mp), Frozen(states), Optimum.of(minimum))


def by_virtual_work(frame: Frame) -> Sized:
    """The lightest design in exact arithmetic, sized for the true peaks of its moments."""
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


def _by_lp(frame: Frame, minimum: Minimum) -> Sized:
    """The LP's design, with its forces and mechanisms as virtual work sees them."""
    kinematics, Mp = Kinematics(frame), {g: Fraction(value) for g, value in minimum.Mp.items()}
    surfaces = frame.yield_surfaces(Mp)
    return Mp, {
        name: limit_states.limit_state(kinematics, Loads(frame, on), minimum.states[name], surfaces)
        for name, on in frame.loadings.items()
    }
