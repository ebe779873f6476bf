"""The wording of a design by plastic moment distribution."""

from __future__ import annotations

from collections.abc import Iterator

from handcalc.algebra.scalars import HALF
from handcalc.derivation.steps import (
    Column,
    Detail,
    Inline,
    Section,
    Step,
    Table,
    Text,
    listing,
)
from handcalc.exhibits.given import MP, table, under
from handcalc.frame.units import MOMENT
from handcalc.sizing.distribution import working as shared
from handcalc.sizing.distribution.sheet import BalanceEquation, Sheet
from handcalc.sizing.horne.method import HorneDistribution


def working(design: HorneDistribution) -> Iterator[Step]:
    yield Section("Starting moments", *_starting_moments(design))
    yield Section("The permitted changes", *_permitted(design.sheet))
    if design.bounds:
        yield Section("Minimum columns and minimum beams", *_bounds(design))
    yield Section("The simultaneous distribution", *_simultaneous(design))
    yield Section("The final moments", *shared.final_moments(design))


def _starting_moments(design: HorneDistribution) -> Iterator[Step]:
    sheet = design.sheet
    yield Text(
        "Each member starts with the moments of its local mechanism, in which the ends match the "
        "peak in the span: half the free moment if both ends are rigid, as in wL²/16."
    )
    beams = [name for name, member in sheet.frame.members.items() if member.dx]
    rows: list[list[Inline]] = [
        [
            beam + under(sheet.given, name),
            sheet.loads[name].span(beam).free_moment(HALF),
            *(-M for M in sheet.local_mechanism(name, beam).values()),
        ]
        for name in sheet.loads
        for beam in beams
    ]
    titles = "Free moment at the centre", "Hogging, left", "Hogging, right"
    if rows:
        yield Detail(table(["Beam", *(Column(title, MOMENT) for title in titles)], rows))
    if sway := _shares(sheet, sheet.sways, "Storey", "Shear × height"):
        yield Text("A storey's sway moment is shared equally by its column ends that are not pins.")
        yield sway
    if shear := _shares(sheet, sheet.shears, "Movement", "Work of the loads"):
        yield Text(
            "Each other part that can move has an equation of virtual work too, taken for a "
            "movement downwards or to the right that turns its leftmost member by one radian. "
            "The work is shared equally by the ends, other than pins, of the members that turn."
        )
        yield shear
    if design.start != design.local:
        yield Text(
            "No chain of carry-overs was found that balances the joints from here. So the "
            "equations are solved together, by changing the largest moments, and the distribution "
            "starts from the result."
        )


def _shares(sheet: Sheet, balances: list[BalanceEquation], subject: str, work: str) -> Table | None:
    """What each equation adds to the ends in it, beyond the members' local mechanisms."""
    rows: list[list[Inline]] = []
    uneven = False
    for name in sheet.loads:
        local = sheet.local_mechanisms(name)
        for balance in balances:
            imbalance, turns = (
                balance.imbalance(name, local),
                sum(map(abs, balance.rotations.values())),
            )
            if imbalance or balance.work[name]:
                uneven |= any(abs(turn) != 1 for turn in balance.rotations.values())
                title = shared.heading(balance) + under(sheet.given, name)
                met = balance.work[name] - imbalance
                rows.append([title, balance.work[name], met, turns, imbalance / turns])
    any_met = any(row[2] for row in rows)
    columns: list[Column | Inline] = [
        subject,
        Column(work, MOMENT),
        Column("Met by local mechanisms", MOMENT),
        "Ends, each times its rotation" if uneven else "Ends",
        Column("Added at each" if any_met else "At each", MOMENT),
    ]
    if not any_met:
        for line in (columns, *rows):
            del line[2]
    return table(columns, rows) if rows else None


def _permitted(sheet: Sheet) -> Iterator[Step]:
    yield from (shared.CLOCKWISE, shared.PERMITTED)
    if sheet.shears:
        yield Text(
            "The members in the equation of ",
            listing(balance.name for balance in sheet.shears),
            " are treated like the columns of a storey: a change at one end is made good at "
            "another in the same equation.",
        )


def _bounds(design: HorneDistribution) -> Iterator[Step]:
    sheet, bounds = design.sheet, design.bounds
    yield Text(
        "The joints are balanced first with the columns kept at their starting strength, the beams "
        "taking whatever that needs, and then the other way about. Each is a safe design, and "
        "together they show the range in which to look for a group's ",
        MP,
        ". The weight is ",
        shared.weights(bounds.items()),
        ".",
    )
    yield shared.compared(sheet, bounds.items(), "The bounding designs")
    for name, start in design.start.items():
        states = {"Start": start} | {n.capitalize(): b.moments[name] for n, b in bounds.items()}
        yield Detail(shared.side_by_side(sheet, name, states, "The bounding distributions"))


def _simultaneous(design: HorneDistribution) -> Iterator[Step]:
    sheet = design.sheet
    yield Text(
        f"Sparing neither beams nor columns does no better than the {design.taken} design, so the "
        "balance is that one's."
        if design.taken in design.bounds
        else "The joints are now balanced into whichever members add least weight.",
    )
    yield from shared.trades(sheet, design.adjustment)
    yield from shared.distribution(sheet, design.start, design.adjustment)
