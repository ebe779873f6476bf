"""The wording of a least-weight design."""

from __future__ import annotations

from collections.abc import Iterator

from handcalc.algebra.scalars import ZERO
from handcalc.crossing import limit_states
from handcalc.crossing.indeterminacy import OpenForces
from handcalc.derivation.formulas import number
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
from handcalc.exhibits import given
from handcalc.exhibits import plastic as exhibits
from handcalc.exhibits.given import MP, Mp_sum, brief, table
from handcalc.frame.units import LENGTH, WEIGHT
from handcalc.mechanics.kinematics import Kinematics
from handcalc.sizing.optimum.method import ProvedMinimum
from handcalc.tolerances import LP_ROUNDING
from handcalc.virtual_work.theorems import EXACT_MEMBERS, least_stressed


def working(design: ProvedMinimum) -> Iterator[Step]:
    yield Section("The mechanisms that govern", *_mechanisms(design))
    yield Section("Proof that nothing is lighter", *_foulkes(design))
    yield Section("Proof that it is safe", *_moments(design))


def _mechanisms(design: ProvedMinimum) -> Iterator[Step]:
    frame = design.frame
    governing = {name: s for name, s in design.states.items() if s.mechanism.hinges}
    if not governing:
        yield Text("None does: the groups' limits alone decide the design.")
    elif len(frame.groups) > 1:
        yield Text(
            "A lightest design may be critical in several mechanisms at once. Any such are added "
            "into one here."
        )
    for name, whole in governing.items():
        state = whole.scaled(1 / whole.mechanism.unit())
        under, hinges = (
            given.under(design.frame, name),
            exhibits.hinge_list(state.field, state.mechanism),
        )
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
        caption = f"Work at the hinges{under}"
        yield Detail(exhibits.hinge_table(state.field, state.mechanism, design.Mp, caption))
        yield from exhibits.load_work(state.field.loads, state.mechanism, under)
        rotations = state.mechanism.rotation_by_group(frame)
        if len(rotations) <= 12:
            absorbed, label = Mp_sum(frame, rotations), "virtual work, for any safe design"
            yield Relation(absorbed, number(state.work), ">=", label)


def _foulkes(design: ProvedMinimum) -> Iterator[Step]:
    frame, states = design.frame, design.states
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
        if abs(spare) <= length * LP_ROUNDING:
            spare = ZERO
        from_limits += spare * design.Mp[group]
        note = "equal" if not spare else "held by a limit" if design.Mp[group] else "no moment"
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
    columns = Column("Length", LENGTH), Column("Σ rotation × factor", LENGTH)
    yield brief(table(["Group", *columns, ""], rows))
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


def _moments(design: ProvedMinimum) -> Iterator[Step]:
    how = (
        "Both proofs were verified in exact rational arithmetic."
        if limit_states.is_exact(design.frame)
        else f"Both proofs are in floating point, as the frame has over {EXACT_MEMBERS} members."
    )
    yield Text(
        "Moments exist that are in equilibrium with the loads and nowhere pass ", MP, ". ", how
    )
    surfaces = design.frame.yield_surfaces(design.Mp)
    for name, state in design.states.items():
        under, field = given.under(design.frame, name), state.field
        if len(design.frame.members) <= exhibits.SMALL:  # so that Mp is seen only where it governs
            field = least_stressed(Kinematics(design.frame), field, surfaces)
        open_forces = OpenForces(field.loads, state.mechanism, surfaces)
        yield exhibits.statics(field, design.Mp, under, open_forces)
