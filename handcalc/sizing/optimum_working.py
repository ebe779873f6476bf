"""The wording of a least-weight design."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from handcalc.analysis import exhibits
from handcalc.derivation.formulas import linear, number
from handcalc.derivation.given import MP, Mp_symbol, table
from handcalc.derivation.steps import (
    Column,
    Detail,
    Inline,
    Quantity,
    Relation,
    Section,
    Step,
    Text,
)
from handcalc.frame.scalars import ZERO
from handcalc.frame.units import LENGTH, WEIGHT
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.theorems import EXACT_MEMBERS, LimitState, least_stressed

if TYPE_CHECKING:
    from handcalc.sizing.optimum import LeastWeight


def working(design: LeastWeight) -> Iterator[Step]:
    yield Section("The mechanisms that govern", *_mechanisms(design))
    yield Section("Proof that nothing is lighter", *_foulkes(design))
    yield Section("Proof that it is safe", *_moments(design))


def _under(design: LeastWeight, name: str) -> str:
    return f" under {name}" if len(design._states) > 1 else ""


def _mechanisms(design: LeastWeight) -> Iterator[Step]:
    frame = design.frame
    governing = {name: s for name, s in design._states.items() if s.mechanism.hinges}
    if not governing:
        yield Text("None does: the groups' limits alone decide the design.")
    elif len(frame.groups) > 1:
        yield Text(
            "A lightest design may be critical in several ways at once; they are added here."
        )
    for name, whole in governing.items():
        state = whole.scaled(1 / whole.mechanism.unit())
        under, hinges = _under(design, name), exhibits.hinge_list(state.field, state.mechanism)
        made_of = (
            Text(", which is ", exhibits.recipe(state.parts)) if 0 < len(state.parts) <= 16 else ""
        )
        yield Text(
            f"The design{under} is on the point of collapse by a mechanism",
            made_of,
            ". Its hinges are in ",
            hinges,
            ".",
        )
        yield exhibits.mechanism_figure(frame, state.mechanism, f"The mechanism{under}")
        yield Detail(*_work(design, state, under))
        rotations = state.mechanism.rotation_by_group(frame)
        if len(rotations) <= 12:
            terms = ((rotations[g], Mp_symbol(g)) for g in frame.groups if g in rotations)
            yield Relation(
                linear(terms), number(state.work), ">=", "virtual work, for any safe design"
            )


def _work(design: LeastWeight, state: LimitState, under: str) -> Iterator[Step]:
    yield exhibits.hinge_table(
        state.field, state.mechanism, design._Mp, f"Work at the hinges{under}"
    )
    if len(design.frame.members) <= exhibits.SMALL:
        rows = exhibits.load_work_rows(state.field.loads, state.mechanism)
        yield table(exhibits.LOAD_WORK_COLUMNS, rows, f"Work of the loads{under}")


def _foulkes(design: LeastWeight) -> Iterator[Step]:
    frame, states = design.frame, design._states
    scales = [
        Text(f"{name}: " * (len(states) > 1), Quantity(state.mechanism.unit(), LENGTH))
        for name, state in states.items()
        if state.mechanism.hinges
    ]
    rotations = dict.fromkeys(frame.groups, ZERO)
    for state in states.values():
        for group, rotation in state.mechanism.rotation_by_group(frame).items():
            rotations[group] += rotation
    rows: list[list[Inline]] = []
    from_limits = ZERO
    for group, length in frame.group_lengths.items():
        spare = length - rotations[group]
        if abs(spare) <= length * Fraction(1, 10**8):
            spare = ZERO
        from_limits += spare * design._Mp[group]
        note = "equal" if not spare else "held by a limit" if design._Mp[group] else "no moment"
        rows.append([group, length, rotations[group], note])
    multiply = (
        Text("Multiply each work inequality by its factor (", *_joined(scales), ") and add. ")
        if scales
        else ""
    )
    yield Text(
        multiply,
        "Foulkes's condition is that the hinge rotations of each group then add up to its length, "
        "unless the group has no moment or is held by a limit. The left side is then the weight.",
    )
    foulkes = table(
        ["Group", Column("Length", LENGTH), Column("Σ rotation × factor", LENGTH), ""], rows
    )
    yield foulkes if len(rows) <= 12 else Detail(foulkes)
    work = sum((state.work for state in states.values()), ZERO)
    limits = (
        Text(", and the limits add at least ", Quantity(from_limits, WEIGHT)) if from_limits else ""
    )
    yield Text(
        "The right side, the work of the loads, is ",
        Quantity(work, WEIGHT),
        limits,
        ". So no safe design weighs less than ",
        Quantity(work + from_limits, WEIGHT),
        ", which is what this one weighs.",
    )


def _joined(parts: list[Text]) -> list[str | Text]:
    return [piece for part in parts for piece in ("; ", part)][1:]


def _moments(design: LeastWeight) -> Iterator[Step]:
    how = (
        "Both proofs were verified in exact rational arithmetic."
        if design.proof == "exact"
        else f"Both proofs are in floating point, as the frame has over {EXACT_MEMBERS} members."
    )
    yield Text(
        "Moments exist that are in equilibrium with the loads and nowhere pass ", MP, ". ", how
    )
    for name, state in design._states.items():
        under, field = _under(design, name), state.field
        if len(design.frame.members) <= exhibits.SMALL:  # so that Mp is seen only where it governs
            field = least_stressed(Kinematics(design.frame), field, design._Mp)
        yield Detail(
            exhibits.moment_table(field, design._Mp, f"Moments{under}"),
            exhibits.moment_figure(field, f"Bending moments{under}, on the tension side"),
            exhibits.reaction_table(field, f"Reactions{under}"),
        )
