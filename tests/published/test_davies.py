"""J. M. Davies (1973), figure 1 and Table 1."""

from fractions import Fraction

import numpy as np
import pytest

import handcalc as hc
from handcalc.sizing.davies.result import davies
from handcalc.sizing.request import Request

HIS_HINGES = [("AB", Fraction(0)), ("BD", Fraction(0)), ("BD", Fraction(1, 2))]


def test_the_envelope_is_his_first_row(case):
    envelope = hc.elastic(case("shakedown-portal")).envelope
    found = [(s["max"], s["min"]) for s in (envelope["AB"][0], *envelope["BD"], envelope["DE"][1])]
    printed = [(-24.41, -28.57), (21.43, 13.10), (16.67, 0), (-21.43, -29.76), (32.74, 28.57)]
    assert np.array(found) == pytest.approx(np.array(printed), abs=0.006)


def test_his_design_shakes_down_at_one_and_collapses_at_nine_eighths(case):
    result = hc.shakedown(case("shakedown-portal"))
    assert (result.load_factor, result.step_by_step) == pytest.approx((1, 1))
    assert result.collapse == pytest.approx(9 / 8)
    assert result.mode == "incremental collapse"
    assert hc.history(case("shakedown-portal")).load_factor == pytest.approx(9 / 8)


def test_the_least_weight_needs_no_second_round(case):
    design = hc.design(case("shakedown-portal"), shakedown=True)
    assert design.Mp == pytest.approx({"column": 28.125, "beam": 28.125})
    assert design.weight == pytest.approx(8437.5)
    assert design.settled
    assert len(design.to_dict()["rounds"]) == 1


def test_the_steps_pass_through_his_weights(case):
    design = hc.design(case("shakedown-portal"), "davies", shakedown=True)
    assert design.weights[:3] == pytest.approx((9524, 8522, 8437.5), abs=1)
    assert design.weight == pytest.approx(8437.5)
    assert design.optimal


def test_his_hinges_give_his_multiples_and_distributions(case):
    """His unit rotations are for EI = 10⁶, and he prints sizes in his own signs."""
    walk = davies(case("shakedown-portal"), Request(shakedown=True), hinges=HIS_HINGES)._walk
    first, second = walk.steps[:2]
    assert (first.used, abs(first.multiple) / 1e6) == (1, pytest.approx(0.000568, rel=1e-3))
    assert (second.used, abs(second.multiple) / 1e6) == (2, pytest.approx(0.0000344, rel=0.01))

    def sizes(distribution):
        (a, b), (_, d), (_, e) = 1e6 * abs(walk.tableau.residuals(distribution)["default"])
        return a, b, d, e

    assert sizes(first.on_hand[0]) == pytest.approx((20950, 952, 7619, 12380), rel=1e-3)
    assert sizes(second.on_hand[0]) == pytest.approx((21820, 10910, 5454, 5454), rel=1e-3)
    assert sizes(second.on_hand[2]) == pytest.approx((2727, 13640, 8182, 8182), rel=1e-3)


def test_against_collapse_the_steps_reach_the_minimum(case):
    assert hc.design(case("shakedown-portal"), "davies").weight == pytest.approx(7500)
