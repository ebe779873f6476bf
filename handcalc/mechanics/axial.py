"""Axial force: how it varies along a member, and the yield condition that it shares with moment.

A section yields when |M| = Mp or |M| + arm × |N| = 1.18 Mp, where arm = 1.18 Mp/Ny. A hinge on the
second line stretches or shortens as it turns, so the axial force does work there too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from handcalc.frame.model import Frame, Frozen, LineLoad, Loading, Member, PointLoad
from handcalc.frame.scalars import ONE, ZERO
from handcalc.frame.steel import INTERACTION, Group, SteelSection
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism, Place
from handcalc.mechanics.spans import Cubic, Loads, Piece, Span, cubic_at, slope_at, turning_points
from handcalc.solvers.linear import Form, add

HARMLESS = 1 - 1 / INTERACTION  # of Ny: an axial force up to this leaves Mp whole
SIGNS = tuple(product((1, -1), repeat=2))


class Strength(NamedTuple):
    Mp: Fraction
    Ny: Fraction

    @staticmethod
    def of(steel: Group | SteelSection) -> Strength:
        return Strength(steel.Mp or ZERO, steel.Ny or ZERO)

    def reduced(self, N: Fraction) -> Fraction:
        return max(ZERO, min(self.Mp, INTERACTION * self.Mp * (1 - abs(N) / self.Ny)))

    def arm(self, member: Member) -> Fraction:
        """With no Mp there is no moment, and then any arm gives |N| ≤ Ny."""
        return INTERACTION * self.Mp / self.Ny or member.length

    def work(self, rotation: Fraction, extension: Fraction) -> Fraction:
        """The most work that a hinge can absorb: that at a corner of the yield condition."""
        squashing = self.Ny * abs(extension)
        return max(self.Mp * abs(rotation) + HARMLESS * squashing, squashing)


def strengths(frame: Frame) -> dict[str, Strength]:
    return {name: Strength.of(group) for name, group in frame.groups.items()}


class Cut(NamedTuple):
    """A section, just before or just after t: the axial force can jump at a point load."""

    member: str
    t: Fraction
    after: bool


@dataclass(frozen=True)
class Stretch(Piece):
    """A piece, and what its loads add there to the member's mean tension."""

    pull: Cubic

    @property
    def curved(self) -> bool:
        return super().curved or bool(self.pull[2])

    def cut(self, member: str, t: Fraction) -> Cut:
        return Cut(member, t, t != self.end)


class AxialLoads(Loads):
    """Loads whose spans know their axial force.

    The axial force of a load is the shear force that it would cause if turned through 90°.
    """

    def __init__(self, frame: Frame, loading: Loading) -> None:
        super().__init__(frame, loading)
        turned = {name: tuple(map(_turned, on)) for name, on in loading.on_members.items()}
        along = Loads(frame, Loading((), Frozen(turned)))
        self._stretches = {
            name: tuple(_stretches(self.span(name), along.span(name), frame.members[name].length))
            for name in loading.on_members
        }
        self._spans = {name: Span(pieces) for name, pieces in self._stretches.items()}

    def stretches(self, member: str) -> tuple[Stretch, ...]:
        return self._stretches.get(member, _UNLOADED)

    def stretch_at(self, cut: Cut) -> Stretch:
        return next(
            stretch
            for stretch in self.stretches(cut.member)
            if cut.t < stretch.end or (cut.t == stretch.end and not cut.after)
        )

    def pull(self, cut: Cut) -> Fraction:
        return cubic_at(self.stretch_at(cut).pull, cut.t)


_UNLOADED = (Stretch(ZERO, ONE, (ZERO, ZERO, ZERO, ZERO), (ZERO, ZERO, ZERO, ZERO)),)


def _turned(load: PointLoad | LineLoad) -> PointLoad | LineLoad:
    if isinstance(load, PointLoad):
        return replace(load, fx=load.fy, fy=-load.fx)
    return replace(load, spread=(load.spread[1], -load.spread[0]))


def _stretches(across: Span, along: Span, length: Fraction) -> Iterator[Stretch]:
    for start, end in pairwise(sorted({ZERO, *across.corners, *along.corners, ONE})):
        _, b, c, d = (term / length for term in along.piece_at(end).free)
        yield Stretch(start, end, across.piece_at(end).free, (b, 2 * c, 3 * d, ZERO))


