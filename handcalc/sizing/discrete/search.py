"""The search for the lightest sections.

The 0-1 program knows only some of the mechanisms, so its weight is a lower bound. Its choices are
analysed, and each mechanism that fails joins the program, until the lightest choice is safe.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf

from handcalc.deadline import Deadline
from handcalc.errors import InputError, SolverError
from handcalc.lp.branching import Tree
from handcalc.lp.choice import Choice, Options, Relaxed, Sections
from handcalc.rounding import figures
from handcalc.sizing.discrete.failures import Analyst, Failure
from handcalc.sizing.discrete.options import lightest_carrying, weight_of
from handcalc.tolerances import AGREEMENT, GAP

RESIZINGS = 4


@dataclass(frozen=True)
class SearchRound:
    """A choice of the program, and the mechanisms by which it collapses too soon, worst first."""

    chosen: Sections
    failures: tuple[Failure, ...]


@dataclass(frozen=True)
class Found:
    """The best choice found, and the weight that no safe choice is under."""

    chosen: Sections
    bound: float
    rounds: tuple[SearchRound, ...]


class SectionSearch:
    """Keeps the lightest safe choice so far, and a lower bound, while the search narrows them."""

    def __init__(self, analyst: Analyst, options: Options, deadline: Deadline) -> None:
        self.frame, self.options, self.deadline = analyst.given, options, deadline
        self.analyst = analyst
        self.program = self._program(self.analyst.elementary)
        self.best: Sections | None = None
        self.weight, self.bound = inf, self.program.least_blend()

    def run(self, start: Sections | None, iterative: bool) -> Found:
        """Search until the bounds meet or time is up, from a `start` that is safe in bending."""
        strongest = {group: max(on, key=lambda s: s.Mp) for group, on in self.options.items()}
        # With axial force, a section of less Mp may yet be stronger.
        if not self._is_safe(strongest) and not self.analyst.axial:
            raise self.analyst.too_weak(strongest)
        if not (start and self._is_safe(start)) and self.analyst.beyond_bending:
            self._resize(start or strongest)
        rounds = tuple(self._rounds()) if iterative else ()
        if not iterative:
            self._branch_and_bound()
        if self.bound < self.weight:  # time ran out, but the mechanisms met may prove more
            self.bound = max(self.bound, self.program.least_blend())
        if self.best:
            return Found(self.best, min(self.bound, self.weight), rounds)
        if self.bound < inf:
            raise InputError("time_limit: no safe choice of sections was found in the time")
        raise self.analyst.too_weak(strongest)

    def _branch_and_bound(self) -> None:
        self._descend()
        tree, due = Tree(self.program, self.weight, self._is_safe), 0

        def learn_from(relaxed: Relaxed) -> bool:
            """Now and then: a blend's mechanisms raise the bound, and rounding it may do well."""
            nonlocal due
            if tree.steps < due:
                return False
            blend = self.program.blended(relaxed.parts)
            for failure in self.analyst.failures(blend):
                self.program.require(failure.unit_hinges)
            if self.program.totals(relaxed.parts).min(initial=1) < 0.999:
                return True
            self._settle(blend)
            tree.ceiling, due = self.weight, tree.steps + min(tree.steps, 200)
            return False

        while self._in_time(tree.bound) and tree.bound < inf:
            tree.step(learn_from)

    def _rounds(self) -> Iterator[SearchRound]:
        """Yim and Hwang's loop: the lightest choice for the mechanisms known, and how it fails."""
        done: list[SearchRound] = []
        while chosen := self._lightest(done):
            done.append(SearchRound(chosen, self.analyst.failures(chosen)))
            yield done[-1]
            if not done[-1].failures:
                self.best = chosen
                self.weight = self.bound = float(weight_of(self.frame, chosen))
                return
        if done:
            self._settle(done[-1].chosen)

    def _lightest(self, done: list[SearchRound]) -> Sections | None:
        """The next round's choice; None if there is none, or if time runs out."""
        program, found = self._program(self.analyst.elementary), list[Sections]()
        for one in done:
            for failure in one.failures:
                program.require(failure.unit_hinges, one.chosen)

        def accept(chosen: Sections) -> bool:
            found.append(chosen)
            return True

        tree = Tree(program, self.weight * (1 + AGREEMENT), accept)
        while tree.bound < inf and not (found and tree.ceiling <= self.bound * (1 + GAP)):
            if not self._in_time(tree.bound):
                return None
            tree.step()
        if self.best and not found:
            raise SolverError("the 0-1 program has ruled out a design that is known to be safe")
        self.bound = tree.ceiling
        return min(found, key=lambda chosen: weight_of(self.frame, chosen), default=None)

    def _program(self, mechanisms: Iterable[Failure]) -> Choice:
        program = Choice(self.frame, self.options, self.analyst.axial)
        for mechanism in mechanisms:
            program.require(mechanism.unit_hinges)
        return program

    def _is_safe(self, chosen: Sections) -> bool:
        """Analyse a choice. Keep it if it is the best so far; if it fails, add its mechanisms."""
        failures = self.analyst.failures(chosen)
        for failure in failures:
            narrowly = failure.factor(chosen) > 1 - AGREEMENT
            self.program.require(failure.unit_hinges, chosen if narrowly else None)
        if not failures and (weight := float(weight_of(self.frame, chosen))) < self.weight:
            self.best, self.weight = chosen, weight
        return not failures

    def _resize(self, chosen: Sections) -> None:
        """Size each group for the last choice's forces, so that a large frame starts well."""
        for _ in range(RESIZINGS):
            resized = lightest_carrying(self.frame, self.options, self.analyst.forces(chosen))
            if not resized or resized == chosen:
                return
            if self._is_safe(chosen := resized) and not self._in_time(self.bound):
                return

    def _descend(self) -> None:
        """Lighten the best design, in more groups at a time while it stays safe."""
        program, most = self.program, len(self.options)
        while self.best and self._in_time(self.bound):
            picks = program.trimmed(program.rounded(self.best), most)
            if program.weights[picks].sum() >= self.weight * (1 - GAP):
                return
            most = 2 * most if self._is_safe(program.chosen(picks)) else max(1, most // 2)

    def _settle(self, near: Sections) -> None:
        """Look for a safe choice near this one: strengthen it, lighten it, and analyse it."""
        program = self.program
        picks = program.mended(program.rounded(near))
        while picks is not None and self._in_time(self.bound):
            picks = program.trimmed(picks)
            if program.weights[picks].sum() >= self.weight or self._is_safe(program.chosen(picks)):
                return
            picks = program.mended(picks)

    def _in_time(self, bound: float) -> bool:
        """Record a new lower bound, report progress, and say whether there is time to go on."""
        self.bound = max(self.bound, bound)
        self.deadline.report(self._progress)
        return not self.deadline.passed

    def _progress(self) -> str:
        best = (
            f"a safe design weighs {figures(self.weight, 6)}" if self.best else "none is safe yet"
        )
        return (
            f"choosing sections, {round(self.deadline.elapsed)} s: {best}, and none can weigh "
            f"under {figures(self.bound, 6)}"
        )
