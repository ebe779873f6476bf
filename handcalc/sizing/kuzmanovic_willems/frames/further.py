"""Our further series for a frame of one bay, which go on where the paper's would stop.

The paper's cycles bend both feet of a portal the same way. So they stop with the beam's ends
unequal, and the column below a joint takes all of the beam's hogging moment. Here every beam is
equalised, and the columns above take their share. Each formula that sizes a correction is kept.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from fractions import Fraction
from functools import cache
from itertools import pairwise

import sympy as sp

from handcalc.algebra.scalars import ZERO, formula, rational
from handcalc.closed_form.inequalities import Margin
from handcalc.frame.members import Member
from handcalc.sizing.distribution.sheet import End, EndMoments, MomentsByLoading, Sheet
from handcalc.sizing.kuzmanovic_willems.frames.units import (
    SectionMoments,
    View,
    cycle_pattern,
    first_share,
    greatest,
    sway_pattern,
    uncorrected,
)
from handcalc.sizing.kuzmanovic_willems.series import M2, M3, M4, M5, M6, M7, Bases, series

PEAK = sp.Symbol("M_max")  # in the span
WINDWARD_FOOT, LEEWARD_FOOT = sp.symbols("F_1 F_7")  # the moments at the feet of the columns above
NEED, NEED_BELOW = sp.symbols("B B_below")  # a beam's Mp, once its peak and leeward end are equal
# The Mp found so far for the beam, the weaker column, and the two columns above.
BEAM_SIZE, COLUMN_SIZE, WINDWARD_SIZE, LEEWARD_SIZE = sp.symbols("R_beam R_column R_1 R_7")


class Kind(StrEnum):
    """The further corrections, in the order in which they are made."""

    SWAY = "sway"  # moves sway moment from a beam to the one above it, in the same group
    BEAM = "beam"  # makes the peak in the span equal to the leeward end, with the feet held
    JOINTS = "joints"  # passes hogging moment from the column tops to the feet of those above
    BASES = "bases"  # passes sway moment from the column tops to the fixed bases


class CycleLimit(Enum):
    """What ends a correction."""

    NOTHING_TO_GAIN = auto()
    BEAMS_ALIKE = auto()
    TOPS_FULL = auto()
    FEET_EMPTY = auto()
    BEAM_SUMMED = auto()
    BEAM_WITHIN_SIZE = auto()
    NO_HOGGING = auto()
    LEEWARD_ABOVE_FULL = auto()
    WINDWARD_ABOVE_FULL = auto()
    COLUMNS_ALIKE = auto()
    TOPS_ALIKE = auto()
    BASES_SUMMED = auto()
    BASES_FULL = auto()
    NO_SWAY_AT_TOPS = auto()


@cache
def summed() -> Mapping[CycleLimit, tuple[sp.Expr, sp.Expr]]:
    """The first correction and the ratio of each series.

    The beam's is that of a portal on pins. At the bases, each correction closes the gap to the
    leeward column top, and equalising the beam again opens a share of it.
    """
    beam, sway = cycle_pattern(Bases.PINNED), sway_pattern()
    closing = sway[M6] - sway[M7]
    equalising = (sway[M4] - sway[M5]) / (beam[M5] - beam[M4])
    reopening = equalising * (beam[M7] - beam[M6])
    return {
        CycleLimit.BEAM_SUMMED: (
            formula(first_share(Bases.PINNED)) * (PEAK - M5),
            series(Bases.PINNED).ratio,
        ),
        CycleLimit.BASES_SUMMED: ((M7 - M6) / formula(closing), formula(reopening / closing)),
    }


@cache
def sizes() -> Mapping[CycleLimit, sp.Expr]:
    """The size of the correction that just reaches each limit."""
    return {limit: first / (1 - ratio) for limit, (first, ratio) in summed().items()} | {
        CycleLimit.NOTHING_TO_GAIN: sp.S.Zero,
        CycleLimit.BEAMS_ALIKE: NEED_BELOW - NEED,
        CycleLimit.TOPS_FULL: COLUMN_SIZE + M6,
        CycleLimit.FEET_EMPTY: -M7,
        CycleLimit.BEAM_WITHIN_SIZE: PEAK - BEAM_SIZE,
        CycleLimit.NO_HOGGING: (M3 - M5) / 2,
        CycleLimit.LEEWARD_ABOVE_FULL: LEEWARD_SIZE + LEEWARD_FOOT,
        CycleLimit.WINDWARD_ABOVE_FULL: WINDWARD_SIZE - WINDWARD_FOOT,
        CycleLimit.COLUMNS_ALIKE: (LEEWARD_FOOT - M6) / 2,
        CycleLimit.TOPS_ALIKE: (M2 - M6) / 2,
        CycleLimit.BASES_FULL: COLUMN_SIZE + M7,
        CycleLimit.NO_SWAY_AT_TOPS: -(M2 + M6) / 2,
    }


@cache
def patterns() -> Mapping[Kind, SectionMoments]:
    """The changes to a portal's own moments, for a unit correction of each kind."""
    beam, sway = cycle_pattern(Bases.PINNED), sway_pattern()
    return {
        Kind.SWAY: {M: -change for M, change in sway.items()},
        Kind.BEAM: beam,
        Kind.JOINTS: {M: -change * (M in (M2, M6)) for M, change in beam.items()},
        Kind.BASES: sway,
    }


