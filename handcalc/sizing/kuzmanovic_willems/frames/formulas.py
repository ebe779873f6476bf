"""Kuzmanović and Willems's design in a frame's symbols: the same steps, in tracked numbers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isclose
from typing import Any

import sympy as sp

from handcalc.algebra.polynomials import tidy
from handcalc.algebra.printing import python
from handcalc.algebra.scalars import ZERO, Algebra, Tracked
from handcalc.closed_form.conditions.layout import lengths_above_zero
from handcalc.closed_form.conditions.reasoning import Reasoner
from handcalc.closed_form.inequalities import (
    Conditional,
    Inequality,
    Margin,
    Point,
    finite,
    from_margins,
    value_at,
)
from handcalc.closed_form.limits import Clock
from handcalc.closed_form.sampling import derive_nearby
from handcalc.frame.frozen import Frozen
from handcalc.frame.model import Frame
from handcalc.frame.steel import raise_to_limits
from handcalc.mechanics.fields import MomentField
from handcalc.sizing.distribution.sheet import Sheet
from handcalc.sizing.kuzmanovic_willems.frames.units import Descent, from_the_roof_down
from handcalc.tolerances import LAST_DIGITS

TIME_LIMIT = 60  # seconds


@dataclass(frozen=True, repr=False, eq=False)
class Formulas(Conditional):
    """The series' design, true wherever all the `conditions` hold: safe, but not always least."""

    _Mp: Mapping[str, Fraction]
    _weight: Fraction
    inequalities: tuple[Inequality, ...]
    descents: Mapping[str, Descent]  # the steps in symbols, by combination

    @cached_property
    def Mp(self) -> Mapping[str, sp.Expr]:
        return Frozen({group: tidy(Mp) for group, Mp in self._Mp.items()})

    @cached_property
    def weight(self) -> sp.Expr:
        return tidy(self._weight)

    def __repr__(self) -> str:
        return f"<Formulas {dict(self.Mp)} where {list(self.conditions)}>"

    def to_dict(self) -> dict[str, Any]:
        return {
            "conditions": list(map(python, self.conditions)),
            "Mp": {group: python(Mp) for group, Mp in self.Mp.items()},
            "weight": python(self.weight),
            "reasons": list(self.reasons),
        }


def closed_form(frame: Frame, Mp: Mapping[str, Fraction]) -> Formulas | str:
    """The formulas that give the design `Mp` at the symbols' values; or else why there are none."""

    def matching(point: Point, clock: Clock) -> Formulas | None:
        found = _derive_at(frame, point, clock)
        if not found or not found.contains(frame.values):
            return None
        pairs = ((value_at(found.Mp[group], frame.values), Mp[group]) for group in Mp)
        return found if all(isclose(*pair, rel_tol=10 * LAST_DIGITS) for pair in pairs) else None

    return derive_nearby(frame.symbols, matching, TIME_LIMIT)


def _derive_at(frame: Frame, point: Point, clock: Clock) -> Formulas | None:
    """Run the series in symbols at `point`. None if a comparison is tied there, as on an edge."""
    algebra = Algebra()
    sheet = Sheet(frame.rebuild(point, algebra))
    margins = _take_assumed(algebra, "the frame keeps its layout")
    descents = Frozen({name: from_the_roof_down(sheet, name) for name in sheet.loads})
    margins += [m for descent in descents.values() for unit in descent.units for m in unit.margins]
    fields = sheet.given_fields({name: descent.moments for name, descent in descents.items()})
    largest = {}
    for group, moments in _critical_moments(sheet.given, fields).items():
        largest[group], why = _greatest(moments, f"in {group}")
        margins += why
    margins += _take_assumed(algebra, "each span's peak stays where it is")
    Mp = raise_to_limits(sheet.given.groups, largest)
    margins += [(g.max - Mp[n], "a max is kept") for n, g in sheet.given.groups.items() if g.max]
    margins += _take_assumed(algebra, "the same limits govern")
    if any(isinstance(number, Tracked) and not Fraction(number) for number, _ in margins):
        return None
    strict = [*lengths_above_zero(sheet.given), *(x for M in Mp.values() for x in finite(M))]
    needed = Reasoner(clock, point).irredundant([*from_margins(margins), *strict])
    return Formulas(Frozen(Mp), sheet.given.weight(Mp), needed, descents)


def _take_assumed(algebra: Algebra, reason: str) -> list[Margin]:
    """Remove the comparisons that `algebra` has noted so far, and return them as margins."""
    margins: list[Margin] = [(number, reason) for number in algebra.assumed]
    algebra.assumed.clear()
    return margins


def _critical_moments(frame: Frame, fields: Mapping[str, MomentField]) -> dict[str, list[Fraction]]:
    """For each group, the moments at its members' critical sections in every combination."""
    moments: dict[str, list[Fraction]] = {group: [] for group in frame.groups}
    for field in fields.values():
        for name, member in frame.members.items():
            moments[member.group] += [M for _, M in field.critical(name)]
    return moments


def _greatest(moments: list[Fraction], where: str) -> tuple[Fraction, list[Margin]]:
    """The largest absolute moment, and the margins by which it exceeds ± each of the others."""
    either_way = [way * M for M in dict.fromkeys(moments) for way in (1, -1)]
    greatest = max(either_way, key=Fraction, default=ZERO)
    return greatest, [(greatest - M, f"the same moment is greatest {where}") for M in either_way]
