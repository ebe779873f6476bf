"""Test a formula against the LP over random dimensions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isfinite
from typing import TYPE_CHECKING, Any

from handcalc.algebra.scalars import Algebra, rational
from handcalc.analysis.collapse.result import collapse
from handcalc.closed_form.conditions.inequalities import Point, value_at
from handcalc.derivation.steps import Derivation
from handcalc.errors import InputError, SolverError
from handcalc.frame.frozen import Frozen
from handcalc.frame.model import SPREAD, Claim, Frame
from handcalc.reading import expressions
from handcalc.report.result import Result
from handcalc.sizing.optimum.result import least_weight
from handcalc.sizing.request import Request
from handcalc.verify.formula import samples as sampling
from handcalc.verify.formula.comparisons import UNDEFINED, Comparison, compare

if TYPE_CHECKING:
    from handcalc.closed_form.region import Region

MOST_SAMPLES = 100_000
ENOUGH = 0.9  # of the samples asked for, without which nothing passes
FINEST = 1e-8  # tolerance: the LP's own rounding is not far below
PLAIN = 0.01  # an error that a reader can see, which rounding a counterexample must keep


@dataclass(frozen=True)
class Trial:
    """The file's claim, or else our closed form, ready to be tried at any point."""

    frame: Frame
    ours: Region | None
    tolerance: float

    def allows(self, point: Point) -> bool:
        """Whether the point meets the conditions, and makes a frame."""
        try:
            self._frame_at(point)
        except InputError:
            return False
        return True

    def _frame_at(self, point: Point) -> Frame | None:
        """Refuses a point that is not allowed; None if the claim alone has no value there."""
        met = all(expressions.holds(when, point) for when in self.frame.claim.when)
        if not met or (self.ours and not self.ours.contains(point)):
            raise InputError("the conditions are not met")
        try:
            return self.frame.at(**point)
        except InputError:
            self.frame.rebuild(point, Algebra())  # which leaves the claim out
            return None

    def judge(self, point: Point) -> Comparison | None:
        """None where the point is not allowed, or the LP cannot tell."""
        try:
            frame = self._frame_at(point)
        except InputError:
            return None
        if frame is None:
            return UNDEFINED
        try:
            claim = _claim_of(self.ours, point) if self.ours else frame.claim
            return compare(frame, claim, self.tolerance)
        except SolverError:
            return None


def _claim_of(region: Region, point: Point) -> Claim:
    def value(formula: Any) -> Fraction:
        exact = value_at(formula, point)
        return rational(exact) if exact.is_Rational else Fraction(float(exact))

    if region.weight is None:
        return Claim(load_factor=value(region.load_factor))
    return Claim(weight=value(region.weight), Mp={g: value(Mp) for g, Mp in region.Mp.items()})


@dataclass(frozen=True, repr=False)
class FormulaCheck(Result):
    frame: Frame
    seed: int
    counterexample: Mapping[str, Fraction] | None
    _trial: Trial
    _tried: Sequence[tuple[Point, Comparison]]

    @property
    def holds(self) -> bool:
        return self.counterexample is None

    @property
    def passed(self) -> bool:
        return self.holds

    @property
    def samples(self) -> int:
        """How many different points met the conditions and were compared."""
        return len(self._tried)

    @property
    def verdict(self) -> str:
        """agrees; or at the counterexample, unsafe, undefined or (only) heavy."""
        return self._failure.verdict if self._failure else "agrees"

    @property
    def verdicts(self) -> Mapping[str, int]:
        """How many of the samples had each verdict."""
        return Frozen(Counter(comparison.verdict for _, comparison in self._tried))

    @cached_property
    def _failure(self) -> Comparison | None:
        return self._trial.judge(self.counterexample) if self.counterexample else None

    def to_dict(self) -> dict[str, Any]:
        record: dict[str, Any] = {
            "holds": self.holds,
            "counterexample": self.counterexample
            and {n: float(v) for n, v in self.counterexample.items()},
            "verdict": self.verdict,
            "samples": self.samples,
            "verdicts": dict(self.verdicts),
            "seed": self.seed,
            "tolerance": self._trial.tolerance,
        }
        if (failure := self._failure) and failure is not UNDEFINED:
            sides = {"formula": failure.formula, "lp": failure.lp}
            numbers = {side: value if isfinite(value) else None for side, value in sides.items()}
            record["compared"] = {"figure": failure.figure, **numbers}
        if self._trial.ours:
            record["regions"] = [self._trial.ours.to_dict()]
        return record

    def _derive(self) -> Derivation:
        from handcalc.verify.formula.working import derive

        return derive(self)


