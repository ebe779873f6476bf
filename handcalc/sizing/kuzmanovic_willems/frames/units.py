"""A frame as portals, one for each bay of each storey, corrected by the series from the roof down.

This is written for exact numbers, so that in tracked numbers it gives the formulas.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from fractions import Fraction
from functools import cache

import sympy as sp

from handcalc.algebra.scalars import HALF, ONE, ZERO, rational
from handcalc.closed_form.inequalities import Margin
from handcalc.frame.members import Member
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.rectangular import Storey
from handcalc.sizing.distribution.sheet import BalanceEquation, End, EndMoments, Sheet
from handcalc.sizing.kuzmanovic_willems import series
from handcalc.sizing.kuzmanovic_willems.series import (
    M1,
    M2,
    M3,
    M4,
    M5,
    M6,
    M7,
    MB,
    MOMENTS,
    MS,
    Bases,
)

SectionMoments = Mapping[sp.Symbol, Fraction]  # M1 to M7


class Correction(Enum):
    """How a portal's starting moments are corrected."""

    SERIES = auto()  # by all the cycles
    STOPPED = auto()  # by cycles, until the windward end of the beam becomes a hinge
    SWAY = auto()  # once, since sway governs
    LEFT_ALONE = auto()  # not at all: sway governs, and the correction would add weight
    PINNED = auto()  # not at all: sway governs, and pins can take none of it

    @property
    def cycles(self) -> bool:
        return self in (Correction.SERIES, Correction.STOPPED)


@dataclass(frozen=True)
class View:
    """One portal, seen so that its beam sags and the wind blows from section 3 to section 5."""

    beam: Member
    storey: int  # from 1 at the ground
    ends: Mapping[sp.Symbol, End]  # the member end at each section, numbered from the left
    bases: Bases  # fixed, unless a column stands on a pin
    mirrored: bool = False  # the sections are numbered from the right
    inverted: bool = False  # the beam is bent upwards, so every sign is reversed

    @staticmethod
    def of(field: MomentField, sheet: Sheet, storey: Storey, beam: Member) -> View:
        """The view of the portal under this beam, when its moments are those of `field`."""
        under = {column.end.name: column for column in storey.columns}
        left, right = (under[node].name for node in beam.nodes)
        places = (left, 0), (left, 1), (beam.name, 0), (beam.name, 1), (right, 1), (right, 0)
        pinned = any(_is_pinned(sheet, under[node]) for node in beam.nodes)
        view = View(
            beam,
            len(sheet.layout.storeys) - sheet.layout.storeys.index(storey),
            dict(zip((M1, M2, M3, M5, M6, M7), places, strict=True)),
            Bases.PINNED if pinned else Bases.FIXED,
            inverted=Fraction(field.moment(beam.name, HALF)) < 0,
        )
        M = view.moments(field)
        return replace(view, mirrored=Fraction(M[M3] + M[M5]) < 0)

    def moments(self, field: MomentField) -> SectionMoments:
        """M1 to M7, as seen."""
        now = {
            M: _sign(end) * field.moment(end[0], Fraction(end[1])) for M, end in self.ends.items()
        }
        return self._reoriented(now | {M4: field.moment(self.beam.name, HALF)})

    def changed(self, moments: EndMoments, changes: SectionMoments) -> EndMoments:
        """The frame's end moments after these changes to M1 to M7, as seen."""
        by = self._reoriented(changes)
        return {**moments, **{e: moments[e] + _sign(e) * by[M] for M, e in self.ends.items()}}

    def margins(self, M: SectionMoments) -> list[Margin]:
        """The conditions for the portal to be seen this way."""
        return [
            (M[M4], f"the loads bend {self.beam.name} the same way"),
            (M[M3] + M[M5], f"the storey under {self.beam.name} sways the same way"),
        ]

    def _reoriented(self, moments: SectionMoments) -> SectionMoments:
        """Mirror the moments, or reverse their signs. Doing either twice restores them."""
        if self.mirrored:
            moments = series.mirror_image(moments)
        return {M: -moments[M] if self.inverted else moments[M] for M in MOMENTS}


@dataclass(frozen=True)
class Unit:
    """One portal's starting moments, and their correction."""

    view: View
    start: SectionMoments
    case: Correction
    delta: Fraction  # the first correction
    total: Fraction  # the multiple of `delta` that is applied
    margins: tuple[Margin, ...]  # the conditions for these steps, for a closed form

    @property
    def changes(self) -> SectionMoments:
        pattern = cycle_pattern(self.view.bases) if self.case.cycles else sway_pattern()
        return {M: pattern[M] * self.delta * self.total for M in MOMENTS}

    @property
    def ratio(self) -> Fraction:
        """Of each correction to the last. It is zero where there are no cycles."""
        return rational(series.series(self.view.bases).ratio) if self.case.cycles else ZERO

    @property
    def end(self) -> SectionMoments:
        return {M: self.start[M] + change for M, change in self.changes.items()}


@dataclass(frozen=True)
class Descent:
    """The portals from the roof down, and the moments that they leave in the frame."""

    units: tuple[Unit, ...]
    moments: EndMoments
    shortfalls: Mapping[int, Fraction]  # by storey: the sway moment made up after its corrections


