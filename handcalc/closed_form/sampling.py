"""Points to derive at, and to measure coverage by."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from random import Random
from typing import TypeVar

from handcalc.closed_form.inequalities import Point
from handcalc.closed_form.limits import TIME_IS_UP, Clock, NoClosedForm, OutOfTime, Unlucky
from handcalc.deadline import Deadline
from handcalc.errors import InputError
from handcalc.frame.model import Parameter

NUDGES = (1e-2, 1e-3, 1e-5, 1e-8, 1e-11)
NEARBY = 40  # points that are tried, when the symbols' values lie on an edge
SPECIAL_CASE = "these values are a special case, which no one formula covers"

Found = TypeVar("Found")


def nudged(point: Point, symbols: Mapping[str, Parameter], random: Random) -> Iterator[Point]:
    """Points ever closer to this one, in pairs on either side, and on no edge of any region.

    Round numbers often sit on an edge, where formulas that differ give the same value.
    """
    for size in NUDGES:
        steps = {name: size * random.choice((1, -1)) * random.uniform(0.2, 1) for name in point}
        for way in (1, -1):
            yield {
                name: _moved(point[name], way * step, symbols[name]) for name, step in steps.items()
            }


def at_and_around(symbols: Mapping[str, Parameter]) -> Iterator[Point]:
    """The symbols' values, then points just off them: on an edge, no comparison tells its side."""
    values, random = {name: symbol.value for name, symbol in symbols.items()}, Random(0)
    yield values
    for _ in range(NEARBY if symbols else 0):
        yield {
            name: _moved(value, random.choice((1, -1)) * random.uniform(1e-10, 1e-9), symbols[name])
            for name, value in values.items()
        }


def derive_nearby(
    symbols: Mapping[str, Parameter], derive: Callable[[Point, Clock], Found | None], seconds: float
) -> Found | str:
    """The first formulas that `derive` finds at or just off the symbols' values; or else why none.

    `derive` passes over a point, such as one on an edge, by returning None or raising `Unlucky`.
    """
    clock = Clock(Deadline(seconds))
    try:
        with clock.running():
            for point in at_and_around(symbols):
                with suppress(Unlucky, InputError):  # there may be no frame on this side
                    if found := derive(point, clock):
                        return found
    except NoClosedForm as reason:
        return str(reason)
    except OutOfTime:
        return TIME_IS_UP
    return SPECIAL_CASE


def _moved(value: Fraction, step: float, symbol: Parameter) -> Fraction:
    for share in (step, -step):
        moved = _decimal(float(value) * (1 + share), abs(step))
        if symbol.low <= moved <= (symbol.high or moved):
            return moved
    return symbol.value if symbol.high is None else symbol.low + (symbol.high - symbol.low) / 7


def _decimal(value: float, precision: float) -> Fraction:
    return Fraction(f"{value:.{9 if precision > 1e-4 else 16}g}")


def scattered(symbols: Mapping[str, Parameter], random: Random) -> Point:
    """A point drawn evenly over the logarithms of the symbols' spreads."""
    point = {}
    for name, symbol in symbols.items():
        low, high = symbol.spread
        drawn = float(low) * float(high / low) ** random.random()
        point[name] = min(max(_decimal(drawn, 1), low), high)
    return point
