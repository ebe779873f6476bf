"""The wording of the closed form that holds at the symbols' own values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from handcalc.closed_form.all_regions.atlas import Atlas
from handcalc.closed_form.inequalities import Inequality, Point, value_at
from handcalc.closed_form.one_region.record import ClosedForm
from handcalc.derivation.steps import (
    Condition,
    Conditions,
    Equation,
    Quantity,
    Relation,
    Step,
    Strong,
    Text,
    listing,
)
from handcalc.exhibits.given import LAMBDA, WEIGHT_SYMBOL, Mp_symbol, given
from handcalc.frame.model import Frame
from handcalc.frame.units import MOMENT, WEIGHT

LONGEST = 300  # operations in a formula that is worth printing
TOO_LONG = "too long to print; the JSON result has it"

Substitutions = Mapping[sp.Symbol, Quantity]


def answer(atlas: Atlas) -> Iterator[Step]:
    if (region := atlas.own) is None:
        yield Text(Strong("No closed form is given"), f" at these values: {atlas.missing}.")
    else:
        yield from _governing_equations(atlas, region)
        yield from (_closed_form if region.bounded else _formulas_alone)(atlas, region)
        if atlas.stopped and region.bounded and not atlas.everywhere:
            yield Text("The time limit was reached, so these may be stricter than they need be.")
        if atlas.other_design:
            yield Text("The minimum is not unique here: these formulas give another as light.")


def symbol_values(frame: Frame) -> dict[sp.Symbol, Quantity]:
    return {sp.Symbol(name, positive=True): given(value) for name, value in frame.values.items()}


def is_printable(formula: sp.Basic) -> bool:
    return bool(sp.count_ops(formula) <= LONGEST)


def formulas(region: ClosedForm, values: Substitutions) -> Iterator[Step]:
    if region.weight is None:
        lines = [Equation(LAMBDA, region.load_factor, values)]
    else:
        lines = [Equation(Mp_symbol(g), Mp, values, MOMENT) for g, Mp in region.Mp.items()]
        lines.append(Equation(WEIGHT_SYMBOL, region.weight, values, WEIGHT))
    for line in lines:
        yield line if is_printable(line.formula) else Text(line.symbol, f" is {TOO_LONG}.")


def condition(inequality: Inequality, point: Point) -> Condition:
    relation = inequality.relation
    here = value_at(relation.lhs, point), value_at(relation.rhs, point)
    return Condition(relation, str(inequality.reason), here, inequality.holds(point))


def conditions(needed: Sequence[Inequality], point: Point) -> Iterator[Step]:
    shown = [inequality for inequality in needed if is_printable(inequality.polynomial)]
    yield Conditions([condition(inequality, point) for inequality in shown])
    if len(shown) < len(needed):
        yield Text(f"{len(needed) - len(shown)} more must hold. Each is {TOO_LONG}.")


def _closed_form(atlas: Atlas, region: ClosedForm) -> Iterator[Step]:
    needed = region.inequalities
    scope = "under the conditions below" if needed else "for all their values"
    yield Text(Strong("Closed form."), f" In the frame's symbols, {scope}:")
    yield from formulas(region, symbol_values(atlas.frame))
    yield from conditions(needed, atlas.frame.values)


def _governing_equations(atlas: Atlas, region: ClosedForm) -> Iterator[Step]:
    if not (roots := region.numeric_roots(atlas.frame.values)):
        return
    yield Text(
        Strong("No solution in real radicals was found"),
        " for the place of a span hinge. As a fraction of its member's length, it is a root of",
    )
    for equation in region.governing:
        if is_printable(equation):
            yield Relation(equation, sp.S.Zero, label="the governing equation")
        else:
            yield Text(f"an equation that is {TOO_LONG}.")
    found = (Text(t, " = ", float(value)) for t, value in roots.items())
    yield Text("The numeric root here is ", listing(found), ".")


def _formulas_alone(atlas: Atlas, region: ClosedForm) -> Iterator[Step]:
    roots = {t: Quantity(x) for t, x in region.numeric_roots(atlas.frame.values).items()}
    yield Text(
        "These formulas hold while the same hinges govern. ",
        Strong("That has been checked at these values only"),
        f", and no conditions are given: {atlas.missing}.",
    )
    yield from formulas(region, symbol_values(atlas.frame) | roots)
