"""The wording of a shakedown analysis."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

import numpy as np
import sympy as sp

from handcalc.analysis.history_working import SOURCE
from handcalc.analysis.shakedown import (
    ALTERNATING,
    COLLAPSE,
    INCREMENTAL,
    Shakedown,
    residual_field,
    strengths,
)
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
from handcalc.exhibits.elastic import M_MAX, M_MIN, RESIDUAL
from handcalc.exhibits.events import Steps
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

THEORY = Text(
    "The load cases of a combination vary slowly, in any order and any number of times. Each "
    "combination is taken by itself. Members are elastic between hinges. Fatigue is not checked."
)
BEYOND = {
    INCREMENTAL: "Incremental collapse governs: above this, each cycle of load turns the hinges "
    "of a mechanism further.",
    ALTERNATING: "Alternating plasticity governs: above this, a section yields back and forth.",
    COLLAPSE: "No bending moment varies, so this is the collapse load factor. Give [ranges] to "
    "let the load cases vary.",
}
SHAPE = sp.Symbol("alpha")


def derive(result: Shakedown) -> Derivation:
    frame, stiffness = result.frame, result._stiffness
    return given.derivation(
        frame,
        "Shakedown",
        Section("Answer", *_answer(result), *given.warnings(result.warnings)),
        given.the_frame(frame),
        shown.assumptions(stiffness.rigidities, given.LIMITS_OF_THEORY, THEORY),
        Section("The elastic envelope", *_envelope(result)),
        Section("Alternating plasticity", *_alternating(result)),
        Section("Davies's steps", *_steps(result)),
        Section("Proof by Melan's theorem", *_melan(result)),
        given.source(SOURCE),
    )


def _finite(factor: float) -> Inline:
    return "never" if factor == inf else factor


def _answer(result: Shakedown) -> Iterator[Step]:
    yield Text(
        Strong("The shakedown load factor is "),
        Quantity(result.load_factor),
        under(result.frame, result.governing),
        f". {BEYOND[result.mode]}",
    )
    rows: list[list[Inline]] = [
        ["First hinge", result.first_hinge],
        ["Shakedown", result.load_factor],
        ["Alternating plasticity", _finite(result.alternating)],
        ["Collapse, under the worst loads", _finite(result.collapse)],
    ]
    yield table(["Limit", "Load factor"], rows)
    if len(result.load_factors) > 1:
        rows = [[name, _finite(factor)] for name, factor in result.load_factors.items()]
        yield answer_table(["Combination", "Shakedown load factor"], rows)


def _envelope(result: Shakedown) -> Iterator[Step]:
    envelopes, caption = [result._limit.envelope], "The elastic envelope, at a load factor of 1"
    moments = shown.envelope_table(result._stiffness, envelopes, caption)
    yield shown.range_table(result.frame)
    yield brief(moments)
    yield shown.envelope_figure(result.frame, envelopes, caption)


def _alternating(result: Shakedown) -> Iterator[Step]:
    if result.alternating == inf:
        return
    envelope, Mp = result._limit.envelope, strengths(result.frame)
    swings = envelope.half_range.critical()
    swings = swings[swings.elastic > 1e-12 * swings.elastic.max()]
    member, t, _, _ = next(iter(swings[[int(np.argmin(Mp[swings.member] / swings.elastic))]]))
    most, least = shown.tidy(envelope.at(member, t))
    yield Text(
        "A section stays elastic while its range of moment is within twice its yield moment. That "
        "moment is ",
        MP / SHAPE,
        ", where ",
        SHAPE,
        " is the shape factor. The worst section is in ",
        shown.place(result._stiffness, member, t),
        ".",
    )
    values = {MP: float(Mp[member]), SHAPE: result.shape_factor, M_MAX: most, M_MIN: least}
    yield Equation(sp.Symbol("lambda_a"), 2 * MP / (SHAPE * (M_MAX - M_MIN)), values)


def _steps(result: Shakedown) -> Iterator[Step]:
    frame, last = result.frame, result._events[-1]
    steps = Steps(
        result._stiffness, result._limit.envelope, frame.plastic_moments(), result._events
    )
    end = "the hinges make a mechanism" if last.mechanism.any() else "plasticity alternates"
    yield Text(
        "The load factor rises on the whole envelope. Wherever that would pass ",
        MP,
        f", a hinge turns and leaves residual moments. The steps end when {end}, at ",
        result.step_by_step,
        ".",
    )
    yield brief(steps.listed().first(MOST_ROWS))
    yield from steps.working()
    if last.mechanism.any():
        yield from _mechanism(result)


def _mechanism(result: Shakedown) -> Iterator[Step]:
    """Koiter's upper bound."""
    stiffness, last = result._stiffness, result._events[-1]
    yield exhibits.mechanism_figure(result.frame, last.as_mechanism(stiffness), "The mechanism")
    turning = np.flatnonzero(last.mechanism)
    at, turns = last.stations[turning], last.mechanism[turning]
    turns = turns / turns[turns >= turns.max() / 20].min()
    Mp = strengths(result.frame)[at.member]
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


def _melan(result: Shakedown) -> Iterator[Step]:
    frame, limit, residual = result.frame, result._limit, result._residual
    yield Text(
        "The frame shakes down if residual moments ",
        RESIDUAL,
        ", in equilibrium with no load, keep the factored envelope within ",
        MP,
        ". A linear program in nodal equilibrium finds that some do, up to a load factor of ",
        limit.melan,
        ".",
    )
    origin = "the steps" if result._by_steps else "that program"
    factor, Mp = result.load_factor, frame.plastic_moments()
    caption = "Moments at the shakedown load"
    moments = shown.yield_table(result._stiffness, limit.envelope, factor, residual, Mp, caption)
    yield Detail(Text(f"The residual moments below are from {origin}."), moments)
    yield exhibits.moment_figure(residual_field(frame, residual), "The residual moments")
    caption = "The envelope at the shakedown load, with the residual moments added"
    yield shown.envelope_figure(frame, [limit.envelope], caption, factor, residual)
