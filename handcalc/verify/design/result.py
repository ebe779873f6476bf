"""The check of a design as users see it: attributes and JSON."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from handcalc.analysis.collapse.result import CollapseFigures
from handcalc.analysis.verdict import result as verdict_result
from handcalc.derivation.steps import Derivation
from handcalc.report.result import Result
from handcalc.sizing.result import Optimum, floats
from handcalc.verify.claims.finding import Finding
from handcalc.verify.design import working
from handcalc.verify.design.method import Review


@dataclass(frozen=True, repr=False)
class Check(CollapseFigures, Result):
    """The load factor, hinges and moments are those of `collapse`; `checks` has the rest."""

    _review: Review

    @property
    def safe(self) -> bool:
        """Whether every one of `checks` holds. Hand rounding earns no allowance here."""
        return self._review.verdict.safe

    @property
    def passed(self) -> bool:
        """Whether it is safe, every claim holds, and no column is over a limit on slenderness."""
        holds = all(claim.holds for claim in self.claims)
        return self.safe and holds and not self._review.too_slender

    @cached_property
    def checks(self) -> tuple[verdict_result.CheckLine, ...]:
        return verdict_result.lines(self._review.verdict)

    @property
    def claims(self) -> tuple[Finding, ...]:
        return self._review.findings

    @property
    def tolerance(self) -> float:
        return self._review.tolerance

    @property
    def Mp(self) -> Mapping[str, float]:
        return floats(self.frame.plastic_moments())

    @property
    def weight(self) -> float:
        """Σ length × Mp; for sections taken from lists, Σ length × unit weight."""
        return float(self._review.weight)

    @property
    def optimum(self) -> Optimum:
        return self._review.optimum

    @property
    def excess(self) -> float:
        return self.optimum.excess(self.weight)

    @property
    def optimal(self) -> bool:
        return self.safe and self.excess == 0

    @property
    def utilisation(self) -> Mapping[str, float]:
        """By member: the share of its strength used at collapse, over the load factor, at worst."""
        return self._analysis.utilisation

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(working.warnings(self._review))

    def to_dict(self) -> dict[str, Any]:
        return {
            "safe": self.safe,
            "passed": self.passed,
            **verdict_result.to_dict(self._review.verdict),
            **self._figures(self._review.slenderness_limit),
            "weight": self.weight,
            "Mp": self.Mp,
            "optimum": self.optimum.to_dict(),
            "optimal": self.optimal,
            "excess": self.excess,
            "utilisation": self.utilisation,
            "claims": [asdict(claim) for claim in self.claims],
            "tolerance": self.tolerance,
            "warnings": self.warnings,
        }

    def _derive(self) -> Derivation:
        return working.report(self._review, self.warnings)
