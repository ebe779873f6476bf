"""Balancing joints and storeys within trial plastic moments.

An out-of-balance moment goes to a member end that has room for it. From a beam end it is carried
over to the span, or to the far joint; from a column end, to another column end of the storey. So
it travels until a span or a support absorbs it, or it meets one of the opposite sign.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from copy import copy
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from handcalc.sizing.distribution.members import (
    Imbalance,
    LoadedMember,
    MemberState,
    Pair,
    PermittedChange,
)
from handcalc.sizing.distribution.sheet import End, EndMoments, Sheet
from handcalc.tolerances import GAP

Path = tuple[tuple[PermittedChange, float], ...]  # each link, and the moment that reaches it


class Route(NamedTuple):
    """A chain of carry-overs that removes a unit out-of-balance moment, and the Mp it adds."""

    equation: int
    changes: Mapping[str, Pair]
    rises: Mapping[str, float]  # by group


class Balancing:
    """The end moments under one combination, and each equation's out-of-balance moment."""

    def __init__(self, sheet: Sheet, combination: str, moments: EndMoments, noise: float) -> None:
        self.noise = noise
        self.ends_of = [list(balance.rotations) for balance in sheet.balances]
        self.members = {
            name: MemberState(
                LoadedMember.of(sheet, combination, name, noise),
                (float(moments[name, 0]), float(moments[name, 1])),
                inf,
            )
            for name in sheet.frame.members
        }
        imbalances = (float(balance.imbalance(combination, moments)) for balance in sheet.balances)
        self.imbalances = {
            equation: imbalance for equation, imbalance in enumerate(imbalances) if imbalance
        }
        self.carried: list[tuple[Route, float]] = []  # since it was made or copied
        self.cuts: list[tuple[str, Pair]] = []  # likewise: changes that fitted a member to an Mp

    def copy(self) -> Balancing:
        other = copy(self)
        other.members, other.imbalances = dict(self.members), dict(self.imbalances)
        other.carried, other.cuts = [], []
        return other

    def moments(self) -> dict[End, float]:
        return {(name, i): bent.ends[i] for name, bent in self.members.items() for i in (0, 1)}

    def carry_overs(self) -> dict[int, dict[End, float]]:
        """All the changes that were made to balance each equation."""
        changes: dict[int, dict[End, float]] = defaultdict(lambda: defaultdict(float))
        for route, times in self.carried:
            for name, change in route.changes.items():
                for end in (0, 1):
                    changes[route.equation][name, end] += times * change[end]
        return dict(changes)

    def cut_backs(self) -> dict[End, float]:
        """All the changes that were made to bring end moments within a trial Mp."""
        changes: dict[End, float] = defaultdict(float)
        for name, change in self.cuts:
            for end in (0, 1):
                changes[name, end] += change[end]
        return dict(changes)

    def cut_back(self, name: str, Mp: float) -> None:
        """Fit a member's moments to a new Mp, and note the change."""
        old = self.members[name]
        self.put(new := old.cut_back(Mp))
        if new.ends != old.ends:
            self.cuts.append((name, (new.ends[0] - old.ends[0], new.ends[1] - old.ends[1])))

    def put(self, new: MemberState) -> None:
        """Replace a member's moments, noting what that leaves out of balance."""
        old, self.members[new.member.name] = self.members[new.member.name], new
        for before, after, equations in zip(old.ends, new.ends, new.member.equations, strict=True):
            for equation, rotation in equations.items() if after != before else ():
                imbalance = self.imbalances.pop(equation, 0.0) - rotation * (after - before)
                if abs(imbalance) > self.noise / 1000:
                    self.imbalances[equation] = imbalance

    def worst(self) -> int | None:
        """The equation that is furthest out of balance, if any is."""
        worst = max(
            self.imbalances, key=lambda equation: abs(self.imbalances[equation]), default=None
        )
        return worst if worst is not None and abs(self.imbalances[worst]) > self.noise else None

    def route(self, start: int, price: Callable[[str], float], full: set[str]) -> Route | None:
        """The shortest chain of carry-overs that balances an equation, or else the cheapest.

        `price` is the weight added by a unit rise of a group's Mp. Each group that is met with no
        strength to spare is added to `full`.
        """
        order, seen = count(1), set[Imbalance]()
        first = start, 1 if self.imbalances[start] > 0 else -1
        queue: list[tuple[float, int, Imbalance | None, float, Path]] = [(0.0, 0, first, 1.0, ())]
        while queue:
            cost, _, imbalance, size, path = heappop(queue)
            if (
                imbalance is None
                or self.imbalances.get(imbalance[0], 0.0) * imbalance[1] < -self.noise
            ):
                return self._summed(start, path)
            if imbalance in seen:
                continue
            seen.add(imbalance)
            for name, end in self.ends_of[imbalance[0]]:
                for link in self.members[name].links(imbalance, end):
                    if link.onward in seen or (path and _undoes(path[-1][0], link)):
                        continue
                    dearer = cost
                    if link.rise:
                        full.add(link.member.group)
                        dearer += size * link.rise * price(link.member.group)
                    if dearer < inf:
                        onward = link.onward, size * link.carried, (*path, (link, size))
                        heappush(queue, (dearer, next(order), *onward))
        return None

    def _summed(self, equation: int, path: Path) -> Route:
        """Add up the changes along a path, member by member."""
        changes: dict[str, Pair] = {}
        for link, size in path:
            first, last = changes.get(link.member.name, (0.0, 0.0))
            changes[link.member.name] = first + size * link.change[0], last + size * link.change[1]
        rises: dict[str, float] = {}
        for name, change in changes.items():
            if rise := self.members[name].rise(change):
                group = self.members[name].member.group
                rises[group] = max(rise, rises.get(group, 0.0))
        return Route(equation, changes, rises)

    def wanted(self, route: Route) -> float:
        """The multiple of a route's changes that brings an equation into balance."""
        met: dict[int, float] = defaultdict(float)
        for name, change in route.changes.items():
            for by, equations in zip(change, self.members[name].member.equations, strict=True):
                for equation, rotation in equations.items():
                    met[equation] += rotation * by
        shares = (self.imbalances.get(e, 0.0) / rate for e, rate in met.items() if abs(rate) > GAP)
        return max(0.0, min(shares, default=0.0))

    def carry(self, route: Route) -> bool:
        """Apply a route until its equation balances or a section reaches Mp. False if it cannot."""
        rooms = (self.members[name].room(change) for name, change in route.changes.items())
        times = min(self.wanted(route), *rooms)
        if times > 0:
            self.carried.append((route, times))
            for name, change in route.changes.items():
                self.put(self.members[name].changed(change, times))
        return times > 0


def _undoes(before: PermittedChange, link: PermittedChange) -> bool:
    """Whether a change reverses the one just made to the same member."""
    return before.member is link.member and (
        before.change[0] * link.change[0] < 0 or before.change[1] * link.change[1] < 0
    )
