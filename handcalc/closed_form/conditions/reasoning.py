"""Exact answers about sets of inequalities, from Z3's decision procedure for the real numbers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
import sympy as sp

from handcalc.algebra.scalars import ZERO
from handcalc.closed_form.conditions.circles import Circles, is_transcendental
from handcalc.closed_form.conditions.deciding import Decider
from handcalc.closed_form.conditions.ratios import Ratios
from handcalc.closed_form.evaluation import arrays
from handcalc.closed_form.inequalities import Inequality, Point
from handcalc.closed_form.limits import Clock
from handcalc.solvers.linear import Form, add

EFFORT = 200_000  # Z3's count of its steps, which unlike a time gives the same result every run
# Nested roots make single steps endless, so those get a time too, and only a few chances.
PATIENCE, MOST_TIMEOUTS = 1.5, 2
PROOF_PATIENCE = 10  # seconds for a question with roots that has no limit on its effort
CLOUD = 4000  # points tried before logic, which is slow to find what these find at once


class Undecided(Exception):
    """Z3 could not settle the question within its effort or its time."""


class Reasoner:
    """Finds points that meet inequalities, and proves that one follows from others."""

    def __init__(self, clock: Clock, near: Point) -> None:
        self._clock, self._near, self._timeouts = clock, near, 0
        self._decider = Decider()

    @cached_property
    def _cloud(self) -> dict[str, arrays.FloatArray]:
        random = np.random.default_rng(0)
        reach = np.geomspace(0.05, 4, CLOUD)
        return {
            n: float(x) * np.exp(reach * random.normal(size=CLOUD)) for n, x in self._near.items()
        }

    def find(
        self,
        inside: Sequence[Inequality],
        outside: Iterable[Sequence[Inequality]],
        *,
        on: sp.Expr | None = None,
        effort: int = EFFORT,
        edges: bool = False,
    ) -> Point | None:
        """A point that meets all of `inside`, is in no region of `outside`, and makes `on` zero.

        None is a proof that there is no such point. A region is taken with all its edges, unless
        `edges` asks for those too that its strict conditions leave out.
        """
        self._clock.check()
        outside = list(outside)
        polynomials = [i.polynomial for part in (inside, *outside) for i in part]
        polynomials += [] if on is None else [on]
        circles = Circles(polynomials, inside)
        inside = [*inside, *circles.facts()]
        script = _Script(polynomials)
        lines = [f"({'>' if i.strict else '>='} {script.sum(i.polynomial)} 0)" for i in inside]
        for region in outside:
            broken = (
                f"({'<=' if edges and i.strict else '<'} {script.sum(i.polynomial)} 0)"
                for i in region
            )
            lines.append(f"(or false {' '.join(broken)})")
        if on is not None:
            lines.append(f"(= {script.sum(on)} 0)")
        hard = bool(effort and not script.linear)
        if hard and script.has_roots and self._timeouts >= MOST_TIMEOUTS:
            raise Undecided
        patience = PATIENCE if hard else PROOF_PATIENCE if script.has_roots else 1e6
        seconds = min(self._clock.left, patience)
        verdict = self._decider.decide(
            script.text(lines), script.unknowns, script.linear, effort, seconds
        )
        if not verdict.decided:
            self._clock.check()
            self._timeouts += verdict.timed_out
            raise Undecided
        if verdict.values is None:
            return None
        if (angles := circles.symbols(script.roots_in(verdict.values))) is None:
            raise Undecided
        point = script.ratios.point(verdict.values[: script.variables], self._near) | angles
        return {name: Fraction(value) for name, value in point.items()}

    def implies(self, known: Sequence[Inequality], claim: Inequality) -> bool:
        """Whether `claim` is proved to follow from `known`. False if Z3 cannot tell."""
        if claim in known:
            return True
        if arrays.surely_met([*known, Inequality(-claim.polynomial, True)], self._cloud):
            return False
        try:
            return self.find([*known, Inequality(-claim.polynomial, not claim.strict)], ()) is None
        except Undecided:
            return False

    def irredundant(self, inequalities: Iterable[Inequality]) -> tuple[Inequality, ...]:
        """Remove each inequality that follows from the rest, trying the longest first."""
        kept = sorted(dict.fromkeys(inequalities), key=_length)
        for doubt in kept[::-1]:
            others = [inequality for inequality in kept if inequality != doubt]
            if self.implies(others, doubt):
                kept = others
        return tuple(kept)


def _length(inequality: Inequality) -> tuple[int, int, list[str]]:
    polynomial = inequality.polynomial
    names = sorted(symbol.name for symbol in polynomial.free_symbols)
    return len(_radicals(polynomial)), len(polynomial.args), names


def _radicals(expression: sp.Expr) -> list[sp.Expr]:
    return [power for power in expression.atoms(sp.Pow) if not power.exp.is_Integer]


class _Script:
    """Polynomials in SMT-LIB, over their ratios where they can be, and otherwise their symbols."""

    def __init__(self, polynomials: Sequence[sp.Expr]) -> None:
        self.ratios = Ratios(polynomials)
        powers = (n for form in self.ratios.symbols.values() for n in form.values())
        if any(map(_radicals, polynomials)) or any(n.denominator > 1 for n in powers):
            symbols = {symbol for p in polynomials for symbol in p.free_symbols}
            self.ratios = Ratios(symbol + 1 for symbol in sorted(symbols, key=str))
        self.variables, self.linear = len(self.ratios.ratios), True
        self._roots: dict[tuple[sp.Expr, int], int] = {}
        self._definitions: list[str] = []

    @property
    def has_roots(self) -> bool:
        return bool(self._roots)

    @property
    def unknowns(self) -> int:
        return self.variables + len(self._roots)

    def roots_in(self, values: Sequence[float]) -> dict[sp.Expr, float]:
        """Of the values of all the unknowns, those of the sines and so on."""
        return {base: values[i] for (base, degree), i in self._roots.items() if degree == 1}

    def text(self, assertions: Iterable[str]) -> str:
        names = [f"x{i}" for i in range(self.unknowns)]
        positive = [f"(> {name} 0)" for name in names[: self.variables]]
        return "".join(f"(declare-const {name} Real)" for name in names) + "".join(
            f"(assert {line})" for line in (*positive, *self._definitions, *assertions)
        )

    def sum(self, polynomial: sp.Expr, exactly: bool = False) -> str:
        """The polynomial; unless `exactly`, times whatever product leaves its powers lowest."""
        terms = [self._term(term) for term in sp.Add.make_args(polynomial)]
        lowest = {
            i: min(powers.get(i, ZERO) for _, powers in terms)
            for i in range(0 if exactly else self.variables)
        }
        written = []
        for size, powers in terms:
            names = [f"x{i}" for i, n in add(powers, lowest, -1).items() for _ in range(int(n))]
            self.linear &= len(names) <= 1
            top = f"{size.p}" if size.p >= 0 else f"(- {-size.p})"
            written.append(f"(* 1 (/ {top} {size.q}) {' '.join(names)})")
        return f"(+ 0 {' '.join(written)})"

    def _term(self, term: sp.Expr) -> tuple[sp.Rational, Form]:
        size, product = term.as_coeff_Mul()
        powers: Form = {}
        for base, power in product.as_powers_dict().items():
            if base.is_Symbol and power.is_Integer:
                add(powers, self.ratios.symbols.get(base.name, {}), int(power))
            elif base != 1:
                add(powers, {self._root(base, power.q): Fraction(power.p)})
        return sp.Rational(size), powers

    def _root(self, base: sp.Expr, degree: int) -> int:
        if degree == 1 and is_transcendental(base):
            return self._roots.setdefault((base, 1), self.unknowns)
        if (base, degree) not in self._roots:
            inside = self.sum(base, exactly=True)
            i = self._roots[base, degree] = self.variables + len(self._roots)
            power = f"(* 1 {f'x{i} ' * degree})"
            # Where its inside is negative a root is anything, so that it proves nothing.
            self._definitions.append(
                f"(= x{i} {inside})"
                if degree == 1
                else f"(=> (>= {inside} 0) (and (>= x{i} 0) (= {power} {inside})))"
            )
            self.linear = False
        return self._roots[base, degree]
