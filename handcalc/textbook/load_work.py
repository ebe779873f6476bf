"""The work of each load in a mechanism, as a force times the distance that it moves."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from handcalc.algebra.scalars import ZERO
from handcalc.frame.loads import LineLoad, Load, NodalLoad, PointLoad
from handcalc.frame.supports import TURN, X, Y
from handcalc.mechanics.spans import resultant
from handcalc.textbook.equation import WorkEquation
from handcalc.textbook.rigid_parts import Point, Segment


@dataclass(frozen=True)
class LoadWork:
    """A factored force along one axis, and the movement of its line of action.

    It is that of one load at a point, or the resultant of distributed loads like `load` on the
    `segments`. `rotation` is that of the part about whose centre it swings, if there is one.
    """

    load: Load
    axis: int
    force: Fraction
    movement: Fraction
    rotation: Fraction = ZERO
    segments: tuple[Segment, ...] = ()

    @property
    def work(self) -> Fraction:
        return self.force * self.movement


def load_works(equation: WorkEquation) -> list[LoadWork]:
    """Every load that moves. Distributed ones of one case are gathered, as by hand."""
    frame, parts = equation.setting.frame, equation.parts
    factors = frame.combinations[equation.setting.combination]
    rows = [
        replace(row, force=row.force * factors[load.case])
        for load in frame.loads
        for row in (_rows(equation, load) if factors.get(load.case) else ())
        if row.force and row.movement
    ]
    by_part = _gathered(rows, lambda row: parts.holding(row.segments[0]))
    return [row for row in _gathered(by_part, lambda row: row.movement) if row.movement]


def _gathered(rows: list[LoadWork], shared: Callable[[LoadWork], Hashable]) -> list[LoadWork]:
    """Distributed loads of one case and direction that have this in common become one resultant."""
    alike: dict[Hashable, list[LoadWork]] = {}
    for i, row in enumerate(rows):
        way = row.load.case, row.axis, Fraction(row.force) > 0
        alike.setdefault((way, shared(row)) if row.segments else i, []).append(row)
    found = []
    for first, *others in alike.values():
        force = sum((row.force for row in others), first.force)
        movement = sum((row.work for row in others), first.work) / force
        rotation = first.rotation if all(row.rotation == first.rotation for row in others) else ZERO
        segments = {id(s): s for row in (first, *others) for s in row.segments}
        found.append(
            LoadWork(first.load, first.axis, force, movement, rotation, (*segments.values(),))
        )
    return found


def _rows(equation: WorkEquation, load: Load) -> Iterator[LoadWork]:
    if isinstance(load, NodalLoad):
        for axis, force in zip((X, Y, TURN), (load.fx, load.fy, load.m), strict=True):
            movement = equation.mechanism.motion.get((load.node, axis), ZERO)
            swing = _swing(equation, equation.parts.points[load.node], axis)
            yield LoadWork(load, axis, force, movement, swing)
        return
    segments = equation.parts.segments[load.member]
    if isinstance(load, PointLoad):
        on = next(
            segment for segment in segments if Fraction(load.t) <= Fraction(segment.shares[1])
        )
        for axis, force in ((X, load.fx), (Y, load.fy)):
            yield LoadWork(load, axis, force, on.movement(load.t, axis), on.rotation)
    else:
        yield from (row for on in segments for axis in (X, Y) for row in _spread(load, on, axis))


def _swing(equation: WorkEquation, node: Point, axis: int) -> Fraction:
    """The rotation that moves a node along an axis: by choice, that of a part with a pivot."""
    parts = [part for part in equation.parts.all if node in part.points and part.rotation]
    across = (
        part
        for part in sorted(parts, key=lambda part: not part.pivot)
        if axis != TURN and any(point.at[1 - axis] != node.at[1 - axis] for point in part.points)
    )
    return next((part.rotation for part in across), ZERO)


def _spread(load: LineLoad, on: Segment, axis: int) -> Iterator[LoadWork]:
    """The resultant of as much of a distributed load as lies on a segment, at its centroid."""
    start, end = (
        max(load.over[0], on.shares[0], key=Fraction),
        min(load.over[1], on.shares[1], key=Fraction),
    )
    if Fraction(start) >= Fraction(end) or not load.spread[axis]:
        return
    (a, b), (first, last) = load.over, load.w
    near, far = (first + (last - first) * (t - a) / (b - a) for t in (start, end))
    # A load that changes sign may have no resultant, so it goes as two triangles.
    shapes = [(near, ZERO), (ZERO, far)] if Fraction(near * far) < 0 else [(near, far)]
    for w in shapes:
        total, first_moment, direction = resultant(replace(load, over=(start, end), w=w))
        if Fraction(total):
            movement = on.movement(first_moment / total, axis)
            yield LoadWork(load, axis, total * direction[axis], movement, on.rotation, (on,))
