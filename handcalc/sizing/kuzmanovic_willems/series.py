"""The correction cycles for one portal, and their sum.

The sections are the paper's: 1 left base, 2 left column top, 3 beam left end, 4 midspan, 5 beam
right end, 6 right column top, 7 right base. So are the signs: end moments are positive clockwise
on the member, and M4 is positive sagging.

The paper's bases are fixed. The cycles for pinned bases are ours: the pins are locked for the first
half of each cycle and released in the second, so the same equations of virtual work serve.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import sympy as sp

from handcalc.algebra.scalars import HALF, ONE, ZERO, formula
from handcalc.errors import SolverError
from handcalc.frame.model import Frame
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Place
from handcalc.mechanics.spans import Loads
from handcalc.reading.building import build

PortalMoments = Mapping[sp.Symbol, sp.Expr]

L, H, V, P = sp.symbols("L H V P", positive=True)
MB, MS = sp.symbols("M_B M_S", positive=True)
MOMENTS = M1, M2, M3, M4, M5, M6, M7 = sp.symbols("M_1:8")
CHANGES = dict(zip(MOMENTS, sp.symbols("dM_1:8"), strict=True))
PLACES: Mapping[sp.Symbol, Place] = {
    M1: ("AB", ZERO),
    M2: ("AB", ONE),
    M3: ("BD", ZERO),
    M4: ("BD", HALF),
    M5: ("BD", ONE),
    M6: ("DE", ZERO),
    M7: ("DE", ONE),
}
MEMBERS = {"left": (M1, M2), "beam": (M3, M4, M5), "right": (M6, M7)}


class Bases(StrEnum):
    """How the feet of a portal are held."""

    FIXED = "fixed"
    PINNED = "pinned"

    @property
    def target(self) -> sp.Expr:
        """What the moment at the bases is made equal to: the leeward column top's, or nothing."""
        return M6 if self is Bases.FIXED else sp.S.Zero


def paper_sign(t: Fraction) -> int:
    """The factor between our sign for the moment at t along a member and the paper's."""
    return -1 if t == 1 else 1


def mirror_image(moments: Mapping[sp.Symbol, Any]) -> dict[sp.Symbol, Any]:
    """The moments with the sections numbered from the other side. End moments change sign."""
    pairs = zip(MOMENTS, MOMENTS[::-1], strict=True)
    return {M: moments[other] * (1 if M == M4 else -1) for M, other in pairs}


@cache
def portal_frame(bases: Bases) -> Frame:
    """The paper's portal, in the symbols L, H, V and P."""
    return build(
        symbols={"L": 4, "H": 3, "V": 168, "P": 84},
        portal={
            "span": "L",
            "height": "H",
            "vertical": "V",
            "horizontal": "P",
            "bases": bases.value,
        },
    )


@cache
def virtual_work() -> Mapping[str, sp.Eq]:
    """The equation of each independent mechanism, in the loads."""
    frame = portal_frame(Bases.FIXED).symbolic()
    loads = Loads(frame, frame.loadings["default"])
    equations = {}
    for mechanism in Kinematics(frame).elementary(PLACES.values()):
        terms = (
            paper_sign(place[1]) * formula(mechanism.hinges.get(place, ZERO)) * moment
            for moment, place in PLACES.items()
        )
        internal, external = sp.Add(*terms), formula(mechanism.external_work(loads))
        way = -1 if all(c < 0 for c in internal.as_coefficients_dict().values()) else 1
        equations[mechanism.name] = sp.Eq(way * internal, way * external)
    return equations


