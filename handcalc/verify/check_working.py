"""The wording of a check."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from handcalc.analysis import collapse_working
from handcalc.analysis.collapse_axial import AxialCollapse
from handcalc.analysis.exhibits import SMALL
from handcalc.derivation import given
from handcalc.derivation.given import MP, brief, table
from handcalc.derivation.steps import (
    Column,
    Derivation,
    Inline,
    Quantity,
    Section,
    Step,
    Strong,
    Text,
)
from handcalc.frame.units import MOMENT, WEIGHT

if TYPE_CHECKING:
    from handcalc.verify.check import Check


def derive(check: Check) -> Derivation:
    return given.derivation(
        check.frame,
        "Check of a hand design",
        Section("Verdict", *_verdict(check), *given.warnings(check.warnings)),
        Section("The claimed working", *_claims(check)),
        *check.collapse._wording.opening,
        *check.collapse._wording.working,
        *collapse_working.slenderness(check.collapse),
        Section("Utilisation", *_utilisation(check)),
        collapse_working.proof(check.collapse),
        given.source(collapse_working.SOURCE),
    )


def _verdict(check: Check) -> Iterator[Step]:
    safety = "The design is safe." if check.safe else "The design is NOT safe."
    wrong = [_name(claim.claim) for claim in check.claims if not claim.holds]
    working = (
        f" The working is wrong: see {', '.join(wrong)} below."
        if wrong
        else " The working is right." * bool(check.claims)
    )
    slender = " It FAILS the limit on slenderness." * bool(check.collapse._too_slender)
    yield Text(Strong(safety + slender + working))
    yield from collapse_working.answer(check.collapse)
    weight, least = _weights(check)
    best = "the lightest safe design" + " from the lists" * bool(check._lightest)
    if isinstance(check.collapse, AxialCollapse) and not check._lightest:
        best += " in bending alone"
    if check.excess:
        side = " % over" if check.excess > 0 else " % under"
        against = Text(abs(100 * check.excess), f"{side} that of {best}, ", least)
    else:
        against = Text(f"the same as that of {best}")
    yield Text("Its weight is ", weight, ": ", against, ".")


def _weights(check: Check) -> tuple[Quantity, Quantity]:
    """The design's, and the least."""
    if check._lightest:
        unit = check._lightest.weight_unit
        return Quantity(check.weight, unit=unit), Quantity(check.optimum.weight, unit=unit)
    exact = check.frame.weight(check.frame.plastic_moments())
    return Quantity(exact, WEIGHT), Quantity(check.optimum.weight, WEIGHT)


def _name(claim: str) -> str:
    subject, _, aspect = claim.replace("_", " ").partition(": ")
    return f"{subject} ({aspect})" if aspect else subject


def _claims(check: Check) -> Iterator[Step]:
    if not check.claims:
        return
    for claim in check.claims:
        verdict = "right" if claim.holds else "WRONG"
        name = _name(claim.claim)
        yield Text(Strong(f"{name[0].upper()}{name[1:]}: {verdict}."), " ", claim.reason)
    yield Text(
        "Claimed figures are allowed ",
        Quantity(round(100 * check.tolerance, 10), given=True),
        " % for hand rounding; moments that follow from claimed ones, twice that.",
    )


def _utilisation(check: Check) -> Iterator[Step]:
    frame, Mp = check.frame, check.frame.plastic_moments()
    most_used = max(frame.members, key=check.utilisation.__getitem__)
    yield Text(
        "A member's utilisation is ",
        "the share of the yield condition that its moment and axial force take up at collapse"
        if isinstance(check.collapse, AxialCollapse)
        else Text("its greatest moment at collapse over its ", MP),
        ", divided by the load factor, in the worst combination. Over 1 is unsafe. The greatest "
        "is ",
        check.utilisation[most_used],
        f", in {most_used}.",
    )
    members = list(frame.members.values())
    if len(members) > SMALL:
        members.sort(key=lambda member: -check.utilisation[member.name])
    rows: list[list[Inline]] = [
        [
            m.name,
            m.group,
            given.given(Mp[m.group]),
            check.utilisation[m.name],
            check.optimum.Mp[m.group],
        ]
        for m in members
    ]
    columns: list[Column | Inline] = [
        "Member",
        "Group",
        Column(MP, MOMENT),
        "Utilisation",
        Column(Text(MP, " in the lightest design"), MOMENT),
    ]
    yield brief(table(columns, rows))
