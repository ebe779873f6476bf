"""The series' design of a frame in its symbols: the same steps, in tracked numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp

from handcalc.closed_form.inequalities import Inequality, at_least_zero
from handcalc.closed_form.limits import Clock, NoClosedForm, OutOfTime
from handcalc.closed_form.polynomials import tidy
from handcalc.closed_form.printing import python
from handcalc.closed_form.reasoning import Reasoner
from handcalc.frame.groups import raise_to_limits
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.scalars import ZERO, Algebra
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.rectangular import NotRectangular
from handcalc.sizing.distribution.sheet import Sheet
from handcalc.sizing.kuzmanovic_willems.units import Descent, Margin, from_the_roof_down

TIME_LIMIT = 60  # seconds


@dataclass(frozen=True, repr=False, eq=False)
class Formulas:
    """What the series gives wherever all the `conditions` hold: safe, but not always least."""

    Mp: Mapping[str, sp.Expr]
    weight: sp.Expr
    _inequalities: tuple[Inequality, ...]
    _descents: Mapping[str, Descent]

    def __repr__(self) -> str:
        return f"<Formulas {dict(self.Mp)} where {list(self.conditions)}>"

    @property
    def conditions(self) -> tuple[sp.Rel, ...]:
        return tuple(inequality.relation for inequality in self._inequalities)

    @property
    def reasons(self) -> tuple[str, ...]:
        """Why each condition is needed."""
        return tuple(inequality.reason for inequality in self._inequalities)

    def to_dict(self) -> dict[str, Any]:
        return {
            "conditions": list(map(python, self.conditions)),
            "Mp": {group: python(Mp) for group, Mp in self.Mp.items()},
            "weight": python(self.weight),
            "reasons": list(self.reasons),
        }


def in_symbols(frame: Frame) -> tuple[Formulas, ...]:
    """None if they are too long, or the frame is rectangular only at the values given."""
    try:
        return (_derived(frame, Clock(TIME_LIMIT)),)
    except (NotRectangular, NoClosedForm, OutOfTime):
        return ()


def _derived(frame: Frame, clock: Clock) -> Formulas:
    algebra = Algebra(clock.check)
    sheet = Sheet(frame.symbolic(algebra))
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
    needed = Reasoner(clock, frame.values).irredundant(_inequalities(margins))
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
