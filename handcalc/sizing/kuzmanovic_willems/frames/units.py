"""A frame as portals, one for each bay of each storey, corrected by the series from the roof down.

This is written for exact numbers, so that in tracked numbers it gives the formulas.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from functools import cache

import sympy as sp

from handcalc.algebra.scalars import HALF, ZERO, rational
from handcalc.closed_form.inequalities import Margin
from handcalc.frame.members import Member
from handcalc.mechanics.rectangular import Storey
from handcalc.sizing.distribution.sheet import BalanceEquation, End, EndMoments, Sheet
from handcalc.sizing.kuzmanovic_willems import series
from handcalc.sizing.kuzmanovic_willems.series import M1, M2, M3, M4, M5, M6, M7, MB, MOMENTS, MS

SectionMoments = Mapping[sp.Symbol, Fraction]  # M1 to M7


class Correction(Enum):
    """How a portal's starting moments are corrected."""

    SERIES = auto()  # by all the cycles
    STOPPED = auto()  # by cycles, until the windward end of the beam becomes a hinge
    SWAY = auto()  # once, since sway governs
    LEFT_ALONE = auto()  # not at all: sway governs, and the correction would add weight

    @property
    def cycles(self) -> bool:
        return self in (Correction.SERIES, Correction.STOPPED)


@dataclass(frozen=True)
class Unit:
    """One portal, seen so that its beam sags and the wind blows from section 3 to section 5."""

    beam: Member
    storey: int  # from 1 at the ground
    mirrored: bool  # the sections are numbered from the right
    inverted: bool  # the beam is bent upwards, so every sign is reversed
    start: SectionMoments
    case: Correction
    delta: Fraction  # the first correction
    total: Fraction  # the multiple of `delta` that is applied
    margins: tuple[Margin, ...]  # the conditions for these steps, for a closed form

    @property
    def changes(self) -> SectionMoments:
        pattern = cycle_pattern() if self.case.cycles else sway_pattern()
        return {M: pattern[M] * self.delta * self.total for M in MOMENTS}

    @property
    def end(self) -> SectionMoments:
        return {M: self.start[M] + change for M, change in self.changes.items()}


@dataclass(frozen=True)
class Descent:
    """The portals from the roof down, and the moments that they leave in the frame."""

    units: tuple[Unit, ...]
    moments: EndMoments


@cache
def cycle_pattern() -> SectionMoments:
    """The changes that a whole cycle makes, for a unit correction."""
    return {M: rational(change) for M, change in series.series().pattern.items()}


@cache
def sway_pattern() -> SectionMoments:
    """The changes that the sway correction makes, for a unit taken from each end of the beam."""
    changes = series.sway_correction()
    return {M: rational(sp.cancel(-change / changes[M5])) for M, change in changes.items()}


@cache
def first_share() -> Fraction:
    """Δ1 as a share of M4 − M5."""
    return rational(sp.cancel(series.series().delta / (MB - MS)))


def from_the_roof_down(sheet: Sheet, combination: str) -> Descent:
    """Correct each portal in turn. A storey's column feet load the joints of the one below."""
    moments, units = sheet.blank, []
    for storey, sway in zip(sheet.layout.storeys, sheet.sways, strict=True):
        moments = admissible(sheet, combination, storey, sway, moments)
        for beam in storey.beams:
            ends = _ends(storey, beam)
            now = {M: _sign(end) * moments[end] for M, end in ends.items()}
            now[M4] = sheet.field(combination, moments).moment(beam.name, HALF)
            units.append(unit := _correct_portal(sheet, storey, beam, now))
            changes = _reoriented(unit.changes, unit.mirrored, unit.inverted)
            moments = {
                **moments,
                **{e: moments[e] + _sign(e) * changes[M] for M, e in ends.items()},
            }
        # Columns of unequal height are left short of the shear, which their feet make up.
        moments = sway.shared(combination, moments, sheet.rigid(storey.columns, [0]))
    return Descent(tuple(units), moments)


