"""Simple mechanisms, those with one degree of freedom: finding them, and naming them."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction

from handcalc.algebra.scalars import ZERO
from handcalc.frame.model import Frame
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.mechanisms import Mechanism, Place, combine, name_of
from handcalc.mechanics.stability import combinations_within
from handcalc.solvers.linear import Echelon
from handcalc.tolerances import GAP

Parts = Sequence[tuple[Mechanism, Fraction]]
MOST_NAMED = 6  # parts, in the name of a mechanism


def mechanisms_at(kinematics: Kinematics, places: Collection[Place]) -> list[Mechanism]:
    """A basis for the mechanisms that hinge only at these places, each named as `title` names it.

    A movement that needs no hinge at all is left out, and two that differ by one count as one.
    """
    frame, found, rotations = kinematics.frame, [], Echelon(tolerance=GAP)
    for parts in combinations_within(kinematics, places):
        mechanism = combine(parts).without_noise(frame)
        if rotations.include({at: Fraction(turn) for at, turn in mechanism.hinges.items()}):
            found.append(combine([(mechanism, Fraction(1))], title(frame, parts, mechanism)))
    return found


def title(frame: Frame, parts: Parts, whole: Mechanism) -> str:
    """Such as "sway", or "combined (beam BD + sway)".

    A part is named only if a hinge of its own is left: an overhang that tilts makes no difference.
    """
    points = {_point(frame, place) for place in whole.hinges}
    left = [(m, k) for m, k in parts if not points.isdisjoint(_point(frame, at) for at in m.hinges)]
    named = [(m, k) for m, k in left or parts if not m.only_turns_joints] or parts
    if len(named) > MOST_NAMED:
        return "combined"
    return f"combined ({name_of(named)})" if len(named) > 1 else name_of(named)


def _point(frame: Frame, place: Place) -> str | Place:
    member, t = place
    return frame.members[member].nodes[int(t)] if t in (0, 1) else place


def simple_parts(kinematics: Kinematics, whole: Mechanism) -> Iterator[tuple[Mechanism, Fraction]]:
    """Simple mechanisms, with their multiples, that add up to this one with no hinge cancelled.

    So if the whole is a mechanism of collapse, each of them is one too.
    """
    rest = whole
    while rest.hinges and (simple := _simple_within(kinematics, rest)):
        multiple = min(rest.hinges[at] / rotation for at, rotation in simple.hinges.items())
        yield simple, multiple
        size = max(map(abs, rest.hinges.values()))
        rest = _without_traces(combine([(rest, Fraction(1)), (simple, -multiple)]), size)


def _simple_within(kinematics: Kinematics, mechanism: Mechanism) -> Mechanism | None:
    """Close hinges one by one, keeping the sign of the others, until one freedom is left."""
    while len(basis := mechanisms_at(kinematics, mechanism.hinges)) > 1:
        size = max(map(abs, mechanism.hinges.values()))
        other = min(basis, key=lambda one: len(one.hinges))
        step = min((mechanism.hinges[at] / r for at, r in other.hinges.items()), key=abs)
        closed = _without_traces(combine([(mechanism, Fraction(1)), (other, -step)]), size)
        if not closed.hinges:  # the two were one, but for rounding
            basis = [other]
            break
        mechanism = closed
    if not basis:
        return None
    place, rotation = next(iter(basis[0].hinges.items()))
    return basis[0].times(Fraction(1 if mechanism.hinges.get(place, ZERO) * rotation > 0 else -1))


def _without_traces(mechanism: Mechanism, size: Fraction) -> Mechanism:
    hinges = {at: r for at, r in mechanism.hinges.items() if abs(r) > GAP * size}
    return Mechanism(mechanism.name, mechanism.motion, hinges)
