"""The collapse loads, least weights and checks that head the files in tests/cases."""

from fractions import Fraction
from math import sqrt

import pytest

import handcalc as hc


def test_kuzmanovic_willems_example_a(case):
    design = hc.design(case("portal-combined"))
    assert (design.weight, design.Mp) == (980, {"column": 98, "beam": 98})


def test_kuzmanovic_willems_example_a_with_a_section_for_each_column():
    loads = [{"member": "BD", "at": "50%", "fy": -168}, {"node": "B", "fx": 84}]
    frame = hc.build(
        portal={"span": 4, "height": 3}, members={"AB": {"from": "A", "to": "B"}}, loads=loads
    )
    assert hc.design(frame).weight == 840


def test_kuzmanovic_willems_example_b_is_safe_but_a_fifth_over_the_minimum(case):
    frame = case("portal-vertical")
    design = hc.design(frame)
    assert (design.weight, design.Mp) == (840, {"left": 0, "beam": 210, "right": 0})
    assert "Mp = 0 for left, right" in design.warnings[0]
    printed = hc.check(frame.with_Mp({"left": 126, "beam": 126, "right": 42}))
    assert (printed.safe, printed.weight, printed.excess) == (True, 1008, pytest.approx(0.2))


def test_kuzmanovic_willems_two_storeys(case):
    design = hc.design(case("two-storey"))
    assert design.weight == 4600 / 3
    assert design.Mp == {"roof": 10, "upper_columns": 10, "floor": 80 / 3, "lower_columns": 50 / 3}


def test_orakdogen_example_1(case):
    frame = case("portal-heavy-beam")
    design = hc.design(frame)
    assert (design.weight, design.Mp) == (2640, {"column": 120, "beam": 180})
    series = hc.check(frame.with_Mp({"column": 156, "beam": 156}))
    assert (series.safe, series.optimal, series.weight) == (True, False, 2808)


def test_orakdogen_example_2(case):
    design = hc.design(case("setback"))
    assert (design.weight, design.Mp) == (16200, {"mp1": 0, "mp2": 300, "mp3": 300})


def test_davies_figure_1(case):
    frame = case("shakedown-portal")
    result = hc.collapse(frame)
    assert result.lower_bound == result.upper_bound == Fraction(9, 8)
    assert hc.design(frame).weight == 7500


def test_yim_hwang_example_1_with_its_sections(case):
    inches = {"left": 420, "beam": 930, "right": 930}
    frame = case("sections-portal").with_Mp({g: Fraction(Mp, 12) for g, Mp in inches.items()})
    assert hc.collapse(frame).load_factor == 1.05625


def test_yim_hwang_example_2_with_its_sections(case):
    inches = {"lower_columns": 1470, "floor": 1470, "upper_columns": 710, "roof": 710}
    frame = case("sections-two-storey").with_Mp({g: Fraction(Mp, 12) for g, Mp in inches.items()})
    assert hc.collapse(frame).upper_bound == Fraction(73, 72)


def test_the_three_storey_study_is_unsafe_under_wind_from_the_right(case):
    frame = case("three-storey-hand-design")
    checked = hc.check(frame)
    assert checked.load_factors == {
        "gravity": pytest.approx(1, abs=5e-5),
        "wind_from_left": pytest.approx(1.05434, abs=5e-6),
        "wind_from_right": pytest.approx(0.98110, abs=5e-6),
    }
    assert (checked.safe, checked.governing) == (False, "wind_from_right")
    assert checked.weight == pytest.approx(43530.8)
    assert checked.optimum.weight == pytest.approx(37595.10, abs=5e-3)
    assert hc.design(frame).weight == pytest.approx(37595.10, abs=5e-3)


def test_gavin_mansard(case):
    result = hc.collapse(case("mansard"))
    assert result.load_factor == pytest.approx(40.297, abs=5e-4)
    places = {(hinge.x, hinge.y) for hinge in result.hinges}
    assert places == {(0, 168), (216, 252), (528, 168), (528, 0)}


def test_delft_portal(case):
    checked = hc.check(case("missed-mechanism"))
    assert (checked.load_factor, checked.safe, checked.passed) == (108, True, False)
    rows = [line.split() for line in checked.text().splitlines()]
    assert [row[-1] for row in rows if row[:1] in (["Beam"], ["Sway"])] == ["120", "180"]
    assert "worked correctly. But that is only an upper bound" in checked.claims[1].reason


def test_pitched_portal(case):
    Mp = hc.design(case("gable")).Mp["frame"]
    assert Mp == pytest.approx(10 * 30**2 / (4 * (1 + sqrt(1 + 3 / 6)) ** 2), rel=1e-9)
    assert Mp == pytest.approx(454.592, abs=5e-4)


def test_propped_cantilever(case):
    design = hc.design(case("propped-cantilever"))
    assert design.Mp["beam"] == pytest.approx((3 - 2 * sqrt(2)) * 10 * 6**2 / 2, rel=1e-9)
    hinges = hc.collapse(design.designed_frame).hinges
    assert [hinge.at for hinge in hinges] == pytest.approx([0, (2 - sqrt(2)) * 6], rel=1e-6)
