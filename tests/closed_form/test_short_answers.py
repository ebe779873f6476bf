"""Short forms equal the long ones, fit in a line, and survive a calculator."""

import math
from pathlib import Path

import pytest
import sympy as sp

import handcalc as hc
from handcalc.algebra.printing import python
from handcalc.closed_form.inequalities import Inequality
from handcalc.closed_form.short.abbreviations import Abbreviations, Validity
from handcalc.deadline import Deadline
from handcalc.derivation.abbreviations import Definition, with_one_meaning_each
from handcalc.derivation.steps import Equation, Section

TESTS = Path(__file__).parents[1]
PROBLEMS = sorted((TESTS / "textbook/problems").glob("*.toml"))
a, b, h, r = sp.symbols("a b h r", positive=True)


def on_a_calculator(short, values, digits):
    names = {"sqrt": math.sqrt} | {name: float(value) for name, value in values.items()}
    for name, meaning in short["where"].items():
        assert name not in names
        names[name] = float(f"{eval(meaning, dict(names)):.{digits}g}")
    return names


def answers(region):
    return list(region["Mp"].values()) if "Mp" in region else [region["load_factor"]]


@pytest.mark.parametrize(
    "path", [*PROBLEMS, TESTS / "faults/required-Mp-rounds-down.toml"], ids=lambda path: path.stem
)
def test_an_answer_has_fifty_characters_and_is_good_with_four_figures(path):
    frame = hc.read(path)
    result = (hc.design if path.stem.startswith(("design", "required")) else hc.collapse)(
        frame, time_limit=600
    )
    region = result.regions[0].to_dict()
    short = region["short"]
    exact, rounded = (on_a_calculator(short, frame.values, digits) for digits in (17, 4))
    for long, brief in zip(answers(region), answers(short), strict=True):
        assert len(brief) <= 50
        assert eval(brief, exact) == pytest.approx(eval(long, exact), rel=1e-9)
        assert eval(brief, rounded) == pytest.approx(eval(long, exact), rel=3e-3)
    assert len(short["conditions"]) == len(region["conditions"])


def test_the_pinned_portal_is_as_the_textbooks_have_it():
    result = hc.collapse(hc.read(TESTS / "textbook/problems/pinned-portal-udl-sway.toml"))
    assert result.to_dict()["regions"][0]["short"] == {
        "where": {"k": "2*H*h/(L**2*w)"},
        "load_factor": "16*Mp/(L**2*w*(k + 1)**2)",
        "conditions": ["k <= 1"],
    }
    sections = {
        step.title: step.steps for step in result.derivation.steps if isinstance(step, Section)
    }
    lines = [s for s in sections["The mechanism that governs"] if isinstance(s, Equation)]
    assert [python(line.formula) for line in lines] == [
        "2*H*h/(L**2*w)",
        "L*(1 - k)/2",
        "16*Mp/(L**2*w*(k + 1)**2)",
    ]


def shortened(formula, here, taken="abhr", conditions=(), seconds=30):
    letters = Abbreviations(list(taken))
    [short] = letters.shorten([formula], Validity(here, conditions), Deadline(seconds))
    return short, letters.where([short])


def put_in(short, where, point):
    for letter, meaning in reversed(where.items()):
        short = short.subs(letter, meaning)
    return short.subs(point)


def test_a_root_is_moved_below_to_avoid_a_difference():
    short, where = shortened((sp.sqrt(h) * sp.sqrt(h + r) - h) / r, {h: 7, r: 0.1})
    assert (python(short), str(where)) == ("1/(s + 1)", "{k: r/h, s: sqrt(k + 1)}")


def test_no_division_by_zero_is_brought_in():
    # Its other form, which is better at these values, is 0/0 at a = 3b.
    formula = sp.sqrt(a**2 + 7 * b**2) - 2 * a + 2 * b
    point = {a: sp.Rational(1, 3), b: 1}
    conditions = [Inequality(4 * b - a)]
    short, where = shortened(formula, {a: 2.99, b: 1}, conditions=conditions)
    assert put_in(short, where, point) == formula.subs(point)
    formula = sp.sqrt(a**2 + 7 * b**2) + 2 * a - 2 * b
    short, where = shortened(formula, {a: -1 / 3 + 0.34, b: 1}, conditions=conditions)
    assert put_in(short, where, {a: 3, b: 1}) == 8


def test_letters_keep_clear_of_the_files_symbols():
    _, where = shortened(sp.sqrt(h) * sp.sqrt(h + r) + h, {h: 6, r: 3}, taken=["k1", *"hrnjcs"])
    assert where
    assert not {letter.name for letter in where} & {*"hrknjcs"}


def test_a_formula_stays_as_it_is_if_nothing_shortens_it_or_time_is_up():
    assert shortened(a / (a + b), {a: 1, b: 2}, seconds=-1) == (a / (a + b), {})
    assert shortened(a * h / 4, {a: 1, h: 2}) == (a * h / 4, {})


def test_a_letter_never_means_two_things_in_one_report():
    k, n, y = sp.symbols("k n y")
    first = Section("first", Definition(k, r / h))
    second = Section(
        "second", Definition(k, a / b), Definition(n, r / h), Equation(y, k - n, {k: 5, n: 2})
    )
    *lines, last = with_one_meaning_each([first, second])[1].steps
    assert [line.symbol.name for line in lines] == ["k_2", "k"]
    assert (last.formula, last.result) == (sp.Symbol("k_2") - k, 3)


def test_nested_roots_of_two_spans_do_not_hold_up_the_short_form():
    frame = hc.build(
        symbols={"L": 6, "P": 5, "Q": 30},
        beam={"spans": ["L", 4], "ends": ["pinned", "fixed"]},
        groups={"beam": {"Mp": 20}},
        loads=[{"member": "AB", "wy": "-P"}, {"member": "BC", "wy": "Q"}],
    )
    result = hc.collapse(frame)
    short = result.regions[0].to_dict()["short"]
    names = on_a_calculator(short, frame.values, 15)
    assert eval(short["load_factor"], names) == pytest.approx(result.load_factor)
