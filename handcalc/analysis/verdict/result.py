"""A verdict as users see it: a line for each check."""

from dataclasses import asdict, dataclass
from typing import Any

from handcalc.analysis.verdict import working
from handcalc.analysis.verdict.method import Verdict


@dataclass(frozen=True)
class CheckLine:
    name: str
    holds: bool
    reason: str
    load_factor: float  # infinite if the loads can cause no collapse


def lines(verdict: Verdict) -> tuple[CheckLine, ...]:
    return tuple(
        CheckLine(check.aspect.value, check.holds, working.reason(check), check.load_factor)
        for check in verdict.checks
    )


def to_dict(verdict: Verdict) -> dict[str, Any]:
    omitted = working.not_checked(verdict).items()
    return {
        "checks": [asdict(line) for line in lines(verdict)],
        "not_checked": [{"name": name, "reason": why} for name, why in omitted],
    }
