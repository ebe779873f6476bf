"""Horne's plastic moment distribution: start from local mechanisms, then balance the joints."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from handcalc.derivation.steps import Step
from handcalc.frame.model import Frame, Frozen
from handcalc.sizing.distribution.result import DistributedDesign, beyond_limits, sheet_for
from handcalc.sizing.distribution.sheet import Distribution, Moments, Sheet
from handcalc.sizing.distribution.trades import Adjustment, adjusted
from handcalc.sizing.distribution.trial import Trial, balanced
from handcalc.sizing.request import Request

SIMULTANEOUS = "simultaneous"


@dataclass(frozen=True, repr=False)
class HorneDesign(DistributedDesign):
    _shared: Distribution  # the local mechanisms, with each storey's sway shared out
    _start: Distribution  # the same, unless the equations had to be solved together
    _bounds: Mapping[str, Adjustment]
    _adjustment: Adjustment
    _taken: str  # the distribution that the trades start from

    method = "horne"
    _subject = "Design by plastic moment distribution"
    _source = (
        "M. R. Horne's plastic moment distribution, in the stages that a published study of a "
        "three-storey frame gives it. The rules for balancing and for trades are handcalc's."
    )

    def to_dict(self) -> dict[str, Any]:
        bounds = {name: bound.to_dict() for name, bound in self._bounds.items()}
        return super().to_dict() | {"bounds": bounds}

    def _working(self) -> Iterable[Step]:
        from handcalc.sizing.horne.working import working

        return working(self)


def horne(frame: Frame, request: Request) -> HorneDesign:
    sheet = sheet_for(frame, HorneDesign.method)
    start = shared = Frozen({name: starting_moments(sheet, name) for name in sheet.loads})
    if not (trials := distributions(sheet, start)):
        # Carry-overs can come round to where they began, with no span or support to absorb them.
        start = Frozen({name: sheet.closed(name, moments) for name, moments in shared.items()})
        trials = distributions(sheet, start)
    if not trials:
        raise beyond_limits(HorneDesign.method)
    taken = min(trials, key=lambda name: trials[name].weight)
    final = adjusted(trials[taken])
    bounds = Frozen({name: Adjustment.of(t) for name, t in trials.items() if name != SIMULTANEOUS})
    return HorneDesign(frame, final.Mp, sheet, final.moments, shared, start, bounds, final, taken)


def starting_moments(sheet: Sheet, combination: str) -> Moments:
    """Each member's local mechanism, with a storey's sway shared equally by its column ends."""
    moments = sheet.local_mechanisms(combination)
    for balance in (*sheet.sways, *sheet.shears):
        moments = balance.shared(combination, moments, balance.rotations)
    return moments


def distributions(sheet: Sheet, start: Distribution) -> dict[str, Trial]:
    """The joints balanced into whatever is cheapest, into the beams, and into the columns."""
    sparing: dict[str, list[str]] = {SIMULTANEOUS: []}
    if sheet.beam_groups and sheet.column_groups:
        sparing |= {"minimum-column": sheet.column_groups, "minimum-beam": sheet.beam_groups}
    trials = {name: balanced(Trial(sheet, start), spared) for name, spared in sparing.items()}
    return {name: trial for name, trial in trials.items() if trial}
