"""What a design in real sections returns, whichever method made it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from handcalc.analysis.collapse import Collapse
from handcalc.derivation.steps import Step, some
from handcalc.frame.model import Frame, Frozen
from handcalc.lp.choice import Sections
from handcalc.sizing.discrete.options import weight_of
from handcalc.sizing.result import Design


@dataclass(frozen=True, repr=False)
class SectionDesign(Design):
    """A section for each group. The weight is Σ length × the section's weight."""

    _chosen: Sections
    _collapse: Collapse

    @property
    def sections(self) -> Mapping[str, str]:
        return names(self._chosen)

    @property
    def weight(self) -> float:
        return float(weight_of(self.frame, self._chosen))

    @cached_property
    def weight_unit(self) -> str | None:
        """ "kg" or "lb"; None where the sections' weights are bare numbers."""
        return max(self._mass_units) or None

    @cached_property
    def _mass_units(self) -> set[str]:
        groups = self.frame.groups.values()
        listed = (one for group in groups for one in group.choose or (group.section,))
        return {one.mass_unit for one in listed if one and one.weight}

    @cached_property
    def designed_frame(self) -> Frame:
        return self._collapse.frame

    @cached_property
    def load_factor(self) -> float:
        return self._collapse.load_factor

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (*self._collapse.warnings, *self._own_warnings())

    def _own_warnings(self) -> list[str]:
        found = []
        if unweighed := [group for group, one in self._chosen.items() if one.weight is None]:
            found.append(f"The weight leaves out {some(unweighed)}: kept as given, with no weight.")
        if len(self._mass_units) > 1:
            found.append(
                "Some sections' weights have no unit, and are taken to be in "
                f"{self.weight_unit}/{self.frame.units.length} like the rest."
            )
        return found

    def _working(self) -> Iterable[Step]:
        return self._collapse._wording.working

    def to_dict(self) -> dict[str, Any]:
        collapse = self._collapse._numbers()
        return super().to_dict() | {
            "sections": self.sections,
            "weight_unit": self.weight_unit,
            **{k: collapse[k] for k in _FROM_COLLAPSE if k in collapse},
        }


_FROM_COLLAPSE = ("load_factor", "governing", "axial", "slenderness")


def names(chosen: Sections) -> Mapping[str, str]:
    return Frozen({group: one.name for group, one in chosen.items() if one.name})


def plastic_moments(chosen: Sections) -> Frozen[str, Any]:
    return Frozen({group: one.Mp for group, one in chosen.items()})
