"""Kuzmanović and Willems (1973), as frame files."""

from fractions import Fraction

import pytest

import handcalc as hc
from handcalc.sizing.kuzmanovic_willems.series import M3, M4, M5, M7


def series(frame):
    return hc.design(frame, "kuzmanovic-willems")


def test_section_3_two_storeys(case):
    design = series(case("two-storey"))
    assert design._Mp == {
        "roof": 10,
        "upper_columns": 10,
        "floor": Fraction(80, 3),
        "lower_columns": Fraction(50, 3),
    }
    assert design.weight == 4600 / 3
    assert design.optimal


def test_section_3_intermediate_values(case):
    roof, floor = series(case("two-storey"))._found.descents["default"].units
    assert (roof.start[M4], roof.start[M5], roof.delta, roof.total) == (15, 7.5, 2.5, 2)
    assert roof.end[M7] == -10
    assert (floor.start[M3], floor.start[M4], floor.start[M5]) == (25, 30, 25)
    assert (floor.delta, floor.total) == (Fraction(5, 3), 2)


def test_section_3_is_worked_as_in_the_paper(case):
    text = series(case("two-storey")).text()
    assert "(15 − 7.5)/3 = 2.5" in text
    assert "(30 − 25)/3 = 5/3" in text


def test_example_a(case):
    design = series(case("portal-combined"))
    assert (design.weight, set(design.Mp.values()), design.optimal) == (980, {98}, True)


def test_example_b_is_reproduced_and_shown_to_be_over_the_minimum(case):
    design = series(case("portal-vertical"))
    (unit,) = design._found.descents["default"].units
    assert (unit.delta, unit.total) == (70, Fraction(6, 5))
    assert (design.weight, design.Mp) == (1008, {"left": 126, "beam": 126, "right": 42})
    assert design.excess == pytest.approx(0.2)
    assert "20 % over the least" in design.text()


def test_a_group_is_sized_for_its_largest_moment(case):
    assert series(case("portal-heavy-beam")).weight == 2808
