"""Example 0 of H. P. Gavin's EPFRAME."""

import pytest

import handcalc as hc


def test_the_hinges_form_in_its_order_and_at_its_loads(case):
    frame = case("mansard")
    hinges = hc.history(frame).hinges
    assert [(h.x, h.y) for h in hinges] == [(frame.nodes[n].x, frame.nodes[n].y) for n in "HGDB"]
    assert [h.load_factor for h in hinges] == pytest.approx(
        [30.795, 34.400, 38.937, 40.297], abs=6e-4
    )
