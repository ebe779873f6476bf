"""The wording of a frame's design by the series."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy as sp

from handcalc.algebra.polynomials import tidy
from handcalc.algebra.scalars import HALF, ZERO, formula
from handcalc.derivation.steps import (
    Column,
    Conditions,
    Detail,
    Equation,
    Inline,
    Quantity,
    Section,
    Step,
    Strong,
    Table,
    Text,
)
from handcalc.exhibits.given import WEIGHT_SYMBOL, Mp_symbol, table, under
from handcalc.frame.model import Frame
from handcalc.frame.units import MOMENT, WEIGHT
from handcalc.sizing.distribution import working as shared
from handcalc.sizing.distribution.trades import Adjustment
from handcalc.sizing.kuzmanovic_willems import series
from handcalc.sizing.kuzmanovic_willems.frames.method import SeriesDistribution
from handcalc.sizing.kuzmanovic_willems.frames.schemes import Scheme
from handcalc.sizing.kuzmanovic_willems.frames.units import (
    Correction,
    Unit,
    cycle_pattern,
    first_share,
    sway_pattern,
)
from handcalc.sizing.kuzmanovic_willems.series import M1, M3, M4, M5, M6, MOMENTS

if TYPE_CHECKING:
    from handcalc.sizing.kuzmanovic_willems.frames.formulas import Formulas

# Not positive, as the series' own are: a positive symbol would be taken for the user's.
MB, MS, DELTA, DELTA_1, SUM = sp.symbols("M_B M_S Delta Delta_1 S")
WRITTEN_OUT = 8  # portals that are worked line by line; more are tabled

RULES = {
    Scheme.MINIMUM_BEAM: "In the minimum-beam design each beam's midspan moment is brought down "
    "until both ends match it, and the columns take what that leaves at the joints.",
    Scheme.EQUAL_STANCHION: "In the equal-stanchion design the columns of a storey share one "
    "section. The beams' moments are equalised, and the joints balanced into whatever adds least "
    "weight.",
}


SERIES_ALONE = Text(
    "This is the series alone. The scheme 'both' goes on to trade strength between the groups, in "
    "numbers, and may come closer to the least weight."
)


def closed_form(frame: Frame, region: Formulas | str) -> Iterator[Step]:
    """The design in the frame's symbols with its conditions, or else why there is none."""
    if isinstance(region, str):
        yield Text(Strong("No closed form is given:"), f" {region}.")
        return
    # Imported here, since it loads Z3, which a design in numbers does not need.
    from handcalc.closed_form.answer import condition, is_printable, symbol_values

    values, needed = symbol_values(frame), region.inequalities
    scope = "under the conditions below" if needed else "for all their values"
    yield Text(Strong("Closed form."), f" In the frame's symbols, {scope}, the series gives:")
    lines = [Equation(Mp_symbol(g), Mp, values, MOMENT) for g, Mp in region.Mp.items()]
    for line in (*lines, Equation(WEIGHT_SYMBOL, region.weight, values, WEIGHT)):
        yield (line if is_printable(line.formula) else Text(line.symbol, " is in the JSON result."))
    shown = [one for one in needed if is_printable(one.polynomial)]
    yield Conditions([condition(one, frame.values) for one in shown])
    if len(shown) < len(needed):
        yield Text(f"{len(needed) - len(shown)} more must hold, and are in the JSON result.")


def working(design: SeriesDistribution, regions: Sequence[Formulas]) -> Iterator[Step]:
    sheet = design.sheet
    yield Section("The corrections", *_corrections(design))
    one_by_one = sum(len(descent.units) for descent in design.descents.values()) <= WRITTEN_OUT
    for name, descent in design.descents.items():
        if one_by_one and all(len(storey.beams) == 1 for storey in sheet.layout.storeys):
            for i, unit in enumerate(descent.units):
                title = f"Storey {unit.storey}{under(sheet.given, name)}"
                formulas = (_formulas(region.descents[name].units[i]) for region in regions)
                yield Section(title, *_storey(design, name, unit), *formulas)
        else:
            summary = shared.if_small(sheet, _summary(descent.units))
            yield Section(f"The portals from the roof down{under(sheet.given, name)}", summary)
    if design.adjustment:
        yield Section("Equalising and balancing", *_schemes(design, design.adjustment))
    yield Section("The final moments", *shared.final_moments(design))


def _corrections(design: SeriesDistribution) -> Iterator[Step]:
    """How the sections are numbered, and the changes that each kind of correction makes."""
    several = any(len(storey.beams) > 1 for storey in design.sheet.layout.storeys)
    yield Text(
        "Each bay of each storey" if several else "Each storey",
        " is a portal, with sections 1 and 2 at the foot and top of the windward column, 3, 4 and "
        "5 along the beam, and 6 and 7 at the top and foot of the leeward column. End moments are "
        "positive clockwise on the member, and ",
        M4,
        " sagging. The columns start with equal shares of the storey's sway moment",
        ", an inner column taking a share for each of its bays" if several else "",
        ". The beam balances the joints, where the feet of the columns above act too.",
    )
    yield Text(
        "A cycle makes ",
        M4,
        " and ",
        M5,
        " equal, and then the three column hinges. Each correction is ",
        series.series().ratio,
        " of the last, so they sum to ",
        SUM * DELTA_1,
        " with ",
        sp.Eq(SUM, series.series().total),
        ". Where sway governs, one correction ",
        DELTA,
        " brings the beam's ends down to its midspan moment. Solving the equations of virtual work "
        "for these changes gives:",
    )
    rows: list[list[Inline]] = [
        [Text("Cycles, per ", SUM * DELTA_1), *cycle_pattern().values()],
        [Text("Sway, per ", DELTA), *sway_pattern().values()],
    ]
    yield Table(["Change", *MOMENTS], rows)


