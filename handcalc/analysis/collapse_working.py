"""The wording of a collapse analysis."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING

import sympy as sp

from handcalc.analysis import exhibits
from handcalc.analysis.exhibits import SMALL, Sections
from handcalc.derivation import given
from handcalc.derivation.formulas import linear, number
from handcalc.derivation.given import LAMBDA, MP, THETA, Mp_symbol, table
from handcalc.derivation.steps import (
    Column,
    Derivation,
    Detail,
    Equation,
    Inline,
    Quantity,
    Section,
    Step,
    Strong,
    Text,
)
from handcalc.frame.model import Frame
from handcalc.frame.sections import mass_unit
from handcalc.frame.units import FORCE, LENGTH, MOMENT
from handcalc.mechanics.columns import column_lengths
from handcalc.mechanics.stability import redundancy
from handcalc.mechanics.theorems import EXACT_MEMBERS

if TYPE_CHECKING:
    from handcalc.analysis.collapse import Collapse

SOURCE = (
    "Mechanisms are combined as in S. J. Yim and S. H. Hwang, Optimal plastic design of planar "
    "frames, Journal of the Society of Naval Architects of Korea 17(2), 1980."
)
INTERNAL, EXTERNAL = sp.symbols("W_int W_ext")


def derive(result: Collapse) -> Derivation:
    return given.derivation(
        result.frame,
        "Plastic collapse",
        Section(
            "Answer", *answer(result), *result._formulas_answer(), *given.warnings(result.warnings)
        ),
        *result._working(),
        *slenderness(result),
        *result._formulas_working(),
        proof(result),
        given.source(SOURCE),
    )


def answer(result: Collapse) -> Iterator[Step]:
    state, several = result._governing.state, len(result.load_factors) > 1
    under = f" under {result.governing}" if several else ""
    yield Text(
        Strong("The collapse load factor is "),
        Quantity(result.upper_bound),
        f"{under}. The hinges are in ",
        exhibits.hinge_list(state.field, state.mechanism),
        ".",
    )
    if several:
        rows: list[list[Inline]] = [
            [name, "cannot collapse" if f == inf else f, "governs" * (name == result.governing)]
            for name, f in result.load_factors.items()
        ]
        yield table(["Combination", "Load factor", ""], rows)


def working(result: Collapse, *design: Step) -> Iterator[Step]:
    """The frame, the mechanisms and the static check, for the governing combination."""
    frame, state = result.frame, result._governing.state
    field = result._field(result.governing)
    small = len(frame.members) <= SMALL
    sections = Sections(result._kinematics, field, state.mechanism.hinges) if small else None
    yield given.the_frame(frame, sections.marks if sections and len(sections.numbers) <= 40 else ())
    yield from the_sections(frame)
    yield given.assumptions()
    yield from design
    if sections:
        yield Section("Elementary mechanisms", *_elementary(result, sections))
    yield Section("The mechanism that governs", *_governing(result, sections))
    yield Section(
        "Static check",
        Text(
            "These moments satisfy the equation of every independent mechanism at ",
            sp.Eq(LAMBDA, number(result.upper_bound), evaluate=False),
            " and nowhere pass ",
            MP,
            ", so no other mechanism can be lower. ",
            _kind(result),
        ),
        Detail(
            exhibits.moment_table(field, frame.plastic_moments(), "Moments at collapse", sections),
            exhibits.moment_figure(field, "Bending moments at collapse, on the tension side"),
            exhibits.reaction_table(field, "Reactions at collapse"),
        ),
    )


def the_sections(frame: Frame) -> Iterator[Step]:
    """The named sections, and where their strengths come from."""
    units, rows = frame.units, list[list[Inline]]()
    if not any(group.section for group in frame.groups.values()):
        return
    small, usual = ("in", "ksi") if mass_unit(units) == "lb" else ("cm", "MPa")  # as tables have
    size, stress = (units.factor(unit) if units else 1 for unit in (small, usual))
    for name, group in frame.groups.items():
        if section := group.section:
            fy = section.fy
            Z, A = fy and section.Mp / fy, fy and group.Ny and group.Ny / fy
            sizes = (Z and Z / size**3, A and A / size**2, fy and fy / stress)
            values = (*sizes, section.Mp, group.Ny)
            rows.append([name, section.name, *(float(v) if v else "" for v in values)])
    columns: list[Column | Inline] = [
        "Group",
        "Section",
        Column(sp.Symbol("Z"), unit=f"{small}³" if units else None),
        Column(sp.Symbol("A"), unit=f"{small}²" if units else None),
        Column(sp.Symbol("f_y"), unit=usual if units else None),
        Column(MP, MOMENT),
        Column(sp.Symbol("N_y"), FORCE),
    ]
    if kept := [i for i in range(len(columns)) if any(row[i] for row in rows)]:
        shown = [[row[i] for i in kept] for row in rows]
        yield Detail(Section("The sections", table([columns[i] for i in kept], shown)))


def slenderness(result: Collapse) -> Iterator[Step]:
    if not (limit := result._slenderness_limit):
        return
    frame, rows = result.frame, list[list[Inline]]()
    for name, length in column_lengths(frame).items():
        r = frame.groups[frame.members[name].group].r
        assert r
        rows.append([name, length, float(r), float(length / r), "OVER" * (length / r > limit)])
    L, r_min = sp.symbols("L r")
    yield Section(
        "Slenderness",
        Text(
            "The length of a column between joints, over its least radius of gyration, is to be "
            "at most ",
            given.given(limit),
            ". Members at 45° or flatter are taken to be braced. This is a rule of proportion, "
            "and no buckling check.",
        ),
        table(["Column", Column(L, LENGTH), Column(r_min, LENGTH), L / r_min, ""], rows),
    )


def _elementary(result: Collapse, sections: Sections) -> Iterator[Step]:
    frame, kinematics, loads = result.frame, result._kinematics, result._governing.state.field.loads
    Mp, mechanisms = frame.plastic_moments(), kinematics.elementary(sections.numbers)
    count, redundant = len(sections.numbers), redundancy(kinematics)
    yield Text(
        f"There are {count} critical sections and {redundant} redundant moments, so "
        f"{count - redundant} independent equations of virtual work. Alone, each mechanism gives "
        "an upper bound: the work at its hinges over the work of the loads."
    )
    rows: list[list[Inline]] = []
    equations: list[list[Inline]] = []
    works: list[list[Inline]] = []
    for mechanism in mechanisms:
        external, internal = mechanism.external_work(loads), mechanism.internal_work(frame, Mp)
        equations.append([mechanism.name, sections.work(mechanism), number(external) * LAMBDA])
        if external:
            rows.append([mechanism.name, internal, abs(external), internal / abs(external)])
            works += [[mechanism.name, *row] for row in exhibits.load_work_rows(loads, mechanism)]
    yield Detail(
        table(
            [
                "Mechanism",
                Text("Σ moment × rotation / ", THETA),
                Text("= work of the loads / ", THETA),
            ],
            equations,
            "Equations of equilibrium",
        ),
        table(["Mechanism", *exhibits.LOAD_WORK_COLUMNS], works, "Work of the loads"),
    )
    columns: list[Column | Inline] = [
        "Mechanism",
        Column(Text("Hinge work / ", THETA), MOMENT),
        Column(Text("Load work / ", THETA), MOMENT),
        LAMBDA,
    ]
    yield table(columns, rows, "Mechanisms in which the loads do work")


def _governing(result: Collapse, sections: Sections | None) -> Iterator[Step]:
    frame, state = result.frame, result._governing.state
    Mp, mechanism = frame.plastic_moments(), state.mechanism
    if 0 < len(state.parts) <= 24:
        listed = result._kinematics.elementary(sections.numbers) if sections else ()
        recipe = exhibits.recipe(state.parts, listed)
        yield Text("The combination with the least load factor is ", recipe, ".")
    if any(t not in (0, 1, *state.field.loads.span(m).corners) for m, t in mechanism.hinges):
        yield Text("A hinge under distributed load lies where the shear is zero at collapse.")
    yield exhibits.mechanism_figure(frame, mechanism, "The collapse mechanism")
    hinges = exhibits.hinge_table(state.field, mechanism, Mp, "Work at the hinges")
    yield hinges if len(hinges.rows) <= 16 else Detail(hinges)
    if len(frame.members) <= SMALL:
        rows = exhibits.load_work_rows(state.field.loads, mechanism)
        yield Detail(table(exhibits.LOAD_WORK_COLUMNS, rows, "Work of the loads"))
    rotations, internal = mechanism.rotation_by_group(frame), mechanism.internal_work(frame, Mp)
    if len(rotations) <= 12:
        groups = [group for group in frame.groups if group in rotations]
        values = {Mp_symbol(group): given.given(Mp[group]) for group in groups}
        yield Text("For ", sp.Eq(THETA, 1), ":")
        yield Equation(
            INTERNAL, linear((rotations[g], Mp_symbol(g)) for g in groups), values, MOMENT
        )
    yield Equation(LAMBDA, INTERNAL / EXTERNAL, {INTERNAL: internal, EXTERNAL: state.work})


def _kind(result: Collapse) -> str:
    """Partial, complete or over-complete, by counting hinges against redundancies."""
    frame, state = result.frame, result._governing.state
    field, Mp = result._field(result.governing), frame.plastic_moments()
    plastic: set[object] = set()
    for name, member in frame.members.items():
        for t, M in field.critical(name):
            if t in (0, 1) and (name, int(t)) not in result._kinematics.rigid_ends:
                continue
            if abs(M) >= Mp[member.group] * (1 - Fraction(1, 10**7)):
                node = member.nodes[int(t)] if t in (0, 1) else None
                # Where just two members meet, their two sections are one hinge.
                plain = node and len(frame.ends[node]) == 2 and not frame.restraint(node).rotation
                plastic.add(node if plain else (name, t))
    hinges, needed = len(state.mechanism.hinges), redundancy(result._kinematics) + 1
    if len(plastic) > needed:
        return (
            f"The collapse is over-complete: {len(plastic)} sections reach their plastic moment "
            f"where {needed} would do, so another mechanism may give the same load factor."
        )
    if hinges < needed:
        return (
            f"The mechanism is partial: it has {hinges} of the {needed} hinges that would fix "
            "every moment. Of the safe choices for the rest, this one uses the members least."
        )
    return f"The collapse is complete: its {hinges} hinges fix every moment."


def proof(result: Collapse) -> Section:
    found = result._governing
    gap = float((found.upper - found.lower) / found.upper) if found.upper else 0.0
    how = (
        "Both were verified in exact rational arithmetic."
        if result.proof == "exact"
        else f"Both were checked in floating point, as the frame has over {EXACT_MEMBERS} members."
    )
    meet = Text("They differ by ", gap, " of their value. ") if gap else Text("They are equal. ")
    rows: list[list[Inline]] = [
        ["Lower bound, from the moments", float(found.lower)],
        ["Upper bound, from the mechanism", float(found.upper)],
        ["Linear program, from nodal equilibrium", found.lp],
    ]
    return Section(
        "Proof",
        Text("The collapse load lies between the two bounds. ", meet, how),
        table(["Route", "Load factor"], rows),
    )
