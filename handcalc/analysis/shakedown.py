"""The load factor that can be repeated for ever: by Melan's theorem, and by Davies's steps."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from handcalc.analysis import shortfalls
from handcalc.analysis.collapse.cautions import unfinished
from handcalc.analysis.collapse.method import NO_BENDING, Patterns, worst_patterns
from handcalc.analysis.elastic import envelope_records
from handcalc.crossing.envelope_check import EnvelopeCheck
from handcalc.deadline import Deadline
from handcalc.derivation.steps import Derivation
from handcalc.elasticity.envelopes import Envelope, factor_ranges
from handcalc.elasticity.events import Event, events, far_apart, require_lp_agrees
from handcalc.elasticity.stiffness import Array, Stiffness
from handcalc.errors import InputError, SolverError
from handcalc.exhibits import records
from handcalc.frame.model import Frame, Frozen, Loading
from handcalc.frame.yield_surface import UNIT_BENDING
from handcalc.lp.melan import greatest_factor
from handcalc.lp.members import ResolvedLoads
from handcalc.lp.problems import greatest_load
from handcalc.lp.statics import typical_length
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import cautions
from handcalc.report.result import Result

INCREMENTAL, ALTERNATING, COLLAPSE = "incremental collapse", "alternating plasticity", "collapse"


@dataclass(frozen=True)
class Limit:
    """The two limits on one combination. `residual` keeps `melan` × the envelope within Mp."""

    envelope: Envelope
    melan: float
    residual: Array
    alternating: float

    @property
    def factor(self) -> float:
        return min(self.melan, self.alternating)


@dataclass(frozen=True, repr=False)
class Shakedown(Result):
    """How a frame shakes down. Moments are those of the governing combination."""

    frame: Frame
    shape_factor: float
    governing: str
    _stiffness: Stiffness
    _limits: Mapping[str, Limit | None]
    _events: tuple[Event, ...]

    @property
    def _limit(self) -> Limit:
        limit = self._limits[self.governing]
        assert limit
        return limit

    @property
    def load_factor(self) -> float:
        return self._limit.factor

    @property
    def load_factors(self) -> Mapping[str, float]:
        """By combination; infinite for one that bends nothing."""
        return Frozen({name: it.factor if it else inf for name, it in self._limits.items()})

    @property
    def mode(self) -> str:
        """Incremental collapse, alternating plasticity or, if nothing varies, collapse."""
        if self._limit.alternating == inf:
            return COLLAPSE
        return (
            ALTERNATING
            if self._limit.alternating <= self._limit.melan * (1 + 1e-8)
            else INCREMENTAL
        )

    @property
    def step_by_step(self) -> float:
        """The load factor by Davies's method."""
        return self._events[-1].factor

    @property
    def alternating(self) -> float:
        """The load factor at which some section would yield back and forth."""
        return self._limit.alternating

    @cached_property
    def first_hinge(self) -> float:
        """The load factor at which the elastic envelope of any combination first reaches Mp."""
        Mp = strengths(self.frame)
        return min(
            _first_to_reach(Mp, it.envelope.greatest()) for it in self._limits.values() if it
        )

    @cached_property
    def collapse(self) -> float:
        """The collapse load factor, with each case at whichever end of its range is worst."""
        least = min(pattern.load_factor for pattern in self._patterns.worst.values())
        if least < self.load_factor * (1 - 1e-6):
            raise SolverError(
                f"the LP gives a collapse load factor of {least:.9g}, though the frame shakes down "
                f"at {self.load_factor:.9g}; look for sizes that differ by many orders"
            )
        return least

    @cached_property
    def envelope(self) -> records.BySection[float]:
        """The greatest and least elastic moments, at a load factor of 1."""
        return envelope_records(self.frame, [self._limit.envelope])

    @cached_property
    def residual(self) -> records.BySection[float]:
        """Residual moments with which the frame is elastic at the shakedown load."""
        return records.member_moments(residual_field(self.frame, self._residual))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (
            *shortfalls.shortfall_warnings(self.frame, self.collapse, patterns=True),
            *cautions(self.frame),
            *unfinished(self._patterns),
        )

    @cached_property
    def _by_steps(self) -> bool:
        """Whether Davies's residual moments will do: a moving hinge leaves them a little out."""
        moments = self._limit.envelope.greatest(self.load_factor, self._events[-1].residual)
        return within(moments, strengths(self.frame), 1e-9)

    @property
    def _residual(self) -> Array:
        if self._by_steps:
            return self._events[-1].residual
        return self._limit.residual * (self.load_factor / (self._limit.melan or 1))

    @cached_property
    def _patterns(self) -> Patterns:
        return worst_patterns(self.frame, False, Deadline(shortfalls.SECONDS))

    def to_dict(self) -> dict[str, Any]:
        return {
            "load_factor": self.load_factor,
            "governing": self.governing,
            "load_factors": self.load_factors,
            "mode": self.mode,
            "step_by_step": self.step_by_step,
            "first_hinge": self.first_hinge,
            "alternating": self.alternating,
            "collapse": self.collapse,
            "shape_factor": self.shape_factor,
            "envelope": self.envelope,
            "residual": self.residual,
            "warnings": self.warnings,
        }

    def _derive(self) -> Derivation:
        from handcalc.analysis.shakedown_working import derive

        return derive(self)


