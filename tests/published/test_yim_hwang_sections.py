"""Yim and Hwang 1980, examples 1 and 2: frames from lists of sections."""

import pytest

import handcalc as hc

both_methods = pytest.mark.parametrize("method", ["optimum", "iterative"])


@both_methods
def test_example_1(case, method):
    design = hc.design(case("sections-portal"), method)
    assert (design.weight, design.optimal, design.gap) == (1570, True, 0)
    assert design.sections == {"left": "8WF15.5", "beam": "10WF21", "right": "10WF21"}
    assert design.load_factor == 1.05625


@both_methods
def test_example_2(case, method):
    design = hc.design(case("sections-two-storey"), method)
    assert (design.weight, design.optimal) == (2820, True)
    assert list(design.sections.values()) == ["12WF27", "12WF27", "8WF20", "8WF20"]
    assert design.load_factor == pytest.approx(73 / 72, rel=1e-14)


def test_rounding_up_the_continuous_minimum_is_heavier(case):
    record = hc.design(case("sections-two-storey")).to_dict()
    assert record["continuous"]["weight"] == pytest.approx(10000)
    assert record["rounded_up"]["weight"] == 3000
