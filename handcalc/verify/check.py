"""Is a hand design safe, how far is it from the lightest, and is its working right?"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any

from handcalc.analysis import records
from handcalc.analysis.collapse import Collapse, collapse
from handcalc.analysis.collapse_axial import AxialCollapse
from handcalc.closed_form.results import Progress
from handcalc.derivation.steps import Derivation
from handcalc.errors import InputError, about
from handcalc.frame.groups import raise_to_limits
from handcalc.frame.model import Frame, Frozen
from handcalc.lp.problems import least_weight
from handcalc.mechanics.theorems import GAP
from handcalc.report.result import Result
from handcalc.sizing.discrete import ChosenSections, choose_sections
from handcalc.sizing.result import Optimum, floats, lp_minimum
from handcalc.verify.check_sections import section_weight, weighed, with_reduced_strength
from handcalc.verify.claims import Finding, figures
from handcalc.verify.hinges import hinges
from handcalc.verify.moments import moments

TOLERANCE = 0.005  # what rounding to three significant figures can leave


@dataclass(frozen=True, repr=False)
class Check(Result):
    collapse: Collapse
    claims: tuple[Finding, ...]
    tolerance: float
    _lightest: ChosenSections | None = None  # from the groups' lists, if they have any
    _notes: tuple[str, ...] = ()

    @property
    def frame(self) -> Frame:
        return self.collapse.frame

    @property
    def safe(self) -> bool:
        """Whether the load factor is at least 1. Hand rounding earns no allowance here."""
        return self.collapse.upper_bound >= 1 - GAP

    @property
    def passed(self) -> bool:
        holds = all(claim.holds for claim in self.claims)
        return self.safe and holds and not self.collapse._too_slender

    @property
    def load_factor(self) -> float:
        return self.collapse.load_factor

    @property
    def load_factors(self) -> Mapping[str, float]:
        return self.collapse.load_factors

    @property
    def governing(self) -> str:
        return self.collapse.governing

    @property
    def lower_bound(self) -> Fraction:
        return self.collapse.lower_bound

    @property
    def upper_bound(self) -> Fraction:
        return self.collapse.upper_bound

    @property
    def proof(self) -> str:
        return self.collapse.proof

    @property
    def hinges(self) -> tuple[records.Hinge, ...]:
        return self.collapse.hinges

    @property
    def members(self) -> records.BySection[float]:
        return self.collapse.members

    @property
    def Mp(self) -> Mapping[str, float]:
        return floats(self.frame.plastic_moments())

    @property
    def weight(self) -> float:
        """Σ length × Mp; for sections taken from lists, Σ length × unit weight."""
        by_sections = self._lightest and section_weight(self.frame)
        return float(by_sections or self.frame.weight(self.frame.plastic_moments()))

    @cached_property
    def optimum(self) -> Optimum:
        """The lightest safe design for the same groups; beyond their `max`, if none is within."""
        if self._lightest:
            return Optimum(self._lightest.weight, self._lightest.Mp)
        groups = {name: replace(group, max=None) for name, group in self.frame.groups.items()}
        minimum = least_weight(self.frame) or lp_minimum(replace(self.frame, groups=groups))
        return Optimum._of(minimum)

    @property
    def excess(self) -> float:
        return self.optimum.excess(self.weight)

    @property
    def optimal(self) -> bool:
        return self.safe and self.excess == 0

    @cached_property
    def utilisation(self) -> Mapping[str, float]:
        """By member: the share of its strength used at collapse, over the load factor, at worst."""
        used = dict.fromkeys(self.frame.members, 0.0)
        for name, found in self.collapse._bounds.items():
            if not found:
                continue
            hinged = {member for member, _ in found.state.mechanism.hinges}
            for member in used:
                if member in hinged:
                    share = float(1 / found.upper) if found.upper else inf
                else:
                    share = float(self.collapse._use(name, member) / (found.upper or inf))
                used[member] = max(used[member], share)
        return Frozen(used)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        groups, Mp = self.frame.groups, self.frame.plastic_moments()
        least = raise_to_limits(groups, Mp)
        outside = [
            n
            for n, g in groups.items()
            if Mp[n] < least[n] or (g.max is not None and Mp[n] > g.max)
        ]
        breach = (
            [f"The design is outside the limits set for {', '.join(outside)}."] if outside else []
        )
        return (*self.collapse.warnings, *breach, *self._notes)

    def to_dict(self) -> dict[str, Any]:
        return {
            "safe": self.safe,
            "passed": self.passed,
            **self.collapse._numbers(),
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
        from handcalc.verify.check_working import derive

        return derive(self)


def check(
    frame: Frame,
    *,
    tolerance: float = TOLERANCE,
    axial: bool = False,
    slenderness: Any = None,
    time_limit: float = 120,
    progress: Progress | None = None,
) -> Check:
    """Check the design in the frame's groups, and the working in its claim.

    A group with no Mp takes the claimed one. Claimed figures may be out by the share `tolerance`.
    Where groups have both a section and a `choose`, the lightest choice is sought for comparison,
    for at most `time_limit` seconds.
    """
    if not isinstance(tolerance, int | float) or not 0 <= tolerance < 0.5:
        raise InputError(f"tolerance: must be a share from 0 to below 0.5, not {tolerance!r}")
    with about("claim"):
        frame = frame.with_Mp(
            {g: Mp for g, Mp in frame.claim.Mp.items() if frame.groups[g].Mp is None}
        )
    result = collapse(frame, axial=axial, slenderness=slenderness, time_limit=time_limit)
    findings = tuple(_findings(result, max(tolerance, float(GAP))))
    if not section_weight(frame):
        return Check(result, findings, tolerance)
    try:
        lightest = choose_sections(
            frame, axial=axial, slenderness=slenderness, time_limit=time_limit, progress=progress
        )
    except InputError as error:  # the verdict on safety is wanted all the more
        note = f"The weight is Σ length × Mp, as the lists give no design to compare with: {error}."
        return Check(result, findings, tolerance, None, (note,))
    late = f"Time ran out: a design {100 * lightest.gap:.3g} % under the lightest found may exist."
    return Check(result, findings, tolerance, lightest, (late,) * (not lightest.optimal))


def _findings(result: Collapse, tolerance: float) -> Iterator[Finding]:
    frame, claim = result.frame, result.frame.claim
    other_strengths = any(Mp != frame.groups[group].Mp for group, Mp in claim.Mp.items())
    for finding in figures(result, tolerance):
        if finding.claim == "weight" and claim.weight and (weight := section_weight(frame)):
            yield weighed(claim.weight, weight, tolerance)
        elif finding.claim == "Mp" and other_strengths and isinstance(result, AxialCollapse):
            yield replace(finding, reason=f"{finding.reason} That is in bending alone.")
        else:
            yield finding

    def working(bending: Collapse) -> Iterator[Finding]:
        if claim.hinges:
            yield hinges(bending, tolerance)
        if claim.moments:
            yield from moments(bending, tolerance)

    if isinstance(result, AxialCollapse) and (claim.hinges or claim.moments):
        yield from with_reduced_strength(result, working)
    else:
        yield from working(result)
