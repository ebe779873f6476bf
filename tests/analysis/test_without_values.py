import json
import pickle
import re

import pytest
import sympy as sp

import handcalc as hc
from handcalc.reading import stand_ins

L, a, P, Mp = sp.symbols("L a P Mp", positive=True)
DECIMAL = re.compile(r"\d\.\d")


def beam(**more):
    tables = {
        "symbols": ["L", "a", "P", "Mp"],
        "beam": {"spans": ["L"], "ends": "fixed"},
        "groups": {"beam": {"Mp": "Mp"}},
        "loads": [{"member": "AB", "at": "a", "fy": "-P"}],
    }
    return hc.build(tables | more)


def test_the_answer_is_the_regions():
    found = hc.collapse(beam())
    assert sp.factor(found.regions[0].load_factor - 2 * Mp * L / (P * a * (L - a))) == 0
    assert found.evaluate(L=6, a=2, P=3, Mp=4)["load_factor"] == pytest.approx(2)
    with pytest.raises(hc.InputError, match="no values, so give P, Mp"):
        found.evaluate(L=6, a=2)
    assert pickle.loads(pickle.dumps(found)).text() == found.text()


@pytest.mark.parametrize("command", [hc.collapse, hc.design])
def test_it_has_the_usual_keys_and_attributes_and_no_number(command):
    found, usual = command(beam()), command(beam().at(L=6, a=2, P=3, Mp=4))
    record = found.to_dict()
    assert usual.to_dict().keys() <= record.keys()
    assert {name for name in dir(usual) if name[0] != "_"} <= set(dir(found))
    assert found.load_factor is None
    assert record["proof"] is None
    assert not DECIMAL.search(json.dumps(record | {"coverage": None}) + repr(found))


@pytest.mark.parametrize("command", [hc.collapse, hc.design])
def test_the_report_is_the_same_whatever_the_stand_ins(command, monkeypatch):
    def report():
        loads = [{"member": "AB", "at": "a", "fy": "-P", "case": "live"}]
        frame = beam(
            loads=loads, symbols=["L", "a", "P", "Mp", "k"], combinations={"u": {"live": "k"}}
        )
        return frame.values, command(frame).text(full=True)

    values, text = report()
    monkeypatch.setattr(stand_ins, "_SMALL", 0.61)
    monkeypatch.setattr(stand_ins, "_CAPITAL", 77.7)
    assert report()[0] != values
    assert report()[1] == text
    assert "Work at the hinges" in text
    assert not DECIMAL.search(text)


def test_a_span_hinge_is_placed_in_symbols():
    propped = {"spans": ["L"], "ends": ["fixed", "roller"], "w": "P"}
    found = hc.collapse(beam(symbols=["L", "P", "Mp"], beam=propped, loads=[]))
    (mechanism,) = found.mechanisms
    assert sp.expand(mechanism.places["x"] - (2 - sp.sqrt(2)) * L) == 0
    assert mechanism.load_factor is None
    assert not DECIMAL.search(found.text(full=True))


def test_stand_ins_are_found_whatever_the_names():
    frame = hc.build(
        symbols=["a", "L", "M"],
        nodes={"A": [0, 0], "B": ["M", 0], "C": ["a", 0]},
        supports={"A": "pinned", "C": "roller"},
        members={"AB": {"from": "A", "to": "B"}, "BC": {"from": "B", "to": "C"}},
        loads=[{"member": "AB", "at": "L", "fy": -1}],
    )
    assert frame.values["L"] < frame.values["M"] < frame.values["a"]
    assert not frame.has_values
    assert not frame.symbolic().has_values
    assert not frame.at().has_values


def test_a_limit_that_the_first_stand_ins_break_is_no_refusal():
    frame = hc.build(
        symbols=["L", "w"], beam={"spans": ["L"], "w": "w"}, groups={"beam": {"max": 0.05}}
    )
    found = hc.design(frame).evaluate(L=[1, 2], w=0.2)["weight"]
    assert found == pytest.approx([0.025, float("nan")], nan_ok=True)


def test_some_values_become_plain_numbers_and_all_make_an_ordinary_frame():
    partly = beam().at(L=6, Mp=4)
    assert list(partly.symbols) == ["a", "P"]
    assert not partly.has_values
    assert sp.factor(hc.collapse(partly).regions[0].load_factor - 48 / (P * a * (6 - a))) == 0
    assert hc.collapse(partly.at(a=2, P=3)).load_factor == 2


def test_a_claim_can_be_tested():
    assert hc.check_formula(beam(claim={"load_factor": "2*Mp*L/(P*a*(L - a))"}), samples=10).holds
    wrong = hc.check_formula(beam(claim={"load_factor": "8*Mp/(P*L)"}), samples=10)
    assert not wrong.holds
    assert "stand at" not in wrong.text(full=True)


@pytest.mark.parametrize(
    "call",
    [
        hc.check,
        hc.check_formula,
        hc.elastic,
        hc.history,
        hc.shakedown,
        lambda frame: hc.design(frame, "horne"),
        lambda frame: hc.design(frame, shakedown=True),
        lambda frame: hc.collapse(frame, axial=True),
    ],
)
def test_what_needs_numbers_asks_for_values(call):
    with pytest.raises(hc.InputError, match="values"):
        call(beam())


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"loads": [{"member": "AB", "at": "L + a", "fy": -1}]}, r"loads\[1\].at: no values of"),
        ({"loads": [{"member": "XY", "at": "a", "fy": -1}]}, "XY"),
        ({"symbols": ["L", "L"]}, "given twice"),
        ({"symbols": "L, a"}, "list of names"),
        (
            {"supports": {"A": "roller", "B": "roller"}, "loads": [{"node": "A", "fx": "P"}]},
            "mechanism",
        ),
    ],
)
def test_a_refusal_quotes_no_stand_in(tables, message):
    with pytest.raises(hc.InputError, match=message) as refusal:
        hc.collapse(beam(**tables))
    assert not DECIMAL.search(str(refusal.value))
