"""Step-by-step analysis: raise the load from hinge to hinge, until they make a mechanism.

On one moment diagram this is the history of collapse. On an envelope it is Davies's step-by-step
analysis for shakedown.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from handcalc.elasticity.envelopes import Envelope, Stations
from handcalc.elasticity.events import Event, Prediction, Site
from handcalc.elasticity.factorised import Array
from handcalc.elasticity.stiffness import Stiffness
from handcalc.elasticity.turning import Turning
from handcalc.errors import SolverError
from handcalc.frame.loads import NodalLoad
from handcalc.tolerances import GAP, LAST_DIGITS

# A hinge under distributed load follows the peak in steps of 1/n of the loaded length. Between two
# steps the moment can pass Mp, but by no more than 2/n² of it.
STEPS_IF_SMALL, STEPS, SMALL = 500, 80, 30
FAR = 1_000_000  # a ratio of sizes beyond which rounding in the greater tells on the lesser


def events(
    stiffness: Stiffness,
    envelope: Envelope,
    Mp: Mapping[str, Fraction],
    until: float = inf,
    cap: float = inf,
) -> Iterator[Event]:
    """Each change in the hinges. The last is a mechanism, or the state at the factor `until`.

    A hinge that moves in steps can carry the load a little past collapse. The steps go on past a
    `cap` to find their mechanism, but the last event has the state at the cap.
    """
    path = _Path(stiffness, envelope, Mp, cap)
    before: set[Site] = set()
    for _ in range(200 * envelope.members + 20_000):
        path.find_plastic()
        mechanism = path.solve_rates() if path.factor < until else None
        now = path.plastic_sites()
        last = mechanism is not None or path.factor >= until
        if last or (now != before and path.factor <= cap):
            yield path.event(now - before, before - now, mechanism or {})
            before = now
        if last:
            return
        path.advance(until)
    raise SolverError("the plastic hinges did not solve_rates")


class _Rise(NamedTuple):
    """One linear step in load: its starting factor and residual moments, and their rate."""

    start: float
    residual: Array
    rate: Array

    def at(self, stations: Stations) -> tuple[Array, Array]:
        """The moments at these stations at the start of the step, and their rates."""
        return stations.moments(self.start, self.residual), stations.moments(1, self.rate)


class _Path:
    """The state of the frame as the load rises: its load factor, hinges and residual moments."""

    def __init__(
        self, stiffness: Stiffness, envelope: Envelope, Mp: Mapping[str, Fraction], cap: float
    ) -> None:
        self.stiffness, self.envelope, self.cap = stiffness, envelope, cap
        self.Mp = np.array([float(Mp[member.group]) for member in stiffness.members])
        self.turning = Turning(stiffness, envelope.sections)
        self.factor, self.residual = 0.0, np.zeros((envelope.members, 2))
        self.rotations = np.zeros(len(envelope.sections))
        self.smooth = envelope.curved  # the arcs with no hinge yet, whose peaks are found exactly
        self.plastic: list[int] = []
        self.sites: dict[int, Site] = {}
        self._shared_hinges = _shared_hinges(stiffness, self.Mp)
        self._stride = np.zeros(envelope.members)  # the longest step that a hinge takes in each
        self._largest = envelope.greatest().max()
        flexible = stiffness.flexibilities > FAR * stiffness.flexibilities.min()
        self._slight = flexible & (self.Mp > 0)  # their moments may be too small to see
        self._rise = _Rise(0.0, self.residual, self.residual)  # the latest
        self._rates: dict[int, float] = {}  # of the hinges, in that rise
        self._predictions: dict[Site, Prediction] = {}
        self._at_cap: tuple[Array, Array] | None = None  # the rotations and the residual moments

    @property
    def stations(self) -> Stations:
        return self.turning.stations

    def find_plastic(self) -> None:
        """Find the stations that are at Mp."""
        stations, Mp = self.stations, self.Mp[self.stations.member]
        slack = Mp - stations.moments(self.factor, self.residual)
        # Rounding goes with the moments reached, which a very strong member's Mp says nothing of.
        reached = min(self.Mp.max(), self.factor * self._largest + np.abs(self.residual).max())
        self._require_accuracy(slack, reached)
        slack[self.turning.hinges], before = 0, set(self.plastic)
        self.plastic = np.flatnonzero(slack <= GAP * (Mp + reached / 1000)).tolist()
        for new in [i for i in self.plastic if i not in self.sites]:
            self.sites[new] = self._site(new)
            self._add_stations_around(new)
        if self.factor > self._rise.start:
            self._record([i for i in self.plastic if i not in before])

    def solve_rates(self) -> dict[int, float] | None:
        """Decide which hinges turn and which unload; if they make a mechanism, return it."""
        plastic = self.stations[self.plastic]
        for _ in range(20 * len(plastic) + 20):
            rates = plastic.moments(1, self.turning.residual)
            rates[np.isin(self.plastic, self.turning.hinges)] = 0
            if not (rising := rates > self._noise).any():
                self.plastic = np.compress(rates >= -self._noise, self.plastic).tolist()
                return None
            if mechanism := self.turning.admit(self.plastic[rising.argmax()]):
                return mechanism
        raise SolverError("the plastic hinges did not solve_rates")

    def advance(self, until: float) -> None:
        """Raise the load, by Davies's linear prediction (8), until another section reaches Mp."""
        self._rise = _Rise(self.factor, self.residual, self.turning.residual)
        steps = self._steps(self.stations)
        steps[self.plastic] = inf
        step = self._first_peak(min(steps.min(initial=inf), until - self.factor))
        if step == inf:
            raise SolverError("no further hinge forms, though the LP finds a collapse")
        turning = {self.sites[i] for i in self.turning.hinges}
        idle = {self.sites[i]: i for i in self.plastic if self.sites[i] not in turning}
        hinges, rates = self.turning.shared_with(list(idle.values()))
        self._rates = dict(zip(hinges, rates.tolist(), strict=True))
        if self.factor <= self.cap < self.factor + step:
            rotations, rest = self.rotations.copy(), self.cap - self.factor
            rotations[hinges] += rest * rates
            self._at_cap = rotations, self.residual + rest * self.turning.residual
        self.rotations[hinges] += step * rates
        self.factor = until if step == until - self.factor else self.factor + step
        self.residual = self.residual + step * self.turning.residual
        if self.smooth.size:
            peaks = self.envelope.peaks(self.factor, self.residual, self.smooth)
            moments = peaks.moments(self.factor, self.residual)
            self._watch(peaks[moments >= self.Mp[peaks.member] * (1 - GAP)])

    def plastic_sites(self) -> set[Site]:
        """The hinges now at Mp. One with no strength counts only once it has turned."""
        weak = self.Mp[self.stations.member[self.plastic]] == 0
        turning = set(self.turning.hinges) if weak.any() else ()
        return {
            self.sites[i]
            for i, unsure in zip(self.plastic, weak.tolist(), strict=True)
            if not unsure or i in turning or self.rotations[i]
        }

    def event(self, formed: set[Site], unloaded: set[Site], mechanism: dict[int, float]) -> Event:
        """A record of the present state."""
        known = list(self.sites)
        rotations, residual = self._at_cap or (self.rotations, self.residual)
        predictions, self._predictions = self._predictions, {}
        return Event(
            float(min(self.factor, self.cap)),
            tuple(sorted(formed)),
            tuple(sorted(unloaded)),
            self.stations[known],
            list(self.sites.values()),
            np.pad(rotations, (0, len(self.rotations) - len(rotations)))[known],
            np.array([mechanism.get(i, 0.0) for i in known]),
            residual,
            np.array([self._rates.get(i, 0.0) for i in known]),
            {site: predictions[site] for site in predictions if site in formed},
            float(self.factor),
        )

    def _require_accuracy(self, slack: Array, reached: float) -> None:
        """Refuse to go on if rounding has carried a section past Mp, or could hide that it had."""
        errors, Mp = -slack, self.Mp[self.stations.member]
        errors[self.turning.hinges] = np.abs(slack[self.turning.hinges])
        lost = self._slight & (self.Mp < reached / FAR)
        lost[self.stations.member[errors > (Mp + reached / 10) / FAR]] = True
        if lost.any():
            raise SolverError(
                f"rounding hides what member {self.stiffness.members[lost.argmax()].name} does, so "
                "the hinges cannot be followed; bring the groups' EI and Mp closer together"
            )

    def _record(self, arrived: list[int]) -> None:
        """Keep, for the working, the prediction that brought each of these stations to Mp."""
        stations = self.stations[arrived]
        figures = np.column_stack([*self._rise.at(stations), self.Mp[stations.member]])
        for i, (moment, rate, Mp) in zip(arrived, figures.tolist(), strict=True):
            if rate > self._noise:
                prediction = Prediction(float(self._rise.start), moment, rate, Mp)
                self._predictions.setdefault(self.sites[i], prediction)

    @property
    def _noise(self) -> float:
        return float(GAP * self._largest + self.turning.noise)

    def _steps(self, stations: Stations) -> Array:
        """The rise in load factor that would bring each station to Mp."""
        moments, rates = self._rise.at(stations)
        slack, steps = self.Mp[stations.member] - moments, np.full(len(stations), inf)
        np.divide(np.maximum(slack, 0), rates, out=steps, where=rates > self._noise)
        return steps

    def _first_peak(self, step: float) -> float:
        """Shorten the step until no peak passes Mp. This is Newton's method, from above."""
        if not self.smooth.size:
            return step
        rate = self.turning.residual
        peaks = self.envelope.peaks(1, rate, self.smooth)
        step = self._steps(peaks).min(initial=step)
        while step < inf:
            peaks = self.envelope.peaks(
                self.factor + step, self.residual + step * rate, self.smooth
            )
            shorter = self._steps(peaks).min(initial=step)
            if shorter >= step - LAST_DIGITS / 10 * self.factor:
                break
            step = shorter
        return float(step)

    def _watch(self, stations: Stations) -> None:
        """Check yield at these stations too, from now on."""
        if len(stations):
            self.turning.stations += stations
            self.rotations = np.append(self.rotations, np.zeros(len(stations)))

    def _site(self, new: int) -> Site:
        """The hinge that a newly plastic station belongs to.

        That is its neighbour's, if a hinge has moved here. Where just two members meet, their ends
        share one hinge.
        """
        (member, t, sign, _), stations = *self.stations[[new]], self.stations[self.plastic]
        near = (stations.member == member) & (stations.sign == sign)
        near &= np.abs(stations.t - t) <= 1.3 * self._stride[member]
        for i in np.compress(near, self.plastic).tolist():
            if i in self.sites:
                return self.sites[i]
        return self._shared_hinges.get(site := Site(member, t, sign), site)

    def _add_stations_around(self, hinge: int) -> None:
        """Set out the stations by which a hinge can follow a peak that moves."""
        envelope, ((member, t, sign, _),) = self.envelope, self.stations[[hinge]]
        here = (envelope.member[self.smooth] == member) & (envelope.sign[self.smooth] == sign)
        for arc in self.smooth[here]:
            start, end, (_, _, c2, c3) = (
                envelope.start[arc],
                envelope.end[arc],
                envelope.cubic[:, arc],
            )
            if start <= t <= end and c2 + 3 * c3 * (0.99 * t + 0.005 * (start + end)) < 0:
                count = (STEPS_IF_SMALL if envelope.members <= SMALL else STEPS) * (2 if c3 else 1)
                stride = (end - start) / count
                places = t + stride * np.r_[-count:0, 1 : count + 1]
                places = places[(start + stride / 4 < places) & (places < end - stride / 4)]
                self._watch(envelope.on(np.full(len(places), arc), places))
                self._stride[member] = max(self._stride[member], stride)
                self.smooth = self.smooth[self.smooth != arc]


def _shared_hinges(stiffness: Stiffness, Mp: Array) -> dict[Site, Site]:
    """Where just two members meet, map the stronger or later one's end to the other's hinge."""
    frame, twins = stiffness.frame, {}
    twisted = {load.node for load in frame.loads if isinstance(load, NodalLoad) and load.m}
    for node in set(stiffness.kinematics.joints) - twisted:
        ends = [(stiffness.index[m.name], end) for m, end in frame.ends[node] if not m.pinned[end]]
        if len(ends) == 2:
            (a, a_end), (b, b_end) = sorted(ends, key=lambda end: Mp[end[0]])
            for sign in (1, -1):
                twins[Site(b, b_end, sign)] = Site(
                    a, float(a_end), -sign if a_end == b_end else sign
                )
    return twins
