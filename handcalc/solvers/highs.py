"""A linear program in floats, solved by HiGHS. Rows added later start from the last basis."""

from collections.abc import Callable, Mapping, Sequence
from math import inf
from typing import NamedTuple

import highspy

from handcalc.errors import SolverError

_Status = highspy.HighsModelStatus
_NO_OPTIMUM = (_Status.kInfeasible, _Status.kUnbounded, _Status.kUnboundedOrInfeasible)
_LARGE = 4000  # rows: from here the interior-point method is the quicker
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
_EXHAUSTIVE = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-7,
    # Frames' programs have cheap nodes, so these cost more than they save.
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 10,
    "primal_feasibility_tolerance": 1e-7,
    "dual_feasibility_tolerance": 1e-7,
}


class Model:
    """Minimise Σ cost × column. Scale it so that the answers are about a thousand."""

    def __init__(self, presolve: bool = True) -> None:
        self.columns: list[tuple[float, float, float]] = []
        self.rows: list[tuple[Mapping[int, float], float, float]] = []
        self.values: list[float] = []
        self.row_duals: list[float] = []
        self.column_duals: list[float] = []
        self.highs = highspy.Highs()
        for option, value in {**_OPTIONS, "presolve": "choose" if presolve else "off"}.items():
            _accepted(self.highs.setOptionValue(option, value))

    def column(self, cost: float = 0.0, low: float = -inf, high: float = inf) -> int:
        self.columns.append((cost, low, high))
        return len(self.columns) - 1

    def row(self, terms: Mapping[int, float], low: float = -inf, high: float = inf) -> int:
        self.rows.append((terms, low, high))
        return len(self.rows) - 1

    def solve(self) -> bool:
        """True at an optimum; False if the program is infeasible or unbounded."""
        self.send()
        if len(self.rows) > _LARGE and not self.values:
            self._start_from_the_interior()
        for presolve in ("on", "off", "choose"):
            self.highs.run()
            status = self.highs.getModelStatus()
            if status in _NO_OPTIMUM:
                return False
            if status == _Status.kOptimal:
                solution = self.highs.getSolution()
                self.values = solution.col_value
                self.row_duals, self.column_duals = solution.row_dual, solution.col_dual
                return True
            self.highs.clearSolver()  # one start can stall where another does not
            _accepted(self.highs.setOptionValue("presolve", presolve))
        raise SolverError(f"the LP solver stopped: {self.highs.modelStatusToString(status)}")

    def _start_from_the_interior(self) -> None:
        """Leave the simplex method a basis to confirm, or to carry on from."""
        _accepted(self.highs.setOptionValue("solver", "ipm"))
        self.highs.run()
        _accepted(self.highs.setOptionValue("solver", "choose"))

    def least_cost(self) -> float:
        """The cost that no solution is under, worked from the row duals alone."""
        reduced = [cost for cost, _, _ in self.columns]
        limits = []
        for (terms, low, high), dual in zip(self.rows, self.row_duals, strict=True):
            if dual:
                limits.append((dual, low, high))
                for j, a in terms.items():
                    reduced[j] -= dual * a
        limits += [(z, low, high) for z, (_, low, high) in zip(reduced, self.columns, strict=True)]
        noise = 1e-9 * max(abs(cost) for cost, _, _ in self.columns)
        worst = ((y, y * (low if y > 0 else high)) for y, low, high in limits if y)
        return sum(term for y, term in worst if term > -inf or abs(y) > noise)

    def least_with(self, column: int, value: float) -> float:
        """The least cost if this column had this value; infinite if it cannot have."""
        self.send()
        _accepted(self.highs.changeColBounds(column, value, value))
        least = self.highs.getObjectiveValue() if self.solve() else inf
        _accepted(self.highs.changeColBounds(column, *self.columns[column][1:]))
        return least

    def active(self) -> tuple[list[int], list[int]] | None:
        """The rows and columns held at a bound in the last basis, if there is one."""
        basis, basic = self.highs.getBasis(), highspy.HighsBasisStatus.kBasic
        if not basis.valid:
            return None
        rows = [i for i, status in enumerate(basis.row_status) if status != basic]
        return rows, [j for j, status in enumerate(basis.col_status) if status != basic]

    def send(self) -> None:
        """Hand the new columns and rows to HiGHS."""
        if columns := self.columns[self.highs.getNumCol() :]:
            cost, low, high = zip(*columns, strict=True)
            _accepted(self.highs.addCols(len(columns), cost, low, high, 0, [], [], []))
        if rows := self.rows[self.highs.getNumRow() :]:
            starts: list[int] = []
            indices: list[int] = []
            entries: list[float] = []
            for terms, _, _ in rows:
                starts.append(len(indices))
                indices += terms
                entries += terms.values()
            low, high = tuple(row[1] for row in rows), tuple(row[2] for row in rows)
            _accepted(
                self.highs.addRows(len(rows), low, high, len(indices), starts, indices, entries)
            )


class Outcome(NamedTuple):
    """Whether a search `found` values, and if it `finished`. No solution costs under `bound`."""

    found: bool
    finished: bool
    bound: float


def solve_whole(
    model: Model,
    whole: Sequence[int],
    seconds: float,
    start: Mapping[int, float],
    watch: Callable[[float], object],
    offer: Callable[[Sequence[float]], object],
) -> Outcome:
    """Branch and bound, for whole values of these columns.

    As it goes, `watch` is told the bound and `offer` each better solution.
    """
    highs = model.highs
    model.send()
    kinds = [highspy.HighsVarType.kInteger] * len(whole)
    _accepted(highs.changeColsIntegrality(len(whole), list(whole), kinds))
    for option, value in {**_EXHAUSTIVE, "time_limit": max(seconds, 1e-3)}.items():
        _accepted(highs.setOptionValue(option, value))
    if start:
        _accepted(highs.setSolution(len(start), list(start), list(start.values())))

    highs.cbMipInterrupt.subscribe(lambda event: watch(event.data_out.mip_dual_bound))
    highs.cbMipImprovingSolution.subscribe(lambda event: offer(list(event.data_out.mip_solution)))
    try:
        highs.run()
    finally:
        highs.clearCallbacks()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in _NO_OPTIMUM:
        return Outcome(False, True, inf)
    if status not in (_Status.kOptimal, _Status.kTimeLimit):
        raise SolverError(f"the 0-1 solver stopped: {highs.modelStatusToString(status)}")
    if found := info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        model.values = highs.getSolution().col_value
    return Outcome(found, status == _Status.kOptimal, info.mip_dual_bound)


def _accepted(status: object) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("the LP solver refused the program: its numbers differ too much in size")
