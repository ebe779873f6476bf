"""What the method gives for each ratio of MB to MS, and when that is the minimum."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, cached_property

import sympy as sp

from handcalc.algebra.scalars import ONE, Algebra, formula, rational
from handcalc.closed_form.conditions.projection import project
from handcalc.sizing.kuzmanovic_willems.cycles import Cycles
from handcalc.sizing.kuzmanovic_willems.series import (
    M1,
    M3,
    M4,
    M5,
    M7,
    MB,
    MEMBERS,
    MOMENTS,
    MS,
    Bases,
    H,
    L,
    PortalMoments,
    corrected,
    equilibrium,
    series,
    solve,
    start,
    stopping_sum,
    sway_correction,
)
from handcalc.solvers.linear import CONSTANT, Echelon, Form, add

LENGTHS = {"left": H, "beam": L, "right": H}

SignedSection = tuple[sp.Symbol, int]  # a moment, and its sign
LoadRatio = tuple[sp.Expr, sp.Expr]  # MB and MS, to any scale


class CaseName(StrEnum):
    """The three ranges of MB/MS that the method treats differently, and then their edges."""

    SERIES = "series"
    STOPPED = "stopped"
    SWAY = "sway"
    BALANCED = "balanced"
    CORNER = "corner"
    SWAY_ONLY = "sway only"
    UNLOADED = "unloaded"


@dataclass(frozen=True, eq=False)
class PortalCase:
    """The method's moments for the ratios of MB to MS strictly between two `ends`, or at one.

    Moments are linear in MB and MS, so what is true at the ends is true between them.
    """

    name: CaseName
    moments: PortalMoments
    ends: tuple[LoadRatio, ...]
    cycles: Cycles
    bases: Bases

    def _at_ends(self, expression: sp.Expr) -> list[sp.Expr]:
        return [expression.xreplace({MB: beam, MS: sway}) for beam, sway in self.ends]

    @cached_property
    def when(self) -> tuple[sp.Rel, ...]:
        """The conditions on MB and MS for this case."""
        if len(self.ends) == 1:
            ((beam, sway),) = self.ends
            zeros = [sp.Eq(M, 0, evaluate=False) for M, x in ((MB, beam), (MS, sway)) if not x]
            return tuple(zeros or [sp.Eq(MB, beam / sway * MS)])
        (low, _), (high, finite) = self.ends
        above = [sp.Gt(MB, low * MS)] if low else []
        return (*above, sp.Lt(MB, high * MS)) if finite else tuple(above)

    def _sized(self, moments: PortalMoments) -> Mapping[str, sp.Expr]:
        """Each member's greatest moment. On pins the columns share the leeward one's section.

        The windward one's moment changes sign as the loads vary, and on its own it could be nil.
        """
        sized_for = dict(MEMBERS)
        if self.bases is Bases.PINNED:
            sized_for["left"] = MEMBERS["right"]
        return {
            member: max(
                (sign * moments[at] for at, sign in _either_way(sections)),
                key=lambda moment: (sum(self._at_ends(moment)), bool(moment.is_positive)),
            )
            for member, sections in sized_for.items()
        }

    @cached_property
    def Mp(self) -> Mapping[str, sp.Expr]:
        return self._sized(self.moments)

    @property
    def weight(self) -> sp.Expr:
        return _weight(self.Mp)

    @property
    def starting_weight(self) -> sp.Expr:
        return _weight(self._sized(start(self.bases)))

    @cached_property
    def saving(self) -> sp.Rel | None:
        """Where the correction saves weight, if the shape of the frame alone decides that."""
        saved = self.starting_weight - self.weight
        bounds = {tuple(_bounds_on_span([end])) for end in self._at_ends(saved) if end}
        return sp.Gt(*bound[0].args) if len(bounds) == 1 and (bound := bounds.pop()) else None

    @property
    def equal_columns(self) -> bool:
        return not any(self._at_ends(self.Mp["left"] - self.Mp["right"]))

    @cached_property
    def hinges(self) -> Mapping[str, list[SignedSection]]:
        """The sections at Mp, by group. The columns are one group if they come out alike."""
        alike = self.equal_columns
        hinges: dict[str, list[SignedSection]] = {}
        for member, sections in MEMBERS.items():
            hinges.setdefault("columns" if alike and member != "beam" else member, []).extend(
                (at, sign)
                for at, sign in _either_way(sections)
                if at not in pins(self.bases)
                and not any(self._at_ends(self.Mp[member] - sign * self.moments[at]))
            )
        return hinges

    @cached_property
    def foulkes(self) -> Foulkes:
        """Solve for Foulkes's mechanism with these hinges, and for the spans at which it exists."""
        return foulkes(self.hinges, self.bases)


def _weight(Mp: Mapping[str, sp.Expr]) -> sp.Expr:
    return sum(LENGTHS[member] * moment for member, moment in Mp.items())


def _either_way(sections: tuple[sp.Symbol, ...]) -> list[SignedSection]:
    return [(at, sign) for at in sections for sign in (1, -1)]


def pins(bases: Bases) -> tuple[sp.Symbol, ...]:
    """The sections that turn freely."""
    return (M1, M7) if bases is Bases.PINNED else ()


