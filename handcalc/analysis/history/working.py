"""The wording of a hinge history."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from handcalc.analysis.history.method import HingeHistory
from handcalc.derivation.figures import Plot, Series
from handcalc.derivation.steps import (
    Column,
    Derivation,
    Detail,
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
from handcalc.exhibits.events import SOURCE, Steps
from handcalc.exhibits.given import LAMBDA, TERMINAL_ROWS, THETA, brief, table, under
from handcalc.frame.units import LENGTH, MOMENT
from handcalc.tolerances import GAP

THEORY = Text(
    "The frame starts free of stress, and all the loads rise in proportion. Members are elastic "
    "between hinges, which do not harden, and unload if they would turn against their moment."
)
LABELLED = 15  # events: with more, the plot does not number them


def derive(found: HingeHistory, warnings: Sequence[str]) -> Derivation:
    frame, stiffness = found.frame, found.stiffness
    steps = Steps(stiffness, found.envelope, frame.plastic_moments(), found.events)
    return given.derivation(
        frame,
        "Hinge by hinge to collapse",
        Section("Answer", *_answer(found, steps), *given.warnings(warnings)),
        given.the_frame(frame),
        shown.assumptions(stiffness.rigidities, given.LIMITS_OF_THEORY, THEORY),
        Section("From hinge to hinge", *steps.working()),
        Section("At collapse", *_at_collapse(found)),
        Section("Check by linear programming", *_check(found)),
        given.source(SOURCE),
    )


def _answer(found: HingeHistory, steps: Steps) -> Iterator[Step]:
    yield Text(
        Strong("The frame collapses at a load factor of "),
        Quantity(found.load_factor),
        f"{under(found.frame, found.governing)}. The first hinge forms at ",
        found.first_hinge,
        ".",
    )
    (watched, axis), frame = found.watched, found.frame
    name = sp.Symbol(f"u_{'xy'[axis]}")
    heading = shown.movement(found.stiffness.rigidities, name, LENGTH)
    deflections = shown.tidy([stage.deflection for stage in found.stages])
    yield replace(steps.listed((heading, deflections)), abridged=TERMINAL_ROWS)
    yield Text("The deflection ", name, " is that of ", exhibits.place_text(frame, watched), ".")
    way = -1 if deflections[-1] < 0 else 1
    points = [
        (way * u, stage.load_factor) for u, stage in zip(deflections, found.stages, strict=True)
    ]
    plateau = [points[-1], (1.2 * points[-1][0], found.load_factor)]
    notes = ["", *map(str, range(1, len(points) + 1))] if len(points) <= LABELLED else []
    unit = frame.units.label(heading.dimension)
    times = "EI × " * found.stiffness.rigidities.relative
    direction = (("left", "right"), ("down", "up"))[axis][way > 0]
    yield Plot(
        "Load against deflection, event by event",
        f"{times}deflection, {direction}" + f" ({unit})" * bool(unit),
        "load factor",
        [Series("", [(0, 0), *points], notes), Series("", plateau, style="dashed")],
    )


def _at_collapse(found: HingeHistory) -> Iterator[Step]:
    frame, hinges = found.frame, found.hinges
    rotations = shown.tidy([hinge.rotation for hinge in hinges])
    rows: list[list[Inline]] = [
        [i, h.member, h.at, h.moment, h.load_factor, turn, "unloaded" * (h.unloaded_at is not None)]
        for i, (h, turn) in enumerate(zip(hinges, rotations, strict=True), 1)
    ]
    columns: list[Column | Inline] = ["Hinge", "Member", Column("At", LENGTH)]
    columns += [Column("Moment", MOMENT), Text("Forms at ", LAMBDA)]
    columns += [shown.movement(found.stiffness.rigidities, THETA), ""]
    turned = table(columns, rows, "The rotation of each hinge, as the last one forms")
    yield brief(turned, most=24)
    yield exhibits.mechanism_figure(frame, found.mechanism, "The collapse mechanism")
    yield Detail(
        exhibits.moment_table(found.at_collapse, frame.plastic_moments(), "Moments at collapse"),
        exhibits.moment_figure(
            found.at_collapse, "Bending moments at collapse, on the tension side"
        ),
    )


def _check(found: HingeHistory) -> Iterator[Step]:
    yield Text(
        "A linear program in nodal equilibrium, in which stiffness plays no part, gives a "
        "collapse load factor of ",
        found.load_factors[found.governing],
        ".",
    )
    if (predicted := found.events[-1].predicted) > found.load_factor * (1 + GAP):
        yield Text(
            "A hinge lags behind a peak that moves, so the steps alone would pass that by ",
            100 * (predicted / found.load_factor - 1),
            " %. The history stops at the program's figure.",
        )
    yield from exhibits.load_factor_table(found.load_factors, found.governing)
