import pytest

import handcalc as hc
from tests.frames import portal

TWO_COMBINATIONS = {"light": {"default": 0.5}, "full": {"default": 1}, "none": {"default": 0}}


def finding(claim, tolerance=0.005, **tables):
    (only,) = hc.check(portal(claim=claim, **tables), tolerance=tolerance).claims
    return only


@pytest.mark.parametrize(
    ("claim", "holds", "words"),
    [
        ({"load_factor": 1.09}, True, "the collapse load factor is 1.0909"),
        ({"load_factor": 1.1}, False, "overstates the strength"),
        ({"load_factor": 1.08}, False, "on the safe side, but too low"),
        ({"weight": 1920}, True, "is 1920"),
        ({"weight": 1760}, False, "Claimed 1760; the sum of length × Mp is 1920"),
        ({"Mp": {"column": 110, "beam": 110}}, True, "load factor of 1, so they are enough"),
        ({"Mp": {"column": 90}}, False, "too small"),
        ({"Mp": {"beam": -120}}, False, "beam is negative"),
    ],
)
def test_a_claimed_figure(claim, holds, words):
    found = finding(claim)
    assert found.holds == holds
    assert words in found.reason


def test_the_allowance_for_rounding_can_be_changed():
    assert finding({"load_factor": 1.1}, tolerance=0.01).holds
    assert not finding({"load_factor": 1.091}, tolerance=0).holds
    assert finding({"load_factor": "12/11"}, tolerance=0).holds


def test_a_claim_is_about_the_governing_combination_unless_it_names_another():
    def holds(**claim):
        return finding(claim, combinations=TWO_COMBINATIONS).holds

    assert holds(load_factor=1.09)
    assert not holds(load_factor=2.18)
    assert holds(load_factor=2.18, combination="light")
    assert not holds(load_factor=1e9, combination="none")


def test_a_design_may_be_given_as_a_claim():
    checked = hc.check(portal(groups={}, claim={"Mp": {"column": 110, "beam": 110}}))
    assert (checked.passed, checked.optimal, checked.load_factor) == (True, True, 1)


def test_rounding_excuses_the_working_but_never_an_unsafe_design():
    groups = {"column": {"Mp": 109.9}, "beam": {"Mp": 109.9}}
    checked = hc.check(portal(groups=groups, claim={"load_factor": 1}))
    assert checked.claims[0].holds
    assert not checked.safe
    assert not checked.passed
