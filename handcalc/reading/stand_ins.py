"""Stand-in values for symbols that have none. Formulas are derived at them, unseen."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from math import exp
from random import Random
from typing import TypeVar

from handcalc.errors import InputError
from handcalc.frame.model import Frame, Parameter
from handcalc.rounding import to_figures
from handcalc.tolerances import TOUCHING

TRIES = 200
# By first letter, so that the frame is usually drawn in its natural proportions.
_USUAL = {"L": 2.6, "l": 2.6, "S": 2.2, "B": 2.2, "H": 1.3, "h": 1.2}
_CAPITAL, _SMALL = 1.1, 0.45  # an angle is then acute, and a distance a lies within a span L

Found = TypeVar("Found")


def guesses(symbols: Mapping[str, Parameter], count: int = TRIES) -> Iterator[dict[str, Fraction]]:
    """Values in no special ratio, within the symbols' ranges, and ever further from their own."""
    random = Random(0)
    for i in range(count):
        scatter, point = 0.08 + 8 * (i / count) ** 2, {}
        for name, symbol in symbols.items():
            drawn = to_figures(Fraction(symbol.value * exp(random.gauss(0, scatter))), 5).value
            if symbol.high and not symbol.low < drawn < symbol.high:
                share = Fraction(random.randrange(1, 1009), 1009)
                drawn = symbol.low + share * (symbol.high - symbol.low)
            point[name] = drawn
        yield point


def usual_size(name: str) -> Fraction:
    return Fraction(_USUAL.get(name[0], _CAPITAL if name[0].isupper() else _SMALL))


def first_success(points: Iterator[dict[str, Fraction]], attempt: Callable[..., Found]) -> Found:
    """What `attempt` gives at the first point where it does not refuse the frame.

    If it always does, the refusal is passed on only in words that no stand-in has changed.
    """
    refusals = []
    for point in points:
        try:
            return attempt(point)
        except InputError as refusal:
            refusals.append(str(refusal))
    commonest = max(refusals, key=refusals.count)
    if refusals.count(commonest) > len(refusals) / 10:
        raise InputError(commonest)
    where, colon, _ = refusals[0].partition(": ")
    raise InputError(
        f"{where}: " * bool(colon) + "no values of the symbols were found at which this can be "
        "met; give them values to see why"
    )


def at_stand_ins(symbols: Mapping[str, Parameter], build: Callable[..., Frame]) -> Frame:
    """The frame at values where it can be built, and if possible does not double back on itself."""
    points = guesses(symbols)
    first = frame = first_success(points, build)
    while _doubles_back(frame):
        try:
            frame = build(next(points))
        except InputError:
            continue
        except StopIteration:
            return first
    return frame


def _doubles_back(frame: Frame) -> bool:
    """Whether two members leave a node in the same direction."""
    for ends in frame.ends.values():
        ways = [complex(member.dx, member.dy) * (-1 if end else 1) for member, end in ends]
        if any(abs(a / abs(a) - b / abs(b)) < TOUCHING for a, b in combinations(ways, 2)):
            return True
    return False
