"""The hinges in the order that they form, as the loads rise together from zero to collapse."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from handcalc.algebra.scalars import HALF, ONE, ZERO
from handcalc.analysis.collapse.method import NO_BENDING
from handcalc.analysis.elastic import Displacements, displacement_records, end_rotation_records
from handcalc.analysis.shortfalls import shortfall_warnings
from handcalc.crossing.elastic_check import ElasticCheck
from handcalc.crossing.envelope_check import EnvelopeCheck
from handcalc.derivation.steps import Derivation
from handcalc.elasticity.bending import ElasticField
from handcalc.elasticity.envelopes import Envelope
from handcalc.elasticity.events import Event, Site, events, far_apart, numbered, require_lp_agrees
from handcalc.elasticity.stiffness import Stiffness
from handcalc.errors import InputError, SolverError
from handcalc.exhibits import records
from handcalc.frame.model import Frame, Frozen, Loading, PointLoad
from handcalc.frame.supports import X, Y
from handcalc.lp.problems import greatest_load
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism, Place
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import cautions
from handcalc.report.result import Result


@dataclass(frozen=True)
class FormedHinge(records.Hinge):
    """Where and when a hinge first formed, and its rotation when the frame collapses."""

    load_factor: float
    unloaded_at: float | None  # the load factor at which it left Mp for good, if it did


@dataclass(frozen=True)
class Stage:
    """The frame at an event. Hinges go by their place in `History.hinges`."""

    load_factor: float
    formed: tuple[int, ...]
    unloaded: tuple[int, ...]
    rotations: tuple[float, ...]  # of each hinge formed so far
    deflection: float


@dataclass(frozen=True, repr=False)
class History(Result):
    """The history of the combination that collapses first.

    If no group has an EI, rotations and deflections are for EI = 1: divide them by the real one.
    """

    frame: Frame
    governing: str
    load_factors: Mapping[str, float]  # at collapse, by the LP; infinite if there is none
    _stiffness: Stiffness
    _elastic: ElasticField
    _moments: Envelope
    _events: tuple[Event, ...]
    _last: ElasticField

    @property
    def load_factor(self) -> float:
        return self._events[-1].factor

    @property
    def first_hinge(self) -> float:
        return self._events[0].factor

    @cached_property
    def hinges(self) -> tuple[FormedHinge, ...]:
        rotations = self._events[-1].by_site()
        formed: dict[Site, float] = {}
        unloaded: dict[Site, float | None] = {}
        for event in self._events:
            formed |= {site: event.factor for site in event.formed if site not in formed}
            unloaded |= dict.fromkeys(event.formed) | dict.fromkeys(event.unloaded, event.factor)
        Mp, found = self.frame.plastic_moments(), []
        for site in self._numbers:
            member, t = self._stiffness.members[site.member], Fraction(site.t)
            sizes = t * member.length, *member.point(t), site.sign * Mp[member.group]
            at, x, y, moment = map(float, sizes)
            found.append(
                FormedHinge(
                    member.name, at, x, y, moment, rotations[site], formed[site], unloaded[site]
                )
            )
        return tuple(found)

    @cached_property
    def events(self) -> tuple[Stage, ...]:
        numbers, count, stages = self._numbers, 0, []
        sites = list(numbers)
        for event, deflection in zip(self._events, self._deflections(), strict=True):
            formed = tuple(numbers[site] for site in event.formed)
            unloaded = tuple(numbers[site] for site in event.unloaded)
            count, turned = max(count, max(formed, default=-1) + 1), event.by_site()
            rotations = tuple(turned[site] for site in sites[:count])
            stages.append(Stage(event.factor, formed, unloaded, rotations, deflection))
        return tuple(stages)

    @cached_property
    def members(self) -> records.BySection[float]:
        """The moments at collapse."""
        return records.member_moments(self._last)

    @cached_property
    def displacements(self) -> Displacements:
        """As the last hinge forms. The rotation is None at a pin."""
        return displacement_records(self._last)

    @cached_property
    def end_rotations(self) -> records.ByName:
        """Of each member's start and end, likewise. Plastic hinges count as within the member."""
        return end_rotation_records(self._last)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (*shortfall_warnings(self.frame, self.load_factor), *cautions(self.frame))

    @cached_property
    def _numbers(self) -> dict[Site, int]:
        return numbered(self._events)

    @cached_property
    def _mechanism(self) -> Mechanism:
        return self._events[-1].as_mechanism(self._stiffness)

    @cached_property
    def _watched(self) -> tuple[Place, int]:
        """The point and axis whose deflection is followed: what the mechanism moves most."""
        moved = self._stiffness.unloaded(self._mechanism.hinges)
        member = self.frame.members[next(iter(moved.hinges))[0]]
        moves = {((member.name, HALF), Y if member.dx else X): float(member.length) * 1e-6}
        for (node, axis), distance in moved.motion.items():
            if axis in (X, Y):
                member, end = self.frame.ends[node][0]
                moves[(member.name, Fraction(end)), axis] = float(distance)
        for place in moved.hinges:
            if 0 < place[1] < 1:
                moves |= {(place, a): float(d) for a, d in enumerate(moved.displacement(*place))}
        return max(moves, key=lambda key: float(f"{abs(moves[key]):.6g}"))

    def _deflections(self) -> list[float]:
        """By the reciprocal theorem, a hinge adds its rotation × the moment from a unit load."""
        ((name, t), axis), stiffness = self._watched, self._stiffness
        load = PointLoad("", name, t, *((ONE, ZERO) if axis == X else (ZERO, ONE)))
        unit = stiffness.held_under(Loads(self.frame, Loading((), {name: (load,)})), {})
        stations = self._events[-1].stations  # those of earlier events are the first of these
        influence = np.array(
            [
                s * float(unit.moment(stiffness.members[i].name, Fraction(at)))
                for i, at, s, _ in stations
            ]
        )
        elastic = float(self._elastic.displacement(name, t)[axis])
        return [
            event.factor * elastic + float(event.rotations @ influence[: len(event.rotations)])
            for event in self._events
        ]

    def to_dict(self) -> dict[str, Any]:
        (name, t), axis = self._watched
        at = float(t * self.frame.members[name].length)
        return {
            "load_factor": self.load_factor,
            "governing": self.governing,
            "load_factors": self.load_factors,
            "first_hinge": self.first_hinge,
            "hinges": [asdict(hinge) for hinge in self.hinges],
            "events": [vars(stage) for stage in self.events],
            "deflection_of": {"member": name, "at": at, "axis": "xy"[axis]},
            "members": self.members,
            "displacements": self.displacements,
            "end_rotations": self.end_rotations,
            "EI_given": not self._stiffness.rigidities.relative,
            "warnings": self.warnings,
        }

    def _derive(self) -> Derivation:
        from handcalc.analysis.history_working import derive

        return derive(self)


