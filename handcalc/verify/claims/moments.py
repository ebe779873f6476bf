"""Are the claimed moments in equilibrium, and nowhere over yield?

A claim may give only some moments. Then it holds if the rest can be chosen to suit. Its moments,
its load factor and the places of its sections may all have been rounded.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from handcalc.algebra.scalars import ONE, ZERO
from handcalc.analysis.collapse.method import CollapseAnalysis
from handcalc.exhibits import phrases
from handcalc.exhibits.phrases import MOST_NAMED, quantity
from handcalc.frame.units import FORCE
from handcalc.mechanics.fields import MomentField
from handcalc.mechanics.mechanisms import Place
from handcalc.mechanics.spans import CrossSection, Loads
from handcalc.mechanics.stability import mechanisms_within
from handcalc.rounding import figures
from handcalc.solvers.linear import CONSTANT, Form, add
from handcalc.solvers.simplex import Infeasible, Row
from handcalc.verify.claims.finding import Finding, rounding_of
from handcalc.virtual_work.programs import WorkProgram
from handcalc.virtual_work.unknowns import LOAD_FACTOR, Yield

EQUILIBRIUM, YIELD = "moments: equilibrium", "moments: yield"
_USE = "utilisation"
_KEEP_TO_CLAIM = 1000  # how much dearer it is to move a claimed moment than to pass Mp
_SIGNS_REVERSED = (
    "They would balance with every sign reversed: a positive moment puts tension on the "
    "right-hand side of a member, seen from its start."
)
_UNFACTORED = "They would balance the loads at a load factor of 1."


class ClaimedMoment(NamedTuple):
    """The moment at `place` is claimed to be M, give or take `doubt` for the place's rounding."""

    place: Place
    M: Fraction
    doubt: Fraction = ZERO


@dataclass(frozen=True)
class Reading:
    """The claimed moments, taken as those under one combination at one load factor."""

    combination: str
    loads: Loads
    factor: Fraction
    moments: Sequence[ClaimedMoment]


class Breach(NamedTuple):
    """An equation of equilibrium that is broken."""

    share: float  # of the size of the equation's terms
    words: str


class Completion(NamedTuple):
    """The whole field that is nearest to the claim, and passes yield least."""

    field: MomentField
    use: Fraction  # of the yield surface, at worst
    sections: list[CrossSection]  # where that is


def judge_moments(analysis: CollapseAnalysis, tolerance: float) -> tuple[Finding, Finding]:
    """The findings on equilibrium and on yield, for the reading that is fairest to the claim."""
    judge, tried = _Judge(analysis, tolerance), []
    ranked = sorted(judge.readings(), key=lambda one: sum(b.share for b in judge.breaches(one)))
    for reading in ranked[:2]:  # rounding can put a near miss ahead of the reading meant
        tried.append(judge.findings(reading))
        if all(finding.holds for finding in tried[-1]):
            return tried[-1]
    return tried[0]


