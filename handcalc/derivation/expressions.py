"""Copies of expressions that keep what was written out by hand, which SymPy would simplify."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import sympy as sp

T = TypeVar("T")

_MAY_BE_HELD = (sp.Add, sp.Mul, sp.Pow, sp.Function, sp.Max, sp.Min, sp.Rel, sp.And, sp.Or)


def is_evaluated(expression: sp.Expr) -> bool:
    """Whether SymPy has ordered an expression, so that it was not built with evaluate=False."""
    rebuilt = expression.func(*expression.args)
    return bool(rebuilt.func is expression.func and rebuilt.args == expression.args)


def renamed(expression: sp.Basic, symbols: Mapping[sp.Symbol, sp.Symbol]) -> sp.Basic:
    """The same expression in other symbols."""
    if not expression.args:
        return symbols.get(expression, expression)
    parts = tuple(renamed(part, symbols) for part in expression.args)
    if parts == expression.args:
        return expression
    if isinstance(expression, sp.Add | sp.Mul) and is_evaluated(expression):
        return expression.func(*parts)
    return _as_written(expression.func, *parts)


def pickled_as_written(step: type[T]) -> type[T]:
    """Make a class of step pickle its expressions unevaluated. SymPy would turn 2 + 3 into 5."""

    def state(self: T) -> dict[str, Any]:
        return {name: _packed(value) for name, value in vars(self).items()}

    step.__getstate__ = state  # type: ignore[method-assign, assignment]
    return step


@dataclass(frozen=True)
class _Packed:
    expression: sp.Basic

    def __reduce__(self) -> tuple[Any, ...]:
        return _as_written, (self.expression.func, *map(_packed, self.expression.args))


def _packed(value: Any) -> Any:
    if isinstance(value, (*_MAY_BE_HELD, sp.UnevaluatedExpr, sp.Sum)):
        return _Packed(value)
    if type(value) in (list, tuple):
        return type(value)(map(_packed, value))
    return value


def _as_written(kind: type, *parts: sp.Basic) -> sp.Basic:
    return kind(*parts, evaluate=False) if issubclass(kind, _MAY_BE_HELD) else kind(*parts)
