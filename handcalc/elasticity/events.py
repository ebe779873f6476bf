"""The events of a step-by-step analysis: the hinges that form or unload, and the state then."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from handcalc.elasticity.bending import ElasticField
from handcalc.elasticity.envelopes import Stations
from handcalc.elasticity.factorised import Array
from handcalc.elasticity.stiffness import Stiffness
from handcalc.frame.loads import Loading
from handcalc.frame.model import Frame
from handcalc.mechanics.mechanisms import Mechanism, Place
from handcalc.mechanics.spans import Loads
from handcalc.solvers.linear import Form, add


class Site(NamedTuple):
    """A hinge's identity: where it formed, and the sign of its moment. Kept if it moves."""

    member: int
    t: float
    sign: int


class Prediction(NamedTuple):
    """Davies's equation (8) for one section, with moments positive in the way of its hinge.

    At the load factor `start` it had this `moment`, which grew at this `rate` towards `Mp`.
    """

    start: float
    moment: float
    rate: float
    Mp: float


@dataclass(frozen=True)
class Event:
    """The state at a load factor. Arrays run over the `stations` that have ever reached Mp."""

    factor: float
    formed: tuple[Site, ...]
    unloaded: tuple[Site, ...]
    stations: Stations
    sites: list[Site]
    rotations: Array  # each in the way of its station's sign
    mechanism: Array  # likewise; all zero until there is one
    residual: Array  # the end moments that the rotations cause
    rates: Array  # of the rotations, per unit load factor, on the way here
    predictions: Mapping[Site, Prediction]  # of the hinges that formed as the load rose
    predicted: float  # the load factor by the steps alone: over `factor` only if that was capped

    def by_site(self, sizes: Array | None = None) -> dict[Site, float]:
        """The rotations, or these other sizes by station, added up for each hinge."""
        totals: dict[Site, float] = {}
        sizes = self.rotations if sizes is None else sizes
        for site, size in zip(self.sites, sizes.tolist(), strict=True):
            totals[site] = totals.get(site, 0.0) + site.sign * size
        return totals

    def loading(self, frame: Frame, combination: str) -> Loading:
        """The loads of a combination, at this event's load factor."""
        factor, cases = Fraction(self.factor), frame.combinations[combination]
        return frame.loading({case: factor * f for case, f in cases.items()})

    def kinks(self, stiffness: Stiffness) -> dict[Place, Fraction]:
        """The plastic rotations so far, by place."""
        return self._by_place(stiffness, self.rotations)

    def as_mechanism(self, stiffness: Stiffness) -> Mechanism:
        """The collapse mechanism, from the last event."""
        hinges = self._by_place(stiffness, self.mechanism)
        mechanism = Mechanism("", stiffness.unloaded(hinges).motion, hinges)
        return mechanism.times(1 / mechanism.unit())

    def _by_place(self, stiffness: Stiffness, sizes: Array) -> dict[Place, Fraction]:
        found: Form = {}
        for (member, t, sign, _), size in zip(self.stations, sizes.tolist(), strict=True):
            add(found, {(stiffness.members[member].name, Fraction(t)): Fraction(sign * size)})
        return found


def numbered(path: Iterable[Event]) -> dict[Site, int]:
    """The hinges, from 0, in the order that they first form."""
    sites = dict.fromkeys(site for event in path for site in event.formed)
    return {site: i for i, site in enumerate(sites)}


def state_at(stiffness: Stiffness, combination: str, event: Event) -> ElasticField:
    """Moments and displacements at an event, worked afresh from its loads and hinge rotations."""
    loads = Loads(stiffness.frame, event.loading(stiffness.frame, combination))
    return stiffness.under(loads, event.kinks(stiffness))
