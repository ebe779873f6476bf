"""The portal's design as users see it: attributes and JSON, and the `portal` command."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from handcalc.algebra.printing import python
from handcalc.algebra.scalars import ZERO
from handcalc.closed_form.region import Region
from handcalc.confirmation import Evidence
from handcalc.derivation.steps import Derivation
from handcalc.errors import InputError
from handcalc.frame.frozen import Frozen
from handcalc.frame.units import FORCE, LENGTH, Units, dimension_of
from handcalc.reading.building import read_units
from handcalc.reading.entries import Entry, NumberScope
from handcalc.report.result import Result
from handcalc.sizing.common import Optimum
from handcalc.sizing.kuzmanovic_willems.portal.conditions import reason
from handcalc.sizing.kuzmanovic_willems.portal.method import (
    ARGUMENTS,
    PortalDesign,
    least_weight_chart,
)
from handcalc.sizing.kuzmanovic_willems.series import H, L, P, V, reference_moments


class Validity(NamedTuple):
    """A condition for the design to be the minimum. `holds` is None while it rests on a symbol."""

    expression: sp.Rel
    holds: bool | None
    reason: str


@dataclass(frozen=True, repr=False)
class Portal(Result):
    """The paper's design, in exact SymPy numbers or in the symbols L, H, V and P.

    While the symbols leave the case open, this is the first of the `cases` that remain.
    """

    _found: PortalDesign

    @property
    def case(self) -> str:
        """series, stopped, sway, or on an edge balanced, corner, sway only or unloaded."""
        return self._found.case.name.value

    @cached_property
    def cases(self) -> Mapping[str, Portal]:
        """The design in each case that the values given leave open."""
        return Frozen({one.case.name.value: Portal(one) for one in self._found.each_case})

    @property
    def moments(self) -> Mapping[str, sp.Expr]:
        """M1 to M7. End moments are positive clockwise on the member, and M4 sagging."""
        return self._found.moments

    @property
    def Mp(self) -> Mapping[str, sp.Expr]:
        """The plastic moments of the left column, the beam and the right column."""
        return self._found.Mp

    @property
    def weight(self) -> sp.Expr:
        """Σ length × Mp."""
        return self._found.weight

    @property
    def optimal(self) -> bool | None:
        """Whether no design with equal columns is lighter; None if that depends on a symbol."""
        return self._found.optimal

    @property
    def optimum(self) -> Optimum | None:
        """The LP's minimum with equal columns; None unless all four values are given."""
        return self._found.optimum

    @property
    def excess(self) -> float | None:
        """The share by which the design is heavier than that minimum."""
        return self._found.excess

    @property
    def regions(self) -> tuple[Region, ...]:
        """The true minimum with equal columns, as closed forms in L, H, V and P.

        With all four values, the one that holds there; otherwise all. P is the size of its load.
        """
        return tuple(map(Region, self._found.regions))

    @cached_property
    def conditions(self) -> tuple[Validity, ...]:
        """All hold exactly when the design is as light as any with equal columns."""
        found = self._found
        return tuple(
            Validity(self._stated(relation), holds, reason(found.case, relation, found.mirrored))
            for relation, holds in found.conditions.items()
        )

    def _stated(self, stated: sp.Basic) -> sp.Basic:
        """A formula as users get it: in the symbols left open, or if none is, in L, H, V and P."""
        if stated.is_Relational:
            return stated.func(*map(self._stated, stated.args), evaluate=False)
        if not self._found.numeric:
            return self._found.value(stated)
        return stated.xreplace(reference_moments()).xreplace({P: -P if self._found.mirrored else P})

    def _evidence(self) -> Iterable[Evidence]:
        return self._found.evidence()

    def evaluate(self, /, **values: Any) -> dict[str, Any]:
        """The paper's `weight` and `Mp`, and the `optimum`, over NumPy arrays of L, H, V and P.

        The names of `portal`'s arguments will do too. Impossible portals give NaN.
        """
        from handcalc.sizing.kuzmanovic_willems.portal.arrays import evaluate

        given = {s.name: self._found.given.get(s) for s in ARGUMENTS.values()}
        if self._found.mirrored:
            given["P"] = -self._found.given[P]
        named = {ARGUMENTS[k].name if k in ARGUMENTS else k: v for k, v in values.items()}
        return evaluate(least_weight_chart(), named, given)

    def to_dict(self) -> dict[str, Any]:
        record = _design_dict(self) | {
            "optimum": self.optimum and self.optimum.to_dict(),
            "optimal": self.optimal,
            "excess": self.excess,
        }
        if not self._found.numeric:
            record["cases"] = [_design_dict(case) for case in self.cases.values()]
        if not self._found.numeric or not self.optimal:
            record["regions"] = [
                {
                    "conditions": [python(self._stated(c)) for c in region.conditions],
                    "Mp": {group: python(self._stated(Mp)) for group, Mp in region.Mp.items()},
                    "weight": python(self._stated(region.weight)),
                }
                for region in self.regions
            ]
        return record

    def _derive(self) -> Derivation:
        from handcalc.sizing.kuzmanovic_willems.portal.working import derive

        return derive(self._found)


def _design_dict(design: Portal) -> dict[str, Any]:
    def plain(value: sp.Expr) -> float | str:
        return python(value) if value.free_symbols else float(value)

    return {
        "case": design.case,
        "weight": plain(design.weight),
        "Mp": {member: plain(Mp) for member, Mp in design.Mp.items()},
        "moments": {name: plain(M) for name, M in design.moments.items()},
        "conditions": [
            c._asdict() | {"expression": python(c.expression)} for c in design.conditions
        ],
    }


def portal(
    span: Any = None,
    height: Any = None,
    vertical: Any = None,
    horizontal: Any = None,
    *,
    units: str | Mapping[str, str] | None = None,
) -> Portal:
    """Design a fixed-base portal by the series of Kuzmanović and Willems.

    `vertical` acts down at midspan, and `horizontal` to the right at beam level. A value left out
    stays a symbol. With `units`, such as "kN,m", a value may carry its own: "4500 mm".

    >>> portal(span=4, height=3, vertical=168, horizontal=84).weight
    980
    """
    scope = NumberScope(_units(units), {})
    given: dict[sp.Symbol, Fraction] = {}
    for (name, symbol), value in zip(
        ARGUMENTS.items(), (span, height, vertical, horizontal), strict=True
    ):
        if entry := Entry(value, name, scope):
            given[symbol] = entry.positive(LENGTH) if symbol in (L, H) else entry.number(FORCE)
    if given.get(V, ZERO) < 0:
        raise InputError("vertical: must not be negative; the method is for a downward load")
    mirrored = given.get(P, ZERO) < 0
    sizes = {symbol: abs(value) for symbol, value in given.items()}
    return Portal(PortalDesign(Frozen(sizes), mirrored, scope.units))


def _units(units: str | Mapping[str, str] | None) -> Units:
    """Read units that are given as a table, or as text such as "kN,m" in either order."""
    if isinstance(units, str):
        try:
            force, length = re.split(r"\s*[,;\s·*-]\s*", units.strip())
        except ValueError:
            raise InputError(
                f"units: expected a force and a length, as in kN,m, not {units!r}"
            ) from None
        with suppress(InputError):
            if dimension_of(force) == LENGTH:
                force, length = length, force
        units = {"force": force, "length": length}
    return read_units(Entry(units, "units", NumberScope(Units(), {})))
