"""Rows that make axial force share a section with moment: |M| + arm × |N| ≤ a capacity."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import inf, sqrt
from typing import Any, NamedTuple

from handcalc.frame.model import Frame, Loading, PointLoad
from handcalc.frame.steel import INTERACTION
from handcalc.lp.members import SimpleBeam
from handcalc.lp.statics import SIZE, Loaded, Scale, State, Statics, solve, typical_length
from handcalc.solvers.highs import Model

Terms = Mapping[int, float]


class Face(NamedTuple):
    """A member's line of the yield condition. The capacity is in the program's own scale."""

    arm: float
    capacity: Terms


class Condition(NamedTuple):
    member: str
    t: float
    after: bool  # which side of a point load
    bending: int
    arm: float  # negative for compression


@dataclass(frozen=True)
class AxialState(State):
    """`flows` is the dual of each condition: its rotation, or with the arm its extension."""

    flows: Mapping[Condition, float]


class AxialStatics(Statics):
    """The rows for one combination, with those of `faces` once `hold` has been called."""

    def __init__(self, loading: Loading, *statics: Any) -> None:
        super().__init__(*statics)
        self.faces: Mapping[str, Face] = {}
        self.conditions: dict[Condition, int] = {}
        self.bars = {}  # turned through 90°, a load's shear is its axial force × the length
        for name, loads in loading.on_members.items():
            turned = [
                replace(load, fx=-load.fy, fy=load.fx)
                if isinstance(load, PointLoad)
                else replace(load, spread=(-load.spread[1], load.spread[0]))
                for load in loads
            ]
            self.bars[name] = SimpleBeam(self.frame.members[name], turned)

    def hold(self, faces: Mapping[str, Face], values: Sequence[float] = ()) -> None:
        """Keep members within their faces at the usual sections: all, or those `values` break."""
        self.faces = faces
        for name in faces:
            for start, end, *loads in self.bars[name].stretches if name in self.bars else [(0, 1)]:
                parts = 3 if any(loads[2:]) or self._is_bent(name) else 1
                places = [start + (end - start) * i / parts for i in range(parts)]
                for t, signs in product([*places, end], product((1, -1), repeat=2)):
                    at = Condition(name, t, t != end, signs[0], signs[1] * faces[name].arm)
                    self._hold(at, values)

    def _is_bent(self, member: str) -> bool:
        return member in self.loaded.beams and self.loaded.beams[member].distributed

    def _sum(self, at: Condition) -> dict[int, float]:
        """±M + arm × N, as terms of a row."""
        terms = {j: at.bending * a for j, a in self.moment(at.member, at.t).items()}
        terms[self.axial[at.member]] = at.arm / self.scale.length
        if at.member in self.bars:
            start, _, _, shear, w, growth = next(
                s
                for s in self.bars[at.member].stretches
                if at.t < s[1] or (at.t == s[1] and not at.after)
            )
            h, length = at.t - start, float(self.frame.members[at.member].length)
            pull = -(shear + h * (w + h * growth / 2)) / length
            free = at.arm * pull * self.load_unit / self.scale.moment
            terms[self.factor] = terms.get(self.factor, 0) + free
        return terms

    def _hold(self, at: Condition, values: Sequence[float]) -> None:
        if at in self.conditions:
            return
        terms, capacity = self._sum(at), self.faces[at.member].capacity
        if not values or _value(terms, values) > _value(capacity, values) * (1 + 2e-11):
            row = terms | {j: -a for j, a in capacity.items()}
            self.conditions[at] = self.model.row(row, -inf, 0)

    def watch_peaks(self, values: Sequence[float]) -> bool:
        before = len(self.conditions)
        for name in filter(self._is_bent, self.faces):
            for at in self._peaks(name, values):
                self._hold(at, values)
        return super().watch_peaks(values) | (len(self.conditions) > before)

    def _peaks(self, member: str, values: Sequence[float]) -> Iterator[Condition]:
        """Where the slope of M + arm × N is zero: the shear of a beam under both sets of loads."""
        first, last = (
            values[self.ends[member, e]] if (member, e) in self.ends else 0 for e in (0, 1)
        )
        factor = values[self.factor] * self.load_unit / self.scale.moment
        beam, length = self.loaded.beams[member], float(self.frame.members[member].length)
        for arm in (self.faces[member].arm, -self.faces[member].arm):
            both, lever = SimpleBeam(self.frame.members[member]), arm / length
            both.stretches = [
                (start, end, 0, shear - lever * along[4], w - lever * along[5], growth)
                for (start, end, _, shear, w, growth), along in zip(
                    beam.stretches, self.bars[member].stretches, strict=True
                )
            ]
            for t in both.zero_shear(factor, last - first):
                if 0 < (t := round(t, 8)) < 1:
                    yield Condition(member, t, True, 1, arm)
                    yield Condition(member, t, True, -1, -arm)

    def state(self) -> AxialState:
        duals = self.model.row_duals
        flows = {at: -duals[i] for at, i in self.conditions.items() if duals[i]}
        return AxialState(**vars(super().state()), flows=flows)


def _value(terms: Terms, values: Sequence[float]) -> float:
    return sum(a * values[j] for j, a in terms.items())


def greatest_load(frame: Frame, loading: Loading) -> AxialState | None:
    """The state at collapse, for groups that all have Mp and Ny; None if nothing is loaded."""
    return _solve(frame, loading, None)


def least_stressed(frame: Frame, loading: Loading, factor: float) -> AxialState | None:
    """Of the states that carry this load factor, the one that uses its members least."""
    return _solve(frame, loading, factor)


def _solve(frame: Frame, loading: Loading, at_factor: float | None) -> AxialState | None:
    Mp = {name: float(group.Mp or 0) for name, group in frame.groups.items()}
    Ny = {name: float(group.Ny or 0) for name, group in frame.groups.items()}
    length, loaded = typical_length(frame), Loaded(frame, loading)
    sizes = [value for value in Mp.values() if value] or [length * min(Ny.values())]
    scale = Scale(length, sqrt(min(sizes) * max(sizes)) / SIZE)
    typical = loaded.typical_moment(length) or scale.moment
    model, unit = Model(presolve=False), scale.moment / typical
    if at_factor is None:
        factor = model.column(-1.0, 0)
        uses = dict.fromkeys(frame.members, model.column(0, SIZE, SIZE))
    else:
        factor = model.column(0, at_factor / unit, at_factor / unit)
        uses = {name: model.column(1.0, 0, SIZE) for name in frame.members}
    statics = AxialStatics(loading, model, frame, loaded, scale, Mp, factor, unit)
    faces = {}
    for name, member in frame.members.items():
        # With no Mp there is no moment, and then any arm gives |N| ≤ Ny.
        arm = float(INTERACTION) * Mp[member.group] / Ny[member.group] or length
        faces[name] = Face(arm, {uses[name]: arm * Ny[member.group] / scale.moment / SIZE})
    statics.hold(faces)
    return statics.state() if solve(model, [statics]) else None
