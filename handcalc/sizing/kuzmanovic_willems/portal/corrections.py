"""The wording of the portal's equilibrium and corrections, as the paper sets them out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import log

import sympy as sp

from handcalc.derivation.figures import Plot, Series
from handcalc.derivation.formulas import written_sum
from handcalc.derivation.steps import (
    Column,
    Detail,
    Equation,
    Inline,
    Quantity,
    Relation,
    Step,
    Table,
    Text,
    listing,
)
from handcalc.exhibits.given import THETA, WEIGHT_SYMBOL, Mp_symbol
from handcalc.frame.units import MOMENT, WEIGHT
from handcalc.sizing.kuzmanovic_willems import series as method
from handcalc.sizing.kuzmanovic_willems.portal.cases import (
    LENGTHS,
    CaseName,
    PortalCase,
    cases,
    pins,
)
from handcalc.sizing.kuzmanovic_willems.series import (
    CHANGES,
    CYCLE,
    M1,
    M2,
    M3,
    M4,
    M5,
    M7,
    MB,
    MOMENTS,
    MS,
    SUM,
    Bases,
    L,
    PortalMoments,
    Y,
    factored,
    series,
)

KnownValues = Mapping[sp.Symbol, Quantity]  # those that are numbers

DELTA, DELTA_1, DELTA_N = sp.symbols("Delta Delta_1 Delta_n")
W_0, STOP = sp.symbols("W_0 S_k")
SHOWN, PLOTTED = 3, 7  # cycles


def equilibrium(values: KnownValues, bases: Bases) -> Iterator[Step]:
    yield Text("Each independent mechanism gives an equation of virtual work:")
    for name, equation in method.virtual_work().items():
        yield Relation(_in_order(equation.lhs), equation.rhs, label=name)
    if bases is Bases.PINNED:
        yield Text("The pins carry no moment, so ", M1, " and ", M7, " must start and end at zero.")
    hinges = "four hinges" if bases is Bases.FIXED else "the two column tops"
    yield Text(f"The free moment of the beam, and the sway moment shared by {hinges}, are")
    for symbol, moment in method.reference_moments(bases).items():
        yield Equation(symbol, moment, values, MOMENT)
    yield Text("The loads stay as they are, so any change of the moments must keep")
    for name, change in method.differentials().items():
        yield Relation(_in_order(change), sp.S.Zero, label=name)


def start(bases: Bases) -> Iterator[Step]:
    alike = "the four column moments" if bases is Bases.FIXED else "the column tops"
    yield Text(f"With {alike} alike, equilibrium gives ", _alike(method.start(bases)), ".")


def correct(case: PortalCase, values: KnownValues, unit: str, cycles_shown: bool) -> Iterator[Step]:
    """The steps from the starting moments to the final moments and weight of one case."""
    yield Equation(W_0, case.starting_weight, values, WEIGHT)
    if case.name is CaseName.BALANCED:
        moments = "All seven moments" if case.bases is Bases.FIXED else "The five moments"
        yield Text(f"{moments} are of one size already, so nothing is corrected.")
        yield from _final(case, case.moments, values)
    elif not case.cycles.first:
        yield Text(
            "The pins can take none of the sway moment, so neither end of the beam can be relieved "
            "without loading the other. Nothing is corrected."
        )
        yield from _final(case, case.moments, values)
    elif not case.cycles.ratio:
        yield from _one_correction(case, values)
    else:
        if not cycles_shown:
            yield from _cycles(case, values, unit)
        yield from (_stop if case.name is CaseName.STOPPED else _sum)(case, values)


def _cycles(case: PortalCase, values: KnownValues, unit: str) -> Iterator[Step]:
    """The two half cycles, the ratio of one correction to the last, and their convergence."""
    bases, endless = case.bases, not case.cycles.stopped
    one, ratio = method.cycle(method.start(bases), bases), case.cycles.ratio
    pinned = bases is Bases.PINNED
    yield Text(
        f"First half cycle: {'lock the pins, and ' * pinned}make ",
        sp.Eq(M4, M5),
        ", with ",
        M2,
        " held and both bases changed alike.",
    )
    yield Equation(DELTA_1, case.cycles.first, values, MOMENT)
    yield Text("The changes are ", _changes(one.first, one.delta, DELTA_1), ".")
    yield Text(
        f"Second half cycle: {'release the pins, to ' * pinned}make ",
        sp.Eq(M1, bases.target),
        ", with ",
        M4,
        " held. The changes are ",
        _changes(one.second, one.delta, DELTA_1),
        ".",
    )
    yield Text("From wherever one cycle ends, the next correction is ", ratio, " of the last:")
    yield Relation(
        DELTA_N, sp.Mul(DELTA_1, sp.Pow(ratio, CYCLE - 1, evaluate=False), evaluate=False)
    )
    if endless or MB not in values or MS not in values:
        yield _table(bases, values)
    if MB in values and MS in values:
        yield _plot(bases, values, endless, unit)


def _table(bases: Bases, values: KnownValues) -> Table:
    """The moments after each half cycle: in numbers, or else as multiples of Δ1."""
    numeric = MB in values and MS in values

    def row(stage: str, moments: PortalMoments) -> list[Inline]:
        if numeric:
            return [stage, *(_evaluated(moments[M], values) for M in MOMENTS)]
        changes = (moments[M] - method.start(bases)[M] for M in MOMENTS)
        return [stage, *(sp.cancel(change / series(bases).delta) for change in changes)]

    rows, moments = [row("start", method.start(bases))], method.start(bases)
    for n in range(1, SHOWN + 1):
        cycle = method.cycle(moments, bases)
        rows += [row(f"{n}, first half", cycle.halfway), row(f"{n}, second half", cycle.end)]
        moments = cycle.end
    rows.append(row("limit", series(bases).moments(series(bases).total)))
    columns = [Column(M, MOMENT) if numeric else Column(CHANGES[M] / DELTA_1) for M in MOMENTS]
    caption = "The moments, cycle by cycle" if numeric else "The changes from the start"
    return Table(["Cycle", *columns], rows, caption)


def _plot(bases: Bases, values: KnownValues, endless: bool, unit: str) -> Plot:
    sums = {float(n): series(bases).partial_sum.subs(CYCLE, n) for n in range(PLOTTED + 1)}
    if not endless:
        stop = _evaluated(method.stopping_sum(), values)
        cycles = log(1 - stop / series(bases).total) / log(series(bases).ratio)
        sums = {n: S for n, S in sums.items() if stop > S} | {cycles: stop}
    curves = []
    for M in (M4, M5, -M3):
        moment = _evaluated(M.xreplace(series(bases).moments(SUM)), values)
        curves.append(Series(M, [(n, float(moment.subs(SUM, S))) for n, S in sums.items()]))
    caption = "The cycles converging" if endless else "The cycles, up to the stop"
    return Plot(caption, "Cycle", f"Moment ({unit})" if unit else "Moment", curves)


def _sum(case: PortalCase, values: KnownValues) -> Iterator[Step]:
    """The sum of all the cycles, and the design that it gives."""
    bases = case.bases
    terms = sp.Pow(series(bases).ratio, CYCLE - 1, evaluate=False)
    yield Text("So the corrections add up to ", SUM * DELTA_1, ", where ", SUM, " is")
    yield Relation(sp.Sum(terms, (CYCLE, 1, sp.oo)), series(bases).total)
    yield Detail(*_second_route(bases))
    final = _from_start(bases, series(bases).pattern, DELTA_1 * series(bases).total)
    values = _adding(values, DELTA_1, series(bases).delta)
    yield from _final(case, final, values)
    yield from _saving(case, DELTA_1, series(bases).delta, values)
    if CaseName.STOPPED not in cases(bases):
        spare = sp.expand(case.moments[M3] + case.moments[M4])
        yield Text(
            "The left corner never passes the plastic moment, since ",
            sp.Eq(M3 + M4, spare),
            ". So the cycles never have to stop.",
        )
        return
    corner = final[M4], -final[M3]
    yield Text(
        "The left corner stays below the plastic moment while ",
        sp.Lt(*corner[::-1], evaluate=False),
        ", that is while ",
        sp.Lt(MB / MS, sp.solve((case.moments[M3] + case.moments[M4]).subs(MS, 1), MB)[0]),
        ".",
    )


def _second_route(bases: Bases) -> Iterator[Step]:
    """The paper's direct route to the same sum."""
    pattern, found = method.direct_route(bases)
    final = _from_start(bases, pattern, DELTA_1 * SUM)
    yield Text(
        "The same follows without cycling. Let each second half cycle change the left corner by ",
        Y,
        " times its correction, and make the final moments equal:",
    )
    for a, b in ((M4, M5), (M1, bases.target)):
        yield Relation(final[a], b.xreplace(final), label=f"{a} = {b}".replace("_", ""))
    yield Text("These give ", listing(sp.Eq(unknown, x) for unknown, x in found.items()), ".")


