"""Factors, signs and tidy forms of tracked numbers. Every generator is positive."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import compress

import sympy as sp
from sympy.polys.rings import PolyElement

from handcalc.frame.scalars import ONE, ZERO, Algebra, Tracked, formula

MOST_RADICALS = 4  # that it pays to clear from a denominator
NOISE = 1e-25  # what is left of terms that cancel, when they hold roots
LONG = 80  # terms: a longer polynomial will not become tidy, and is slow to try


def is_definite(polynomial: PolyElement) -> bool:
    """Whether its sign is plainly the same for all values of the symbols."""
    if len({coefficient > 0 for coefficient in polynomial.values()}) <= 1:
        return True
    return not any(generator.free_symbols for generator in generators(polynomial))


def is_short(number: Fraction) -> bool:
    """Whether it has few terms, and no radicals but those of plain numbers."""
    parts = number.ratio if isinstance(number, Tracked) else ()
    plain = all(g.is_Symbol or g.is_number for part in parts for g in generators(part))
    return plain and all(len(part) <= 4 for part in parts)


def generators(polynomial: PolyElement) -> list[sp.Expr]:
    degrees = zip(polynomial.ring.symbols, polynomial.degrees(), strict=True)
    return [generator for generator, degree in degrees if degree > 0]


@lru_cache(maxsize=4096)
def factors(polynomial: PolyElement) -> tuple[tuple[PolyElement, int], ...]:
    """Its prime factors of more than one term, with their powers. A long one is left whole."""
    if len(polynomial) <= 1:
        return ()
    common = polynomial.tail_degrees()
    rest = polynomial.quo_term((common, polynomial.ring.domain.one))
    # With one term alone to hold some generator, and that to the first power, it is prime.
    if len(rest) > LONG or any(sum(powers) == 1 for powers in zip(*rest, strict=True)):
        return ((rest.monic().clear_denoms()[1], 1),)
    return tuple(rest.factor_list()[1])


def coefficients(algebra: Algebra, polynomial: PolyElement, unknown: sp.Expr) -> list[Fraction]:
    """Of 1, the unknown, its square, and so on."""
    polynomial = polynomial.set_ring(algebra.ring)
    i = algebra.ring.symbols.index(unknown)
    powers = range(max(polynomial.degree(i), 0) + 1)
    return [algebra.number(polynomial.coeff_wrt(i, power)) for power in powers]


def substitute(number: Fraction, unknown: sp.Expr, value: Fraction) -> Fraction:
    if not isinstance(number, Tracked):
        return number
    parts = []
    for polynomial in number.ratio:
        total = ZERO
        for coefficient in reversed(coefficients(number.algebra, polynomial, unknown)):
            total = total * value + coefficient
        parts.append(total)
    return parts[0] / parts[1]


def cancellation(algebra: Algebra, polynomial: PolyElement) -> Fraction:
    """Its value as a share of its terms' sizes: near 0 where they cancel."""
    sizes = polynomial.ring({powers: abs(c) for powers, c in polynomial.items()})
    return abs(Fraction(algebra.number(polynomial))) / Fraction(algebra.number(sizes))


def is_noise(number: Fraction) -> bool:
    """Whether it is zero by a relation between radicals that their formulas do not show."""
    if not isinstance(number, Tracked) or not number.algebra.powers:
        return False
    return cancellation(number.algebra, number.ratio[0]) < NOISE


def doubtful_factors(number: Fraction) -> Iterator[tuple[Fraction, bool]]:
    """The factors that decide its sign, each taken positive; True for those of its numerator."""
    if not isinstance(number, Tracked):
        return
    number = plainest(number)
    odd: dict[PolyElement, bool] = {}
    for part, above in zip(number.algebra.ratio(number), (True, False), strict=True):
        for factor in _sign_factors(number.algebra, part):
            if factor in odd:
                del odd[factor]
            else:
                odd[factor] = above
    for factor, above in odd.items():
        yield positive(number.algebra.number(factor)), above


