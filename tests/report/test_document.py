from fractions import Fraction

import pytest
import sympy as sp

import handcalc as hc
from handcalc.derivation.steps import (
    Condition,
    Conditions,
    Derivation,
    Equation,
    Quantity,
    Section,
    Table,
    Text,
)
from handcalc.frame.units import MOMENT, Units
from handcalc.report.formats.markdown import for_github
from handcalc.report.formats.terminal import as_text
from handcalc.report.page.composing import compose

M, w, L = sp.symbols("M w L", positive=True)


def printed(*steps, digits=4):
    return as_text(Derivation("", "", steps, Units("m", "kN")), digits=digits).strip()


@pytest.mark.parametrize(
    ("value", "digits", "expected"),
    [
        (Fraction(2, 3), 4, "0.6667"),
        (Fraction(2, 3), 7, "0.6666667"),
        (Fraction(-2, 3), 2, "−0.67"),
        (98, 4, "98"),
        (98.00004, 4, "98.00"),
        (97.99999999999999, 4, "98"),
        (28.125000000000004, 4, "28.125"),
        (28.124999999999996, 4, "28.125"),
        (9.99996, 4, "10.00"),
        (123456.7, 4, "123457"),
        (160751002.3, 4, "1.608e8"),
        (160751002, 9, "160751002"),
        (1.23456e-7, 4, "1.235e-7"),
        (0.999963, 4, "0.99996"),
        (1.000037, 4, "1.00004"),
        (-0.0, 4, "0"),
        (float("inf"), 4, "∞"),
    ],
)
def test_significant_figures(value, digits, expected):
    assert printed(Text(value), digits=digits) == expected


@pytest.mark.parametrize("digits", [0, 31, 2.5, "4"])
def test_digits_must_be_a_sensible_whole_number(digits):
    with pytest.raises(hc.InputError, match="digits"):
        printed(Text(1), digits=digits)


@pytest.mark.parametrize(
    ("formula", "values", "expected"),
    [
        (w * L**2 / 16, (8, 12), "w·L²/16 = 8 × 12²/16 = 72"),
        (w * L**2 / 12, (10, 5), "w·L²/12 = 10 × 5²/12 = 125/6 = 20.83"),
        (w * L, (Quantity(1.23456789, given=True), 2), "w·L = 1.23456789 × 2 = 2.469"),
        (w + sp.sqrt(L), (3, 2), "w + √(L) = 3 + √2 = 4.414"),
    ],
)
def test_formula_then_numbers_then_result(formula, values, expected):
    equation = Equation(M, formula, dict(zip((w, L), values, strict=True)), MOMENT)
    assert printed(equation) == f"M = {expected} kN·m"


def test_the_answer_has_exact_values_beside_its_decimals():
    third = Quantity(Fraction(392, 3), MOMENT)
    answer = Section("Answer", Text(third), Table(["Mp"], [[Fraction(50, 3)], [Fraction(7, 8)]]))
    text = printed(answer, Section("Working", Text(third)))
    assert "130.7 kN·m (exactly 392/3)\n" in text
    assert "50/3 = 16.67\n" in text
    assert "7/8" not in text
    assert text.endswith("130.7 kN·m")


def test_a_condition_that_just_fails_is_seen_to():
    text = printed(
        Conditions([Condition(sp.Lt(L, 4 * w), "why", (Fraction(1200001, 10**5), 12), False)])
    )
    assert text.splitlines()[-1].split() == ["L", "<", "4·w", "why", "12.00001", ">", "12", "fails"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (L**2 - 4 * L + 2, "L² − 4·L + 2"),
        (1 + 2 * L - L**2, "1 + 2·L − L²"),
        (11 * L / 2 + 9 * M / 2 + w, "5.5·L + 4.5·M + w"),
        (1.0 * L - 1.0 * M * w, "L − M·w"),
        (11 * L / 2 + M / 3 + w, "5.5·L + M/3 + w"),
    ],
)
def test_sums_are_written_as_by_hand(formula, expected):
    assert printed(Text(formula)) == expected


def test_a_digit_in_a_name_is_not_typeset_as_a_factor():
    step = Text(L * sp.Symbol("V1") / 8)
    assert printed(step) == "V1·L/8"
    assert r"V_{1}\,L/8" in for_github(compose(Derivation("", "", [step])), "a")


def test_numbered_moments_keep_their_order():
    M2, M9, M10 = sp.symbols("M_2 M_9 M_10")
    assert printed(Text(2 * M9 - M10 - M2)) == "−M_2 + 2·M_9 − M_10"
