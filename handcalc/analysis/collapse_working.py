"""The wording of a collapse analysis."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from handcalc.analysis import exhibits
from handcalc.analysis.exhibits import INTERNAL, SMALL, Sections
from handcalc.derivation import given
from handcalc.derivation.formulas import number
from handcalc.derivation.given import LAMBDA, MP, THETA, Mp_sum, Mp_symbol, brief, table, under
from handcalc.derivation.sources import YIM_AND_HWANG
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

SOURCE = f"Mechanisms are combined as in {YIM_AND_HWANG}."
MOST_MARKED = 40  # critical sections that can be numbered on the drawing


class Wording(NamedTuple):
    """What is given and assumed, and the working. A design puts its own steps between them."""

    opening: list[Step]
    working: list[Step]


def derive(result: Collapse) -> Derivation:
    opening, working = result._wording
    return given.derivation(
        result.frame,
        "Plastic collapse",
        Section(
            "Answer", *answer(result), *result._formulas_answer(), *given.warnings(result.warnings)
        ),
        *opening,
        *working,
        *slenderness(result),
        *result._formulas_working(),
        proof(result),
        given.source(SOURCE),
    )


def answer(result: Collapse) -> Iterator[Step]:
    state = result._governing.state
    yield Text(
        Strong("The collapse load factor is "),
        Quantity(result.upper_bound),
        f"{under(result.frame, result.governing)}. The hinges are in ",
        exhibits.hinge_list(state.field, state.mechanism),
        ".",
    )
    yield from exhibits.load_factor_table(result.load_factors, result.governing)


def wording(result: Collapse) -> Wording:
    """For the governing combination."""
    frame, field = result.frame, result._field(result.governing)
    hinges, small = result._governing.state.mechanism.hinges, len(frame.members) <= SMALL
    sections = Sections(result._kinematics, field, hinges) if small else None
    marks = sections.marks if sections and len(sections.numbers) <= MOST_MARKED else ()
    static_check = Text(
        "The moments at collapse satisfy the equation of every independent mechanism at ",
        sp.Eq(LAMBDA, number(result.upper_bound), evaluate=False),
        " and nowhere pass ",
        MP,
        ", so no other mechanism can be lower. ",
        _kind(result),
    )
    moments = exhibits.statics(field, frame.plastic_moments(), " at collapse", sections)
    return Wording(
        [given.the_frame(frame, marks), *the_sections(frame), given.assumptions()],
        [
            Section("Elementary mechanisms", *(_elementary(result, sections) if sections else ())),
            Section("The mechanism that governs", *_governing(result, sections)),
            Section("Static check", static_check, moments),
        ],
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
            "and no buckling check. The greatest here is ",
            max(result.slenderness.values(), default=0),
            ".",
        ),
        brief(table(["Column", Column(L, LENGTH), Column(r_min, LENGTH), L / r_min, ""], rows), 8),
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
    drawn = count <= MOST_MARKED
    yield Detail(
        Text(
            sp.Symbol("M_i"),
            " is the moment at critical section i, as numbered ",
            "on the drawing of the frame." if drawn else "in this table.",
        ),
        *([] if drawn else [sections.key(frame)]),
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
    yield brief(table(columns, rows, "Mechanisms in which the loads do work"), most=10)


def _governing(result: Collapse, sections: Sections | None) -> Iterator[Step]:
    frame, state = result.frame, result._governing.state
    Mp, mechanism = frame.plastic_moments(), state.mechanism
    if 0 < len(state.parts) <= 24:
        listed = result._kinematics.elementary(sections.numbers) if sections else ()
        recipe = exhibits.recipe(state.parts, listed)
        yield Text("The mechanism with the least load factor is ", recipe, ".")
    if any(t not in (0, 1, *state.field.loads.span(m).corners) for m, t in mechanism.hinges):
        yield Text("A hinge under distributed load lies where the shear is zero at collapse.")
    yield exhibits.mechanism_figure(frame, mechanism, "The collapse mechanism")
    yield brief(exhibits.hinge_table(state.field, mechanism, Mp, "Work at the hinges"), most=16)
    yield from exhibits.load_work(state.field.loads, mechanism)
    yield exhibits.WORKS
    if len(rotations := mechanism.rotation_by_group(frame)) <= 12:
        values = {Mp_symbol(group): given.given(Mp[group]) for group in rotations}
        yield Equation(INTERNAL, Mp_sum(frame, rotations), values, MOMENT)
    yield exhibits.work_ratio(mechanism.internal_work(frame, Mp), state.work)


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
            "every moment. The other moments are chosen to use the members least."
        )
    return f"The collapse is complete: its {hinges} hinges fix every moment."


def proof(result: Collapse) -> Section:
    found = result._governing
    how = (
        "Both were verified in exact rational arithmetic."
        if result.proof == "exact"
        else f"Both were checked in floating point, as the frame has over {EXACT_MEMBERS} members."
    )
    equal = found.lower == found.upper  # if not, `require_agreement` has held them this close
    meet = "They are equal. " if equal else "They agree to one part in a billion. "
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
