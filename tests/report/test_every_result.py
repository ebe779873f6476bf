"""What holds for the result of any command."""

import pickle
from copy import deepcopy
from functools import partial

import pytest

import handcalc as hc

RUNS = {
    "collapse": (hc.collapse, "missed-mechanism"),
    "check": (hc.check, "missed-mechanism"),
    "elastic": (hc.elastic, "missed-mechanism"),
    "history": (hc.history, "missed-mechanism"),
    "shakedown": (hc.shakedown, "shakedown-portal"),
    "design": (hc.design, "portal-heavy-beam"),
    "sections": (hc.design, "sections-portal"),
    "horne": (partial(hc.design, method="horne"), "portal-heavy-beam"),
    "davies": (partial(hc.design, method="davies", shakedown=True), "shakedown-portal"),
}


def emptied(record):
    for item in record.values() if isinstance(record, dict) else record:
        if isinstance(item, dict | list):
            emptied(item)
    record.clear()


def spans(count, **group):
    """A continuous beam in which each span is a group, and the last is G{count}."""
    numbers = range(1, count + 1)
    return hc.build(
        {
            "nodes": {f"N{i}": [6 * i, 0] for i in range(count + 1)},
            "supports": {f"N{i}": "pinned" for i in range(count + 1)},
            "members": {f"G{i}": {"from": f"N{i - 1}", "to": f"N{i}"} for i in numbers},
            "groups": {f"G{i}": group for i in numbers},
            "sections": {"S": {"Mp": 100, "weight": 20}},
            "loads": [{"member": f"G{i}", "at": "50%", "fy": -10} for i in numbers],
        }
    )


@pytest.mark.parametrize("name", RUNS)
def test_changing_the_json_does_not_change_the_result(case, name):
    run, frame = RUNS[name]
    result = run(case(frame))
    before = deepcopy(result.to_dict())
    emptied(result.to_dict())
    assert result.to_dict() == before


def test_a_results_records_cannot_be_changed_but_can_be_pickled(case):
    members = hc.collapse(case("missed-mechanism")).members
    for record in (members, members["AB"], members["AB"][0]):
        with pytest.raises(TypeError, match="cannot be changed"):
            record.clear()
    assert pickle.loads(pickle.dumps(members)) == members


@pytest.mark.parametrize(
    ("run", "group"), [(hc.design, {}), (hc.design, {"choose": ["S"]}), (hc.elastic, {})]
)
def test_the_answer_is_whole_in_a_report_and_short_in_the_terminal(run, group):
    result = run(spans(90, **group))
    whole, short = (result.text(full=full).partition("Assumptions")[0] for full in (True, False))
    assert "\n  G90 " in whole
    assert "\n  G90 " not in short
    assert "the first 30 of 90 rows" in short


@pytest.mark.parametrize("name", [name for name in RUNS if name != "horne"])
def test_the_terminal_is_short(case, name):
    run, frame = RUNS[name]
    assert len(run(case(frame)).text().splitlines()) <= 90


def test_a_large_frame_has_its_hinges_placed_before_they_are_used(case):
    text = hc.collapse(case("three-storey-hand-design")).text(full=True)
    assert text.index("at X in LM, x from L") < text.index("X moves down")
    assert "They agree to one part in a billion." in text


def test_moment_distribution_keeps_to_the_digits_asked_for(case):
    result = hc.elastic(case("portal-heavy-beam"))
    for digits, balance, multiple in ((3, "−92.3 ", "0.979"), (7, "−92.30769 ", "0.9789474")):
        text = result.text(digits=digits, full=True)
        assert balance in text
        assert f"{multiple} × sway" in text
