"""The paper's design of one portal, its conditions, and the LP's check of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp

from handcalc.algebra.printing import python
from handcalc.algebra.scalars import formula, rational
from handcalc.closed_form.results import Search
from handcalc.derivation.steps import Condition, Derivation
from handcalc.errors import SolverError
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.units import Units
from handcalc.lp import problems
from handcalc.reading.building import build
from handcalc.report.result import Result
from handcalc.sizing.common import Optimum
from handcalc.sizing.kuzmanovic_willems.portal.designs import Case, cases, factored
from handcalc.sizing.kuzmanovic_willems.series import (
    M4,
    MOMENTS,
    H,
    L,
    P,
    V,
    portal_frame,
    reference_moments,
)
from handcalc.tolerances import LP_ROUNDING

if TYPE_CHECKING:
    from handcalc.closed_form.all_regions.atlas import Atlas
    from handcalc.closed_form.region import Region

ARGUMENTS = {"span": L, "height": H, "vertical": V, "horizontal": P}
MEMBER_NAMES = {"left": "AB", "beam": "BD", "right": "DE"}


@cache
def _design_chart() -> Atlas:
    """The true minimum of every portal, which is the same whatever values were given."""
    return Search("design", all_regions=True).run(portal_frame())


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

    _given: Mapping[sp.Symbol, Fraction]  # with P to the right
    _mirrored: bool
    _units: Units
    _chosen: Case | None = None

    @cached_property
    def _values(self) -> Mapping[sp.Symbol, sp.Expr]:
        """Of the symbols given, and of MB and MS."""
        given = {symbol: formula(value) for symbol, value in self._given.items()}
        return given | {M: value.xreplace(given) for M, value in reference_moments().items()}

    def _value(self, expression: sp.Expr) -> sp.Expr:
        value = expression.xreplace(self._values)
        return factored(value) if value.free_symbols else value

    def _holds(self, relation: sp.Rel) -> bool | None:
        verdict = relation.func(self._value(relation.lhs - relation.rhs), 0)
        return None if verdict.free_symbols else bool(verdict)

    @property
    def _numeric(self) -> bool:
        return len(self._given) == len(ARGUMENTS)

    @cached_property
    def _cases(self) -> list[Case]:
        """Those that may apply. One on an edge is certain before the range beside it is."""
        verdicts = {case: {self._holds(c) for c in case.when} for case in cases().values()}
        certain = [case for case, found in verdicts.items() if found == {True}]
        possible = [case for case, found in verdicts.items() if False not in found]
        return [self._chosen] if self._chosen else certain[-1:] or possible

    @property
    def _case(self) -> Case:
        return self._cases[0]

    @property
    def case(self) -> str:
        """series, stopped, sway, or on an edge balanced, corner, sway only or unloaded."""
        return self._case.name

    @cached_property
    def cases(self) -> Mapping[str, Portal]:
        """The design in each case that the values given leave open."""
        given = self._given, self._mirrored, self._units
        return Frozen({case.name: Portal(*given, case) for case in self._cases})

    @cached_property
    def moments(self) -> Mapping[str, sp.Expr]:
        """M1 to M7. End moments are positive clockwise on the member, and M4 sagging."""
        moments = [self._case.moments[M] for M in MOMENTS]
        if self._mirrored:
            moments = [self._case.moments[M] * (1 if M == M4 else -1) for M in MOMENTS[::-1]]
        return Frozen({f"M{i}": self._value(M) for i, M in enumerate(moments, 1)})

    @cached_property
    def Mp(self) -> Mapping[str, sp.Expr]:
        Mp = [self._value(Mp) for Mp in self._case.Mp.values()]
        return Frozen(zip(self._case.Mp, Mp[::-1] if self._mirrored else Mp, strict=True))

    @cached_property
    def weight(self) -> sp.Expr:
        return self._value(self._case.weight)

    @cached_property
    def _conditions(self) -> list[Condition]:
        """As the working has them, with the load from the left."""
        return self._judged("left")

    def _judged(self, windward: str) -> list[Condition]:
        from handcalc.sizing.kuzmanovic_willems.portal.conditions import conditions

        return conditions(self._case, self._holds, self._value if self._numeric else None, windward)

    @cached_property
    def conditions(self) -> tuple[Validity, ...]:
        """All hold exactly when the design is as light as any with equal columns."""
        judged = self._judged("right") if self._mirrored else self._conditions
        return tuple(Validity(self._stated(c.relation), c.holds, c.reason) for c in judged)

    def _stated(self, stated: sp.Basic) -> sp.Basic:
        """In the symbols that remain; with all four values, in L, H, V and P as they were given."""
        if stated.is_Relational:
            return stated.func(*map(self._stated, stated.args), evaluate=False)
        if not self._numeric:
            return self._value(stated)
        return stated.xreplace(reference_moments()).xreplace({P: -P if self._mirrored else P})

    @property
    def optimal(self) -> bool | None:
        """None while it rests on a symbol."""
        verdicts = {condition.holds for condition in self._conditions}
        if len(self._cases) > 1 or (None in verdicts and False not in verdicts):
            return None
        return False not in verdicts

    @cached_property
    def optimum(self) -> Optimum | None:
        """The LP's minimum with equal columns; None unless all four values are given."""
        if not self._numeric:
            return None
        return self._least(self._frame())

    @property
    def excess(self) -> float | None:
        if not self.optimum:
            return None
        return 0.0 if self.optimal else float(self.weight / self._least_weight - 1)

    @cached_property
    def _least_weight(self) -> sp.Expr:
        """Exactly: just past a condition, the excess is less than an LP can see."""
        return self._value(self.regions[0].weight)

    @cached_property
    def regions(self) -> tuple[Region, ...]:
        """The true minimum with equal columns, as closed forms in L, H, V and P.

        With all four values, the one that holds there; otherwise all. P is the size of its load.
        """
        if not self._numeric:
            return tuple(self._chart.regions)
        if not self.weight:
            return ()
        atlas = Search("design").run(self._frame(symbolic=True))
        if not atlas.regions:
            raise SolverError(f"the minimum has no closed form here: {atlas.missing}")
        return tuple(atlas.regions)

    @property
    def _chart(self) -> Atlas:
        return _design_chart()

    def _frame(self, symbolic: bool = False, **tables: Any) -> Frame:
        """With a symbol for each value left out, and if `symbolic` for all that are not zero."""
        values = {s: self._given.get(s, portal_frame().values[s.name]) for s in ARGUMENTS.values()}
        symbols = {s: v for s, v in values.items() if v and (symbolic or s not in self._given)}
        return build(
            symbols={symbol.name: value for symbol, value in symbols.items()},
            portal={name: s.name if s in symbols else values[s] for name, s in ARGUMENTS.items()},
            units=vars(self._units) if self._units else None,
            **tables,
        )

    @cached_property
    def _frame_of_three(self) -> Frame:
        """With a section for each member."""
        ends = {group: {"from": name[0], "to": name[1]} for group, name in MEMBER_NAMES.items()}
        return self._frame(members={MEMBER_NAMES[g]: m | {"group": g} for g, m in ends.items()})

    @staticmethod
    def _least(frame: Frame) -> Optimum:
        if not (minimum := problems.least_weight(frame)):
            raise SolverError("the LP found no design for the portal")
        return Optimum.of(minimum)

    @cached_property
    def _load_factor(self) -> float:
        Mp = {member: rational(self._value(Mp)) for member, Mp in self._case.Mp.items()}
        return problems.collapse_factor(self._frame_of_three, Mp)

    def _confirmed(self) -> Portal:
        if self.optimum and self.weight:
            least = float(self.weight if self.optimal else self._least_weight)
            if self._load_factor < 1 - LP_ROUNDING or self.optimum.excess(least):
                raise SolverError("the LP does not confirm the portal's design, so it is withheld")
        return self

    def evaluate(self, /, **values: Any) -> dict[str, Any]:
        """The paper's `weight` and `Mp`, and the `optimum`, over NumPy arrays of L, H, V and P.

        The names of `portal`'s arguments will do too. Impossible portals give NaN.
        """
        from handcalc.sizing.kuzmanovic_willems.portal.arrays import evaluate

        given = {s.name: self._given.get(s) for s in ARGUMENTS.values()}
        if self._mirrored:
            given["P"] = -self._given[P]
        named = {ARGUMENTS[k].name if k in ARGUMENTS else k: v for k, v in values.items()}
        return evaluate(self._chart, named, given)

    def to_dict(self) -> dict[str, Any]:
        record = self._design_dict() | {
            "optimum": self.optimum and self.optimum.to_dict(),
            "optimal": self.optimal,
            "excess": self.excess,
        }
        if not self._numeric:
            record["cases"] = [case._design_dict() for case in self.cases.values()]
        if not self._numeric or not self.optimal:
            record["regions"] = [
                {
                    "conditions": [python(self._stated(c)) for c in region.conditions],
                    "Mp": {group: python(self._stated(Mp)) for group, Mp in region.Mp.items()},
                    "weight": python(self._stated(region.weight)),
                }
                for region in self.regions
            ]
        return record

    def _design_dict(self) -> dict[str, Any]:
        def plain(value: sp.Expr) -> float | str:
            return python(value) if value.free_symbols else float(value)

        return {
            "case": self.case,
            "weight": plain(self.weight),
            "Mp": {member: plain(Mp) for member, Mp in self.Mp.items()},
            "moments": {name: plain(M) for name, M in self.moments.items()},
            "conditions": [
                c._asdict() | {"expression": python(c.expression)} for c in self.conditions
            ],
        }

    def _derive(self) -> Derivation:
        from handcalc.sizing.kuzmanovic_willems.portal.report import derive

        return derive(self)
