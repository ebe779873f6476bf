"""What a formula gives on a calculator, and how much rounding its abbreviations can cost."""

import math
from collections.abc import Iterable, Mapping, Sequence
from random import Random

import sympy as sp

from handcalc.algebra.rings import checkpoint

ROUNDING = 5e-4  # the most that four significant figures can be out by
GOOD_TO = 3e-3  # what that may cost a short form
TRIALS, KEPT = 200, 20  # points that are drawn around the given one, and used
REACH = 4  # the factor by which a symbol is moved, at most

Values = Mapping[sp.Symbol, float]


def evaluated(formula: sp.Expr, values: Values) -> float:
    """In floats; NaN if it has no real value."""
    if formula.is_Symbol:
        return values[formula]
    if formula.is_Rational:
        return int(formula.p) / int(formula.q)
    parts = [evaluated(part, values) for part in formula.args]
    if formula.is_Add:
        return sum(parts)
    if formula.is_Mul:
        return math.prod(parts)
    try:
        return (
            math.pow(*parts)
            if formula.is_Pow
            else float(formula.func(*parts) if parts else formula)
        )
    except (ValueError, OverflowError, TypeError):
        return math.nan


def with_letters(
    where: Mapping[sp.Symbol, sp.Expr], values: Values, rounded: sp.Symbol | None = None
) -> dict[sp.Symbol, float]:
    """The values, and each abbreviation's. One that is `rounded` is out by the most it can be."""
    found = dict(values)
    for letter, meaning in where.items():
        found[letter] = evaluated(meaning, found) * (1 + ROUNDING * (letter == rounded))
    return found


def rounding_error(formula: sp.Expr, where: Mapping[sp.Symbol, sp.Expr], values: Values) -> float:
    """The share by which the result is out if every abbreviation is rounded the worst way."""
    checkpoint()
    exact = evaluated(formula, with_letters(where, values))
    out = sum(abs(evaluated(formula, with_letters(where, values, s)) - exact) for s in where)
    return 0 if not out else out / abs(exact) if exact and math.isfinite(out) else math.inf


def points_around(here: Values, at_least_zero: Sequence[sp.Expr]) -> Iterable[Values]:
    """The same few points every time, each of which meets the conditions."""
    random, found, symbols = Random(0), [here], sorted(here, key=str)
    for trial in range(TRIALS):
        checkpoint()
        start, reach = (here, REACH) if trial % 2 else (found[-1], REACH**0.5)
        point = {symbol: start[symbol] * reach ** random.uniform(-1, 1) for symbol in symbols}
        if all(evaluated(condition, point) >= 0 for condition in at_least_zero):
            found.append(point)
        if len(found) > KEPT:
            break
    return found[1:]
