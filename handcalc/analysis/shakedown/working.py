"""The wording of a shakedown analysis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

import sympy as sp

from handcalc.analysis.shakedown.method import Mode, ShakedownSolution, residual_field, strengths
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
from handcalc.exhibits import elastic as shown
from handcalc.exhibits import given
from handcalc.exhibits import plastic as exhibits
from handcalc.exhibits.elastic import M_MAX, M_MIN, RESIDUAL, SHAKEDOWN_THEORY
from handcalc.exhibits.events import SOURCE, Steps
from handcalc.exhibits.given import (
    MOST_ROWS,
    MP,
    THETA,
    answer_table,
    brief,
    table,
    under,
)
from handcalc.frame.units import MOMENT

BEYOND = {
    Mode.INCREMENTAL: "Incremental collapse governs: above this, each cycle of load turns the "
    "hinges of a mechanism further.",
    Mode.ALTERNATING: "Alternating plasticity governs: above this, a section yields back and "
    "forth.",
    Mode.COLLAPSE: "No bending moment varies, so this is the collapse load factor. Give [ranges] "
    "to let the load cases vary.",
}
SHAPE = sp.Symbol("alpha")


def derive(found: ShakedownSolution, warnings: Sequence[str]) -> Derivation:
    frame, stiffness = found.frame, found.stiffness
    return given.derivation(
        frame,
        "Shakedown",
        Section("Answer", *_answer(found), *given.warnings(warnings)),
        given.the_frame(frame),
        shown.assumptions(stiffness.rigidities, given.LIMITS_OF_THEORY, SHAKEDOWN_THEORY),
        Section("The elastic envelope", *_envelope(found)),
        Section("Alternating plasticity", *_alternating(found)),
        Section("Davies's steps", *_steps(found)),
        Section("Proof by Melan's theorem", *_melan(found)),
        given.source(SOURCE),
    )


def _finite(factor: float) -> Inline:
    return "never" if factor == inf else factor


def _answer(found: ShakedownSolution) -> Iterator[Step]:
    yield Text(
        Strong("The shakedown load factor is "),
        Quantity(found.load_factor),
        under(found.frame, found.governing),
        f". {BEYOND[found.limit.mode]}",
    )
    rows: list[list[Inline]] = [
        ["First hinge", found.first_hinge],
        ["Shakedown", found.load_factor],
        ["Alternating plasticity", _finite(found.limit.alternating)],
        ["Collapse, under the worst loads", _finite(found.collapse)],
    ]
    yield table(["Limit", "Load factor"], rows)
    if len(found.load_factors) > 1:
        rows = [[name, _finite(factor)] for name, factor in found.load_factors.items()]
        yield answer_table(["Combination", "Shakedown load factor"], rows)


def _envelope(found: ShakedownSolution) -> Iterator[Step]:
    envelopes, caption = [found.limit.envelope], "The elastic envelope, at a load factor of 1"
    moments = shown.envelope_table(found.stiffness, envelopes, caption)
    yield shown.range_table(found.frame)
    yield brief(moments)
    yield shown.envelope_figure(found.frame, envelopes, caption)


def _alternating(found: ShakedownSolution) -> Iterator[Step]:
    if found.limit.alternating == inf:
        return
    envelope, Mp = found.limit.envelope, strengths(found.frame)
    member, t = found.alternating_section()
    most, least = shown.tidy(envelope.at(member, t))
    yield Text(
        "A section stays elastic while its range of moment is within twice its yield moment. That "
        "moment is ",
        MP / SHAPE,
        ", where ",
        SHAPE,
        " is the shape factor. The worst section is in ",
        shown.place(found.stiffness, member, t),
        ".",
    )
    values = {MP: float(Mp[member]), SHAPE: found.shape_factor, M_MAX: most, M_MIN: least}
    yield Equation(sp.Symbol("lambda_a"), 2 * MP / (SHAPE * (M_MAX - M_MIN)), values)


def _steps(found: ShakedownSolution) -> Iterator[Step]:
    frame, last = found.frame, found.events[-1]
    steps = Steps(found.stiffness, found.limit.envelope, frame.plastic_moments(), found.events)
    end = "the hinges make a mechanism" if last.mechanism.any() else "plasticity alternates"
    yield Text(
        "The load factor rises on the whole envelope. Wherever that would pass ",
        MP,
        f", a hinge turns and leaves residual moments. The steps end when {end}, at ",
        last.factor,
        ".",
    )
    yield brief(steps.listed().first(MOST_ROWS))
    yield from steps.working()
    if last.mechanism.any():
        yield from _mechanism(found)


def _mechanism(found: ShakedownSolution) -> Iterator[Step]:
    """Koiter's upper bound, from the mechanism that the steps end in."""
    stiffness, last = found.stiffness, found.events[-1]
    yield exhibits.mechanism_figure(found.frame, last.as_mechanism(stiffness), "The mechanism")
    at, turns = found.mechanism_hinges()
    Mp = strengths(found.frame)[at.member]
    internal, external = float(Mp @ turns), float(at.elastic @ turns)
    rows: list[list[Inline]] = [
        [shown.place(stiffness, i, t), sign * turn, strength, sign * m]
        for (i, t, sign, m), turn, strength in zip(at, turns.tolist(), Mp.tolist(), strict=True)
    ]
    columns = Text("Rotation / ", THETA), Column(MP, MOMENT), Column("Elastic extreme", MOMENT)
    yield Text(
        "Residual moments do no work in a mechanism. So an upper bound is the work at the hinges, ",
        exhibits.INTERNAL,
        ", over the work ",
        exhibits.EXTERNAL,
        " of the extreme elastic moments that have the sign of each hinge's rotation.",
    )
    yield brief(table(["Hinge", *columns], rows, "The mechanism"))
    yield exhibits.work_ratio(internal, external)


def _melan(found: ShakedownSolution) -> Iterator[Step]:
    frame, limit, residual = found.frame, found.limit, found.residual
    yield Text(
        "The frame shakes down if residual moments ",
        RESIDUAL,
        ", in equilibrium with no load, keep the factored envelope within ",
        MP,
        ". A linear program in nodal equilibrium finds that some do, up to a load factor of ",
        limit.melan,
        ".",
    )
    origin = "the steps" if found.residual_is_from_steps else "that program"
    factor, Mp = found.load_factor, frame.plastic_moments()
    caption = "Moments at the shakedown load"
    moments = shown.yield_table(found.stiffness, limit.envelope, factor, residual, Mp, caption)
    yield Detail(Text(f"The residual moments below are from {origin}."), moments)
    yield exhibits.moment_figure(residual_field(frame, residual), "The residual moments")
    caption = "The envelope at the shakedown load, with the residual moments added"
    yield shown.envelope_figure(frame, [limit.envelope], caption, factor, residual)
