"""The lines of a report that say what its abbreviations stand for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import sympy as sp

from handcalc.closed_form.inequalities import value_at
from handcalc.derivation.abbreviations import Definition
from handcalc.derivation.steps import Equation, Quantity, Value

Numbers = Mapping[sp.Symbol, Value | Quantity]


def with_values(where: Mapping[sp.Symbol, sp.Expr], values: Numbers) -> Numbers:
    """The values, and that of each abbreviation."""
    found = dict(values)
    for letter, meaning in where.items():
        found[letter] = value_at(Equation(letter, meaning, found).result, {})
    return found


def definitions(where: Mapping[sp.Symbol, sp.Expr], values: Numbers) -> Iterator[Definition]:
    """A line for each abbreviation, with its numbers put in if there are `values`."""
    known = with_values(where, values) if values else {}
    return (Definition(letter, meaning, known) for letter, meaning in where.items())
