"""The wording of our further series."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from handcalc.algebra.polynomials import tidy
from handcalc.algebra.scalars import Tracked
from handcalc.derivation.steps import Column, Inline, Quantity, Section, Step, Table, Text, listing
from handcalc.exhibits.given import MP, table, under
from handcalc.frame.model import Frame
from handcalc.frame.units import MOMENT
from handcalc.sizing.distribution import working as shared
from handcalc.sizing.distribution.sheet import Sheet
from handcalc.sizing.kuzmanovic_willems.frames import further
from handcalc.sizing.kuzmanovic_willems.frames.further import (
    PEAK,
    CycleLimit,
    FurtherCorrection,
    FurtherSeries,
    Kind,
)
from handcalc.sizing.kuzmanovic_willems.frames.series_working import (
    DELTA,
    DELTA_1,
    moments_table,
    orientation,
    worked,
)
from handcalc.sizing.kuzmanovic_willems.series import M5, MOMENTS, factored

PURPOSES = {
    Kind.SWAY: "moves sway moment up from the beam below, which is in the same group",
    Kind.BEAM: "bends the beam's ends down against its span, with the feet held",
    Kind.JOINTS: "passes hogging moment from the column tops to the feet of the columns above",
    Kind.BASES: "passes sway moment from the column tops to the bases",
}
UNTIL = {
    CycleLimit.BEAMS_ALIKE: "the two beams need the same strength",
    CycleLimit.TOPS_FULL: "the column tops reach their strength",
    CycleLimit.FEET_EMPTY: "the feet have no moment left",
    CycleLimit.BEAM_SUMMED: "the peak equals the leeward end",
    CycleLimit.BEAM_WITHIN_SIZE: "the peak equals the strength that the beam's group needs anyway",
    CycleLimit.NO_HOGGING: "the ends carry the sway moment alone",
    CycleLimit.LEEWARD_ABOVE_FULL: "the leeward column above reaches its strength",
    CycleLimit.WINDWARD_ABOVE_FULL: "the windward column above reaches its strength",
    CycleLimit.COLUMNS_ALIKE: "the leeward columns above and below the joint carry the same",
    CycleLimit.TOPS_ALIKE: "the column tops carry the sway moment alone",
    CycleLimit.BASES_SUMMED: "the bases equal the leeward top, once the beam is equalised again",
    CycleLimit.BASES_FULL: "the bases reach the columns' strength",
    CycleLimit.NO_SWAY_AT_TOPS: "the column tops carry no sway moment",
}
MEANINGS = {
    PEAK: Text("the peak moment in the span, where the shear changes sign"),
    further.WINDWARD_FOOT: Text("the moment at the foot of the windward column above"),
    further.LEEWARD_FOOT: Text("the moment at the foot of the leeward column above"),
    further.NEED: Text("the greater of ", M5, " and its mean with the peak in the span"),
    further.NEED_BELOW: Text("the same for the beam below"),
    further.BEAM_SIZE: Text("the ", MP, " that the beam's group is known to need so far"),
    further.COLUMN_SIZE: Text("the ", MP, " needed so far by the storey's weaker column"),
    further.WINDWARD_SIZE: Text("the ", MP, " needed so far by the windward column above"),
    further.LEEWARD_SIZE: Text("the ", MP, " needed so far by the leeward column above"),
}


def section(sheet: Sheet, numbers: FurtherSeries, shown: FurtherSeries, short: bool) -> Section:
    """The corrections of `shown`, which may be in symbols, and their effect in `numbers`."""
    steps = list(_rules(shown))
    if short:
        for (name, view), made in groupby(shown.corrections, lambda c: (c.combination, c.view)):
            title = f"Storey {view.storey}{under(sheet.given, name)}"
            steps.append(Section(title, *orientation(view), *_storey(sheet.given, list(made))))
    else:
        steps.append(shared.if_small(sheet, _summary(sheet.given, shown)))
    steps += [shared.if_small(sheet, _effect(sheet, numbers, name)) for name in numbers.start]
    return Section("The further series", *steps)


def _rules(series: FurtherSeries) -> Iterator[Step]:
    """Why there are further series, what each kind changes, and the symbols that size them."""
    yield Text(
        "These are handcalc's, not the paper's. The paper's cycles bend both feet of a portal the "
        "same way, so they can stop with the beam's ends unequal, and the column below a joint "
        "takes all of the beam's hogging moment. The further series start again from the "
        "uncorrected moments, in which each storey's columns share its sway and its beam balances "
        "the joints."
    )
    if not series.corrections:
        yield Text("Their corrections would save no weight here, so those moments stand.")
        return
    kinds = [kind for kind in Kind if any(one.kind is kind for one in series.corrections)]
    yield Text(
        *(f"The {kind} correction {PURPOSES[kind]}. " for kind in kinds), "Per unit ", DELTA, ":"
    )
    rows: list[list[Inline]] = [[k.capitalize(), *further.patterns()[k].values()] for k in kinds]
    yield Table(["Change", *MOMENTS], rows)
    used = {s for one in series.corrections for s in further.sizes()[one.limit].free_symbols}
    if meanings := [Text(s, " is ", meaning) for s, meaning in MEANINGS.items() if s in used]:
        yield Text("Below, ", *(Text("; " * bool(i), one) for i, one in enumerate(meanings)), ".")


def _storey(frame: Frame, made: list[FurtherCorrection]) -> Iterator[Step]:
    """Successive corrections to one portal, between its moments before and after them."""
    for one in made:
        yield from _correction(frame, one)
    yield moments_table({"Before": made[0].values, "After": made[-1].end})


def _correction(frame: Frame, one: FurtherCorrection) -> Iterator[Step]:
    """One correction: what ends it, the moments that it starts from, and its size."""
    size, at = further.sizes()[one.limit], one.values
    known = (Text(s, " = ", _shown(at[s])) for s in sorted(size.free_symbols, key=str))
    yield Text(
        f"{one.kind.capitalize()} correction, until {UNTIL[one.limit]}. Now ", listing(known), "."
    )
    # Decimals, since a peak under distributed load makes the exact fractions long.
    if one.limit in further.summed():
        (first, ratio), (value, _) = further.summed()[one.limit], one.cycles
        yield from worked(frame, DELTA_1, factored(first), at, value, decimals=True)
        yield Text("Each correction is ", ratio, " of the last, so they sum to")
        size, at = DELTA_1 / (1 - ratio), {DELTA_1: value}
    yield from worked(frame, DELTA, factored(size), at, one.size, decimals=True)


def _shown(value: Fraction) -> Inline:
    return Text(tidy(value)) if isinstance(value, Tracked) else Quantity(value, MOMENT)


def _summary(frame: Frame, series: FurtherSeries) -> Table:
    """A table with a row for each correction."""
    rows: list[list[Inline]] = [
        [
            one.view.beam.name
            + under(frame, one.combination)
            + ", from the right" * one.view.mirrored
            + ", reversed" * one.view.inverted,
            one.kind.value,
            Text(factored(further.sizes()[one.limit])),
            _shown(one.size) if isinstance(one.size, Tracked) else one.size,
        ]
        for one in series.corrections
    ]
    return table(
        ["Beam", "Correction", "Rule", Column(DELTA, MOMENT)], rows, "The corrections, in order"
    )


def _effect(sheet: Sheet, series: FurtherSeries, name: str) -> Table:
    """The distribution table, with a column for all the corrections of each kind."""
    moments, stages = series.start[name], {}
    for kind in Kind:
        for one in series.corrections:
            if (one.kind, one.combination) == (kind, name):
                moments = {end: M + one.changes[end] for end, M in moments.items()}
                stages[kind.capitalize()] = moments
    return shared.distribution_table(sheet, name, series.start[name], stages)
