"""Diagrams along a member, such as its bending moment, as cubics in floats between load points."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from math import copysign, sqrt
from typing import NamedTuple

import numpy as np


class Stretch(NamedTuple):
    """A cubic from `start` to `end`, given by its value and three derivatives at the start."""

    start: float
    end: float
    value: float = 0.0
    slope: float = 0.0
    second: float = 0.0
    third: float = 0.0

    def part(self, start: float, end: float, factor: float = 1.0) -> Stretch:
        """A multiple of the same cubic, between other places."""
        h, (value, slope, second, third) = start - self.start, self[2:]
        return Stretch(
            start,
            end,
            factor * (value + h * (slope + h * (second / 2 + h * third / 6))),
            factor * (slope + h * (second + h * third / 2)),
            factor * (second + h * third),
            factor * third,
        )

    def at(self, t: float) -> float:
        h = t - self.start
        return self.value + h * (self.slope + h * (self.second / 2 + h * self.third / 6))


class Curve:
    """Stretches that cover t from 0 to 1. The value may jump where two meet."""

    def __init__(self, stretches: Sequence[Stretch]) -> None:
        self.stretches = stretches
        self.corners = [stretch.start for stretch in stretches[1:]]
        self.curved = any(stretch.second or stretch.third for stretch in stretches)

    @cached_property
    def extent(self) -> float:
        """A size that no value passes, by which to judge rounding."""
        return max(sum(map(abs, stretch[2:])) for stretch in self.stretches)

    @staticmethod
    def line(first: float, last: float) -> Curve:
        return Curve([Stretch(0.0, 1.0, first, last - first)])

    @staticmethod
    def sum(parts: Sequence[tuple[float, Curve]]) -> Curve:
        """Multiples of curves, added together."""
        stretches = []
        for start, end in pairwise(sorted({0.0, 1.0, *(t for _, c in parts for t in c.corners)})):
            terms = (curve.stretch_at(end, False).part(start, end, k)[2:] for k, curve in parts)
            stretches.append(Stretch(start, end, *map(sum, zip(*terms, strict=True))))
        return Curve(stretches)

    def stretch_at(self, t: float, after: bool) -> Stretch:
        return self.stretches[(bisect_right if after else bisect_left)(self.corners, t)]

    def at(self, t: float, after: bool = False) -> float:
        """At a corner, the value just before it, or just `after`."""
        return self.stretch_at(t, after).at(t)

    def sections(self) -> Iterator[float]:
        """The corners, and enough places between them to feel every curve."""
        for start, end, _, _, second, third in self.stretches:
            if start:
                yield start
            parts = 3 if third else 2 if second else 1
            yield from (start + (end - start) * i / parts for i in range(1, parts))

    def peaks(self, factor: float = 1.0, added_slope: float = 0.0) -> Iterator[float]:
        """Where `factor` × the curve, plus a line of that slope, is level."""
        for start, end, _, slope, second, third in self.stretches:
            a, b, c = factor * third / 2, factor * second, factor * slope + added_slope
            if b * b < 4 * a * c:
                continue
            q = -(b + copysign(sqrt(b * b - 4 * a * c), b)) / 2
            for top, bottom in ((c, q), (q, a)):
                if bottom and 0 < top / bottom < end - start:
                    yield start + top / bottom

    def size(self) -> Curve:
        """The absolute value."""
        stretches = []
        for whole in self.stretches:
            roots = np.roots([whole.third / 6, whole.second / 2, whole.slope, whole.value])
            crossings = {round(whole.start + h, 12) for h in roots[roots.imag == 0].real.tolist()}
            inside = sorted(t for t in crossings if whole.start < t < whole.end)
            for start, end in pairwise([whole.start, *inside, whole.end]):
                area = sum(whole.at(start + share * (end - start)) for share in (0.25, 0.5, 0.75))
                stretches.append(whole.part(start, end, copysign(1, area)))
        return Curve(stretches)