def _sign_factors(algebra: Algebra, polynomial: PolyElement) -> Iterator[PolyElement]:
    for factor, power in () if is_definite(polynomial) else factors(polynomial):
        if power % 2 == 0 or is_definite(factor):
            continue
        # a − b√c has the sign of a² − b²c.
        mates = (_conjugate(algebra, factor, r) for r in _square_roots(algebra, factor))
        products = (algebra.reduce(factor * mate) for mate in mates if is_definite(mate))
        if plainer := next((p for p in products if _with_roots(p) < _with_roots(factor)), None):
            yield from _sign_factors(algebra, plainer)
        else:
            yield factor


def _with_roots(polynomial: PolyElement) -> int:
    """How many different products of radicals it has."""
    radical = [not generator.is_Symbol for generator in polynomial.ring.symbols]
    return len({tuple(compress(powers, radical)) for powers in polynomial} - {(0,) * sum(radical)})


def positive(number: Fraction) -> Fraction:
    """The number or its negative, with no assumption noted."""
    return number if Fraction(number) >= 0 else -number


def _square_roots(algebra: Algebra, polynomial: PolyElement) -> list[sp.Expr]:
    """Outermost first."""
    held = generators(polynomial)
    return [r for r, (degree, _) in reversed(algebra.powers.items()) if degree == 2 and r in held]


def _conjugate(algebra: Algebra, polynomial: PolyElement, radical: sp.Expr) -> PolyElement:
    i = algebra.ring.symbols.index(radical)
    return algebra.ring({m: -c if m[i] else c for m, c in polynomial.items()})


def _cleared(number: Tracked, side: int) -> Tracked:
    """The same number, with square roots cleared from its numerator (0) or denominator (1)."""
    algebra, parts = number.algebra, number.ratio
    for _ in range(MOST_RADICALS):
        if not (roots := _square_roots(algebra, parts[side])):
            break
        mate = _conjugate(algebra, parts[side], roots[0])
        top, bottom = (algebra.reduce(part * mate) for part in parts)
        if not bottom or len(top) + len(bottom) > LONG:
            break
        parts = top.cancel(bottom)
    return Tracked(Fraction(number), algebra, *parts)


def plainest(number: Tracked) -> Tracked:
    """Of the ways to write it, the shortest that never divides by zero, nor cancels."""
    algebra = number.algebra
    if (
        not 0
        < len({r for part in number.ratio for r in _square_roots(algebra, part)})
        <= MOST_RADICALS
    ):
        return number

    def awkwardness(way: Tracked) -> tuple[int, ...]:
        top, bottom = ([factor for factor, _ in factors(part)] for part in way.ratio)
        return (
            sum(not is_definite(factor) for factor in bottom),
            sum(not is_definite(factor) for factor in top),
            sum(r.is_number for r in _square_roots(algebra, way.ratio[1])),
            sum(map(len, top + bottom)),
        )

    rational_below = _cleared(number, 1)
    return min((rational_below, number, _cleared(rational_below, 0)), key=awkwardness)


def tidy(number: Fraction) -> sp.Expr:
    """Its formula, in factors that are each positive here."""
    if not isinstance(number, Tracked):
        return formula(number)
    algebra, terms, content = number.algebra, [], sp.Integer(1)
    for part, sign in zip(plainest(number).ratio, (1, -1), strict=True):
        for factor, power in factors(part):
            factor = algebra.ratio(positive(algebra.number(factor)) * ONE)[0]
            terms.append(factor.as_expr() ** (sign * power))
            part = part.exquo(factor**power)
        content *= part.as_expr() ** sign
    # SymPy would multiply a lone bracket out by its coefficient.
    coefficient, product = sp.Mul(content, *terms, sp.Dummy()).as_coeff_Mul()
    rest = [factor for factor in sp.Mul.make_args(product) if not factor.is_Dummy]
    return sp.Mul(*rest) if coefficient == 1 else sp.Mul(coefficient, *rest, evaluate=False)


def denominators(number: Fraction) -> list[Fraction]:
    """The factors of its tidy denominator that could be zero, each taken positive."""
    if not isinstance(number, Tracked):
        return []
    below = factors(plainest(number).ratio[1])
    return [positive(number.algebra.number(f)) for f, _ in below if not is_definite(f)]
