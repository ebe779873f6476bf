"""Choosing the shortest form of a formula that survives a calculator, and lettering it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count
from math import isclose

import sympy as sp

from handcalc.algebra.printing import python
from handcalc.algebra.renaming import renamed
from handcalc.closed_form.inequalities import Inequality
from handcalc.closed_form.limits import Clock, OutOfTime
from handcalc.closed_form.short import figures
from handcalc.closed_form.short.brackets import LONGEST, fitted, length
from handcalc.closed_form.short.figures import GOOD_TO, Values, evaluated, with_letters
from handcalc.closed_form.short.products import Product, as_product
from handcalc.closed_form.short.ratios import Ratio, eliminations, further_ratios
from handcalc.closed_form.short.roots import Rearranger
from handcalc.deadline import Deadline
from handcalc.tolerances import AGREEMENT

HOPELESS = 1500  # characters: no letters will make such a formula fit for a pencil
MOST_TRIED = 16  # of the ways to write one formula, the shortest
RATIOS, ROOTS, BRACKETS = "knjc", "suv", "fgdb"


@dataclass(frozen=True)
class Validity:
    """Where formulas are to hold: at the values `here`, and wherever any `conditions` do.

    They are to survive rounding here and, if `nearby`, at other values too.
    """

    here: Values
    conditions: Sequence[Inequality] | None = None
    nearby: bool = True

    @cached_property
    def others(self) -> Iterable[Values]:
        sums = [one.polynomial for one in self.conditions or ()]
        return figures.points_around(self.here, sums) if self.nearby else []


class Abbreviations:
    """The letters that some formulas share, none of which is among the names `taken`.

    While forms are compared, each abbreviation has a stand-in; it gets a letter once it is used.
    """

    def __init__(self, taken: Collection[str]) -> None:
        self._taken = {name.split("_")[0].rstrip("0123456789") for name in taken}
        self._taken |= {"s"} if "x" in self._taken else set()  # a hinge's place is then s
        self._ratios: dict[sp.Symbol, Ratio] = {}
        self._meanings: dict[sp.Symbol, sp.Expr] = {}
        self._letters: dict[sp.Symbol, sp.Symbol] = {}

    def where(self, formulas: Iterable[sp.Basic]) -> dict[sp.Symbol, sp.Expr]:
        """What the formulas' letters stand for. Each may use those before it."""
        held = {symbol for formula in formulas for symbol in formula.free_symbols}
        needed = self._needed(s for s, letter in self._letters.items() if letter in held)
        return {self._letters[s]: renamed(meaning, self._letters) for s, meaning in needed.items()}

    def shorten(
        self, formulas: Sequence[sp.Expr], scope: Validity, deadline: Deadline
    ) -> list[sp.Expr]:
        """Each formula at its shortest; or as it stands, if the time runs out."""
        found = {formula: formula for formula in formulas}
        hopeful = [f for f in found if _is_worth_trying(f) and not deadline.passed]
        with suppress(OutOfTime), Clock(deadline).running():
            self._find_ratios(hopeful, scope)
            for formula in hopeful:
                found[formula] = self._lettered(self._shortest(formula, scope))
        return [found[formula] for formula in formulas]

    def condition(self, given: Inequality, scope: Validity, deadline: Deadline) -> Inequality:
        """The same condition in the letters so far. Only a long one is worth new letters."""
        if deadline.passed or not _is_worth_trying(given.polynomial):
            return given
        with suppress(OutOfTime), Clock(deadline).running():
            long = length(given.relation) > LONGEST
            self._find_ratios([given.polynomial] * long, scope)
            ratios = {s: r for s, r in self._ratios.items() if long or s in self._letters}
            total = self._sum_in(given.polynomial, ratios)
            new = self._needed(total.free_symbols).keys() - self._letters.keys()
            shorter = length(replace(given, polynomial=total).relation) < length(given.relation)
            if total.is_Add and shorter and (long or not new):
                return replace(given, polynomial=self._lettered(total))
        return given

    def _find_ratios(self, formulas: Sequence[sp.Expr], scope: Validity) -> None:
        for ratio in further_ratios(formulas, list(self._ratios.values()), scope.here):
            self._ratios[self._stand_in(ratio.formula, positive=True)] = ratio

    def _stand_in(self, meaning: sp.Expr, positive: bool | None = None) -> sp.Symbol:
        """It is one character long, as its letter will be, and no user's symbol can be so named."""
        known = (symbol for symbol, other in self._meanings.items() if other == meaning)
        symbol = next(known, sp.Symbol(chr(0xE000 + len(self._meanings)), positive=positive))
        self._meanings[symbol] = meaning
        return symbol

    def _needed(self, symbols: Iterable[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
        return needed_by(symbols, self._meanings)

    def _lettered(self, formula: sp.Expr) -> sp.Expr:
        for symbol, meaning in self._needed(formula.free_symbols).items():
            if symbol not in self._letters:
                stems = (
                    RATIOS if symbol in self._ratios else ROOTS if _is_root(meaning) else BRACKETS
                )
                free = [stem for stem in stems if stem not in self._taken]
                spare = free[0] if free else stems[0] * (1 + max(map(len, self._taken)))
                names = map(sp.Symbol, chain(free, (f"{spare}_{i}" for i in count(1))))
                self._letters[symbol] = next(n for n in names if n not in self._letters.values())
        return renamed(formula, self._letters)

    def _in(self, formula: sp.Expr, ratios: Mapping[sp.Symbol, Ratio]) -> Product:
        return as_product(formula.xreplace(eliminations(ratios)), self._stand_in)

    def _sum_in(self, total: sp.Expr, ratios: Mapping[sp.Symbol, Ratio]) -> sp.Expr:
        """A sum in these ratios, less any positive factor."""
        product = self._in(total, ratios)
        kept = {base: n for base, n in product.powers.items() if not base.is_positive}
        return sp.sign(product.size) * Product(sp.S.One, kept).formula

    def _shortest(self, formula: sp.Expr, scope: Validity) -> sp.Expr:
        """Of the forms that rounding harms least, the shortest."""
        value, best, fewest = evaluated(formula, scope.here), formula, None
        ways = sorted(set(self._ways(formula, scope)), key=self._bulk)[:MOST_TRIED]
        for way in sorted((fitted(way, self._stand_in) for way in ways), key=self._bulk):
            where = self._needed(way.free_symbols)
            if not isclose(
                evaluated(way, with_letters(where, scope.here)), value, rel_tol=AGREEMENT
            ):
                continue  # its terms cancel beyond what floats can hold
            here = max(figures.rounding_error(way, where, scope.here), GOOD_TO)
            elsewhere = (figures.rounding_error(way, where, at) > GOOD_TO for at in scope.others)
            faults = here, sum(elsewhere) if where else 0
            if fewest is None or faults < fewest:
                best, fewest = way, faults
            if fewest == (GOOD_TO, 0):
                break
        return best

    def _bulk(self, formula: sp.Expr) -> tuple[float, str]:
        """Its length, with something for each abbreviation that the reader must look up."""
        total: float = length(formula)
        for symbol, meaning in self._needed(formula.free_symbols).items():
            if _is_root(meaning):
                total += length(meaning) / (4 if symbol in self._letters else 2)
            elif symbol not in self._ratios:
                total += length(meaning) + 5
            elif symbol not in self._letters:
                total += 1.5
        return total, python(formula)

    def _ways(self, formula: sp.Expr, scope: Validity) -> Iterator[sp.Expr]:
        """The formula in the file's symbols and in ratios, with its roots above and below."""
        if not any(_is_root(p) and p.base.is_Add and p.free_symbols for p in formula.atoms(sp.Pow)):
            yield formula
        for ratios in ({}, self._ratios) if self._ratios else ({},):
            product = self._in(formula, ratios)
            needed = self._needed(product.formula.free_symbols)
            roots = {s: meaning for s, meaning in needed.items() if _is_root(meaning)}
            others = [product]
            if roots:
                plain = [
                    c.polynomial for c in scope.conditions or () if c.polynomial.is_polynomial()
                ]
                known = (
                    None if scope.conditions is None else [self._sum_in(p, ratios) for p in plain]
                )
                here = with_letters(self._needed([*needed, *ratios]), scope.here)
                others += Rearranger(product, roots, here, known).ways()
            for other in others:
                yield from (way.formula for way in self._with_symbols_back(other))

    def _with_symbols_back(self, product: Product) -> Iterator[Product]:
        """As it is; with no ratio outside the brackets; and with none in a plain difference."""
        meanings = {symbol: ratio.formula for symbol, ratio in self._ratios.items()}
        yield product
        bare = [base for base in product.powers if base in meanings]
        differences = [
            base
            for base in product.powers
            if any(term.could_extract_minus_sign() for term in sp.Add.make_args(base))
            and base.free_symbols <= meanings.keys()
        ]
        for bases in filter(None, (bare, differences and bare + differences)):
            kept = Product(
                product.size, {b: n for b, n in product.powers.items() if b not in bases}
            )
            back = ((self._in(b.xreplace(meanings), {}), product.powers[b]) for b in bases)
            yield Product.of([(kept, 1), *back])


def needed_by(
    formulas: Iterable[sp.Basic], where: Mapping[sp.Symbol, sp.Expr]
) -> dict[sp.Symbol, sp.Expr]:
    """The abbreviations that the formulas use, and those that these use, in order."""
    needed = {symbol for formula in formulas for symbol in formula.free_symbols}
    for symbol, meaning in reversed(list(where.items())):
        needed |= meaning.free_symbols if symbol in needed else set()
    return {symbol: meaning for symbol, meaning in where.items() if symbol in needed}


def _is_root(formula: sp.Expr) -> bool:
    return bool(formula.is_Pow and not formula.exp.is_Integer)


def _is_worth_trying(formula: sp.Expr) -> bool:
    sums = any(total.free_symbols for total in formula.atoms(sp.Add))
    return sums and not formula.has(sp.Float) and length(formula) <= HOPELESS
