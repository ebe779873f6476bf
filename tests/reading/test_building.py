import pickle
from dataclasses import FrozenInstanceError
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

import handcalc as hc
from handcalc.algebra.scalars import formula
from tests.frames import chain, portal

BEAM = chain((0, 0), (6, 0), A="fixed", B="roller") | {"units": {"length": "m", "force": "kN"}}
AB = BEAM["members"]["AB"]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"suports": {}}, "unknown key 'suports'; did you mean 'supports'"),
        (
            {"members": {"AB": AB | {"too": "B"}}},
            "members.AB: unknown key 'too'; did you mean 'to'",
        ),
        (
            {"members": {"AB": AB | {"to": "B1"}}},
            "members.AB.to: unknown node 'B1'; did you mean 'B'",
        ),
        ({"members": {"AB": {"from": "A"}}}, "members.AB.to: is missing"),
        ({"members": {"AB": AB | {"hinges": ["C"]}}}, "unknown end of this member 'C'"),
        ({"members": {"AB": AB, "BA": AB | {"group": "All"}}}, "differ only in letter case"),
        ({"members": {}}, "the frame has no members"),
        ({"nodes": {"A": [0, 0], "B": [0, 0]}}, "members.AB: has zero length"),
        ({"nodes": BEAM["nodes"] | {"C": [3, 0]}}, "nodes.C: no member starts or ends there"),
        ({"nodes": {"A": [0, 0], "B": [6, 5, 0]}}, "write decimals with a point"),
        (
            {"nodes": {"A": [0, 0], "B": ["6 kN", 0]}},
            r"B\[1\]: 'kN' is a force, but this must be a length",
        ),
        ({"nodes": {"A": [0, 0], "B": [True, 0]}}, "expected a number, not True"),
        ({"nodes": {"A": [0, 0], "B": [float("nan"), 0]}}, "must be a finite number"),
        ({"supports": {"A": "fixd"}}, "supports.A: unknown support 'fixd'; did you mean 'fixed'"),
        ({"supports": {}}, "no supports, so it is a mechanism"),
        ({"groups": {"al": {"Mp": 1}}}, "did you mean 'all'"),
        ({"groups": {"all": {"Mp": -1}}}, "groups.all.Mp: must not be negative"),
        ({"groups": {"all": {"Mp": "100 kN/m"}}}, "must be a moment"),
        ({"groups": {"all": {"min": 5, "max": 4}}}, "contradictory limits: max 4 is below its min"),
        ({"claim": {"hinges": [{"member": "AB", "at": 6.1}]}}, "6.1 is outside member AB"),
        ({"claim": {"moments": [{"member": "AB", "at": 0, "M": 1}] * 2}}, "has a moment already"),
        ({"claim": {"when": ["L > 4"]}}, "unknown symbol 'L'"),
        ({"version": 2}, "reads version 1"),
        ({"title": "a\x1b[2Jb"}, "control character"),
        ({"portal": {}, "beam": {}}, "give only one of portal and beam"),
    ],
)
def test_a_bad_frame_is_refused_with_the_entry_and_the_cause(tables, message):
    with pytest.raises(hc.InputError, match=message):
        hc.build(BEAM | tables)


def test_limits_that_contradict_through_another_group_are_refused():
    with pytest.raises(hc.InputError, match=r"column: contradictory limits.*at_least requires, 90"):
        portal(groups={"column": {"max": 50, "at_least": ["beam"]}, "beam": {"min": 90}})


def test_too_many_members_are_refused():
    with pytest.raises(hc.InputError, match="at most 20,000 members"):
        hc.build(BEAM, members=dict.fromkeys(map(str, range(20_001)), AB))


@pytest.mark.parametrize("command", [hc.collapse, hc.check])
def test_a_missing_Mp_is_named(command):
    with pytest.raises(hc.InputError, match=r"groups\.beam: Mp is missing"):
        command(portal(groups={"column": {"Mp": 1}}))


def test_groups_that_differ_in_letter_case_are_two_if_both_are_listed():
    members = {"AB": AB, "BA": AB | {"group": "All"}}
    frame = hc.build(BEAM, members=members, groups={"all": {"Mp": 1}, "All": {"Mp": 2}})
    assert frame.plastic_moments() == {"all": 1, "All": 2}


def test_numbers_may_come_from_numpy_and_sympy():
    nodes = {"A": np.zeros(2), "B": (np.float32(0.5) * 12, sp.Rational(0))}
    assert hc.build(BEAM, nodes=nodes) == hc.build(BEAM)


def test_nodes_may_be_numbered():
    frame = hc.build(
        nodes={1: [0, 0], 2: [6, 0]}, supports={1: "fixed"}, members={1: {"from": 1, "to": 2}}
    )
    assert frame.members["1"].nodes == ("1", "2")


def test_a_sloping_length_is_good_to_thirty_digits():
    length = hc.build(chain((0, 0), (1, 1), A="fixed")).members["AB"].length
    assert abs(length**2 - 2) < Fraction(1, 10**31)


def test_a_frame_cannot_be_changed_even_through_the_tables_it_came_from():
    tables = {"symbols": {"L": 6}, "beam": {"spans": ["L"]}}
    frame = hc.build(tables)
    tables["beam"]["spans"].append(1)
    assert frame.at(L=6) == frame
    with pytest.raises(TypeError, match="cannot be changed"):
        frame.nodes["C"] = frame.nodes["A"]
    with pytest.raises(FrozenInstanceError):
        frame.title = "another"


def test_a_frame_can_be_sent_to_another_process():
    frame = hc.example("portal").with_Mp({"beam": 7})
    assert pickle.loads(pickle.dumps(frame)).at(L=5) == frame.at(L=5)


def test_a_symbolic_frame_carries_its_formulas():
    assert str(formula(hc.example("portal").symbolic().group_lengths["column"])) == "2*H"
