"""A design by moment distribution as users see it: its JSON gives the moments too."""

from dataclasses import dataclass
from typing import Any

from handcalc.exhibits import records
from handcalc.sizing.distribution.method import BalancedMoments
from handcalc.sizing.result import Design


@dataclass(frozen=True, repr=False)
class DistributedDesign(Design):
    _found: BalancedMoments

    def to_dict(self) -> dict[str, Any]:
        fields = self._found.fields.items()
        moments = {name: dict(records.member_moments(field)) for name, field in fields}
        return super().to_dict() | {"distribution": moments}