def _storey(design: SeriesDistribution, name: str, unit: Unit) -> Iterator[Step]:
    """One storey's correction, line by line."""
    start = dict(unit.start)
    if unit.mirrored:
        yield Text("The storey sways to the left, so the sections are numbered from the right.")
    if unit.inverted:
        yield Text("The beam is bent upwards, so every sign is reversed.")
    yield from _start(design, name, unit)
    if unit.case.cycles:
        yield Equation(
            DELTA_1, sp.Mul(formula(first_share()), M4 - M5, evaluate=False), start, MOMENT
        )
    if unit.case is Correction.SERIES:
        yield Text(
            M3, " stays within ", M4, ", so all the cycles count: ", SUM, " = ", unit.total, "."
        )
    elif unit.case is Correction.STOPPED:
        yield Text("The cycles stop when the windward end of the beam becomes a hinge too:")
        closing = -formula(cycle_pattern()[M3] + cycle_pattern()[M4])
        yield Equation(SUM, (M3 + M4) / (closing * DELTA_1), start | {DELTA_1: unit.delta})
    elif unit.case is Correction.SWAY:
        yield Text("Sway governs, since ", M5, " is more than ", M4, ".")
        yield Equation(DELTA, M5 - M4, start, MOMENT)
    else:
        yield Text(
            "Sway governs, but the correction would add more weight below than it took from the "
            "beam. The moments stand."
        )
    stages = {"Start": unit.start, "Change": unit.changes, "Final": unit.end}
    rows: list[list[Inline]] = [[title, *(at[M] for M in MOMENTS)] for title, at in stages.items()]
    yield Table(["", *(Column(M, MOMENT) for M in MOMENTS)], rows)


def _start(design: SeriesDistribution, name: str, unit: Unit) -> Iterator[Step]:
    """Where the starting moments come from."""
    sheet, start = design.sheet, unit.start
    work = sheet.sways[len(sheet.sways) - unit.storey].work[name]
    free = sheet.loads[name].span(unit.beam.name).free_moment(HALF) * (-1 if unit.inverted else 1)
    above = start[M5] + start[M6]
    yield Text(
        f"The free moment at the centre of {unit.beam.name} is ",
        Text(MB, " = ", Quantity(free, MOMENT)),
        ". The storey's shear times its height is ",
        Quantity(abs(work), MOMENT),
        ", which gives each column end ",
        Text(MS, " = ", Quantity(abs(start[M1]), MOMENT)),
        Text(". What acts from above adds ", Quantity(above, MOMENT), " to ", M5) if above else "",
        ".",
    )


def _formulas(unit: Unit) -> Step:
    """A table of one portal's chief moments, in the frame's symbols."""
    from handcalc.closed_form.answer import is_printable

    correction = (DELTA_1 if unit.case.cycles else DELTA, unit.delta)
    lines: list[tuple[Inline, Fraction]] = [
        *((Text(M, " at the start"), unit.start[M]) for M in (M4, M5)),
        *([] if unit.case is Correction.LEFT_ALONE else [correction]),
        *((Text(M, " at the end"), unit.end[M]) for M in (M1, M3, M4)),
    ]
    shown = [[label, tidy(M)] for label, M in lines if is_printable(tidy(M))]
    left_out = len(lines) - len(shown)
    caption = f"{left_out} more are too long to print" if left_out else ""
    return Detail(Table(["Moment", "In symbols"], shown, caption))


def _summary(units: tuple[Unit, ...]) -> Table:
    """A table with a row for each portal, for a frame that has too many to write out."""
    words = {
        Correction.SERIES: "cycles",
        Correction.STOPPED: "cycles, stopped",
        Correction.SWAY: "sway",
        Correction.LEFT_ALONE: "none",
    }
    rows: list[list[Inline]] = [
        [
            unit.beam.name + ", from the right" * unit.mirrored + ", reversed" * unit.inverted,
            *(unit.start[M] for M in (M3, M4, M5)),
            words[unit.case],
            ZERO if unit.case is Correction.LEFT_ALONE else unit.delta,
            unit.total if unit.case.cycles else "",
        ]
        for unit in units
    ]
    starts = (Column(M, MOMENT) for M in (M3, M4, M5))
    size = Column(Text(DELTA_1, " or ", DELTA), MOMENT)
    return table(
        ["Beam", *starts, "Correction", size, SUM], rows, "Starting moments and corrections"
    )


def _schemes(design: SeriesDistribution, adjustment: Adjustment) -> Iterator[Step]:
    sheet, schemes = design.sheet, design.schemes
    yield shared.PERMITTED
    yield from (Text(RULES[name]) for name in RULES if name in dict(schemes))
    if design.scheme is Scheme.BOTH and schemes:
        lighter, worked = schemes[0]
        yield shared.compared(sheet, schemes, "Each scheme, after its own trades")
        yield Text(
            "The weight is ",
            shared.weights(schemes),
            f". The {lighter} design is taken, and worked below.",
            f" From trade {len(worked.stages)} on, its rule is dropped."
            * (len(adjustment.stages) > len(worked.stages)),
        )
    yield from shared.trades(sheet, adjustment)
    start = {name: descent.moments for name, descent in design.descents.items()}
    yield from shared.distribution(sheet, start, adjustment)
