"""Array arithmetic that carries a bound on its rounding error.

Formulas are walked as trees, so no code is ever made from a symbol's name.
"""

from __future__ import annotations

import decimal
import operator
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property, lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp

from handcalc.closed_form.inequalities import Inequality
from handcalc.tolerances import GAP, LAST_DIGITS

EDGE = LAST_DIGITS  # rounding must not open a crack between two regions
ACCURACY = GAP / 10  # of every value given, relatively
DIGITS = (60, 600)  # tried in turn where floats will not do


class FloatValues(dict[Any, Any]):
    """Each expression's values in floats, worked out once, and their relative `errors`."""

    rounding: Any = 2.0**-52

    def __init__(self, given: Mapping[sp.Symbol, Any]) -> None:
        super().__init__(given)
        self.given = given
        self.errors: dict[sp.Expr, Any] = dict.fromkeys(given, self.rounding)
        self._verdicts: dict[Inequality, tuple[Any, Any]] = {}

    def __missing__(self, node: sp.Expr) -> Any:
        if _is_number(node):
            value, error = self._number(node), self.rounding
        elif node.is_Pow:
            value = self._power(self[node.base], node.exp)
            error = self.errors[node.base] * abs(node.exp.p) + self.rounding
        elif node.is_Function:
            angle = self[node.args[0]]
            value = self._circular(node.func, angle)
            # No slope of a sine, cosine or tangent is over 1 + its square.
            slip = abs(angle) * self.errors[node.args[0]] * (1 + value * value)
            error = slip / abs(value) + 4 * self.rounding
        else:
            combine = operator.mul if node.is_Mul else operator.add
            value = reduce(combine, map(self.__getitem__, node.args))
            error = sum(map(self.errors.__getitem__, node.args), len(node.args) * self.rounding)
            if node.is_Add and (negative := _may_be_negative(node)):
                # The terms' sizes add up to no more than the sum's, and twice these.
                against = reduce(operator.add, (abs(self[term]) for term in negative))
                value, error = self._cancelled(value, against, error)
        self[node], self.errors[node] = value, error
        return value

    def _number(self, number: sp.Expr) -> Any:
        return _as_float(number)

    def _power(self, base: Any, power: sp.Rational) -> Any:
        return base ** float(power)

    def _circular(self, function: Any, angles: Any) -> Any:
        return getattr(np, function.__name__)(angles)

    def _cancelled(self, value: Any, against: Any, error: Any) -> tuple[Any, Any]:
        """A sum and its error, from the size of its negative terms and the error of each term."""
        shares = against / value
        if isinstance(error, float):  # one bound for all the points saves time, if it will do
            worst = error * (1 + 2 * float(max(shares.max(), -shares.min())))
            if worst < ACCURACY / 10:
                return value, worst
        return value, error * (1 + 2 * abs(shares))

    def is_accurate(self, formula: sp.Expr) -> Any:
        return self.errors[formula] < ACCURACY

    def verdict(self, inequality: Inequality) -> tuple[Any, Any]:
        """The points at which an inequality may hold, and those at which it surely does."""
        if inequality not in self._verdicts:
            self._verdicts[inequality] = self._verdict(inequality)
        return self._verdicts[inequality]

    def _verdict(self, inequality: Inequality) -> tuple[Any, Any]:
        greater, lesser = (self[side] for side in inequality.sides)
        if not inequality.strict and _compares_products(inequality):
            holds = greater >= lesser * (1 - EDGE)
            return holds, holds
        margin = EDGE + sum(self.errors[side] for side in inequality.sides)
        gap, slip = greater - lesser, margin * (abs(greater) + abs(lesser))
        return np.logical_not(gap < -slip), gap > slip


class DecimalValues(FloatValues):
    """Values and their errors in decimals, to the precision of the current context."""

    def __init__(self, given: Mapping[sp.Symbol, Any]) -> None:
        self.digits = decimal.getcontext().prec
        self.rounding = Decimal(10) ** (1 - self.digits)
        super().__init__(given)

    def _number(self, number: sp.Expr) -> Decimal:
        return _as_decimal(number, self.digits)

    def _power(self, base: Any, power: sp.Rational) -> Any:
        if power.q > 1:
            base = np.sqrt(base) if power.q == 2 else base ** (1 / Decimal(power.q))
        return base**power.p

    def _circular(self, function: Any, angles: Any) -> Any:
        exact = (function(sp.Rational(*angle.as_integer_ratio())) for angle in angles)
        return np.array([_as_decimal(value, self.digits) for value in exact])

    def _cancelled(self, value: Any, against: Any, error: Any) -> tuple[Any, Any]:
        slip = error * (abs(value) + 2 * against)
        # What all the digits cannot tell from zero is zero.
        zero = abs(value) <= slip if self.digits == DIGITS[-1] else slip == 0
        nothing = np.array(Decimal(0))
        return np.where(zero, nothing, value), np.where(zero, nothing, slip / abs(value))

    def _verdict(self, inequality: Inequality) -> tuple[Any, Any]:
        gap = inequality.polynomial
        holds = self[gap] > 0 if inequality.strict else self[gap] >= 0
        if not inequality.strict and not np.all(holds):
            holds = reduce(operator.or_, (near[gap] >= 0 for near in self._neighbours), holds)
        known = self.is_accurate(gap) | (self.digits == DIGITS[-1])
        return holds | np.logical_not(known), holds & known

    @cached_property
    def _neighbours(self) -> list[DecimalValues]:
        """A point that rounding has moved just over an edge still counts as on it."""
        return [
            DecimalValues({**self.given, symbol: values * (1 + way * Decimal(EDGE))})
            for symbol, values in self.given.items()
            for way in (1, -1)
        ]


@lru_cache(maxsize=4096)
def _as_float(number: sp.Expr) -> float:
    return float(number.evalf(30))


@lru_cache(maxsize=4096)
def _as_decimal(number: sp.Expr, digits: int) -> Decimal:
    return Decimal(str(number.evalf(digits, maxn=2 * digits))).normalize()


@lru_cache(maxsize=4096)
def _is_number(node: sp.Expr) -> bool:
    return bool(node.is_number)


@lru_cache(maxsize=4096)
def _may_be_negative(total: sp.Add) -> tuple[sp.Expr, ...]:
    return tuple(term for term in total.args if not _never_negative(term))


@lru_cache(maxsize=4096)
def _never_negative(node: sp.Expr) -> bool:
    if node.is_number:
        return _as_float(node) >= 0
    if node.is_Pow:
        return not node.exp.is_Integer or _never_negative(node.base)
    return not node.is_Function and all(map(_never_negative, node.args))


@lru_cache(maxsize=4096)
def _compares_products(inequality: Inequality) -> bool:
    return not any(side.has(sp.Add) for side in inequality.sides)