def cases(bases: Bases = Bases.FIXED) -> Mapping[CaseName, PortalCase]:
    """Every case. The series runs from where Δ1 is zero to where the left corner reaches Mp."""
    return _cases(bases)


@cache
def _cases(bases: Bases) -> Mapping[CaseName, PortalCase]:
    cycling, zero = series(bases), sp.S.Zero
    delta, ratio = cycling.delta, cycling.ratio
    moments = cycling.moments(cycling.total)
    balance, corner = _where_zero(delta), _where_zero(moments[M3] + moments[M4])
    sway_only, beam_only = _where_zero(MB), _where_zero(MS)
    summed = moments, Cycles(delta, ratio, delta * cycling.total)
    swayed = uncorrected = start(bases), Cycles(zero, zero, zero)
    if bases is Bases.FIXED:  # pins cannot take the sway moment from the beam
        once = -sway_correction()[M5]
        swayed = corrected(start(bases), sway_correction()), Cycles(once, zero, once)
    found = {CaseName.SERIES: (summed, (balance, corner))}
    if corner != beam_only:
        stop = stopping_sum()
        stopped = {m: sp.expand(sp.cancel(M)) for m, M in cycling.moments(stop).items()}
        cut_short = Cycles(delta, ratio, sp.cancel(delta * stop), stopped=True)
        found[CaseName.STOPPED] = (stopped, cut_short), (corner, beam_only)
    ranges: dict[CaseName, tuple[tuple[PortalMoments, Cycles], tuple[LoadRatio, ...]]] = {
        **found,
        CaseName.SWAY: (swayed, (sway_only, balance)),
        CaseName.BALANCED: (uncorrected, (balance,)),
        CaseName.CORNER: (summed, (corner,)),
        CaseName.SWAY_ONLY: (swayed, (sway_only,)),
        CaseName.UNLOADED: (uncorrected, ((zero, zero),)),
    }
    return {
        name: PortalCase(name, final, ends, cycles, bases)
        for name, ((final, cycles), ends) in ranges.items()
    }


def _where_zero(moment: sp.Expr) -> LoadRatio:
    """The ratio of MB to MS at which a·MB + b·MS is zero."""
    a, b = (sp.expand(moment).coeff(M) for M in (MB, MS))
    return (-b / a, sp.S.One) if a else (sp.S.One, sp.S.Zero)


@dataclass(frozen=True)
class Foulkes:
    """A mechanism whose rotations add up, in each group, to the group's length.

    The design is a minimum exactly when the `conditions` let every hinge turn with its moment.
    """

    rotations: Mapping[SignedSection, sp.Expr]
    conditions: tuple[sp.Rel, ...]


def rotation(hinge: SignedSection, hinges: Collection[SignedSection]) -> sp.Symbol:
    """A hinge's rotation. A member with Mp = 0 may turn either way: the negative is primed."""
    at, sign = hinge
    return sp.Symbol(f"theta_{MOMENTS.index(at) + 1}" + "′" * (sign < 0 and (at, 1) in hinges))


def foulkes(groups: Mapping[str, list[SignedSection]], bases: Bases) -> Foulkes:
    algebra = Algebra()
    hinges = [hinge for group in groups.values() for hinge in group]
    # The projection works outwards from one portal that has such a mechanism.
    span, height = algebra.symbol("L", ONE * 3), algebra.symbol("H", ONE)
    lengths = {"left": height, "beam": span, "right": height, "columns": 2 * height}
    equations: list[Form] = []
    # The multiples of the mechanisms turn a section only if it is a hinge, or a pin.
    for at in (at for at in MOMENTS if at not in pins(bases)):
        shares = {name: rational(eq.lhs.coeff(at)) for name, eq in equilibrium(bases).items()}
        equations.append(add({h: -ONE * h[1] for h in hinges if h[0] == at}, shares))
    equations += [dict.fromkeys(own, ONE) | {CONSTANT: -lengths[g]} for g, own in groups.items()]
    echelon = Echelon(equations, rank=lambda key: key in hinges)
    turns = {hinge: echelon.substitute({hinge: ONE}) for hinge in hinges}

    def written(form: Form) -> sp.Expr:
        return sum(
            formula(c) * (1 if k == CONSTANT else rotation(k, hinges)) for k, c in form.items()
        )

    if echelon.residuals:
        conditions = [sp.Eq(L, solve(map(written, echelon.residuals), [L])[L])]
    else:
        conditions = _bounds_on_span([formula(row.constant) for row in project(algebra, turns)])
    return Foulkes({hinge: sp.S(written(form)) for hinge, form in turns.items()}, tuple(conditions))


def _bounds_on_span(margins: list[sp.Expr]) -> list[sp.Rel]:
    """The strictest of the bounds on L that keep each a·L + b·H from being negative."""
    slopes = [(margin.coeff(L), margin.coeff(H)) for margin in map(sp.expand, margins)]
    least = [-b / a for a, b in slopes if a > 0 > b]
    most = [-b / a for a, b in slopes if a < 0]
    lower = [sp.Ge(L, max(least) * H)] if least else []
    return [*lower, sp.Le(L, min(most) * H)] if most else lower