def solve(equations: Iterable[sp.Expr], unknowns: Iterable[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """The one solution of linear equations, each given as an expression that is zero."""
    unknowns = list(unknowns)
    solutions = list(sp.linsolve(list(equations), unknowns))
    if not solutions or any(value.has(*unknowns) for value in solutions[0]):
        raise SolverError("the correction is not determined by what is held and made equal")
    return dict(zip(unknowns, solutions[0], strict=True))


@cache
def reference_moments(bases: Bases) -> PortalMoments:
    """MB, with the beam simply supported, and MS, with the sway shared by the rigid column ends."""
    beam, sway = (virtual_work()[name] for name in ("beam BD", "sway"))
    free = (beam.lhs - beam.rhs).subs({M3: 0, M5: 0})
    shared = (sway.lhs - sway.rhs).subs({M1: bases.target, M7: bases.target})
    shared = shared.subs({M2: -MS, M6: -MS})
    return {MB: solve([free], [M4])[M4], MS: solve([shared], [MS])[MS]}


@cache
def equilibrium(bases: Bases) -> Mapping[str, sp.Eq]:
    """The equations of virtual work in MB and MS."""
    loads = solve([value - symbol for symbol, value in reference_moments(bases).items()], [V, P])
    return {name: sp.Eq(eq.lhs, eq.rhs.subs(loads)) for name, eq in virtual_work().items()}


@cache
def differentials() -> Mapping[str, sp.Expr]:
    """The equations of virtual work for a change of moments, as expressions that must be zero."""
    return {
        name: sum(sp.diff(eq.lhs - eq.rhs, moment) * change for moment, change in CHANGES.items())
        for name, eq in virtual_work().items()
    }


def _admissible(bases: Bases, condition: sp.Expr) -> PortalMoments:
    """The moments in equilibrium that have both bases at their target, and `condition` zero."""
    equations = (eq.lhs - eq.rhs for eq in equilibrium(bases).values())
    return solve([*equations, M1 - M7, M1 - bases.target, condition], MOMENTS)


@cache
def start(bases: Bases = Bases.FIXED) -> PortalMoments:
    """The admissible moments with all the rigid column ends alike."""
    return _admissible(bases, M2 - M6)


def correction(
    moments: PortalMoments, held: sp.Symbol, equal: tuple[sp.Expr, sp.Expr]
) -> PortalMoments:
    """The change that holds one moment, makes two equal, and changes both bases alike."""
    gap = (equal[0] - equal[1]).xreplace({M: moments[M] + CHANGES[M] for M in MOMENTS})
    conditions = CHANGES[held], gap, CHANGES[M1] - CHANGES[M7]
    changes = solve([*differentials().values(), *conditions], CHANGES.values())
    return {moment: changes[change] for moment, change in CHANGES.items()}


def corrected(moments: PortalMoments, changes: PortalMoments, times: sp.Expr = 1) -> PortalMoments:
    return {moment: sp.expand(moments[moment] + times * changes[moment]) for moment in MOMENTS}


@dataclass(frozen=True)
class Cycle:
    """The changes of the two half cycles, and the moments after each."""

    first: PortalMoments
    halfway: PortalMoments
    second: PortalMoments
    end: PortalMoments

    @property
    def delta(self) -> sp.Expr:
        """The correction: what comes off the midspan moment."""
        return -self.first[M4]


def cycle(moments: PortalMoments, bases: Bases = Bases.FIXED) -> Cycle:
    """Make midspan and the right corner equal, and then bring the bases to their target."""
    first = correction(moments, held=M2, equal=(M4, M5))
    halfway = corrected(moments, first)
    second = correction(halfway, held=M4, equal=(M1, bases.target))
    return Cycle(first, halfway, second, corrected(halfway, second))


@dataclass(frozen=True)
class GeometricSeries:
    """Cycle n changes the moments by `pattern` × delta × ratio^(n − 1)."""

    start: PortalMoments
    delta: sp.Expr
    ratio: sp.Expr
    pattern: PortalMoments
    partial_sum: sp.Expr  # of the first n powers of the ratio

    @cached_property
    def total(self) -> sp.Expr:
        return self.partial_sum.subs(CYCLE, sp.oo)

    def moments(self, partial_sum: sp.Expr) -> PortalMoments:
        return corrected(self.start, self.pattern, self.delta * partial_sum)


CYCLE = sp.Symbol("n", integer=True, positive=True)


@cache
def series(bases: Bases = Bases.FIXED) -> GeometricSeries:
    """Derive the series. Two cycles from a general state prove the ratio for every cycle."""
    any_state = _admissible(bases, M4 - sp.Dummy())
    this = cycle(any_state, bases)
    ratio = sp.cancel(cycle(this.end, bases).delta / this.delta)
    pattern = {m: sp.cancel((this.end[m] - any_state[m]) / this.delta) for m in MOMENTS}
    k = sp.Dummy(integer=True)
    partial = sp.summation(ratio**k, (k, 0, CYCLE - 1))
    first = sp.factor(cycle(start(bases), bases).delta)
    return GeometricSeries(start(bases), first, ratio, pattern, partial)


Y, SUM = sp.symbols("y S", positive=True)


@cache
def direct_route(bases: Bases = Bases.FIXED) -> tuple[PortalMoments, Mapping[sp.Symbol, sp.Expr]]:
    """The paper's second route: the final moments per Δ1, in y and S; and y and S solved.

    The second half cycle is taken as y·Δ at the left corner, and the corrections as summing to
    S·Δ1. Then the two equalities are imposed once, on the final moments.
    """
    one = cycle(start(bases), bases)
    pattern = {
        m: sp.cancel(one.first[m] / one.delta) + Y * sp.cancel(one.second[m] / one.second[M2])
        for m in MOMENTS
    }
    final = corrected(start(bases), pattern, one.delta * SUM)
    product = sp.Dummy()  # the equations are linear in S and y·S
    equal = [
        sp.expand(gap.xreplace(final)).subs(Y * SUM, product)
        for gap in (M4 - M5, M1 - bases.target)
    ]
    found = solve(equal, [SUM, product])
    return pattern, {Y: sp.cancel(found[product] / found[SUM]), SUM: sp.cancel(found[SUM])}


@cache
def stopping_sum() -> sp.Expr:
    """The partial sum at which the left corner becomes a hinge too."""
    moments = series().moments(SUM)
    return sp.factor(solve([moments[M3] + moments[M4]], [SUM])[SUM])


@cache
def sway_correction() -> PortalMoments:
    """Where sway governs, one correction brings the beam's ends down to its midspan moment."""
    return correction(start(), held=M4, equal=(M4, M5))


def factored(expression: sp.Expr) -> sp.Expr:
    """In factors, with no minus sign in front of a bracket."""
    size, product = sp.factor(expression).as_coeff_Mul()
    factors = list(sp.Mul.make_args(product))
    if size < 0 and (bracket := next((f for f in factors if f.is_Add and not f.is_positive), None)):
        size, factors = -size, [-f if f == bracket else f for f in factors]
    if size == 1 or not any(f.is_Add for f in factors):
        return sp.Mul(size, *factors)
    return sp.Mul(size, *factors, evaluate=False)