@dataclass(frozen=True)
class FurtherCorrection:
    """One correction: `size` is the formula of its `limit`, at the portal's `values`."""

    kind: Kind
    combination: str
    view: View
    limit: CycleLimit
    values: Mapping[sp.Symbol, Fraction]
    size: Fraction
    changes: EndMoments

    @property
    def end(self) -> SectionMoments:
        """The portal's moments after the correction."""
        return {M: self.values[M] + by * self.size for M, by in patterns()[self.kind].items()}

    @property
    def cycles(self) -> tuple[Fraction, Fraction]:
        """The first correction and the ratio. One made in a single step has a ratio of 0."""
        if self.limit not in summed():
            return self.size, ZERO
        first, ratio = summed()[self.limit]
        return _value(first, self.values), rational(ratio)


@dataclass(frozen=True)
class FurtherSeries:
    """The corrections from the uncorrected moments, and the conditions for taking these steps."""

    start: MomentsByLoading
    corrections: tuple[FurtherCorrection, ...]
    moments: MomentsByLoading
    margins: tuple[Margin, ...]


def is_one_bay(sheet: Sheet) -> bool:
    """Whether the storeys are single portals, one on another, each with columns of one height."""
    storeys = sheet.layout.storeys
    return all(
        len(storey.columns) == 2 and storey.columns[0].length == storey.columns[1].length
        for storey in storeys
    ) and all(
        tuple(column.start.name for column in upper.columns) == lower.joints
        for upper, lower in pairwise(storeys)
    )


def further_series(sheet: Sheet) -> FurtherSeries:
    """Spread the sway between beams of one group, then correct each storey from the roof down."""
    start = {name: uncorrected(sheet, name) for name in sheet.loads}
    work, storeys = _Corrector(sheet, start), sheet.layout.storeys
    levels = range(len(storeys))
    work.size_for(column for storey in storeys for column in storey.columns)
    for name in start:
        for level in levels[:-1]:
            work.spread_sway(name, level)
    work.size_beams()
    for level in levels:
        for name in start:
            work.equalise(name, level)
            if level == levels[-1] and work.load_bases(name, level):
                work.equalise(name, level)
        above = storeys[level - 1].columns if level else ()
        if level != levels[-1]:
            work.size_for((*storeys[level].beams, *storeys[level].columns, *above))
    if not work.pays(start):
        return FurtherSeries(start, (), start, tuple(work.margins))
    return FurtherSeries(start, tuple(work.made), work.moments, tuple(work.margins))


def _value(linear: sp.Expr, values: Mapping[sp.Symbol, Fraction]) -> Fraction:
    terms = sp.expand(linear).as_coefficients_dict().items()
    return sum((rational(share) * values[symbol] for symbol, share in terms if share), ZERO)


