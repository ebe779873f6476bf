"""Allowable-stress design: analyse, resize, and repeat until nothing changes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from handcalc.analysis.collapse import collapse
from handcalc.closed_form.results import Progress
from handcalc.derivation.steps import Derivation
from handcalc.errors import InputError, SolverError, about
from handcalc.frame.entries import lookup
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.steel import SteelSection
from handcalc.lp.choice import Options, Sections
from handcalc.mechanics.columns import is_column, slenderness_limit
from handcalc.mechanics.stiffness import Rigidities
from handcalc.sizing.allowable_stress.demands import Demand, WorkingLoads
from handcalc.sizing.discrete import ChosenSections, choose_sections
from handcalc.sizing.discrete.options import (
    admissible,
    built_of,
    percent,
    require,
    too_weak,
    unmatched,
    weight_of,
)
from handcalc.sizing.discrete.result import SectionDesign, names, plastic_moments
from handcalc.sizing.result import Optimum

FULL = 1 + 1e-9  # of the allowable stress, with room for rounding
MAX_ROUNDS = 200


@dataclass(frozen=True)
class Round:
    """The forces of one analysis, and the sections that they call for."""

    demands: Mapping[str, Sequence[Demand]]  # by member
    chosen: Sections
    growing: bool  # the rounds have begun to repeat, so that no section may shrink


@dataclass(frozen=True, repr=False)
class ElasticDesign(SectionDesign):
    """`plastic` is the lightest plastic design from the same lists."""

    plastic: ChosenSections
    _rounds: tuple[Round, ...]
    _live: tuple[str, ...]
    _axial: bool

    method = "elastic"
    _subject = "Allowable-stress design, beside plastic design"
    _source = (
        "The method and the bending stresses are those of a study of the elastic and plastic "
        "design of a three-storey frame, made to the fifth edition of AISC's Steel Construction."
    )

    @cached_property
    def optimum(self) -> Optimum:
        return self.plastic.optimum

    @cached_property
    def utilisation(self) -> Mapping[str, float]:
        """By member: its stress over the allowable, at worst."""
        members = self.frame.members.items()
        return Frozen(
            {n: self._worst(n).use(self._chosen[m.group], self._axial) for n, m in members}
        )

    def _worst(self, member: str) -> Demand:
        section = self._chosen[self.frame.members[member].group]
        return max(self._rounds[-1].demands[member], key=lambda d: d.use(section, self._axial))

    def _own_warnings(self) -> list[str]:
        found = super()._own_warnings()
        if all(
            abs(f) <= 1 for factors in self.frame.combinations.values() for f in factors.values()
        ):
            found.append(
                "The loads have no load factors, so the plastic design has no margin against "
                "collapse and is not a fair match. The study factors them by 1.88, or 1.41 with "
                "wind; set that in [combinations]."
            )
        if self.load_factor < 1:
            found.append(
                "The elastic design keeps to its stresses, but collapses at "
                f"{self.load_factor:.4g} times the factored loads, so it is NOT safe under them."
            )
        own = (*self._collapse.warnings, *found)
        return found + [f"Plastic design: {w}" for w in self.plastic.warnings if w not in own]

    def to_dict(self) -> dict[str, Any]:
        rounds = [
            {
                "weight": float(weight_of(self.frame, one.chosen)),
                "sections": names(one.chosen),
            }
            for one in self._rounds
        ]
        return super().to_dict() | {
            "utilisation": self.utilisation,
            "rounds": rounds,
            "plastic": self.plastic.to_dict(),
        }

    def _derive(self) -> Derivation:
        from handcalc.sizing.allowable_stress.working import derive

        return derive(self)


def allowable_stress(
    frame: Frame,
    *,
    axial: bool = False,
    slenderness: Any = None,
    live: str | None = None,
    time_limit: float = 120,
    progress: Progress | None = None,
) -> ElasticDesign:
    options = admissible(frame, axial, slenderness_limit(slenderness))
    _require_properties(frame, options, axial)
    cases = _live_cases(frame, live)
    done = tuple(rounds(frame, options, WorkingLoads(frame, cases), axial))
    chosen = done[-1].chosen
    for group, demands in _by_group(frame, done[-1].demands).items():
        if (use := _use(chosen[group], demands, axial)) > FULL:
            raise InputError(
                f"groups.{group}: {too_weak(frame.groups[group], chosen[group])} is stressed "
                f"{percent(use - 1)} over the allowable"
            )
    proof = collapse(built_of(frame, chosen), axial=axial, slenderness=slenderness)
    with about("the plastic design to compare with"):
        plastic = choose_sections(
            frame, axial=axial, slenderness=slenderness, time_limit=time_limit, progress=progress
        )
    Mp = plastic_moments(chosen)
    return ElasticDesign(frame, Mp, Frozen(chosen), proof, plastic, done, cases, axial)


def rounds(frame: Frame, options: Options, loads: WorkingLoads, axial: bool) -> Iterator[Round]:
    """Begin with members equally stiff. The last round confirms the one before it."""
    by_weight = {g: sorted(on, key=lambda one: (one.weight, -one.Mp)) for g, on in options.items()}
    rigidities, growing = Rigidities.equal(frame), False
    tried: list[Sections] = []
    for _ in range(MAX_ROUNDS):
        demands = loads.demands(rigidities)
        chosen = _resized(frame, by_weight, _by_group(frame, demands), axial)
        yield Round(Frozen(demands), Frozen(chosen), growing)
        if tried and chosen == tried[-1]:
            return
        if growing := growing or chosen in tried:
            by_weight = {g: on[on.index(chosen[g]) :] for g, on in by_weight.items()}
        # Of sections that weigh the same, the one in place stays if it will do.
        by_weight = {
            g: sorted(on, key=lambda s: (s.weight, s is not chosen[g]))
            for g, on in by_weight.items()
        }
        tried.append(chosen)
        rigidities = Rigidities.of(built_of(frame, chosen))
    raise SolverError(f"the sections did not settle in {MAX_ROUNDS} rounds")


def _resized(
    frame: Frame, by_weight: Options, demands: Mapping[str, list[Demand]], axial: bool
) -> Sections:
    """The lightest sections within the allowable stress, or failing that the least over it."""
    needs: dict[str, Fraction] = {}
    while True:
        chosen = {}
        for group, listed in by_weight.items():
            if not (strong := [one for one in listed if one.Mp >= needs.get(group, 0)]):
                raise SolverError(f"the rounds left no section of {group} that meets at_least")
            use = partial(_use, demands=demands[group], axial=axial)
            chosen[group] = next((s for s in strong if use(s) <= FULL), None) or min(
                strong, key=use
            )
        if not (short := unmatched(frame, chosen)):
            return chosen
        needs |= short


def _use(section: SteelSection, demands: Sequence[Demand], axial: bool) -> float:
    return max(demand.use(section, axial) for demand in demands)


def _by_group(frame: Frame, demands: Mapping[str, Sequence[Demand]]) -> dict[str, list[Demand]]:
    found: dict[str, list[Demand]] = {group: [] for group in frame.groups}
    for name, member in frame.members.items():
        found[member.group] += demands[name]
    return found


def _require_properties(frame: Frame, options: Options, axial: bool) -> None:
    columns = {member.group for member in frame.members.values() if is_column(member)}
    for group, listed in options.items():
        needed = {"EI": "its stiffness: give I, or EI", "My": "its elastic modulus S, and fy"}
        if axial and group in columns:
            needed |= {"r": "r, its least radius of gyration", "EA": "its area A, or EA"}
        for field, what in needed.items():
            require(group, listed, field, f"elastic design needs {what}")


def _live_cases(frame: Frame, live: str | None) -> tuple[str, ...]:
    if live is None:
        return tuple(c for c in frame.ranges if "live" in c.casefold() or "imposed" in c.casefold())
    with about("live"):
        return tuple(lookup("load case", case.strip(), frame.ranges) for case in live.split(","))
