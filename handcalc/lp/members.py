"""The statics of one simply supported member, by shear force and bending moment."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import copysign, sqrt

from handcalc.frame.model import LineLoad, Member, PointLoad


class SimpleBeam:
    """A member's loads, with t running from 0 to 1 along it.

    `shares` are the forces (x, y) that it passes to its two nodes. `stretches` are, between load
    points, (start, end, moment, shear, load, growth): the moment and its derivatives at the start.
    """

    def __init__(self, member: Member, loads: Sequence[PointLoad | LineLoad] = ()) -> None:
        dx, dy = float(member.dx), float(member.dy)
        self.shares = [[0.0, 0.0], [0.0, 0.0]]
        steps: dict[float, list[float]] = {0.0: [0.0] * 3, 1.0: [0.0] * 3}
        for load in loads:
            if isinstance(load, PointLoad):
                t, fx, fy = float(load.t), float(load.fx), float(load.fy)
                self._share(t, fx, fy)
                steps.setdefault(t, [0.0] * 3)[0] += dx * fy - dy * fx
                continue
            a, b, first, last, ex, ey = map(float, (*load.over, *load.w, *load.spread))
            for w, centroid in ((first, (2 * a + b) / 3), (last, (a + 2 * b) / 3)):  # triangles
                self._share(centroid, w * ex * (b - a) / 2, w * ey * (b - a) / 2)
            normal = dx * ey - dy * ex
            for t, w, sign in ((a, first, 1), (b, last, -1)):
                step = steps.setdefault(t, [0.0] * 3)
                step[1] += sign * normal * w
                step[2] += sign * normal * (last - first) / (b - a)
        self.stretches: list[tuple[float, ...]] = []
        moment, shear, w, growth = 0.0, dy * self.shares[0][0] - dx * self.shares[0][1], 0.0, 0.0
        for start, end in pairwise(sorted(steps)):
            shear, w, growth = (
                shear + steps[start][0],
                w + steps[start][1],
                growth + steps[start][2],
            )
            self.stretches.append((start, end, moment, shear, w, growth))
            h = end - start
            moment += h * (shear + h * (w / 2 + h * growth / 6))
            shear += h * (w + h * growth / 2)
            w += h * growth
        self.distributed = any(isinstance(load, LineLoad) for load in loads)

    def _share(self, t: float, fx: float, fy: float) -> None:
        for share, part in zip(self.shares, (1 - t, t), strict=True):
            share[0] += part * fx
            share[1] += part * fy

    def moment(self, t: float) -> float:
        i = bisect_left(self.stretches, t, key=lambda stretch: stretch[1])
        start, _, moment, shear, w, growth = self.stretches[i]
        h = t - start
        return moment + h * (shear + h * (w / 2 + h * growth / 6))

    def sections(self) -> Iterator[float]:
        """Places within the member at which to look first."""
        for start, end, _, _, w, growth in self.stretches:
            if start:
                yield start
            parts = 3 if growth else 2 if w else 1
            yield from (start + (end - start) * i / parts for i in range(1, parts))

    def zero_shear(self, factor: float, end_shear: float) -> Iterator[float]:
        """Where the shear of `factor` × the loads cancels that of the end moments."""
        for start, end, _, shear, w, growth in self.stretches:
            a, b, c = factor * growth / 2, factor * w, factor * shear + end_shear
            if b * b < 4 * a * c:
                continue
            q = -(b + copysign(sqrt(b * b - 4 * a * c), b)) / 2
            for top, bottom in ((c, q), (q, a)):
                if bottom and 0 < top / bottom < end - start:
                    yield start + top / bottom
