"""The wording of a frame's design by the series."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from handcalc.derivation.steps import (
    Column,
    Conditions,
    Equation,
    Inline,
    Section,
    Step,
    Strong,
    Table,
    Text,
)
from handcalc.exhibits.given import WEIGHT_SYMBOL, Mp_symbol
from handcalc.frame.model import Frame
from handcalc.frame.units import MOMENT, WEIGHT
from handcalc.sizing.distribution import working as shared
from handcalc.sizing.distribution.sheet import Sheet
from handcalc.sizing.distribution.trades import Adjustment
from handcalc.sizing.kuzmanovic_willems.frames import further_working, series_working
from handcalc.sizing.kuzmanovic_willems.frames.further import FurtherSeries
from handcalc.sizing.kuzmanovic_willems.frames.method import SeriesDistribution
from handcalc.sizing.kuzmanovic_willems.frames.schemes import Scheme
from handcalc.sizing.kuzmanovic_willems.frames.units import Descent
from handcalc.sizing.kuzmanovic_willems.series import Bases

if TYPE_CHECKING:
    from handcalc.sizing.kuzmanovic_willems.frames.formulas import Formulas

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


def savings(design: SeriesDistribution) -> Iterator[Step]:
    """The weight after each stage that was worked, and how much of the saving is that stage's."""
    start, *after = design.weights
    stages = {
        "The paper's series": True,
        "handcalc's further series": design.further_tried,
        "handcalc's balancing and trades": bool(design.adjustment),
    }
    titles = list(stages)
    if any(unit.view.bases is Bases.PINNED for d in design.descents.values() for unit in d.units):
        titles[0] = "The series, with handcalc's cycles on the pins"
    rows: list[list[Inline]] = [["The uncorrected moments", start, "", ""]]
    for title, worked, weight, saved in zip(
        titles, stages.values(), after, design.saving[1:], strict=True
    ):
        if worked:
            rows.append([title, weight, saved, 100 * saved / float(start)])
    columns = Column("Weight", WEIGHT), Column("Saved", WEIGHT)
    caption = "Where the saving came from" + ". A minus sign is weight added" * (
        min(design.saving) < 0
    )
    yield Table(["Stage", *columns, "% of the start"], rows, caption)


def working(
    design: SeriesDistribution,
    sheet: Sheet,
    descents: Mapping[str, Descent],
    further: FurtherSeries | None,
) -> Iterator[Step]:
    """The steps. The series in `descents` and `further` may be in the frame's symbols."""
    yield from series_working.sections(sheet, descents)
    if design.further and further:
        short = series_working.is_short(descents)
        yield further_working.section(design.sheet, design.further, further, short)
    if design.adjustment:
        yield Section("Equalising and balancing", *_schemes(design, design.adjustment))
    yield Section("The final moments", *shared.final_moments(design, bool(design.adjustment)))


def _schemes(design: SeriesDistribution, adjustment: Adjustment) -> Iterator[Step]:
    sheet, schemes = design.sheet, design.schemes
    if design.further:
        yield Text("This goes on from the moments that the further series leave.")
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
    yield from shared.distribution(
        sheet, design.further.moments if design.further else start, adjustment
    )
