"""The wording of one mechanism of a design: what it asks of the plastic moments."""

from collections.abc import Iterator
from fractions import Fraction

import sympy as sp

from handcalc.algebra.scalars import ZERO
from handcalc.derivation.figures import THETA
from handcalc.derivation.formulas import written_sum
from handcalc.derivation.steps import Equation, Relation, Step, Text, listing
from handcalc.exhibits.given import LAMBDA, MP, Mp_symbol
from handcalc.frame.units import MOMENT
from handcalc.textbook import working
from handcalc.textbook.collapse_working import direct_result, hinge_places, short_result, values_of
from handcalc.textbook.in_short import in_short
from handcalc.textbook.method import WorkedMechanism
from handcalc.textbook.notation import written


def mechanism(worked: WorkedMechanism, caption: str) -> Iterator[Step]:
    """From the drawing to the plastic moment that is needed, or to a condition on several."""
    equation, values = worked.equation, values_of(worked)
    yield from working.movement(equation, caption)
    setting, turns = equation.setting, equation.mechanism.rotation_by_group(equation.setting.frame)
    shared, Mp = setting.shares_Mp, MP if setting.shares_Mp else Mp_symbol(next(iter(turns)))
    turn = sum(turns.values(), ZERO)
    by_group = written_sum(_product(size, Mp_symbol(group)) for group, size in turns.items())
    yield Text(
        Text("In this design ", listing(turns), " have the same ", MP, ". ") if shared else "",
        "The hinges must absorb at least the work of the loads. Cancelling ",
        THETA,
        ",",
    )
    yield Relation(_product(turn, MP) if shared else by_group, working.works(equation)[1], ">=")
    if len(turns) > 1 and not shared:
        yield from _of_several_groups(worked, by_group)
        return
    needed = Equation(Mp, written(equation.external / turn), values, MOMENT)
    if not equation.unknowns:
        yield from direct_result(worked, needed, equation.external / turn)
        return
    yield Relation(Mp, needed.formula, ">=")
    designed = equation.setting.plastic_moment(next(iter(equation.mechanism.hinges))[0], turn)
    short = in_short(worked, designed / worked.least)
    yield from hinge_places(worked, short, Mp, "greatest")
    yield from short_result(short, needed)


def _of_several_groups(worked: WorkedMechanism, absorbed: sp.Expr) -> Iterator[Step]:
    equation, values = worked.equation, values_of(worked)
    if equation.unknowns:
        yield Text("The left side over the right is the mechanism's load factor, ", LAMBDA, ".")
        yield from hinge_places(worked, in_short(worked), LAMBDA, "least")
    yield Text("In this design the two sides are equal:")
    internal, external = sp.symbols("W_int W_ext")
    yield Equation(internal, absorbed, values, MOMENT)
    yield Equation(external, written(equation.external), values, MOMENT)


def _product(size: Fraction, symbol: sp.Symbol) -> sp.Expr:
    return sp.Mul(*sp.Mul.make_args(written(size)), symbol)
