"""Are the claimed moments in equilibrium, and nowhere over Mp?

A claim may give only some moments. Then it holds if the rest can be chosen to suit.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from handcalc.analysis.collapse import Collapse
from handcalc.frame.model import Frame
from handcalc.frame.scalars import ONE, ZERO
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism, Place
from handcalc.mechanics.programs import WorkProgram, Yield
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import mechanisms_within
from handcalc.solvers.linear import CONSTANT, Form, add
from handcalc.solvers.simplex import Infeasible, Row
from handcalc.verify.claims import MOST_NAMED, Finding, figure, place_name

_USE = "utilisation"
_KEEP_TO_CLAIM = 1000  # how much dearer it is to move a claimed moment than to pass Mp
_SIGNS_REVERSED = (
    "They would balance with every sign reversed: a positive moment puts tension on the "
    "right-hand side of a member, seen from its start."
)
_UNFACTORED = "They would balance the loads at a load factor of 1."


class Breach(NamedTuple):
    share: float  # of the size of the equation's terms
    words: str


def moments(result: Collapse, tolerance: float) -> Iterator[Finding]:
    frame, claim = result.frame, result.frame.claim
    kinematics = result._kinematics
    equations = mechanisms_within(kinematics, claim.moments)
    names = [claim.combination] if claim.combination else list(frame.combinations)
    readings = [
        (name, factor, Loads(frame, frame.loadings[name]))
        for name in sorted(names, key=result.load_factors.__getitem__)
        for factor in _factors(result, name)
    ]
    pins = list(_moments_at_pins(kinematics, tolerance))
    tried = [
        ([*pins, *_breaches(equations, loads, factor, tolerance)], name, factor, loads)
        for name, factor, loads in readings
    ]
    breaches, name, factor, loads = min(tried, key=lambda one: sum(b.share for b in one[0]))
    under = f"at a load factor of {float(factor):.5g}" + f" under {name}" * (len(names) > 1)
    if breaches:
        words = " ".join(breach.words for breach in breaches[:MOST_NAMED])
        for other, hint in ((-factor, _SIGNS_REVERSED), (ONE, _UNFACTORED)):
            if not pins and not any(_breaches(equations, loads, other, tolerance)):
                words += f" {hint}"
        yield Finding(
            "moments: equilibrium", False, f"They are not in equilibrium {under}. {words}"
        )
    else:
        yield Finding(
            "moments: equilibrium", True, f"They break no equation of equilibrium {under}."
        )

    Mp = frame.plastic_moments()
    over = [
        _over(frame, place, M, Mp)
        for place, M in claim.moments.items()
        if abs(M) > Mp[frame.members[place[0]].group] * (1 + tolerance)
    ]
    if over:
        yield Finding(
            "moments: yield", False, "They exceed Mp: " + "; ".join(over[:MOST_NAMED]) + "."
        )
    elif breaches:
        yield Finding("moments: yield", True, "None of those given exceeds Mp.")
    else:
        yield _implied_yield(kinematics, loads, factor, tolerance)


def _factors(result: Collapse, combination: str) -> list[Fraction]:
    """Moments given with no load factor may be those under the loads, or those at collapse."""
    claimed, found = result.frame.claim.load_factor, result._bounds[combination]
    if claimed is not None:
        return [claimed]
    return [ONE, found.upper] if found else [ONE]


def _moments_at_pins(kinematics: Kinematics, tolerance: float) -> Iterator[Breach]:
    frame, claimed = kinematics.frame, kinematics.frame.claim.moments
    largest = max(map(abs, claimed.values()))
    for (member, t), M in claimed.items():
        pinned = t in (0, 1) and (member, int(t)) not in kinematics.rigid_ends
        if pinned and abs(M) > tolerance * largest:
            where = place_name(frame, (member, t))
            yield Breach(
                float(abs(M) / largest),
                f"{where} turns freely, so its moment must be 0, not {figure(frame, M)}.",
            )


def _breaches(
    equations: Sequence[Mechanism], loads: Loads, factor: Fraction, tolerance: float
) -> Iterator[Breach]:
    frame, claimed = loads.frame, loads.frame.claim.moments
    largest = max(map(abs, claimed.values()))
    for mechanism in equations:
        terms = [claimed[place] * rotation for place, rotation in mechanism.hinges.items()]
        internal, external = sum(terms, ZERO), factor * mechanism.external_work(loads)
        size = max(sum(map(abs, terms), ZERO), largest, abs(external))
        if abs(internal - external) > tolerance * size:
            yield Breach(
                float(abs(internal - external) / size),
                f"The equation of {mechanism.name} is out by "
                f"{figure(frame, abs(internal - external))}: the moments give "
                f"{float(internal):.5g} where the loads need {float(external):.5g}.",
            )


def _implied_yield(
    kinematics: Kinematics, loads: Loads, factor: Fraction, tolerance: float
) -> Finding:
    """Complete the moment field so as to pass Mp least, and see whether it must."""
    frame, claimed, Mp = (
        kinematics.frame,
        kinematics.frame.claim.moments,
        kinematics.frame.plastic_moments(),
    )
    capacity = {name: add({}, {_USE: Mp[m.group]}) for name, m in frame.members.items()}
    weakest = min((value for value in Mp.values() if value), default=ONE)
    cost: Form = {_USE: ONE} | dict.fromkeys(claimed, _KEEP_TO_CLAIM / weakest)
    program = WorkProgram(
        kinematics, {"": loads}, cost, capacity, {CONSTANT: factor}, [Row({_USE: ONE})]
    )
    for place, M in claimed.items():
        error = add(program.moment("", *place), {CONSTANT: -M})
        program.rows += [Row(add({place: ONE}, error, sign)) for sign in (1, -1)]
    try:
        solution = program.solve_closely()
    except Infeasible:
        return Finding("moments: yield", False, "They need a moment in a member whose Mp is 0.")
    if solution.values.get(_USE, ZERO) <= 1 + 2 * tolerance:
        return Finding(
            "moments: yield", True, "Neither they nor the moments that follow from them exceed Mp."
        )
    field = program.field(solution, "")
    places = {
        (tag.member, tag.t) for i in solution.duals if isinstance(tag := program.rows[i].tag, Yield)
    }
    over = dict.fromkeys(_over(frame, place, field.moment(*place), Mp) for place in sorted(places))
    return Finding(
        "moments: yield",
        False,
        "Equilibrium with them makes other moments exceed Mp. At best they are: "
        + "; ".join(list(over)[:MOST_NAMED])
        + ".",
    )


def _over(frame: Frame, place: Place, M: Fraction, Mp: Mapping[str, Fraction]) -> str:
    strength = Mp[frame.members[place[0]].group]
    return (
        f"{figure(frame, M)} in {place_name(frame, place)}, where Mp is {figure(frame, strength)}"
    )
