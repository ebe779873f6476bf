import handcalc as hc
from tests.frames import chain, portal

PLACES = {"A": ("AB", 0), "B": ("BD", 0), "C": ("BD", 4), "D": ("BD", 8), "E": ("DE", 4)}
AT_COLLAPSE = {"A": -120, "B": -76.4, "C": 120, "D": -120, "E": 120}
UNDER_THE_LOADS = {"A": -110, "B": -70, "C": 110, "D": -110, "E": 110}


def listed(moments):
    return [{"member": PLACES[k][0], "at": PLACES[k][1], "M": M} for k, M in moments.items()]


def judge(moments, tables=None, **claim):
    """The findings on equilibrium and on yield."""
    frame = portal(**(tables or {}), claim={"moments": listed(moments), **claim})
    return hc.check(frame).claims[-2:]


def test_moments_rounded_by_hand_are_right():
    assert all(found.holds for found in judge(AT_COLLAPSE, load_factor=1.09))


def test_with_no_load_factor_they_may_be_at_collapse_or_under_the_loads():
    assert "at a load factor of 1.0909." in judge(AT_COLLAPSE)[0].reason
    assert "at a load factor of 1." in judge(UNDER_THE_LOADS)[0].reason
    assert all(found.holds for found in (*judge(AT_COLLAPSE), *judge(UNDER_THE_LOADS)))


def test_the_broken_equation_is_named_with_its_error():
    equilibrium, yielding = judge(UNDER_THE_LOADS | {"C": 100}, load_factor=1)
    assert not equilibrium.holds
    assert "beam BD is out by 20 kN·m: the moments give 380 where the loads need 400" in (
        equilibrium.reason
    )
    assert "sway" not in equilibrium.reason
    assert yielding.holds


def test_a_wrong_base_moment_breaks_the_sway_equation_alone():
    reason = judge(UNDER_THE_LOADS | {"A": -80}, load_factor=1)[0].reason
    assert "sway is out by 30 kN·m" in reason
    assert "beam" not in reason


def test_a_joint_must_balance():
    moments = [{"member": "AB", "at": 4, "M": 70}, {"member": "BD", "at": 0, "M": -70}]
    equilibrium, _ = hc.check(portal(claim={"moments": moments})).claims
    assert "joint B is out by 140 kN·m" in equilibrium.reason


def test_a_pin_carries_no_moment():
    equilibrium, _ = judge({"A": -50}, {"supports": {"A": "pinned"}})
    assert not equilibrium.holds
    assert "AB at A turns freely, so its moment must be 0, not -50 kN·m" in equilibrium.reason


def test_the_other_sign_convention_is_recognised():
    equilibrium, _ = judge({k: -M for k, M in AT_COLLAPSE.items()}, load_factor=1.09)
    assert not equilibrium.holds
    assert "every sign reversed" in equilibrium.reason


def test_moments_that_leave_out_the_load_factor_are_recognised():
    equilibrium, _ = judge(UNDER_THE_LOADS, load_factor=1.09)
    assert not equilibrium.holds
    assert "would balance the loads at a load factor of 1." in equilibrium.reason


def test_moments_in_equilibrium_may_still_pass_Mp():
    equilibrium, yielding = judge({"A": -130, "B": 0, "C": 200, "D": 0, "E": 130}, load_factor=1)
    assert equilibrium.holds
    assert not yielding.holds
    assert "200 kN·m in BD at 4 m from B, where Mp is 120 kN·m" in yielding.reason


def test_moments_that_were_left_out_must_be_within_Mp_too():
    equilibrium, yielding = judge({"B": -120, "C": 120, "D": -120}, load_factor=1.2)
    assert equilibrium.holds
    assert not yielding.holds
    assert "156 kN·m in DE at E" in yielding.reason


def test_the_peak_between_claimed_sections_is_found():
    frame = hc.build(
        chain((0, 0), (10, 0), A="fixed", B="roller"),
        loads=[{"member": "AB", "wy": -12}],
        claim={
            "load_factor": 1,
            "moments": [{"member": "AB", "at": 0, "M": -100}, {"member": "AB", "at": 5, "M": 100}],
        },
    )
    equilibrium, yielding = hc.check(frame).claims[-2:]
    assert equilibrium.holds
    assert not yielding.holds
    assert "104.17 in AB at 5.8333 from A" in yielding.reason
