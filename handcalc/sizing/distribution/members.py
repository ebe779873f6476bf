"""A member on the sheet, in floats: how much more moment each of its ends can take."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

Pair = tuple[float, float]  # for the two ends


@dataclass(frozen=True)
class Loaded:
    """A member under one combination of loads.

    Each section is (a, b, c), for a moment of a × the first end's + b × the last end's + c that
    must stay within Mp. `local` are the end moments of its local mechanism.
    """

    group: str
    sections: tuple[tuple[float, float, float], ...]
    local: Pair
    noise: float  # a moment that counts as none


class Change(NamedTuple):
    """A permitted change of the end moments, and how fast it raises Mp: 0 while there is room."""

    ends: Pair
    rise: float


@dataclass
class Bent:
    """A member with end moments, held to a trial Mp."""

    member: Loaded
    ends: Pair
    Mp: float
    _changes: dict[tuple[int, int], list[Change]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        first, last = self.ends
        self.moments = [a * first + b * last + c for a, b, c in self.member.sections]
        self.peak = max(self.moments)
        full = self.Mp - self.member.noise
        sections = zip(self.member.sections, self.moments, strict=True)
        self.hinges = [(a, b) for (a, b, _), moment in sections if moment >= full]

    def changed(self, by: Pair, times: float) -> Bent:
        ends = self.ends[0] + times * by[0], self.ends[1] + times * by[1]
        return Bent(self.member, ends, self.Mp)

    def room(self, by: Pair) -> float:
        """The multiple of a change at which some section reaches Mp."""
        first, last = by
        least = inf
        for (a, b, _), M in zip(self.member.sections, self.moments, strict=True):
            if (rate := a * first + b * last) > 1e-9 and self.Mp - M < least * rate:
                least = (self.Mp - M) / rate
        return least

    def rise(self, by: Pair) -> float:
        rate = max([0.0, *(a * by[0] + b * by[1] for a, b in self.hinges)])
        return rate if rate > 1e-9 else 0.0

    def changes(self, end: int, way: int) -> list[Change]:
        """Horne's two ways to change an end by one: holding the far end, or the span peak."""
        if (end, way) not in self._changes:
            fars = [0.0]
            in_span = [hinge for hinge in self.hinges if hinge[end] * way > 0 and hinge[1 - end]]
            if in_span:
                fars.append(max((-way * h[end] / h[1 - end] for h in in_span), key=abs))
            pairs = [(far, way) if end else (way, far) for far in fars]
            self._changes[end, way] = [Change(pair, self.rise(pair)) for pair in pairs]
        return self._changes[end, way]

    def cut_back(self, Mp: float) -> Bent:
        """Within a new Mp: the ends are cut to it, then moved towards the local mechanism's."""
        first, last = (max(-Mp, min(Mp, M)) for M in self.ends)
        cut = Bent(self.member, (first, last), Mp)
        if cut.peak <= Mp + self.member.noise:
            return cut
        local = Bent(self.member, self.member.local, Mp)
        back = first - local.ends[0], last - local.ends[1]
        return local.changed(back, max(0.0, min(1.0, local.room(back))))
