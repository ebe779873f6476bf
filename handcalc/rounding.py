"""Which digits of a number to show: `figures` for messages, and the rest for reports."""

import math
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from typing import SupportsFloat, TypeAlias

import sympy as sp

from handcalc.tolerances import EXACT_GAP

Value: TypeAlias = int | Fraction | float | sp.Expr

LONGEST_GIVEN = 30  # digits; anything longer stands for an irrational root
LONGEST_WHOLE = 6  # digits; a larger number is rounded, and written with a power of ten
MOST_DIGITS = 60
SHORT = 6  # digits; a float within noise of a decimal this short is taken to be that decimal


class Rounding(Enum):
    """A requirement is rounded up and a capacity down, so that what is printed is safe to use."""

    NEAREST = "nearest"
    UP = "up"
    DOWN = "down"


NEAREST, UP, DOWN = Rounding.NEAREST, Rounding.UP, Rounding.DOWN


@dataclass(frozen=True)
class Rounded:
    """`count` units of the decimal place 10**`place`."""

    count: int
    place: int

    @property
    def value(self) -> Fraction:
        return self.count * Fraction(10) ** self.place

    def trimmed(self) -> "Rounded":
        """The same number without zeros at the end."""
        zeros = len(str(self.count)) - len(str(self.count).rstrip("0")) if self.count else 0
        return Rounded(self.count // 10**zeros, self.place + zeros if self.count else 0)

    def written(self) -> tuple[str, int]:
        """The digits, without a sign, and the power of ten that multiplies them."""
        digits = str(abs(self.count))
        size = len(digits) - 1 + self.place
        power = 0 if -5 < size < LONGEST_WHOLE or (size > 0 and self.place <= 0) else size
        return f"{Decimal(f'{digits}e{self.place - power}'):f}", power


def rational(value: Value) -> Fraction | None:
    """The value of a finite real number. A float is the decimal that it prints as."""
    if isinstance(value, int | Fraction):
        return Fraction(value)
    if isinstance(value, sp.Rational):
        return Fraction(int(value.p), int(value.q))
    if isinstance(value, sp.Basic) and not isinstance(value, sp.Float):
        if not value.is_number:
            return None
        number = value.doit().evalf(2 * MOST_DIGITS)
        if not (number.is_Float or number.is_Rational):
            return None
        # SymPy gives a difference that cancels completely no significant digits.
        return rational(sp.Rational(number)) if number.is_comparable else Fraction(0)
    return Fraction(repr(float(value))) if math.isfinite(value) else None


def magnitude(value: Fraction) -> int:
    """The power of ten of the first digit."""
    size = math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator))
    return next(n for n in (size + 1, size, size - 1) if abs(value) >= Fraction(10) ** n)


