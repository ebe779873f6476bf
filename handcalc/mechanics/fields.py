"""A bending-moment diagram for the whole frame, and the forces that go with it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from handcalc.frame.model import Frame
from handcalc.frame.scalars import ONE, ZERO
from handcalc.mechanics.kinematics import rounding, squared_up
from handcalc.mechanics.mechanisms import TURN, Mechanism, X, Y
from handcalc.mechanics.spans import (
    UNLOADED,
    Cubic,
    Loads,
    Piece,
    cubic_at,
    slope_at,
    turning_points,
)
from handcalc.solvers.linear import CONSTANT, Echelon, Form, add, times, value_of


@dataclass(frozen=True)
class MomentField:
    """End moments by (member, 0 or 1), zero where missing, under `factor` times the loads."""

    loads: Loads
    ends: Mapping[tuple[str, int], Fraction]
    factor: Fraction = ONE

    @property
    def frame(self) -> Frame:
        return self.loads.frame

    def times(self, scale: Fraction) -> MomentField:
        if scale == 1:
            return self
        return MomentField(self.loads, add({}, self.ends, scale), self.factor * scale)

    def end_moments(self, member: str) -> tuple[Fraction, Fraction]:
        return self.ends.get((member, 0), ZERO), self.ends.get((member, 1), ZERO)

    def moment(self, member: str, t: Fraction) -> Fraction:
        first, last = self.end_moments(member)
        if t == 0 or t == 1:
            return last if t else first
        return (1 - t) * first + t * last + self.factor * self.loads.span(member).free_moment(t)

    def curves(self, member: str) -> Iterator[tuple[Piece, Cubic]]:
        for piece in self.loads.span(member).pieces:
            yield piece, piece.moments(*self.end_moments(member), self.factor)

    def critical(self, member: str) -> list[tuple[Fraction, Fraction]]:
        """(t, M) at the ends, the load points and wherever the shear is zero."""
        places = [ZERO]
        for piece in self.loads.span(member).pieces:
            if piece.curved:
                cubic = piece.moments(*self.end_moments(member), self.factor)
                places += turning_points(cubic, piece.start, piece.end)
            places.append(piece.end)
        return [(t, self.moment(member, t)) for t in places]

    def peak(self, member: str) -> Fraction:
        """The greatest |M| in the member. Where that is irrational, a bound a hair above it."""
        if self.loads.span(member) is UNLOADED:
            return max(map(abs, self.end_moments(member)))
        peak = max(abs(M) for _, M in self.critical(member))
        for piece in self.loads.span(member).pieces:
            if piece.free[3]:
                cubic = piece.moments(*self.end_moments(member), self.factor)
                for t in turning_points(cubic, piece.start, piece.end):
                    peak = max(peak, abs(cubic_at(cubic, t)) + abs(slope_at(cubic, t)))
        return peak

    @cached_property
    def group_peaks(self) -> dict[str, Fraction]:
        peaks = dict.fromkeys(self.frame.groups, ZERO)
        for member in self.frame.members.values():
            peaks[member.group] = max(peaks[member.group], self.peak(member.name))
        return peaks

    def imbalance(self, mechanism: Mechanism) -> Fraction:
        """Σ Mθ less the work of the loads: zero for every mechanism, if in equilibrium."""
        internal = sum((times(r, self.moment(*at)) for at, r in mechanism.hinges.items()), ZERO)
        work = mechanism.external_work(self.loads)
        return internal - self.factor * work if work else internal

    @cached_property
    def tensions(self) -> dict[str, Fraction]:
        """Mean axial force by member. Any that statics leaves open is taken as zero."""
        members = self.frame.members
        return {
            name: self._force_densities.get((name,), ZERO) * members[name].length
            for name in members
        }

    @cached_property
    def reactions(self) -> dict[str, tuple[Fraction, Fraction, Fraction]]:
        """(fx, fy, m) that each support puts on the frame."""
        reactions = {}
        for node in self.frame.supports:
            held = self.frame.restraint(node)
            fx, fy, m = (
                value_of(self._out_of_balance(node, axis), self._force_densities)
                if held[axis]
                else ZERO
                for axis in (X, Y, TURN)
            )
            reactions[node] = fx, fy, m
        return reactions

    @cached_property
    def _force_densities(self) -> Form:
        """Axial force ÷ length, which stays rational when a length is not."""
        frame = self.frame
        equations = (
            self._out_of_balance(node, axis)
            for node in frame.nodes
            for axis in (X, Y)
            if not frame.restraint(node)[axis]
        )
        solved = Echelon(equations, tolerance=self._rounding).solved
        return {key: form.get(CONSTANT, ZERO) for key, form in solved.items()}

    @cached_property
    def _rounding(self) -> float:
        return rounding(self.frame)

    def _out_of_balance(self, node: str, axis: int) -> Form:
        """What the node exerts on its members, less the load on it."""
        load = self.loads.forces[node][axis] if node in self.loads.forces else ZERO
        form = add({}, {CONSTANT: load}, -self.factor)
        for member, end in self.frame.ends[node]:
            first, last = self.end_moments(member.name)
            if axis == TURN:
                add(form, {CONSTANT: last if end else -first})
                continue
            shear = (last - first) / (member.dx * member.dx + member.dy * member.dy)
            dx, dy = squared_up(member.dx, member.dy, self._rounding)
            along, normal = (dx, -dy) if axis == X else (dy, dx)
            add(form, {CONSTANT: shear * normal, (member.name,): -along}, -1 if end else 1)
        return form
