import json

import pytest

import handcalc as hc
from tests.frames import portal


@pytest.mark.parametrize(
    ("groups", "Mp"),
    [
        ({}, (110, 110)),
        ({"beam": {"min": 150}}, (90, 150)),
        ({"column": {"max": 80}}, (80, 170)),
        ({"beam": {"min": 150}, "column": {"at_least": "beam"}}, (150, 150)),
    ],
)
def test_the_limits_on_groups(groups, Mp):
    design = hc.design(portal(groups=groups))
    assert (design.Mp["column"], design.Mp["beam"]) == Mp
    assert (design.optimal, design.excess, design.proof) == (True, 0, "exact")


def test_limits_that_leave_no_safe_design_are_refused():
    with pytest.raises(hc.InputError, match=r"no design is safe.*max of column \(60\)"):
        hc.design(portal(groups={"column": {"max": 60}}))


def test_one_design_serves_every_combination():
    frame = portal(
        portal={"span": 8, "height": 4, "vertical": 100},
        loads=[{"node": "B", "fx": 120, "case": "wind"}],
        combinations={"gravity": {"default": 1.5}, "storm": {"wind": 1}},
    )
    design = hc.design(frame)
    assert design.weight == 2400
    assert min(hc.collapse(design.designed_frame).load_factors.values()) == 1
    assert "gravity" in design.mechanisms


def test_the_report_gives_the_mechanism_the_proof_and_the_limits_of_the_theory():
    text = " ".join(hc.design(portal()).text().split())
    assert "no safe design weighs less than 1760 kN·m²" in text
    assert "Foulkes's condition" in text
    assert "first order" in text
    assert "buckling" in text


def test_the_json_result():
    record = json.loads(json.dumps(hc.design(portal()).to_dict()))
    assert record["Mp"] == {"column": 110, "beam": 110} == pytest.approx(record["optimum"]["Mp"])
    assert (record["weight"], record["optimal"], record["excess"]) == (1760, True, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "optimun"}, "did you mean 'optimum'"),
        ({"method": "horne", "shakedown": True}, "the horne method has no such option"),
        ({"shape_factor": 1.15}, "matters only to a design against shakedown"),
    ],
)
def test_an_option_is_never_ignored(options, message):
    with pytest.raises(hc.InputError, match=message):
        hc.design(portal(), **options)
