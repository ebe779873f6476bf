"""Steady loads, against the same loads multiplied out."""

from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import handcalc as hc
from handcalc.crossing import limit_states
from handcalc.frame.model import Override
from handcalc.lp import problems
from handcalc.strategies import frame_tables
from tests.frames import portal


def with_steady(frame, *cases):
    return frame.overridden(Override(steady=frozenset(cases)))


@given(frame_tables(), st.booleans(), st.booleans())
def test_the_frame_collapses_at_exactly_one_under_the_factored_total(tables, axial, exact):
    for group in tables["groups"].values():
        group["Ny"] = 3 * group["Mp"]
    dead = hc.build(tables, combinations={"dead": {"dead": 1}})
    alone = min(problems.collapse_factor(dead, axial=axial), 10)
    assume(alone > 0.01)
    held = round(0.7 * alone, 3)
    frame = with_steady(hc.build(tables, combinations={"all": {"dead": held, "wind": 1}}), "dead")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limit_states, "is_exact", lambda frame: exact)
        result = hc.collapse(frame, axial=axial)
        assert result.reactions
    total = hc.build(tables, combinations={"all": {"dead": held, "wind": result.load_factor}})
    assert problems.collapse_factor(total, axial=axial) == pytest.approx(1, rel=1e-8)
    assert float(result.lower_bound) == pytest.approx(result.load_factor, rel=1e-9)


def relieved(**tables):
    """The wind lifts the beam, so that the dead load is worse without it."""
    loads = [
        {"member": "BD", "wy": -40, "case": "dead"},
        {"member": "BD", "wy": 15, "case": "wind"},
    ]
    return with_steady(portal(portal={"span": 8, "height": 4}, loads=loads, **tables), "dead")


def test_steady_loads_that_are_too_much_alone_are_refused():
    with pytest.raises(hc.InputError, match=r"steady loads collapse the frame alone, at 0\.75"):
        hc.collapse(relieved())


@pytest.mark.parametrize("method", ["optimum", "horne", "iterative"])
def test_a_design_carries_the_steady_loads_alone_too(method):
    design = hc.design(relieved(), method)
    assert design.weight >= hc.design(replace(relieved(), steady=frozenset())).weight * 1.5
    assert hc.check(design.designed_frame).safe


def test_the_worst_pattern_may_be_in_the_steady_loads():
    cases = {"G": "AB", "H": "BC", "P": "AB", "Q": "BC"}
    frame = hc.build(
        beam={"spans": [8, 3], "ends": ["pinned", "free"]},
        groups={"beam": {"Mp": 160}},
        loads=[{"member": member, "wy": -10, "case": case} for case, member in cases.items()],
        ranges=dict.fromkeys(cases, (0, 1)),
    )
    worst = hc.collapse(with_steady(frame, "G", "H"), patterns=True)
    assert (worst.load_factor, worst.patterns["default"]) == (1, {"G": 1, "H": 0, "P": 1, "Q": 0})
