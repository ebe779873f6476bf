"""Balancing joints and storeys within trial plastic moments.

An out-of-balance moment goes to a member end that has room for it. From a beam end it is carried
over to the span, or to the far joint; from a column end, to another column end of the storey. So
it travels until a span or a support absorbs it, or it meets one of the opposite sign.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from handcalc.sizing.distribution.members import Bent, Loaded, Pair
from handcalc.sizing.distribution.sheet import End, Moments, Sheet

Lack = tuple[int, int]  # an equation, and the sign of what it lacks
Link = tuple[str, Pair, Lack | None, float]  # a member's change; what it unbalances, and how much


class Route(NamedTuple):
    """Changes by member that remove a unit out-of-balance moment, and the rises they need."""

    changes: Mapping[str, Pair]
    rises: Mapping[str, float]  # by group


class Balancing:
    """The moments under one combination, and what each equation lacks."""

    def __init__(self, sheet: Sheet, combination: str, moments: Moments, noise: float) -> None:
        self.noise = noise
        self.ends_of = [
            [(end, float(turn)) for end, turn in balance.rotations.items()]
            for balance in sheet.balances
        ]
        self.equations_of: dict[End, list[tuple[int, float]]] = {end: [] for end in sheet.blank}
        for equation, ends in enumerate(self.ends_of):
            for end, turn in ends:
                self.equations_of[end].append((equation, turn))
        self.rigid = sheet.kinematics.rigid_ends
        self.members = {
            name: Bent(
                _loaded(sheet, combination, name, noise),
                (float(moments[name, 0]), float(moments[name, 1])),
                inf,
            )
            for name in sheet.frame.members
        }
        lacks = (float(balance.lack(combination, moments)) for balance in sheet.balances)
        self.lacks = {equation: lack for equation, lack in enumerate(lacks) if abs(lack) > noise}

    def copy(self) -> Balancing:
        other = copy(self)
        other.members, other.lacks = dict(self.members), dict(self.lacks)
        return other

    def moments(self) -> dict[End, float]:
        return {
            (name, i): M for name, bent in self.members.items() for i, M in enumerate(bent.ends)
        }

    def put(self, name: str, bent: Bent) -> None:
        for end, (old, new) in enumerate(zip(self.members[name].ends, bent.ends, strict=True)):
            for equation, turn in self.equations_of[name, end] if new != old else ():
                lack = self.lacks.pop(equation, 0.0) - turn * (new - old)
                if abs(lack) > self.noise / 1000:
                    self.lacks[equation] = lack
        self.members[name] = bent

    def worst(self) -> int | None:
        """The equation that is furthest out of balance, if any is."""
        worst = max(self.lacks, key=lambda equation: abs(self.lacks[equation]), default=None)
        return worst if worst is not None and abs(self.lacks[worst]) > self.noise else None

    def route(self, start: int, price: Callable[[str], float], full: set[str]) -> Route | None:
        """The shortest way to be rid of an equation's lack, or the cheapest if all are full.

        `price` is the weight that a unit rise of a group adds. `full` gains the groups in the way.
        """
        order = count(1)
        first: Lack = start, 1 if self.lacks[start] > 0 else -1
        queue: list[tuple[float, int, Lack | None, float, tuple[tuple[str, Pair, float], ...]]]
        queue, seen = [(0.0, 0, first, 1.0, ())], set()
        while queue:
            cost, _, lack, size, path = heappop(queue)
            if lack is None or self.lacks.get(lack[0], 0.0) * lack[1] < -self.noise:
                return self._summed(path)
            if lack in seen:
                continue
            seen.add(lack)
            for (name, change, onward, carried), rise in self._links(*lack):
                if onward in seen or (
                    path and path[-1][0] == name and _undoes(path[-1][1], change)
                ):
                    continue
                dearer = cost
                if rise:
                    full.add(group := self.members[name].member.group)
                    dearer += size * rise * price(group)
                if dearer < inf:
                    longer = (*path, (name, change, size))
                    heappush(queue, (dearer, next(order), onward, size * carried, longer))
        return None

    def _links(self, equation: int, sign: int) -> Iterator[tuple[Link, float]]:
        for (name, end), turn in self.ends_of[equation]:
            way, scale = sign if turn > 0 else -sign, 1 / abs(turn)
            for (first, last), rise in self.members[name].changes(end, way):
                change = first * scale, last * scale
                upset = [
                    (other, -rotation * change[at])
                    for at in (0, 1)
                    if change[at]
                    for other, rotation in self.equations_of[name, at]
                    if (other, at) != (equation, end)
                ]
                if len(upset) > 1 or (change[1 - end] and (name, 1 - end) not in self.rigid):
                    continue
                other, lack = upset[0] if upset else (0, 0.0)
                onward = (other, 1 if lack > 0 else -1) if upset else None
                yield (name, change, onward, abs(lack)), rise * scale

    def _summed(self, path: tuple[tuple[str, Pair, float], ...]) -> Route:
        changes: dict[str, Pair] = {}
        for name, (first, last), size in path:
            before = changes.get(name, (0.0, 0.0))
            changes[name] = before[0] + size * first, before[1] + size * last
        rises: dict[str, float] = {}
        for name, change in changes.items():
            if rise := self.members[name].rise(change):
                group = self.members[name].member.group
                rises[group] = max(rise, rises.get(group, 0.0))
        return Route(changes, rises)

    def wanted(self, route: Route) -> float:
        """The multiple of a route's changes that brings an equation into balance."""
        met: dict[int, float] = defaultdict(float)
        for name, change in route.changes.items():
            for end in (0, 1):
                for equation, turn in self.equations_of[name, end]:
                    met[equation] += turn * change[end]
        shares = (self.lacks.get(e, 0.0) / rate for e, rate in met.items() if abs(rate) > 1e-9)
        return max(0.0, min(shares, default=0.0))

    def carry(self, route: Route) -> bool:
        """Make as much of the changes as is wanted and has room, and say if that was any."""
        rooms = (self.members[name].room(change) for name, change in route.changes.items())
        times = min(self.wanted(route), *rooms)
        if times <= 0:
            return False
        for name, change in route.changes.items():
            self.put(name, self.members[name].changed(change, times))
        return True


def _undoes(before: Pair, change: Pair) -> bool:
    return before[0] * change[0] < 0 or before[1] * change[1] < 0


def _loaded(sheet: Sheet, combination: str, name: str, noise: float) -> Loaded:
    sections = [(1.0, 0.0, 0.0), (-1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, -1.0, 0.0)]
    for t, free in sheet.watched(combination, name).items():
        way = 1 if free > 0 else -1  # the other way, an end has the greater moment
        sections.append((way * float(1 - t), way * float(t), abs(float(free))))
    first, last = map(float, sheet.local_mechanism(combination, name).values())
    return Loaded(sheet.frame.members[name].group, tuple(sections), (first, last), noise)
