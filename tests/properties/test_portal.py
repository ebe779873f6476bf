from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import Phase, example, find, given, settings
from hypothesis import strategies as st

import handcalc as hc
from handcalc.lp.problems import collapse_factor, least_weight
from handcalc.sizing.kuzmanovic_willems import series
from handcalc.strategies import magnitudes, portals

SYMBOLIC = hc.portal()
EDGES = [
    {"span": span, "height": 2, "vertical": Fraction(ratio) * 2 / span, "horizontal": 1}
    for span in (1, 2, 3, 4, 6, 8, 10)
    for ratio in (0, "1/2", 1, 2, 4, 8)
]


def on_every_edge(test):
    for edge in EDGES:
        test = example(edge)(test)
    return test


def frame_of(portal, **groups):
    members = {n: {"from": n[0], "to": n[1], "group": group} for n, group in groups.items()}
    return hc.build(portal=portal, members=members)


def apart(portal):
    return frame_of(portal, AB="left", BD="beam", DE="right")


@given(portals())
def test_equilibrium_holds_exactly(portal):
    M1, M2, M3, M4, M5, M6, M7 = hc.portal(**portal).moments.values()
    assert portal["vertical"] * portal["span"] / 2 == -M3 + 2 * M4 + M5
    assert -portal["horizontal"] * portal["height"] == M1 + M2 + M6 + M7
    assert M2 + M3 == M5 + M6 == 0


@given(portals())
def test_each_member_is_sized_for_its_greatest_moment(portal):
    result = hc.portal(**portal)
    sizes = [abs(M) for M in result.moments.values()]
    assert list(result.Mp.values()) == [max(sizes[:2]), max(sizes[2:5]), max(sizes[5:])]


@given(portals())
def test_the_design_is_safe_and_never_under_the_minimum_for_its_grouping(portal):
    result, frame = hc.portal(**portal), apart(portal)
    assert collapse_factor(frame, {g: float(Mp) for g, Mp in result.Mp.items()}) >= 1 - 1e-9
    grouped = frame_of(portal) if result.Mp["left"] == result.Mp["right"] else frame
    assert float(result.weight) >= least_weight(grouped).weight * (1 - 1e-9)


@given(portals())
@on_every_edge
def test_it_is_the_minimum_exactly_when_the_conditions_hold(portal):
    result, least = hc.portal(**portal), least_weight(frame_of(portal)).weight
    equal = float(result.weight) == pytest.approx(least, rel=1e-9)
    assert equal == all(condition.holds for condition in result.conditions) == result.optimal
    assert float(result.weight) == pytest.approx(least * (1 + result.excess), rel=1e-9)


@given(portals())
@on_every_edge
def test_on_pins_it_is_safe_and_the_minimum_exactly_when_the_conditions_hold(portal):
    result, frame = hc.portal(**portal, bases="pinned"), frame_of(portal | {"bases": "pinned"})
    M1, M2, M3, M4, M5, M6, M7 = result.moments.values()
    assert M1 == M7 == M2 + M3 == M5 + M6 == 0
    assert portal["vertical"] * portal["span"] / 2 == -M3 + 2 * M4 + M5
    assert -portal["horizontal"] * portal["height"] == M2 + M6
    assert set(result.Mp.values()) == {max(map(abs, result.moments.values()))}
    least = least_weight(frame).weight
    equal = float(result.weight) == pytest.approx(least, rel=1e-9)
    assert equal == all(condition.holds for condition in result.conditions) == result.optimal
    found = hc.portal(bases="pinned").evaluate(**portal)
    assert [found["weight"], found["optimum"]["weight"]] == pytest.approx([result.weight, least])


def test_hypothesis_finds_a_counterexample_to_the_papers_own_conditions():
    def passes_the_paper_but_is_heavy(portal):
        span, height, vertical, horizontal = portal.values()
        meets = (
            span > height and 0 < horizontal * height < vertical * span < 4 * horizontal * height
        )
        least = meets and least_weight(frame_of(portal)).weight
        return meets and float(hc.portal(**portal).weight) > least * (1 + 1e-6)

    search = settings(max_examples=2000, phases=[Phase.generate])
    found = find(portals(), passes_the_paper_but_is_heavy, settings=search)
    assert found["span"] > 4 * found["height"]


@given(magnitudes(1e-3, 1e6), magnitudes(1e-3, 1e6), st.integers(1, 6))
def test_real_cycles_equal_the_partial_sum(beam, sway, cycles):
    values = {series.MB: sp.Rational(beam), series.MS: sp.Rational(sway)}
    moments = {M: value.xreplace(values) for M, value in series.start().items()}
    for _ in range(cycles):
        moments = series.cycle(moments).end
    summed = series.series().moments(2 - sp.Rational(2, 2**cycles))
    assert moments == {M: value.xreplace(values) for M, value in summed.items()}


@given(portals(), magnitudes(1e-3, 1e3), magnitudes(1e-3, 1e3))
def test_scaling(portal, length, force):
    factors = (length, length, force, force)
    result = hc.portal(**portal)
    scaled = hc.portal(*(value * k for value, k in zip(portal.values(), factors, strict=True)))
    assert scaled.Mp == {member: Mp * length * force for member, Mp in result.Mp.items()}
    assert (scaled.weight, scaled.optimal) == (result.weight * length**2 * force, result.optimal)


@given(portals())
@on_every_edge
def test_arrays_give_what_single_portals_do(portal):
    result, found = hc.portal(**portal), SYMBOLIC.evaluate(**portal)
    sizes = [found["weight"], *found["Mp"].values(), found["optimum"]["weight"]]
    expected = [result.weight, *result.Mp.values(), result.optimum.weight]
    assert sizes == pytest.approx(np.array(expected, dtype=float), rel=1e-9)


@given(portals(), st.sets(st.sampled_from(["span", "height", "vertical"]), min_size=1))
def test_values_left_out_can_be_put_in_later(portal, left_out):
    whole = hc.portal(**portal)
    partial = hc.portal(**{name: value for name, value in portal.items() if name not in left_out})
    values = dict(
        zip((series.L, series.H, series.V), map(sp.Rational, portal.values()), strict=False)
    )
    # A symbol is above zero, and its formulas run on to there.
    case = whole.case if whole.case in partial.cases else {"sway only": "sway"}[whole.case]
    assert partial.cases[case].weight.xreplace(values).doit() == whole.weight
