"""From a point to its region."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import islice
from random import Random

from handcalc.closed_form.active import find_active
from handcalc.closed_form.conditions import Margin, margins
from handcalc.closed_form.inequalities import WORKING, Inequality, Point, at_least_zero, value_at
from handcalc.closed_form.limits import Clock, NoClosedForm, Unlucky
from handcalc.closed_form.optimum import Optimum
from handcalc.closed_form.polynomials import (
    denominators,
    factors,
    is_definite,
    is_noise,
    positive,
)
from handcalc.closed_form.problem import Problem, Question
from handcalc.closed_form.projection import refutation
from handcalc.closed_form.reasoning import Reasoner, Undecided
from handcalc.closed_form.region import Region
from handcalc.closed_form.sampling import scattered
from handcalc.errors import InputError, SolverError
from handcalc.frame.model import Frame
from handcalc.frame.scalars import Algebra, formula
from handcalc.lp import problems
from handcalc.mechanics.kinematics import Kinematics
from handcalc.solvers.linear import Echelon
from handcalc.solvers.simplex import Infeasible, Solution

AGREEMENT = 1e-6  # between a formula and the LP, relatively
PROBES, MOST_PROBES = 3, 60  # far points at which the LP checks a region, and those tried for it
LAYOUT = "the frame and its loads keep this layout"


class NoAnswer(Exception):
    """There is no frame at this point, nor anywhere `within` these, or it has no answer."""

    def __init__(self, within: Sequence[Inequality] = ()) -> None:
        self.within = within


class Deriver:
    def __init__(self, frame: Frame, question: Question, clock: Clock) -> None:
        self.frame, self.question, self.clock = frame, question, clock
        self.reasoner = Reasoner(clock, frame.values)

    def formulas(self, point: Point, like: Problem | None = None) -> Region:
        """Those of a point on no edge, with the optimum `like` another's if it ties."""
        algebra = Algebra(self.clock.check)
        try:
            frame = self.frame.rebuild(point, algebra)
        except InputError:
            raise NoAnswer(list(_inequalities((x, "") for x in algebra.assumed))) from None
        numeric = Problem(self.frame.at(**point), self.question)
        with _singular():
            problem = Problem(frame, self.question, algebra)
            try:
                solution = _solve(numeric, like)
            except Infeasible:
                raise NoAnswer(_no_design(problem, algebra)) from None
            optimum = Optimum(problem, find_active(problem, numeric, solution), algebra)
            region = Region(optimum, point)
            if not region._unsolved:
                self._confirm(region, point)
            region._sections  # noqa: B018 (worked out while the clock runs)
        algebra.watch = _unwatched
        return region

    def bounded(self, region: Region) -> Region:
        """The formulas with their conditions."""
        if region._unsolved:
            raise NoClosedForm("the places of the span hinges were not found in radicals")
        optimum, problem = region._optimum, region._optimum.problem
        optimum.algebra.watch = self.clock.check
        try:
            with _singular():
                needed = [*((x, LAYOUT) for x in problem.layout), *margins(optimum)]
                needed += [(x, WORKING) for x in optimum.algebra.assumed]
                strict = [*self._degeneracies(problem), *_finite(region)]
                inequalities = self.reasoner.irredundant([*_inequalities(needed), *strict])
        finally:
            optimum.algebra.watch = _unwatched
        region = replace(region, _inequalities=inequalities, _bounded=True)
        for point in islice(filter(region._contains, self._probes), PROBES):
            with suppress(SolverError, InputError):
                self._confirm(region, point)
        return region

    @cached_property
    def _probes(self) -> list[Point]:
        random = Random(2)
        return [scattered(self.frame.symbols, random) for _ in range(MOST_PROBES)]

    def _confirm(self, region: Region, point: Point) -> None:
        frame, value = self.frame.at(**point), value_at(region._headline, point)
        if self.question == "collapse":
            by_lp = problems.collapse_factor(frame, frame.plastic_moments())
        else:
            by_lp = minimum.weight if (minimum := problems.least_weight(frame)) else 0
        if not value.is_real or not abs(value - by_lp) <= AGREEMENT * by_lp:
            raise Unlucky("the LP does not confirm the formula found")

    def _degeneracies(self, problem: Problem) -> Iterator[Inequality]:
        """A frame can gain a mechanism just where members fall in line, and no formula holds."""
        primes = {f: x.algebra for x in problem.divisors for f, _ in factors(x.ratio[0])}
        for prime, algebra in primes.items():
            if not is_definite(prime) and not self._keeps_its_mechanisms(problem, prime.as_expr()):
                side = formula(positive(algebra.number(prime)))
                yield Inequality(side, True, LAYOUT)

    def _keeps_its_mechanisms(self, problem: Problem, zero: object) -> bool:
        try:
            if (point := self.reasoner.find((), (), on=zero)) is None:
                return True
            there = Kinematics(self.frame.at(**point))
        except (Undecided, InputError):
            return False
        return len(there.independent) == len(problem.program.kinematics.independent)


def _unwatched(terms: int) -> None:
    """The wording comes later, when it is asked for, and the clock has run out by then."""


@contextmanager
def _singular() -> Iterator[None]:
    try:
        yield
    except (SolverError, ZeroDivisionError):
        raise Unlucky("its equations are singular") from None


def _solve(numeric: Problem, like: Problem | None) -> Solution:
    program = numeric.program
    if like and not numeric.peaks and len(like.program.rows) == len(program.rows):
        solution = program.simplex.solve(like.solution.basis)
    else:
        solution = program.solve()
    if not solution.objective:
        raise NoAnswer
    return solution


def _no_design(problem: Problem, algebra: Algebra) -> list[Inequality]:
    """Where the same mechanism defeats the same limits. Spans under curves are not followed."""
    if problem.peaks:
        return []
    equilibrium = Echelon(problem.equations)
    shortfall = -refutation([equilibrium.substitute(row.form) for row in problem.rows])
    return list(_inequalities((x, "") for x in (shortfall, *algebra.assumed)))


def _inequalities(needed: Iterable[Margin]) -> Iterator[Inequality]:
    for number, reason in needed:
        if is_noise(number):
            continue
        if Fraction(number) < 0:
            raise Unlucky("the formula found fails its own conditions")
        yield from at_least_zero(number, reason)


def _finite(region: Region) -> Iterator[Inequality]:
    for number in (*region._formulas, *region._optimum.hinges.values()):
        for factor in denominators(number):
            yield Inequality(formula(factor), True, "the formula does not divide by zero")
