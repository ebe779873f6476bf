"""The ranges of the forces that a partial collapse leaves open, against hand calculations."""

from fractions import Fraction
from math import inf, sqrt

import pytest

import handcalc as hc
from handcalc.analysis.collapse.method import analyse
from handcalc.crossing.indeterminacy import OpenRanges
from handcalc.errors import SolverError
from handcalc.frame.supports import TURN, X, Y
from handcalc.lp.ranges import SafeForces


def ranges(frame):
    analysis = analyse(frame)
    return OpenRanges(analysis.forces(analysis.governing), analysis.open_forces)


def portal(**loads):
    groups = {"column": {"Mp": 100}, "beam": {"Mp": 100}}
    return hc.build({"portal": {"span": 8, "height": 4, **loads}, "groups": groups})


def three_spans():
    """The first span fails as a propped cantilever, and leaves the moment at C open."""
    return hc.build(
        {
            "nodes": {"A": [0, 0], "B": [8, 0], "C": [12, 0], "D": [16, 0]},
            "supports": {"A": "pinned", "B": "roller", "C": "roller", "D": "pinned"},
            "members": {m: {"from": m[0], "to": m[1], "group": "beam"} for m in ("AB", "BC", "CD")},
            "groups": {"beam": {"Mp": 100}},
            "loads": [{"member": "AB", "at": 4, "fy": -75}, {"member": "CD", "wy": -60}],
        }
    )


def test_the_bases_of_a_portal_whose_beam_fails():
    # With −100 at both eaves, sway gives M_E − M_A = H·h = 60. So M_A lies from −100 to 40.
    found = ranges(portal(vertical=100, horizontal=15))
    assert found.moment(("AB", Fraction(0))) == pytest.approx((-100, 40))
    assert found.reaction("A", TURN) == pytest.approx((-40, 100))
    # The thrust at E is (100 + M_E)/4, with M_E from −40 to 100.
    assert found.reaction("E", X) == pytest.approx((-50, -15))


def test_a_peak_under_distributed_load_limits_the_range():
    # CD peaks at R²/(2w), so R_D ≤ √(2 × 60 × 100); and R_D = 120 + M_C/4, with M_C ≥ −100.
    found, most = ranges(three_spans()), sqrt(12000)
    assert found.reaction("D", Y) == pytest.approx((95, most))
    assert found.moment(("CD", Fraction(0))) == pytest.approx((-100, 4 * (most - 120)))
    assert found.reaction("D", X) == (-inf, inf)


def test_the_report_gives_the_ranges():
    text = hc.collapse(three_spans()).text(full=True)
    for words in ("−100 to −41.82", "R_y: 95 to 109.5", "R_x at A and D is not fixed"):
        assert words in text


def test_a_failed_program_gives_no_range_but_the_force_is_still_marked(monkeypatch):
    def fail(*_):
        raise SolverError("stopped")

    monkeypatch.setattr(SafeForces, "least", fail)
    text = hc.collapse(three_spans()).text(full=True)
    assert "do not size a foundation" in " ".join(text.split())
    assert "Each range" not in " ".join(text.split())
