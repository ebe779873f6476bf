"""Formulas at and beside the points where they degenerate, and frames that once had none."""

import json
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import pytest
import sympy as sp

import handcalc as hc
from handcalc.closed_form.evaluation import arrays
from handcalc.closed_form.inequalities import Inequality, value_at
from handcalc.lp.problems import collapse_factor, least_weight

FAULTS = Path(__file__).parents[1] / "faults"
a, b = sp.symbols("a b", positive=True)


def fault(name, **values):
    return hc.read(FAULTS / f"{name}.toml", **values)


@cache
def gable(r=3):
    return hc.collapse(fault("gable-formula-cancels", r=r))


def by_lp(frame, **values):
    frame = frame.at(**values)
    return collapse_factor(frame, frame.plastic_moments())


def evaluated(formula, *inequalities, **values):
    given = arrays.as_arrays(values, dict.fromkeys(values))
    return arrays.evaluate([(inequalities, [formula])], 1, given)[1][0]


@pytest.mark.parametrize("r", [3, 3.5])
def test_one_formula_runs_through_the_gable_whose_hinge_equation_is_linear(r):
    result, rises = gable(r), [3, 3.000001, 2.99999999]
    expected = [by_lp(result.frame, r=rise) for rise in rises]
    assert result.evaluate(r=rises)["load_factor"] == pytest.approx(expected, rel=1e-9)
    (region,) = result.regions
    there = result.frame.values | {"r": Fraction(3)}
    assert float(value_at(region.load_factor, there)) == pytest.approx(80 / 81, rel=1e-15)
    assert all(value_at(m.M, there).is_real and value_at(m.at, there) >= 0 for m in region.moments)


def test_at_and_beside_the_linear_case_the_formula_is_the_lp_or_nothing():
    result, random, inside = gable(), Random(0), 0
    for _ in range(60):
        values = {
            n: round(float(x) * 3 ** random.uniform(-1, 1), 2)
            for n, x in result.frame.values.items()
        }
        values["r"] = (
            values["h"] / 2 * (1 + random.choice((0, 1, -1)) * 10 ** random.uniform(-16, -3))
        )
        found = result.evaluate(**values)
        holds = result.regions[0]._form.contains({n: Fraction(str(x)) for n, x in values.items()})
        assert (found["region"] == 0) == holds == (not np.isnan(found["load_factor"]))
        if holds:
            inside += 1
            assert found["load_factor"] == pytest.approx(by_lp(result.frame, **values), rel=1e-8)
    assert 10 < inside < 50


@pytest.mark.parametrize("gap", [1e-3, 1e-6, 1e-9, 1e-12, 4e-16])
def test_a_formula_that_cancels_is_accurate_up_to_its_strict_edge(gap):
    cancelling = (a - b) ** 2 / (a + b - 2 * sp.sqrt(a * b))
    found = evaluated(cancelling, Inequality(a - b, True), a=[1 + gap, 1, 1 - gap], b=1)
    assert found == pytest.approx([(np.sqrt(1 + gap) + 1) ** 2, np.nan, np.nan], 1e-10, nan_ok=True)


def test_a_condition_that_cancels_is_decided_exactly():
    found = evaluated(a, Inequality(sp.expand((a - b) ** 3)), a=[1 + 1e-7, 1, 1 - 1e-7], b=1)
    assert list(np.isnan(found)) == [False, False, True]


def test_a_difference_is_accurate_down_to_zero():
    found = evaluated(a - 3 * b, Inequality(a - 3 * b), a=[0.3, 0.3000000000001], b=0.1)
    assert found == pytest.approx([0, 1e-13], rel=1e-10, abs=0)
    assert evaluated(sp.sqrt(a + b) - sp.sqrt(a), a=1, b=1e-100) == pytest.approx(5e-101, abs=0)


def test_products_that_underflow_do_not_choose_the_region():
    found = hc.portal().evaluate(L=1e-170, H=1e-170, V=[1e-170, 1], P=[1e-171, 0.1])["optimum"]
    assert (
        found["region"][0]
        == found["region"][1]
        == hc.portal().evaluate(L=1, H=1, V=1, P=0.1)["optimum"]["region"]
    )
    assert evaluated(a**2 / b, a=1e200, b=1e200) == pytest.approx(1e200)


def test_no_region_holds_once_a_node_has_passed_its_neighbour():
    result = hc.collapse(fault("node-passes-node"), all_regions=True)
    assert result.complete
    for L in ("3", "5.9", "6.1", "19.9", "20.25", "40"):
        for P in ("1", "29.5", "400"):
            point = {"L": Fraction(L), "P": Fraction(P)}
            members = result.frame.at(**point).members
            holding = [region for region in result.regions if region._form.contains(point)]
            assert holding
            for m in (m for region in holding for m in region.moments):
                assert 0 <= value_at(m.at, point) <= members[m.member].length
    assert list(result.evaluate(L=[6, 20])["region"]) == [-1, -1]


@pytest.mark.parametrize("question", [hc.collapse, hc.design])
def test_nothing_shown_depends_on_the_point_that_was_derived_at(question, monkeypatch):
    def shown():
        result = question(fault("nudged-labels"))
        return result.text(full=True) + json.dumps(result.to_dict())

    first = shown()
    monkeypatch.setattr("handcalc.closed_form.sampling.NUDGES", (3e-2, 1e-3))
    assert shown() == first
    assert "at X in AB, a from A" in first


@pytest.mark.parametrize(
    ("name", "question"), [("singular-1", hc.collapse), ("singular-2", hc.design)]
)
def test_rotations_with_roots_in_their_denominators(name, question):
    result, random = question(fault(name)), Random(1)
    assert result.evaluate()["region"] == 0
    for _ in range(8):
        values = {n: float(x) * 3 ** random.uniform(-1, 1) for n, x in result.frame.values.items()}
        if (found := result.evaluate(**values))["region"] < 0:
            continue
        if question is hc.collapse:
            assert found["load_factor"] == pytest.approx(by_lp(result.frame, **values))
        else:
            assert found["weight"] == pytest.approx(least_weight(result.frame.at(**values)).weight)


def test_a_frame_with_no_strength_has_the_formula_zero():
    result = hc.collapse(fault("zero-Mp"))
    assert result.to_dict()["load_factor"] == result.evaluate(w=3)["load_factor"] == 0
    assert result.to_dict()["regions"][0]["load_factor"] == "0"
    assert "whose hinges all have" in result.text()


def test_the_formula_zero_needs_the_loads_to_do_work():
    frame = hc.build(
        symbols={"P": 30},
        beam={"spans": [6], "ends": "fixed"},
        groups={"beam": {"Mp": 0}},
        loads=[{"member": "AB", "at": 3, "fy": "10 - P"}],
    )
    assert list(hc.collapse(frame).evaluate(P=[11, 10])["region"]) == [0, -1]


def test_a_plastic_moment_that_is_zero_only_here():
    beam = {"spans": [4], "ends": "fixed", "w": 1}
    result = hc.collapse(hc.build(symbols={"M": 5}, beam=beam, groups={"beam": {"Mp": "M - 5"}}))
    assert result.evaluate(M=[5, 7])["load_factor"] == pytest.approx([0, 2])
