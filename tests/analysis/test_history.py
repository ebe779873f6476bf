from math import sqrt

import pytest

import handcalc as hc
from handcalc.derivation.figures import Plot

L, MP, EI = 6, 90, 12_000


def beam(ends):
    return hc.build(
        beam={"spans": [L], "ends": ends, "w": 1}, groups={"beam": {"Mp": MP, "EI": EI}}
    )


def test_the_ends_of_a_fixed_beam_yield_together_and_then_its_middle():
    result = hc.history(beam("fixed"))
    ends, middle = result.events
    assert (ends.formed, middle.formed) == ((0, 1), (2,))
    assert (ends.load_factor, middle.load_factor) == pytest.approx((12 * MP / L**2, 16 * MP / L**2))
    assert middle.rotations == pytest.approx((-MP * L / (6 * EI), -MP * L / (6 * EI), 0))
    sag = MP * L**2 / EI
    assert (ends.deflection, middle.deflection) == pytest.approx((-sag / 32, -sag / 12))


def test_a_span_hinge_forms_where_the_shear_is_zero():
    result = hc.history(beam(["fixed", "roller"]))
    assert result.load_factor == pytest.approx((6 + 4 * sqrt(2)) * MP / L**2)
    assert result.hinges[1].at == pytest.approx((2 - sqrt(2)) * L)


def test_a_span_hinge_that_forms_first_follows_the_peak():
    frame = hc.build(
        portal={"span": 10, "height": 4, "w": 10, "horizontal": 25},
        groups={"column": {"Mp": 150, "EI": 3e3}, "beam": {"Mp": 80, "EI": 4e4}},
    )
    result, collapse = hc.history(frame), hc.collapse(frame)
    at_collapse = next(h.at for h in collapse.hinges if h.member == "BD" and 0 < h.at < 10)
    assert result.hinges[0].member == "BD"
    assert abs(result.hinges[0].at - at_collapse) > 0.05
    assert result.load_factor == pytest.approx(collapse.load_factor, rel=1e-4)
    assert "follows the peak" in result.text()


def test_a_hinge_that_would_turn_back_unloads_and_keeps_its_rotation():
    frame = hc.build(
        portal={"span": 8, "height": 4, "vertical": 100, "horizontal": 40},
        groups={"column": {"Mp": 60, "EI": 5e4}, "beam": {"Mp": 100, "EI": 1e4}},
    )
    result = hc.history(frame)
    knee = result.hinges[2]
    assert (knee.member, knee.at) == ("AB", 4)
    assert (knee.load_factor, knee.unloaded_at) == pytest.approx((5 / 7, 3 / 4))
    assert result.events[3].unloaded == (2,)
    assert result.events[3].rotations[2] == result.events[4].rotations[2] < 0
    assert abs(result.members["AB"][1]["M"]) < 59
    assert result.load_factor == pytest.approx(11 / 14)


def test_a_symmetrical_frame_turns_symmetrically():
    frame = hc.build(
        portal={"span": 8, "height": 4, "vertical": 100, "bases": "pinned"},
        groups={"column": {"Mp": 40}, "beam": {"Mp": 200}},
    )
    left, right, _ = hc.history(frame).hinges
    assert left.load_factor == right.load_factor
    assert left.rotation == pytest.approx(right.rotation)
    assert left.rotation < 0


def test_the_combination_that_collapses_first_is_followed():
    frame = hc.build(
        beam={"spans": [L], "w": 1},
        groups={"beam": {"Mp": MP}},
        combinations={"one": {"default": 1}, "two": {"default": 2}},
    )
    result = hc.history(frame)
    assert (result.governing, result.load_factor) == ("two", pytest.approx(4 * MP / L**2))


def test_the_plot_runs_from_the_origin_through_each_event(case):
    result = hc.history(case("mansard"))
    (plot,) = (step for step in result.derivation.steps[0].steps if isinstance(step, Plot))
    expected = [(0, 0), *((-e.deflection, e.load_factor) for e in result.events)]
    assert list(plot.series[0].points) == [pytest.approx(point) for point in expected]


def test_refusals():
    portal = {"span": 6, "height": 4}
    with pytest.raises(hc.InputError, match="Mp is missing"):
        hc.history(hc.build(portal=portal | {"w": 1}))
    groups = {"column": {"Mp": 1}, "beam": {"Mp": 1}}
    with pytest.raises(hc.InputError, match="never cause collapse"):
        hc.history(hc.build(portal=portal, groups=groups, loads=[{"node": "B", "fy": -1}]))
