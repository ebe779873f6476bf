"""The wording of a collapse analysis with axial force."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy as sp

from handcalc.analysis import exhibits
from handcalc.analysis.collapse_working import EXTERNAL, INTERNAL, the_sections
from handcalc.analysis.records import in_order
from handcalc.derivation import given
from handcalc.derivation.given import LAMBDA, MP, THETA, table
from handcalc.derivation.steps import Column, Detail, Equation, Inline, Section, Step, Text
from handcalc.frame.scalars import ZERO
from handcalc.frame.units import FORCE, LENGTH, MOMENT
from handcalc.mechanics.axial import HARMLESS, AxialMechanism, strengths

if TYPE_CHECKING:
    from handcalc.analysis.collapse_axial import AxialCollapse

M, N, NY, REDUCED, EXTENSION = sp.symbols("M N N_y M_pr e")
LIMITS_OF_THEORY = Text(
    "The theory is first order: members are prismatic and ductile. An axial force ",
    N,
    ", tension positive, leaves a section the plastic moment ",
    REDUCED,
    ", the lesser of ",
    MP,
    " and 1.18 ",
    MP,
    " (1 − ",
    sp.Abs(N),
    "/",
    NY,
    "), where ",
    NY,
    " is its squash load. That is the strength of an I section about its major axis. This is no "
    "buckling check, of a member or of the frame, and there is no check of shear, deflection or "
    "any design code.",
)


def working(result: AxialCollapse, *design: Step) -> Iterator[Step]:
    field = result._field(result.governing)
    yield given.the_frame(result.frame)
    yield from the_sections(result.frame)
    yield given.assumptions(LIMITS_OF_THEORY)
    yield from design
    yield Section("Reduction for axial force", *reduction(result))
    yield Section("The mechanism that governs", *mechanism(result))
    yield Section(
        "Static check",
        Text(
            "These moments and axial forces are in equilibrium with the loads at collapse, and at "
            "no section does the moment pass the ",
            REDUCED,
            " of the axial force there. So no other mechanism can be lower.",
        ),
        Detail(
            exhibits.moment_table(field, result.frame.plastic_moments(), "Moments at collapse"),
            exhibits.moment_figure(field, "Bending moments at collapse, on the tension side"),
            exhibits.reaction_table(field, "Reactions at collapse"),
        ),
    )


def reduction(result: AxialCollapse) -> Iterator[Step]:
    rows: list[list[Inline]] = [
        [
            name,
            one["N"],
            one["Ny"],
            abs(one["N"]) / one["Ny"],
            one["Mp"],
            one["reduced_Mp"],
            round(100 * (1 - one["reduced_Mp"] / one["Mp"]), 6) if one["Mp"] else 0,
        ]
        for name, one in result.axial.items()
    ]
    if len(rows) > given.MOST_ROWS:
        rows.sort(key=lambda row: -row[3])  # type: ignore[operator]
    columns: list[Column | Inline] = [
        "Member",
        Column(N, FORCE),
        Column(NY, FORCE),
        Text(sp.Abs(N), "/", NY),
        Column(MP, MOMENT),
        Column(REDUCED, MOMENT),
        Column("Reduction", unit="%"),
    ]
    yield table(columns, rows, "The greatest axial force in each member at collapse")


def mechanism(result: AxialCollapse) -> Iterator[Step]:
    frame, state = result.frame, result._governing.state
    found, by_group = state.mechanism, strengths(frame)
    assert isinstance(found, AxialMechanism)
    yield exhibits.mechanism_figure(frame, found, "The collapse mechanism")
    yield Text(
        "A hinge whose moment is reduced also changes in length, by ",
        EXTENSION,
        ". It absorbs ",
        MP,
        " × |rotation| + ",
        float(HARMLESS),
        " ",
        NY,
        " ",
        sp.Abs(EXTENSION),
        ", or ",
        NY,
        " ",
        sp.Abs(EXTENSION),
        " if that is more: the work at the corners of the yield condition.",
    )
    extensions = dict.fromkeys(found.hinges, ZERO)
    for cut, extension in found.extensions.items():
        extensions[cut.member, cut.t] += extension
    rows: list[list[Inline]] = []
    for place in in_order(state.field, found.hinges):
        strength, rotation = by_group[frame.members[place[0]].group], found.hinges[place]
        work = strength.work(rotation, found.slips[place])
        where = exhibits.place_text(frame, place)
        rows.append([where, *map(float, (rotation, extensions[place], *strength, work))])
    columns: list[Column | Inline] = [
        "Hinge",
        Text("Rotation / ", THETA),
        Column(Text(EXTENSION, " / ", THETA), LENGTH),
        Column(MP, MOMENT),
        Column(NY, FORCE),
        Column(Text("Work / ", THETA), MOMENT),
    ]
    hinges = table(columns, rows, "Work at the hinges")
    yield hinges if len(rows) <= 16 else Detail(hinges)
    if len(frame.members) <= exhibits.SMALL:
        loads = exhibits.load_work_rows(state.field.loads, found)
        yield Detail(table(exhibits.LOAD_WORK_COLUMNS, loads, "Work of the loads"))
    works = {INTERNAL: found.absorbed(frame, by_group), EXTERNAL: state.work}
    yield Equation(LAMBDA, INTERNAL / EXTERNAL, works)
