"""Kuzmanović and Willems (1973), section 2. Numbers in brackets are the paper's equations."""

import pytest
import sympy as sp

import handcalc as hc
from handcalc.sizing.kuzmanovic_willems import series
from handcalc.sizing.kuzmanovic_willems.portal.cases import cases
from handcalc.sizing.kuzmanovic_willems.series import M1, M2, M3, M4, M5, M6, M7, MB, MS, H, L

DELTA = (MB - MS) / 3


def same(a, b):
    return sp.cancel(a - b) == 0


def test_the_differential_equations_2():
    d1, d2, d3, d4, d5, d6, d7 = series.CHANGES.values()
    expected = {-d3 + 2 * d4 + d5, d1 + d2 + d6 + d7, d2 + d3, d5 + d6}
    assert set(series.differentials().values()) == expected


def test_the_starting_weights_3():
    assert same(cases()["series"].starting_weight, 2 * H * MS + L * MB)
    assert same(cases()["sway"].starting_weight, (2 * H + L) * MS)


def test_the_first_cycle_4_and_5():
    cycle = series.cycle(series.start())
    assert same(cycle.delta, DELTA)
    assert all(same(cycle.end[M], -MS - DELTA / 2) for M in (M1, M6, M7))
    assert same(cycle.end[M2], -MS + 3 * DELTA / 2)
    assert same(cycle.end[M4], MB - DELTA)


def test_the_ratio_and_the_sum_10_and_11():
    assert (series.series().ratio, series.series().total) == (sp.Rational(1, 2), 2)


def test_the_final_moments_12_and_weight_15():
    case = cases()["series"]
    assert all(
        same(M, -MS - DELTA) for M in (case.moments[M1], -case.moments[M5], case.moments[M7])
    )
    assert same(-case.moments[M3], -MS + 3 * DELTA)
    assert same(case.moments[M4], MB - 2 * DELTA)
    assert same(case.weight, case.starting_weight - 2 * DELTA * (L - H))


def test_the_second_route_14():
    assert series.direct_route()[1] == {series.Y: sp.Rational(3, 2), series.SUM: 2}


def test_the_papers_conditions_16_and_18():
    assert cases()["series"].saving == sp.Gt(L, H)
    assert cases()["series"].when == (sp.Gt(MB, MS), sp.Lt(MB, 4 * MS))


def test_the_stop_19_and_20():
    case = cases()["stopped"]
    assert same(series.stopping_sum(), 6 * (MB + MS) / (5 * (MB - MS)))
    saved = 2 * MB * (L - 2 * H) / 5 + 2 * MS * (L + 3 * H) / 5
    assert same(case.weight, case.starting_weight - saved)


def test_where_sway_governs_22_and_23():
    case = cases()["sway"]
    assert same(case.moments[M1], -2 * MS + MB)
    assert same(case.weight, case.starting_weight - (MS - MB) * (L - 2 * H))
    assert case.saving == sp.Gt(L, 2 * H)


def test_example_a():
    portal = hc.portal(span=4, height=3, vertical=168, horizontal=84)
    assert list(portal.moments.values()) == [-98, 42, -42, 98, 98, -98, -98]
    assert (portal.weight, portal.Mp) == (980, {"left": 98, "beam": 98, "right": 98})
    assert (portal.optimal, portal.excess) == (True, 0)
    assert portal.optimum.weight == pytest.approx(980)


def test_example_b_is_not_the_minimum():
    portal = hc.portal(span=4, height=3, vertical=210, horizontal=0)
    assert list(portal.moments.values()) == [-42, 126, -126, 126, 42, -42, -42]
    assert (portal.weight, portal.optimal) == (1008, False)
    assert (portal.optimum.weight, portal.excess) == pytest.approx((840, 0.2))


@pytest.mark.parametrize(
    ("case", "conditions"),
    [
        ("series", [sp.Ge(L, H), sp.Le(L, 4 * H)]),
        ("sway", [sp.Ge(L, 2 * H), sp.Le(L, 4 * H)]),
        ("balanced", [sp.Le(L, 4 * H)]),
        ("stopped", [sp.Eq(L, 2 * H)]),
        ("corner", [sp.Ge(L, H)]),
        ("sway only", [sp.Ge(L, 2 * H)]),
    ],
)
def test_the_true_conditions_for_a_minimum(case, conditions):
    assert list(cases()[case].foulkes.conditions) == conditions