class _Corrector:
    """The moments as they stand, and the Mp that each group is known to need so far."""

    def __init__(self, sheet: Sheet, start: MomentsByLoading) -> None:
        self.sheet, self.storeys, self.moments = sheet, sheet.layout.storeys, dict(start)
        self.Mp = {name: group.min for name, group in sheet.frame.groups.items()}
        self.made: list[FurtherCorrection] = []
        self.margins: list[Margin] = []
        self.views: dict[str, list[View]] = {}
        for name, moments in start.items():
            field = sheet.field(name, moments)
            self.views[name] = [View.of(field, sheet, one, one.beams[0]) for one in self.storeys]
            self.margins += [m for v in self.views[name] for m in v.margins(v.moments(field))]

    def size_for(self, members: Iterable[Member]) -> None:
        """Raise these members' groups to the moments in them."""
        fields = [self.sheet.field(name, moments) for name, moments in self.moments.items()]
        for member in members:
            critical = (M for field in fields for _, M in field.critical(member.name))
            self._raise(member.group, (way * M for M in critical for way in (1, -1)))

    def size_beams(self) -> None:
        """Raise each beam's group to what the beam will need, unless fixed bases may relieve it."""
        for name, views in self.views.items():
            for level, view in enumerate(views):
                if view.storey > 1 or view.bases is Bases.PINNED:
                    self._raise(view.beam.group, [self._need(name, level)])

    def pays(self, start: MomentsByLoading) -> bool:
        """Whether to keep the corrections. Under a short span they can add more than they save."""
        roof = self.storeys[0]
        lengths = [roof.beams[0].length, sum((column.length for column in roof.columns), ZERO)]
        reason = "the span stays longer, or shorter, than two columns"
        if self._greatest(lengths, reason) == lengths[0]:
            return True
        weights = []
        for moments in (start, self.moments):
            sized = _Corrector(self.sheet, moments)
            sized.margins = self.margins
            sized.size_for(self.sheet.frame.members.values())
            weights.append(-self.sheet.given.weight(sized.Mp))
        return self._greatest(weights, "the corrections save weight, or fail to") != weights[0]

    def spread_sway(self, name: str, level: int) -> None:
        """Relieve the beam below, if it is in the same group and needs more than this one."""
        view, below = self.views[name][level : level + 2]
        alike = (view.mirrored, view.inverted) == (below.mirrored, below.inverted)
        if alike and view.beam.group == below.beam.group:
            at = self._portal(name, level) | {COLUMN_SIZE: self._weaker_column(level)}
            at |= {NEED: self._need(name, level), NEED_BELOW: self._need(name, level + 1)}
            limit = self._least(
                at, CycleLimit.BEAMS_ALIKE, CycleLimit.TOPS_FULL, CycleLimit.FEET_EMPTY
            )
            limit = self._most(at, CycleLimit.NOTHING_TO_GAIN, limit)
            self._make(Kind.SWAY, name, level, limit, at)

    def equalise(self, name: str, level: int) -> None:
        """Sum the beam's series, then share its hogging moment with the columns above."""
        view = self.views[name][level]
        at = self._portal(name, level) | {BEAM_SIZE: self.Mp[view.beam.group]}
        limit = self._least(at, CycleLimit.BEAM_SUMMED, CycleLimit.BEAM_WITHIN_SIZE)
        self._make(Kind.BEAM, name, level, self._most(at, limit, CycleLimit.NO_HOGGING), at)
        if not level:
            return
        way, sign = -1 if view.mirrored else 1, -1 if view.mirrored != view.inverted else 1
        windward, leeward = self.storeys[level - 1].columns[::way]
        at = self._portal(name, level) | {
            WINDWARD_FOOT: sign * self.moments[name][windward.name, 0],
            LEEWARD_FOOT: sign * self.moments[name][leeward.name, 0],
            WINDWARD_SIZE: self.Mp[windward.group],
            LEEWARD_SIZE: self.Mp[leeward.group],
        }
        limit = self._least(at, CycleLimit.LEEWARD_ABOVE_FULL, CycleLimit.WINDWARD_ABOVE_FULL)
        if leeward.group == self.storeys[level].columns[::way][1].group:
            limit = self._most(at, limit, CycleLimit.COLUMNS_ALIKE)
        limit = self._most(
            at, CycleLimit.NOTHING_TO_GAIN, self._least(at, limit, CycleLimit.TOPS_ALIKE)
        )
        self._make(Kind.JOINTS, name, level, limit, at)

    def load_bases(self, name: str, level: int) -> bool:
        """Sum the series at fixed bases. False if it changes nothing."""
        if self.views[name][level].bases is Bases.PINNED:
            return False
        at = self._portal(name, level) | {COLUMN_SIZE: self._weaker_column(level)}
        limit = self._most(at, CycleLimit.BASES_SUMMED, CycleLimit.BASES_FULL)
        limit = self._most(
            at, CycleLimit.NOTHING_TO_GAIN, self._least(at, limit, CycleLimit.NO_SWAY_AT_TOPS)
        )
        return self._make(Kind.BASES, name, level, limit, at)

    def _make(
        self, kind: Kind, name: str, level: int, limit: CycleLimit, at: Mapping[sp.Symbol, Fraction]
    ) -> bool:
        """Make a correction, and balance the joints that it upsets. False if its size is nil."""
        if not (size := _value(sizes()[limit], at)):
            return False
        view = self.views[name][level]
        changes = {M: change * size for M, change in patterns()[kind].items()}
        moments = view.changed(self.moments[name], changes)
        joints: tuple[str, ...] = ()
        among: list[End] = []
        if kind is Kind.SWAY:
            below = self.storeys[level + 1]
            joints, among = below.joints, self.sheet.rigid(below.beams)
        elif kind is Kind.JOINTS:
            joints, among = view.beam.nodes, self.sheet.rigid(self.storeys[level - 1].columns, [0])
        for joint in joints:
            moments = self.sheet.joints[joint].shared(name, moments, among)
        made = {end: M - self.moments[name][end] for end, M in moments.items()}
        self.made.append(FurtherCorrection(kind, name, view, limit, at, size, made))
        self.moments[name] = moments
        return True

    def _portal(self, name: str, level: int) -> dict[sp.Symbol, Fraction]:
        """M1 to M7 of a portal, and the peak in its span."""
        view, field = self.views[name][level], self.sheet.field(name, self.moments[name])
        M = view.moments(field)
        span = [-one if view.inverted else one for _, one in field.critical(view.beam.name)[1:-1]]
        return {**M, PEAK: self._greatest(span or [M[M4]], f"{view.beam.name} peaks at one place")}

    def _need(self, name: str, level: int) -> Fraction:
        at = self._portal(name, level)
        gain = _value(sizes()[CycleLimit.BEAM_SUMMED], at) * patterns()[Kind.BEAM][M5]
        return at[M5] + self._greatest([gain, ZERO], "sway governs the same beams")

    def _weaker_column(self, level: int) -> Fraction:
        strengths = (-self.Mp[column.group] for column in self.storeys[level].columns)
        return -self._greatest(strengths, "the same column is the weaker")

    def _raise(self, group: str, moments: Iterable[Fraction]) -> None:
        reason = f"the same moment is greatest in {group}"
        self.Mp[group] = self._greatest([self.Mp[group], *moments], reason)

    def _greatest(self, options: Iterable[Fraction], reason: str) -> Fraction:
        most, margins = greatest(options, reason)
        self.margins += margins
        return most

    def _most(
        self, at: Mapping[sp.Symbol, Fraction], *limits: CycleLimit, way: int = 1
    ) -> CycleLimit:
        """The limit that allows the largest correction; of equals, the first."""
        options = [way * _value(sizes()[limit], at) for limit in limits]
        most = self._greatest(options, "each further correction ends at the same limit")
        return limits[options.index(most)]

    def _least(self, at: Mapping[sp.Symbol, Fraction], *limits: CycleLimit) -> CycleLimit:
        return self._most(at, *limits, way=-1)
