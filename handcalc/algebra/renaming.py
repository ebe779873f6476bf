"""The same formulas in other symbols, still as they were written, which SymPy would simplify."""

from collections.abc import Mapping
from copy import copy
from dataclasses import is_dataclass
from typing import Any

import sympy as sp

MAY_BE_HELD = (sp.Add, sp.Mul, sp.Pow, sp.Function, sp.Max, sp.Min, sp.Rel, sp.And, sp.Or)


def is_evaluated(expression: sp.Expr) -> bool:
    """Whether SymPy has ordered an expression, so that it was not built with evaluate=False."""
    rebuilt = expression.func(*expression.args)
    return bool(rebuilt.func is expression.func and rebuilt.args == expression.args)


def as_written(kind: type, *parts: sp.Basic) -> sp.Basic:
    return kind(*parts, evaluate=False) if issubclass(kind, MAY_BE_HELD) else kind(*parts)


def renamed(expression: sp.Basic, symbols: Mapping[sp.Symbol, sp.Symbol]) -> sp.Basic:
    """The same expression in other symbols."""
    if not expression.args:
        return symbols.get(expression, expression)
    parts = tuple(renamed(part, symbols) for part in expression.args)
    if parts == expression.args:
        return expression
    if isinstance(expression, sp.Add | sp.Mul) and is_evaluated(expression):
        return expression.func(*parts)
    return as_written(expression.func, *parts)


def renamed_throughout(whole: Any, symbols: Mapping[sp.Symbol, sp.Symbol]) -> Any:
    """A copy of a formula, or of a record, dictionary or sequence of them, in other symbols."""
    if isinstance(whole, sp.Basic):
        return renamed(whole, symbols)
    if isinstance(whole, dict):
        return type(whole)(renamed_throughout(list(whole.items()), symbols))
    if isinstance(whole, list | tuple):
        parts = [renamed_throughout(part, symbols) for part in whole]
        return getattr(whole, "_make", type(whole))(parts)  # a named tuple has _make
    if is_dataclass(whole):
        record = copy(whole)
        vars(record).update(renamed_throughout(vars(whole), symbols))
        return record
    return whole