def check_formula(
    frame: Frame, samples: int = 200, seed: int = 0, *, tolerance: float = 1e-6
) -> FormulaCheck:
    """Compare the claimed `weight`, `Mp` or `load_factor` with the LP, at random dimensions.

    With none claimed, our own closed form is tested: that of collapse if every group has an Mp,
    and otherwise that of design. If too few samples meet the conditions, it raises `InputError`.
    """
    if not frame.symbols:
        raise InputError("the frame has no [symbols], so there is nothing to draw at random")
    if not isinstance(samples, int) or not 1 <= samples <= MOST_SAMPLES:
        raise InputError(f"samples: must be a whole number from 1 to {MOST_SAMPLES:,}")
    if not isinstance(seed, int):
        raise InputError("seed: must be a whole number")
    if not isinstance(tolerance, int | float) or not FINEST <= tolerance < 1:
        raise InputError(f"tolerance: must be a share from {FINEST:g} to under 1")
    claim = frame.claim
    claimed = claim.Mp or claim.weight is not None or claim.load_factor is not None
    if not claimed and (claim.hinges or claim.moments):
        raise InputError("claim: give a weight, Mp or load_factor; check tests hinges and moments")
    trial = Trial(frame, None if claimed else _our_formula(frame), tolerance)

    points = sampling.draw(frame, trial.allows, samples, seed)
    tried = [(point, found) for point in points if (found := trial.judge(point))]
    counterexample = _counterexample(trial, tried)
    if counterexample is None:
        _require_enough([point for point, _ in tried], samples)
    return FormulaCheck(frame, seed, counterexample, trial, tried)


def _our_formula(frame: Frame) -> Region:
    sized = all(group.Mp is not None for group in frame.groups.values())
    # The numbers come first, to refuse a frame that has no answer.
    atlas = (collapse(frame) if sized else least_weight(frame, Request()))._atlas
    if not atlas.regions:
        raise InputError(
            f"claim: there is none, and no closed form of ours to test: {atlas.missing}"
        )
    return atlas.regions[0]


def _counterexample(trial: Trial, tried: Sequence[tuple[Point, Comparison]]) -> Point | None:
    """A round point as grave as the gravest, so that a heavy sample never hides an unsafe one."""
    point, worst = max(tried, key=lambda pair: pair[1].gravity, default=({}, None))
    if worst is None or worst.verdict == "agrees":
        return None

    def fails(other: Point) -> bool:
        found = trial.judge(other)
        return (
            found is not None
            and found.verdict == worst.verdict
            and found.error >= min(PLAIN, worst.error / 2)
        )

    return Frozen(sampling.rounded(point, trial.frame.symbols, fails))


def _require_enough(points: Sequence[Point], wanted: int) -> None:
    advice = (
        f"so nothing is proved. A symbol without a range is drawn within a factor of {SPREAD} "
        "of its value. For an equality such as L == 2*H, write 2*H in the frame in place of L"
    )
    if len(points) < ENOUGH * wanted:
        raise InputError(
            f"claim.when: too few samples met the conditions ({len(points)} of {wanted}), {advice}"
        )
    for name in points[0]:
        if len({point[name] for point in points}) < min(wanted // 5, 10):
            raise InputError(f"claim.when: too few values of {name} met the conditions, {advice}")
