"""The wording of a formula's test."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

import sympy as sp

from handcalc.closed_form import answer
from handcalc.derivation.steps import (
    Conditions,
    Derivation,
    Inline,
    Quantity,
    Section,
    Step,
    Strong,
    Table,
    Text,
    listing,
)
from handcalc.exhibits import given
from handcalc.exhibits.given import MP
from handcalc.frame.units import MOMENT, WEIGHT
from handcalc.verify.formula.comparisons import Compared, Comparison, Outcome
from handcalc.verify.formula.method import Sampled

HEADLINES = {
    Outcome.UNSAFE: "The formula fails, and is unsafe.",
    Outcome.UNDEFINED: "The formula fails: it has no value.",
    Outcome.HEAVY: "The formula fails, but on the safe side.",
}


def derive(check: Sampled) -> Derivation:
    return given.derivation(
        check.tester.frame,
        "Test of a formula",
        Section("Answer", *_answer(check)),
        Section("What was tested", *_subject(check), *_samples(check)),
        given.the_frame(check.tester.frame),
        given.assumptions(),
    )


def _answer(check: Sampled) -> Iterator[Step]:
    if not (failure := check.failure) or not check.counterexample:
        yield Text(
            Strong("The formula holds"),
            f" at all {len(check.tried)} samples. That is evidence, not proof.",
        )
        return
    values = (
        Text(sp.Symbol(n, positive=True), " = ", given.given(v))
        for n, v in check.counterexample.items()
    )
    yield Text(Strong(HEADLINES[failure.verdict]), " Take ", listing(values, most=99), ".")
    yield _explained(failure)
    counts = [
        f"{verdict.value} at {n}"
        for verdict in list(Outcome)[:0:-1]
        if (n := check.counts[verdict])
    ]
    yield Text(f"Of the {len(check.tried)} samples, it is ", listing(counts), ".")


def _explained(failure: Comparison) -> Text:
    formula, lp = failure.formula, failure.lp
    side = Text(100 * failure.error, " % ", "over" if formula > lp else "under")
    by = Text(", so it is ", side) if 0 < lp < inf else ""
    match failure.figure:
        case Compared.NOTHING:
            return Text("It divides by zero there, or takes the root of a negative number.")
        case Compared.LOAD_FACTOR if lp == inf:
            return Text(
                "It gives a load factor of ", formula, ", but these loads cause no collapse."
            )
        case Compared.LOAD_FACTOR:
            return Text("It gives a load factor of ", formula, ", and the LP ", lp, by, ".")
        case Compared.DESIGN_FACTOR:
            return Text("The design that it gives collapses at a load factor of ", formula, ".")
        case Compared.LIMIT:
            Mp, limit = Quantity(formula, MOMENT), Quantity(lp, MOMENT)
            return Text("It gives an ", MP, " of ", Mp, ", past its limit of ", limit, ".")
        case _ if inf in (formula, lp):
            return Text(
                "No design is safe there", " with these plastic moments." if lp < inf else "."
            )
    weight, least = Quantity(formula, WEIGHT), Quantity(lp, WEIGHT)
    return Text("It gives a weight of ", weight, ", and the LP's least is ", least, by, ".")


def _subject(check: Sampled) -> Iterator[Step]:
    frame, claim = check.tester.frame, check.tester.frame.claim
    if ours := check.tester.ours:
        yield Text("The file claims no formula, so ours was tested, within its conditions:")
        yield from answer.formulas(ours, answer.symbol_values(frame))
        yield Conditions([answer.condition(x, frame.values) for x in ours.inequalities])
    else:
        yield Table(["Claim", "Formula"], [list(pair) for pair in claim.written.items()])
    if claim.when:
        yield Text("It is said to hold when ", listing(claim.when, most=99), ".")
    if claim.hinges or claim.moments:
        yield Text("The claimed hinges and moments were not tested; check does that.")


def _samples(check: Sampled) -> Iterator[Step]:
    yield Text(
        f"{len(check.tried)} different samples that meet the conditions were drawn, from seed "
        f"{check.seed}. Each was compared with a linear program in nodal equilibrium, to a "
        "relative tolerance of ",
        check.tester.tolerance,
        ".",
    )
    rows: list[list[Inline]] = []
    for name in check.tester.frame.symbols:
        values = [point[name] for point, _ in check.tried]
        rows.append([sp.Symbol(name, positive=True), float(min(values)), float(max(values))])
    yield Table(["Symbol", "Least tried", "Greatest tried"], rows)
