"""One question to Z3, asked on a thread of its own.

The thread that waits stays free to check the clock and to hear Ctrl-C, which Z3 would swallow.
No Z3 object but the context outlives the question, so none is ever freed by another thread.
"""

from __future__ import annotations

import threading
from concurrent.futures import Future, wait
from typing import NamedTuple

import z3

from handcalc.algebra.rings import checkpoint

GLANCE = 0.05  # seconds between looks at the clock
LAST_GLANCES = 10  # for Z3 to stop in, once told to

_making_a_context = threading.Lock()


class Decision(NamedTuple):
    decided: bool
    values: list[float] | None = None  # of x0, x1 and so on, if some meet the assertions
    timed_out: bool = False


class Decider:
    """Puts questions to Z3. Each has its own context, so any number may work at once."""

    def __init__(self) -> None:
        self._context: z3.Context | None = None

    def __reduce__(self) -> tuple[type[Decider], tuple[()]]:
        return Decider, ()

    def decide(
        self, script: str, variables: int, linear: bool, effort: int, seconds: float
    ) -> Decision:
        """Whether the assertions of an SMT-LIB script can be met. An `effort` of 0 is no limit."""
        with _making_a_context:
            context, self._context = self._context or z3.Context(), None
        answer: Future[Decision] = Future()

        def work() -> None:
            try:
                answer.set_result(_decide(context, script, variables, linear, effort, seconds))
            except z3.Z3Exception:  # it was interrupted, or ran out of memory
                answer.set_result(Decision(False))
            except Exception as error:
                answer.set_exception(error)

        try:
            threading.Thread(target=work, daemon=True).start()
            while not wait([answer], GLANCE).done:
                checkpoint()
        except BaseException:
            for _ in range(LAST_GLANCES):  # Z3 misses an interrupt that comes before it starts
                context.interrupt()
                if wait([answer], GLANCE).done:
                    break
            raise
        self._context = context  # one that was interrupted is not used again
        return answer.result()


def _decide(
    context: z3.Context, script: str, variables: int, linear: bool, effort: int, seconds: float
) -> Decision:
    solver = z3.SolverFor("QF_LRA" if linear else "QF_NRA", ctx=context)
    solver.set("ctrl_c", False, "rlimit", effort, "timeout", max(int(1000 * seconds), 1))
    solver.from_string(script)
    verdict = solver.check()
    if verdict == z3.unsat:
        return Decision(True)
    if verdict != z3.sat:
        return Decision(False, timed_out=solver.reason_unknown() == "timeout")
    model, values = solver.model(), []
    for i in range(variables):
        value = model.eval(z3.Real(f"x{i}", context), model_completion=True)
        exact = value if z3.is_rational_value(value) else value.approx(30)
        values.append(float(exact.as_fraction()))
    return Decision(True, values)
