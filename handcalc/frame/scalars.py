"""Exact numbers that remember their formula.

Mechanics is written once, for `Fraction`. Fed `Tracked` numbers, the same code also builds each
result's formula, and every comparison that steers it is noted as an assumption of that formula.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.polys.rings import PolyElement, PolyRing

ZERO, ONE, HALF = Fraction(0), Fraction(1), Fraction(1, 2)
DIGITS = 36  # of the rational that stands for an irrational root


class Algebra:
    """The symbols and radicals of one symbolic calculation, and what it has assumed."""

    def __init__(self) -> None:
        self.ring = PolyRing((), sp.QQ)
        self.values: dict[sp.Expr, Fraction] = {}
        self.assumed: list[Tracked] = []  # each was found to be at least zero

    def generator(self, expression: sp.Expr, value: Fraction) -> Tracked:
        """A symbol or radical, which is positive, with its value."""
        if expression not in self.values:
            self.values[expression] = Fraction(value)
            self.ring = PolyRing(tuple(self.values), sp.QQ)
        top = self.ring.gens[self.ring.symbols.index(expression)]
        return Tracked(self.values[expression], self, top, self.ring.one)

    def symbol(self, name: str, value: Fraction) -> Tracked:
        return self.generator(sp.Symbol(name, positive=True), value)


class Tracked(Fraction):
    """A value and its formula, a ratio of polynomials. `Fraction(x)` is the value alone.

    Equality is that of the formulas. Order is that of the values, and is noted as assumed.
    """

    __slots__ = ("_bottom", "_top", "algebra")
    algebra: Algebra
    _top: PolyElement
    _bottom: PolyElement

    def __new__(
        cls, value: Fraction, algebra: Algebra, top: PolyElement, bottom: PolyElement
    ) -> Tracked:
        self = super().__new__(cls, value)
        self.algebra, self._top, self._bottom = algebra, top, bottom
        return self

    @property
    def ratio(self) -> tuple[PolyElement, PolyElement]:
        """Numerator and denominator, in all the generators known by now."""
        ring = self.algebra.ring
        if self._top.ring is not ring:
            self._top, self._bottom = self._top.set_ring(ring), self._bottom.set_ring(ring)
        return self._top, self._bottom

    def _ratio_of(self, other: Fraction | int) -> tuple[PolyElement, PolyElement]:
        if isinstance(other, Tracked):
            return other.ratio
        ring = self.algebra.ring
        return ring.ground_new(sp.QQ(other.numerator, other.denominator)), ring.one

    def _make(self, value: Fraction, top: PolyElement, bottom: PolyElement) -> Fraction:
        if not bottom.is_ground:
            top, bottom = top.cancel(bottom)
        if bottom.is_ground:
            if top.is_ground:
                return value
            if not bottom.is_one:
                top, bottom = top.quo_ground(bottom.LC), bottom.ring.one
        return Tracked(value, self.algebra, top, bottom)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Fraction | int):
            return NotImplemented
        if not other:
            return self
        (a, b), (c, d) = self.ratio, self._ratio_of(other)
        value = Fraction(self) + Fraction(other)
        return self._make(value, a + c, b) if b == d else self._make(value, a * d + c * b, b * d)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Fraction | int):
            return NotImplemented
        if not other:
            return ZERO
        (a, b), (c, d) = self.ratio, self._ratio_of(other)
        value = Fraction(self) * Fraction(other)
        if not isinstance(other, Tracked):
            return Tracked(value, self.algebra, a * c, b)
        return self._make(value, a * c, b * d)

    def __pow__(self, power: Any) -> Any:
        top, bottom = self.ratio if power >= 0 else self.ratio[::-1]
        return self._make(Fraction(self) ** power, top ** abs(power), bottom ** abs(power))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Any:
        return self

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (Fraction(other) if isinstance(other, int) else other) ** -1

    def __rtruediv__(self, other: Any) -> Any:
        return self**-1 * other

    def __abs__(self) -> Any:
        return self if self >= 0 else -self

    def __bool__(self) -> bool:
        return True  # a formula that is identically zero has become a plain Fraction

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tracked) and Fraction(self) == Fraction(other) and not self - other

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(Fraction(self))

    def _compare(self, other: Any, test: Callable[[Fraction], bool]) -> bool:
        difference = self - other
        value = Fraction(difference)
        if isinstance(difference, Tracked):
            positive = test(value) == test(ONE)
            self.algebra.assumed.append(difference if positive else -difference)
        return test(value)

    def __lt__(self, other: Any) -> bool:
        return self._compare(other, lambda value: value < 0)

    def __le__(self, other: Any) -> bool:
        return self._compare(other, lambda value: value <= 0)

    def __gt__(self, other: Any) -> bool:
        return self._compare(other, lambda value: value > 0)

    def __ge__(self, other: Any) -> bool:
        return self._compare(other, lambda value: value >= 0)

    def __repr__(self) -> str:
        return f"Tracked({formula(self)} = {Fraction(self)})"


def formula(number: Fraction | int) -> sp.Expr:
    """The formula of a tracked number, or the exact value of a plain one."""
    if isinstance(number, Tracked):
        top, bottom = number.ratio
        return top.as_expr() / bottom.as_expr()
    return sp.Rational(number.numerator, number.denominator)


def root(number: Fraction, degree: int = 2) -> Fraction:
    """The root of a number that is not negative: exact, or else good to `DIGITS` digits."""
    top, bottom = number.numerator, number.denominator
    whole, exact = sp.integer_nthroot(top * bottom ** (degree - 1), degree)
    if exact:
        value = Fraction(int(whole), bottom)
    else:
        # Decimal places, so that sums of many roots keep a small denominator.
        size = (top.bit_length() - bottom.bit_length()) * 3 // (10 * degree)
        scale = Fraction(10) ** (DIGITS + 1 - size)
        value = int(sp.integer_nthroot(int(Fraction(number) * scale**degree), degree)[0]) / scale
    return _tracked_root(number, degree, value) if isinstance(number, Tracked) else value


def _tracked_root(number: Tracked, degree: int, value: Fraction) -> Fraction:
    """Take whole powers out of the radical; what stays inside becomes a generator."""
    algebra, (top, bottom) = number.algebra, number.ratio
    outside = ONE
    for part, sign in ((top, 1), (bottom, -1)):
        for factor, power in part.factor_list()[1]:
            if power >= degree:
                at_values = factor(
                    *(sp.QQ(v.numerator, v.denominator) for v in algebra.values.values())
                )
                size = Fraction(int(at_values.numerator), int(at_values.denominator))
                outside *= abs(Tracked(size, algebra, factor, part.ring.one)) ** (
                    sign * (power // degree)
                )
    radical = sp.root(formula(number / outside**degree), degree)
    inside = value / Fraction(outside)
    return outside * (inside if radical.is_Rational else algebra.generator(radical, inside))


def hypot(dx: Fraction, dy: Fraction) -> Fraction:
    if not dx or not dy:
        return abs(dx or dy)
    return root(dx * dx + dy * dy)
