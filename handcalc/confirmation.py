"""The gate that every answer passes: a second, independent route must bear it out."""

from collections.abc import Iterable
from typing import NamedTuple, SupportsFloat

from handcalc.errors import SolverError
from handcalc.rounding import figures
from handcalc.tolerances import AGREEMENT


class Evidence(NamedTuple):
    """One test of an answer by an independent route, and what to say if the answer fails it."""

    holds: bool
    failure: str = ""


def confirm(evidence: Iterable[Evidence]) -> None:
    """Withhold an answer, by raising `SolverError`, unless it has evidence and all of it holds."""
    tests = list(evidence)
    if not tests:
        raise SolverError("no second route has checked this answer, so it is withheld")
    for test in tests:
        if not test.holds:
            raise SolverError(test.failure)


def agreement(
    what: str,
    first: tuple[str, SupportsFloat],
    second: tuple[str, SupportsFloat],
    tolerance: float = AGREEMENT,
    noise: float = 0.0,
) -> Evidence:
    """That two routes, each given as (its name, its figure), find the same.

    They may differ by the share `tolerance` of the smaller figure, plus `noise`.

    >>> agreement("a weight", ("virtual work", 980), ("the LP", 980.0000001)).holds
    True
    """
    a, b = float(first[1]), float(second[1])
    if a == b or abs(a - b) <= tolerance * min(abs(a), abs(b)) + noise:
        return Evidence(True)
    return Evidence(
        False,
        f"{first[0]} gives {what} of {figures(a, 12)} but {second[0]} gives {figures(b, 12)}, so "
        "neither is trusted; look for members nearly in line, or sizes that differ by many orders",
    )
