"""What stops a symbolic calculation: its size, or the clock."""

from contextlib import AbstractContextManager

from handcalc.algebra.rings import watching
from handcalc.deadline import Deadline
from handcalc.rounding import figures

MOST_TERMS = 600  # of one formula
TIME_IS_UP = "the time limit was reached"


class NoClosedForm(Exception):
    """The formulas at a point cannot be had. The message finishes "No closed form is given: "."""


class Unlucky(NoClosedForm):
    """The formulas could not be derived at this point, but might be at one close by."""


class OutOfTime(Exception):
    """A checkpoint was passed after the deadline."""


class Clock:
    """A deadline, which is checked at every checkpoint while it is `running`."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline, self.doing = deadline, "deriving the closed form"

    @property
    def left(self) -> float:
        return self.deadline.left

    def check(self, terms: int = 0) -> None:
        if terms > MOST_TERMS:
            raise NoClosedForm(f"its formulas run to over {MOST_TERMS} terms")
        if self.deadline.passed:
            raise OutOfTime
        self.deadline.report(lambda: f"{self.doing}; {figures(self.left, 3)} s left")

    def running(self) -> AbstractContextManager[None]:
        return watching(self.check)
