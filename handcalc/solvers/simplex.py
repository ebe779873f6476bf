"""Linear programs solved exactly.

HiGHS only guesses which rows are active. The guess is then solved in fractions, and corrected by
the simplex method until it is feasible and optimal without any tolerance.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import exp, inf, log
from statistics import fmean
from typing import Any

from handcalc.errors import SolverError
from handcalc.solvers.highs import Model
from handcalc.solvers.linear import CONSTANT, Factors, Form, add, value_of

_SIZE = 1e3  # of a typical answer in the float program


class Infeasible(SolverError):
    """No solution exists: these multiples of the rows add up to a negative constant."""

    def __init__(self, multiples: dict[int, Fraction]) -> None:
        super().__init__("the program is infeasible")
        self.multiples = multiples


class Unbounded(SolverError):
    def __init__(self) -> None:
        super().__init__("the program is unbounded")


@dataclass(frozen=True)
class Row:
    """form ≥ 0, or form = 0. The tag is the caller's."""

    form: Form
    equality: bool = False
    tag: Any = None


@dataclass(frozen=True)
class Solution:
    """Unknowns and duals that are missing are zero. cost = Σ dual × row, but for the constant."""

    values: Form
    duals: dict[int, Fraction]
    objective: Fraction
    basis: tuple[int, ...]  # active rows; ~j holds the jth unknown at zero


