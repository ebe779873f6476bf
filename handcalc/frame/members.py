"""Nodes, and the straight members between them."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property


@dataclass(frozen=True)
class Node:
    name: str
    x: Fraction
    y: Fraction


@dataclass(frozen=True)
class Member:
    """A straight prismatic member between two nodes."""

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
