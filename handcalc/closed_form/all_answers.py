"""The wording of every closed form: how much they cover, their chart and their table."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from handcalc.closed_form.all_regions.atlas import SAMPLES, Atlas
from handcalc.closed_form.all_regions.chart import chart
from handcalc.closed_form.answer import TOO_LONG, is_printable
from handcalc.derivation.steps import (
    Inline,
    Step,
    Strong,
    Table,
    Text,
    listing,
)
from handcalc.exhibits.given import LAMBDA, Mp_symbol
from handcalc.frame.model import SPREAD


def all_regions(atlas: Atlas) -> Iterator[Step]:
    frame, count = atlas.frame, len(atlas.regions)
    found = f"{count} region{' was' if count == 1 else 's were'} found"
    ranged = any(symbol.high for symbol in frame.symbols.values())
    if atlas.complete:
        values = "every value of the symbols" + " within their ranges" * ranged
        values += " that has an answer" * bool(atlas.void)
        yield Text(f"{found}, ", Strong(f"proved to cover {values}"), ".")
    else:
        yield Text(
            found + (" before the time limit" if atlas.stopped else "") + ". ",
            Strong("They are not proved to cover every value."),
            " They cover ",
            100 * atlas.coverage,
            f" % of {SAMPLES} random frames, each symbol drawn from its range or else within a "
            f"factor of {SPREAD} of its value.",
        )
    if atlas.own and atlas.own.bounded:
        yield Text("The frame as given is in region 1.")
    if figure := chart(atlas):
        yield figure
    yield region_table(atlas)


def region_table(atlas: Atlas) -> Table:
    def shown(formula: sp.Basic) -> Inline:
        return formula if is_printable(formula) else TOO_LONG

    collapse = atlas.question == "collapse"
    rows: list[list[Inline]] = []
    for number, region in enumerate(atlas.regions, 1):
        where = listing(map(shown, region.conditions), most=99) if region.conditions else "always"
        answers = [region.load_factor] if collapse else region.Mp.values()
        rows.append([str(number), region.mechanism.name, where, *map(shown, answers)])
    titles = [LAMBDA] if collapse else map(Mp_symbol, atlas.frame.groups)
    return Table(["Region", "Mechanism" if collapse else "Mechanisms", "Where", *titles], rows)
