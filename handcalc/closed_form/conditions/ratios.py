"""The ratios that conditions depend on.

Seven conditions in L, H, V and P may all be conditions on VL/PH and L/H. Written in those they are
linear, which makes them easy to reason about, and they can be drawn.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import exp, log, prod
from typing import Any

import sympy as sp

from handcalc.algebra.scalars import ONE, formula, rational
from handcalc.closed_form.inequalities import Point
from handcalc.solvers.linear import Echelon, Form, add

Powers = tuple[tuple[str, Fraction], ...]  # of the symbols in a product, by name


class Ratios:
    """Independent `ratios` of the symbols, on which alone the polynomials' signs depend."""

    def __init__(self, polynomials: Iterable[sp.Expr]) -> None:
        self.ratios: list[Form] = []
        # A ratio's number is an unknown too: its logarithm is the sum of its symbols'.
        echelon = Echelon(rank=lambda key: key if isinstance(key, str) else None)
        for anchor, *others in _families(polynomials):
            for other in others:
                ratio = add(dict(other), dict(anchor), -1)
                if echelon.include(ratio | {len(self.ratios): -ONE}):
                    self.ratios.append(ratio)
        # Each symbol as powers of the ratios, once those that do not matter are taken as 1.
        self.symbols: Mapping[str, Form] = {
            name: {key: power for key, power in form.items() if isinstance(key, int)}
            for name, form in echelon.solved.items()
        }

    def expression(self, i: int) -> sp.Expr:
        powers = self.ratios[i].items()
        return sp.Mul(*(sp.Symbol(name, positive=True) ** formula(n) for name, n in powers))

    def values(self, point: Point) -> list[float]:
        return [exp(sum(n * log(point[name]) for name, n in r.items())) for r in self.ratios]

    def point(self, values: Sequence[Any], near: Point) -> dict[str, Any]:
        """Values of the symbols that give the ratios these values, which may be arrays."""
        changes = [new / old for new, old in zip(values, self.values(near), strict=True)]
        return {
            name: prod(
                (changes[i] ** float(n) for i, n in self.symbols.get(name, {}).items()),
                start=float(value),
            )
            for name, value in near.items()
        }


def _families(polynomials: Iterable[sp.Expr]) -> list[list[Powers]]:
    """Products that are added to each other, directly or not; the largest families first."""
    families: list[dict[Powers, None]] = []
    for polynomial in polynomials:
        for terms in _sums(polynomial):
            linked = [family for family in families if not family.keys().isdisjoint(terms)]
            families = [family for family in families if family not in linked]
            families.append(dict.fromkeys((*(p for family in linked for p in family), *terms)))
    ordered = [sorted(family) for family in families]
    return sorted(ordered, key=lambda family: (not family[0], -len(family), family))


def _sums(expression: sp.Expr) -> Iterator[list[Powers]]:
    for node in sp.preorder_traversal(expression):
        if node.is_Add:
            yield [powers_of(term) for term in node.args]
        elif node.is_Function:  # an angle is a ratio in itself
            yield from ([(), powers_of(symbol)] for symbol in sorted(node.free_symbols, key=str))


@lru_cache(maxsize=4096)
def powers_of(expression: sp.Expr) -> Powers:
    """The power of each symbol in a product. A sum is taken to scale as its first term."""
    form: Form = {}
    if expression.is_Symbol:
        form = {expression.name: ONE}
    elif expression.is_Pow:
        add(form, dict(powers_of(expression.base)), rational(expression.exp))
    elif not expression.is_Function:
        for part in expression.args if expression.is_Mul else expression.args[:1]:
            add(form, dict(powers_of(part)))
    return tuple(sorted(form.items()))
