"""Hinges, moments and reactions as results give them: in floats, at distances along members."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from handcalc.frame.model import Frozen
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.mechanisms import Mechanism, Place

T = TypeVar("T")
ByName = Mapping[str, Mapping[str, float]]  # a record for each node, or for each member
BySection = Mapping[str, Sequence[Mapping[str, T]]]  # for each member, records along it


class _FrozenList(list[T]):
    """A list that cannot be changed. Unlike a tuple, it equals its copy in the JSON result."""

    __setitem__ = __delitem__ = __iadd__ = __imul__ = Frozen._refuse
    append = clear = extend = insert = pop = remove = reverse = sort = Frozen._refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return _FrozenList, (list(self),)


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


def by_name(records: Mapping[str, Mapping[str, float]]) -> ByName:
    return Frozen({name: Frozen(record) for name, record in records.items()})


def by_section(records: Mapping[str, Iterable[Mapping[str, T]]]) -> BySection[T]:
    return Frozen({name: _FrozenList(map(Frozen, along)) for name, along in records.items()})


def member_moments(field: MomentField) -> BySection[float]:
    return by_section(
        {
            name: [{"at": float(t * member.length), "M": float(M)} for t, M in field.critical(name)]
            for name, member in field.frame.members.items()
        }
    )


def reactions(field: MomentField) -> ByName:
    return by_name(
        {
            node: dict(zip(("fx", "fy", "m"), map(float, forces), strict=True))
            for node, forces in field.reactions.items()
        }
    )
