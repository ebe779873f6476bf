"""A design that rests on a distribution of moments, and the frames that can have one."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from handcalc.analysis.collapse.method import NO_BENDING
from handcalc.errors import InputError
from handcalc.exhibits import records
from handcalc.frame.model import Frame
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.rectangular import NotRectangular
from handcalc.mechanics.stability import require_stable
from handcalc.sizing.distribution.sheet import Distribution, Sheet
from handcalc.sizing.result import Design

MOST_MEMBERS, MOST_GROUPS = 250, 120  # beyond these, the trades take many minutes


@dataclass(frozen=True, repr=False)
class DistributedDesign(Design):
    _sheet: Sheet
    _moments: Distribution

    @cached_property
    def _fields(self) -> dict[str, MomentField]:
        return self._sheet.given_fields(self._moments)

    def to_dict(self) -> dict[str, Any]:
        moments = {name: dict(records.member_moments(one)) for name, one in self._fields.items()}
        return super().to_dict() | {"distribution": moments}


def outside(method: str, reason: str, instead: str = "optimum") -> InputError:
    return InputError(f"the {method} method does not apply: {reason}; use the {instead} method")


def sheet_for(frame: Frame, method: str) -> Sheet:
    """The frame's sheet, or an error that says why the method cannot design it."""
    try:
        sheet = Sheet(frame)
    except NotRectangular as error:
        raise outside(method, f"it is for rectangular frames in storeys, and {error}") from None
    members = sheet.frame.members.values()
    if len(members) > MOST_MEMBERS or len({member.group for member in members}) > MOST_GROUPS:
        most = f"{MOST_MEMBERS} beams and columns, in {MOST_GROUPS} groups"
        raise outside(method, f"it takes at most {most}")
    for name, loads in sheet.loads.items():
        require_stable(sheet.kinematics, loads, name)
    if not sheet.largest({}):
        raise InputError(NO_BENDING)
    return sheet


def beyond_limits(method: str) -> InputError:
    return InputError(
        f"groups: the {method} method found no distribution within every max; "
        "the optimum method will find one if there is any"
    )
