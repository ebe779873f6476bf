"""Finding the ratios of like quantities in a formula.

The terms of a sum have the same dimension, so one over another is a pure number in any units.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice
from math import gcd, lcm, prod

import sympy as sp

from handcalc.algebra.rings import checkpoint
from handcalc.algebra.scalars import formula, rational, root

MOST_CANDIDATES = 7  # the simplest ratios, among which the best set is sought
MOST_TERMS = 12  # of each sum that are compared
LARGEST_NUMBER = 64  # in a ratio: a larger one comes from the frame's values

Powers = dict[sp.Symbol | int, int]  # a whole number stands for the ratio with that index
Term = tuple[Fraction, Powers]


@dataclass(frozen=True)
class Ratio:
    """A number times powers of symbols, such as 2Hh/(wL²)."""

    size: Fraction
    powers: Powers

    @property
    def formula(self) -> sp.Expr:
        return sp.Mul(formula(self.size), *(symbol**n for symbol, n in self.powers.items()))


def further_ratios(
    formulas: Iterable[sp.Expr], known: Sequence[Ratio], values: Mapping[sp.Symbol, float]
) -> list[Ratio]:
    """The ratios which, with those `known`, leave the formulas' sums plainest."""
    sums = [terms for one in formulas for terms in _sums(one)]
    found = {str(ratio.formula): ratio for terms in sums for ratio in _between(terms, values)}
    ratios = [found[key] for key in sorted(found, key=lambda key: (_bulk(found[key].powers), key))]
    plain = {
        tuple(sorted(map(str, r.powers.items()))): Ratio(Fraction(1), r.powers) for r in ratios
    }
    new = list(islice((r for r in plain.values() if _solved([*known, r])), MOST_CANDIDATES))

    def clutter(chosen: Sequence[Ratio]) -> tuple[int, float]:
        checkpoint()
        solved = _solved([*known, *chosen]) or {}
        left = sum(_clutter([_in_ratios(term, solved) for term in terms]) for terms in sums)
        return sum(_bulk(r.powers) for r in chosen), left + sum(r.size != 1 for r in chosen) / 2

    chosen: list[Ratio] = []
    for count in range(1, len(new) + 1):
        if not (sets := [s for s in combinations(new, count) if _solved([*known, *s])]):
            break
        chosen = list(min(sets, key=clutter))
    for i, ratio in enumerate(chosen):
        scaled = [ratio, *(other for other in ratios if other.powers == ratio.powers)]
        chosen = min(([*chosen[:i], one, *chosen[i + 1 :]] for one in scaled), key=clutter)
    return chosen


def eliminations(ratios: Mapping[sp.Symbol, Ratio]) -> dict[sp.Symbol, sp.Expr]:
    """One symbol for each ratio, in terms of the ratios' letters and the other symbols."""
    letters = list(ratios)
    return {
        symbol: Ratio(size, {letters[k] if type(k) is int else k: n for k, n in p.items()}).formula
        for symbol, (size, p) in (_solved(list(ratios.values())) or {}).items()
    }


def _sums(expression: sp.Expr) -> Iterator[list[Term]]:
    """The terms of each sum that are plain products of symbols."""
    for total in sorted(expression.atoms(sp.Add), key=sp.default_sort_key):
        terms = []
        for size, rest in (term.as_coeff_Mul() for term in total.args):
            powers = {} if rest == 1 else rest.as_powers_dict()
            if size.is_Rational and all(s.is_Symbol and n == int(n) for s, n in powers.items()):
                terms.append((rational(size), {s: int(n) for s, n in powers.items()}))
        if len(terms) > 1:
            yield terms[:MOST_TERMS]


def _between(terms: list[Term], values: Mapping[sp.Symbol, float]) -> Iterator[Ratio]:
    """One term over another, with the simpler on top or else the smaller: Hh/(wL²), and r/h."""
    for (a, above), (b, below) in combinations(terms, 2):
        powers = _times(above, below, -1)
        if len(powers) < 2 or not all(values[s] for s in powers):  # a designed Mp may be zero
            continue
        degree = gcd(*powers.values())
        way = (sum(powers.values()), prod(values[s] ** n for s, n in powers.items()) - 1)
        sign = -1 if way > (0, 0) else 1
        size = root(abs(a / b) ** sign, degree)
        if len(powers) == 2 or size.numerator * size.denominator > LARGEST_NUMBER:
            size = Fraction(1)
        yield Ratio(size, {s: sign * n // degree for s, n in powers.items()})


def _times(powers: Powers, other: Powers, power: int) -> Powers:
    both = {key: powers.get(key, 0) + power * other.get(key, 0) for key in powers | other}
    return {key: n for key, n in both.items() if n}


def _solved(ratios: Sequence[Ratio]) -> dict[sp.Symbol | int, Term] | None:
    """Each ratio solved for one of its symbols; None if one follows from the others."""
    solved: dict[sp.Symbol | int, Term] = {}
    for index, ratio in enumerate(ratios):
        size, powers = _in_ratios((ratio.size, ratio.powers), solved)
        symbols = [s for s in powers if type(s) is not int]
        free = [s for s in symbols if abs(powers[s]) == 1]
        if not free or len(symbols) == 1:  # a symbol alone is a pure number already
            return None
        symbol = min(free, key=lambda s: (-powers[s], str(s)))
        way = powers[symbol]
        value = size**-way, _times({symbol: 1, index: way}, powers, -way)
        solved = {s: _in_ratios(term, {symbol: value}) for s, term in solved.items()}
        solved[symbol] = value
    return solved


def _in_ratios(term: Term, solved: Mapping[sp.Symbol | int, Term]) -> Term:
    size, powers = term
    for symbol, (factor, others) in solved.items():
        if n := powers.get(symbol):
            size, powers = size * factor**n, _times(_times(powers, {symbol: 1}, -n), others, n)
    return size, powers


def _bulk(powers: Powers) -> int:
    return sum(min(abs(n), 2) for n in powers.values())


def _clutter(terms: list[Term]) -> int:
    """Roughly, how many letters and figures a sum has once its common factor is outside."""
    keys = {key for _, powers in terms for key in powers}
    common = {key: min(powers.get(key, 0) for _, powers in terms) for key in keys}
    sizes = [abs(size) for size, _ in terms]
    unit = Fraction(gcd(*(s.numerator for s in sizes)), lcm(*(s.denominator for s in sizes)))
    figures = sum(len(str(size / unit)) for size in sizes if size != unit)
    return figures + sum(2 * _bulk(_times(powers, common, -1)) for _, powers in terms)
