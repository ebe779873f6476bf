"""Other ways to write a formula with square roots, none of which brings in a division by zero."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from math import prod

import sympy as sp
from sympy.polys.rings import PolyElement

from handcalc.algebra.rings import Ring, checkpoint, factorised
from handcalc.algebra.scalars import formula, rational
from handcalc.closed_form.short.figures import Values, evaluated
from handcalc.closed_form.short.products import Product

MOST_WAYS = 24
MOST_TERMS = 30  # of a bracket that is worth rearranging

Factors = tuple[Fraction, frozenset[tuple[PolyElement, int]]]  # a number, and primes with powers


class Rearranger:
    """Rewrites one product. Its brackets are polynomials in symbols and in the letters of `roots`.

    `known` are the sums that are at least zero wherever the product is to hold; with None, it need
    hold only at the values `here`.
    """

    def __init__(
        self,
        given: Product,
        roots: Mapping[sp.Symbol, sp.Expr],
        here: Values,
        known: Sequence[sp.Expr] | None,
    ) -> None:
        squares = {s: root.base for s, root in roots.items() if root.exp == sp.S.Half}
        factors = [base**n for base, n in given.powers.items()]
        held = {g for part in (*factors, *squares.values(), *(known or ())) for g in _atoms(part)}
        self.ring, self.here = Ring(sorted(held | set(squares), key=str)), here
        self.gens = dict(zip(self.ring.symbols, self.ring.gens, strict=True))
        self.squares = {self.gens[s]: self._polynomial(inside) for s, inside in squares.items()}
        self.known = None if known is None else [*map(self._polynomial, known)]
        parts = [(b, int(n)) if n.is_Integer else (b**n, 1) for b, n in given.powers.items()]
        self.first = self._factors(
            rational(given.size), [(self._polynomial(b), n) for b, n in parts]
        )

    def ways(self) -> Iterator[Product]:
        """The product in prime factors, then what a few steps of rearranging make of it."""
        found = [self.first]
        for way in islice(found, MOST_WAYS):  # the list grows as it is read
            if all(self._is_never_zero(prime) for prime, power in way[1] if power < 0):
                yield Product(formula(way[0]), {p.as_expr(): sp.Integer(n) for p, n in way[1]})
            for step in self._steps(way) if len(found) < MOST_WAYS else ():
                found += [step] * (step not in found)

    def _steps(self, way: Factors) -> Iterator[Factors]:
        size, primes = way[0], sorted(way[1], key=lambda pair: pair[0].terms())
        primes = [(p, n) for p, n in primes if 1 < len(p) <= MOST_TERMS]

        def changed(
            old: Iterable[tuple[PolyElement, int]], *new: tuple[PolyElement, int]
        ) -> Factors:
            return self._factors(size, [*(way[1] - set(old)), *new])

        for root in self.squares:
            holding = [(p, n) for p, n in primes if p.degree(root) == 1]
            for prime, n in holding:
                mate = prime.compose(root, -root)
                if norm := self._reduced(prime * mate):
                    yield changed([(prime, n)], (norm, n), (mate, -n))
                for other in self._in_the_root(prime, root):
                    yield changed([(prime, n)], (other, n))
            for side in (1, -1):
                alike = [(p, n) for p, n in holding if n * side > 0]
                if len(alike) > 1:
                    whole = self._reduced(prod(p ** abs(n) for p, n in alike))
                    yield changed(alike, (whole, side))

    def _in_the_root(self, prime: PolyElement, root: PolyElement) -> Iterator[PolyElement]:
        """With k = s² − 1 put in, where s = √(1 + k): so 2 + k + 2s becomes (1 + s)²."""
        inside = self.squares[root]
        for k in self.ring.gens:
            if inside.degree(k) == 1 and prime.degree(k) > 0 and inside.diff(k).is_ground:
                yield prime.compose(k, k + (root**2 - inside).quo_ground(inside.diff(k).LC))

    def _reduced(self, polynomial: PolyElement) -> PolyElement:
        """With no root squared."""
        for root, inside in reversed(self.squares.items()):
            powers = range(max(polynomial.degree(root), 0) + 1)
            terms = (
                polynomial.coeff_wrt(root, n) * inside ** (n // 2) * root ** (n % 2) for n in powers
            )
            polynomial = sum(terms, self.ring.zero)
        return polynomial

    def _factors(self, size: Fraction, parts: Iterable[tuple[PolyElement, int]]) -> Factors:
        powers = Counter[PolyElement]()
        for part, power in parts:
            number, primes = _primes(part)
            size *= rational(number) ** power
            for prime, n in primes:
                sign = -1 if self._value(prime) < 0 else 1
                size *= Fraction(sign) ** (n * power)
                powers[sign * prime] += n * power
        return size, frozenset((prime, n) for prime, n in powers.items() if n)

    def _value(self, polynomial: PolyElement) -> float:
        values = [evaluated(symbol, self.here) for symbol in self.ring.symbols]
        return sum(float(c) * prod(map(pow, values, powers)) for powers, c in polynomial.items())

    def _polynomial(self, expression: sp.Expr) -> PolyElement:
        if expression.is_Rational:
            return self.ring(expression)
        if expression in self.gens:
            return self.gens[expression]
        if expression.is_Pow:
            return self._polynomial(expression.base) ** int(expression.exp)
        parts = map(self._polynomial, expression.args)
        return sum(parts, self.ring.zero) if expression.is_Add else prod(parts)

    def _is_never_zero(self, prime: PolyElement) -> bool:
        """Whether that is proved, wherever the product as it was given has a value."""
        if self.known is None or any(p == prime and n < 0 for p, n in self.first[1]):
            return True
        if self._is_positive(prime) or self._is_positive(-prime):
            return True
        root = next((r for r in reversed(self.squares) if prime.degree(r) == 1), None)
        if root is None or not (norm := self._reduced(prime * prime.compose(root, -root))):
            return False
        if all(self._is_positive(prime.coeff_wrt(root, n)) for n in (0, 1)):
            return True
        primes = self._factors(Fraction(1), [(norm, 1)])[1]
        return all(self._is_never_zero(factor) for factor, _ in primes)

    def _is_positive(self, polynomial: PolyElement) -> bool:
        """Whether its terms are all positive, or are so once a known sum is taken from it."""
        if self._has_positive_terms(polynomial):
            return True
        if len(polynomial) > MOST_TERMS:  # no one sum would clear it, and trying is slow
            return False
        for known in (*(self.known or ()), *self.squares.values()):
            negative = ([t for t in p.terms() if t[1] < 0] for p in (polynomial, known))
            for (mine, a), (theirs, b) in product(*negative):
                share = self.ring({mine: -a})
                rest = polynomial * self.ring({theirs: -b}) - known * share
                if self._has_positive_terms(rest) and self._has_positive_terms(share):
                    return True
        return False

    def _has_positive_terms(self, polynomial: PolyElement) -> bool:
        """A root may be zero, so one term must be free of roots."""
        checkpoint()
        symbols, degrees = self.ring.symbols, polynomial.degrees()
        plain = all(
            s.is_Symbol or s.is_positive for s, n in zip(symbols, degrees, strict=True) if n > 0
        )
        rootless = (
            polynomial.subs([(root, 0) for root in self.squares]) if self.squares else polynomial
        )
        return plain and bool(rootless) and all(c > 0 for c in polynomial.values())


@lru_cache(maxsize=1024)
def _primes(polynomial: PolyElement) -> tuple[sp.Rational, list[tuple[PolyElement, int]]]:
    if polynomial.is_ground:
        return polynomial.LC, []
    return (1, [(polynomial, 1)]) if len(polynomial) > 3 * MOST_TERMS else factorised(polynomial)


def _atoms(expression: sp.Expr, outermost: bool = True) -> Iterator[sp.Expr]:
    """What it is a polynomial in. The expression itself may be a divisor."""
    if expression.is_Add or expression.is_Mul:
        for part in expression.args:
            yield from _atoms(part, False)
    elif expression.is_Pow and expression.exp.is_Integer and (outermost or expression.exp > 0):
        yield from _atoms(expression.base, False)
    elif not expression.is_Rational:
        yield expression
