"""The collapse load, by Yim and Hwang's combination of mechanisms, with both bounds proved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

from handcalc.analysis import collapse_cautions, crossing, records
from handcalc.closed_form.results import Progress, Search, WithFormulas
from handcalc.derivation.steps import Derivation
from handcalc.errors import InputError
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.scalars import ZERO
from handcalc.lp.problems import greatest_load
from handcalc.mechanics import theorems
from handcalc.mechanics.columns import slenderness_limit
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import cautions, require_stable
from handcalc.mechanics.theorems import LimitState

if TYPE_CHECKING:
    from handcalc.analysis.collapse_working import Wording

NO_BENDING = (
    "these loads can never cause collapse in bending: they are zero, or the members and supports "
    "carry them by axial force alone"
)
NO_FORMULAS = "the closed forms are for bending alone; leave out axial"


@dataclass(frozen=True)
class Bounds:
    """The collapse of one combination: `state` proves the two bounds, and `lp` checks them."""

    state: LimitState
    lower: Fraction
    upper: Fraction
    lp: float


def bounds(kinematics: Kinematics, combination: str, Mp: Mapping[str, Fraction]) -> Bounds | None:
    """None if this combination can never cause collapse."""
    frame = kinematics.frame
    loads = Loads(frame, frame.loadings[combination])
    by_lp = greatest_load(frame, loads.loading, Mp)
    lp = by_lp.factor if by_lp else inf
    if not lp:
        require_stable(kinematics, loads, combination)
    if crossing.is_exact(frame):
        state = theorems.combine_mechanisms(kinematics, loads, Mp)
    elif by_lp:
        state = crossing.limit_state(kinematics, loads, by_lp, Mp)
        state = LimitState(theorems.within_yield(state.field, Mp), state.mechanism)
        state = state.scaled(1 / state.mechanism.unit())
    else:
        return None
    if state is None:
        crossing.require_same("a load factor", inf, lp)
        return None
    lower, upper = state.field.factor, theorems.upper_bound(state, Mp)
    theorems.require_agreement("the two bounds on the load factor", lower, upper)
    crossing.require_same("a load factor", float(upper), lp, noise=0 if upper else 1e-9)
    return Bounds(state, min(lower, upper), upper, lp)


@dataclass(frozen=True, repr=False)
class Collapse(WithFormulas):
    """How a frame collapses. Hinges and moments are those of the governing combination."""

    frame: Frame
    _bounds: Mapping[str, Bounds | None]
    _kinematics: Kinematics
    _search: Search
    _slenderness_limit: Fraction | None = None

    @cached_property
    def governing(self) -> str:
        factors = {name: found.upper for name, found in self._bounds.items() if found}
        return min(factors, key=factors.__getitem__)

    @property
    def _governing(self) -> Bounds:
        found = self._bounds[self.governing]
        assert found
        return found

    @property
    def load_factor(self) -> float:
        return float(self.upper_bound)

    @property
    def load_factors(self) -> Mapping[str, float]:
        """By combination; infinite for one that can never cause collapse."""
        return Frozen({name: float(b.upper) if b else inf for name, b in self._bounds.items()})

    @property
    def lower_bound(self) -> Fraction:
        return self._governing.lower

    @property
    def upper_bound(self) -> Fraction:
        return self._governing.upper

    @property
    def proof(self) -> str:
        return "exact" if crossing.is_exact(self.frame) else "float"

    @cached_property
    def hinges(self) -> tuple[records.Hinge, ...]:
        return records.hinges(self._governing.state.field, self._governing.state.mechanism)

    @cached_property
    def members(self) -> records.BySection[float]:
        return records.member_moments(self._field(self.governing))

    @cached_property
    def reactions(self) -> records.ByName:
        return records.reactions(self._field(self.governing))

    @cached_property
    def slenderness(self) -> Mapping[str, float]:
        """L/r of each column."""
        ratios = collapse_cautions.slenderness(self.frame)
        return Frozen({name: float(ratio) for name, ratio in ratios.items()})

    @cached_property
    def _too_slender(self) -> tuple[str, ...]:
        limit = self._slenderness_limit
        return tuple(collapse_cautions.too_slender(self.frame, limit)) if limit else ()

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (
            *cautions(self.frame),
            *self._axial_warnings(),
            *self._too_slender,
            *collapse_cautions.thin_plates(self.frame),
        )

    def _axial_warnings(self) -> Iterator[str]:
        return collapse_cautions.heavy_axial(self.frame, map(self._at_collapse, self._bounds))

    def _at_collapse(self, combination: str) -> MomentField:
        """Moments under a combination, at the load factor of the one that governs."""
        if not self._bounds[combination]:
            loads = Loads(self.frame, self.frame.loadings[combination])
            return MomentField(loads, {}, self.upper_bound)
        field = self._field(combination)
        return field.times(self.upper_bound / field.factor) if field.factor else field

    def _use(self, combination: str, member: str) -> Fraction:
        """How much of its strength a member uses at collapse: 1 at a hinge."""
        Mp = self.frame.groups[self.frame.members[member].group].Mp
        return self._field(combination).peak(member) / Mp if Mp else ZERO

    @cached_property
    def _fields(self) -> dict[str, MomentField]:
        return {}

    def _field(self, combination: str) -> MomentField:
        """The moments at collapse under a combination, kept low where collapse leaves them open."""
        if combination not in self._fields:
            found = self._bounds[combination]
            assert found
            self._fields[combination] = self._least_stressed(found.state.field)
        return self._fields[combination]

    def _least_stressed(self, field: MomentField) -> MomentField:
        Mp = self.frame.plastic_moments()
        if crossing.is_exact(self.frame):
            return theorems.least_stressed(self._kinematics, field, Mp)
        return crossing.least_stressed_by_lp(field, Mp)

    def _numbers(self) -> dict[str, Any]:
        return {
            "load_factor": self.load_factor,
            "governing": self.governing,
            "load_factors": self.load_factors,
            "lower_bound": float(self.lower_bound),
            "upper_bound": float(self.upper_bound),
            "proof": self.proof,
            "hinges": [asdict(hinge) for hinge in self.hinges],
            "members": self.members,
            "reactions": self.reactions,
            **({"slenderness": self.slenderness} if self._slenderness_limit else {}),
            "warnings": self.warnings,
        }

    def to_dict(self) -> dict[str, Any]:
        return self._numbers() | self._formulas_dict()

    @cached_property
    def _wording(self) -> Wording:
        from handcalc.analysis.collapse_working import wording

        return wording(self)

    def _derive(self) -> Derivation:
        from handcalc.analysis.collapse_working import derive

        return derive(self)


def collapse(
    frame: Frame,
    *,
    all_regions: bool = False,
    axial: bool = False,
    slenderness: Any = None,
    time_limit: float = 120,
    progress: Progress | None = None,
) -> Collapse:
    """The load factor at which the frame collapses, the least over its combinations.

    With `axial`, axial force lowers the plastic moments. `slenderness` is a limit on each
    column's L/r. With `all_regions`, every closed form is sought, for at most `time_limit`
    seconds, and `progress` is called with a line of text now and then.
    """
    if axial and all_regions:
        raise InputError(f"all_regions: {NO_FORMULAS}")
    Mp, kinematics = frame.plastic_moments(), Kinematics(frame)
    search = Search.asked(frame, "collapse", all_regions, time_limit, progress)
    if limit := slenderness_limit(slenderness):
        collapse_cautions.slenderness(frame)  # refuses a column with no r
    if axial:
        from handcalc.analysis.collapse_axial import collapse_with_axial

        return collapse_with_axial(kinematics, search, limit)
    found = {name: bounds(kinematics, name, Mp) for name in frame.combinations}
    if not any(found.values()):
        raise InputError(NO_BENDING)
    return Collapse(frame, Frozen(found), kinematics, search, limit)