class Simplex:
    """Minimise `cost` over free unknowns, subject to rows that may be added between solves."""

    def __init__(self, cost: Form, rows: Iterable[Row]) -> None:
        self.cost, self.rows = cost, list(rows)
        keys = dict.fromkeys(key for form in (cost, *(r.form for r in self.rows)) for key in form)
        self.unknowns = [key for key in keys if key != CONSTANT]
        self._model: Model | None = None
        self._solved = False
        self._scales: dict[Any, tuple[int, float]] = {}

    def estimate(self) -> dict[Any, float] | None:
        """The optimum in floats, if HiGHS finds one."""
        if not self.unknowns:
            return None
        try:
            model = self._model = self._model or self._scaled_model()
            for row in self.rows[len(model.rows) :]:
                terms = {}
                for key, coefficient in row.form.items():
                    if key != CONSTANT:
                        column, scale = self._scales[key]
                        terms[column] = float(coefficient) * scale
                size = max(map(abs, terms.values()), default=1.0)
                bound = -float(row.form.get(CONSTANT, 0)) / size
                model.row(
                    {j: a / size for j, a in terms.items()}, bound, bound if row.equality else inf
                )
            self._solved = model.solve()
        except SolverError:  # it was only a guess
            self._model, self._solved = None, False
        if not self._solved:
            return None
        return {key: model.values[j] * scale for key, (j, scale) in self._scales.items()}

    def solve(self, start: Sequence[int] | None = None, *, lenient: bool = False) -> Solution:
        """The exact optimum, from the basis `start` or from HiGHS's.

        If `lenient`, inequalities need only hold as well as HiGHS left them; the equations and
        the duals are exact all the same.
        """
        if start is None and (not self._model or len(self._model.rows) < len(self.rows)):
            self.estimate()
        basis, factors = self._start(start)
        lenient = lenient and self._solved
        cost = {key: c for key, c in self.cost.items() if key != CONSTANT}
        duals = factors.combine(cost)
        shifted = dict(cost)  # a cost for which the start is optimal, while feasibility is won
        for i, dual in zip(basis, duals, strict=True):
            if self._improves(i, dual):
                add(shifted, self._slope(i), -dual)
        while True:
            values = factors.solve([-self._constant(i) for i in basis])
            broken = self._first_broken(basis, values, lenient)
            if broken is None:
                break
            lenient = False
            self._dual_step(basis, factors, shifted, *broken)
            factors = self._factorise(basis)
            duals = factors.combine(cost)
        while wrong := [(i, p) for p, i in enumerate(basis) if self._improves(i, duals[p])]:
            if lenient:
                return self.solve(basis)
            position = min(wrong)[1]  # Bland's rule, so that it cannot cycle
            self._primal_step(basis, factors, values, position, 1 if duals[position] < 0 else -1)
            factors = self._factorise(basis)
            values = factors.solve([-self._constant(i) for i in basis])
            duals = factors.combine(cost)
        active = {i: dual for i, dual in zip(basis, duals, strict=True) if dual}
        return Solution(values, active, value_of(self.cost, values), tuple(basis))

    def _start(self, start: Sequence[int] | None) -> tuple[list[int], Factors]:
        if start is None and self._model and (active := self._model.active()):
            start = [*active[0], *(~j for j in active[1])]
        if start is not None and len(start) == len(self.unknowns):
            try:
                return list(start), self._factorise(start)
            except SolverError:
                pass  # regular in floats, singular in fact
        self._solved = False
        basis = [~j for j in range(len(self.unknowns))]
        return basis, self._factorise(basis)

    def _slope(self, i: int) -> Form:
        if i < 0:
            return {self.unknowns[~i]: Fraction(1)}
        return {key: c for key, c in self.rows[i].form.items() if key != CONSTANT}

    def _constant(self, i: int) -> Fraction:
        return self.rows[i].form.get(CONSTANT, Fraction(0)) if i >= 0 else Fraction(0)

    def _factorise(self, basis: Sequence[int]) -> Factors:
        return Factors([self._slope(i) for i in basis])

    def _improves(self, i: int, dual: Fraction) -> bool:
        """Whether letting go of an active row would lower the cost."""
        return bool(dual) and (i < 0 or (dual < 0 and not self.rows[i].equality))

    def _first_broken(
        self, basis: list[int], values: Form, lenient: bool
    ) -> tuple[int, int] | None:
        active = set(basis)
        for i, row in enumerate(self.rows):
            if i not in active and (row.equality or not lenient):
                slack = value_of(row.form, values)
                if slack < 0 or (slack and row.equality):
                    return i, 1 if slack < 0 else -1
        return None

    def _dual_step(
        self, basis: list[int], factors: Factors, cost: Form, entering: int, sign: int
    ) -> None:
        duals = factors.combine(cost)
        shares = [sign * share for share in factors.combine(self._slope(entering))]
        leaving = [
            (duals[p] / share, i, p)
            for p, (i, share) in enumerate(zip(basis, shares, strict=True))
            if self._improves(i, -share)
        ]
        if not leaving:
            others = {i: -share for i, share in zip(basis, shares, strict=True) if share}
            raise Infeasible({entering: Fraction(sign), **others})
        basis[min(leaving)[2]] = entering

    def _primal_step(
        self, basis: list[int], factors: Factors, values: Form, position: int, sign: int
    ) -> None:
        direction = factors.solve([Fraction(sign * (p == position)) for p in range(len(basis))])
        blocking = []
        for i in set(range(len(self.rows))).difference(basis):
            rate = value_of(self._slope(i), direction)
            if rate < 0 or (rate and self.rows[i].equality):
                blocking.append((value_of(self.rows[i].form, values) / -rate, i))
        if not blocking:
            raise Unbounded
        basis[position] = min(blocking)[1]

    def _scaled_model(self) -> Model:
        """Columns scaled to coefficients of about 1, and the whole to answers of about _SIZE."""
        largest = dict.fromkeys(self.unknowns, 0.0)
        forms = [{key: abs(float(c)) for key, c in row.form.items()} for row in self.rows]
        for form in forms:
            for key in form.keys() - {CONSTANT}:
                largest[key] = max(largest[key], form[key])
        sizes = [
            log(constant / max(size / largest[key] for key, size in form.items()))
            for form in forms
            if (constant := form.pop(CONSTANT, 0)) and form
        ]
        unit = exp(fmean(sizes or [0])) / _SIZE
        scales = {key: unit / (size or 1) for key, size in largest.items()}
        costs = {key: float(self.cost.get(key, 0)) * scale for key, scale in scales.items()}
        dearest = max(map(abs, costs.values())) or 1
        model = Model(presolve=False)
        self._scales = {
            key: (model.column(costs[key] / dearest * _SIZE), scale)
            for key, scale in scales.items()
        }
        return model
