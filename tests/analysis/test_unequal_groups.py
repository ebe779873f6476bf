"""Groups that differ by many orders get the right answer or a refusal, never a false figure."""

from dataclasses import replace
from importlib import import_module

import pytest

import handcalc as hc
from tests.crossing.test_elastic_check import FAULTS, spoil

PORTAL = {"span": 4, "height": 3, "vertical": 168, "horizontal": 84}


def portal(column, beam, **tables):
    return hc.build(portal=PORTAL, groups={"column": column, "beam": beam}, **tables)


def test_a_very_strong_beam_leaves_the_sway_mechanism():
    result = hc.history(hc.read(FAULTS / "very-strong-beam.toml"))
    assert result.load_factor == pytest.approx(1)
    assert {(h.member, h.at) for h in result.hinges} == {("AB", 0), ("AB", 3), ("DE", 0), ("DE", 3)}


@pytest.mark.parametrize("Mp", [1e7, 1e11, 1e14, 1e29])
def test_strength_that_is_never_used_changes_nothing(Mp):
    varying = {"loads": [{"node": "B", "fx": 20, "case": "gust"}], "ranges": {"gust": [-1, 1]}}
    strong, enough = (portal({"Mp": 63}, {"Mp": beam}, **varying) for beam in (Mp, 1000))
    found, expected = ([e.load_factor for e in hc.history(f).events] for f in (strong, enough))
    assert found == pytest.approx(expected)
    found, expected = hc.shakedown(strong), hc.shakedown(enough)
    for key in ("load_factor", "step_by_step", "first_hinge", "alternating", "collapse"):
        assert getattr(found, key) == pytest.approx(getattr(expected, key))


@pytest.mark.parametrize("Mp", [1e-7, 1e-14, 1e-25])
def test_a_very_weak_group_may_govern_or_not(Mp):
    weak_beam, weak_columns = portal({"Mp": 63}, {"Mp": Mp}), portal({"Mp": Mp}, {"Mp": 63})
    propped = hc.build(
        portal=PORTAL | {"vertical": 0}, groups={"column": {"Mp": 63}, "beam": {"Mp": Mp}}
    )
    for analyse in (hc.history, hc.shakedown):
        assert analyse(weak_beam).load_factor / Mp == pytest.approx(4 / 336)
        assert analyse(weak_columns).load_factor / Mp == pytest.approx(4 / 252)
        assert analyse(propped).load_factor == pytest.approx((63 + Mp) / 126)


@pytest.mark.parametrize("factor", [0.0, 0.5, 2.0])
@pytest.mark.parametrize("distributed", [False, True])
def test_history_does_not_take_the_lp_at_its_word(monkeypatch, factor, distributed):
    frame = portal({"Mp": 63}, {"Mp": 500}, loads=[{"member": "BD", "wy": -1}] * distributed)
    module = import_module("handcalc.analysis.history.method")
    spoil(monkeypatch, module, "greatest_load", lambda state: replace(state, factor=factor))
    with pytest.raises(hc.SolverError, match="hinge by hinge the load factor is 1,"):
        hc.history(frame)


def test_a_collapse_load_under_the_shakedown_load_is_withheld(monkeypatch):
    module = import_module("handcalc.lp.patterns")
    spoil(monkeypatch, module, "greatest_load", lambda state: replace(state, factor=0.0))
    with pytest.raises(hc.SolverError, match="though the frame shakes down"):
        hc.shakedown(portal({"Mp": 63}, {"Mp": 500})).to_dict()


@pytest.mark.parametrize("analyse", [hc.history, hc.shakedown])
def test_a_member_whose_moments_are_lost_in_rounding_is_refused(analyse):
    groups = {"column": {"Mp": 63, "EI": 1}, "beam": {"Mp": 1e-20, "EI": 1e-20}}
    with pytest.raises(hc.SolverError, match="rounding hides what member BD does"):
        analyse(hc.build(portal=PORTAL | {"vertical": 0}, groups=groups))


def test_a_rigid_storey_on_flexible_columns_is_refused():
    """Its own moments depend on bending that is under the last digit of its movement."""
    nodes = {"A": [0, 0], "B": [0.3, 3], "C": [4.1, 3.2], "D": [4, 6], "E": [0, 7]}
    members = {a + b: {"from": a, "to": b, "group": "box"} for a, b in ("BC", "CD", "DE", "EB")}
    frame = hc.build(
        nodes=nodes,
        supports={"A": "fixed"},
        members=members | {"AB": {"from": "A", "to": "B", "group": "post"}},
        groups={"box": {"Mp": 10, "EI": 1e16}, "post": {"Mp": 100, "EI": 1}},
        loads=[{"node": "D", "fx": 3, "fy": -5}],
    )
    with pytest.raises(hc.SolverError, match="rounding would spoil its moments"):
        hc.history(frame)