class _Judge:
    def __init__(self, analysis: CollapseAnalysis, tolerance: float) -> None:
        self.analysis, self.frame, self.claim = analysis, analysis.frame, analysis.frame.claim
        self.tolerance, self.Mp = Fraction(str(tolerance)), analysis.frame.plastic_moments()
        self.largest = max(abs(M) for _, M in self.claim.moments)
        self.equations = mechanisms_within(analysis.kinematics, dict(self.claim.moments))
        self.factor_doubt = ZERO if self.claim.load_factor is None else self.tolerance

    def readings(self) -> Iterator[Reading]:
        """Moments given with no load factor may be those under the loads, or those at collapse."""
        analysis, claim = self.analysis, self.claim
        names = [claim.combination] if claim.combination else list(self.frame.combinations)
        moments = [ClaimedMoment(place, M) for place, M in claim.moments]
        for name in sorted(names, key=analysis.load_factors.__getitem__):
            loads, found = analysis.loads(name), analysis.bounds[name]
            usual = [ONE, found.upper] if found else [ONE]
            for factor in usual if claim.load_factor is None else [claim.load_factor]:
                yield Reading(name, loads, factor, moments)

    def findings(self, reading: Reading) -> tuple[Finding, Finding]:
        several = not self.claim.combination and len(self.frame.combinations) > 1
        under = f"at a load factor of {figures(reading.factor)}"
        under += f" under {reading.combination}" * several
        nearest, breaches = self.completed(reading), list(self.breaches(reading))
        loosened = self.with_rounded_places(reading, nearest.field) if nearest else reading
        if not breaches or not any(self.breaches(loosened)):
            balanced = f"They break no equation of equilibrium {under}."
            return Finding(EQUILIBRIUM, True, balanced), self.over() or self.implied(
                loosened, nearest
            )
        words = " ".join(breach.words for breach in breaches[:MOST_NAMED])
        for other, hint in ((-reading.factor, _SIGNS_REVERSED), (ONE, _UNFACTORED)):
            words += f" {hint}" * (not any(self.breaches(replace(reading, factor=other))))
        return (
            Finding(EQUILIBRIUM, False, f"They are not in equilibrium {under}. {words}"),
            self.over() or Finding(YIELD, True, "None of those given exceeds Mp."),
        )

    def with_rounded_places(self, reading: Reading, field: MomentField) -> Reading:
        """Allow for how `field` changes between each place as written and what it may stand for."""
        moments = []
        for (member, t), M, _ in reading.moments:
            reach = rounding_of(self.frame, (member, t), float(self.tolerance))
            corners = (ZERO, *reading.loads.span(member).corners, ONE)
            near = [corner for corner in corners if abs(corner - t) <= reach]
            around = [] if near == [t] else [max(t - reach, ZERO), min(t + reach, ONE), *near]
            changes = [ZERO, *(field.moment(member, s) - field.moment(member, t) for s in around)]
            low, high = min(changes), max(changes)
            moments.append(ClaimedMoment((member, t), M - (low + high) / 2, (high - low) / 2))
        return replace(reading, moments=moments)

    def breaches(self, reading: Reading) -> Iterator[Breach]:
        frame, allowed = self.frame, self.tolerance * self.largest
        claimed: dict[Place, ClaimedMoment] = {}
        for one in reading.moments:
            (member, t), first = one.place, claimed.setdefault(one.place, one)
            where = phrases.place(frame, one.place)
            turns = t in (0, 1) and (member, int(t)) not in self.analysis.kinematics.rigid_ends
            if turns and abs(one.M) > allowed + one.doubt:
                words = (
                    f"{where} turns freely, so its moment must be 0, not {quantity(frame, one.M)}."
                )
                yield Breach(float(abs(one.M) / self.largest), words)
            elif abs(one.M - first.M) > 2 * allowed + one.doubt + first.doubt:
                words = f"{where} is given both {figures(first.M)} and {quantity(frame, one.M)}."
                yield Breach(float(abs(one.M - first.M) / self.largest), words)
        for mechanism in self.equations:
            terms = [claimed[place].M * rotation for place, rotation in mechanism.hinges.items()]
            internal = sum(terms, ZERO)
            growing = reading.factor * mechanism.external_work(reading.loads)
            external = growing + mechanism.steady_work(reading.loads)
            size = max(sum(map(abs, terms), ZERO), self.largest, abs(external))
            doubt = sum(claimed[place].doubt * abs(r) for place, r in mechanism.hinges.items())
            error = abs(internal - external)
            if error > self.tolerance * size + self.factor_doubt * abs(growing) + doubt:
                yield Breach(
                    float(error / size),
                    f"The equation of {mechanism.name} is out by {quantity(frame, error)}: the "
                    f"moments give {figures(internal)} where the loads need {figures(external)}.",
                )

    def over(self) -> Finding | None:
        """The finding, if any claimed moment is over Mp as it stands."""
        over = [
            self._against_Mp(place, M)
            for place, M in self.claim.moments
            if abs(M) > self.Mp[self.frame.members[place[0]].group] * (1 + self.tolerance)
        ]
        return (
            Finding(YIELD, False, f"They exceed Mp: {'; '.join(over[:MOST_NAMED])}.")
            if over
            else None
        )

    def implied(self, loosened: Reading, nearest: Completion | None) -> Finding:
        """Whether the moments that follow from the claimed ones must pass yield."""
        if not nearest:
            return Finding(YIELD, False, "They need a moment in a member whose Mp is 0.")
        Mp = "the Mp that axial force leaves" if self.analysis.axial else "Mp"
        if nearest.use <= 1 + 2 * self.tolerance or (
            (eased := self.completed(loosened, with_rounding=True))
            and eased.use <= 1 + self.tolerance
        ):
            return Finding(
                YIELD, True, f"Neither they nor the moments that follow from them exceed {Mp}."
            )
        over = dict.fromkeys(self._at_worst(nearest.field, at) for at in sorted(nearest.sections))
        return Finding(
            YIELD,
            False,
            f"Equilibrium with them makes {'' if self.analysis.axial else 'other '}moments exceed "
            f"{Mp}. At best they are: {'; '.join(list(over)[:MOST_NAMED])}.",
        )

    def completed(self, reading: Reading, with_rounding: bool = False) -> Completion | None:
        """None if the loads need a moment in a member that can carry none."""
        analysis = self.analysis
        weakest = min((value for value in self.Mp.values() if value), default=ONE)
        cost: Form = {_USE: ONE} | dict.fromkeys(
            range(len(reading.moments)), _KEEP_TO_CLAIM / weakest
        )
        limits, factor = [Row({_USE: ONE})], {CONSTANT: reading.factor}
        if with_rounding and (play := self.factor_doubt * abs(reading.factor)):
            factor = {LOAD_FACTOR: ONE}
            limits += [
                Row(add({LOAD_FACTOR: way * ONE}, {CONSTANT: play - way * reading.factor}))
                for way in (1, -1)
            ]
        capacity = {name: {_USE: ONE} for name in analysis.surfaces}
        program = WorkProgram(
            analysis.kinematics,
            {"": reading.loads},
            cost,
            capacity,
            factor,
            limits,
            analysis.surfaces,
        )
        for i, (place, M, doubt) in enumerate(reading.moments):
            error = add(program.moment("", *place), {CONSTANT: -M})
            free = {CONSTANT: doubt + self.tolerance * (abs(M) + doubt)} if with_rounding else {}
            program.rows += [Row(add(add({i: ONE}, free), error, sign)) for sign in (1, -1)]
            program.rows += [Row({i: ONE})] * with_rounding
        try:
            solution = program.solve_closely()
        except Infeasible:
            return None
        tags = (program.rows[i].tag for i in solution.duals if i >= 0)
        sections = [CrossSection(at.member, at.t, at.after) for at in tags if isinstance(at, Yield)]
        return Completion(program.field(solution, ""), solution.values.get(_USE, ZERO), sections)

    def _at_worst(self, field: MomentField, at: CrossSection) -> str:
        words, surface = (
            self._against_Mp(at[:2], field.moment(*at[:2])),
            self.analysis.surfaces[at.member],
        )
        if not surface.limits_force:
            return words
        N = field.tension(at)
        left = quantity(self.frame, surface.moment_capacity(N))
        return f"{words} and an axial force of {quantity(self.frame, N, FORCE)} leaves {left}"

    def _against_Mp(self, place: Place, M: Fraction) -> str:
        frame = self.frame
        Mp = quantity(frame, self.Mp[frame.members[place[0]].group])
        return f"{quantity(frame, M)} in {phrases.place(frame, place)}, where Mp is {Mp}"
