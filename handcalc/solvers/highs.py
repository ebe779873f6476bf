"""A linear program in floats, solved by HiGHS. Rows added later start from the last basis."""

from collections.abc import Mapping
from math import inf

import highspy

from handcalc.errors import SolverError

_Status = highspy.HighsModelStatus
_NO_OPTIMUM = (_Status.kInfeasible, _Status.kUnbounded, _Status.kUnboundedOrInfeasible)
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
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
        for _ in range(2):
            self.highs.run()
            status = self.highs.getModelStatus()
            if status in _NO_OPTIMUM:
                return False
            if status == _Status.kOptimal:
                solution = self.highs.getSolution()
                self.values = solution.col_value
                self.row_duals, self.column_duals = solution.row_dual, solution.col_dual
                return True
            self.highs.clearSolver()  # a warm start can stall where a cold one does not
        raise SolverError(f"the LP solver stopped: {self.highs.modelStatusToString(status)}")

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


def _accepted(status: object) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("the LP solver refused the program: its numbers differ too much in size")
