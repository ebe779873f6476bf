"""Pickles of expressions that keep what was written out by hand, which SymPy would simplify."""

from dataclasses import dataclass
from typing import Any, TypeVar

import sympy as sp

from handcalc.algebra.renaming import MAY_BE_HELD, as_written

T = TypeVar("T")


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
        return as_written, (self.expression.func, *map(_packed, self.expression.args))


def _packed(value: Any) -> Any:
    if isinstance(value, (*MAY_BE_HELD, sp.UnevaluatedExpr, sp.Sum)):
        return _Packed(value)
    if type(value) in (list, tuple):
        return type(value)(map(_packed, value))
    return value
