"""A linear program in floats, solved by HiGHS. Rows added later start from the last basis."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import count, islice
from math import fsum, inf
from operator import sub

import highspy

from handcalc.errors import SolverError

Bounds = tuple[float, ...]
_Status = highspy.HighsModelStatus
_NO_OPTIMUM = (_Status.kInfeasible, _Status.kUnbounded, _Status.kUnboundedOrInfeasible)
_LARGE = 4000  # rows: from here the interior-point method is the quicker
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
_IDLE: deque[highspy.Highs] = deque(maxlen=2)  # a new solver costs as much as a small program


class Model:
    """Minimise Σ cost × column. Scale it so that the answers are about a thousand."""

    def __init__(self, presolve: bool = True) -> None:
        self.columns: list[tuple[float, float, float]] = []
        self.rows: list[tuple[Mapping[int, float], float, float]] = []
        self.values: list[float] = []
        self.row_duals: list[float] = []
        self.column_duals: list[float] = []
        self._origin: dict[int, float] = {}  # what HiGHS measures each column from
        try:
            self.highs = _IDLE.pop()
        except IndexError:
            self.highs = highspy.Highs()
        for option, value in {**_OPTIONS, "presolve": "choose" if presolve else "off"}.items():
            _accepted(self.highs.setOptionValue(option, value))

    def __del__(self) -> None:
        self.highs.clear()  # of its program, its basis and its options
        _IDLE.append(self.highs)

    def column(self, cost: float = 0.0, low: float = -inf, high: float = inf) -> int:
        self.columns.append((cost, low, high))
        return len(self.columns) - 1

    def row(self, terms: Mapping[int, float], low: float = -inf, high: float = inf) -> int:
        self.rows.append((terms, low, high))
        return len(self.rows) - 1

    def solve(self) -> bool:
        """True at an optimum; False if the program is infeasible or unbounded."""
        self._send()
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
                for j, origin in self._origin.items():
                    self.values[j] += origin
                self.row_duals, self.column_duals = solution.row_dual, solution.col_dual
                return True
            self.restart("presolve", presolve)  # one start can stall where another does not
        raise SolverError(f"the LP solver stopped: {self.highs.modelStatusToString(status)}")

    def _start_from_the_interior(self) -> None:
        """Leave the simplex method a basis to confirm, or to carry on from."""
        _accepted(self.highs.setOptionValue("solver", "ipm"))
        self.highs.run()
        _accepted(self.highs.setOptionValue("solver", "choose"))

    def refine(self) -> None:
        """From now on, solve for the change from the last solution, with fresh factors.

        The factors of a basis gather rounding at each step, and in a long chain of equations
        they magnify it. What they get wrong is in proportion to what is left to find.
        """
        self._origin = dict(enumerate(self.values))
        basis = self.highs.getBasis()
        _accepted(self.highs.clearModel())
        self._send()
        if basis.valid:
            _accepted(self.highs.setBasis(basis))

    def restart(self, option: str, value: str | float) -> None:
        """Forget the basis, and solve in another way from now on."""
        self.highs.clearSolver()
        _accepted(self.highs.setOptionValue(option, value))

    @property
    def cost(self) -> float:
        """At the last optimum."""
        at_origin = sum(self.columns[j][0] * origin for j, origin in self._origin.items())
        return float(self.highs.getObjectiveValue()) + at_origin

    def cap(self, columns: Sequence[int], highs: Sequence[float]) -> None:
        """Give these columns new upper bounds."""
        self._send()
        for j, high in zip(columns, highs, strict=True):
            self.columns[j] = (*self.columns[j][:2], high)
        lows: Bounds = tuple(self.columns[j][1] for j in columns)
        lows, highs = self._from_origin(({j: 1} for j in columns), lows, tuple(highs))
        _accepted(self.highs.changeColsBounds(len(columns), columns, lows, highs))

    def drop_slack_rows(self) -> None:
        """Forget the inequalities that the last basis does not need. Later rows are renumbered."""
        if active := self.active():
            held, rows = set(active[0]), enumerate(self.rows)
            slack = [i for i, (_, low, high) in rows if low < high and i not in held]
            _accepted(self.highs.deleteRows(len(slack), slack))
            for i in reversed(slack):
                del self.rows[i]

    def active(self) -> tuple[list[int], list[int]] | None:
        """The rows and columns held at a bound in the last basis, if there is one."""
        basis, basic = self.highs.getBasis(), highspy.HighsBasisStatus.kBasic
        if not basis.valid:
            return None
        rows = [i for i, status in enumerate(basis.row_status) if status != basic]
        return rows, [j for j, status in enumerate(basis.col_status) if status != basic]

    def _send(self) -> None:
        """Hand the new columns and rows to HiGHS."""
        first = self.highs.getNumCol()
        if columns := self.columns[first:]:
            cost, low, high = zip(*columns, strict=True)
            low, high = self._from_origin(({j: 1} for j in count(first)), low, high)
            _accepted(self.highs.addCols(len(columns), cost, low, high, 0, [], [], []))
        if rows := self.rows[self.highs.getNumRow() :]:
            starts: list[int] = []
            indices: list[int] = []
            entries: list[float] = []
            forms, low, high = zip(*rows, strict=True)
            low, high = self._from_origin(forms, low, high)
            for terms in forms:
                starts.append(len(indices))
                indices += terms
                entries += terms.values()
            _accepted(
                self.highs.addRows(len(rows), low, high, len(indices), starts, indices, entries)
            )

    def _from_origin(
        self, forms: Iterable[Mapping[int, float]], low: Bounds, high: Bounds
    ) -> tuple[Bounds, Bounds]:
        if not self._origin:
            return low, high
        shifts = [
            fsum(a * self._origin.get(j, 0) for j, a in terms.items())
            for terms in islice(forms, len(low))
        ]
        return tuple(map(sub, low, shifts)), tuple(map(sub, high, shifts))


def _accepted(status: object) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("the LP solver refused the program: its numbers differ too much in size")
