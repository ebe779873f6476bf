from dataclasses import replace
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


def drifting(wind=25):
    """The hinge in its beam forms first, and then has to move."""
    return hc.build(
        portal={"span": 10, "height": 4, "w": 10, "horizontal": wind},
        groups={"column": {"Mp": 150, "EI": 3e3}, "beam": {"Mp": 80, "EI": 4e4}},
    )


@pytest.mark.parametrize("wind", [0.01, 3, 25, 40])
def test_a_hinge_that_moves_does_not_carry_the_load_past_collapse(wind):
    result, collapse = hc.history(drifting(wind)), hc.collapse(drifting(wind)).load_factor
    assert collapse * (1 - 1e-9) <= result.load_factor <= collapse * (1 + 1e-10)
    assert max(event.load_factor for event in result.events) == result.load_factor


def test_the_report_says_when_the_steps_were_stopped_at_collapse():
    assert "The history stops at the program's figure" in " ".join(
        str(hc.history(drifting())).split()
    )
    assert "The history stops" not in hc.history(beam("fixed")).text()


def test_the_working_shows_the_rates_that_the_method_used():
    """Once the ends yield, the span acts as if simply supported: L²/8, and L³/24EI."""
    result = hc.history(beam("fixed"))
    ends, middle = result._found.events
    ((site, prediction),) = middle.predictions.items()
    assert prediction == pytest.approx((12 * MP / L**2, MP / 2, L**2 / 8, MP))
    assert middle.rates == pytest.approx([L**3 / (24 * EI)] * 2 + [0])
    assert "= 30 + (90 − 45)/4.5 = 40" in result.text(full=True)
    assert ["2", "−0.00075", "−0.00075", "0"] in map(str.split, result.text(full=True).splitlines())
    other = replace(middle, predictions={site: prediction._replace(rate=9.0)})
    found = replace(result._found, events=(ends, other))
    assert "(90 − 45)/9 = 35" in replace(result, _found=found).text(full=True)


@pytest.mark.parametrize("wind", [3, 25, 40])
def test_each_prediction_leads_to_its_event_even_as_hinges_move(wind):
    for event in hc.history(drifting(wind))._found.events:
        assert set(event.predictions) == set(event.formed)
        for start, moment, rate, Mp in event.predictions.values():
            assert start + (Mp - moment) / rate == pytest.approx(event.predicted, rel=1e-9)
