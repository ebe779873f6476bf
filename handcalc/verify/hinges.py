"""Are the claimed hinges a mechanism, and is it the lowest?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from handcalc.analysis.collapse import Collapse
from handcalc.analysis.records import in_order
from handcalc.derivation.given import under
from handcalc.derivation.steps import some
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism, Place, combine, name_of
from handcalc.mechanics.programs import WorkProgram, Yield
from handcalc.mechanics.spans import Loads
from handcalc.mechanics.stability import free_movements, mechanisms_within
from handcalc.solvers.linear import CONSTANT, add
from handcalc.solvers.simplex import Simplex, Unbounded
from handcalc.verify.claims import MOST_NAMED, Finding, place_name


@dataclass(frozen=True)
class Tried:
    """The lowest mechanism that hinges only where claimed."""

    combination: str
    load_factor: Fraction
    mechanism: Mechanism


def hinges(result: Collapse, tolerance: float) -> Finding:
    frame, claim = result.frame, result.frame.claim
    kinematics, Mp = result._kinematics, frame.plastic_moments()
    names = [claim.combination] if claim.combination else list(frame.combinations)
    for claimed in (claim.hinges, _unrounded(result, tolerance)):
        if tried := [found for n in names if (found := _lowest(kinematics, n, Mp, claimed))]:
            break
    else:
        return Finding("hinges", False, _why_not(kinematics))
    best = min(tried, key=lambda found: found.load_factor)
    governing = claim.combination or result.governing
    factor, true = float(best.load_factor), result.load_factors[governing]
    gives = f"The claimed hinges are a mechanism, with a load factor of {factor:.5g}"
    if claim.load_factor is not None:
        worked = any(
            abs(claim.load_factor - t.load_factor) <= tolerance * t.load_factor for t in tried
        )
        gives += (
            ", so it is worked correctly" if worked else f", not {float(claim.load_factor):.5g}"
        )
    if factor > true * (1 + tolerance):
        return Finding(
            "hinges",
            False,
            f"{gives}. But that is only an upper bound: a lower mechanism exists. It is "
            f"{_describe(result, governing)}; its load factor is {true:.5g}.",
        )
    spare = (place for place in claimed if place not in best.mechanism.hinges)
    idle = (at for at in spare if not _can_yield(result, best.combination, at, true, tolerance))
    if places := ", ".join(place_name(frame, place) for place in islice(idle, MOST_NAMED)):
        reason = f"{gives}. But no hinge forms in {places}: the moment there stays below Mp."
        return Finding("hinges", False, reason)
    if factor > true * (1 + 1e-6):
        return Finding(
            "hinges", True, f"{gives}. That is within rounding of the least, {true:.5g}."
        )
    return Finding("hinges", True, f"{gives}. No mechanism is lower.")


def _unrounded(result: Collapse, tolerance: float) -> list[Place]:
    """Some mechanisms exist only with a hinge at one exact place, which a claim will round."""
    true = [at for found in result._bounds.values() if found for at in found.state.mechanism.hinges]
    return [
        next((at for at in true if at[0] == member and abs(at[1] - t) <= tolerance), (member, t))
        for member, t in result.frame.claim.hinges
    ]


def _program(kinematics: Kinematics, combination: str, Mp: Mapping[str, Fraction]) -> WorkProgram:
    loads = Loads(kinematics.frame, kinematics.frame.loadings[combination])
    return WorkProgram.for_collapse(kinematics, {combination: loads}, Mp)


def _lowest(
    kinematics: Kinematics, combination: str, Mp: Mapping[str, Fraction], claimed: Sequence[Place]
) -> Tried | None:
    program = _program(kinematics, combination, Mp)
    program.rows[:] = [row for row in program.rows if row.equality]
    for member, t in claimed:
        program.rows += [program.yield_row(Yield(combination, member, t, sign)) for sign in (1, -1)]
    try:
        solution = Simplex(program.cost, program.rows).solve()
    except Unbounded:
        return None
    mechanism = combine(program.multiples(solution.duals, combination))
    return Tried(combination, -solution.objective, mechanism)


def _can_yield(
    result: Collapse, combination: str, place: Place, true: float, tolerance: float
) -> bool:
    """Whether a section that the mechanism does not need can reach Mp all the same."""
    kinematics, Mp, (member, t) = result._kinematics, result.frame.plastic_moments(), place
    if t in (0, 1) and (member, int(t)) not in kinematics.rigid_ends:
        return True  # a real pin, which is a hinge already
    enough = Mp[result.frame.members[member].group] * (1 - 2 * tolerance)
    if (found := result._bounds[combination]) and abs(found.state.field.moment(*place)) >= enough:
        return True
    collapse = _program(kinematics, combination, Mp)
    factor = Fraction(true * (1 - 1e-8)).limit_denominator(10**30)
    for sign in (1, -1):
        program = WorkProgram(kinematics, collapse.loads, {}, collapse.capacity, {CONSTANT: factor})
        program.cost = add({}, program.moment(combination, *place), -sign)
        if -program.solve_closely().objective >= enough:
            return True
    return False


def _why_not(kinematics: Kinematics) -> str:
    movements = mechanisms_within(kinematics, kinematics.frame.claim.hinges)
    if len(movements) > len(free_movements(kinematics)):
        return (
            "The claimed hinges let the frame move, but the loads do no work in that "
            "movement, so it is no mechanism of collapse."
        )
    return "The claimed hinges are no mechanism: with only these, the frame is still rigid."


def _describe(result: Collapse, combination: str) -> str:
    found = result._bounds[combination]
    assert found
    state = found.state
    name = name_of(state.parts) or "one"
    hinged = in_order(state.field, state.mechanism.hinges)
    places = some((place_name(result.frame, at) for at in hinged), 2 * MOST_NAMED)
    combined = " combined" * (" + " in name)
    return f"{name}{combined}, with hinges in {places}{under(result.frame, combination)}"
