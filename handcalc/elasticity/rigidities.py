"""The bending and axial stiffness of each group: EI and EA."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from handcalc.algebra.scalars import ONE
from handcalc.errors import InputError
from handcalc.frame.model import Frame


@dataclass(frozen=True)
class Rigidities:
    """EI and EA by group. A group with no EA is axially rigid.

    If `relative`, only the ratios of the EI mean anything, and so displacements have no scale.
    """

    EI: Mapping[str, Fraction]
    EA: Mapping[str, Fraction]
    relative: bool = False

    @staticmethod
    def equal(frame: Frame) -> Rigidities:
        """EI = 1 for every group, and no axial strain."""
        return Rigidities(dict.fromkeys(frame.groups, ONE), {}, relative=True)

    @staticmethod
    def given(frame: Frame) -> Rigidities:
        """The values that the groups or their sections give. Some groups may have none."""
        EI, EA = {}, {}
        for name, group in frame.groups.items():
            if bending := group.EI or (group.section and group.section.EI):
                EI[name] = bending
            if axial := group.EA or (group.section and group.section.EA):
                EA[name] = axial
        return Rigidities(EI, EA)

    @staticmethod
    def of(frame: Frame) -> Rigidities:
        """The frame's own if every group has an EI, and all equal if none has."""
        given = Rigidities.given(frame)
        if not given.EI and not given.EA:
            return Rigidities.equal(frame)
        if missing := [name for name in frame.groups if name not in given.EI]:
            other = f"the {'EI' if given.EI else 'EA'} of {next(iter(given.EI or given.EA))}"
            raise InputError(
                f"groups.{missing[0]}: EI is missing, so its stiffness cannot be compared with "
                f"{other}; give every group an EI, or leave out EI and EA to make all equally stiff"
            )
        return given

    @staticmethod
    def assumed(frame: Frame) -> Rigidities:
        """For a method in which any stiffness will do: the frame's own, if it has them all."""
        given = Rigidities.given(frame)
        return given if len(given.EI) == len(frame.groups) else Rigidities.equal(frame)
