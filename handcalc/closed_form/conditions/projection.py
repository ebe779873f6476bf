"""When can some choice of the unknowns meet a set of inequalities?

A partial collapse leaves moments open, and an over-complete one leaves rotations open. Any one
choice of them holds in a sliver of the true region, so they are eliminated instead.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from sympy.polys.rings import PolyElement

from handcalc.algebra.polynomials import is_definite, is_noise
from handcalc.algebra.rings import cancelled
from handcalc.algebra.scalars import ONE, ZERO, Algebra, Tracked, rational
from handcalc.closed_form.conditions.cones import TooMany, facets
from handcalc.solvers.linear import CONSTANT, Echelon, Form, add
from handcalc.solvers.simplex import Infeasible, Row, Simplex

MOST_ROWS = 120  # at any stage of Fourier-Motzkin elimination
FEW_ROWS = 12  # that it is always quick for
MARGIN = "margin"


@dataclass(frozen=True)
class Sum:
    """form ≥ 0, which is these multiples of the inequalities given."""

    form: Form
    multiples: Form

    @property
    def constant(self) -> Fraction:
        return self.form.get(CONSTANT, ZERO)

    @property
    def unknowns(self) -> list[Any]:
        return [key for key in self.form if key != CONSTANT]


def project(algebra: Algebra, rows: Mapping[Any, Form]) -> Iterator[Sum]:
    """Eliminate the unknowns from rows that must be at least zero.

    Wherever all the sums returned are at least zero, some choice of the unknowns meets every row.
    """
    for part in _independent([Sum(_without_noise(form), {key: ONE}) for key, form in rows.items()]):
        if not part[0].unknowns:
            yield from part
            continue
        part = _strictest(part)
        noted = len(algebra.assumed)
        try:
            yield from (
                _by_cone(algebra, part) if _suits_a_cone(algebra, part) else _by_elimination(part)
            )
        except (TooMany, Infeasible):  # or no room to spare, by a relation between radicals
            del algebra.assumed[noted:]
            yield from _at_centre(part)


def refutation(rows: Sequence[Form]) -> Fraction:
    """A sum of the rows that is negative here, and so proves that they cannot all be met."""
    eased = [Row(plain(form) | {MARGIN: ONE}) for form in rows]
    needed = Simplex({MARGIN: ONE}, eased).solve().duals
    sums = _by_elimination([Sum(rows[i], {i: ONE}) for i in needed])
    return min((total.constant for total in sums), key=Fraction)


def _total(parts: Sequence[tuple[Sum, Fraction]]) -> Sum:
    total = Sum({}, {})
    for row, factor in parts:
        add(total.form, row.form, factor)
        add(total.multiples, row.multiples, factor)
    return Sum(_without_noise(total.form), total.multiples)


def _without_noise(form: Form) -> Form:
    """Drop coefficients that are really zero, which would let an unknown meet any row."""
    return {key: coefficient for key, coefficient in form.items() if not is_noise(coefficient)}


def _independent(rows: Sequence[Sum]) -> list[list[Sum]]:
    """The rows in sets that share no unknown."""
    parts: list[tuple[set[Any], list[Sum]]] = []
    for row in rows:
        linked = [part for part in parts if not part[0].isdisjoint(row.unknowns)]
        parts = [part for part in parts if part[0].isdisjoint(row.unknowns)]
        unknowns = set(row.unknowns).union(*(keys for keys, _ in linked))
        parts.append((unknowns, [*(r for _, others in linked for r in others), row]))
    return [part for _, part in parts]


def _strictest(rows: Sequence[Sum]) -> list[Sum]:
    """Remove each row that is plainly slacker than a parallel one."""

    def follows(row: Sum, other: Sum) -> bool:
        if row.form.keys() - {CONSTANT} != other.form.keys() - {CONSTANT}:
            return False
        rest = add(dict(row.form), other.form, -1)
        spare = rest.pop(CONSTANT, ZERO)
        plain = not isinstance(spare, Tracked) or all(map(is_definite, spare.ratio))
        return not rest and plain and Fraction(spare) >= 0

    kept: list[Sum] = []
    for row in rows:
        if not any(follows(row, other) for other in kept):
            kept = [*(other for other in kept if not follows(other, row)), row]
    return kept


def _suits_a_cone(algebra: Algebra, rows: Sequence[Sum]) -> bool:
    """Whether `_by_cone` applies: only the constants vary, and no region would be cut.

    The cone fixes the denominators' signs, which cuts a region where a root stays finite.
    """
    if any(isinstance(row.form[key], Tracked) for row in rows for key in row.unknowns):
        return False
    if algebra.positives and len(rows) <= FEW_ROWS:
        return all(is_definite(algebra.ratio(row.constant)[1]) for row in rows)
    return True


def _by_cone(algebra: Algebra, rows: Sequence[Sum]) -> list[Sum]:
    """Only the constants vary. Taking each product of symbols in them as a variable of its own,
    the values that can be met form a convex cone, and its facets are the conditions."""
    constants = _over_one_denominator(algebra, [row.constant for row in rows])
    products = list(dict.fromkeys(powers for constant in constants for powers in constant))
    here = [Fraction(algebra.number(algebra.ring({powers: 1}))) for powers in products]
    slopes = [{key: row.form[key] for key in row.unknowns} for row in rows]
    shares = [[rational(constant.get(p, 0)) for p in products] for constant in constants]
    return [
        _total([(rows[i], multiple) for i, multiple in facet.items()])
        for facet in facets(slopes, shares, here)
    ]


def _over_one_denominator(algebra: Algebra, numbers: Sequence[Fraction]) -> list[PolyElement]:
    """Their numerators, over a denominator that is assumed to stay positive.

    Radicals' powers are reduced last, since that hides common factors.
    """
    ratios = [algebra.ratio(number) for number in numbers]
    common = algebra.ring.one
    for _, bottom in ratios:
        common *= cancelled(bottom, common)[0]
    sign = 1 if algebra.number(common) > 0 else -1
    return [algebra.reduce(sign * top * common.exquo(bottom)) for top, bottom in ratios]


def _by_elimination(rows: Sequence[Sum]) -> list[Sum]:
    """Fourier and Motzkin's: pair each lower bound on an unknown with each upper bound."""
    while unknowns := list(dict.fromkeys(key for row in rows for key in row.unknowns)):
        key = min(unknowns, key=lambda key: sum(key in row.form for row in rows))
        rising = [row for row in rows if key in row.form and row.form[key] > 0]
        falling = [row for row in rows if key in row.form and row.form[key] < 0]
        rows = [row for row in rows if key not in row.form]
        pairs = {
            frozenset(a.multiples.keys() | b.multiples.keys()): (a, b)
            for a, b in product(rising, falling)
        }
        if len(pairs) > 10 * MOST_ROWS:
            raise TooMany
        # A sum that needs all the rows of another, and more, follows from the others.
        used = [*pairs, *(frozenset(row.multiples) for row in rows)]
        needed = [pair for own, pair in pairs.items() if not any(other < own for other in used)]
        if len(rows) + len(needed) > MOST_ROWS:
            raise TooMany
        rows += [_total([(a, -b.form[key]), (b, a.form[key])]) for a, b in needed]
    return list(rows)


def _at_centre(rows: Sequence[Sum]) -> list[Sum]:
    """Fix the unknowns where they leave the widest margin here. Sufficient, but not exact."""
    widest = max((row.constant for row in rows), key=lambda constant: abs(Fraction(constant)))
    forms = [row.form | {MARGIN: -ONE} for row in rows]
    forms.append(add({MARGIN: -ONE}, {CONSTANT: widest}, 1 if Fraction(widest) > 0 else -1))
    simplex = Simplex({MARGIN: -ONE}, (Row(plain(form)) for form in forms))
    basis = simplex.solve().basis
    centre = Echelon(forms[i] if i >= 0 else {simplex.unknowns[~i]: ONE} for i in basis)
    return [Sum(centre.substitute(row.form), row.multiples) for row in rows]


def plain(form: Form) -> Form:
    """The form's values, without their formulas."""
    return {key: Fraction(c) for key, c in form.items() if c.numerator}
