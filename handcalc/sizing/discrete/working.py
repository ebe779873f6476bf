"""The wording of a choice of sections."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy as sp

from handcalc.analysis import collapse_working, exhibits
from handcalc.derivation import given
from handcalc.derivation.formulas import linear, number
from handcalc.derivation.given import LAMBDA, MP, WEIGHT_SYMBOL, Mp_sum, answer_table, brief, table
from handcalc.derivation.steps import (
    Column,
    Derivation,
    Detail,
    Equation,
    Inline,
    Quantity,
    Relation,
    Section,
    Step,
    Strong,
    Text,
    listing,
)
from handcalc.frame.units import LENGTH, MOMENT, WEIGHT
from handcalc.lp.choice import Sections
from handcalc.sizing import iterative_working
from handcalc.sizing.discrete.options import weight_of

if TYPE_CHECKING:
    from handcalc.sizing.discrete import ChosenSections
    from handcalc.sizing.discrete.result import SectionDesign

_TONS = {"kg": (1000, "tonnes"), "lb": (2000, "tons")}


def derive(design: ChosenSections) -> Derivation:
    choice = _rounds(design) if design.method == "iterative" else _program(design)
    return report(
        design,
        _answer(design),
        Section("The continuous minimum", *_continuous(design)),
        Section("The choice", *choice, *_total(design)),
    )


def report(design: SectionDesign, answer: Iterator[Step], *working: Step) -> Derivation:
    """The answer and the method's working, then the collapse of the frame in those sections."""
    return given.derivation(
        design.frame,
        design._subject,
        Section("Answer", *answer, *given.warnings(design.warnings)),
        *design._collapse._wording.opening,
        *working,
        Detail(*design._working()),
        *collapse_working.slenderness(design._collapse),
        collapse_working.proof(design._collapse),
        given.source(design._source),
    )


def weight(design: SectionDesign, value: float) -> Text:
    """A weight in its unit, and in tons if it is that heavy."""
    ton, name = _TONS.get(design.weight_unit or "", (0, ""))
    tons = Text(" (", value / ton, f" {name})") if value >= ton > 0 else ""
    return Text(Quantity(value, unit=design.weight_unit), tons)


def _schedule(design: SectionDesign) -> Step:
    frame, unit = design.frame, design.weight_unit
    members = given.members_by_group(frame)
    rows: list[list[Inline]] = []
    for group, one in design._chosen.items():
        length, kept = frame.group_lengths[group], not frame.groups[group].choose
        name = f"{one.name} (as given)".strip() if kept else one.name
        weights = (float(one.weight), float(one.weight * length)) if one.weight else ("", "")
        rows.append([group, listing(members[group], most=4), name, float(one.Mp), length, *weights])
    columns: list[Column | Inline] = [
        "Group",
        "Members",
        "Section",
        Column(MP, MOMENT),
        Column("Length", LENGTH),
        Column("Unit weight", unit=unit and f"{unit}/{frame.units.length}"),
        Column("Weight", unit=unit),
    ]
    return answer_table(columns, rows)


def _answer(design: ChosenSections) -> Iterator[Step]:
    verdict = (
        "No safe choice from these lists is lighter."
        if design.optimal
        else Text("No safe choice weighs under ", weight(design, design.optimum.weight), ".")
    )
    under = given.under(design.frame, design._collapse.governing)
    yield Text(
        Strong("The design is safe."),
        " It weighs ",
        weight(design, design.weight),
        ", and collapses at a load factor of ",
        design.load_factor,
        f"{under}. ",
        verdict,
    )
    yield _schedule(design)


def _continuous(design: ChosenSections) -> Iterator[Step]:
    if not (least := design.continuous):
        yield Text("There is none within the limits of the groups.")
        return
    yield Text(
        "If any plastic moment could be had, the least Σ length × ",
        MP,
        " in bending would be ",
        Quantity(least.weight, WEIGHT),
        ". ",
        _rounding(design),
    )
    rounded = design._rounded or {}
    rows: list[list[Inline]] = [
        [g, least.Mp[g], rounded[g].name if rounded else "", one.name, float(one.Mp)]
        for g, one in design._chosen.items()
    ]
    needed = Column(Text("Continuous ", MP), MOMENT)
    got = Column(Text("Its ", MP), MOMENT)
    yield brief(table(["Group", needed, "Rounded up", "Chosen", got], rows))


def _rounding(design: ChosenSections) -> Text:
    if not design._rounded:
        return Text("It cannot be rounded up, as some list stops short of it.")
    rounded = float(weight_of(design.frame, design._rounded))
    if rounded > design.weight:
        against = Text(", ", 100 * (rounded / design.weight - 1), " % more than the choice.")
    elif rounded < design.weight:
        against = Text(", but would not carry the axial forces as well.")
    else:
        against = Text(", the same as the choice.")
    return Text("Rounded up to sections it would weigh ", weight(design, rounded), against)


def _program(design: ChosenSections) -> Iterator[Step]:
    listed = sum(len(group.choose) for group in design.frame.groups.values())
    yield Text(
        f"Each of the {listed} pairs of a group and a section is taken or not: a 0-1 unknown. The "
        "program minimises Σ length × unit weight, with one section for each group, within the "
        "groups' limits. Each choice that it reaches is analysed, and any mechanism that forms too "
        "soon becomes a constraint. Branch and bound ",
        "has ruled out every lighter choice."
        if design.optimal
        else Text("was stopped with a gap of ", 100 * design.gap, " % still open."),
    )


def _rounds(design: ChosenSections) -> Iterator[Step]:
    frame, rounds = design.frame, design._found.rounds
    yield from iterative_working.elementary(frame)
    yield Text(
        "Each round chooses the lightest sections that meet the constraints so far, as a 0-1 "
        "program, and adds the mechanism by which they collapse. No safe design is lighter than "
        "any round's, so the first that is safe is the lightest."
    )
    rows: list[list[Inline]] = [
        [
            str(n),
            _names(one.chosen),
            float(weight_of(frame, one.chosen)),
            one.failures[0].factor(one.chosen) if one.failures else "safe",
        ]
        for n, one in enumerate(rounds, 1)
    ]
    yield table(["Round", "Sections", Column("Weight", unit=design.weight_unit), LAMBDA], rows)
    for n, one in enumerate(rounds[: iterative_working.WORKED], 1):
        for failure in one.failures:
            places = (
                exhibits.place_text(frame, place) for place in sorted(failure.mechanism.hinges)
            )
            under = given.under(frame, failure.combination)
            yield Text(f"Round {n} fails{under} with hinges in ", listing(places), ".")
            if len(failure.rotations) <= iterative_working.TERMS:
                absorbed = Mp_sum(frame, failure.rotations)
                yield Relation(absorbed, number(failure.work), ">=", "added")


def _names(chosen: Sections) -> Text:
    return listing((one.name or "as given" for one in chosen.values()), most=6)


def _total(design: ChosenSections) -> Iterator[Step]:
    weights = {g: one.weight for g, one in design._chosen.items() if one.weight}
    if len(weights) <= 8:
        symbols = {group: sp.Symbol(f"w_{group}") for group in weights}
        total = linear((design.frame.group_lengths[g], symbols[g]) for g in weights)
        values = {symbols[group]: given.given(w) for group, w in weights.items()}
        yield Detail(Equation(WEIGHT_SYMBOL, total, values, unit=design.weight_unit))
