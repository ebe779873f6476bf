"""The wording of a least-weight design."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isclose

from handcalc.algebra.scalars import ONE, ZERO
from handcalc.crossing import limit_states
from handcalc.crossing.indeterminacy import OpenForces
from handcalc.derivation.formulas import written_sum
from handcalc.derivation.steps import (
    Column,
    Inline,
    Products,
    Quantity,
    Relation,
    Section,
    Step,
    Text,
    listing,
)
from handcalc.exhibits import given
from handcalc.exhibits import plastic as exhibits
from handcalc.exhibits.given import MP, Mp_symbol, brief, table
from handcalc.frame.units import LENGTH, WEIGHT
from handcalc.mechanics.kinematics import Kinematics
from handcalc.sizing.optimum.method import MOST_WORKED, GoverningMechanism, ProvedMinimum
from handcalc.textbook import design_working
from handcalc.textbook.collapse_working import left_out
from handcalc.textbook.method import MOST_COMBINED, likeness
from handcalc.textbook.notation import written
from handcalc.tolerances import HAND_ROUNDING, LP_ROUNDING
from handcalc.virtual_work.theorems import EXACT_MEMBERS, least_stressed

Governing = Sequence[GoverningMechanism]


def working(design: ProvedMinimum) -> Iterator[Step]:
    governing = list(_scaled_as_twins(design.governing))
    yield Section("The mechanisms that govern", *_mechanisms(design, governing))
    yield Section("Proof that nothing is lighter", *_foulkes(design, governing))
    yield Section("Proof that it is safe", *_moments(design))


def _scaled_as_twins(governing: Governing) -> Iterator[GoverningMechanism]:
    """Each mechanism moved as far as the first like it, whose working it borrows."""
    for one in governing:
        first = next((other for other in governing if _alike(one, other)), one)
        theirs, own = (
            max(map(abs, m.mechanism.hinges.values()), default=ONE) for m in (first, one)
        )
        scale = theirs / own
        yield replace(one, mechanism=one.mechanism.times(scale), multiple=one.multiple / scale)


def _mechanisms(design: ProvedMinimum, governing: Governing) -> Iterator[Step]:
    frame = design.frame
    if not governing:
        yield Text("None does: the groups' limits alone decide the design.")
    for number, one in enumerate(governing, 1):
        name = one.worked.name if one.worked else "all that govern, added together"
        title = (
            f"Mechanism {number}: " * (len(governing) > 1)
            + name
            + given.under(frame, one.combination)
        )
        title = title[0].upper() + title[1:]
        twin = next(
            (n for n, other in enumerate(governing[: number - 1], 1) if _alike(one, other)), 0
        )
        if twin:
            steps = _as_twin(design, one, twin)
        elif number > 1 and len(frame.members) > MOST_COMBINED:  # one in full shows the way
            steps = _in_summary(design, one, title)
        else:
            steps = _mechanism(design, one, title)
        yield Section(title, *steps)


def _alike(one: GoverningMechanism, other: GoverningMechanism) -> bool:
    """Whether one is the other's mirror image, or the same in another bay."""
    if not one.worked or not other.worked:
        return False
    works = (
        float(each.worked.equation.external / each.worked.equation.largest_rotation)
        for each in (one, other)
        if each.worked
    )
    return likeness(one.worked) == likeness(other.worked) and isclose(
        *works, rel_tol=HAND_ROUNDING / 100
    )


def _as_twin(design: ProvedMinimum, one: GoverningMechanism, twin: int) -> Iterator[Step]:
    field = design.states[one.combination].field
    hinges = exhibits.hinge_list(field, one.mechanism)
    yield Text(
        "Its hinges are in ", hinges, f". It is worked just as mechanism {twin} is, and gives"
    )
    yield from _condition(design, one)


def _mechanism(design: ProvedMinimum, one: GoverningMechanism, caption: str) -> Iterator[Step]:
    if reason := left_out(one.worked):
        yield Text(reason)
    if one.worked:
        yield from design_working.mechanism(one.worked, caption)
        if one.worked.equation.setting.shares_Mp:
            places = listing(
                Text(x, " = ", Quantity(float(distance), LENGTH))
                for x, distance in one.worked.distances.items()
            )
            yield Text(
                Text("Keep ", places, ", and give") if one.worked.distances else "Give",
                " each hinge the plastic moment of its own group. For the proof below, that is",
            )
            yield from _condition(design, one)
    else:
        yield from _in_summary(design, one, caption)


