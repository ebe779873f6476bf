from dataclasses import replace
from fractions import Fraction

import pytest

import handcalc as hc
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads
from handcalc.sizing.optimum.method import by_virtual_work
from handcalc.virtual_work import theorems
from handcalc.virtual_work.programs import WorkProgram
from tests.frames import portal

FRAME = portal()
KINEMATICS, SURFACES = Kinematics(FRAME), FRAME.yield_surfaces()


@pytest.fixture
def state():
    return theorems.combine_mechanisms(
        KINEMATICS, Loads(FRAME, FRAME.loadings["default"]), SURFACES
    )


def test_the_bounds_meet_exactly(state):
    assert state.field.factor == theorems.upper_bound(state, SURFACES) == Fraction(12, 11)
    assert sorted(map(abs, state.mechanism.hinges.values())) == [1, 1, 2, 2]


def test_the_least_error_in_equilibrium_is_caught(state):
    ends = {**state.field.ends, ("AB", 0): state.field.ends["AB", 0] + Fraction(1, 10**50)}
    with pytest.raises(hc.SolverError, match="equation of sway"):
        theorems.require_equilibrium(KINEMATICS.independent, replace(state.field, ends=ends))


def test_moments_over_Mp_lower_the_bound(state):
    weaker = FRAME.with_Mp({"column": 60}).yield_surfaces()
    assert theorems.within_yield(state.field, weaker).factor == Fraction(6, 11)


def test_a_mechanism_that_is_not_the_lowest_is_never_given_as_the_answer(monkeypatch):
    sway = [(KINEMATICS.independent[0], Fraction(1))]
    monkeypatch.setattr(WorkProgram, "multiples", lambda *_: sway)
    with pytest.raises(hc.SolverError, match="the two bounds on the load factor do not agree"):
        hc.collapse(FRAME)
    with pytest.raises(hc.SolverError, match="the two bounds on the weight do not agree"):
        hc.design(FRAME)


def test_foulkes_bound_holds_only_while_no_group_turns_more_than_its_length():
    (state,) = by_virtual_work(FRAME)[1].values()
    assert theorems.weight_bound(FRAME, [state]) == 1760
    assert theorems.weight_bound(FRAME, [state.scaled(Fraction(1, 2))]) == 880
    with pytest.raises(hc.SolverError, match="Foulkes"):
        theorems.weight_bound(FRAME, [state.scaled(Fraction(1001, 1000))])


def test_a_partial_collapse_leaves_the_other_members_below_Mp():
    frame = hc.build(beam={"spans": [4, 8, 4], "w": 10, "groups": "member"})
    checked = hc.check(frame.with_Mp({"AB": 200, "BC": 50, "CD": 200}))
    assert checked.load_factor == 1.25
    assert checked.utilisation == pytest.approx({"AB": 0.2, "BC": 0.8, "CD": 0.2})


@pytest.mark.parametrize(
    ("horizontal", "kind"), [(10, "is partial"), (50, "is over-complete"), (65, "is complete")]
)
def test_the_kind_of_collapse_is_told(horizontal, kind):
    frame = portal(portal={"span": 8, "height": 4, "vertical": 100, "horizontal": horizontal})
    assert kind in " ".join(hc.collapse(frame).text().split())
