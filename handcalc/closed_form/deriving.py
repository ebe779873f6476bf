"""From a point to its region."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from handcalc.closed_form.active import find_active
from handcalc.closed_form.conditions import Margin, margins
from handcalc.closed_form.inequalities import NOISE, WORKING, Inequality, Point, at_least_zero
from handcalc.closed_form.limits import Clock, Unlucky
from handcalc.closed_form.optimum import Optimum
from handcalc.closed_form.polynomials import (
    cancellation,
    denominators,
    factors,
    is_definite,
    positive,
)
from handcalc.closed_form.problem import MULTIPLE, Problem, Question
from handcalc.closed_form.reasoning import Reasoner, Undecided
from handcalc.closed_form.region import Region
from handcalc.errors import InputError, SolverError
from handcalc.frame.model import Frame
from handcalc.frame.scalars import Algebra, Tracked, formula
from handcalc.lp import problems
from handcalc.mechanics.kinematics import Kinematics
from handcalc.solvers.simplex import Infeasible, Solution

AGREEMENT = 1e-6  # between a formula and the LP, relatively
LAYOUT = "the frame and its loads keep this layout"


class NoAnswer(Exception):
    """There is no frame at this point, nor anywhere `within` these, or it has no answer."""

    def __init__(self, within: Sequence[Inequality] = ()) -> None:
        self.within = within


class Deriver:
    def __init__(self, frame: Frame, question: Question, clock: Clock) -> None:
        self.frame, self.question, self.clock = frame, question, clock
        self.reasoner = Reasoner(clock, frame.values)

    def region(self, point: Point, like: Problem | None = None) -> Region:
        """The region of a point on no edge, with the optimum `like` another's if it ties."""
        algebra = Algebra(self.clock.check)
        try:
            frame = self.frame.rebuild(point, algebra)
        except InputError:
            raise NoAnswer(list(_inequalities((x, "") for x in algebra.assumed))) from None
        numeric = Problem(self.frame.at(**point), self.question)
        solution = _solve(numeric, like)
        problem = Problem(frame, self.question, algebra)
        divisors, layout = list(algebra.divisors), list(algebra.assumed)
        optimum = Optimum(problem, find_active(problem, numeric, solution), algebra)
        region = Region(optimum, point)
        if not optimum.places.unsolved:
            self._confirm(region, numeric.frame)
            needed = list(margins(optimum))
            needed += [(x, LAYOUT) for x in layout] + [(x, WORKING) for x in algebra.assumed]
            strict = [*self._degeneracies(problem, divisors), *_finite(region)]
            inequalities = self.reasoner.irredundant([*_inequalities(needed), *strict])
            region = replace(region, _inequalities=inequalities)
        region._sections  # noqa: B018 (worked out while the clock runs)
        algebra.watch = lambda terms: None  # the wording comes later, when it is asked for
        return region

    def _confirm(self, region: Region, frame: Frame) -> None:
        if self.question == "collapse":
            by_lp = problems.collapse_factor(frame, frame.plastic_moments())
        else:
            by_lp = minimum.weight if (minimum := problems.least_weight(frame)) else 0
        if not abs(float(region._answer) - by_lp) <= AGREEMENT * by_lp:
            raise Unlucky("the LP does not confirm the formula found")

    def _degeneracies(self, problem: Problem, divisors: Iterable[Tracked]) -> Iterator[Inequality]:
        """A frame can gain a mechanism just where members fall in line, and no formula holds."""
        primes = {f: x.algebra for x in divisors for f, _ in factors(x.ratio[0])}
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


def _solve(numeric: Problem, like: Problem | None) -> Solution:
    program = numeric.program
    try:
        if like and not numeric.peaks and len(like.program.rows) == len(program.rows):
            solution = program.simplex.solve(like.solution.basis)
        else:
            solution = program.solve()
    except Infeasible:
        raise NoAnswer from None
    except SolverError as error:
        raise Unlucky(str(error)) from None
    if not solution.objective or (
        numeric.question == "collapse" and MULTIPLE not in solution.values
    ):
        raise NoAnswer
    return solution


def _inequalities(needed: Iterable[Margin]) -> Iterator[Inequality]:
    for number, reason in needed:
        if isinstance(number, Tracked) and cancellation(number.algebra, number.ratio[0]) < NOISE:
            continue
        if Fraction(number) < 0:
            raise Unlucky("the formula found fails its own conditions")
        yield from at_least_zero(number, reason)


def _finite(region: Region) -> Iterator[Inequality]:
    for number in (*region._formulas, *region._optimum.hinges.values()):
        for factor in denominators(number):
            yield Inequality(formula(factor), True, "the formula does not divide by zero")
