"""The lightest design in real sections, as the 0-1 program that Yim and Hwang recommend."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from handcalc.analysis.collapse import collapse
from handcalc.closed_form.results import Progress
from handcalc.derivation.sources import YIM_AND_HWANG
from handcalc.derivation.steps import Derivation
from handcalc.errors import SolverError
from handcalc.frame.model import Frame, Frozen
from handcalc.lp import problems
from handcalc.lp.choice import Sections
from handcalc.mechanics.columns import slenderness_limit
from handcalc.mechanics.theorems import GAP
from handcalc.sizing.discrete.options import (
    admissible,
    built_of,
    lightest_above,
    unmatched,
    weight_of,
    worth_trying,
)
from handcalc.sizing.discrete.result import SectionDesign, names, plastic_moments
from handcalc.sizing.discrete.search import Found, SectionSearch
from handcalc.sizing.result import Optimum


@dataclass(frozen=True, repr=False)
class ChosenSections(SectionDesign):
    """`continuous` is the least Σ length × Mp, in bending, if any Mp could be had."""

    continuous: Optimum | None
    _rounded: Sections | None
    _found: Found

    method = "optimum"
    _subject = "Choice of sections for least weight"
    _source = (
        f"The problem is that of {YIM_AND_HWANG}, solved as the 0-1 program that they recommend."
    )

    @cached_property
    def optimum(self) -> Optimum:
        """The least weight in these sections; if time ran out, what no design can be under."""
        return Optimum(self._found.bound, self.Mp)

    @property
    def gap(self) -> float:
        """The share of the weight that a longer search might yet save."""
        return 0.0 if self.optimal else 1 - self.optimum.weight / self.weight

    @property
    def rounded_up(self) -> dict[str, Any] | None:
        """The continuous minimum, rounded up to sections; None if some list does not reach."""
        if not self._rounded:
            return None
        weight = float(weight_of(self.frame, self._rounded))
        return {"weight": weight, "sections": dict(names(self._rounded))}

    def _own_warnings(self) -> list[str]:
        late = (
            "The search reached its time limit. The design is safe, but one up to "
            f"{100 * self.gap:.3g} % lighter may exist."
        )
        return super()._own_warnings() + [late] * (not self.optimal)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "gap": self.gap,
            "continuous": self.continuous and self.continuous.to_dict(),
            "rounded_up": self.rounded_up,
        }

    def _derive(self) -> Derivation:
        from handcalc.sizing.discrete.working import derive

        return derive(self)


class IteratedSections(ChosenSections):
    method = "iterative"
    _subject = "Choice of sections by iterative design"


def choose_sections(
    frame: Frame,
    *,
    iterative: bool = False,
    axial: bool = False,
    slenderness: Any = None,
    time_limit: float = 120,
    progress: Progress | None = None,
) -> ChosenSections:
    options = worth_trying(frame, admissible(frame, axial, slenderness_limit(slenderness)), axial)
    search = SectionSearch(frame, options, axial, time_limit, progress)
    continuous = _continuous(frame)
    rounded = lightest_above(frame, options, continuous.Mp) if continuous else None
    found = search.run(rounded, iterative)
    proof = collapse(built_of(frame, found.chosen), axial=axial, slenderness=slenderness)
    if proof.upper_bound < 1 - GAP or unmatched(frame, found.chosen):
        raise SolverError("virtual work does not confirm the sections chosen, so they are withheld")
    kind = IteratedSections if iterative else ChosenSections
    Mp = plastic_moments(found.chosen)
    return kind(frame, Mp, Frozen(found.chosen), proof, continuous, rounded, found)


def _continuous(frame: Frame) -> Optimum | None:
    groups = {
        name: group if group.choose else replace(group, min=group.Mp or group.min, max=group.Mp)
        for name, group in frame.groups.items()
    }
    minimum = problems.least_weight(replace(frame, groups=groups))
    return Optimum._of(minimum) if minimum else None
