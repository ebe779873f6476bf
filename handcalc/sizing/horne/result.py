"""A design by Horne's method as users see it: attributes and JSON."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from handcalc.derivation.steps import Step
from handcalc.frame.model import Frame
from handcalc.sizing.distribution.result import DistributedDesign
from handcalc.sizing.horne.method import METHOD, HorneDistribution, distribute
from handcalc.sizing.horne.working import working
from handcalc.sizing.request import Request


@dataclass(frozen=True, repr=False)
class HorneDesign(DistributedDesign):
    _found: HorneDistribution

    method = METHOD
    _subject = "Design by plastic moment distribution"
    _source = (
        "M. R. Horne's plastic moment distribution, in the stages that a published study of a "
        "three-storey frame gives it. The rules for balancing and for trades are handcalc's."
    )

    def to_dict(self) -> dict[str, Any]:
        bounds = {way.value: bound.to_dict() for way, bound in self._found.bounds.items()}
        return super().to_dict() | {"bounds": bounds}

    def _working(self) -> Iterable[Step]:
        return working(self._found)


def horne(frame: Frame, request: Request) -> HorneDesign:
    found = distribute(frame, request.deadline)
    return HorneDesign(frame, found.Mp, found)
