"""What every design method returns."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any, ClassVar, Self

from handcalc.analysis.collapse.method import NO_BENDING
from handcalc.analysis.shortfalls import shortfall_warnings
from handcalc.derivation import given
from handcalc.derivation.given import MP, WEIGHT_SYMBOL, Mp_sum, Mp_symbol, answer_table
from handcalc.derivation.steps import (
    Column,
    Derivation,
    Equation,
    Inline,
    Quantity,
    Section,
    Step,
    Strong,
    Text,
    listing,
    some,
)
from handcalc.errors import InputError, SolverError
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.units import LENGTH, MOMENT, WEIGHT
from handcalc.lp import problems
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import cautions, require_stable
from handcalc.report.result import Result
from handcalc.rounding import UP, figures

SAME_WEIGHT = 1e-8  # relative: what the LP's floats can tell apart


@dataclass(frozen=True)
class Optimum:
    """The least weight, by the LP."""

    weight: float
    Mp: Mapping[str, float]

    @staticmethod
    def _of(minimum: problems.Minimum) -> Optimum:
        return Optimum(minimum.weight, Frozen(minimum.Mp))

    def to_dict(self) -> dict[str, Any]:
        return {"weight": self.weight, "Mp": dict(self.Mp)}

    def excess(self, weight: float) -> float:
        """weight ÷ this − 1, without the LP's rounding."""
        if abs(weight - self.weight) <= SAME_WEIGHT * self.weight:
            return 0.0
        return weight / self.weight - 1 if self.weight else inf


def lp_minimum(frame: Frame) -> problems.Minimum:
    """The LP's lightest design, or an error that says why there is none."""
    minimum = problems.least_weight(frame)
    if minimum is None:
        raise no_design(frame)
    if not minimum.weight:
        raise InputError(NO_BENDING)
    return minimum


def no_design(frame: Frame) -> InputError:
    """Why no design is safe: the frame cannot stand, or a `max` is too low."""
    kinematics = Kinematics(frame)
    for name, loading in frame.loadings.items():
        require_stable(kinematics, Loads(frame, loading), name)
    capped = {name: g.max for name, g in frame.groups.items() if g.max is not None}
    if not capped:
        raise SolverError("the LP found no design, though the frame is stable")
    names = some(f"{name} ({figures(limit, 6)})" for name, limit in capped.items())
    return InputError(
        f"groups: no design is safe within the limits; the loads need more than the max of {names}"
    )


def floats(Mp: Mapping[str, Fraction]) -> Mapping[str, float]:
    return Frozen({group: float(value) for group, value in Mp.items()})


@dataclass(frozen=True, repr=False)
class Design(Result):
    """A plastic moment for each group. A method adds its working in a subclass."""

    frame: Frame
    _Mp: Mapping[str, Fraction]
    # With `patterns`, the frame as it was given: `frame` has the worst among its combinations.
    _given: Frame | None = field(default=None, kw_only=True)

    method: ClassVar[str]
    _subject: ClassVar[str]
    _source: ClassVar[str]

    @property
    def Mp(self) -> Mapping[str, float]:
        return floats(self._Mp)

    @property
    def weight(self) -> float:
        return float(self.frame.weight(self._Mp))

    @cached_property
    def designed_frame(self) -> Frame:
        """The frame with these plastic moments, ready for `collapse` or `history`."""
        return (self._given or self.frame).with_Mp(self._Mp)

    @cached_property
    def optimum(self) -> Optimum:
        return Optimum._of(lp_minimum(self.frame))

    @property
    def excess(self) -> float:
        return self.optimum.excess(self.weight)

    @property
    def optimal(self) -> bool:
        return self.excess == 0

    @cached_property
    def load_factor(self) -> float:
        """The design's collapse load factor, by the LP."""
        return problems.collapse_factor(self.frame, self._Mp)

    @cached_property
    def _shortfalls(self) -> tuple[str, ...]:
        """Where the design fails by the file's own squash loads or ranges."""
        frame = self._given or self.frame
        groups = {name: replace(group, Mp=self._Mp[name]) for name, group in frame.groups.items()}
        sized = replace(frame, groups=Frozen(groups))
        return tuple(shortfall_warnings(sized, 1, patterns=self._allows_for_patterns))

    @property
    def _allows_for_patterns(self) -> bool:
        return self._given is not None

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = [*self._shortfalls, *cautions(self.frame)]
        if struts := [group for group, Mp in self._Mp.items() if not Mp]:
            found.append(
                f"Mp = 0 for {some(struts)}. Such a member is a pin-ended strut: it still needs a "
                "section, and the frame may need bracing. Give its group a min to set a floor."
            )
        return tuple(found)

    @property
    def _headline(self) -> tuple[str, ...]:
        """Real sections leave a margin worth showing. Otherwise the load factor is an LP away."""
        return ("load_factor", "weight") if hasattr(type(self), "sections") else ("weight",)

    def _confirmed(self) -> Self:
        """This design, once the LP has found it safe and within its limits."""
        for name, group in self.frame.groups.items():
            if group.max is not None and self._Mp[name] > group.max:
                raise InputError(
                    f"groups.{name}: the {self.method} method needs Mp = "
                    f"{figures(self.Mp[name], 6, UP)}, over the max of {figures(group.max, 6)}; "
                    "try the optimum method"
                )
        if self.load_factor < 1 - SAME_WEIGHT or self.excess < 0:
            raise SolverError(
                f"the LP does not confirm the {self.method} design (load factor "
                f"{figures(self.load_factor, 9)}, excess {figures(self.excess, 3)}), "
                "so it is withheld"
            )
        return self

    def to_dict(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "weight": self.weight,
            "Mp": self.Mp,
            "optimum": self.optimum.to_dict(),
            "optimal": self.optimal,
            "excess": self.excess,
            "warnings": self.warnings,
        }

    def _derive(self) -> Derivation:
        return given.derivation(
            self.frame,
            self._subject,
            Section("Answer", *self._answer(), *given.warnings(self.warnings)),
            given.the_frame(self.frame),
            given.assumptions(),
            *self._working(),
            Section("Check by linear programming", *self._check()),
            given.source(self._source),
        )

    @abstractmethod
    def _working(self) -> Iterable[Step]: ...

    def _answer(self) -> Iterator[Step]:
        verdict = (
            Text("the least possible.")
            if self.optimal
            else Text(
                100 * self.excess, " % over the least, ", Quantity(self.optimum.weight, WEIGHT), "."
            )
        )
        weight = Quantity(self.frame.weight(self._Mp), WEIGHT)
        safety = (
            "The design carries its loads by simple plastic theory, but see the warnings."
            if self._shortfalls
            else "The design is safe."
        )
        yield Text(Strong(safety), " Its weight is ", weight, ": ", verdict)
        members = given.members_by_group(self.frame)
        rows: list[list[Inline]] = [
            [group, listing(members[group], most=6), length, self._Mp[group]]
            for group, length in self.frame.group_lengths.items()
        ]
        yield answer_table(["Group", "Members", Column("Length", LENGTH), Column(MP, MOMENT)], rows)

    def _check(self) -> Iterator[Step]:
        lengths = self.frame.group_lengths
        if len(lengths) <= 8:
            values = {Mp_symbol(group): Fraction(Mp) for group, Mp in self._Mp.items()}
            yield Equation(WEIGHT_SYMBOL, Mp_sum(self.frame, lengths), values, WEIGHT)
        yield Text(
            "A linear program in nodal equilibrium gives this design a collapse load factor of ",
            self.load_factor,
            ", and finds the least weight to be ",
            Quantity(self.optimum.weight, WEIGHT),
            ".",
        )