@dataclass(frozen=True)
class AxialField(MomentField):
    """Moments, and the axial forces that go with them, as mean tension ÷ length."""

    loads: AxialLoads
    densities: Mapping[str, Fraction] = field(default_factory=dict)

    @staticmethod
    def of(bending: MomentField) -> AxialField:
        frame = bending.frame
        densities = {name: N / frame.members[name].length for name, N in bending.tensions.items()}
        loads = AxialLoads(frame, bending.loads.loading)
        return AxialField(loads, bending.ends, bending.factor, densities)

    @cached_property
    def _force_densities(self) -> Form:
        return {(name,): density for name, density in self.densities.items()}

    def times(self, scale: Fraction) -> AxialField:
        ends, densities = add({}, self.ends, scale), add({}, self.densities, scale)
        return AxialField(self.loads, ends, self.factor * scale, densities)

    def tension(self, cut: Cut) -> Fraction:
        return self.tensions[cut.member] + self.factor * self.loads.pull(cut)

    def greatest_force(self, member: str) -> Fraction:
        """The axial force of greatest size in the member, tension positive."""
        forces = (
            self.tension(stretch.cut(member, t))
            for stretch in self.loads.stretches(member)
            for t in _extremes(stretch.pull, stretch)
        )
        return max(forces, key=abs)

    def sums(self, member: str, arm: Fraction) -> Iterator[tuple[Stretch, Cubic]]:
        """M + arm × N along each stretch, for an arm of either sign."""
        for stretch in self.loads.stretches(member):
            moments = stretch.moments(*self.end_moments(member), self.factor)
            a, b, c, d = (
                M + arm * self.factor * N for M, N in zip(moments, stretch.pull, strict=True)
            )
            yield stretch, (a + arm * self.tensions[member], b, c, d)

    def use(self, member: str, strength: Strength) -> Fraction:
        """How much of the yield condition the member uses at worst: 1 at a hinge."""
        arm = strength.arm(self.frame.members[member])
        worst = max(
            # The slope is nil, unless t stands for an irrational place: then it makes a bound.
            abs(cubic_at(cubic, t)) + abs(slope_at(cubic, t)) * (stretch.start < t < stretch.end)
            for sign in (1, -1)
            for stretch, cubic in self.sums(member, sign * arm)
            for t in _extremes(cubic, stretch)
        )
        return max(worst / (arm * strength.Ny), self.peak(member) / (strength.Mp or ONE))


def _extremes(cubic: Cubic, piece: Piece) -> list[Fraction]:
    return [piece.start, *turning_points(cubic, piece.start, piece.end), piece.end]


class Flow(NamedTuple):
    """The yielding of a section on one line of the yield condition."""

    cut: Cut
    rotation: Fraction
    extension: Fraction


@dataclass(frozen=True)
class AxialMechanism(Mechanism):
    """A mechanism whose hinges change in length. One that only does that has no rotation."""

    extensions: Mapping[Cut, Fraction] = field(default_factory=dict)

    @staticmethod
    def of(
        kinematics: Kinematics,
        loads: AxialLoads,
        motion: Mapping[tuple[str, int], Fraction],
        flows: Iterable[Flow],
    ) -> AxialMechanism:
        """The mechanism of these movements of the nodes, and this yielding of the members."""
        kinks: Form = {}
        extensions: Form = {}
        for cut, rotation, extension in _merged(loads, flows):
            add(kinks, {(cut.member, cut.t): rotation}, 0 < cut.t < 1)
            add(extensions, {cut: extension})
        hinges = kinematics.mechanism("", motion, kinks).hinges
        squashed = {(cut.member, cut.t): ZERO for cut in extensions}
        return AxialMechanism("combined", motion, {**squashed, **hinges}, extensions)

    @cached_property
    def slips(self) -> Mapping[Place, Fraction]:
        """Σ |extension| at each hinge."""
        slips = dict.fromkeys(self.hinges, ZERO)
        for cut, extension in self.extensions.items():
            slips[cut.member, cut.t] += abs(extension)
        return slips

    def external_work(self, loads: Loads) -> Fraction:
        along = loads if isinstance(loads, AxialLoads) else AxialLoads(loads.frame, loads.loading)
        pulling = (along.pull(cut) * extension for cut, extension in self.extensions.items())
        return sum(pulling, super().external_work(loads))

    def absorbed(self, frame: Frame, by_group: Mapping[str, Strength]) -> Fraction:
        works = (
            by_group[frame.members[place[0]].group].work(rotation, self.slips[place])
            for place, rotation in self.hinges.items()
        )
        return sum(works, ZERO)

    def times(self, factor: Fraction) -> AxialMechanism:
        hinges = {place: rotation * factor for place, rotation in self.hinges.items()}
        motion, extensions = add({}, self.motion, factor), add({}, self.extensions, factor)
        return AxialMechanism(self.name, motion, hinges, extensions)

    def unit(self) -> Fraction:
        return super().unit() or max(self.slips.values())


def _merged(loads: AxialLoads, flows: Iterable[Flow]) -> Iterator[Flow]:
    """Sections that straddle one peak become one, at their centroid."""
    clusters = defaultdict(list)
    for flow in flows:
        stretch = loads.stretch_at(flow.cut)
        inside = stretch.start < flow.cut.t < stretch.end
        line = flow.rotation > 0, flow.extension / flow.rotation > 0, not flow.extension
        clusters[(flow.cut.member, stretch.start) if inside else flow.cut, line].append(flow)
    for cluster in clusters.values():
        rotation = sum((flow.rotation for flow in cluster), ZERO)
        t = sum(flow.cut.t * flow.rotation for flow in cluster) / rotation
        yield Flow(
            cluster[0].cut._replace(t=t), rotation, sum((f.extension for f in cluster), ZERO)
        )
