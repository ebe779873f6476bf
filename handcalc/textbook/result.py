"""A mechanism's work equation as users see it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from handcalc.algebra.printing import python
from handcalc.frame.frozen import Frozen
from handcalc.frame.yield_surface import Surfaces
from handcalc.mechanics.mechanisms import Mechanism
from handcalc.mechanics.spans import Loads
from handcalc.textbook.in_short import place_formulas
from handcalc.textbook.method import WorkedMechanism
from handcalc.textbook.notation import written


@dataclass(frozen=True)
class MechanismFormulas:
    """`internal` = λ × `external` + `steady`, for θ = 1.

    `places` gives the distance of each hinge under distributed load, in terms of those before it.
    """

    name: str
    internal: sp.Expr
    external: sp.Expr
    steady: sp.Expr
    places: Mapping[str, sp.Expr]
    load_factor: float | None  # None if the symbols have no values

    @staticmethod
    def of(worked: WorkedMechanism) -> MechanismFormulas:
        equation = worked.equation
        works = map(written, (equation.internal, equation.external, equation.steady))
        places = Frozen({x.name: formula for x, formula in place_formulas(worked).items()})
        internal, external, steady = works
        return MechanismFormulas(
            worked.name, internal, external, steady, places, worked.load_factor
        )

    @staticmethod
    def in_numbers(mechanism: Mechanism, loads: Loads, surfaces: Surfaces) -> MechanismFormulas:
        """For a mechanism that is not worked by hand, whose hinges are simply where they are."""
        internal, steady = mechanism.internal_work(surfaces), mechanism.steady_work(loads)
        external = mechanism.external_work(loads)
        factor = float((internal - steady) / external)
        return MechanismFormulas(
            mechanism.name, written(internal), written(external), written(steady), Frozen(), factor
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "internal": python(self.internal),
            "external": python(self.external),
            **({"steady": python(self.steady)} if self.steady else {}),
            "places": {name: python(formula) for name, formula in self.places.items()},
            "load_factor": self.load_factor,
        }
