"""What stops a symbolic calculation: its size, or the clock."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from time import monotonic
from typing import Any

from handcalc.frame.rings import checkpoint, watching
from handcalc.solvers.simplex import Simplex

MOST_TERMS = 600  # of one formula
PAUSE = 2.0  # seconds between lines of progress
TIME_IS_UP = "the time limit was reached"

Progress = Callable[[str], object]


class NoClosedForm(Exception):
    """The formulas at a point cannot be had. The message finishes "No closed form is given: "."""


class Unlucky(NoClosedForm):
    """They could not be had at this point, but might be at one close by."""


class OutOfTime(Exception):
    """A checkpoint was passed after the deadline."""


class Clock:
    """A deadline, which is checked at every checkpoint while it is `running`."""

    def __init__(self, time_limit: float, progress: Progress | None = None) -> None:
        self._end, self._said, self._progress = monotonic() + time_limit, monotonic(), progress
        self.doing = "deriving the closed form"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_progress": None}

    @property
    def left(self) -> float:
        return self._end - monotonic()

    def check(self, terms: int = 0) -> None:
        if terms > MOST_TERMS:
            raise NoClosedForm(f"its formulas run to over {MOST_TERMS} terms")
        if (now := monotonic()) > self._end:
            raise OutOfTime
        if self._progress and now > self._said + PAUSE:
            self._said = now
            self._progress(f"{self.doing}; {self._end - now:.0f} s left")

    def running(self) -> AbstractContextManager[None]:
        return watching(self.check)


class TimedSimplex(Simplex):
    """The simplex method, with a checkpoint at each exact step."""

    def _count_step(self) -> None:
        checkpoint()
        super()._count_step()
