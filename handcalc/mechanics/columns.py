"""Which members are columns, and how slender. Beams and rafters are taken to be braced."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from handcalc.algebra.scalars import hypot
from handcalc.frame.members import Member
from handcalc.frame.model import Frame
from handcalc.frame.units import Units
from handcalc.mechanics.kinematics import Kinematics
from handcalc.reading.entries import Entry, NumberScope


def is_column(member: Member) -> bool:
    return abs(member.dy) > abs(member.dx)


def column_lengths(frame: Frame) -> Mapping[str, Fraction]:
    """Each column's length between joints. A node that merely divides it does not hold it."""
    lengths = {name: member.length for name, member in frame.members.items()}
    for run in Kinematics(frame).runs:
        for node, _ in run.inner:
            for member, _ in frame.ends[node.name]:
                lengths[member.name] = hypot(run.chord.dx, run.chord.dy)
    return {name: lengths[name] for name, member in frame.members.items() if is_column(member)}


def slenderness_limit(limit: Any) -> Fraction | None:
    """The option as the user gave it, checked."""
    return (
        None if limit is None else Entry(limit, "slenderness", NumberScope(Units(), {})).positive()
    )
