"""What real sections change in a check: the measure of weight, and the strength of the hinges."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from handcalc.analysis.collapse import Collapse, collapse
from handcalc.analysis.collapse_axial import AxialCollapse
from handcalc.errors import about
from handcalc.frame.model import Frame, Frozen
from handcalc.frame.steel import Group
from handcalc.mechanics.axial import Strength
from handcalc.sizing.discrete.options import weight_of
from handcalc.verify.claims import Finding


def section_weight(frame: Frame) -> Fraction | None:
    """Σ length × unit weight, if groups have a `choose` and the design has taken a section."""
    choosing = [group for group in frame.groups.values() if group.choose]
    if not choosing or not all(group.section and group.section.weight for group in choosing):
        return None
    return weight_of(frame, {n: g.section for n, g in frame.groups.items() if g.section})


def weighed(claimed: Fraction, weight: Fraction, tolerance: float) -> Finding:
    return Finding(
        "weight",
        abs(claimed - weight) <= tolerance * weight,
        f"Claimed {float(claimed):.6g}; the sum of length × unit weight is {float(weight):.6g}.",
    )


def with_reduced_strength(
    result: AxialCollapse, judge: Callable[[Collapse], Iterable[Finding]]
) -> Iterator[Finding]:
    """Judge working as it is done by hand: in bending, with each member's Mp reduced first."""
    frame, name = result.frame, result.frame.claim.combination or result.governing
    field = result._field(name) if result._bounds[name] else None
    groups = {}
    for member in frame.members.values():
        strength = Strength.of(frame.groups[member.group])
        Mp = strength.reduced(field.greatest_force(member.name)) if field else strength.Mp
        if field and Mp < strength.Mp:  # where the force varies, the hinge may meet less of it
            Mp = Fraction(f"{float(max(Mp, field.peak(member.name))):.9g}")
        groups[member.name] = Group(member.name, Mp)
    reduced = replace(
        frame,
        members=Frozen({n: replace(member, group=n) for n, member in frame.members.items()}),
        groups=Frozen(groups),
        combinations=Frozen({name: frame.combinations[name]}),
    )
    with about("claim: with each Mp reduced for axial force"):
        findings = list(judge(collapse(reduced)))
    note = " Each member's Mp is first reduced for its axial force at collapse."
    return (replace(finding, reason=finding.reason + note) for finding in findings)