@cache
def cycle_pattern(bases: Bases) -> SectionMoments:
    """The changes that a whole cycle makes, for a unit correction."""
    return {M: rational(change) for M, change in series.series(bases).pattern.items()}


@cache
def sway_pattern() -> SectionMoments:
    """The changes that the sway correction makes, for a unit taken from each end of the beam."""
    changes = series.sway_correction()
    return {M: rational(sp.cancel(-change / changes[M5])) for M, change in changes.items()}


@cache
def first_share(bases: Bases) -> Fraction:
    """Δ1 as a share of M4 − M5."""
    return rational(sp.cancel(series.series(bases).delta / (MB - MS)))


def from_the_roof_down(sheet: Sheet, combination: str) -> Descent:
    """Correct each portal in turn. A storey's column feet load the joints of the one below."""
    moments, units, shortfalls = sheet.blank, [], {}
    for storey, sway in zip(sheet.layout.storeys, sheet.sways, strict=True):
        moments = admissible(sheet, combination, storey, sway, moments)
        for beam in storey.beams:
            field = sheet.field(combination, moments)
            view = View.of(field, sheet, storey, beam)
            units.append(unit := _correct_portal(sheet, storey, view, view.moments(field)))
            moments = view.changed(moments, unit.changes)
        # Columns of unequal height are left short of the shear, which their feet make up.
        if shortfall := sway.imbalance(combination, moments):
            shortfalls[units[-1].view.storey] = shortfall
            feet = [(c.name, 0) for c in storey.columns if not _is_pinned(sheet, c)]
            moments = sway.shared(combination, moments, feet)
            moments = admissible(sheet, combination, storey, sway, moments)  # if all are pins
    return Descent(tuple(units), moments, shortfalls)


def uncorrected(sheet: Sheet, combination: str) -> EndMoments:
    """Every storey's starting moments, with no correction made."""
    moments = sheet.blank
    for storey, sway in zip(sheet.layout.storeys, sheet.sways, strict=True):
        moments = admissible(sheet, combination, storey, sway, moments)
    return moments


def admissible(
    sheet: Sheet, combination: str, storey: Storey, sway: BalanceEquation, moments: EndMoments
) -> EndMoments:
    """A storey's starting moments: its bays share the sway, and its beams balance the joints."""
    bays = Counter(node for beam in storey.beams for node in beam.nodes)
    ends = []
    for column in storey.columns:
        foot, top, pinned = (column.name, 0), (column.name, 1), _is_pinned(sheet, column)
        ends += ([top] if pinned else [foot, top]) * bays[column.end.name]
        if pinned and column.start.name in sheet.joints:  # there is a couple on the pin
            moments = sheet.joints[column.start.name].shared(combination, moments, [foot])
    moments = sway.shared(combination, moments, ends)
    for joint in storey.joints:
        moments = sheet.joints[joint].shared(combination, moments, sheet.rigid(storey.beams))
    return moments


def _is_pinned(sheet: Sheet, column: Member) -> bool:
    """Whether a column stands on a pinned base."""
    foot = column.start.name
    return foot in sheet.frame.supports and not sheet.frame.restraint(foot).rotation


def _correct_portal(sheet: Sheet, storey: Storey, view: View, M: SectionMoments) -> Unit:
    """Choose and size the correction of one portal, whose moments are `M`."""
    margins, of, bases = view.margins(M), f"of {view.beam.name}", view.bases
    if Fraction(M[M4]) >= Fraction(M[M5]):
        margins.append((M[M4] - M[M5], f"the midspan moment {of} governs"))
        delta, total = first_share(bases) * (M[M4] - M[M5]), rational(series.series(bases).total)
        # The windward end, hogging more with each cycle, must not overtake the midspan.
        pattern = cycle_pattern(bases)
        gap, closing = M[M3] + M[M4], -(pattern[M3] + pattern[M4]) * delta
        if Fraction(spare := gap - closing * total) >= 0:
            case = Correction.SERIES
            margins.append((spare, f"the windward end {of} stays below the midspan"))
        else:
            case, total = Correction.STOPPED, gap / closing
            margins.append((-spare, f"the windward end {of} reaches the midspan moment"))
    else:
        margins.append((delta := M[M5] - M[M4], f"the sway moment {of} governs"))
        case, total = Correction.PINNED, ZERO
        if bases is Bases.FIXED:
            pays, why = _sway_correction_pays(sheet, storey, view.beam)
            case, total = (Correction.SWAY, ONE) if pays else (Correction.LEFT_ALONE, ZERO)
            margins += why
    return Unit(view, M, case, delta, total, tuple(margins))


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


def greatest(options: Iterable[Fraction], reason: str) -> tuple[Fraction, list[Margin]]:
    """The greatest of some numbers, and the margins by which it exceeds each."""
    distinct = list(dict.fromkeys(options))
    most = max(distinct, key=Fraction, default=ZERO)
    return most, [(most - one, reason) for one in distinct]


def _sign(end: End) -> int:
    return series.paper_sign(Fraction(end[1]))
