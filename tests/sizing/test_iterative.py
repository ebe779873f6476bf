from fractions import Fraction

import pytest

import handcalc as hc
from handcalc.sizing.iterative import elementary_constraints


def iterative(frame):
    return hc.design(frame, "iterative")


def test_a_portal_round_by_round(case):
    design = iterative(case("portal-combined"))
    first, *_, last = design.to_dict()["rounds"]
    assert first["weight"] == 4 * 84 + 6 * 63
    assert first["mechanisms"] == ["beam BD + sway"]
    assert last == {"weight": 980, "load_factor": 1, "mechanisms": []}
    assert "≥ 588    (added)" in design.text()


def test_the_first_constraints_are_the_elementary_mechanisms(case):
    found = elementary_constraints(case("portal-combined"))
    assert {c.mechanism.name: (c.rotations, c.work) for c in found} == {
        "beam BD": ({"beam": 4}, 336),
        "sway": ({"column": 4}, 252),
    }


def test_it_ends_at_the_exact_minimum(case):
    design = iterative(case("two-storey"))
    assert design.frame.weight(design._Mp) == Fraction(4600, 3)


@pytest.mark.parametrize(
    ("name", "weight"),
    [("setback", 16200), ("propped-cantilever", 185.2987), ("three-storey-hand-design", 37595.10)],
)
def test_other_cases_end_at_their_minimum(case, name, weight):
    design = iterative(case(name))
    assert (design.weight, design.optimal) == (pytest.approx(weight, rel=1e-6), True)
    assert "none: it is safe" in design.text(full=True)


def test_it_is_not_only_for_rectangular_frames(case):
    assert max(iterative(case("gable")).Mp.values()) == pytest.approx(454.592, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "weight"), [("sections-portal", 1570), ("sections-two-storey", 2820)]
)
def test_it_chooses_yim_and_hwangs_sections(case, name, weight):
    design = iterative(case(name))
    assert (design.method, design.weight) == ("iterative", weight)


def test_limits_are_kept_or_said_to_be_too_tight():
    portal = {"span": 4, "height": 3, "vertical": 168, "horizontal": 84}
    assert iterative(hc.build(portal=portal, groups={"column": {"max": 70}})).Mp["column"] == 70
    with pytest.raises(hc.InputError, match="more than the max of column"):
        iterative(hc.build(portal=portal, groups={"column": {"max": 60}}))


def test_a_frame_too_large_for_exact_rounds_is_refused():
    frame = hc.build(grid={"bays": 9, "storeys": 20, "span": 6, "height": 3, "w": 9})
    with pytest.raises(hc.InputError, match="use the optimum method"):
        iterative(frame)
