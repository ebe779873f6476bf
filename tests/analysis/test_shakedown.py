import pytest

import handcalc as hc


def two_spans(low, spans=2, **more):
    """Unit spans of unit strength, each with a central load that varies on its own."""
    bare = hc.build(beam={"spans": spans, "span": 1})
    return hc.build(
        beam={"spans": spans, "span": 1},
        groups={"beam": {"Mp": 1}},
        loads=[{"member": name, "at": "50%", "fy": -1, "case": name} for name in bare.members],
        ranges={name: [low, 1] for name in bare.members},
        **more,
    )


def test_loads_that_come_and_go_cause_incremental_collapse():
    """The extremes are 13/64 in the span and −3/16 at the support, so λ (13/32 + 3/16) = 3."""
    result = hc.shakedown(two_spans(0))
    assert result.mode == "incremental collapse"
    assert (result.load_factor, result.step_by_step) == pytest.approx((96 / 19, 96 / 19))
    assert (result.first_hinge, result.collapse) == pytest.approx((64 / 13, 6))
    assert result.residual["AB"][-1]["M"] == pytest.approx(96 / 19 * 3 / 16 - 1)


@pytest.mark.parametrize("shape", [1, 1.15])
def test_loads_that_reverse_cause_alternating_plasticity(shape):
    """The moment in a span swings through ±(13/64 + 3/64)."""
    result = hc.shakedown(two_spans(-1), shape_factor=shape)
    assert result.mode == "alternating plasticity"
    assert (result.load_factor, result.step_by_step) == pytest.approx((4 / shape, 4 / shape))
    assert "Alternating plasticity governs" in result.text()


def test_steady_loads_give_the_collapse_factor():
    result = hc.shakedown(two_spans(1))
    assert (result.mode, result.load_factor) == ("collapse", pytest.approx(6))
    assert result.to_dict()["alternating"] is None


def test_a_combination_multiplies_the_ranges():
    combinations = {"both": {"AB": 1, "BC": 1}, "heavy": {"AB": 2, "BC": 2}}
    result = hc.shakedown(two_spans(0, combinations=combinations))
    assert result.governing == "heavy"
    assert result.load_factors == pytest.approx({"both": 96 / 19, "heavy": 48 / 19})


def test_collapse_is_that_of_the_worst_mixture_however_many_cases_vary():
    result = hc.shakedown(two_spans(0, spans=12))
    assert (result.collapse, result.warnings) == (pytest.approx(6), ())


@pytest.mark.parametrize("shape", [0.9, float("nan"), float("inf"), "wide", None])
def test_a_bad_shape_factor_is_refused(shape):
    with pytest.raises(hc.InputError, match="shape_factor"):
        hc.shakedown(two_spans(0), shape_factor=shape)