def _stop(case: PortalCase, values: KnownValues) -> Iterator[Step]:
    """The cycles stopped where the left corner becomes a hinge, and the design there."""
    bases = case.bases
    final = _from_start(bases, series(bases).pattern, DELTA_1 * STOP)
    yield Text(
        "The left corner reaches the midspan moment before the series ends. Cycling stops there, "
        "when the corrections add up to ",
        STOP * DELTA_1,
        ":",
    )
    yield Relation(-final[M3], final[M4], label="−M3 = M4")
    size, ratio = method.stopping_sum().as_coeff_Mul()
    top, bottom = sp.fraction(ratio)
    below = sp.Pow(sp.Mul(size.q, bottom, evaluate=False), -1, evaluate=False)
    yield Equation(STOP, sp.Mul(size.p, top, below, evaluate=False), values)
    values = _adding(_adding(values, DELTA_1, series(bases).delta), STOP, method.stopping_sum())
    yield from _final(case, final, values)


def _one_correction(case: PortalCase, values: KnownValues) -> Iterator[Step]:
    changes = method.sway_correction()
    delta = -changes[M5]
    yield Text("One correction brings the beam's ends down to ", M4, ", which is held.")
    yield Equation(DELTA, delta, values, MOMENT)
    yield Text("The changes are ", _changes(changes, delta, DELTA), ".")
    values = _adding(values, DELTA, delta)
    pattern = {M: sp.cancel(change / delta) for M, change in changes.items()}
    yield from _final(case, _from_start(case.bases, pattern, DELTA), values)
    yield from _saving(case, DELTA, delta, values)


