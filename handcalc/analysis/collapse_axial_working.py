"""The wording of a collapse analysis with axial force."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy as sp

from handcalc.analysis import exhibits
from handcalc.analysis.collapse_working import Wording, the_sections
from handcalc.analysis.records import in_order
from handcalc.derivation import given
from handcalc.derivation.given import MP, THETA, brief, table
from handcalc.derivation.steps import Column, Inline, Section, Step, Text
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


def wording(result: AxialCollapse) -> Wording:
    frame, field = result.frame, result._field(result.governing)
    static_check = Text(
        "The moments and axial forces at collapse are in equilibrium with the loads, and at no "
        "section does the moment pass the ",
        REDUCED,
        " of the axial force there. So no other mechanism can be lower.",
    )
    moments = exhibits.statics(field, frame.plastic_moments(), " at collapse")
    return Wording(
        [given.the_frame(frame), *the_sections(frame), given.assumptions(LIMITS_OF_THEORY)],
        [
            Section("Reduction for axial force", *_reduction(result)),
            Section("The mechanism that governs", *_mechanism(result)),
            Section("Static check", static_check, moments),
        ],
    )


def _reduction(result: AxialCollapse) -> Iterator[Step]:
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
    yield brief(table(columns, rows, "The greatest axial force in each member at collapse"), 24)


def _mechanism(result: AxialCollapse) -> Iterator[Step]:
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
    yield brief(table(columns, rows, "Work at the hinges"), most=16)
    yield from exhibits.load_work(state.field.loads, found)
    yield exhibits.WORKS
    yield exhibits.work_ratio(found.absorbed(frame, by_group), state.work)
