"""The frame, as immutable data in exact numbers.

x points right and y up; at nodes, moments and rotations are positive anticlockwise. Inside a
member, a positive moment puts tension on the right-hand side seen from its start. A place on a
member is `t`, the fraction of its length from the start, which keeps sloping members rational.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple, NoReturn, TypeVar

from handcalc.errors import InputError
from handcalc.frame.scalars import ONE, ZERO, Algebra
from handcalc.frame.steel import Group as Group
from handcalc.frame.units import Units

K = TypeVar("K")
V = TypeVar("V")

SPREAD = 30  # a symbol without a range is drawn from its value ÷ this to its value × this


class Frozen(dict[K, V]):
    """A dictionary that cannot be changed."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("frames and results cannot be changed")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return Frozen, (dict(self),)

    @cached_property
    def by_case(self) -> Mapping[str, list[str]]:
        """The names that are its keys, by their spelling in lower case."""
        names = defaultdict(list)
        for name in map(str, self):
            names[name.casefold()].append(name)
        return dict(names)


class Restraint(NamedTuple):
    x: bool
    y: bool
    rotation: bool


FREE = Restraint(False, False, False)
SUPPORTS = {
    "fixed": Restraint(True, True, True),
    "pinned": Restraint(True, True, False),
    "roller": Restraint(False, True, False),
}


@dataclass(frozen=True)
class Node:
    name: str
    x: Fraction
    y: Fraction


@dataclass(frozen=True)
class Member:
    name: str
    start: Node
    end: Node
    length: Fraction
    group: str
    pinned: tuple[bool, bool] = (False, False)  # real pins, at the start and the end

    @cached_property
    def dx(self) -> Fraction:
        return self.end.x - self.start.x

    @cached_property
    def dy(self) -> Fraction:
        return self.end.y - self.start.y

    @property
    def nodes(self) -> tuple[str, str]:
        return self.start.name, self.end.name

    def point(self, t: Fraction) -> tuple[Fraction, Fraction]:
        return self.start.x + t * self.dx, self.start.y + t * self.dy


@dataclass(frozen=True)
class NodalLoad:
    case: str
    node: str
    fx: Fraction
    fy: Fraction
    m: Fraction

    def times(self, factor: Fraction) -> NodalLoad:
        return replace(self, fx=self.fx * factor, fy=self.fy * factor, m=self.m * factor)


@dataclass(frozen=True)
class PointLoad:
    case: str
    member: str
    t: Fraction
    fx: Fraction
    fy: Fraction

    def times(self, factor: Fraction) -> PointLoad:
        return replace(self, fx=self.fx * factor, fy=self.fy * factor)


@dataclass(frozen=True)
class LineLoad:
    """An intensity that varies linearly from `w[0]` at `over[0]` to `w[1]` at `over[1]`.

    The force on a piece dt of the member is w × `spread` × dt, whatever the direction and
    projection were given as.
    """

    case: str
    member: str
    over: tuple[Fraction, Fraction]
    w: tuple[Fraction, Fraction]
    spread: tuple[Fraction, Fraction]
    direction: Literal["wx", "wy", "wn"]
    projected: bool

    def times(self, factor: Fraction) -> LineLoad:
        return replace(self, w=(self.w[0] * factor, self.w[1] * factor))


Load = NodalLoad | PointLoad | LineLoad


@dataclass(frozen=True)
class Loading:
    """Factored loads that act together."""

    on_nodes: tuple[NodalLoad, ...]
    on_members: Mapping[str, tuple[PointLoad | LineLoad, ...]]


@dataclass(frozen=True)
class Parameter:
    """A symbol's value, and the range over which formulas and tests may move it."""

    value: Fraction
    low: Fraction = ZERO
    high: Fraction | None = None

    @property
    def spread(self) -> tuple[Fraction, Fraction]:
        """The least and greatest values that are drawn at random."""
        high = self.high or max(self.value, self.low) * SPREAD
        return self.low or min(self.value, high) / SPREAD, high


@dataclass(frozen=True)
class Limits:
    """Limits on hinge rotation, and on displacement by (node, "x" or "y")."""

    rotation: Fraction | None = None
    displacements: Mapping[tuple[str, str], Fraction] = field(default_factory=Frozen)

    def __bool__(self) -> bool:
        return self.rotation is not None or bool(self.displacements)


@dataclass(frozen=True)
class Claim:
    """Hand working to be checked. Places are (member, t)."""

    load_factor: Fraction | None = None
    weight: Fraction | None = None
    Mp: Mapping[str, Fraction] = field(default_factory=Frozen)
    hinges: tuple[tuple[str, Fraction], ...] = ()
    moments: Mapping[tuple[str, Fraction], Fraction] = field(default_factory=Frozen)
    when: tuple[str, ...] = ()
    combination: str | None = None
    written: Mapping[str, str] = field(default_factory=Frozen)  # each formula, as it was typed


