"""The wording of a hinge-by-hinge analysis, whether to collapse or to shakedown."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
import sympy as sp

from handcalc.derivation.sources import DAVIES
from handcalc.derivation.steps import (
    Column,
    Detail,
    Equation,
    Inline,
    Step,
    Table,
    Text,
    Value,
    listing,
)
from handcalc.elasticity.envelopes import Envelope, Stations
from handcalc.elasticity.events import Event, Site, numbered
from handcalc.elasticity.factorised import Array
from handcalc.elasticity.redundants import unit_residuals
from handcalc.elasticity.stiffness import Stiffness
from handcalc.exhibits.elastic import EI, movement, place, tidy
from handcalc.exhibits.given import LAMBDA, MP, THETA, table
from handcalc.frame.units import MOMENT

SOURCE = f"The steps are those of {DAVIES}."
WORKED = 10  # hinges: with more, the steps are only listed
ELASTIC, NOW, RATE = sp.symbols("m M r")
LAST_STEP = sp.Symbol("lambda_s")


class Steps:
    """The tables and equations of the events. Hinges are numbered from 1, as they first form."""

    def __init__(
        self,
        stiffness: Stiffness,
        envelope: Envelope,
        Mp: Mapping[str, Fraction],
        events: Sequence[Event],
    ) -> None:
        self.stiffness, self.envelope, self.Mp, self.events = stiffness, envelope, Mp, events
        self.numbers = {site: i + 1 for site, i in numbered(events).items()}
        last = events[-1]
        self.moved = any(
            member == site.member and t != site.t and turned
            for (member, t, _, _), site, turned in zip(
                last.stations, last.sites, last.rotations, strict=True
            )
        )

    def listed(self, *more: tuple[Column, Sequence[float]]) -> Table:
        """The table of hinges that form and unload at each event, with any more columns."""
        rows: list[list[Inline]] = []
        for k, event in enumerate(self.events):
            formed = listing((self._name(site) for site in self._in_order(event.formed)), most=4)
            unloaded = listing((self.numbers[s] for s in self._in_order(event.unloaded)), most=6)
            rows.append([k + 1, event.factor, formed, unloaded, *(values[k] for _, values in more)])
        columns: list[Column | Inline] = ["Event", LAMBDA, "Hinges that form", "That unload"]
        columns += [column for column, _ in more]
        if not any(event.unloaded for event in self.events):
            for line in (columns, *rows):
                del line[3]
        return Table(columns, rows)

    def working(self) -> Iterator[Step]:
        """The calculation from each event to the next, if there are few hinges."""
        if self.moved:
            yield Text(
                "A hinge under distributed load follows the peak moment along its member, in short "
                "steps. It is listed where it formed, with the rotation gathered on its way."
            )
        if not 0 < len(self.numbers) <= WORKED:
            return
        yield Detail(
            Text(
                "The moment at hinge i is λ mᵢ + Σ Kᵢⱼ θⱼ, where m is the elastic moment and Kᵢⱼ "
                "is the moment from a unit rotation at hinge j. The hinges that have formed turn "
                "so as to keep their own moments at ",
                MP,
                ". That fixes the rate r at which each other moment M grows with λ, and so the "
                "next to reach ",
                MP,
                ". In the equations, M and r are positive in the way that this next hinge turns.",
                Text(" Where a hinge has moved, they start from its last step, at ", LAST_STEP, ".")
                if self.moved
                else "",
            ),
            self._influences(),
            *self._rates(),
            *self._predictions(),
            self._by_event([tidy(self._moments(e)) for e in self.events], "Moments", None),
            self._by_event(self._rotations(), "Rotations", THETA),
        )

    def _in_order(self, sites: Sequence[Site]) -> list[Site]:
        return sorted(sites, key=self.numbers.__getitem__)

    def _name(self, site: Site) -> Text:
        return Text(f"({self.numbers[site]}) ", place(self.stiffness, site.member, site.t))

    @property
    def _stations(self) -> Stations:
        members, places, signs = map(np.array, zip(*self.numbers, strict=True))
        elastic = [s * self.envelope.at(i, t)[s < 0] for i, t, s in self.numbers]
        return Stations(members, places, signs, np.array(elastic))

    def _moments(self, event: Event) -> list[float]:
        at = self._stations
        return list(at.sign * at.moments(event.factor, event.residual))

    def _rotations(self) -> list[list[float]]:
        return tidy([self._by_hinge(event, event.rotations) for event in self.events])

    def _by_hinge(self, event: Event, sizes: Array) -> list[float]:
        totals = event.by_site(sizes)
        return [totals.get(site, 0) for site in self.numbers]

    def _influences(self) -> Table:
        """The table of elastic moments m and influence coefficients K at the hinges."""
        stiffness, at = self.stiffness, self._stations
        hinges = [(stiffness.members[s.member].name, Fraction(s.t)) for s in self.numbers]
        units = [at.sign * at.moments(0, unit) for unit in unit_residuals(stiffness, hinges)]
        K = tidy(np.transpose(units), 1 / stiffness.flexibilities.max())
        rows = [
            [self._name(site), site.sign * self._strength(site), m, *row]
            for site, m, row in zip(self.numbers, tidy(at.sign * at.elastic), K, strict=True)
        ]
        per = EI if stiffness.rigidities.relative else 1
        columns = [sp.Symbol(f"K_i{j}") / per for j in self.numbers.values()]
        first = "Hinge", Column(Text("±", MP), MOMENT), Column(ELASTIC, MOMENT)
        return table([*first, *columns], rows, "Elastic moments, and those from unit rotations")

    def _strength(self, site: Site) -> Fraction:
        return self.Mp[self.stiffness.members[site.member].group]

    def _predictions(self) -> Iterator[Step]:
        """Davies's equation (8), for one hinge of each event, with the figures that it used."""
        before = 0.0
        for k, event in enumerate(self.events, 1):
            for site in list(event.predictions)[-1:]:
                start, moment, rate, Mp = event.predictions[site]
                last = sp.Symbol(f"lambda_{k - 1}") if start == before else LAST_STEP
                values: dict[sp.Symbol, Value] = {MP: Mp, last: start, NOW: moment, RATE: rate}
                formula = last + (MP - NOW) / RATE if start else MP / RATE
                yield Equation(sp.Symbol(f"lambda_{k}"), formula, values)
            before = event.factor

    def _rates(self) -> Iterator[Step]:
        """The solution of Davies's equations (9), on the way to each event."""
        later = [(k, event) for k, event in enumerate(self.events, 1) if event.rates.any()]
        if later:
            rates = tidy([self._by_hinge(event, event.rates) for _, event in later])
            rows = [[k, *row] for (k, _), row in zip(later, rates, strict=True)]
            caption = "Rotation per unit load factor, as each event is reached"
            columns = [replace(c, title=Text("Rate of ", c.title)) for c in self._columns(THETA)]
            yield table(["Event", *columns], rows, caption)

    def _columns(self, symbol: sp.Symbol | None) -> list[Column]:
        return [
            movement(self.stiffness.rigidities, sp.Symbol(f"{symbol}_{i}"))
            if symbol
            else Column(sp.Symbol(f"M_{i}"), MOMENT)
            for i in self.numbers.values()
        ]

    def _by_event(self, rows: list[list[float]], caption: str, symbol: sp.Symbol | None) -> Table:
        lines = [[event.factor, *row] for event, row in zip(self.events, rows, strict=True)]
        return table([LAMBDA, *self._columns(symbol)], lines, f"{caption} at each event")