def admissible(
    sheet: Sheet, combination: str, storey: Storey, sway: BalanceEquation, moments: EndMoments
) -> EndMoments:
    """A storey's starting moments: its bays share the sway, and its beams balance the joints."""
    bays = Counter(node for beam in storey.beams for node in beam.nodes)
    ends = [
        (c.name, end) for c in storey.columns for end in (0, 1) for _ in range(bays[c.end.name])
    ]
    moments = sway.shared(combination, moments, ends)
    for joint in storey.joints:
        moments = sheet.joints[joint].shared(combination, moments, sheet.rigid(storey.beams))
    return moments


def _correct_portal(sheet: Sheet, storey: Storey, beam: Member, now: SectionMoments) -> Unit:
    """Choose and size the correction of one portal, whose moments are `now`."""
    inverted = Fraction(now[M4]) < 0
    mirrored = (
        Fraction(_reoriented(now, False, inverted)[M3] + _reoriented(now, False, inverted)[M5]) < 0
    )
    M, of = _reoriented(now, mirrored, inverted), f"of {beam.name}"
    margins = [
        (M[M4], f"the loads bend {beam.name} the same way"),
        (M[M3] + M[M5], f"the storey under {beam.name} sways the same way"),
    ]
    if Fraction(M[M4]) >= Fraction(M[M5]):
        margins.append((M[M4] - M[M5], f"the midspan moment {of} governs"))
        delta, total = first_share() * (M[M4] - M[M5]), rational(series.series().total)
        # The windward end, hogging more with each cycle, must not overtake the midspan.
        gap, closing = M[M3] + M[M4], -(cycle_pattern()[M3] + cycle_pattern()[M4]) * delta
        if Fraction(spare := gap - closing * total) >= 0:
            case = Correction.SERIES
            margins.append((spare, f"the windward end {of} stays below the midspan"))
        else:
            case, total = Correction.STOPPED, gap / closing
            margins.append((-spare, f"the windward end {of} reaches the midspan moment"))
    else:
        margins.append((delta := M[M5] - M[M4], f"the sway moment {of} governs"))
        pays, why = _sway_correction_pays(sheet, storey, beam)
        case, total = (Correction.SWAY, Fraction(1)) if pays else (Correction.LEFT_ALONE, ZERO)
        margins += why
    number = len(sheet.layout.storeys) - sheet.layout.storeys.index(storey)
    return Unit(beam, number, mirrored, inverted, M, case, delta, total, tuple(margins))


def _sway_correction_pays(sheet: Sheet, storey: Storey, beam: Member) -> tuple[bool, list[Margin]]:
    """Whether to correct for sway: always at the roof, and lower down if it saves weight.

    It adds to the feet of the columns what it takes from the beam, so a floor below would need all
    that the beam saves.
    """
    if storey is sheet.layout.storeys[0]:
        return True, []
    columns = [column for column in storey.columns if column.end.name in beam.nodes]
    if any(column.start.name not in sheet.frame.supports for column in columns):
        return False, []
    saving = beam.length - columns[0].length - columns[1].length
    if Fraction(saving) > 0:
        return True, [(saving, f"a lighter {beam.name} pays for heavier columns")]
    return False, [(-saving, f"a lighter {beam.name} would not pay for heavier columns")]


def _ends(storey: Storey, beam: Member) -> dict[sp.Symbol, End]:
    """The member end that each of the paper's sections stands for, in the portal of this beam."""
    under = {column.end.name: column.name for column in storey.columns}
    left, right = (under[node] for node in beam.nodes)
    places = (left, 0), (left, 1), (beam.name, 0), (beam.name, 1), (right, 1), (right, 0)
    return dict(zip((M1, M2, M3, M5, M6, M7), places, strict=True))


def _sign(end: End) -> int:
    return series.paper_sign(Fraction(end[1]))


def _reoriented(moments: SectionMoments, mirrored: bool, inverted: bool) -> SectionMoments:
    """Mirror the moments, or reverse their signs. Doing either twice restores them."""
    if mirrored:
        moments = series.mirror_image(moments)
    return {M: -moments[M] if inverted else moments[M] for M in MOMENTS}
