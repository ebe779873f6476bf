"""The series' design of a frame in its symbols: the same steps, in tracked numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import isclose
from random import Random
from typing import Any

import sympy as sp

from handcalc.closed_form.inequalities import (
    Conditional,
    Inequality,
    Point,
    at_least_zero,
    value_at,
)
from handcalc.closed_form.limits import Clock, NoClosedForm, OutOfTime
from handcalc.closed_form.polynomials import tidy
from handcalc.closed_form.printing import python
from handcalc.closed_form.reasoning import Reasoner
from handcalc.errors import InputError
from handcalc.frame.groups import raise_to_limits
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.scalars import ZERO, Algebra, Tracked
from handcalc.mechanics.fields import MomentField
from handcalc.sizing.distribution.sheet import Sheet
from handcalc.sizing.kuzmanovic_willems.units import Descent, Margin, from_the_roof_down

TIME_LIMIT = 60  # seconds
NEARBY = 40  # points that are tried, when the symbols' values lie on an edge


@dataclass(frozen=True, repr=False, eq=False)
class Formulas(Conditional):
    """What the series gives wherever all the `conditions` hold: safe, but not always least."""

    Mp: Mapping[str, sp.Expr]
    weight: sp.Expr
    _inequalities: tuple[Inequality, ...]
    _descents: Mapping[str, Descent]

    def __repr__(self) -> str:
        return f"<Formulas {dict(self.Mp)} where {list(self.conditions)}>"

    def _give(self, point: Point, Mp: Mapping[str, Fraction]) -> bool:
        """Whether the conditions hold at a point, and the formulas give this design there."""
        return self._contains(point) and all(
            isclose(value_at(self.Mp[group], point), Mp[group], rel_tol=1e-12) for group in Mp
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "conditions": list(map(python, self.conditions)),
            "Mp": {group: python(Mp) for group, Mp in self.Mp.items()},
            "weight": python(self.weight),
            "reasons": list(self.reasons),
        }


def in_symbols(frame: Frame, Mp: Mapping[str, Fraction]) -> tuple[Formulas, ...]:
    """None if they are too long, or the frame is rectangular only at the values given."""
    clock = Clock(TIME_LIMIT)
    try:
        with clock.enforced():
            for point in _at_and_around(frame.values):
                found = _derived(frame, point, clock)
                if found and found._give(frame.values, Mp):
                    return (found,)
    except (InputError, NoClosedForm, OutOfTime):
        pass
    return ()


def _at_and_around(values: Point) -> Iterator[Point]:
    """Round values often lie on an edge, where a condition's direction cannot be told."""
    yield values
    draw = Random(0)
    for _ in range(NEARBY):
        yield {n: v * (1 + Fraction(draw.randint(-999, 999), 10**12)) for n, v in values.items()}


def _derived(frame: Frame, point: Point, clock: Clock) -> Formulas | None:
    """None at a point on an edge."""
    algebra = Algebra(clock.check)
    sheet = Sheet(frame.rebuild(point, algebra))
    margins = _noted(algebra, "the frame keeps its layout")
    descents = Frozen({name: from_the_roof_down(sheet, name) for name in sheet.loads})
    margins += [m for descent in descents.values() for unit in descent.units for m in unit.margins]
    fields = sheet.given_fields({name: descent.moments for name, descent in descents.items()})
    largest = {}
    for group, moments in _critical_moments(sheet.given, fields).items():
        largest[group], why = _greatest(moments, f"in {group}")
        margins += why
    margins += _noted(algebra, "each span's peak stays where it is")
    Mp = raise_to_limits(sheet.given.groups, largest)
    margins += [(g.max - Mp[n], "a max is kept") for n, g in sheet.given.groups.items() if g.max]
    margins += _noted(algebra, "the same limits govern")
    if any(isinstance(number, Tracked) and not Fraction(number) for number, _ in margins):
        return None
    needed = Reasoner(clock, point).irredundant(_inequalities(margins))
    weight = sheet.given.weight(Mp)
    algebra.watch = lambda terms: None  # the wording comes later, when it is asked for
    return Formulas(Frozen({g: tidy(M) for g, M in Mp.items()}), tidy(weight), needed, descents)


def _noted(algebra: Algebra, reason: str) -> list[Margin]:
    """The comparisons that have steered the work since this was last asked."""
    margins: list[Margin] = [(number, reason) for number in algebra.assumed]
    algebra.assumed.clear()
    return margins


def _critical_moments(frame: Frame, fields: Mapping[str, MomentField]) -> dict[str, list[Fraction]]:
    moments: dict[str, list[Fraction]] = {group: [] for group in frame.groups}
    for field in fields.values():
        for name, member in frame.members.items():
            moments[member.group] += [M for _, M in field.critical(name)]
    return moments


def _greatest(moments: list[Fraction], where: str) -> tuple[Fraction, list[Margin]]:
    """The largest in size, and what keeps it so. A moment is free to change its sign."""
    either_way = [way * M for M in dict.fromkeys(moments) for way in (1, -1)]
    greatest = max(either_way, key=Fraction, default=ZERO)
    return greatest, [(greatest - M, f"the same moment is greatest {where}") for M in either_way]


def _inequalities(margins: list[Margin]) -> Iterator[Inequality]:
    for number, reason in margins:
        yield from at_least_zero(number, reason)
