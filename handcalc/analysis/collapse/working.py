"""The wording of a collapse analysis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

import sympy as sp

from handcalc.analysis.collapse import axial_working
from handcalc.analysis.collapse.cautions import slenderness_ratios
from handcalc.analysis.collapse.method import CollapseAnalysis
from handcalc.crossing import limit_states
from handcalc.derivation.formulas import number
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
from handcalc.exhibits import given, phrases
from handcalc.exhibits import plastic as exhibits
from handcalc.exhibits.given import LAMBDA, MP, THETA, Mp_sum, Mp_symbol, brief, table, under
from handcalc.exhibits.phrases import counted
from handcalc.exhibits.plastic import INTERNAL, SMALL, Sections
from handcalc.frame.model import Frame
from handcalc.frame.units import FORCE, LENGTH, MOMENT
from handcalc.mechanics.columns import column_lengths
from handcalc.mechanics.stability import redundancy
from handcalc.reading.sections.stock import mass_unit
from handcalc.tolerances import EXACT_GAP
from handcalc.virtual_work.theorems import EXACT_MEMBERS

SOURCE = f"Mechanisms are combined as in {YIM_AND_HWANG}."
MOST_MARKED = 40  # critical sections that can be numbered on the drawing


def report(
    analysis: CollapseAnalysis,
    warnings: Sequence[str],
    slenderness_limit: Fraction | None,
    formulas: Sequence[Step],
    formulas_working: Sequence[Step],
) -> Derivation:
    """The whole report. `formulas` go in the answer, and `formulas_working` after the numbers."""
    return given.derivation(
        analysis.frame,
        "Plastic collapse",
        Section("Answer", *answer(analysis), *formulas, *given.warnings(warnings)),
        *opening(analysis, analysis.axial),
        *working(analysis),
        *slenderness(analysis.frame, slenderness_limit),
        *formulas_working,
        proof(analysis),
        given.source(SOURCE),
    )


def answer(analysis: CollapseAnalysis, lead: str = "The") -> Iterator[Step]:
    """The load factor and where the frame yields. `lead` opens the sentence."""
    state, patterns = analysis.least.state, analysis.patterns
    hinges, bars = state.mechanism.hinges, phrases.bars(state.mechanism)
    worst = patterns and phrases.pattern(patterns.multipliers(analysis.governing))
    yield Text(
        Strong(f"{lead} collapse load factor is "),
        Quantity(analysis.least.upper),
        under(analysis.frame, analysis.governing),
        f", with {worst}." if worst else ".",
        " The hinge is in " if len(hinges) == 1 else " The hinges are in " * bool(hinges),
        Text(exhibits.hinge_list(state.field, state.mechanism), ".") if hinges else "",
        bars and f" {bars}.",
    )
    yield from exhibits.load_factor_table(analysis.load_factors, analysis.governing)


def opening(analysis: CollapseAnalysis, axial: bool) -> list[Step]:
    """What is given, and what is assumed by the theory with or without `axial` force."""
    frame = analysis.patterns.frame if analysis.patterns else analysis.frame
    sections = _numbered_sections(analysis)
    marks = sections.marks if sections and len(sections.numbers) <= MOST_MARKED else ()
    theory = axial_working.LIMITS_OF_THEORY if axial else given.LIMITS_OF_THEORY
    return [given.the_frame(frame, marks), *the_sections(frame), given.assumptions(theory)]


def working(analysis: CollapseAnalysis, drawn: bool = True) -> list[Step]:
    """The mechanism and the static check, for the governing combination.

    `drawn` says whether this analysis gave the `opening`, which numbers the critical sections.
    """
    frame, sections = analysis.frame, _numbered_sections(analysis)
    field, Mp = analysis.forces(analysis.governing), frame.plastic_moments()
    moments = exhibits.statics(field, Mp, " at collapse", analysis.open_forces, sections)
    if analysis.axial:
        return [*_patterns(analysis), *axial_working.working(analysis, moments)]
    static_check = Text(
        "The moments at collapse satisfy the equation of every independent mechanism at ",
        sp.Eq(LAMBDA, number(analysis.least.upper), evaluate=False),
        " and nowhere pass ",
        MP,
        ", so no other mechanism can be lower. ",
        _kind(analysis),
    )
    elementary = _elementary(analysis, sections, drawn) if sections else ()
    return [
        *_patterns(analysis),
        Section("Elementary mechanisms", *elementary),
        Section("The mechanism that governs", *_governing(analysis, sections)),
        Section("Static check", static_check, moments),
    ]


def _numbered_sections(analysis: CollapseAnalysis) -> Sections | None:
    """The critical sections, for a frame in bending that is small enough to work line by line."""
    if analysis.axial or len(analysis.frame.members) > SMALL:
        return None
    hinges = analysis.least.state.mechanism.hinges
    return Sections(analysis.kinematics, analysis.forces(analysis.governing), hinges)


def _patterns(analysis: CollapseAnalysis) -> Iterator[Step]:
    if not (patterns := analysis.patterns):
        return
    frame, name = patterns.frame, analysis.governing
    ends, factors = patterns.multipliers(name), patterns.worst[name].factors
    rows: list[list[Inline]] = []
    for case, end in ends.items():
        numbers = *frame.ranges[case], end, frame.combinations[name][case], factors[case]
        rows.append([case, *map(given.given, numbers)])
    columns = ["Case", "Least", "Greatest", "Worst", "× load factor", "= factor used"]
    outcome = "has ruled out every other" if patterns.proved else "was stopped at its time limit"
    yield Section(
        "The worst pattern",
        Text(
            "The worst pattern has each case at one end of its range. A search by branch and "
            f"bound, with the static theorem for its lower bounds, {outcome}. The working below is "
            "for this one."
        ),
        brief(table(columns, rows, f"The cases that vary{under(frame, name)}")),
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


def slenderness(frame: Frame, limit: Fraction | None) -> Iterator[Step]:
    if not limit:
        return
    rows: list[list[Inline]] = []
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
            float(max(slenderness_ratios(frame).values(), default=0)),
            ".",
        ),
        brief(table(["Column", Column(L, LENGTH), Column(r_min, LENGTH), L / r_min, ""], rows), 8),
    )


def _elementary(analysis: CollapseAnalysis, sections: Sections, drawn: bool) -> Iterator[Step]:
    """The equation of each independent mechanism, and the upper bound that each gives alone."""
    frame, kinematics, loads = analysis.frame, analysis.kinematics, analysis.least.state.field.loads
    mechanisms = kinematics.elementary(sections.numbers)
    count, redundant = len(sections.numbers), redundancy(kinematics)
    yield Text(
        f"There {'is' if count == 1 else 'are'} {counted(count, 'critical section')} and "
        f"{counted(redundant, 'redundant moment')}, so "
        f"{counted(count - redundant, 'independent equation')} of virtual work. Alone, each "
        "mechanism gives an upper bound: the work at its hinges over that of the loads."
    )
    rows: list[list[Inline]] = []
    equations: list[list[Inline]] = []
    works: list[list[Inline]] = []
    for mechanism in mechanisms:
        external, internal = (
            mechanism.external_work(loads),
            mechanism.internal_work(analysis.surfaces),
        )
        equations.append([mechanism.name, sections.work(mechanism), number(external) * LAMBDA])
        if external:
            rows.append([mechanism.name, internal, abs(external), internal / abs(external)])
            works += [[mechanism.name, *row] for row in exhibits.load_work_rows(loads, mechanism)]
    drawn = drawn and count <= MOST_MARKED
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


def _governing(analysis: CollapseAnalysis, sections: Sections | None) -> Iterator[Step]:
    """The mechanism that governs: its make-up, its drawing and its work equation."""
    frame, state = analysis.frame, analysis.least.state
    Mp, mechanism = frame.plastic_moments(), state.mechanism
    if 0 < len(state.parts) <= 24:
        listed = analysis.kinematics.elementary(sections.numbers) if sections else ()
        recipe = exhibits.recipe(state.parts, listed)
        yield Text("The mechanism with the least load factor is ", recipe, ".")
    if any(t not in (0, 1, *state.field.loads.span(m).corners) for m, t in mechanism.hinges):
        yield Text("A hinge under distributed load lies where the shear is zero at collapse.")
    yield exhibits.mechanism_figure(frame, mechanism, "The collapse mechanism")
    yield brief(exhibits.hinge_table(state.field, mechanism, Mp, "Work at the hinges"), most=16)
    yield from exhibits.load_work(state.field.loads, mechanism)
    yield exhibits.works()
    if len(rotations := mechanism.rotation_by_group(frame)) <= 12:
        values = {Mp_symbol(group): given.given(Mp[group]) for group in rotations}
        yield Equation(INTERNAL, Mp_sum(frame, rotations), values, MOMENT)
    yield exhibits.work_ratio(mechanism.internal_work(analysis.surfaces), state.work)


def _kind(analysis: CollapseAnalysis) -> str:
    """Whether the collapse is partial, complete or over-complete, in a sentence."""
    frame, state = analysis.frame, analysis.least.state
    field, Mp = analysis.forces(analysis.governing), frame.plastic_moments()
    plastic: set[object] = set()
    for name, member in frame.members.items():
        for t, M in field.critical(name):
            if t in (0, 1) and (name, int(t)) not in analysis.kinematics.rigid_ends:
                continue
            if abs(M) >= Mp[member.group] * (1 - 100 * EXACT_GAP):
                node = member.nodes[int(t)] if t in (0, 1) else None
                # Where just two members meet, their two sections are one hinge.
                plain = node and len(frame.ends[node]) == 2 and not frame.restraint(node).rotation
                plastic.add(node if plain else (name, t))
    hinges, needed = len(state.mechanism.hinges), redundancy(analysis.kinematics) + 1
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
    fix = "fixes" if hinges == 1 else "fix"
    return f"The collapse is complete: its {counted(hinges, 'hinge')} {fix} every moment."


def proof(analysis: CollapseAnalysis) -> Section:
    """The two bounds and the LP's figure, side by side."""
    found = analysis.least
    how = (
        "Both were verified in exact rational arithmetic."
        if limit_states.is_exact(analysis.frame)
        else f"Both were checked in floating point, as the frame has over {EXACT_MEMBERS} members."
    )
    equal = found.lower == found.upper  # if not, `bounds_meet` has held them this close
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
