"""A linear program in floats, solved by HiGHS. Rows added later start from the last basis.

Columns may be held to whole numbers, which makes it a mixed-integer program. Any thread may solve
a model, and several may solve their own at once. Ctrl-C stops a solve.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count, islice
from math import fsum, inf, ulp
from operator import sub
from threading import Event, Thread
from weakref import ref

import highspy

from handcalc.errors import SolverError

Bounds = tuple[float, ...]
_Status = highspy.HighsModelStatus
_NO_OPTIMUM = (_Status.kInfeasible, _Status.kUnbounded, _Status.kUnboundedOrInfeasible)
_LARGE = 4000  # rows: from here the interior-point method is the quicker
_BRIEF = 5000  # nonzeros: a linear program with fewer is solved before Ctrl-C is missed
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
_WHOLE_OPTIONS = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-9}
_LENT: dict[highspy.Highs, "ref[Model]"] = {}  # recent solvers, each with the model that has it
_MOST_LENT = 4


class Model:
    """Minimise Σ cost × column. Scale it so that the answers are about a thousand."""

    def __init__(self, presolve: bool = True) -> None:
        self.columns: list[tuple[float, float, float]] = []
        self.rows: list[tuple[Mapping[int, float], float, float]] = []
        self.values: list[float] = []
        self.row_duals: list[float] = []
        self.column_duals: list[float] = []
        self.stopped_early = False  # whether the last solve ran out of time
        self._whole: set[int] = set()
        self._origin: dict[int, float] = {}  # what HiGHS measures each column from
        self.highs = _solver_for(self)
        for option, value in {**_OPTIONS, "presolve": "choose" if presolve else "off"}.items():
            _accepted(self.highs.setOptionValue(option, value))

    def column(
        self, cost: float = 0.0, low: float = -inf, high: float = inf, *, whole: bool = False
    ) -> int:
        """Add an unknown. With any that is `whole`, the program has no duals and no basis."""
        if whole:
            self._whole.add(len(self.columns))
        self.columns.append((cost, low, high))
        return len(self.columns) - 1

    def row(self, terms: Mapping[int, float], low: float = -inf, high: float = inf) -> int:
        self.rows.append((terms, low, high))
        return len(self.rows) - 1

    def solve(self, time_limit: float = inf) -> bool:
        """True at an optimum; False if the program is infeasible or unbounded.

        A search over whole columns gives up after `time_limit` seconds, and sets `stopped_early`.
        True then means only that `values` are feasible, and False that none were found in time.
        """
        self._send()
        if self._whole:
            for option, value in {**_WHOLE_OPTIONS, "time_limit": max(time_limit, 0.0)}.items():
                _accepted(self.highs.setOptionValue(option, float(value)))
        elif len(self.rows) > _LARGE and not self.values:
            self._start_from_the_interior()
        for presolve in ("on", "off", "choose"):
            self._run()
            status = self.highs.getModelStatus()
            self.stopped_early = status == _Status.kTimeLimit
            if status in _NO_OPTIMUM or (self.stopped_early and not self._has_feasible_values()):
                return False
            if status == _Status.kOptimal or self.stopped_early or self._optimal_to_last_digit():
                self._read_solution()
                return True
            self.restart("presolve", presolve)  # one start can stall where another does not
        raise SolverError(f"the LP solver stopped: {self.highs.modelStatusToString(status)}")

    def _optimal_to_last_digit(self) -> bool:
        """Whether HiGHS doubts an optimum only by the rounding of its largest value.

        Its tolerance is absolute, and is less than the last digit of a value over ten million.
        """
        info, solution = self.highs.getInfo(), self.highs.getSolution()
        return bool(
            self.highs.getModelStatus() == _Status.kUnknown
            and solution.value_valid
            and solution.dual_valid
            and self.highs.getBasis().valid
            and info.num_dual_infeasibilities == 0
            and info.max_primal_infeasibility <= 16 * ulp(max(map(abs, solution.col_value)))
        )

    def _has_feasible_values(self) -> bool:
        found = self.highs.getInfo().primal_solution_status
        return bool(found == highspy.SolutionStatus.kSolutionStatusFeasible)

    def _read_solution(self) -> None:
        solution = self.highs.getSolution()
        self.values = solution.col_value
        for j, origin in self._origin.items():
            self.values[j] += origin
        for j in self._whole:
            self.values[j] = float(round(self.values[j]))
        self.row_duals = [] if self._whole else solution.row_dual
        self.column_duals = [] if self._whole else solution.col_dual

    def _run(self) -> None:
        """Run HiGHS. Python sees no signal meanwhile, so a long run is left to another thread."""
        highs = self.highs
        if not self._whole and highs.getNumNz() < _BRIEF:
            highs.run()
            return
        _LENT.pop(highs, None)  # its memory goes with the model, and no other finds it busy
        finished = Event()
        failures: list[Exception] = []

        def work() -> None:
            try:
                highs.run()
            except Exception as error:  # such as MemoryError
                failures.append(error)
            finally:
                highs.resetGlobalScheduler(False)  # this thread's own; Windows hangs without it
                finished.set()

        options = highs.getOptions()
        try:
            Thread(target=work, name="HiGHS", daemon=True).start()
            while not finished.wait(0.1):  # Windows cannot break into an endless wait
                pass
        except BaseException:
            self.highs = highspy.Highs()  # the old one may stay busy for a while
            self.highs.passOptions(options)
            _interrupt(highs)
            finished.wait(1)
            raise
        if failures:
            raise failures[0]

    def _start_from_the_interior(self) -> None:
        """Leave the simplex method a basis to confirm, or to carry on from."""
        _accepted(self.highs.setOptionValue("solver", "ipm"))
        try:
            self._run()
        finally:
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
        return float(self.highs.getObjectiveValue()) + self._cost_at_origin()

    @property
    def bound(self) -> float:
        """The cost that the last solve proved no solution to be under, even if it stopped early."""
        if not self._whole:
            return self.cost
        return float(self.highs.getInfo().mip_dual_bound) + self._cost_at_origin()

    def _cost_at_origin(self) -> float:
        return sum(self.columns[j][0] * origin for j, origin in self._origin.items())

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
            if whole := sorted(j for j in self._whole if j >= first):
                kinds = [highspy.HighsVarType.kInteger] * len(whole)
                _accepted(self.highs.changeColsIntegrality(len(whole), whole, kinds))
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


def _solver_for(model: Model) -> highspy.Highs:
    """The solver of a model that is gone, or else a new one, which costs as much as a small solve.

    A finaliser could hand solvers back, but would swallow a Ctrl-C that came while it ran.
    """
    lent = _LENT.copy()
    for solver, user in lent.items():
        if user() is None and _LENT.pop(solver, None) is user:  # or another thread was first
            solver.clear()  # of its program, its basis and its options
            break
    else:
        for oldest in list(lent)[: 1 - _MOST_LENT]:
            _LENT.pop(oldest, None)
        solver = highspy.Highs()
    _LENT[solver] = ref(model)
    return solver


def _interrupt(highs: highspy.Highs) -> None:
    """Ask a running solver to stop. It starts to call back only now, as calls slow every step."""
    for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
        callback.subscribe(lambda event: event.interrupt())


def _accepted(status: object) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("the LP solver refused the program: its numbers differ too much in size")