@lru_cache(maxsize=1024)
def to_figures(value: Fraction, digits: int, rounding: Rounding = NEAREST) -> Rounded:
    """Round to significant figures, but keep all of a whole part that is short."""
    if not value:
        return Rounded(0, 0)
    size = magnitude(value)
    place = size + 1 - digits
    if size < LONGEST_WHOLE:
        place = min(place, 0)
    shown = _to_place(value, place, rounding)
    if abs(shown.count) == 10**digits and place:  # 9.9996 is 10.00, not 10.000
        return Rounded(shown.count // 10, place + 1)
    return shown


def figures(value: SupportsFloat, digits: int = 5, rounding: Rounding = NEAREST) -> str:
    """A number for a message, written as the format `.5g` writes it.

    It gets as many more figures as keep it on its own side of 1, where verdicts turn. UP and DOWN
    are towards plus and minus infinity, and disregard a float's noise.

    >>> figures(2 / 3), figures(0.9999996), figures(98.761, 4, UP), figures(98 + 1e-11, 4, UP)
    ('0.66667', '0.9999996', '98.77', '98')
    """
    try:
        number = float(value)
    except OverflowError:
        number = math.inf if isinstance(value, int | Fraction) and value > 0 else -math.inf
    if not number or not math.isfinite(number):
        return f"{number + 0:g}"
    exact = Fraction(repr(number))
    if counts_as_one(exact):
        return "1"
    while True:
        shown = Decimal(number)
        if rounding is not NEAREST:
            bound = _to_place(exact, magnitude(exact) + 1 - digits, rounding)
            shown = Decimal(f"{bound.count}e{bound.place}")
        text = f"{float(shown):.{digits}g}"
        if abs(float(text)) != 1 or counts_as_one(abs(exact)):
            return text
        digits += 1


def counts_as_one(value: Fraction) -> bool:
    """Whether a value, such as a load factor, is 1 but for a float's noise."""
    return abs(value - 1) <= EXACT_GAP


def without_noise(value: Fraction) -> Fraction:
    """The short decimal that a float stands for, if there is one: 98 for 98.00000000001."""
    short = to_figures(value, SHORT).value
    # Half of what a verdict allows, so that a design typed back in still passes.
    return short if abs(short - value) <= abs(value) * EXACT_GAP / 2 else value


def _to_place(value: Fraction, place: int, rounding: Rounding) -> Rounded:
    """Round to a whole number of units of 10**`place`. Halves go away from zero."""
    unit = Fraction(10) ** place
    if rounding is NEAREST:
        count = math.floor(abs(value) / unit + Fraction(1, 2))
        return Rounded(count if value > 0 else -count, place)
    value = without_noise(value)
    return Rounded((math.ceil if rounding is UP else math.floor)(value / unit), place)


def to_place_of(value: Fraction, largest: float, digits: int) -> Fraction:
    """Round to the decimal place of the largest number in a table, with one figure to spare."""
    return _to_place(value, magnitude(Fraction(repr(largest))) - digits, NEAREST).value


def in_full(value: Fraction, most: int) -> Rounded | None:
    """The exact decimal, if `most` figures hold it."""
    shown = to_figures(value, most)
    return shown.trimmed() if shown.value == value else None


def rounded(value: Fraction, digits: int, rounding: Rounding = NEAREST) -> Rounded:
    """Round a number for a report. Zeros at the end mean that it is not exact.

    One more figure is allowed where that makes it exact, and as many as it takes to keep a value
    on its own side of 1, where verdicts turn.
    """
    if rounding is not NEAREST:
        return _bounded(without_noise(value), digits, rounding)
    # A float a hair from 28.125 must not be 28.13 beside a limit of 28.125.
    longer = to_figures(value, digits + 1)
    if abs(longer.value - value) <= abs(value) * min(EXACT_GAP, Fraction(1, 10 ** (digits + 5))):
        return longer.trimmed()
    shown = to_figures(value, digits)
    while abs(shown.value) == 1 and abs(abs(value) - 1) > EXACT_GAP:
        digits += 1
        shown = to_figures(value, digits)
    is_noise = abs(shown.value - value) <= abs(value) * min(
        EXACT_GAP, Fraction(1, 10 ** (digits + 1))
    )
    return shown.trimmed() if is_noise else shown


def _bounded(value: Fraction, digits: int, rounding: Rounding) -> Rounded:
    """Round up or down, with more figures where the result would be exactly 1."""
    if exact := in_full(value, digits + 1):
        return exact
    while abs((shown := to_figures(value, digits, rounding)).value) == 1:
        digits += 1
    return shown


def is_raised(value: Fraction, digits: int) -> bool:
    """Whether a value is printed greater when rounded up than when rounded to the nearest."""
    up = rounded(value, digits, UP).value
    return up > value and up != rounded(value, digits).value


def is_short(value: Fraction, digits: int = 7) -> bool:
    """Whether a value has few enough digits to read well as a fraction."""
    return bool(abs(value.numerator) * value.denominator < 10 ** (digits - 1))


def as_given(value: Fraction, digits: int) -> Rounded | Fraction:
    """An input in full: its decimal, or else its fraction."""
    if exact := in_full(value, LONGEST_GIVEN):
        return exact
    return value if is_short(value, LONGEST_GIVEN) else rounded(value, max(digits, 8))


def as_constant(value: Fraction, digits: int) -> Rounded | Fraction:
    """A number in a formula: 3/8 and 1/20, but 1.35 and 7.5."""
    if value.denominator == 1:
        return in_full(value, 15) or rounded(value, digits)
    decimal = in_full(value, digits + 3)
    halving = value.denominator.bit_count() == 1 and abs(value.numerator) < 10
    if is_short(value) and (
        not decimal or decimal.place < -3 or halving or abs(value.numerator) == 1
    ):
        return value
    return decimal or rounded(value, digits)


def told_apart(left: Fraction, right: Fraction, digits: int) -> tuple[Rounded, Rounded]:
    """Two numbers, with enough figures to show which is the greater."""
    if left != right and left and right:
        digits = max(digits, magnitude(left) - magnitude(left - right) - 1)
    while True:
        a, b = rounded(left, digits), rounded(right, digits)
        if left == right or (a.value - b.value) * (left - right) > 0 or digits > MOST_DIGITS:
            return a, b
        digits += 1
