"""Formulas over NumPy arrays. They are walked as trees: no code is made from a symbol's name.

Each value carries a bound on its rounding error. The few points at which floats leave a formula or
a condition in doubt, because terms cancel, are worked again in long decimals.
"""

from __future__ import annotations

import decimal
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property, lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from handcalc.algebra.rings import checkpoint
from handcalc.closed_form.conditions.inequalities import Inequality
from handcalc.errors import InputError, unknown

Array = NDArray[np.float64]
Piece = tuple[Sequence[Inequality], Sequence[sp.Expr]]  # conditions, and the formulas under them

BLOCK = 32_768  # values at a time, so that the work stays in the processor's cache
EDGE = 1e-13  # rounding must not open a crack between two regions
ACCURACY = 1e-10  # of every value given, relatively
DIGITS = (60, 600)  # tried in turn where floats will not do
FLOAT_RANGE = 250  # powers of ten that a product may span, leaving the rest for coefficients


class _Values(dict[Any, Any]):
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
        """Where it may hold, and where it surely does."""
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


class _LongValues(_Values):
    """The same in decimals, to the precision of the current context."""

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
    def _neighbours(self) -> list[_LongValues]:
        """A point that rounding has moved just over an edge still counts as on it."""
        return [
            _LongValues({**self.given, symbol: values * (1 + way * Decimal(EDGE))})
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
    return all(map(_never_negative, node.args))


@lru_cache(maxsize=4096)
def _compares_products(inequality: Inequality) -> bool:
    return not any(side.has(sp.Add) for side in inequality.sides)


@lru_cache(maxsize=4096)
def _degree(node: sp.Expr) -> float:
    """The most symbols that are multiplied or divided together on the way to its value."""
    if node.is_Pow:
        return _degree(node.base) * max(abs(float(node.exp)), 1)
    degrees = [float(node.is_Symbol), *map(_degree, node.args)]
    return sum(degrees) if node.is_Mul else max(degrees)


def as_arrays(given: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, Array]:
    """The values given and the rest at their defaults, all of one shape."""
    arrays = {}
    for name, value in (dict(defaults) | dict(given)).items():
        if name not in defaults:
            raise unknown("symbol", name, defaults)
        if value is None:
            raise InputError(f"{name}: give it a value")
        try:
            arrays[name] = np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"{name}: expected a number or an array of numbers") from None
    try:
        return dict(zip(arrays, np.broadcast_arrays(*arrays.values()), strict=True))
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in arrays.items() if a.shape)
        raise InputError(f"the arrays' shapes do not match: {shapes}") from None


def evaluate(
    pieces: Sequence[Piece], count: int, arrays: Mapping[str, Array], zero: Iterable[str] = ()
) -> tuple[NDArray[np.intp], list[Array]]:
    """The first piece that holds at each point, or -1; and its `count` formulas there, or NaN.

    No piece holds unless every symbol is finite and above zero, or at it for those in `zero`.
    """
    shape = next(iter(arrays.values())).shape
    flat = {sp.Symbol(name, positive=True): array.reshape(-1) for name, array in arrays.items()}
    size, may_be_zero = int(np.prod(shape)), set(zero)
    index, results = np.full(size, -1), [np.full(size, np.nan) for _ in range(count)]
    largest = 10 ** (FLOAT_RANGE / max([1, *map(_degree, _expressions(pieces))]))
    with np.errstate(all="ignore"):
        for start in range(0, size, BLOCK):
            block = slice(start, start + BLOCK)
            # A symbol with one value throughout is worked once.
            given = {
                s: array[block] if array.strides[0] else array[:1] for s, array in flat.items()
            }
            ordinary, extreme = _sorted_out(given, len(index[block]), may_be_zero, largest)
            found = index[block], [result[block] for result in results]
            doubtful = _fill(pieces, _Values(given), ordinary, *found)
            _fill_in_decimals(pieces, given, np.flatnonzero(doubtful | extreme), *found)
    return index.reshape(shape)[()], [result.reshape(shape)[()] for result in results]


def surely_met(inequalities: Sequence[Inequality], arrays: Mapping[str, Array]) -> bool:
    """Whether floats alone show that some point meets them all."""
    values = _Values({sp.Symbol(name, positive=True): array for name, array in arrays.items()})
    with np.errstate(all="ignore"):
        return bool(np.any(reduce(operator.and_, (values.verdict(x)[1] for x in inequalities))))


def _expressions(pieces: Sequence[Piece]) -> Iterator[sp.Expr]:
    for inequalities, formulas in pieces:
        yield from (inequality.polynomial for inequality in inequalities)
        yield from formulas


def _sorted_out(
    given: Mapping[sp.Symbol, Array], size: int, may_be_zero: set[str], largest: float
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The possible points: those where floats cannot overflow or underflow, and the others."""
    ordinary = np.ones(size, dtype=bool)
    possible = ordinary.copy()
    for symbol, array in given.items():
        if not 1 / largest < array.min() <= array.max() < largest:
            allowed_zero = (array == 0) & (symbol.name in may_be_zero)
            ordinary &= allowed_zero | ((array > 1 / largest) & (array < largest))
            possible &= allowed_zero | ((array > 0) & (array < np.inf))
    return ordinary, possible ^ ordinary


def _taken(array: Array, at: NDArray[np.intp]) -> Array:
    return array.take(at) if len(array) > 1 else array


def _fill(
    pieces: Sequence[Piece],
    values: _Values,
    left: NDArray[np.bool_],
    index: NDArray[np.intp],
    results: Sequence[Array],
) -> NDArray[np.bool_]:
    """Fill in the points that are `left`. Gives those still in doubt, which stay blank."""
    doubtful = np.zeros_like(left)
    for i, (inequalities, formulas) in enumerate(pieces):
        checkpoint()
        verdicts = [values.verdict(inequality) for inequality in inequalities]
        inside = reduce(operator.and_, (may for may, _ in verdicts), left)
        left = left ^ inside
        for may, surely in verdicts:
            if surely is not may:
                doubtful |= inside & np.logical_not(surely)
        if not (at := np.flatnonzero(inside)).size:
            continue
        here = type(values)({symbol: _taken(array, at) for symbol, array in values.given.items()})
        index[at] = i
        for result, formula in zip(results, formulas, strict=True):
            result[at] = here[formula]
            if (accurate := here.is_accurate(formula)) is not True:
                doubtful[at] |= np.logical_not(accurate)
        if not left.any():
            break
    if doubtful.any():
        index[doubtful] = -1
        for result in results:
            result[doubtful] = np.nan
    return doubtful


def _fill_in_decimals(
    pieces: Sequence[Piece],
    given: Mapping[sp.Symbol, Array],
    at: NDArray[np.intp],
    index: NDArray[np.intp],
    results: Sequence[Array],
) -> None:
    for digits in DIGITS:
        if not at.size:
            return
        # Each number is taken as it was written, as in a frame file: 0.1 is one tenth.
        written = {
            symbol: np.array([Decimal(repr(x)) for x in _taken(array, at).tolist()])
            for symbol, array in given.items()
        }
        found = index[at], [result[at] for result in results]
        with decimal.localcontext(decimal.Context(digits, traps=[])):
            doubtful = _fill(pieces, _LongValues(written), np.ones(at.size, dtype=bool), *found)
        for whole, part in zip((index, *results), (found[0], *found[1]), strict=True):
            whole[at] = part
        at = at[doubtful]
