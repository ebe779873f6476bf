"""A series of corrections as users see it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from handcalc.algebra.printing import python
from handcalc.errors import InputError


@dataclass(frozen=True)
class Cycles:
    """The corrections to one portal: each is `ratio` times the last, and they add up to `sum`.

    A single correction, as where sway governs, has a ratio of 0.
    """

    first: sp.Expr
    ratio: sp.Expr
    sum: sp.Expr
    stopped: bool = False  # the cycles end part way, when the corrections reach `sum`

    def correction(self, n: Any) -> sp.Expr:
        """The correction made in cycle n, which is a whole number from 1, or a SymPy symbol."""
        if not isinstance(n, int | sp.Expr) or sp.S(n).is_positive is False:
            raise InputError(f"n: expected a cycle's number, from 1, or a symbol, not {n!r}")
        if not self.stopped:
            return self.first * self.ratio ** (n - 1)
        before, after = (
            sp.Min((1 - self.ratio**k) / (1 - self.ratio), sp.cancel(self.sum / self.first))
            for k in (n - 1, n)
        )
        return self.first * (after - before)

    @property
    def corrections(self) -> tuple[sp.Expr, ...]:
        """The corrections of the first three cycles."""
        return tuple(map(self.correction, (1, 2, 3)))

    def to_dict(self) -> dict[str, Any]:
        figures = {name: plain(getattr(self, name)) for name in ("first", "ratio", "sum")}
        return vars(self) | figures


@dataclass(frozen=True, kw_only=True)
class BeamCycles(Cycles):
    """The corrections to the portal under one beam of a frame."""

    beam: str
    combination: str
    kind: str  # "portal", for the paper's cycles or those on pins; or one of the further series


def rewritten(cycles: Cycles, rewrite: Callable[[sp.Expr], sp.Expr]) -> Cycles:
    """The same cycles, with values or other symbols put into their formulas."""
    return replace(cycles, first=rewrite(cycles.first), sum=rewrite(cycles.sum))


def plain(value: sp.Expr) -> float | str:
    """For JSON: a number, or a formula in Python's syntax."""
    return python(value) if value.free_symbols else float(value)
