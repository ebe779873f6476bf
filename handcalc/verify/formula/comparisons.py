"""A formula's value at one point, set against the LP's."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from typing import Literal

from handcalc.frame.model import Claim, Frame
from handcalc.frame.steel import raise_to_limits
from handcalc.lp import problems

Verdict = Literal["agrees", "heavy", "undefined", "unsafe"]
GRAVITY: tuple[Verdict, ...] = ("agrees", "heavy", "undefined", "unsafe")


@dataclass(frozen=True)
class Comparison:
    """`figure` says what was compared, and `error` is by how much they differ, as a share."""

    figure: Literal["weight", "load_factor", "Mp_weight", "Mp_load_factor", "Mp_limit", "none"]
    formula: float
    lp: float
    verdict: Verdict

    @property
    def error(self) -> float:
        if self.formula == self.lp:
            return 0
        return abs(self.formula / self.lp - 1) if 0 < self.lp < inf else 1

    @property
    def gravity(self) -> tuple[int, float]:
        return GRAVITY.index(self.verdict), self.error


UNDEFINED = Comparison("none", 0, 0, "undefined")


def compare(frame: Frame, claim: Claim, tolerance: float) -> Comparison:
    """The gravest of the comparisons that the claim calls for."""
    found = (
        replace(c, verdict="agrees") if c.error <= tolerance else c
        for c in _comparisons(frame, claim, tolerance)
    )
    return max(found, key=lambda comparison: comparison.gravity)


def _comparisons(frame: Frame, claim: Claim, tolerance: float) -> Iterator[Comparison]:
    least = _least_weight(frame) if claim.Mp or claim.weight is not None else 0
    if claim.weight is not None:
        weight = float(claim.weight)
        yield Comparison("weight", weight, least, "unsafe" if weight < least else "heavy")
    if claim.Mp:
        yield from _design(frame, claim.Mp, least, tolerance)
    if claim.load_factor is not None:
        names = [claim.combination] if claim.combination else frame.combinations
        loaded = replace(frame, combinations={name: frame.combinations[name] for name in names})
        lacking = {g: max(Mp, 0) for g, Mp in claim.Mp.items() if frame.groups[g].Mp is None}
        lp = problems.collapse_factor(loaded, frame.with_Mp(lacking).plastic_moments())
        factor = float(claim.load_factor)
        yield Comparison("load_factor", factor, lp, "unsafe" if factor > lp else "heavy")


def _least_weight(frame: Frame) -> float:
    minimum = problems.least_weight(frame)
    return minimum.weight if minimum else inf


def _design(
    frame: Frame, Mp: Mapping[str, Fraction], least: float, tolerance: float
) -> Iterator[Comparison]:
    """A minimum is often not unique, so a design is judged by its safety and its weight."""
    floors = raise_to_limits(
        frame.groups, {name: Mp.get(name, Fraction(0)) for name in frame.groups}
    )
    for name, value in Mp.items():
        if (limit := min(floors[name], frame.groups[name].max or floors[name])) != value:
            yield Comparison("Mp_limit", float(value), float(limit), "unsafe")
    Mp = {name: max(value, Fraction(0)) for name, value in Mp.items()}
    if Mp.keys() == frame.groups.keys():
        weight = float(frame.weight(Mp))
        if (factor := problems.collapse_factor(frame, Mp)) < 1:
            yield Comparison("Mp_load_factor", factor, 1, "unsafe")
    else:  # the LP sizes the other groups round these, which get half the tolerance to spare
        spare = {name: value * (1 + Fraction(tolerance) / 2) for name, value in Mp.items()}
        held = {g: replace(frame.groups[g], min=Mp[g], max=most) for g, most in spare.items()}
        weight = _least_weight(replace(frame, groups={**frame.groups, **held}))
    if weight == inf:
        yield Comparison("Mp_weight", weight, 0, "unsafe")
    else:
        yield Comparison("Mp_weight", max(weight, least), least, "heavy")
