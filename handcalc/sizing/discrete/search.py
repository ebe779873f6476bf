"""The search for the lightest sections.

The 0-1 program knows only some of the conditions for safety, so its weight is a lower bound. Its
choice is analysed, and any mechanism that fails joins the program, until a choice is safe.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import takewhile
from math import inf
from time import monotonic

from handcalc.analysis import crossing
from handcalc.analysis.collapse_axial import mechanism_of
from handcalc.errors import InputError, SolverError
from handcalc.frame.model import Frame
from handcalc.frame.scalars import ZERO
from handcalc.frame.steel import Group, SteelSection
from handcalc.lp import axial as lp_axial
from handcalc.lp import problems
from handcalc.lp.choice import Choice, Options, Picks
from handcalc.mechanics.axial import AxialLoads, AxialMechanism, Strength
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import require_stable
from handcalc.sizing import iterative as by_hand
from handcalc.sizing.discrete.options import (
    Sections,
    built_of,
    shortfall,
    too_weak,
    unmatched,
    weight_of,
)

SAFE = 1 - 5e-10  # the least load factor that the LP's rounding can leave of 1
SAME = 1e-9  # relative: weights that the solver cannot tell apart
QUIET = 3  # seconds between lines of progress


@dataclass(frozen=True)
class Constraint(by_hand.Constraint):
    """A safe design absorbs at least the work of the loads, here in hinges that may stretch."""

    hinges: Mapping[str, list[tuple[Fraction, Fraction]]]  # by group: (rotation, change of length)

    @staticmethod
    def of(combination: str, mechanism: Mechanism, loads: Loads) -> Constraint:
        slips = mechanism.slips if isinstance(mechanism, AxialMechanism) else {}
        hinges: dict[str, list[tuple[Fraction, Fraction]]] = {}
        for place, rotation in mechanism.hinges.items():
            group = loads.frame.members[place[0]].group
            hinges.setdefault(group, []).append((rotation, slips.get(place, ZERO)))
        return Constraint(
            **vars(by_hand.Constraint.of(combination, mechanism, loads)), hinges=hinges
        )

    def share(self, group: str, section: SteelSection) -> float:
        """The part of the work that a group absorbs, in this section."""
        if not isinstance(self.mechanism, AxialMechanism):
            return float(self.rotations[group]) * float(section.Mp) / float(self.work)
        strength = Strength.of(section)
        return sum(float(strength.work(*hinge)) for hinge in self.hinges[group]) / float(self.work)

    def factor(self, chosen: Sections) -> float:
        return sum(self.share(group, chosen[group]) for group in self.hinges)


@dataclass(frozen=True)
class Round:
    """A choice of the program, and the mechanisms by which it collapses too soon, worst first."""

    chosen: Sections
    failures: tuple[Constraint, ...]


@dataclass(frozen=True)
class Found:
    """No safe design weighs under `bound`."""

    chosen: Sections
    bound: float
    rounds: tuple[Round, ...]


class SectionSearch:
    def __init__(
        self,
        frame: Frame,
        options: Options,
        axial: bool,
        time_limit: float,
        progress: Callable[[str], object] | None,
    ) -> None:
        self.frame, self.options, self.axial, self.progress = frame, options, axial, progress
        self.kinematics = Kinematics(frame)
        self.loads = {name: AxialLoads(frame, on) for name, on in frame.loadings.items()}
        self.started = self.told = monotonic()
        self.deadline = self.started + time_limit
        self.best: Sections | None = None
        self.bound = float(weight_of(frame, self._extreme(lambda one: -(one.weight or ZERO))))
        for name, loads in self.loads.items():
            require_stable(self.kinematics, loads, name)
        self.elementary = [
            Constraint.of(one.combination, one.mechanism, self.loads[one.combination])
            for one in by_hand.elementary_constraints(frame)
        ]

    def run(self, start: Sections | None, iterative: bool) -> Found:
        strongest = self._extreme(lambda one: one.Mp)
        if not (failures := self.failures(strongest)):
            self._keep(strongest)
        elif not self.axial:  # with axial force, a section of less Mp may yet be stronger
            raise self._too_weak(strongest, failures[0])
        self._keep(self.strengthened(start or self._extreme(lambda one: -one.Mp)))
        program = self._program(iterative)
        while self.best and not iterative and self._narrow(program):
            program = self._program(iterative)
        rounds = tuple(self._rounds(program, iterative))
        if self.best:
            return Found(self.best, min(self.bound, self.weight), rounds)
        if self.bound < inf:
            raise InputError("time_limit: no safe choice of sections was found in the time")
        raise self._too_weak(strongest, failures[0])

    def _program(self, iterative: bool) -> Choice:
        program = Choice(self.frame, self.options)
        for constraint in self.elementary:
            program.require(self._shares(constraint))
        if not iterative:
            program.carry_loads()
        if self.axial:
            program.allow_for_axial(self._picks(self.best or self._extreme(lambda one: one.Mp)))
        return program

    def _narrow(self, program: Choice) -> bool:
        """Drop sections that cannot better the best design, and say if that was many."""
        before, narrowed = sum(map(len, self.options.values())), dict(self.options)
        halfway = (self.started + self.deadline) / 2
        for group in takewhile(lambda _: monotonic() < halfway, self.options):
            narrowed[group] = program.within_reach(group, self.weight)
            self._tell(self.bound)
        if many := sum(map(len, narrowed.values())) < 0.9 * before:
            self.options = narrowed
        return many

    def _rounds(self, program: Choice, iterative: bool) -> Iterator[Round]:
        while (left := self.deadline - monotonic()) > 0:
            start = self._picks(self.best) if self.best and not iterative else None
            picks, outcome = program.solve(left, start, self._tell, self._offer)
            if outcome.bound > self.weight * (1 + 1e-6):
                raise SolverError("the 0-1 program has ruled out a design that is known to be safe")
            self.bound = max(self.bound, outcome.bound)
            if picks is None:
                return
            chosen = self._sections(picks)
            yield (this := Round(chosen, self.failures(chosen)))
            if not this.failures:
                self._keep(chosen)
                if outcome.finished:
                    self.bound = self.weight
                return
            if not iterative and self.bound >= self.weight * (1 - SAME):
                self.bound = self.weight
                return
            program.tighten()
            for failure in this.failures:
                program.require(shares := self._shares(failure))
                # However narrowly it fails, some group in this mechanism must be stronger.
                program.require({g: [s > on[picks[g]] for s in on] for g, on in shares.items()})
            self._tell(self.bound)

    def failures(self, chosen: Sections) -> tuple[Constraint, ...]:
        frame, found = built_of(self.frame, chosen), []
        Mp = frame.plastic_moments()
        for name, loads in self.loads.items():
            mechanism: Mechanism
            if self.axial:
                with_axial = lp_axial.greatest_load(frame, loads.loading)
                if not with_axial or with_axial.factor >= SAFE:
                    continue
                mechanism = mechanism_of(self.kinematics, loads, with_axial)
            else:
                state = problems.greatest_load(frame, loads.loading, Mp)
                if not state or state.factor >= SAFE:
                    continue
                mechanism = crossing.limit_state(self.kinematics, loads, state, Mp).mechanism
            found.append(Constraint.of(name, mechanism.times(1 / mechanism.unit()), loads))
        return tuple(sorted(found, key=lambda failure: failure.factor(chosen)))

    def strengthened(self, chosen: Sections) -> Sections | None:
        """A safe design near this one, by the cheapest steps that mend each mechanism in turn."""
        chosen, until = dict(chosen), max(self.deadline, monotonic() + 1)
        while failures := self.failures(chosen):
            for failure in failures:
                while (lack := SAFE - failure.factor(chosen)) > 0:
                    steps = list(self._steps(failure, chosen, lack))
                    if not steps:
                        return None
                    _, group, chosen[group] = min(steps, key=lambda step: step[0])
            while short := unmatched(self.frame, chosen):
                chosen |= {g: next(s for s in self.options[g] if s.Mp >= short[g]) for g in short}
            if monotonic() > until or all(f.factor(chosen) < SAFE for f in failures):
                return None
        return chosen

    def _steps(
        self, failure: Constraint, chosen: Sections, lack: float
    ) -> Iterator[tuple[float, str, SteelSection]]:
        """Each stronger section, with its cost for the share of the work that it wins."""
        for group in failure.hinges:
            now, length = chosen[group], self.frame.group_lengths[group]
            share = failure.share(group, now)
            for one in self.options[group]:
                if one.Mp >= now.Mp and (gain := failure.share(group, one) - share) > 0:
                    cost = length * ((one.weight or ZERO) - (now.weight or ZERO))
                    yield float(cost) / min(gain, lack), group, one

    def _shares(self, constraint: Constraint) -> dict[str, list[float]]:
        return {g: [constraint.share(g, one) for one in self.options[g]] for g in constraint.hinges}

    def _extreme(self, key: Callable[[SteelSection], Fraction]) -> Sections:
        return {group: max(listed, key=key) for group, listed in self.options.items()}

    def _offer(self, picks: Picks) -> None:
        """Keep a safe design at hand, in case time runs out."""
        chosen = self._sections(picks)
        if weight_of(self.frame, chosen) < self.weight:
            self._keep(self.strengthened(chosen))

    def _sections(self, picks: Picks) -> Sections:
        return {group: self.options[group][pick] for group, pick in picks.items()}

    def _picks(self, chosen: Sections) -> Picks:
        return {group: self.options[group].index(one) for group, one in chosen.items()}

    @property
    def weight(self) -> float:
        return float(weight_of(self.frame, self.best)) if self.best else inf

    def _keep(self, safe: Sections | None) -> None:
        if safe and float(weight_of(self.frame, safe)) <= self.weight:
            self.best = safe

    def _tell(self, bound: float) -> None:
        if self.progress and (now := monotonic()) > self.told + QUIET:
            self.told = now
            best = f"a safe design weighs {self.weight:.6g}" if self.best else "none is safe yet"
            self.progress(
                f"choosing sections, {now - self.started:.0f} s: {best}, and none can weigh under "
                f"{max(bound, self.bound):.6g}"
            )

    def _too_weak(self, strongest: Sections, failure: Constraint) -> InputError:
        """Which groups must be stronger than their lists allow, and by how much."""
        floors = {group: Group(group, min=one.Mp) for group, one in strongest.items()}
        least = problems.least_weight(replace(self.frame, groups=floors))
        needs = least.Mp.items() if least else ()
        short = [
            shortfall(self.frame, group, strongest[group], Mp, "it needs")
            for group, Mp in needs
            if Mp * SAFE > strongest[group].Mp
        ]
        factor = failure.factor(strongest)
        more = f"{100 * (1 / factor - 1):.3g} % more" if factor else "more"
        short = short or [
            f"groups.{group}: {too_weak(self.frame.groups[group], strongest[group])} needs {more} "
            "strength" + " for its axial force and moment together" * self.axial
            for group in failure.hinges
        ]
        return InputError(
            f"{'; '.join(short[:6])}{'; ...' * (len(short) > 6)}. With the strongest sections the "
            f"frame collapses at a load factor of {factor:.4g}"
        )
