"""Elastic moments, reactions and displacements, by the stiffness method."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from handcalc.analysis import records
from handcalc.analysis.elastic_formulas import moment_formulas
from handcalc.derivation.steps import Derivation
from handcalc.errors import SolverError
from handcalc.frame.model import Frame, Frozen
from handcalc.mechanics.bending import ElasticField
from handcalc.mechanics.envelopes import Envelope, critical_places, extremes
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import TURN, X, Y
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import cautions
from handcalc.mechanics.stiffness import Stiffness
from handcalc.report.result import Result

EXACT_MEMBERS = 12  # larger frames are solved in floats


@dataclass(frozen=True, repr=False)
class Elastic(Result):
    """A frame's elastic response. Unless named, the combination is that with the largest moment.

    If no group has an EI, displacements are for EI = 1: divide them by the real one.
    """

    frame: Frame
    _stiffness: Stiffness
    _fields: Mapping[str, ElasticField]

    @cached_property
    def governing(self) -> str:
        return max(self._fields, key=lambda name: max(self._fields[name].group_peaks.values()))

    @property
    def members(self) -> records.BySection[float]:
        return self.combinations[self.governing]["members"]

    @property
    def reactions(self) -> records.ByName:
        return self.combinations[self.governing]["reactions"]

    @property
    def displacements(self) -> records.ByName:
        return self.combinations[self.governing]["displacements"]

    @property
    def tensions(self) -> Mapping[str, float]:
        """Mean axial force by member."""
        return self.combinations[self.governing]["tensions"]

    @cached_property
    def combinations(self) -> Mapping[str, Mapping[str, Mapping[str, Any]]]:
        """Members, reactions, displacements and tensions, for every combination."""
        return Frozen({name: _response(field) for name, field in self._fields.items()})

    @cached_property
    def envelope(self) -> records.BySection[float]:
        """The greatest and least moments at critical sections, over ranges and combinations."""
        return envelope_records(self.frame, self._envelopes)

    @property
    def proof(self) -> str:
        return "exact" if self._stiffness.exact else "float"

    @cached_property
    def formulas(self) -> records.BySection[sp.Expr] | None:
        """`members` in closed form, if the frame is small enough for that to be of use."""
        exact = self._stiffness.exact
        return moment_formulas(self._fields[self.governing], self.governing) if exact else None

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(cautions(self.frame))

    @property
    def _varies(self) -> bool:
        return not set(self.frame.ranges.values()) <= {(1, 1)}

    @cached_property
    def _envelopes(self) -> list[Envelope]:
        if self._varies:
            return [Envelope.of(self._stiffness, name) for name in self._fields]
        return [Envelope.over(self._stiffness, [(field, 1, 1)]) for field in self._fields.values()]

    def to_dict(self) -> dict[str, Any]:
        formulas = self.formulas and {
            name: [{key: str(value) for key, value in section.items()} for section in sections]
            for name, sections in self.formulas.items()
        }
        return {
            "governing": self.governing,
            **self.combinations[self.governing],
            "EI_given": not self._stiffness.rigidities.relative,
            "combinations": self.combinations,
            "envelope": self.envelope,
            "formulas": formulas,
            "proof": self.proof,
            "warnings": self.warnings,
        }

    def _derive(self) -> Derivation:
        from handcalc.analysis.elastic_working import derive

        return derive(self)


def elastic(frame: Frame) -> Elastic:
    """The elastic moments, reactions and displacements under each combination."""
    stiffness = Stiffness(Kinematics(frame), exact=len(frame.members) <= EXACT_MEMBERS)
    fields = {
        name: stiffness.under(Loads(frame, loading), name=name)
        for name, loading in frame.loadings.items()
    }
    for field in fields.values():
        if imbalance(stiffness.kinematics, field) > 1e-7:
            raise SolverError(
                "the elastic moments are out of equilibrium; look for members nearly in line, or "
                "stiffnesses that differ by many orders"
            )
    return Elastic(frame, stiffness, Frozen(fields))


def imbalance(kinematics: Kinematics, field: ElasticField) -> float:
    """The worst error in any mechanism's work equation, as a share of the frame's forces."""
    members = field.frame.members
    sizes = [*field.ends.values(), *(N * members[m].length for m, N in field.tensions.items())]
    largest = max(abs(float(size)) for size in sizes)
    errors = [
        abs(float(field.imbalance(mechanism) / sum(map(abs, mechanism.hinges.values()))))
        for mechanism in kinematics.independent
        if mechanism.hinges
    ]
    return max(errors, default=0) / (largest or 1)


def envelope_records(frame: Frame, envelopes: list[Envelope]) -> records.BySection[float]:
    found, places = {}, critical_places(envelopes)
    for i, (name, member) in enumerate(frame.members.items()):
        sections = [(t * float(member.length), *extremes(envelopes, i, t)) for t in places[i]]
        found[name] = [dict(zip(("at", "max", "min"), row, strict=True)) for row in sections]
    return records.by_section(found)


def displacement_records(field: ElasticField) -> records.ByName:
    axes = {"x": X, "y": Y, "rotation": TURN}
    return records.by_name(
        {
            node: {key: float(field.motion.get((node, axis), 0)) for key, axis in axes.items()}
            for node in field.frame.nodes
        }
    )


def _response(field: ElasticField) -> Mapping[str, Mapping[str, Any]]:
    return Frozen(
        members=records.member_moments(field),
        reactions=records.reactions(field),
        displacements=displacement_records(field),
        tensions=Frozen({name: float(force) for name, force in field.tensions.items()}),
    )
