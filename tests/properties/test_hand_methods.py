"""The hand methods are safe, and honest about their excess, on frames drawn at random."""

import random
from fractions import Fraction
from itertools import pairwise, product
from statistics import median

import pytest
from hypothesis import given
from hypothesis import strategies as st

import handcalc as hc
from handcalc.closed_form.inequalities import value_at
from handcalc.lp import problems
from handcalc.strategies import frames, magnitudes
from tests.benchmarks import hand_methods as offices

LOADS = [
    {"at": "50%", "fy": -4},
    {"at": "20%", "fy": -3},
    {"wy": -1},
    {"wy": [-2, 0], "over": ["10%", "70%"]},
    {"wy": 0.5},
]


@st.composite
def storeys_and_bays(draw, bases):
    """Grids with any grouping, mixed loads, wind either way, and perhaps two combinations."""
    grid = {
        "bays": draw(st.lists(magnitudes(2, 12), min_size=1, max_size=3)),
        "storeys": draw(st.lists(magnitudes(2.5, 6), min_size=1, max_size=2)),
        "bases": draw(st.sampled_from(bases)),
        "groups": draw(st.sampled_from(["storey", "member", "frame"])),
    }
    bare = hc.build(grid=grid)
    loads = [
        {"member": name, "case": "dead", **draw(st.sampled_from(LOADS))}
        for name, member in bare.members.items()
        if member.dx
    ]
    for floor in range(1, len(grid["storeys"]) + 1):
        loads.append({"node": f"A{floor}", "fx": draw(st.integers(-8, 8)), "case": "wind"})
    combinations = {"one": {"dead": 1.2, "wind": 1.5}}
    if draw(st.booleans()):
        combinations["two"] = {"dead": 1.5, "wind": -0.5}
    first, *_, last = bare.groups
    limits = draw(st.sampled_from([{}, {}, {"min": 3}, {"at_least": [last]}]))
    return hc.build(grid=grid, loads=loads, combinations=combinations, groups={first: limits})


def assert_safe_and_honest(design):
    frame = design.frame
    assert problems.collapse_factor(frame, design.Mp) >= 1 - 1e-8
    assert design.excess == pytest.approx(design.weight / hc.design(frame).weight - 1, abs=1e-7)
    for name, group in frame.groups.items():
        assert design.Mp[name] >= max([group.min, *(design.Mp[g] for g in group.at_least)])


@given(
    storeys_and_bays(["fixed", "pinned"]),
    st.sampled_from([None, "series", "minimum-beam", "equal-stanchion"]),
)
def test_kuzmanovic_willems_is_safe(frame, scheme):
    assert_safe_and_honest(hc.design(frame, "kuzmanovic-willems", scheme=scheme))


@given(storeys_and_bays(["fixed", "pinned"]))
def test_horne_is_safe_and_every_trade_saves_weight(frame):
    design = hc.design(frame, "horne")
    assert_safe_and_honest(design)
    assert all(new.weight < old.weight for old, new in pairwise(design._found.adjustment.stages))


@given(storeys_and_bays(["fixed", "pinned"]) | frames())
def test_the_rounds_rise_to_the_minimum(frame):
    design = hc.design(frame, "iterative")
    assert_safe_and_honest(design)
    assert design.optimal
    weights = [one["weight"] for one in design.to_dict()["rounds"]]
    assert all(later >= earlier * (1 - 1e-8) for earlier, later in pairwise(weights))


@given(
    st.integers(1, 3),
    st.sampled_from([{"vertical": "V"}, {"w": "V/L"}]),
    st.fixed_dictionaries(
        {"L": magnitudes(3, 12), "H": magnitudes(3, 5), "V": magnitudes(20, 300)}
        | {"P": magnitudes(5, 100)}
    ),
    st.randoms(use_true_random=False),
)
def test_formulas_give_the_design_wherever_their_conditions_hold(storeys, load, values, draw):
    grid = {"bays": ["L"], "storeys": ["H"] * storeys, "horizontal": "P", **load}
    frame = hc.build(symbols=values, grid=grid)
    design = hc.design(frame, "kuzmanovic-willems")
    (region,) = design.regions
    assert {g: value_at(Mp, values) for g, Mp in region.Mp.items()} == design._Mp
    for _ in range(3):
        there = {name: v * Fraction(draw.randint(700, 1400), 1009) for name, v in values.items()}
        if all(value_at(c.gts - c.lts, there) > 0 for c in region.conditions):
            formulas = {group: value_at(Mp, there) for group, Mp in region.Mp.items()}
            assert formulas == hc.design(frame.at(**there), "kuzmanovic-willems")._Mp


@pytest.mark.parametrize("method", ["kuzmanovic-willems", "horne"])
def test_the_median_excess_on_small_offices_is_within_the_papers(method):
    draw, excesses = random.Random(1), []
    for family in product(offices.GROUPINGS, offices.LOADINGS):
        while len((tables := offices.office(draw, *family))["members"]) > 15:
            pass
        excesses.append(hc.design(offices.on("fixed", tables), method).excess)
    assert median(excesses) <= 0.025
