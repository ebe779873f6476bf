"""Supports, as the directions in which they hold a node."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from handcalc.algebra.scalars import ONE, ZERO

X, Y, TURN = 0, 1, 2  # the axes of a node's movement, and of the forces on it


@dataclass(frozen=True)
class Direction:
    """A way in which a node can move: along a line of any slope and length, or by turning."""

    x: Fraction
    y: Fraction
    rotation: Fraction = ZERO

    @cached_property
    def parts(self) -> dict[int, Fraction]:
        """By axis, leaving out those that are nil."""
        return {axis: part for axis, part in enumerate((self.x, self.y, self.rotation)) if part}


ALONG_X, ALONG_Y, TURNING = AXES = (
    Direction(ONE, ZERO),
    Direction(ZERO, ONE),
    Direction(ZERO, ZERO, ONE),
)


@dataclass(frozen=True)
class Support:
    """The node cannot move in the `held` directions, which must be at right angles."""

    held: tuple[Direction, ...] = ()

    @cached_property
    def free(self) -> tuple[Direction, ...]:
        """The directions in which the node can still move."""
        lines = [direction for direction in self.held if not direction.rotation]
        if len(lines) == 1 and self.slopes:
            along: tuple[Direction, ...] = (Direction(lines[0].y, -lines[0].x),)
        else:
            along = tuple(AXES[axis] for axis in (X, Y) if not self.holds(axis))
        return along + (TURNING,) * (not self.rotation)

    def holds(self, axis: int) -> bool:
        """Whether the node cannot move at all along this axis."""
        return self._held_axes[axis]

    @property
    def rotation(self) -> bool:
        """Whether the node is held against turning."""
        return self._held_axes[TURN]

    @cached_property
    def slopes(self) -> tuple[Direction, ...]:
        """The held directions that are along neither axis, as under a roller on a slope."""
        return tuple(d for d in self.held if d.x and d.y and not self.holds(X))

    @cached_property
    def _held_axes(self) -> tuple[bool, ...]:
        both = sum(not direction.rotation for direction in self.held) == 2
        alone = [next(iter(d.parts)) for d in self.held if len(d.parts) == 1]
        return tuple(axis in alone or (both and axis != TURN) for axis in (X, Y, TURN))


FREE = Support()
SUPPORTS = {
    "fixed": Support((ALONG_X, ALONG_Y, TURNING)),
    "pinned": Support((ALONG_X, ALONG_Y)),
    "roller": Support((ALONG_Y,)),
}