def shakedown(frame: Frame, *, shape_factor: Any = 1) -> Shakedown:
    """The greatest load factor at which the frame shakes down, the least over its combinations.

    Within a combination each case varies on its own over its range. `shape_factor` is Mp over the
    moment at first yield.
    """
    shape, Mp = read_shape_factor(shape_factor), frame.plastic_moments()
    stiffness = Stiffness(Kinematics(frame))
    limits = {
        name: limit(frame, name, Envelope.of(stiffness, name), shape) for name in frame.combinations
    }
    found = {name: it for name, it in limits.items() if it}
    if not found:
        raise InputError(NO_BENDING)
    governing = min(found, key=lambda name: found[name].factor)
    steps = {}
    for name in found if far_apart(Mp) else [governing]:
        it = found[name]
        steps[name] = tuple(events(stiffness, it.envelope, Mp, until=it.alternating))
        require_lp_agrees(steps[name][-1], it.envelope, it.factor)
    return Shakedown(frame, shape, governing, stiffness, Frozen(limits), steps[governing])


def limit(frame: Frame, combination: str, envelope: Envelope, shape: float) -> Limit | None:
    """Melan's limit, and that of alternating plasticity. None if the loads can reach neither."""
    check = EnvelopeCheck(frame, combination, envelope)
    Mp, ranges = frame.plastic_moments(), factor_ranges(frame, combination)
    heaviest = frame.loading({case: max(ends, key=abs) for case, ends in ranges.items()})
    noise = 1e-12 * ResolvedLoads(frame, heaviest).typical_moment(typical_length(frame))
    swing = envelope.half_range.greatest()
    alternating = _first_to_reach(strengths(frame), shape * swing * (swing > noise))
    if alternating == inf and not _can_collapse(frame, heaviest):
        return None
    if not (found := greatest_factor(frame, envelope, Mp)):
        raise SolverError("the LP finds no limit to shakedown, though there must be one")
    check.confirm_peaks(*found)
    if not within(envelope.greatest(*found), strengths(frame), 1e-7):
        raise SolverError("the LP's residual moments do not keep the envelope within Mp")
    return Limit(envelope, *found, alternating)


def read_shape_factor(value: Any) -> float:
    try:
        shape = float(value)
    except (TypeError, ValueError):
        raise InputError(f"shape_factor: expected a number, not {value!r}") from None
    if not 1 <= shape < inf:
        raise InputError("shape_factor: is Mp over the yield moment, so it must be 1 or more")
    return shape


def strengths(frame: Frame) -> Array:
    """Mp by member."""
    Mp = frame.plastic_moments()
    return np.array([float(Mp[member.group]) for member in frame.members.values()])


def within(moments: Array, Mp: Array, tolerance: float) -> bool:
    """Rounding goes with the moments reached, which a very strong member's Mp says nothing of."""
    return bool((moments <= Mp + tolerance * (Mp + min(Mp.max(), moments.max()) / 100)).all())


def residual_field(frame: Frame, ends: Array) -> MomentField:
    noise = 1e-12 * np.abs(ends).max()
    moments = {
        (name, end): Fraction(M)
        for name, pair in zip(frame.members, ends.tolist(), strict=True)
        for end, M in enumerate(pair)
        if abs(M) > noise
    }
    return MomentField(Loads(frame, frame.loading({})), moments)


def _can_collapse(frame: Frame, loading: Loading) -> bool:
    """Whether the loads do work in any mechanism, which does not depend on the strengths."""
    return bool(greatest_load(frame, loading, dict.fromkeys(frame.members, UNIT_BENDING)))


def _first_to_reach(Mp: Array, moments: Array) -> float:
    bent = moments > 1e-12 * moments.max()
    return float((Mp[bent] / moments[bent]).min(initial=inf))
