"""Formulas over NumPy arrays. They are walked as trees: no code is made from a symbol's name."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from handcalc.closed_form.inequalities import Inequality
from handcalc.errors import InputError, unknown

Array = NDArray[np.float64]
Piece = tuple[Sequence[Inequality], Sequence[sp.Expr]]  # conditions, and the formulas under them

BLOCK = 16_384  # values at a time, so that the work stays in the processor's cache
EDGE = 1e-13  # rounding must not open a crack between two regions


class _Values(dict[Any, Any]):
    """Each expression's values, worked out once."""

    def __missing__(self, node: Any) -> Any:
        if isinstance(node, Inequality):
            greater, lesser = (self[side] for side in node.sides)
            value = greater > lesser * (1 + EDGE) if node.strict else greater >= lesser * (1 - EDGE)
        elif node.is_number:
            value = float(node)
        elif node.is_Pow:
            value = self[node.base] ** float(node.exp)
        else:
            value = reduce(
                operator.add if node.is_Add else operator.mul, map(self.__getitem__, node.args)
            )
        self[node] = value
        return value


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
    flat = {name: array.reshape(-1) for name, array in arrays.items()}
    size, may_be_zero = int(np.prod(shape)), set(zero)
    index, results = np.full(size, -1), [np.full(size, np.nan) for _ in range(count)]
    with np.errstate(all="ignore"):
        for start in range(0, size, BLOCK):
            block = slice(start, start + BLOCK)
            given = {sp.Symbol(name, positive=True): array[block] for name, array in flat.items()}
            left = np.ones(len(index[block]), dtype=bool)
            for symbol, array in given.items():
                left &= (array >= 0 if symbol.name in may_be_zero else array > 0) & (array < np.inf)
            everywhere = _Values(given)
            for i, (inequalities, formulas) in enumerate(pieces):
                inside = reduce(operator.and_, (everywhere[x] for x in inequalities), left)
                if (at := np.flatnonzero(inside)).size:
                    left = left ^ inside
                    here = _Values({symbol: array[at] for symbol, array in given.items()})
                    index[block][at] = i
                    for result, formula in zip(results, formulas, strict=True):
                        result[block][at] = here[formula]
    return index.reshape(shape)[()], [result.reshape(shape)[()] for result in results]
