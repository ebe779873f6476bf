"""The wording of a design by introduced hinges."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from handcalc.derivation.steps import (
    Column,
    Inline,
    Quantity,
    Relation,
    Section,
    Step,
    Table,
    Text,
)
from handcalc.elasticity.envelopes import critical_places
from handcalc.elasticity.redundants import unit_residuals
from handcalc.exhibits import elastic as shown
from handcalc.exhibits.elastic import EI
from handcalc.exhibits.given import (
    MP,
    WEIGHT_SYMBOL,
    Mp_sum,
    answer_table,
    brief,
    table,
    under,
)
from handcalc.exhibits.plastic import place_text
from handcalc.frame.units import LENGTH, MOMENT, NUMBER
from handcalc.sizing.introduced_hinges.method import HingeDesign, LimitCheck
from handcalc.sizing.residuals.working import hinges_introduced, proof

MOST_HINGES = 18  # of a table of unit rotations
PHI, ELASTIC = sp.symbols("phi m_0")


def _subject(check: LimitCheck) -> str:
    return f"{check.on} at node {check.node}" if check.node else "hinge rotation"


def exceeded(check: LimitCheck) -> str:
    return (
        f"The limit on {_subject(check)} holds in the formulation, but the real frame exceeds it "
        "when it is loaded from zero."
    )


def answer(design: HingeDesign) -> Iterator[Step]:
    if not design.limits:
        return
    rows: list[list[Inline]] = []
    for check in design.limits:
        sizes = shown.tidy([check.limit, check.formulation, check.loading])
        cells = (Quantity(size, LENGTH if check.node else NUMBER) for size in sizes)
        rows.append([_subject(check), *cells, "kept" if check.kept else "EXCEEDED"])
    yield Text("The least weight above ignores these limits:")
    yield answer_table(["Limit on", "Limit", "In the formulation", "Loaded from zero", ""], rows)


def steps(design: HingeDesign) -> Iterator[Step]:
    yield Section("Introduced hinges", *_hinges(design))
    yield Section("The linear program", *_program(design))
    if design.limits:
        yield Section("What the limits guarantee", *_GUARANTEE)
    yield proof(design.sizes)


def _hinges(design: HingeDesign) -> Iterator[Step]:
    yield hinges_introduced(design.frame, design.hinges)
    yield from shown.stiffnesses(design.sizes.demand.stiffness.rigidities)
    if len(design.hinges) > MOST_HINGES:
        yield Text(f"The moments from unit rotations are tabled for up to {MOST_HINGES} hinges.")
        return
    yield brief(_unit_table(design))


def _unit_table(design: HingeDesign) -> Table:
    sizes = design.sizes
    stiffness, envelopes = sizes.demand.stiffness, sizes.demand.envelopes
    along = [critical_places([e], 1, sizes.residuals[name]) for name, e in envelopes.items()]
    places = shown.carrying(
        stiffness, [sorted(set().union(*ts)) for ts in zip(*along, strict=True)]
    )
    units = unit_residuals(stiffness, design.hinges)
    turned = shown.tidy([units[:, i] @ (1 - t, t) for i, t in places])
    loaded = shown.tidy([[e.at(i, t)[0] for e in envelopes.values()] for i, t in places])
    rows = [
        [shown.place(stiffness, *at), *by_hinge, *by_loads]
        for at, by_hinge, by_loads in zip(places, turned, loaded, strict=True)
    ]
    scale = EI if stiffness.rigidities.relative else 1
    columns: list[Column | Inline] = [
        sp.Eq(scale * sp.Symbol(f"phi_{j}"), 1) for j in range(1, len(units) + 1)
    ]
    columns += [Column(Text(ELASTIC, under(design.frame, name)), MOMENT) for name in envelopes]
    return table(["Section", *columns], rows, "Moments from unit rotations, and from the loads")


def _program(design: HingeDesign) -> Iterator[Step]:
    frame, sizes = design.frame, design.sizes
    yield Text(
        "Each moment is ",
        ELASTIC,
        " plus the sum of each rotation times its unit moment, and must lie within ±",
        MP,
        ". The rotations and the plastic moments are chosen to make the weight least. ",
        "That weight is the same whichever hinges and stiffnesses are taken; the rotations are "
        "not." * (not frame.limits),
    )
    if len(frame.groups) <= 8:
        yield Relation(WEIGHT_SYMBOL, Mp_sum(frame, frame.group_lengths))
    heading = shown.movement(sizes.demand.stiffness.rigidities, PHI)
    columns = [
        Column(Text(heading.title, under(design.frame, name)), heading.dimension, unit=heading.unit)
        for name in design.rotations
    ]
    turns = zip(*shown.tidy(list(design.rotations.values())), strict=True)
    rows: list[list[Inline]] = [
        [j, place_text(frame, at), *row]
        for j, (at, row) in enumerate(zip(design.hinges, turns, strict=True), 1)
    ]
    yield brief(table(["Hinge", "Where", *columns], rows, "The rotations at the minimum"))


_GUARANTEE = (
    Text(
        "The design is safe against collapse, with or without the limits. With them, it has a "
        "state in equilibrium with the loads in which the introduced hinges' rotations and the "
        "named displacements are within the limits, for the stiffnesses given."
    ),
    Text(
        "They do not guarantee that the real frame keeps to them. The hinges were introduced where "
        "a trial design forms its own, but this design may form others, and the program may turn "
        "them in ways that their moments would not. Nor do the stiffnesses follow the sizes found. "
        "So the design was also loaded from zero, hinge by hinge, under each combination: the "
        "answer gives the greatest values at the full load."
    ),
)
