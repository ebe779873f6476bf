"""Numbers in messages."""

import random
from fractions import Fraction

import pytest

from handcalc.rounding import DOWN, NEAREST, UP, figures


def numbers():
    draw = random.Random(1)
    for _ in range(500):
        yield draw.uniform(-1, 1) * 10 ** draw.randint(-12, 12), draw.randint(2, 12)


def test_an_ordinary_number_is_written_as_python_writes_it():
    for value, digits in [*numbers(), (0.125, 2), (2.5, 1), (1e5, 5), (0, 5), (float("inf"), 5)]:
        if abs(float(f"{value:.{digits}g}")) != 1:
            assert figures(value, digits) == f"{value:.{digits}g}"
    assert figures(Fraction(2, 3)) == "0.66667"
    assert figures(-0.0) == "0"
    assert figures(Fraction(10) ** 400) == "inf"


def test_up_and_down_enclose_the_value_within_one_unit_of_the_last_figure():
    for value, digits in numbers():
        low, high = (float(figures(value, digits, way)) for way in (DOWN, UP))
        assert low <= value <= high
        assert high - low <= 1.0001 * abs(value) * 10 ** (1 - digits)


@pytest.mark.parametrize("digits", [2, 5, 15])
def test_noise_is_not_rounded_up_or_down(digits):
    assert figures(98.00000000001, digits, UP) == figures(97.99999999999, digits, DOWN) == "98"
    assert float(figures(98.000001, digits, UP)) > 98


@pytest.mark.parametrize("rounding", [NEAREST, UP, DOWN])
@pytest.mark.parametrize("digits", [1, 2, 5, 9])
def test_a_value_keeps_to_its_own_side_of_one(digits, rounding):
    for gap in (0.4, 0.04, 4e-6, 2e-9):
        assert float(figures(1 - gap, digits, rounding)) < 1
        assert float(figures(1 + gap, digits, rounding)) > 1
    assert figures(1 - 9e-10, digits, rounding) == figures(1 + 9e-10, digits, rounding) == "1"