def _final(case: PortalCase, moments: PortalMoments, values: KnownValues) -> Iterator[Step]:
    """The final moments, each member's Mp and the weight. Equal moments share a line."""
    yield Text("The final moments are")
    first: dict[sp.Expr, sp.Symbol] = {}
    others: list[Inline] = []
    for M in (M4, *(M for M in MOMENTS if M != M4)):
        if M in pins(case.bases):
            others.append(sp.Eq(M, 0))
        elif like := first.get(sp.expand(moments[M])):
            others.append(sp.Eq(M, like))
        else:
            first |= {sp.expand(sign * moments[M]): sign * M for sign in (1, -1)}
            yield Equation(M, moments[M], values, MOMENT)
    alike = ", and the columns share one section" * (case.bases is Bases.PINNED)
    yield Text("with ", listing(others), f". Each member is sized for its greatest moment{alike}:")
    for member, Mp in case.Mp.items():
        yield Equation(Mp_symbol(member), factored(Mp), values, MOMENT)
        values = _adding(values, Mp_symbol(member), Mp)
    total = written_sum(length * Mp_symbol(member) for member, length in LENGTHS.items())
    yield Equation(
        WEIGHT_SYMBOL,
        total if MB in values and MS in values else factored(case.weight),
        values,
        WEIGHT,
    )


def _saving(
    case: PortalCase, symbol: sp.Symbol, delta: sp.Expr, values: KnownValues
) -> Iterator[Step]:
    """The weight as the starting weight less what the correction saves."""
    size, rest = sp.factor((case.starting_weight - case.weight) / delta).as_coeff_Mul()
    if rest.coeff(L) < 0:
        size, rest = -size, -rest
    values = _adding(values, W_0, case.starting_weight)
    saved = sp.Mul(-size, symbol, rest, evaluate=False)
    yield Equation(WEIGHT_SYMBOL, written_sum([W_0, saved]), values, WEIGHT)
    yield Text("So the correction saves weight only if ", case.saving, ".")


def _in_order(total: sp.Expr) -> sp.Expr:
    return written_sum(sorted(sp.Add.make_args(total), key=lambda term: str(term.free_symbols)))


def _from_start(bases: Bases, pattern: PortalMoments, size: sp.Expr) -> PortalMoments:
    return {M: method.start(bases)[M] + pattern[M] * size for M in MOMENTS}


def _alike(moments: PortalMoments) -> Text:
    """Such as "M1 = M2 = −MS and M4 = MB"."""
    sets: dict[sp.Expr, list[Inline]] = {}
    for symbol, moment in moments.items():
        sets.setdefault(moment, []).extend([symbol, " = "])
    return listing(Text(*symbols, Text(moment)) for moment, symbols in sets.items())


def _changes(changes: PortalMoments, delta: sp.Expr, symbol: sp.Symbol) -> Text:
    return _alike({CHANGES[M]: sp.cancel(c / delta) * symbol for M, c in changes.items() if c})


def _evaluated(expression: sp.Expr, values: KnownValues) -> sp.Expr:
    """An expression with the known values put in."""
    return Equation(THETA, expression, values).result


def _adding(values: KnownValues, symbol: sp.Symbol, formula: sp.Expr) -> KnownValues:
    """The values, and this symbol's too if it is a number."""
    number = _evaluated(formula, values)
    return values if number.free_symbols else {**values, symbol: Quantity(number)}