def history(frame: Frame) -> History:
    """Follow the frame hinge by hinge, under the combination with the least collapse load."""
    Mp, stiffness = frame.plastic_moments(), Stiffness(Kinematics(frame))
    surfaces = frame.yield_surfaces()
    states = {name: greatest_load(frame, on, surfaces) for name, on in frame.loadings.items()}
    factors = {name: state.factor if state else inf for name, state in states.items()}
    governing = min(factors, key=factors.__getitem__)
    if factors[governing] == inf:
        raise InputError(NO_BENDING)
    elastic, moments, path = _follow(stiffness, governing, factors[governing])
    for name in factors if far_apart(Mp) else ():
        if name != governing and factors[name] < inf:
            _follow(stiffness, name, factors[name])
    last = state_at(stiffness, governing, path[-1])
    _confirm(last, governing, elastic, path[-1])
    return History(frame, governing, Frozen(factors), stiffness, elastic, moments, path, last)


def _follow(
    stiffness: Stiffness, combination: str, by_lp: float
) -> tuple[ElasticField, Envelope, tuple[Event, ...]]:
    """A combination's elastic moments, and its events, which must end where the LP says."""
    frame = stiffness.frame
    moments = Envelope.steady(stiffness, combination)
    EnvelopeCheck(frame, combination, moments, steady=True)
    cap = by_lp if moments.curved.size else inf
    path = tuple(events(stiffness, moments, frame.plastic_moments(), cap=cap))
    require_lp_agrees(path[-1], moments, by_lp)
    return moments.fields[0], moments, path


def _confirm(last: ElasticField, combination: str, elastic: ElasticField, event: Event) -> None:
    """The state worked afresh must fit together, and have the moments that the steps arrived at."""
    frame = last.frame
    found = ElasticCheck(frame).confirm(last, _loading(frame, combination, event))
    ends = np.array([elastic.end_moments(name) for name in frame.members], float)
    scale = max(np.abs(found.ends).max(), 1e-3 * found.free.size)
    if not np.abs(event.factor * ends + event.residual - found.ends).max() <= 1e-6 * scale:
        raise SolverError(
            "the hinges' rotations do not give the moments that the steps arrived at, so the "
            "answer is withheld; look for stiffnesses that differ by many orders"
        )


def _loading(frame: Frame, combination: str, event: Event) -> Loading:
    factor = Fraction(event.factor)
    return frame.loading({case: factor * f for case, f in frame.combinations[combination].items()})


def state_at(stiffness: Stiffness, combination: str, event: Event) -> ElasticField:
    """Moments and displacements at an event, worked afresh from its loads and hinge rotations."""
    loads = Loads(stiffness.frame, _loading(stiffness.frame, combination, event))
    return stiffness.under(loads, event.kinks(stiffness))
