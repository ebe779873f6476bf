"""A condition on the symbols, and why it is needed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import sympy as sp

from handcalc.algebra.polynomials import (
    NOISE,
    denominators,
    doubtful_factors,
    indeterminate,
    vanishing_factors,
)
from handcalc.algebra.rings import checkpoint
from handcalc.algebra.scalars import formula
from handcalc.frame.model import Parameter

Point = Mapping[str, Fraction]  # a value for each symbol

# The reasons for conditions that the formulas may not need.
WORKING, NO_PEAK = "the working takes this sign", "the moment has no peak within a span"


@dataclass(frozen=True)
class Inequality:
    """A polynomial in the symbols and their radicals is at least zero, or if `strict` above it."""

    polynomial: sp.Expr
    strict: bool = False
    reason: str = field(default="", compare=False)

    @cached_property
    def sides(self) -> tuple[sp.Expr, sp.Expr]:
        """The greater and the lesser, with no minus sign on either."""
        terms = sp.Add.make_args(self.polynomial)
        lesser = [term for term in terms if term.as_coeff_Mul()[0] < 0]
        return sp.Add(*(t for t in terms if t not in lesser)), sp.Add(*(-t for t in lesser))

    @property
    def relation(self) -> sp.Rel:
        """With the side that has the smaller numbers first: L ≤ 4H, and not 4H ≥ L."""
        greater, lesser = self.sides
        relation = (sp.Gt if self.strict else sp.Ge)(greater, lesser, evaluate=False)
        if (_bulk(lesser), str(greater)) < (_bulk(greater), str(lesser)):
            return relation.reversed.func(lesser, greater, evaluate=False)
        return relation

    def holds(self, point: Point) -> bool:
        greater, lesser = (value_at(side, point) for side in self.sides)
        if not (greater.is_real and lesser.is_real):
            return False
        noise = 0 if greater.is_Rational and lesser.is_Rational else NOISE * lesser
        return bool(greater > lesser + noise if self.strict else greater >= lesser - noise)


class Conditional:
    """Formulas that hold where all their inequalities do."""

    _inequalities: tuple[Inequality, ...]

    @property
    def conditions(self) -> tuple[sp.Rel, ...]:
        return tuple(inequality.relation for inequality in self._inequalities)

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why each condition is needed."""
        return tuple(inequality.reason for inequality in self._inequalities)

    def _contains(self, point: Point) -> bool:
        return all(inequality.holds(point) for inequality in self._inequalities)


def _bulk(side: sp.Expr) -> tuple[bool, int, sp.Expr]:
    terms = sp.Add.make_args(side)
    return side.is_number, len(terms), max(term.as_coeff_Mul()[0] for term in terms)


def value_at(expression: sp.Expr, point: Point) -> sp.Expr:
    """Exact if it is rational, and otherwise to 40 digits."""
    checkpoint()
    value = expression.xreplace({s: formula(point[s.name]) for s in expression.free_symbols})
    value = value.doit()
    return value if value.is_Rational else value.evalf(40)


def at_least_zero(number: Fraction, reason: str) -> Iterator[Inequality]:
    """Conditions for a number that is positive here to stay so."""
    doubtful = list(doubtful_factors(number))
    for factor, above in doubtful:
        yield Inequality(formula(factor), reason=reason if above or len(doubtful) == 1 else WORKING)
    for factor in indeterminate(number):  # at 0/0 the conditions above would hold, and say nothing
        yield Inequality(formula(factor), True, WORKING)


def not_zero(number: Fraction, reason: str) -> Iterator[Inequality]:
    """Conditions for a number to stay clear of zero, on the side that it is here."""
    for factor in vanishing_factors(number):
        yield Inequality(formula(factor), True, reason)


def finite(number: Fraction) -> Iterator[Inequality]:
    for factor in denominators(number):
        yield Inequality(formula(factor), True, "the formula does not divide by zero")


def within_ranges(symbols: Mapping[str, Parameter]) -> Iterator[Inequality]:
    for name, parameter in symbols.items():
        symbol = sp.Symbol(name, positive=True)
        if parameter.low:
            yield Inequality(symbol - formula(parameter.low), strict=True)
        if parameter.high:
            yield Inequality(formula(parameter.high) - symbol, strict=True)
