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

from handcalc.sizing.distribution.members import STILL, Bent, Lack, Link, Loaded, Pair
from handcalc.sizing.distribution.sheet import End, Moments, Sheet

Path = tuple[tuple[Link, float], ...]  # each link, and the moment that reaches it


class Route(NamedTuple):
    """Changes by member that remove a unit out-of-balance moment, and the rises they need."""

    equation: int
    changes: Mapping[str, Pair]
    rises: Mapping[str, float]  # by group


class Balancing:
    """The moments under one combination, and what each equation lacks."""

    def __init__(self, sheet: Sheet, combination: str, moments: Moments, noise: float) -> None:
        self.noise = noise
        self.ends_of = [list(balance.rotations) for balance in sheet.balances]
        self.members = {
            name: Bent(
                Loaded.of(sheet, combination, name, noise),
                (float(moments[name, 0]), float(moments[name, 1])),
                inf,
            )
            for name in sheet.frame.members
        }
        lacks = (float(balance.lack(combination, moments)) for balance in sheet.balances)
        self.lacks = {equation: lack for equation, lack in enumerate(lacks) if lack}
        self.carried: list[tuple[Route, float]] = []  # since it was made or copied

    def copy(self) -> Balancing:
        other = copy(self)
        other.members, other.lacks, other.carried = dict(self.members), dict(self.lacks), []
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

    def put(self, new: Bent) -> None:
        """Replace a member's moments, noting what that leaves out of balance."""
        old, self.members[new.member.name] = self.members[new.member.name], new
        for before, after, equations in zip(old.ends, new.ends, new.member.equations, strict=True):
            for equation, rotation in equations.items() if after != before else ():
                lack = self.lacks.pop(equation, 0.0) - rotation * (after - before)
                if abs(lack) > self.noise / 1000:
                    self.lacks[equation] = lack

    def worst(self) -> int | None:
        """The equation that is furthest out of balance, if any is."""
        worst = max(self.lacks, key=lambda equation: abs(self.lacks[equation]), default=None)
        return worst if worst is not None and abs(self.lacks[worst]) > self.noise else None

    def route(self, start: int, price: Callable[[str], float], full: set[str]) -> Route | None:
        """The shortest way to be rid of an equation's lack, or the cheapest if all are full.

        `price` is the weight that a unit rise of a group adds. `full` gains the groups in the way.
        """
        order, seen = count(1), set[Lack]()
        first = start, 1 if self.lacks[start] > 0 else -1
        queue: list[tuple[float, int, Lack | None, float, Path]] = [(0.0, 0, first, 1.0, ())]
        while queue:
            cost, _, lack, size, path = heappop(queue)
            if lack is None or self.lacks.get(lack[0], 0.0) * lack[1] < -self.noise:
                return self._summed(start, path)
            if lack in seen:
                continue
            seen.add(lack)
            for name, end in self.ends_of[lack[0]]:
                for link in self.members[name].links(lack, end):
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
        shares = (self.lacks.get(e, 0.0) / rate for e, rate in met.items() if abs(rate) > STILL)
        return max(0.0, min(shares, default=0.0))

    def carry(self, route: Route) -> bool:
        """Make as much of the changes as is wanted and has room, and say if that was any."""
        rooms = (self.members[name].room(change) for name, change in route.changes.items())
        times = min(self.wanted(route), *rooms)
        if times > 0:
            self.carried.append((route, times))
            for name, change in route.changes.items():
                self.put(self.members[name].changed(change, times))
        return times > 0


def _undoes(before: Link, link: Link) -> bool:
    return before.member is link.member and (
        before.change[0] * link.change[0] < 0 or before.change[1] * link.change[1] < 0
    )
