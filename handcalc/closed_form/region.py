"""One closed form, and the conditions under which it holds."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from handcalc.algebra.polynomials import tidy
from handcalc.algebra.printing import python
from handcalc.algebra.scalars import ONE, ZERO, Algebra, formula, rational
from handcalc.closed_form.conditions.inequalities import Conditional, Inequality, Point, value_at
from handcalc.closed_form.one_region.active import Active
from handcalc.closed_form.one_region.optimum import Optimum
from handcalc.closed_form.one_region.problem import MULTIPLE, Problem
from handcalc.frame.frozen import Frozen
from handcalc.solvers.linear import CONSTANT
from handcalc.virtual_work.unknowns import Capacity, Yield

SAME = 1e-25  # formulas that agree so closely at a point picked at random are one formula
_MPMATH = threading.Lock()  # its precision is one setting for all threads


class Section(NamedTuple):
    """A section whose moment is fixed by the optimum, in tracked numbers."""

    combination: str
    member: str
    t: Fraction
    M: Fraction
    hinge: bool


class Moment(NamedTuple):
    """The moment `M` at the distance `at` along a member, and whether it is Mp."""

    combination: str
    member: str
    at: sp.Expr
    M: sp.Expr
    hinge: bool


@dataclass(frozen=True, repr=False, eq=False)
class Region(Conditional):
    """Formulas in the frame's symbols, which are true wherever all the `conditions` hold.

    A design has `Mp` and `weight`, and a collapse has `load_factor`.
    """

    _optimum: Optimum
    _point: Point  # where it was derived
    inequalities: tuple[Inequality, ...] = ()
    _bounded: bool = False  # until it is, the formulas are known to hold at that point only
    _merged: tuple[Region, ...] = field(default=())  # others with the same answer

    def __getstate__(self) -> dict[str, Any]:
        """Without the tidy formulas, which SymPy would multiply out as it unpickled them."""
        tidied = ("Mp", "weight", "load_factor", "moments")
        return {name: value for name, value in vars(self).items() if name not in tidied}

    def __repr__(self) -> str:
        answer = self.load_factor if self.weight is None else dict(self.Mp)
        return f"<Region {answer} where {list(self.conditions)}>"

    @cached_property
    def Mp(self) -> Mapping[str, sp.Expr]:
        return Frozen({group: tidy(Mp) for group, Mp in self._Mp.items()})

    @cached_property
    def weight(self) -> sp.Expr | None:
        return None if self._collapse else tidy(self._answer)

    @cached_property
    def load_factor(self) -> sp.Expr | None:
        return tidy(self._answer) if self._collapse else None

    @cached_property
    def moments(self) -> tuple[Moment, ...]:
        """Those that the optimum fixes; a partial collapse leaves the rest open."""
        members = self._optimum.problem.frame.members
        return tuple(
            Moment(
                s.combination, s.member, tidy(s.t * members[s.member].length), tidy(s.M), s.hinge
            )
            for s in self._sections
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "conditions": list(map(python, self.conditions)),
            **self._answer_dict(),
            "reasons": list(self.reasons),
            "moments": [m._asdict() | {"at": python(m.at), "M": python(m.M)} for m in self.moments],
        }

    def _answer_dict(self) -> dict[str, Any]:
        if self._collapse:
            return {"load_factor": python(self.load_factor)}
        return {"Mp": {g: python(Mp) for g, Mp in self.Mp.items()}, "weight": python(self.weight)}

    @property
    def _collapse(self) -> bool:
        return self._optimum.problem.question == "collapse"

    @cached_property
    def _Mp(self) -> Mapping[str, Fraction]:
        frame = self._optimum.problem.frame
        if self._collapse:
            return frame.plastic_moments()
        return {group: self._optimum.capacities[Capacity(group)] for group in frame.groups}

    @cached_property
    def _answer(self) -> Fraction:
        """The load factor, or the weight."""
        if self._collapse:
            return 1 / self._optimum.capacities[MULTIPLE]
        return self._optimum.problem.frame.weight(self._Mp)

    @property
    def _formulas(self) -> list[Fraction]:
        return [self._answer] if self._collapse else [self._answer, *self._Mp.values()]

    @property
    def _lengths(self) -> list[Fraction]:
        return [member.length for member in self._optimum.problem.frame.members.values()]

    @property
    def _headline(self) -> sp.Expr:
        return self.load_factor if self._collapse else self.weight

    @property
    def _unsolved(self) -> list[sp.Expr]:
        """Equations in the places of span hinges that have no solution in radicals."""
        return [equation.as_expr() for equation in self._optimum.places.unsolved]

    @property
    def _governing(self) -> list[sp.Expr]:
        """The equations whose roots are known in numbers only."""
        return [*self._optimum.places.in_decimals.values(), *self._unsolved]

    def _numeric_roots(self, point: Point) -> dict[sp.Symbol, Fraction]:
        places = self._optimum.places
        roots = {
            sp.Symbol(name, positive=True): t for name, t in (self._roots(point) or {}).items()
        }
        return {t: Fraction(places.found[t]) for t in places.in_decimals} | roots

    def _roots(self, point: Point) -> Point | None:
        """The unsolved places at a point close by, by Newton's method; None if it fails."""
        if not (unknowns := self._optimum.places.unknowns):
            return {}
        numbers = {sp.Symbol(name, positive=True): formula(v) for name, v in point.items()}
        polynomials = [sp.Poly(e.xreplace(numbers).evalf(40), *unknowns) for e in self._unsolved]
        guess = [float(self._optimum.algebra.values[t]) for t in unknowns]
        try:
            equations = [p.as_expr() / p.max_norm() for p in polynomials]
            with _MPMATH:
                roots = sp.nsolve(equations, unknowns, guess, prec=30)
        except (ValueError, ZeroDivisionError):
            return None
        return {t.name: rational(sp.Rational(x)) for t, x in zip(unknowns, roots, strict=True)}

    def _same_answer(self, other: Region) -> bool:
        """Whether it has the same formulas, for a frame whose nodes are in the same order."""
        pairs = zip(self._formulas + self._lengths, other._formulas + other._lengths, strict=True)
        return all(_same(mine, theirs, other._point) for mine, theirs in pairs)

    @cached_property
    def _sections(self) -> list[Section]:
        """In a merged region, only those that are the same throughout."""
        return [
            section
            for section in self._fixed_sections()
            if all(_among(section, other) for other in self._merged)
        ]

    def _fixed_sections(self) -> Iterator[Section]:
        optimum, problem = self._optimum, self._optimum.problem
        scale = self._answer if self._collapse else ONE
        places = [row.tag[:3] for row in problem.rows if isinstance(row.tag, Yield)]
        places += [(peak.combination, peak.member, t) for peak, t in optimum.hinges.items()]
        order = {name: i for i, name in enumerate(problem.frame.members)}
        for name, member, t in sorted(
            dict.fromkeys(places), key=lambda p: (p[0], order[p[1]], float(p[2]))
        ):
            form = optimum.moments.substitute(problem.program.moment(name, member, t))
            if form.keys() <= {CONSTANT}:
                M, Mp = (
                    scale * form.get(CONSTANT, ZERO),
                    self._Mp[problem.frame.members[member].group],
                )
                yield Section(name, member, t, M, not (M - Mp and M + Mp))


class NoStrength(Region):
    """Where hinges with Mp = 0 make a mechanism that the loads move: the load factor is 0."""

    @staticmethod
    def of(problem: Problem, algebra: Algebra, point: Point) -> NoStrength:
        # Only the row that bounds the unknown multiple is held, so no section is at Mp.
        bound = [i for i, row in enumerate(problem.rows) if row.tag is None]
        return NoStrength(Optimum(problem, Active(bound, [], {}), algebra), point)

    @cached_property
    def _answer(self) -> Fraction:
        return ZERO

    def _fixed_sections(self) -> Iterator[Section]:
        return iter(())


def _same(mine: Fraction, theirs: Fraction, point: Point) -> bool:
    """Whether my formula gives the value that theirs has at its point."""
    value = value_at(formula(mine), point)
    return bool(value.is_real and abs(value - Fraction(theirs)) <= SAME * abs(value))


def _among(section: Section, other: Region) -> bool:
    return any(
        section[:2] == theirs[:2]
        and section.hinge == theirs.hinge
        and _same(section.t, theirs.t, other._point)
        and _same(section.M, theirs.M, other._point)
        for theirs in other._sections
    )
