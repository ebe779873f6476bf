from dataclasses import replace
from fractions import Fraction

import pytest
import sympy as sp

import handcalc as hc
from handcalc.derivation import steps
from handcalc.derivation.figures import ChartFigure, Plot, Series
from handcalc.derivation.steps import Column, Derivation, Equation, Section, Table, Text
from handcalc.frame.model import TitleBlock


@pytest.fixture(scope="session")
def markup():
    """Text that means something to one format or another."""
    return r"<script>é $a$ 5% #1 _b_ \input{x} *c* [d](e) @f & ~^|`g` // --"


@pytest.fixture(scope="session")
def full_of_markup(markup):
    """A real report, and each other kind of step, with that text wherever a user's can go."""
    node, member, group = r"$\bad{", "<b>_%", r"$\input{x}#é|"
    frame = hc.build(
        {
            "title": markup,
            "nodes": {node: [0, 0], "B": [6, 0]},
            "supports": {node: "fixed", "B": "roller"},
            "members": {member: {"from": node, "to": "B", "group": group}},
            "groups": {group: {"Mp": 90}},
            "loads": [{"member": member, "at": 3, "fy": -40, "case": markup[:20]}],
        }
    )
    x = sp.Symbol(f"M_{markup}")
    others = Section(
        markup,
        Text(markup, steps.Strong(markup)),
        Equation(x, 2 * x, {x: 3}, unit=markup),
        steps.Relation(x, 2 * x, "<", markup),
        Table([Column(markup, unit=markup)], [[markup]], markup),
        steps.Conditions([steps.Condition(x > 1, markup)]),
        Plot(markup, markup, markup, [Series(markup, [(0, 0), (1, 1)], [markup])]),
        ChartFigure(markup, markup, markup, [0, 1], [0, 1], [[0, 0], [0, 0]], [markup]),
    )
    derivation = hc.collapse(frame).derivation
    title_block = TitleBlock(*[markup] * 4)
    return replace(derivation, steps=[*derivation.steps, others], title_block=title_block)


@pytest.fixture(scope="session")
def too_wide():
    """Equations and tables that cannot fit across a page as they stand."""
    moments = sp.symbols("M_1:25")
    values = {M: Fraction(-1000 - 37 * n, 7) for n, M in enumerate(moments)}
    total = sum((n + 2) * M for n, M in enumerate(moments))
    columns = ["Cycle", *(Column(M, unit="kN·m") for M in moments)]
    working = [
        Equation(sp.Symbol("W"), total, values),
        Equation(sp.Symbol("R"), sp.sqrt(-total) / sum(moments), values),
        Text("In a sentence ", total > 0, " too."),
        Table(columns, [[n, *values.values()] for n in range(3)], "Cycles"),
        Table(["Name", "Formula"], [["w" * 150, total]]),
        steps.Conditions([steps.Condition(total > 0, "a long reason " * 12, (1, 2), False)]),
    ]
    return Derivation("Wide", "", working)
