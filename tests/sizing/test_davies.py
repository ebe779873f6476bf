import pytest

import handcalc as hc

PORTAL = {"span": 6, "height": 4, "vertical": 100, "horizontal": 30}


def test_the_table_has_a_row_for_each_side_of_the_envelope_and_stars_what_governs(case):
    text = hc.design(case("shakedown-portal"), "davies", shakedown=True).text(full=True)
    assert all(part in text for part in ("Elastic, max", "Step 1, min", "32.74*", "−29.76*"))


def test_a_determinate_frame_needs_no_step():
    design = hc.design(hc.build(beam={"spans": [4], "w": 10}), "davies")
    assert design.weights == pytest.approx((80,))
    assert "statically determinate" in design.text()


def test_the_section_under_distributed_load_moves_to_the_peak(case):
    assert hc.design(case("propped-cantilever"), "davies").excess < 1e-3


def test_a_design_that_stops_short_says_by_how_much():
    """The one step ends when the beam's moments meet, though the columns could go on falling."""
    frame = hc.build(portal={"span": 4, "height": 6, "w": 30, "horizontal": 10, "bases": "pinned"})
    design = hc.design(frame, "davies")
    assert design.weights == pytest.approx((800, 750), rel=1e-3)
    assert design.excess == pytest.approx(750 / 615 - 1, rel=1e-2)
    assert "% over the least" in design.text()


def test_the_steps_keep_to_the_groups_limits():
    groups = {"column": {"at_least": ["beam"]}, "beam": {"min": 80}}
    assert hc.design(hc.build(portal=PORTAL, groups=groups), "davies").Mp == pytest.approx(
        {"column": 80, "beam": 80}
    )
    with pytest.raises(hc.InputError, match="over the max"):
        hc.design(hc.build(portal=PORTAL, groups={"beam": {"max": 10}}), "davies")


def test_a_frame_too_large_for_the_table_is_refused():
    combinations = {str(n): {"default": n} for n in range(1, 1002)}
    with pytest.raises(hc.InputError, match="at most 3000 redundancies"):
        hc.design(hc.build(portal=PORTAL, combinations=combinations), "davies")