def _in_summary(design: ProvedMinimum, one: GoverningMechanism, caption: str) -> Iterator[Step]:
    field = design.states[one.combination].field
    yield Text("Its hinges are in ", exhibits.hinge_list(field, one.mechanism), ".")
    yield from exhibits.in_summary(field, one.combination, one.mechanism, design.Mp, caption)
    yield from _condition(design, one)


def _condition(design: ProvedMinimum, one: GoverningMechanism) -> Iterator[Step]:
    """The work inequality in numbers, with any span hinge where it forms."""
    if len(rotations := one.mechanism.rotation_by_group(design.frame)) <= 12:
        work = one.mechanism.external_work(design.states[one.combination].field.loads)
        absorbed = written_sum(
            written(turn) * Mp_symbol(group) for group, turn in rotations.items()
        )
        yield Relation(absorbed, written(work), ">=", "virtual work, for any safe design")


def _foulkes(design: ProvedMinimum, governing: Governing) -> Iterator[Step]:
    frame, states = design.frame, design.states
    rotations = dict.fromkeys(frame.groups, ZERO)
    for state in states.values():
        for group, rotation in state.mechanism.rotation_by_group(frame).items():
            rotations[group] += rotation
    turns = [one.mechanism.rotation_by_group(frame) for one in governing]
    itemised = len(governing) <= MOST_WORKED
    rows: list[list[Inline]] = []
    from_limits = ZERO
    for group, length in frame.group_lengths.items():
        spare = length - rotations[group]
        if abs(spare) <= length * LP_ROUNDING:
            spare = ZERO
        from_limits += spare * design.Mp[group]
        note = "equal" if not spare else "held by a limit" if design.Mp[group] else "no moment"
        own = [float(turn[group]) if group in turn else "" for turn in turns] * itemised
        rows.append([group, *own, float(rotations[group]), length, note])
    factors = listing(Quantity(float(one.multiple), LENGTH) for one in governing)
    several = len(governing) > 1
    yield Text(
        Text(f"Multiply the work {'inequalities' if several else 'inequality'} by ", factors)
        if governing
        else "",
        (", in turn, and add. " if several else ". ") * bool(governing),
        "Foulkes's condition is that the hinge rotations of each group then add up to its length, "
        "unless the group has no moment or is held by a limit. The left side is then the weight.",
    )
    each = [f"In {n}" if several else "Rotation" for n in range(1, len(governing) + 1)] * itemised
    columns = Column("Σ rotation × factor", LENGTH), Column("Length", LENGTH)
    caption = "The total rotation of each group's hinges"
    yield brief(table(["Group", *each, *columns, ""], rows, caption))
    work = sum((state.work for state in states.values()), ZERO)
    limits = (
        Text(", and the limits add at least ", Quantity(from_limits, WEIGHT)) if from_limits else ""
    )
    yield Text(
        "The right side, the work of the loads, is ",
        Text(_products(design, governing), " = ") if governing and itemised else "",
        Quantity(work, WEIGHT),
        limits,
        ". So no safe design weighs less than ",
        Quantity(work + from_limits, WEIGHT),
        ", which is what this one weighs.",
    )


def _products(design: ProvedMinimum, governing: Governing) -> Products:
    """Each mechanism's factor times the work of its loads, as a sum."""
    loads = {name: state.field.loads for name, state in design.states.items()}
    terms = (
        (one.multiple, one.mechanism.external_work(loads[one.combination])) for one in governing
    )
    return Products(tuple(terms))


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
    others = {}
    for name, state in design.states.items():
        under, field = given.under(design.frame, name), state.field
        if len(design.frame.members) <= exhibits.SMALL:  # so that Mp is seen only where it governs
            field = least_stressed(Kinematics(design.frame), field, surfaces)
        if state.mechanism.hinges or len(design.states) == 1:
            open_forces = OpenForces(field.loads, state.mechanism, surfaces)
            yield exhibits.statics(field, design.Mp, under, open_forces)
        else:
            others[name] = field
    if others:
        yield exhibits.statics_together(others, design.Mp)