@dataclass(frozen=True)
class TitleBlock:
    project: str = ""
    author: str = ""
    checker: str = ""
    date: str = ""


@dataclass(frozen=True, repr=False)
class Frame:
    """A plane frame and its loads, at its symbols' values. Make one with `read` or `build`."""

    nodes: Mapping[str, Node]
    supports: Mapping[str, str]
    members: Mapping[str, Member]
    groups: Mapping[str, Group]
    loads: tuple[Load, ...]
    combinations: Mapping[str, Mapping[str, Fraction]]
    ranges: Mapping[str, tuple[Fraction, Fraction]]  # for every case
    symbols: Mapping[str, Parameter]
    limits: Limits
    claim: Claim
    title: str
    title_block: TitleBlock
    units: Units
    rebuild: Callable[[Mapping[str, Any], Algebra | None], Frame] = field(compare=False)

    def __repr__(self) -> str:
        return f"<Frame {self.title!r}: {len(self.nodes)} nodes, {len(self.members)} members>"

    @property
    def values(self) -> dict[str, Fraction]:
        return {name: symbol.value for name, symbol in self.symbols.items()}

    def at(self, /, **values: Any) -> Frame:
        """The same frame, with other values for some symbols."""
        return self.rebuild(self.values | values, None)

    def symbolic(self, algebra: Algebra | None = None) -> Frame:
        """The same frame, in `Tracked` numbers that carry their formulas."""
        return self.rebuild(self.values, algebra or Algebra())

    def with_Mp(self, Mp: Mapping[str, Any]) -> Frame:
        """The frame with these plastic moments, by group."""
        if strangers := Mp.keys() - self.groups.keys():
            raise InputError(f"Mp: there is no group {min(strangers)!r}")
        groups = dict(self.groups)
        for name, value in Mp.items():
            exact = value if isinstance(value, Fraction) else Fraction(str(value))
            if exact < 0:
                raise InputError(f"Mp of {name}: must not be negative")
            groups[name] = groups[name].with_Mp(exact)
        rebuild = partial(_rebuild_with_Mp, self.rebuild, dict(Mp))
        return replace(self, groups=Frozen(groups), rebuild=rebuild)

    def plastic_moments(self) -> dict[str, Fraction]:
        """Mp by group, which all must have one."""
        for name, group in self.groups.items():
            if group.Mp is None:
                raise InputError(
                    f"groups.{name}: Mp is missing; give it (or a section) under [groups], "
                    "or use design to find it"
                )
        return {name: group.Mp or ZERO for name, group in self.groups.items()}

    def restraint(self, node: str) -> Restraint:
        return SUPPORTS.get(self.supports.get(node, ""), FREE)

    @cached_property
    def ends(self) -> Mapping[str, list[tuple[Member, int]]]:
        """The members at each node, with 0 for a start and 1 for an end."""
        ends = defaultdict(list)
        for member in self.members.values():
            for end, node in enumerate(member.nodes):
                ends[node].append((member, end))
        return Frozen(ends)

    @cached_property
    def group_lengths(self) -> Mapping[str, Fraction]:
        lengths = dict.fromkeys(self.groups, ZERO)
        for member in self.members.values():
            lengths[member.group] += member.length
        return Frozen(lengths)

    def weight(self, Mp: Mapping[str, Fraction]) -> Fraction:
        """The weight function, Σ length × Mp."""
        return sum((length * Mp[group] for group, length in self.group_lengths.items()), ZERO)

    def loading(self, factors: Mapping[str, Fraction]) -> Loading:
        """The loads of these cases, each times its factor."""
        on_nodes, on_members = [], defaultdict(list)
        for load in self.loads:
            if factor := factors.get(load.case):
                factored = load if factor == ONE else load.times(factor)
                if isinstance(factored, NodalLoad):
                    on_nodes.append(factored)
                else:
                    on_members[factored.member].append(factored)
        return Loading(tuple(on_nodes), Frozen({k: tuple(v) for k, v in on_members.items()}))

    @cached_property
    def loadings(self) -> Mapping[str, Loading]:
        """The loading of each combination."""
        return Frozen({name: self.loading(cases) for name, cases in self.combinations.items()})


def _rebuild_with_Mp(
    rebuild: Callable[..., Frame], Mp: Mapping[str, Any], *arguments: Any
) -> Frame:
    return rebuild(*arguments).with_Mp(Mp)
