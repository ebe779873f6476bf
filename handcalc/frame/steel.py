"""Steel sections, and the groups of members that share one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from handcalc.algebra.scalars import ZERO
from handcalc.frame.yield_surface import YieldSurface


@dataclass(frozen=True)
class SteelSection:
    """A section that can be ordered, bent about its major axis, in the frame's units."""

    name: str
    Mp: Fraction
    weight: Fraction | None = None  # per unit length
    EI: Fraction | None = None
    EA: Fraction | None = None
    Ny: Fraction | None = None  # the squash load, A fy
    My: Fraction | None = None  # the moment at first yield, S fy
    r: Fraction | None = None  # the least radius of gyration
    fy: Fraction | None = None
    mass_unit: str = ""  # of weight × length: "kg" or "lb", or nothing if the weight was bare
    compact: bool = True  # false if its plates are known to be too thin for a plastic hinge

    @cached_property
    def surface(self) -> YieldSurface:
        return YieldSurface.of(self.Mp, self.Ny)


@dataclass(frozen=True)
class Group:
    """Members that share one section."""

    name: str
    Mp: Fraction | None = None
    EI: Fraction | None = None
    EA: Fraction | None = None
    min: Fraction = ZERO
    max: Fraction | None = None
    at_least: tuple[str, ...] = ()
    section: SteelSection | None = None
    choose: tuple[SteelSection, ...] = ()
    Ny: Fraction | None = None
    r: Fraction | None = None

    def made_of(self, section: SteelSection) -> Group:
        """The group in this section. A stiffness that the section lacks stays as it was."""
        EI, EA = section.EI or self.EI, section.EA or self.EA
        return replace(
            self, section=section, Mp=section.Mp, EI=EI, EA=EA, Ny=section.Ny, r=section.r
        )

    def with_Mp(self, Mp: Fraction) -> Group:
        """The group with this plastic moment, which its section may no longer stand for."""
        if self.section and self.section.Mp != Mp:
            return replace(self, Mp=Mp, section=None, Ny=None, r=None)
        return replace(self, Mp=Mp)


def raise_to_limits(groups: Mapping[str, Group], Mp: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """The least plastic moments, no less than these, that meet every `min` and `at_least`."""
    raised = {name: max(Mp[name], group.min) for name, group in groups.items()}
    pairs = [(name, other) for name, group in groups.items() for other in group.at_least]
    while short := [(name, other) for name, other in pairs if raised[name] < raised[other]]:
        for name, other in short:
            raised[name] = max(raised[name], raised[other])
    return raised
