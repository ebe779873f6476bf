"""Hinges, moments and reactions as results give them: in floats, at distances along members."""

from collections.abc import Mapping
from dataclasses import dataclass

from handcalc.frame.model import Frozen
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.mechanisms import Mechanism, Place


@dataclass(frozen=True)
class Hinge:
    member: str
    at: float
    x: float
    y: float
    moment: float
    rotation: float


def in_order(field: MomentField, places: Mapping[Place, object]) -> list[Place]:
    """Member by member, as the frame lists them."""
    order = {name: i for i, name in enumerate(field.frame.members)}
    return sorted(places, key=lambda place: (order[place[0]], place[1]))


def hinges(field: MomentField, mechanism: Mechanism) -> tuple[Hinge, ...]:
    found = []
    for name, t in in_order(field, mechanism.hinges):
        member = field.frame.members[name]
        numbers = (
            t * member.length,
            *member.point(t),
            field.moment(name, t),
            mechanism.hinges[name, t],
        )
        found.append(Hinge(name, *map(float, numbers)))
    return tuple(found)


def member_moments(field: MomentField) -> Mapping[str, list[dict[str, float]]]:
    return Frozen(
        {
            name: [{"at": float(t * member.length), "M": float(M)} for t, M in field.critical(name)]
            for name, member in field.frame.members.items()
        }
    )


def reactions(field: MomentField) -> Mapping[str, dict[str, float]]:
    return Frozen(
        {
            node: dict(zip(("fx", "fy", "m"), map(float, forces), strict=True))
            for node, forces in field.reactions.items()
        }
    )
