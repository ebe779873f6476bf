"""Evaluate regions' formulas at many points: in floats, then in decimals where in doubt."""

from __future__ import annotations

import decimal
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from handcalc.algebra.rings import checkpoint
from handcalc.closed_form.evaluation.bounded import DIGITS, DecimalValues, FloatValues
from handcalc.closed_form.inequalities import Inequality
from handcalc.errors import InputError, unknown

FloatArray = NDArray[np.float64]
Branch = tuple[Sequence[Inequality], Sequence[sp.Expr]]  # conditions, and the formulas under them

BLOCK = 32_768  # values at a time, so that the work stays in the processor's cache
FLOAT_RANGE = 250  # powers of ten that a product may span, leaving the rest for coefficients


@lru_cache(maxsize=4096)
def _degree(node: sp.Expr) -> float:
    """The most symbols that are multiplied or divided together on the way to its value."""
    if node.is_Pow:
        return _degree(node.base) * max(abs(float(node.exp)), 1)
    degrees = [float(node.is_Symbol), *map(_degree, node.args)]
    return sum(degrees) if node.is_Mul else max(degrees)


def as_arrays(given: Mapping[str, Any], defaults: Mapping[str, Any]) -> dict[str, FloatArray]:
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
    branches: Sequence[Branch],
    count: int,
    arrays: Mapping[str, FloatArray],
    zero: Iterable[str] = (),
) -> tuple[NDArray[np.intp], list[FloatArray]]:
    """The first branch that holds at each point, or -1; and its `count` formulas there, or NaN.

    No branch holds unless every symbol is finite and above zero, or at it for those in `zero`.
    """
    shape = next(iter(arrays.values())).shape
    flat = {sp.Symbol(name, positive=True): array.reshape(-1) for name, array in arrays.items()}
    size, may_be_zero = int(np.prod(shape)), set(zero)
    index, results = np.full(size, -1), [np.full(size, np.nan) for _ in range(count)]
    largest = 10 ** (FLOAT_RANGE / max([1, *map(_degree, _expressions(branches))]))
    with np.errstate(all="ignore"):
        for start in range(0, size, BLOCK):
            block = slice(start, start + BLOCK)
            # A symbol with one value throughout is worked once.
            given = {
                s: array[block] if array.strides[0] else array[:1] for s, array in flat.items()
            }
            ordinary, extreme = _classify_points(given, len(index[block]), may_be_zero, largest)
            found = index[block], [result[block] for result in results]
            doubtful = _fill(branches, FloatValues(given), ordinary, *found)
            _fill_in_decimals(branches, given, np.flatnonzero(doubtful | extreme), *found)
    return index.reshape(shape)[()], [result.reshape(shape)[()] for result in results]


def surely_met(inequalities: Sequence[Inequality], arrays: Mapping[str, FloatArray]) -> bool:
    """Whether floats alone show that some point meets them all."""
    values = FloatValues({sp.Symbol(name, positive=True): array for name, array in arrays.items()})
    with np.errstate(all="ignore"):
        return bool(np.any(reduce(operator.and_, (values.verdict(x)[1] for x in inequalities))))


def _expressions(branches: Sequence[Branch]) -> Iterator[sp.Expr]:
    for inequalities, formulas in branches:
        yield from (inequality.polynomial for inequality in inequalities)
        yield from formulas


def _classify_points(
    given: Mapping[sp.Symbol, FloatArray], size: int, may_be_zero: set[str], largest: float
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Of the valid points: those where floats cannot overflow or underflow, and the rest."""
    ordinary = np.ones(size, dtype=bool)
    possible = ordinary.copy()
    for symbol, array in given.items():
        if not 1 / largest < array.min() <= array.max() < largest:
            allowed_zero = (array == 0) & (symbol.name in may_be_zero)
            ordinary &= allowed_zero | ((array > 1 / largest) & (array < largest))
            possible &= allowed_zero | ((array > 0) & (array < np.inf))
    return ordinary, possible ^ ordinary


def _taken(array: FloatArray, at: NDArray[np.intp]) -> FloatArray:
    return array.take(at) if len(array) > 1 else array


def _fill(
    branches: Sequence[Branch],
    values: FloatValues,
    left: NDArray[np.bool_],
    index: NDArray[np.intp],
    results: Sequence[FloatArray],
) -> NDArray[np.bool_]:
    """Fill in the points that are `left`. Returns those still in doubt, which stay blank."""
    doubtful = np.zeros_like(left)
    for i, (inequalities, formulas) in enumerate(branches):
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
    branches: Sequence[Branch],
    given: Mapping[sp.Symbol, FloatArray],
    at: NDArray[np.intp],
    index: NDArray[np.intp],
    results: Sequence[FloatArray],
) -> None:
    """Work the points `at` again in longer and longer decimals."""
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
            doubtful = _fill(branches, DecimalValues(written), np.ones(at.size, dtype=bool), *found)
        for whole, part in zip((index, *results), (found[0], *found[1]), strict=True):
            whole[at] = part
        at = at[doubtful]
