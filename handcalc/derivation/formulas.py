"""Sums written out term by term, in the order given, as they would be by hand."""

from collections.abc import Iterable
from fractions import Fraction

import sympy as sp

from handcalc.algebra.scalars import formula


def number(value: Fraction | int) -> sp.Expr:
    """A coefficient: exact if it is short, and otherwise a decimal."""
    exact = formula(value)
    return sp.Float(exact, 30) if exact.is_Rational and exact.q > 1000 else exact


def written_sum(terms: Iterable[sp.Expr]) -> sp.Expr:
    """A sum of the terms that are not zero, kept in their order and not collected."""
    kept = [term for term in terms if term != 0]
    return sp.Add(*kept, evaluate=False) if len(kept) > 1 else sp.Add(*kept)


def linear(terms: Iterable[tuple[Fraction, sp.Expr]]) -> sp.Expr:
    """Σ coefficient × symbol."""
    return written_sum(number(coefficient) * symbol for coefficient, symbol in terms)
