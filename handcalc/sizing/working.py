"""The wording that every design in plastic moments shares: its answer, and the LP's check of it."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from handcalc.derivation.steps import (
    Column,
    Equation,
    Inline,
    Quantity,
    Step,
    Strong,
    Text,
    listing,
)
from handcalc.exhibits import given
from handcalc.exhibits.given import MP, WEIGHT_SYMBOL, Mp_sum, Mp_symbol, answer_table
from handcalc.frame.model import Frame
from handcalc.frame.units import LENGTH, MOMENT, WEIGHT
from handcalc.sizing.common import Optimum


def answer(
    frame: Frame, Mp: Mapping[str, Fraction], optimum: Optimum, falls_short: bool
) -> Iterator[Step]:
    """`falls_short` says that the design fails under axial force or in some pattern."""
    weight = frame.weight(Mp)
    if excess := optimum.excess(float(weight)):
        against = Text(100 * excess, " % over the least, ", Quantity(optimum.weight, WEIGHT), ".")
    else:
        against = Text("the least possible.")
    safety = (
        "The design carries its loads by simple plastic theory, but see the warnings."
        if falls_short
        else "The design is safe."
    )
    yield Text(Strong(safety), " Its weight is ", Quantity(weight, WEIGHT), ": ", against)
    members = given.members_by_group(frame)
    rows: list[list[Inline]] = [
        [group, listing(members[group], most=6), length, Mp[group]]
        for group, length in frame.group_lengths.items()
    ]
    yield answer_table(["Group", "Members", Column("Length", LENGTH), Column(MP, MOMENT)], rows)


def lp_check(
    frame: Frame, Mp: Mapping[str, Fraction], optimum: Optimum, load_factor: float
) -> Iterator[Step]:
    if len(frame.groups) <= 8:
        values = {Mp_symbol(group): Fraction(value) for group, value in Mp.items()}
        yield Equation(WEIGHT_SYMBOL, Mp_sum(frame, frame.group_lengths), values, WEIGHT)
    yield Text(
        "A linear program in nodal equilibrium gives this design a collapse load factor of ",
        load_factor,
        ", and finds the least weight to be ",
        Quantity(optimum.weight, WEIGHT),
        ".",
    )
