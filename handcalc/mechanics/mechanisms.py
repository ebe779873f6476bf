"""A mechanism, and the work that is done in it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from handcalc.frame.model import Frame, Member
from handcalc.frame.scalars import ZERO, Tracked
from handcalc.mechanics.spans import Loads
from handcalc.solvers.linear import Form, add, times

Place = tuple[str, Fraction]  # a member, and the fraction of its length
X, Y, TURN = 0, 1, 2
NOISE = 1e-11  # of the largest rotation in a mechanism


@dataclass(frozen=True)
class Mechanism:
    """A movement in which members stay rigid between hinges.

    `motion` maps (node, X, Y or TURN) to a displacement, and `hinges` maps places to rotations. A
    rotation is positive when a positive moment does work on it. Real pins are not hinges.
    """

    name: str
    motion: Mapping[tuple[str, int], Fraction]
    hinges: Mapping[Place, Fraction]

    def external_work(self, loads: Loads) -> Fraction:
        work = ZERO
        for (node, axis), distance in self.motion.items():
            if node in loads.forces and (force := loads.forces[node][axis]):
                work += times(distance, force)
        for (member, t), rotation in self.hinges.items():
            if t != 0 and t != 1:
                work += rotation * loads.span(member).free_moment(t)
        return work

    def rotation_by_group(self, frame: Frame) -> dict[str, Fraction]:
        """Σ |θ| over the hinges of each group that has any."""
        totals: dict[str, Fraction] = {}
        for (member, _), rotation in self.hinges.items():
            group = frame.members[member].group
            totals[group] = totals[group] + abs(rotation) if group in totals else abs(rotation)
        return totals

    def internal_work(self, frame: Frame, Mp: Mapping[str, Fraction]) -> Fraction:
        return sum((Mp[g] * total for g, total in self.rotation_by_group(frame).items()), ZERO)

    def times(self, factor: Fraction) -> Mechanism:
        return self if factor == 1 else combine([(self, factor)], self.name)

    def without_noise(self) -> Mechanism:
        """Without the hinges that turn only because coordinates, or floats, were rounded."""
        noise = NOISE * max((abs(float(r)) for r in self.hinges.values()), default=0)
        hinges = {
            place: rotation
            for place, rotation in self.hinges.items()
            if isinstance(rotation, Tracked) or abs(float(rotation)) > noise
        }
        return Mechanism(self.name, self.motion, hinges)

    def unit(self) -> Fraction:
        """The rotation that an engineer would call θ: the least that is not slight."""
        sizes = [abs(rotation) for rotation in self.hinges.values()] or [Fraction(1)]
        slight = max(sizes) / 20
        return min(size for size in sizes if size >= slight)

    def shape(self, member: Member) -> list[tuple[Fraction, Fraction, Fraction]]:
        """(t, u, v) at the member's ends and at each hinge between."""
        kinks = {t: r for (name, t), r in self.hinges.items() if name == member.name and 0 < t < 1}
        points = []
        for s in sorted({ZERO, Fraction(1), *kinks}):
            u, v = (
                (1 - s) * self.motion.get((member.start.name, axis), ZERO)
                + s * self.motion.get((member.end.name, axis), ZERO)
                for axis in (X, Y)
            )
            sag = sum((r * min(s, t) * (1 - max(s, t)) for t, r in kinks.items()), ZERO)
            points.append((s, u + sag * member.dy, v - sag * member.dx))
        return points


def combine(parts: Iterable[tuple[Mechanism, Fraction]], name: str = "combined") -> Mechanism:
    """The sum of multiples of mechanisms. Hinges that turn opposite ways cancel."""
    motion: Form = {}
    hinges: Form = {}
    for mechanism, factor in parts:
        add(motion, mechanism.motion, factor)
        add(hinges, mechanism.hinges, factor)
    return Mechanism(name, motion, hinges)


def name_of(parts: Iterable[tuple[Mechanism, Fraction]]) -> str:
    """What a combination is called: by its parts, leaving out the joints that merely turn."""
    names = [mechanism.name for mechanism, _ in parts]
    main = [name for name in names if not name.startswith("joint ")] or names
    return " + ".join(main) if len(main) <= 8 else f"{len(main)} elementary mechanisms"


def chord_rotation(member: Member, motion: Mapping[tuple[str, int], Fraction]) -> Fraction:
    start, end = member.nodes
    dx, dy = member.dx, member.dy

    def gain(axis: int) -> Fraction:
        first, last = motion.get((start, axis), ZERO), motion.get((end, axis), ZERO)
        return last - first if first else last

    if not dx or not dy:
        across, run = (gain(Y), dx) if dx else (gain(X), -dy)
        return across / run if across else ZERO
    du, dv = gain(X), gain(Y)
    return (dx * dv - dy * du) / (dx * dx + dy * dy) if du or dv else ZERO
