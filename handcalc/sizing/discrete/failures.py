"""How a choice of sections collapses too soon, and what to say if every choice does."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from handcalc.analysis import crossing
from handcalc.analysis.collapse_axial import field_of, mechanism_of
from handcalc.errors import InputError
from handcalc.frame.model import Frame
from handcalc.frame.scalars import ZERO
from handcalc.frame.steel import Group
from handcalc.lp import axial as lp_axial
from handcalc.lp import problems
from handcalc.lp.choice import Hinges, Sections
from handcalc.mechanics.axial import AxialLoads, AxialMechanism, Strength
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import require_stable
from handcalc.sizing.discrete.options import Forces, built_of, percent, shortfall, too_weak
from handcalc.sizing.iterative import Constraint, elementary_constraints

SAFE = 1 - 5e-10  # the least load factor that the LP's rounding can leave of 1


@dataclass(frozen=True)
class Failure(Constraint):
    """A mechanism that a safe design resists, here in hinges that may change in length."""

    hinges: Mapping[str, Sequence[tuple[Fraction, Fraction]]]  # by group: (rotation, change)

    @staticmethod
    def of(combination: str, mechanism: Mechanism, loads: Loads) -> Failure:
        slips = mechanism.slips if isinstance(mechanism, AxialMechanism) else {}
        hinges: dict[str, list[tuple[Fraction, Fraction]]] = {}
        for place, rotation in mechanism.hinges.items():
            group = loads.frame.members[place[0]].group
            hinges.setdefault(group, []).append((rotation, slips.get(place, ZERO)))
        return Failure(**vars(Constraint.of(combination, mechanism, loads)), hinges=hinges)

    @property
    def unit_hinges(self) -> Hinges:
        work = float(self.work)
        return {
            group: [(float(rotation) / work, float(slip) / work) for rotation, slip in own]
            for group, own in self.hinges.items()
        }

    def factor(self, chosen: Sections) -> float:
        """The load factor of this mechanism, in these sections."""
        works = (Strength.of(chosen[g]).work(*one) for g, own in self.hinges.items() for one in own)
        return sum(map(float, works)) / float(self.work)


class Analyst:
    """Finds the mechanisms of one frame, in any sections."""

    def __init__(self, frame: Frame, axial: bool) -> None:
        self.frame, self.axial, self.kinematics = frame, axial, Kinematics(frame)
        self.loads = {name: AxialLoads(frame, on) for name, on in frame.loadings.items()}
        for name, loads in self.loads.items():
            require_stable(self.kinematics, loads, name)
        self.elementary = [
            Failure.of(one.combination, one.mechanism, self.loads[one.combination])
            for one in elementary_constraints(frame)
        ]

    def failures(self, chosen: Sections) -> tuple[Failure, ...]:
        """One for each combination that the sections cannot carry, the worst first."""
        frame = built_of(self.frame, chosen)
        found = [
            Failure.of(name, mechanism.times(1 / mechanism.unit()), loads)
            for name, loads in self.loads.items()
            if (mechanism := self._early_collapse(frame, loads))
        ]
        return tuple(sorted(found, key=lambda failure: failure.factor(chosen)))

    def _early_collapse(self, frame: Frame, loads: AxialLoads) -> Mechanism | None:
        if self.axial:
            forces = lp_axial.greatest_load(frame, loads.loading)
            if forces and forces.factor < SAFE:
                return mechanism_of(self.kinematics, loads, forces)
            return None
        Mp = frame.plastic_moments()
        moments = problems.greatest_load(frame, loads.loading, Mp)
        if moments and moments.factor < SAFE:
            return crossing.limit_state(self.kinematics, loads, moments, Mp).mechanism
        return None

    def forces(self, chosen: Sections) -> Forces:
        """Moments and axial forces in equilibrium with the loads, that suit these sections."""
        frame = built_of(self.frame, chosen)
        found: dict[str, list[tuple[float, float]]] = {group: [] for group in frame.groups}
        for loads in self.loads.values():
            state = lp_axial.greatest_load(frame, loads.loading)
            if state and state.factor:
                eased = lp_axial.least_stressed(frame, loads.loading, state.factor * SAFE)
                field = field_of(AxialLoads(frame, loads.loading), eased or state)
                for name, member in frame.members.items():
                    M, N = field.peak(name), abs(field.greatest_force(name))
                    found[member.group].append((float(M / field.factor), float(N / field.factor)))
        return found

    def too_weak(self, strongest: Sections) -> InputError:
        """Which groups must be stronger than their lists allow, and by how much."""
        floors = {group: Group(group, min=one.Mp) for group, one in strongest.items()}
        least = problems.least_weight(replace(self.frame, groups=floors))
        short = [
            shortfall(self.frame, group, strongest[group], Mp, "it needs")
            for group, Mp in (least.Mp.items() if least else ())
            if Mp * SAFE > strongest[group].Mp
        ]
        failure = self.failures(strongest)[0]
        factor = failure.factor(strongest)
        more = f"{percent(1 / factor - 1)} more" if factor else "more"
        short = short or [
            f"groups.{group}: {too_weak(self.frame.groups[group], strongest[group])} needs {more} "
            "strength" + " for its axial force and moment together" * self.axial
            for group in failure.hinges
        ]
        return InputError(
            f"{'; '.join(short[:6])}{'; ...' * (len(short) > 6)}. With the strongest sections the "
            f"frame collapses at a load factor of {factor:.4g}"
        )
