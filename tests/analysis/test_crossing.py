from dataclasses import replace

import pytest

import handcalc as hc
from handcalc.confirmation import agreement, confirm
from handcalc.crossing import limit_states
from handcalc.lp import problems
from handcalc.mechanics.kinematics import Kinematics
from handcalc.mechanics.spans import Loads
from tests.frames import pitched_bays, portal


@pytest.mark.parametrize(("spans", "proof"), [(250, "exact"), (251, "float")])
def test_the_proof_is_exact_up_to_the_stated_size(spans, proof):
    frame = hc.build(beam={"spans": spans, "span": 10, "w": 1}, groups={"beam": {"Mp": 100}})
    result = hc.collapse(frame)
    assert result.proof == proof
    assert (result.lower_bound, result.upper_bound) == pytest.approx((6 + 32**0.5,) * 2, rel=1e-9)


def test_routes_that_disagree_give_no_answer():
    with pytest.raises(hc.SolverError, match="neither is trusted"):
        confirm([agreement("a load factor", ("virtual work", 1.00001), ("the LP", 1))])


def test_a_movement_that_stretches_a_member_is_no_mechanism():
    frame = portal()
    loads, surfaces = Loads(frame, frame.loadings["default"]), frame.yield_surfaces()
    state = problems.greatest_load(frame, loads.loading, surfaces)
    stretched = replace(state, motion={**state.motion, ("B", 0): 2 * state.motion["B", 0]})
    with pytest.raises(hc.SolverError, match="stretches member BD"):
        limit_states.limit_state(Kinematics(frame), loads, stretched, surfaces)


def test_open_moments_stay_safe_when_nearly_every_member_is_plastic():
    result = hc.collapse(pitched_bays(200))
    rafters = (sections for name, sections in result.members.items() if "column" not in name)
    assert max(abs(at["M"]) for sections in rafters for at in sections) == pytest.approx(
        250, rel=1e-9
    )
