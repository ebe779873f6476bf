"""Elastic moments, reactions and displacements, by the stiffness method."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from handcalc.analysis.elastic_formulas import TOO_LONG, MomentFormulas, moment_formulas
from handcalc.crossing.elastic_check import ElasticCheck
from handcalc.crossing.envelope_check import EnvelopeCheck
from handcalc.derivation.steps import Derivation
from handcalc.elasticity.bending import ElasticField
from handcalc.elasticity.envelopes import Envelope, critical_places, extremes
from handcalc.elasticity.stiffness import Stiffness
from handcalc.exhibits import records
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.supports import TURN, X, Y
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import cautions
from handcalc.report.result import Result

EXACT_MEMBERS = 12  # larger frames are solved in floats
Displacements = Mapping[str, Mapping[str, float | None]]  # by node: x, y and rotation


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
    def displacements(self) -> Displacements:
        """By node. The rotation is None at a pin, where each member has its own."""
        return self.combinations[self.governing]["displacements"]

    @property
    def end_rotations(self) -> records.ByName:
        """By member, the anticlockwise rotations of its start and its end."""
        return self.combinations[self.governing]["end_rotations"]

    @property
    def tensions(self) -> Mapping[str, float]:
        """Mean axial force by member."""
        return self.combinations[self.governing]["tensions"]

    @cached_property
    def combinations(self) -> Mapping[str, Mapping[str, Mapping[str, Any]]]:
        """Members, reactions, displacements, end rotations and tensions, for every combination."""
        return Frozen({name: _response(field) for name, field in self._fields.items()})

    @cached_property
    def envelope(self) -> records.BySection[float]:
        """The greatest and least moments at critical sections, over ranges and combinations."""
        return envelope_records(self.frame, self._envelopes)

    @property
    def proof(self) -> str:
        return "exact" if self._stiffness.exact else "float"

    @property
    def formulas(self) -> records.BySection[sp.Expr] | None:
        """`members` in closed form, if the frame is small enough for that to be of use."""
        return self._closed_form.moments

    @property
    def conditions(self) -> tuple[sp.Rel, ...]:
        """The `formulas` are true wherever all of these hold."""
        return self._closed_form.conditions

    @cached_property
    def _closed_form(self) -> MomentFormulas:
        if not self._stiffness.exact:
            return MomentFormulas(missing=TOO_LONG)
        return moment_formulas(self._fields[self.governing], self.governing)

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
            **(self._closed_form.to_dict() if self.frame.symbols else {}),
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
    check = ElasticCheck(frame)
    for name, field in fields.items():
        check.confirm_forces(field, check.confirm(field, frame.loadings[name]))
    result = Elastic(frame, stiffness, Frozen(fields))
    for name, envelope in zip(fields, result._envelopes, strict=True):
        EnvelopeCheck(frame, name, envelope)
    return result


def envelope_records(frame: Frame, envelopes: list[Envelope]) -> records.BySection[float]:
    found, places = {}, critical_places(envelopes)
    for i, (name, member) in enumerate(frame.members.items()):
        sections = [(t * float(member.length), *extremes(envelopes, i, t)) for t in places[i]]
        found[name] = [dict(zip(("at", "max", "min"), row, strict=True)) for row in sections]
    return records.by_section(found)


def displacement_records(field: ElasticField) -> Displacements:
    """A node at which every member is pinned has no rotation, unless a support holds it."""
    frame, found = field.frame, {}
    for node in frame.nodes:
        x, y, turn = (float(field.motion.get((node, axis), 0)) for axis in (X, Y, TURN))
        joined = not all(member.pinned[end] for member, end in frame.ends[node])
        rotation = turn if joined or frame.restraint(node).rotation else None
        found[node] = Frozen(x=x, y=y, rotation=rotation)
    return Frozen(found)


def end_rotation_records(field: ElasticField) -> records.ByName:
    return records.by_name(
        {
            name: dict(zip(("start", "end"), map(float, field.end_slopes(name)), strict=True))
            for name in field.frame.members
        }
    )


def _response(field: ElasticField) -> Mapping[str, Mapping[str, Any]]:
    return Frozen(
        members=records.member_moments(field),
        reactions=records.reactions(field),
        displacements=displacement_records(field),
        end_rotations=end_rotation_records(field),
        tensions=Frozen({name: float(force) for name, force in field.tensions.items()}),
    )
