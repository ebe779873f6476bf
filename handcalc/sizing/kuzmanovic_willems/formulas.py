"""The series' design of a frame in its symbols: the same steps, in tracked numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isclose
from typing import Any

import sympy as sp

from handcalc.algebra.polynomials import tidy
from handcalc.algebra.printing import python
from handcalc.algebra.scalars import ZERO, Algebra, Tracked
from handcalc.closed_form.conditions.inequalities import (
    Conditional,
    Inequality,
    Point,
    at_least_zero,
    finite,
    value_at,
)
from handcalc.closed_form.conditions.layout import lengths_above_zero
from handcalc.closed_form.conditions.reasoning import Reasoner
from handcalc.closed_form.limits import TIME_IS_UP, Clock, NoClosedForm, OutOfTime
from handcalc.closed_form.sampling import at_and_around
from handcalc.deadline import Deadline
from handcalc.errors import InputError
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.steel import raise_to_limits
from handcalc.mechanics.fields import MomentField
from handcalc.sizing.distribution.sheet import Sheet
from handcalc.sizing.kuzmanovic_willems.frames.units import Descent, Margin, from_the_roof_down

TIME_LIMIT = 60  # seconds


@dataclass(frozen=True, repr=False, eq=False)
class Formulas(Conditional):
    """What the series gives wherever all the `conditions` hold: safe, but not always least."""

    _Mp: Mapping[str, Fraction]
    _weight: Fraction
    _inequalities: tuple[Inequality, ...]
    _descents: Mapping[str, Descent]

    @cached_property
    def Mp(self) -> Mapping[str, sp.Expr]:
        return Frozen({group: tidy(Mp) for group, Mp in self._Mp.items()})

    @cached_property
    def weight(self) -> sp.Expr:
        return tidy(self._weight)

    def __getstate__(self) -> dict[str, Any]:
        """Without the tidy formulas, which SymPy would multiply out as it unpickled them."""
        return {name: value for name, value in vars(self).items() if name not in ("Mp", "weight")}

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


def closed_form(frame: Frame, Mp: Mapping[str, Fraction]) -> Formulas | str:
    """The formulas that give this design, or else the reason that there are none."""
    clock = Clock(Deadline(TIME_LIMIT))
    try:
        with clock.running():
            for point in at_and_around(frame.symbols):
                with suppress(InputError):  # the method has no frame on this side of the values
                    found = _derived(frame, point, clock)
                    if found and found._give(frame.values, Mp):
                        return found
    except NoClosedForm as reason:
        return str(reason)
    except OutOfTime:
        return TIME_IS_UP
    return "these values are a special case, which no one formula covers"


def _derived(frame: Frame, point: Point, clock: Clock) -> Formulas | None:
    """None at a point on an edge."""
    algebra = Algebra()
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
    strict = [*lengths_above_zero(sheet.given), *(x for M in Mp.values() for x in finite(M))]
    needed = Reasoner(clock, point).irredundant([*_inequalities(margins), *strict])
    return Formulas(Frozen(Mp), sheet.given.weight(Mp), needed, descents)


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
