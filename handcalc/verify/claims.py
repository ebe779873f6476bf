"""Is the claimed load factor, weight and strength right?"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import inf

from handcalc.analysis.collapse import Collapse, collapse
from handcalc.frame.model import Frame
from handcalc.frame.units import LENGTH, MOMENT, Dimension
from handcalc.mechanics.mechanisms import Place

MOST_NAMED = 8  # faults of one kind, in one finding


@dataclass(frozen=True)
class Finding:
    claim: str
    holds: bool
    reason: str


def figure(frame: Frame, value: Fraction | float, dimension: Dimension = MOMENT) -> str:
    return f"{float(value):.5g} {frame.units.label(dimension)}".strip()


def place_name(frame: Frame, place: Place) -> str:
    member, t = frame.members[place[0]], place[1]
    if t in (0, 1):
        return f"{member.name} at {member.nodes[int(t)]}"
    return f"{member.name} at {figure(frame, t * member.length, LENGTH)} from {member.start.name}"


def figures(result: Collapse, tolerance: float) -> Iterator[Finding]:
    frame, claim = result.frame, result.frame.claim
    if claim.load_factor is not None:
        yield _load_factor(result, float(claim.load_factor), tolerance)
    strengths = frame.plastic_moments() | dict(claim.Mp)
    if claim.Mp:
        yield _strengths(result, strengths, tolerance)
    if claim.weight is not None:
        weight = frame.weight(strengths)
        yield Finding(
            "weight",
            abs(claim.weight - weight) <= tolerance * weight,
            f"Claimed {float(claim.weight):.6g}; the sum of length × Mp is {float(weight):.6g}.",
        )


def _load_factor(result: Collapse, claimed: float, tolerance: float) -> Finding:
    true = result.load_factors[result.frame.claim.combination or result.governing]
    if true == inf:
        return Finding("load_factor", False, "This combination can never cause collapse.")
    reason = f"Claimed {claimed:.5g}; the collapse load factor is {true:.5g}."
    if true * (1 - tolerance) <= claimed <= true * (1 + tolerance):
        return Finding("load_factor", True, reason)
    side = "overstates the strength" if claimed > true else "is on the safe side, but too low"
    return Finding("load_factor", False, f"{reason} The claim {side}.")


def _strengths(result: Collapse, strengths: dict[str, Fraction], tolerance: float) -> Finding:
    frame = result.frame
    if negative := [group for group, Mp in strengths.items() if Mp < 0]:
        return Finding("Mp", False, f"The plastic moment of {negative[0]} is negative.")
    if strengths != frame.plastic_moments():
        result = collapse(frame.with_Mp(strengths))
    enough = result.load_factor >= 1 - tolerance
    return Finding(
        "Mp",
        enough,
        f"With these plastic moments the frame collapses at a load factor of "
        f"{result.load_factor:.5g}, so they are {'enough' if enough else 'too small'}.",
    )
