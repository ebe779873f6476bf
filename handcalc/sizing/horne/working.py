"""The wording of a design by plastic moment distribution."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from handcalc.derivation.given import MP, table, under
from handcalc.derivation.steps import (
    Column,
    Detail,
    Inline,
    Quantity,
    Section,
    Step,
    Text,
    listing,
)
from handcalc.frame.scalars import HALF
from handcalc.frame.units import MOMENT, WEIGHT
from handcalc.sizing.distribution import working as shared

if TYPE_CHECKING:
    from handcalc.sizing.horne import HorneDesign


def working(design: HorneDesign) -> Iterator[Step]:
    yield Section("Starting moments", *_starting_moments(design))
    yield Section("The permitted changes", shared.CLOCKWISE, shared.PERMITTED)
    if design._bounds:
        yield Section("Minimum columns and minimum beams", *_bounds(design))
    yield Section("The simultaneous distribution", *_simultaneous(design))
    yield Section("The final moments", *shared.final_moments(design))


def _starting_moments(design: HorneDesign) -> Iterator[Step]:
    sheet = design._sheet
    yield Text(
        "Each beam starts with the moments of its local mechanism, in which the ends match the "
        "peak in the span: half the free moment if both ends are rigid, as in wL²/16."
    )
    beams = [name for name, member in sheet.frame.members.items() if member.dx]
    rows: list[list[Inline]] = [
        [
            beam + under(sheet.given, name),
            sheet.loads[name].span(beam).free_moment(HALF),
            *(-moments[beam, end] for end in (0, 1)),
        ]
        for name, moments in design._start.items()
        for beam in beams
    ]
    titles = "Free moment at the centre", "Hogging, left", "Hogging, right"
    if rows:
        yield Detail(table(["Beam", *(Column(title, MOMENT) for title in titles)], rows))
    rows = [
        [
            sway.name.capitalize() + under(sheet.given, name),
            work,
            str(len(sway.rotations)),
            work / turns,
        ]
        for name in sheet.loads
        for sway in sheet.sways
        if (work := sway.work[name]) and (turns := sum(map(abs, sway.rotations.values())))
    ]
    if rows:
        yield Text("A storey's sway moment is shared equally by its column ends that are not pins.")
        columns = Column("Shear × height", MOMENT), "Ends", Column("At each", MOMENT)
        yield table(["Storey", *columns], rows)


def _bounds(design: HorneDesign) -> Iterator[Step]:
    sheet, bounds = design._sheet, design._bounds
    weights = (Text(Quantity(b.weight, WEIGHT), f" ({name})") for name, b in bounds.items())
    yield Text(
        "The joints are balanced first with the columns kept at their starting strength, the beams "
        "taking whatever that needs, and then the other way about. Each is a safe design, and "
        "together they show the range in which to look for a group's ",
        MP,
        ". The weight is ",
        listing(weights),
        ".",
    )
    yield from shared.compared(sheet, bounds, "The bounding designs")
    for name, start in design._start.items():
        states = {"Start": start} | {n.capitalize(): b.moments[name] for n, b in bounds.items()}
        yield Detail(shared.side_by_side(sheet, name, states, "The bounding distributions"))


def _simultaneous(design: HorneDesign) -> Iterator[Step]:
    sheet, stages = design._sheet, design._adjustment.stages
    yield Text(
        f"Sparing neither beams nor columns does no better than the {design._taken} design, so the "
        "balance is that one's."
        if design._taken in design._bounds
        else "The joints are now balanced into whichever members add least weight.",
    )
    yield from shared.trades(sheet, stages)
    yield from shared.distribution(sheet, design._start, design._adjustment)
