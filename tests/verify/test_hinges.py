import pytest

import handcalc as hc
from tests.frames import chain, portal

PLACES = {
    "A": ("AB", 0),
    "B": ("BD", 0),
    "C": ("BD", "50%"),
    "D": ("BD", "100%"),
    "d": ("DE", 0),
    "E": ("DE", "100%"),
}


def hinges(letters):
    return [dict(zip(("member", "at"), PLACES[letter], strict=True)) for letter in letters]


def finding(frame):
    return next(found for found in hc.check(frame).claims if found.claim == "hinges")


@pytest.mark.parametrize(
    ("letters", "holds", "words"),
    [
        ("ACDE", True, "1.0909. No mechanism is lower"),
        ("ACdE", True, "No mechanism is lower"),
        ("ACDdE", True, "No mechanism is lower"),
        ("ACE", False, "no mechanism: with only these, the frame is still rigid"),
        ("Dd", False, "the loads do no work"),
        ("BCD", False, "1.2. But that is only an upper bound"),
        ("ABDE", False, "It is beam BD + sway combined, with hinges in AB at A, BD at 4 m from B"),
        ("ABCDE", False, "no hinge forms in BD at B"),
    ],
)
def test_claimed_hinges(letters, holds, words):
    found = finding(portal(claim={"hinges": hinges(letters)}))
    assert found.holds == holds
    assert words in found.reason


@pytest.mark.parametrize(("factor", "words"), [(1.2, "worked correctly"), (1.3, "1.2, not 1.3")])
def test_a_mechanism_is_judged_in_itself_as_well(factor, words):
    assert words in finding(portal(claim={"hinges": hinges("BCD"), "load_factor": factor})).reason


def test_a_hinge_belongs_in_the_weaker_member_at_a_corner():
    groups = {"column": {"Mp": 100}, "beam": {"Mp": 150}}
    assert finding(portal(groups=groups, claim={"hinges": hinges("ACdE")})).holds
    assert not finding(portal(groups=groups, claim={"hinges": hinges("ACDE")})).holds


@pytest.mark.parametrize("letters", ["BCD", "ACDE", "ABCDE"])
def test_any_mechanism_of_an_over_complete_collapse_is_right(letters):
    tie = {"span": 8, "height": 4, "vertical": 100, "horizontal": 50}
    assert finding(portal(portal=tie, claim={"hinges": hinges(letters)})).holds


def test_a_real_pin_may_be_listed_as_a_hinge():
    assert finding(
        portal(supports={"A": "pinned", "E": "pinned"}, claim={"hinges": hinges("ACDE")})
    ).holds


@pytest.mark.parametrize(
    ("at", "holds", "words"), [(5.9, True, "within rounding"), (5, False, "AB at 5.8579 from A")]
)
def test_a_hinge_under_distributed_load_must_be_near_the_peak(at, holds, words):
    frame = hc.build(
        chain((0, 0), (10, 0), A="fixed", B="roller"),
        loads=[{"member": "AB", "wy": -10}],
        claim={"hinges": [{"member": "AB", "at": 0}, {"member": "AB", "at": at}]},
    )
    assert finding(frame).holds == holds
    assert words in finding(frame).reason


def test_a_length_rounded_up_means_the_end_of_the_member():
    frame = hc.build(
        chain((0, 0), (5, 2), B="fixed"),
        loads=[{"node": "A", "fy": -10}],
        claim={"hinges": [{"member": "AB", "at": 5.39}]},
    )
    assert finding(frame).holds


def test_the_lower_mechanism_may_be_in_another_combination():
    frame = portal(
        portal={"span": 8, "height": 4, "vertical": 100},
        loads=[{"node": "B", "fx": 130, "case": "wind"}],
        combinations={"gravity": {"default": 1}, "storm": {"wind": 1}},
        claim={"hinges": hinges("BCD")},
    )
    assert "It is sway" in finding(frame).reason
    assert "under storm; its load factor is 0.92308" in finding(frame).reason


def test_a_hinge_that_must_be_at_one_exact_place_may_be_rounded():
    nodes = {"A": [0, 0.7], "B": [0, 4.4], "C": [-0.4, 8], "R": [3, 5.9]}
    nodes |= {"D": [6, 0], "E": [6, 4.3], "F": [6.5, 8]}
    names = ["BA", "BC", "DE", "EF", "RB", "ER", "FC"]
    places = [("BA", 50), ("BA", 100), ("BC", 91.5), ("DE", 0), ("EF", 0), ("RB", 0)]
    frame = hc.build(
        nodes=nodes,
        supports={"A": "fixed", "D": "fixed"},
        members={name: {"from": name[0], "to": name[1], "group": "all"} for name in names},
        groups={"all": {"Mp": 20}},
        loads=[
            {"member": "BA", "at": "50%", "fx": 26},
            {"member": "BC", "at": "62%", "fx": -2, "fy": -19},
            {"member": "BC", "wn": [0, 2]},
        ],
        claim={"hinges": [{"member": member, "at": f"{at}%"} for member, at in places]},
    )
    assert finding(frame).holds
